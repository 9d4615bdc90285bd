"""Check which optimality conditions a set of components meets.

The subgradients of the objective at U are the matrices M = SX, where S = sgn(UXᵀ) and the sign of
a zero projection is *free*: it may be any number in [−1, 1]. Each condition asks whether some
subgradient lies in a convex set:

- KKT (Karush–Kuhn–Tucker): M = ΛU with Λ symmetric.
- FOC (first-order criterion): M = ΛU with Λ positive semidefinite, so U is a polar factor of M.

Without zero projections there is one subgradient, and its distance to each set has a closed form.
Otherwise the distance is minimised over the free signs, which is a convex problem.
"""

import warnings
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from scipy import optimize

from l1pca._algebra.polar import tangent
from l1pca._algebra.rows import ZERO, Rows, sgn, stack
from l1pca._algebra.samples import Samples
from l1pca._algebra.storage import as_samples
from l1pca._checks import check_components, check_weight

#: The default for the largest relative residual that is accepted.
TOLERANCE = 1e-8
#: A sample shorter than this fraction of the sum of all lengths cannot move U in float64.
NEGLIGIBLE = 10 * ZERO

# How far UUᵀ may be from the identity, in its largest entry.
MAX_ORTHONORMALITY_ERROR = 1e-3  # above this the components are refused
SAFE_ORTHONORMALITY_ERROR = 1e-5  # above this the verdict comes with a warning

#: L-BFGS-B runs until the residual is well within the tolerance, or until it makes no progress.
LBFGS_OPTIONS = {"ftol": 0, "gtol": 0, "maxiter": 3000, "maxcor": 30}


@dataclass(frozen=True, repr=False)
class Certificate:
    """The optimality conditions that hold at some components U, each implying the one before.

    Attributes
    ----------
    kkt : bool
        The Karush–Kuhn–Tucker condition: some subgradient is ΛU with Λ symmetric.
    foc : bool
        Λ can also be positive semidefinite: the paper's first-order optimality criterion.
    local_max : bool
        U is a FOC point and no non-zero sample has a zero projection.
    kkt_residual, foc_residual : float
        The distance from the best subgradient to that form, relative to its size.
    n_zero : int
        The number of zero projections of non-zero samples.
    tolerance : float
        The largest residual that is accepted.
    """

    kkt: bool
    foc: bool
    local_max: bool
    kkt_residual: float
    foc_residual: float
    n_zero: int
    tolerance: float

    @property
    def verdict(self) -> str:
        """The strongest condition that holds, in words."""
        if self.local_max:
            return "local maximum"
        if self.foc:
            return "FOC point, not a local maximum"
        if self.kkt:
            return "KKT point, not a FOC point"
        return "not a KKT point"

    def __repr__(self) -> str:
        return (
            f"Certificate({self.verdict}; KKT residual {self.kkt_residual:.1e}, FOC residual "
            f"{self.foc_residual:.1e}, tolerance {self.tolerance:.0e}, "
            f"zero projections {self.n_zero})"
        )


class OptimalityCheck(NamedTuple):
    """A certificate, and what the pass over the data found besides, in working values."""

    certificate: Certificate
    dispersion: np.ndarray  # (K,), each component's part of the objective
    M: np.ndarray  # (K, d), the subgradient sgn(UXᵀ)X whose free signs are all 0


class FreeSigns(NamedTuple):
    """The samples that have a zero projection."""

    rows: Rows
    mask: np.ndarray  # (K, rows), true where the projection is zero


def certify(X: Any, components: Any, *, tol: float | None = None) -> Certificate:
    """Tell KKT points, FOC points and local maxima apart, for components from any source.

    Parameters
    ----------
    X : array, sparse array or Dask array of shape (n, d)
        The samples, used as given: centre them as they were for the fit.
    components : array of shape (K, d)
        Orthonormal rows.
    tol : float, optional
        The largest relative residual that is accepted. The default is 1e-8, or ten times the
        components' own rounding error (float32, printed digits) if that is larger.

    Returns
    -------
    Certificate
        The conditions that hold, their residuals, and a `verdict` in words.

    Examples
    --------
    >>> certify([[1, 0], [0, 1]], [[1, 0]]).verdict
    'FOC point, not a local maximum'
    >>> certify([[1, 0], [0, 1]], [[0.5**0.5, 0.5**0.5]]).local_max
    True
    """
    samples = as_samples(X)
    U = check_components(components, samples.d)

    # The distance from orthonormality shows how many digits the components have.
    rounding_error = np.abs(U @ U.T - np.eye(len(U))).max()
    if not rounding_error < MAX_ORTHONORMALITY_ERROR:
        raise ValueError(
            "components must have orthonormal rows, but components @ components.T is "
            f"{rounding_error:.2g} away from the identity"
        )
    if np.asarray(components).dtype == np.float32:
        rounding_error = max(rounding_error, float(np.finfo(np.float32).eps))

    if tol is None:
        tol = max(TOLERANCE, 10 * rounding_error)
        if rounding_error > SAFE_ORTHONORMALITY_ERROR:
            message = (
                f"components are orthonormal only to {rounding_error:.0e}, "
                "too few digits for a sure verdict"
            )
            warnings.warn(message, UserWarning, stacklevel=2)
    else:
        tol = check_weight(tol, "tol")
    zero = max(ZERO, 2 * rounding_error)
    return check_optimality(samples, U, float(tol), zero).certificate


