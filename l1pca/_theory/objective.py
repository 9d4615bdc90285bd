"""The objective F(U) = ‖XUᵀ‖₁, summed over all entries."""

from typing import Any, NamedTuple

import numpy as np

from l1pca._algebra.rows import Rows
from l1pca._algebra.samples import Samples
from l1pca._algebra.storage import as_samples
from l1pca._checks import check_components


def objective(X: Any, components: Any) -> float:
    """Return the L1-PCA objective, ``sum(abs(X @ components.T))``.

    Parameters
    ----------
    X : array, sparse array or Dask array of shape (n, d)
        The samples, used as given.
    components : array of shape (K, d)
        A row for each component. They need not be orthonormal.

    Returns
    -------
    float
        The sum of all nK absolute projections.

    Examples
    --------
    >>> objective([[1, 2], [3, 4]], [[1, 0], [0, 1]])
    10.0
    """
    samples = as_samples(X)
    U = check_components(components, samples.d)
    return float(dispersion(samples, U).sum()) * samples.unit


def dispersion(samples: Samples, U: np.ndarray) -> np.ndarray:
    """Return the (K,) parts of the objective that the rows of U contribute, in working values."""

    def block_dispersion(rows: Rows) -> np.ndarray:
        return np.abs(rows.project(U)).sum(axis=1)

    return samples.sums(block_dispersion)


class Extremes(NamedTuple):
    """The result of ``samples.sums(extremes, U)``, in working values."""

    objective: float
    least: list[float]  # the smallest non-zero |projection| of each block, or infinity


def extremes(rows: Rows, U: np.ndarray) -> Extremes:
    """Return one block's part of the objective, and its smallest non-zero projection."""
    sizes = np.abs(rows.project(U))
    least = sizes.min(where=sizes > rows.floor(), initial=np.inf)
    return Extremes(objective=float(sizes.sum(dtype=np.float64)), least=[float(least)])
