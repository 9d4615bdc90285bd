"""The principal axes, the rank and the span of the data."""

from typing import Any

import numpy as np
from scipy import linalg, sparse
from scipy.sparse.linalg import ArpackError, LinearOperator, eigsh

from l1pca._algebra.conversion import Conversion
from l1pca._algebra.polar import numerical_rank, polar
from l1pca._algebra.rows import Rows
from l1pca._algebra.samples import Samples

#: The random sketch that measures the rank has this many extra rows, so that it misses nothing.
OVERSAMPLING = 4

# The orders of symmetric matrices that are decomposed directly, and not by Lanczos's method.
SMALL_ORDER = 256  # always
MEDIUM_ORDER = 1000  # if the matrix takes at most a third of the data's memory
LARGE_ORDER = 4096  # if the caller asks for care
#: Above this order, computing only the leading eigenvectors repays waking SciPy's own threads.
MIN_PARTIAL_ORDER = 500

LANCZOS_RESTARTS = 100
#: The relative accuracy that is accepted if Lanczos's method does not reach the one asked for.
LANCZOS_FALLBACK_TOLERANCE = 1e-3


def principal_axes(
    samples: Samples,
    K: int,
    weights: np.ndarray | None = None,
    careful: bool = False,
    tol: float = 1e-13,
) -> tuple[np.ndarray, np.ndarray]:
    """Return the K leading eigenvalues and eigenvectors of the scatter matrix Σᵢ wᵢxᵢxᵢᵀ.

    This decomposes the d × d scatter matrix or the n × n Gram matrix if one of them is small
    enough, and otherwise uses Lanczos's method.

    Parameters
    ----------
    weights : ndarray of shape (n,), optional
        The weights w, which are 1 by default.
    careful : bool
        Lanczos's method can miss a repeated eigenvalue. If true, use it only as a last resort.
    tol : float
        The relative accuracy of Lanczos's method.

    Returns
    -------
    eigenvalues : ndarray of shape (K,)
        In decreasing order, and in working values.
    axes : ndarray of shape (K, d)
    """
    n, d = samples.shape
    if not samples.total:
        return np.zeros(K), np.eye(K, d)
    block_weights = None if weights is None else samples.split(weights)

    if _can_decompose(d, n, K, careful):
        _, scatter = samples.sweep(_block_scatter, block_weights)
        eigenvalues, axes = _leading_eigenpairs(scatter, K)
    elif _can_decompose(n, d, K, careful) and samples.local:
        eigenvalues, axes = _axes_from_gram(samples, K, weights)
    else:
        eigenvalues, axes = _axes_by_lanczos(samples, K, block_weights, tol)
    return eigenvalues, polar(axes)


def rank(samples: Samples, at_most: int) -> int:
    """Return the rank of the data, or `at_most` if that is smaller, in one pass.

    The data is projected on a few random directions, which keeps its rank with probability 1.
    """
    directions = np.random.default_rng(0).standard_normal((at_most + OVERSAMPLING, samples.d))

    def triangular_factor(rows: Rows) -> list[Any]:
        return [np.linalg.qr(rows.project(directions).T, "r")]

    # Stacked, the blocks' triangular factors have the singular values of the whole projection.
    singular_values = linalg.svdvals(np.vstack(samples.sums(triangular_factor)))
    # Sparse data is centred after the product, so its rounding errors grow with the centre too.
    size = max(singular_values[0], samples.sums(Rows.offset_norm))
    found = numerical_rank(singular_values, 10 * size)  # the projection adds rounding errors
    return min(found, at_most)


def compress(X: np.ndarray, K: int) -> tuple[np.ndarray, np.ndarray | sparse.csr_array]:
    """Write wide data in fewer coordinates, as ``X = Z @ basis``.

    The L1-PCA of Z has the same objective as that of X, and its components times the basis are
    components for X. Zero columns are left out, as far as K allows.

    Returns
    -------
    Z : ndarray of shape (n, r), where K ≤ r ≤ max(n, K)
    basis : dense or sparse array of shape (r, d), with orthonormal rows
    """
    n, d = X.shape
    kept = np.asarray(X.any(axis=0))
    n_lacking = max(K - int(kept.sum()), 0)
    kept[np.flatnonzero(~kept)[:n_lacking]] = True
    selection = sparse.eye_array(d, format="csr")[np.flatnonzero(kept)]
    if kept.sum() <= n:
        return X[:, kept], selection
    Q, R = linalg.qr(X[:, kept].T, mode="economic", overwrite_a=True, check_finite=False)
    return R.T, Q.T @ selection


