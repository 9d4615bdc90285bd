"""An upper bound on the global maximum of the objective.

Let w be positive weights on the samples that sum to 1. The Cauchy–Schwarz inequality, used twice,
gives for every orthonormal U

    F(U)² ≤ K (Σᵢ ‖Uxᵢ‖₂)² ≤ K Σᵢ ‖Uxᵢ‖₂² / wᵢ.

The last sum is at most the sum of the K largest eigenvalues of Σᵢ xᵢxᵢᵀ / wᵢ. So every choice of
weights gives a bound, at the cost of one weighted PCA.
"""

from typing import Any

import numpy as np

from l1pca._algebra.samples import Samples
from l1pca._algebra.spectrum import compress, principal_axes
from l1pca._algebra.storage import as_samples, need_dense
from l1pca._checks import check_count, check_n_components

#: New weights count as progress if they lower the squared bound by this fraction.
MIN_GAIN = 1e-3
#: The search stops after reading this many entries without progress, but at least two steps.
PATIENCE_ENTRIES = 2**23
#: The accuracy of the eigenvalues during the search. The final bound uses full accuracy.
SEARCH_TOLERANCE = 0.05
# No weight falls below these fractions of its sample's length and of the mean length.
OWN_LENGTH_FLOOR = 1e-6
MEAN_LENGTH_FLOOR = 1e-15
#: The bound is raised by this fraction, to cover rounding errors.
SAFETY_MARGIN = 1e-11


def upper_bound(X: Any, n_components: int, *, max_iter: int = 60) -> float:
    """Return a number that is never below the global maximum of the objective.

    For any positive weights w that sum to 1, Cauchy–Schwarz bounds the squared maximum by K
    times the sum of the K largest eigenvalues of Σ xᵢxᵢᵀ/wᵢ. This is the least such bound found
    while improving w.

    Parameters
    ----------
    X : array or sparse array of shape (n, d)
        The samples, used as given.
    n_components : int
        The number of components, K.
    max_iter : int, default=60
        The largest number of weightings to try, at the cost of a PCA each. Any number gives a
        valid bound, and the search ends early once the bound stops falling.

    Returns
    -------
    float
        The bound, in the units of X.

    Examples
    --------
    >>> round(upper_bound([[1, 0], [0, 1]], 1) ** 2, 6)
    2.0
    """
    samples = as_samples(X)
    K = check_n_components(n_components, samples.shape)
    check_count(max_iter, "max_iter")
    unit = samples.unit

    is_wide_and_dense = samples.d > samples.n and not samples.sparse
    if is_wide_and_dense or not samples.local:
        values = need_dense(samples, "upper_bound")  # refuses Dask data
        coordinates, _ = compress(values, K)
        samples = Samples(coordinates)
        unit *= samples.unit
    if not samples.total:
        return 0.0

    with samples.threaded():
        inverse_weights = _search_weights(samples, K, max_iter)
        eigenvalues, _ = principal_axes(samples, K, inverse_weights, careful=True)
    bound = np.sqrt(K * eigenvalues.sum()) * (1 + SAFETY_MARGIN)
    return float(bound) * unit


def _search_weights(samples: Samples, K: int, max_iter: int) -> np.ndarray | None:
    """Return the (n,) values 1 / wᵢ that gave the least bound.

    For one fixed U, the best wᵢ is proportional to ‖Uxᵢ‖₂. But U responds to the weights, so
    following only the latest U would oscillate. The weights follow a running average of ‖Uxᵢ‖₂²
    instead, with steps that shrink as in the Frank–Wolfe method.
    """
    lengths = np.concatenate(samples.norms)
    weight_floor = OWN_LENGTH_FLOOR * lengths + MEAN_LENGTH_FLOOR * lengths.mean()
    patience = max(PATIENCE_ENTRIES // (samples.n * samples.d), 2)

    average_squares = lengths**2
    best_sum, best_inverse_weights = np.inf, None
    last_gain_step, sum_at_last_gain = 0, np.inf
    for step in range(max_iter):
        weights = np.maximum(np.sqrt(average_squares), weight_floor)
        inverse_weights = weights.sum() / weights
        eigenvalues, U = principal_axes(samples, K, inverse_weights, tol=SEARCH_TOLERANCE)
        if eigenvalues.sum() < best_sum:
            best_sum, best_inverse_weights = eigenvalues.sum(), inverse_weights

        if best_sum < sum_at_last_gain * (1 - MIN_GAIN):
            last_gain_step, sum_at_last_gain = step, best_sum
        if step - last_gain_step >= patience:
            break

        latest_squares = np.square(samples.project(U)).sum(axis=1)
        average_squares += (latest_squares - average_squares) * 2 / (step + 2.5)
    return best_inverse_weights
