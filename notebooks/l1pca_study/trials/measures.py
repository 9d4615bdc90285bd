"""Measures of how good a fit is."""

import numpy as np
from scipy import linalg
from sklearn.neighbors import KNeighborsClassifier


def angle(components: np.ndarray, truth: np.ndarray) -> float:
    """Return the largest principal angle between two subspaces.

    Parameters
    ----------
    components, truth : ndarray of shape (K, d)
        The rows of each span one subspace.

    Returns
    -------
    float
        The angle in degrees, from 0 to 90.

    Examples
    --------
    >>> round(angle(np.array([[1.0, 1.0]]), np.array([[1.0, 0.0]])), 6)
    45.0
    """
    principal_angles = linalg.subspace_angles(components.T, truth.T)
    return float(np.degrees(principal_angles.max()))


def mean_distance(restored: np.ndarray, clean: np.ndarray) -> float:
    """Return the mean Euclidean distance between n images and their clean originals."""
    n = len(clean)
    differences = restored.reshape(n, -1) - clean.reshape(n, -1)
    return float(np.linalg.norm(differences, axis=1).mean())


def pixel_error(restored: np.ndarray, clean: np.ndarray) -> float:
    """Return each image's root mean square error per pixel, averaged over the images.

    Parameters
    ----------
    restored, clean : ndarray
        The same n images, either as a stack or with a row for each.

    Returns
    -------
    float
        The error, in grey levels.
    """
    n_pixels = clean[0].size
    return mean_distance(restored, clean) / float(np.sqrt(n_pixels))


def recognition(
    train: np.ndarray,
    train_labels: np.ndarray,
    test: np.ndarray,
    test_labels: np.ndarray,
    metric: str = "euclidean",
) -> float:
    """Classify each test sample by its nearest training sample.

    Parameters
    ----------
    train, test : ndarray
        The two sets, with a row for each sample.
    train_labels, test_labels : ndarray
        Their classes.
    metric : str, default "euclidean"
        One of scikit-learn's distances.

    Returns
    -------
    float
        The fraction of the test samples that get the right class.
    """
    classifier = KNeighborsClassifier(n_neighbors=1, metric=metric).fit(train, train_labels)
    return float(classifier.score(test, test_labels))
