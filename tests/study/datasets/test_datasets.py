"""The faces, and the ways to corrupt them."""

import hashlib

import numpy as np
import pytest
from conftest import ROOT

from l1pca_study.datasets.contamination import add_noise_images, occlude
from l1pca_study.datasets.images import faces
from l1pca_study.datasets.occluders import OCCLUDERS, OUTLINES


def test_the_faces_are_those_that_the_readme_describes():
    digest = hashlib.sha256((ROOT / "data/orl_faces.npz").read_bytes()).hexdigest()
    images, subjects = faces()
    readme = (ROOT / "data/README.md").read_text("utf-8")
    assert digest in readme and f"{int(images.sum()):,}" in readme
    assert images.shape == (400, 112, 92) and (np.bincount(subjects)[1:] == 10).all()
    assert faces(2)[0][3, 1, 2] == images[3, 2:4, 4:6].mean()


def test_corruption_touches_what_it_says():
    clean = np.full((50, 56, 46), 100.0)
    corrupted, occluded = occlude(clean, 0.2, 0)
    sides = np.sqrt((corrupted != clean).sum(axis=(1, 2)))
    assert occluded.sum() == 10 and not sides[~occluded].any()
    assert set(sides[occluded]) <= set(range(15, 35)) and set(corrupted.flat) == {0, 100, 255}
    assert len(add_noise_images(clean, 0.5, 0)) == 100


@pytest.mark.parametrize("outline", OUTLINES)
@pytest.mark.parametrize("kind", OCCLUDERS)
def test_every_occluder_changes_a_part_of_the_chosen_images(kind, outline):
    clean = np.full((6, 56, 46), 100.5)
    corrupted, occluded = occlude(clean, 0.5, 0, kind, outline)
    changed = (corrupted != clean).mean(axis=(1, 2))
    assert ((changed > 0.02) == occluded).all() and changed.max() < 0.5
    assert corrupted.min() >= 0 and corrupted.max() <= 255


def test_an_unknown_occluder_is_an_error():
    with pytest.raises(ValueError, match="kind must be one of 'noise', 'solid'"):
        occlude(np.zeros((2, 8, 8)), 1, 0, "scarf")