def gram(samples: Samples, conversion: Conversion) -> np.ndarray:
    """Return the (n, n) inner products of local samples, converted by the given rule."""
    if samples.sparse:
        matrix, offset = conversion.apply(samples.X)
        products = (matrix @ matrix.T).toarray()
        if offset is not None:
            along_offset = matrix @ offset
            products += offset @ offset - along_offset - along_offset[:, None]
        return products

    slabs = samples.column_slabs(conversion)
    first = next(slabs)
    products = first @ first.T
    for slab in slabs:
        products += slab @ slab.T
    return products


def _can_decompose(order: int, other_side: int, K: int, careful: bool) -> bool:
    """Say whether to decompose the matrix of inner products along one side of the data."""
    if order <= max(SMALL_ORDER, 3 * K):  # Lanczos's method needs K well below the order
        return True
    if careful:
        return order <= min(other_side, LARGE_ORDER)
    return order <= min(other_side // 3, MEDIUM_ORDER)


def _leading_eigenpairs(symmetric: np.ndarray, K: int) -> tuple[np.ndarray, np.ndarray]:
    """Return the K largest eigenvalues in decreasing order, and their eigenvectors as rows."""
    order = len(symmetric)
    if order > max(MIN_PARTIAL_ORDER, 10 * K):
        values, vectors = linalg.eigh(symmetric, subset_by_index=(order - K, order - 1))
    else:
        values, vectors = np.linalg.eigh(symmetric)
    return values[::-1][:K], vectors.T[::-1][:K]


def _block_scatter(rows: Rows, weights: np.ndarray | None) -> tuple[None, np.ndarray]:
    """Return no state, and one block's part of the (d, d) scatter matrix."""
    X = rows.matrix
    weighted = X if weights is None else X * weights[:, None]
    scatter = X.T @ weighted
    if sparse.issparse(scatter):
        scatter = scatter.toarray()
    if rows.offset is not None:
        # With the offset c, Σ w(x − c)(x − c)ᵀ = Σ wxxᵀ − (A + Aᵀ), where A = Σ w(x − c/2)cᵀ.
        if weights is None:
            weights = np.ones(len(rows.norms))
        A = np.outer(X.T @ weights - weights.sum() / 2 * rows.offset, rows.offset)
        scatter -= A + A.T
    return None, scatter


def _axes_from_gram(
    samples: Samples, K: int, weights: np.ndarray | None
) -> tuple[np.ndarray, np.ndarray]:
    """Use the Gram matrix, whose eigenvectors give the axes as combinations of the samples."""
    roots = np.ones(samples.n) if weights is None else np.sqrt(weights)
    weighted_gram = gram(samples, samples.conversion) * roots * roots[:, None]
    eigenvalues, coefficients = _leading_eigenpairs(weighted_gram, K)
    combinations = samples.gather(samples.split(coefficients * roots))
    Q, _ = np.linalg.qr(combinations.T)
    return eigenvalues, Q.T


def _axes_by_lanczos(
    samples: Samples, K: int, block_weights: list[Any] | None, tol: float
) -> tuple[np.ndarray, np.ndarray]:
    """Use Lanczos's method (ARPACK), which needs only products with the scatter matrix."""
    d = samples.d

    def multiply(vector: np.ndarray) -> np.ndarray:
        return samples.scatter_times(vector.reshape(1, d), block_weights)[0]

    scatter = LinearOperator((d, d), multiply, dtype=float)
    start = np.random.default_rng(0).standard_normal(d)
    try:
        values, vectors = eigsh(scatter, K, v0=start, tol=tol, maxiter=LANCZOS_RESTARTS)
    except ArpackError:
        # The leading eigenvalues are nearly equal, so any of their axes will do. The values are
        # rounded up, because `upper_bound` must not underestimate them.
        values, vectors = eigsh(scatter, K, v0=start, tol=LANCZOS_FALLBACK_TOLERANCE)
        values *= 1 + LANCZOS_FALLBACK_TOLERANCE
    return values[::-1], vectors.T[::-1]
