"""Ways to corrupt the cells of a table and the images of a set."""

import numpy as np

from l1pca._checks import check_choice
from l1pca_study.datasets.occluders import OCCLUDERS, OUTLINES, WHITE

CELL_ERROR = 20  # the size of the error in a corrupted cell


def corrupt_cells(X: np.ndarray, bad: float, missing: float, seed: int) -> np.ndarray:
    """Corrupt some cells of a table, and remove others.

    Parameters
    ----------
    X : ndarray of shape (n, d)
        The clean table.
    bad : float
        The fraction of the cells to shift by ±20.
    missing : float
        The fraction of the cells to replace by NaN.
    seed : int
        The seed of the random choices.

    Returns
    -------
    ndarray of shape (n, d)
        A corrupted copy.
    """
    rng = np.random.default_rng([1, seed])
    lottery = rng.random(X.shape)
    errors = rng.choice([-CELL_ERROR, CELL_ERROR], X.shape)
    is_bad = lottery < bad
    is_missing = lottery > 1 - missing
    return np.where(is_missing, np.nan, X + errors * is_bad)


def occlude(
    images: np.ndarray, fraction: float, seed: int, kind: str = "noise", outline: str = "square"
) -> tuple[np.ndarray, np.ndarray]:
    """Occlude some images, which are chosen at random.

    Parameters
    ----------
    images : ndarray of shape (n, height, width)
        The clean images.
    fraction : float
        The fraction of them to occlude.
    seed : int
        The seed of the random choices.
    kind : str, default "noise"
        One of the occluders that notebook 03 lists.
    outline : {"square", "ellipse", "bar"}, default "square"
        The shape of an occluder that is a patch.

    Returns
    -------
    corrupted : ndarray of shape (n, height, width)
        A copy of the images.
    occluded : ndarray of n bools
        Marks those that were occluded.
    """
    check_choice(kind, "kind", OCCLUDERS)
    check_choice(outline, "outline", OUTLINES)
    rng = np.random.default_rng(seed)
    n, height, width = images.shape
    occluded = rng.permutation(n) < round(fraction * n)
    corrupted = images.copy()
    for i in np.flatnonzero(occluded):
        mask, values = OCCLUDERS[kind]((height, width), outline, rng)
        np.copyto(corrupted[i], values, casting="unsafe", where=mask)
    return corrupted, occluded


def add_noise_images(images: np.ndarray, fraction: float, seed: int) -> np.ndarray:
    """Append images of black and white noise.

    Parameters
    ----------
    images : ndarray of shape (n, height, width)
        The clean images.
    fraction : float
        The fraction of the result that is to be noise.
    seed : int
        The seed of the random choices.

    Returns
    -------
    ndarray
        The images, followed by the noise.
    """
    count = round(len(images) * fraction / (1 - fraction))
    rng = np.random.default_rng(seed)
    noise = WHITE * rng.integers(2, size=(count, *images.shape[1:]))
    return np.concatenate([images, noise])