def check_optimality(
    samples: Samples, U: np.ndarray, tol: float = TOLERANCE, zero: float = ZERO
) -> OptimalityCheck:
    """Certify orthonormal (K, d) components in one pass over the data.

    A projection counts as zero if it is below the fraction `zero` of its sample's length.
    """
    found = samples.sums(_block_subgradient, U, zero, NEGLIGIBLE * samples.total)
    free = None
    if found.free_rows:
        free = FreeSigns(stack(found.free_rows), np.hstack(found.free_masks))
    certificate = certify_subgradient(U, found.M, free, tol)
    return OptimalityCheck(certificate, found.dispersion, found.M)


def certify_subgradient(
    U: np.ndarray, M: np.ndarray, free: FreeSigns | None = None, tol: float = TOLERANCE
) -> Certificate:
    """Certify U without a pass over the data, given M = sgn(UXᵀ)X and the free signs, if any."""
    # The KKT residual, M minus the nearest ΛU with Λ symmetric, is the tangent part of M.
    size = float(np.linalg.norm(M))
    if free is None:
        n_zero = 0
        kkt_distance = float(np.linalg.norm(tangent(M, U)))
        foc_distance = float(np.linalg.norm(_foc_residual(M, U)))
    else:
        n_zero = int(free.mask.sum())
        size += float(np.linalg.norm(free.mask * free.rows.norms))
        signs = np.zeros(n_zero)
        signs, kkt_distance = _minimise_residual(tangent, U, M, free, signs, size, tol)
        signs, foc_distance = _minimise_residual(_foc_residual, U, M, free, signs, size, tol)

    kkt_distance = min(kkt_distance, foc_distance)  # the FOC set lies inside the KKT set
    size = size or 1.0  # for data that is all zero
    kkt_residual = kkt_distance / size
    foc_residual = foc_distance / size
    is_foc = foc_residual <= tol
    return Certificate(
        kkt=kkt_residual <= tol,
        foc=is_foc,
        local_max=is_foc and n_zero == 0,
        kkt_residual=kkt_residual,
        foc_residual=foc_residual,
        n_zero=n_zero,
        tolerance=tol,
    )


class _BlockSubgradient(NamedTuple):
    """One block's summand in `check_optimality`. A sweep adds the arrays and joins the lists."""

    M: np.ndarray
    dispersion: np.ndarray
    free_rows: list[Rows]
    free_masks: list[np.ndarray]


def _block_subgradient(
    rows: Rows, U: np.ndarray, zero: float, negligible_length: float
) -> _BlockSubgradient:
    projections = rows.project(U)
    S = sgn(projections, rows.floor(zero))
    is_free = (S == 0) & (rows.norms > negligible_length)
    with_free_sign = np.flatnonzero(is_free.any(axis=0))
    return _BlockSubgradient(
        M=rows.gather(S),
        dispersion=np.abs(projections).sum(axis=1),
        free_rows=[rows.take(with_free_sign)] if len(with_free_sign) else [],
        free_masks=[is_free[:, with_free_sign]],
    )


def _foc_residual(M: np.ndarray, U: np.ndarray) -> np.ndarray:
    """Return M minus the nearest ΛU with Λ positive semidefinite."""
    product = M @ U.T
    eigenvalues, eigenvectors = np.linalg.eigh((product + product.T) / 2)
    multiplier = (eigenvectors * np.maximum(eigenvalues, 0)) @ eigenvectors.T
    return M - multiplier @ U


def _minimise_residual(
    residual: Callable[[np.ndarray, np.ndarray], np.ndarray],
    U: np.ndarray,
    M: np.ndarray,
    free: FreeSigns,
    signs: np.ndarray,
    size: float,
    tol: float,
) -> tuple[np.ndarray, float]:
    """Minimise the norm of a residual over the free signs by L-BFGS-B, starting from `signs`.

    Half the squared distance to a convex set is smooth, and its gradient is the residual. The
    variables are the signs times their samples' relative lengths, which evens out the curvature.

    Returns the best signs, and the norm of the residual there.
    """
    lengths = np.broadcast_to(free.rows.norms / size, free.mask.shape)[free.mask]
    target_cost = (tol / 100) ** 2 / 2  # a relative residual of a hundredth of the tolerance

    def cost_and_gradient(variables: np.ndarray) -> tuple[float, np.ndarray]:
        S = np.zeros(free.mask.shape)
        S[free.mask] = variables / lengths
        R = residual(M + free.rows.gather(S), U) / size
        gradient = free.rows.project(R)[free.mask] / size / lengths
        return float(np.vdot(R, R)) / 2, gradient

    def stop_at_target(intermediate_result: optimize.OptimizeResult) -> None:
        if intermediate_result.fun < target_cost:
            raise StopIteration

    variables = signs * lengths
    cost, _ = cost_and_gradient(variables)
    if cost >= target_cost:
        solution = optimize.minimize(
            cost_and_gradient,
            variables,
            jac=True,
            method="L-BFGS-B",
            bounds=optimize.Bounds(-lengths, lengths),
            callback=stop_at_target,
            options=LBFGS_OPTIONS,
        )
        variables = solution.x
        cost, _ = cost_and_gradient(variables)
    return variables / lengths, float(np.sqrt(2 * cost) * size)
