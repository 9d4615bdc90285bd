"""The image data of the study: the ORL faces and scikit-learn's digits."""

import numpy as np
from sklearn.datasets import load_digits

from l1pca._checks import check_choice, check_count
from l1pca_study.paths import ROOT


def faces(shrink: int = 1) -> tuple[np.ndarray, np.ndarray]:
    """Load the 400 ORL faces (Samaria and Harter, 1994).

    Parameters
    ----------
    shrink : int, default 1
        Each pixel of a face becomes the mean of a square of `shrink` × `shrink` original pixels.

    Returns
    -------
    images : ndarray of shape (400, 112 // shrink, 92 // shrink)
        Grey levels from 0 to 255, as floats.
    subjects : ndarray of 400 ints
        The person in each image.
    """
    check_count(shrink, "shrink")
    file = ROOT / "data" / "orl_faces.npz"
    if not file.exists():
        raise FileNotFoundError(f"{file} is missing; run `make data` in a clone of the project")
    with np.load(file) as stored:
        images = stored["images"]
        subjects = stored["subjects"]
    height = images.shape[1] // shrink
    width = images.shape[2] // shrink
    cropped = images[:, : height * shrink, : width * shrink]
    squares = cropped.reshape(-1, height, shrink, width, shrink)
    return squares.mean(axis=(2, 4)), subjects


def centred(name: str, shrink: int = 1) -> np.ndarray:
    """Load a set of images as a data matrix, and subtract the median of each pixel.

    Parameters
    ----------
    name : {"faces", "digits"}
        The ORL faces, or scikit-learn's handwritten digits.
    shrink : int, default 1
        Each pixel of a face becomes the mean of a square of `shrink` × `shrink` original pixels.

    Returns
    -------
    ndarray of shape (n, d)
        A row for each image.
    """
    check_choice(name, "name", ("faces", "digits"))
    if name == "faces":
        images, _ = faces(shrink)
        X = as_rows(images)
    else:
        X = load_digits().data
    return X - np.median(X, axis=0)


def as_rows(images: np.ndarray) -> np.ndarray:
    """Flatten each image into a row.

    Parameters
    ----------
    images : ndarray of shape (n, height, width)
        The images.

    Returns
    -------
    ndarray of shape (n, height · width)
        The data matrix.
    """
    return images.reshape(len(images), -1)
