"""The images of notebook 03: a pool of faces, and the occluded sets that trials draw from it."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from l1pca_study.datasets.contamination import occlude
from l1pca_study.datasets.images import as_rows, faces
from l1pca_study.datasets.occluders import WHITE
from l1pca_study.datasets.user_data import image_folder

MID_GREY = WHITE / 2
EIGENFACE_CONTRAST = 45  # grey levels for a loading of the typical size, which is 1/√d


class OccludedSet(NamedTuple):
    """The images of one trial. Both stacks have the shape (n, height, width)."""

    clean: np.ndarray
    corrupted: np.ndarray
    is_occluded: np.ndarray  # (n,)

    @property
    def shape(self) -> tuple[int, int]:
        """The height and width of an image."""
        _, height, width = self.clean.shape
        return height, width

    @property
    def X(self) -> np.ndarray:
        """The corrupted images, with a row for each."""
        return as_rows(self.corrupted)


@dataclass
class FacePool:
    """All the images, from which each trial takes `count` at random."""

    images: np.ndarray  # (n, height, width)
    subjects: np.ndarray | None  # the person in each image, if that is known
    count: int
    outline: str  # of an occluding patch

    @classmethod
    def load(cls, folder: str, shrink: int, count: int, outline: str) -> "FacePool":
        """Read a user's folder of images or, with "", the ORL faces."""
        images, subjects = image_folder(folder, shrink) if folder else faces(shrink)
        return cls(images, subjects, min(count, len(images)), outline)

    @property
    def n_pixels(self) -> int:
        """The number of pixels in an image."""
        return self.images[0].size

    @property
    def most_components(self) -> int:
        """The rank that the images of a trial can have, once they are centred."""
        return min(self.count - 1, self.n_pixels)

    def draw(self, occluder: str, fraction: float, seed: int) -> OccludedSet:
        """Take a trial's images, and occlude a fraction of them. Any fraction above 0 hits one."""
        order = np.random.default_rng([2, seed]).permutation(len(self.images))
        clean = self.images[order[: self.count]]
        fraction = max(fraction, 1 / self.count) if fraction else 0
        return OccludedSet(clean, *occlude(clean, fraction, seed, occluder, self.outline))


def most_components_with_trimming(n_images: int, n_pixels: int, trim: float) -> int:
    """Return the most components that trimming can fit to so many images."""
    return min(n_pixels, n_images - int(trim * n_images) - 1)


def principal_components(model: Any, X: np.ndarray) -> np.ndarray:
    """Rotate a model's components within their subspace, as ``axes="principal"`` does."""
    scores = model.transform(X)
    rotation = np.linalg.svd(scores - scores.mean(axis=0), full_matrices=False).Vh
    return rotation @ model.components_


def as_eigenfaces(components: np.ndarray, shape: tuple[int, int]) -> np.ndarray:
    """Show each component in grey levels, with 0 as mid-grey and its larger loadings positive."""
    signs = np.where((components**3).sum(axis=1, keepdims=True) < 0, -1, 1)
    levels = MID_GREY + EIGENFACE_CONTRAST * signs * components * np.sqrt(components.shape[1])
    return levels.clip(0, WHITE).reshape(-1, *shape)


def grey_levels(images: np.ndarray) -> np.ndarray:
    """Round images to bytes, which is how they are stored."""
    return np.rint(images).clip(0, WHITE).astype(np.uint8)
