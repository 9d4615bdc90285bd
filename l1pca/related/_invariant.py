"""Two objectives that depend only on the subspace, and not on its basis.

References
----------
Nie, Tian, Huang and Ding (2021). Non-greedy L21-norm maximization for principal component analysis.
Zheng, Wang and So (2022). A linearly convergent algorithm for rotationally invariant L1-norm
principal component analysis.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from l1pca import _checks as checks
from l1pca._algebra.polar import polar
from l1pca._algebra.rows import ZERO, Rows, sgn
from l1pca._algebra.samples import Samples
from l1pca._algebra.storage import as_samples, need_dense
from l1pca._solvers.fit import arrange
from l1pca._solvers.registry import check_options
from l1pca._solvers.solve import solve, warn_of_rank
from l1pca._solvers.starts import first_start
from l1pca._theory.objective import dispersion
from l1pca.related._convergence import Step, Summary, run_to_tolerance

#: The subspace contains the data if the L21 objective is within this fraction of its limit Σ‖xᵢ‖.
EXACT_FIT = 1e-15
#: PALMe's default τ, as a fraction of the mean length of the samples. It only breaks ties.
RELATIVE_TAU = 1e-9
#: PALMe's adaptive β starts at this multiple of the rounding error in the gradient.
INITIAL_BETA_FACTOR = 1e3
SMALLEST_BETA = 1e-300  # keeps β positive for data that is all zero


@dataclass(frozen=True, eq=False)
class SubspaceFit:
    """What `l21_pca` or `rotation_invariant_pca` found.

    Attributes
    ----------
    components : ndarray of shape (K, d)
        Orthonormal rows, ordered and signed as `solve` has them.
    objective : float
        The model's objective at those components.
    n_iter : int
        The number of steps.
    converged : bool
        Whether the last of them met the tolerance.
    trace : DataFrame or None
        With ``trace=True``, the objective, the sign changes and the step length of each.
    """

    components: np.ndarray = field(repr=False)
    objective: float
    n_iter: int
    converged: bool
    trace: pd.DataFrame | None = field(repr=False)


def l21_pca(
    X: Any,
    n_components: int,
    *,
    init: Any = None,
    max_iter: int = 10_000,
    tol: float = 1e-8,
    random_state: Any = 0,
    trace: bool = False,
) -> SubspaceFit:
    """Maximise the sum of the projections' lengths, Σᵢ ‖components @ xᵢ‖₂ (Nie et al. 2021).

    Parameters
    ----------
    X : array, sparse array or Dask array of shape (n, d)
        The samples, used as given.
    n_components : int
        The number of components, K.
    init : "pca", "random" or array of shape (K, d), optional
        The default is the L1-PCA of X.
    max_iter : int, default 10,000
        The most steps.
    tol : float, default 1e-8
        Stop when the subspace moves by no more than this.
    random_state : int, Generator or None, default 0
        The seed of a random start.
    trace : bool, default False
        Whether to record every step.

    Returns
    -------
    SubspaceFit
        The components and their objective.

    Examples
    --------
    >>> round(l21_pca([[3, 4, 0], [0, 0, 2]], 2).objective, 6)
    7.0
    """
    samples, U = _checked_start(X, n_components, init, random_state)
    U, summary = run_to_tolerance(_l21_steps(samples, U), "l21_pca", max_iter, tol, trace)
    return _subspace_fit(samples, U, summary)


def rotation_invariant_pca(
    X: Any,
    n_components: int,
    *,
    init: Any = None,
    tau: float | None = None,
    beta: float | None = None,
    gamma: float = 0.5,
    max_iter: int = 10_000,
    tol: float = 1e-8,
    random_state: Any = 0,
    trace: bool = False,
) -> SubspaceFit:
    """Maximise ``sum(abs(X @ components.T @ components))`` by PALMe (Zheng, Wang and So 2022).

    It keeps n × d signs, so X must be dense, but it forms no d × d matrix.

    Parameters
    ----------
    tau, gamma : float
        As for PAMe in `solve`.
    beta : float, optional
        The weight of the proximal term on the components. By default it starts near 0, and grows
        whenever a step would lower the objective.
    X, n_components, init, max_iter, tol, random_state, trace
        See `l21_pca`.

    Returns
    -------
    SubspaceFit
        The components and their objective.

    Examples
    --------
    >>> round(rotation_invariant_pca([[1, 1], [-2, -2]], 1).objective, 6)
    6.0
    """
    checks.check_weight(gamma, "gamma")
    check_options("pame", tau=tau, beta=beta, gamma=gamma)
    samples = as_samples(X)
    values = need_dense(samples, "rotation_invariant_pca")
    samples, U = _checked_start(samples, n_components, init, random_state)

    # The weights have the data's unit, so they are converted to working values too.
    tau = RELATIVE_TAU * samples.total / samples.n if tau is None else tau / samples.unit
    beta = None if beta is None else beta / samples.unit
    steps = _palme_steps(values, samples.unit, U, tau, beta, gamma)
    U, summary = run_to_tolerance(steps, "rotation_invariant_pca", max_iter, tol, trace)
    return _subspace_fit(samples, U, summary)


def _checked_start(
    X: Any, n_components: int, init: Any, random_state: Any
) -> tuple[Samples, np.ndarray]:
    """Check the common arguments. Return the samples and the (K, d) starting components."""
    check_options("auto", init=init)
    samples = as_samples(X)
    K = checks.check_n_components(n_components, samples.shape)
    if init is None:
        return samples, solve(samples, K, random_state=random_state).components
    warn_of_rank(samples, K)
    return samples, first_start(samples, K, init, checks.check_seed(random_state))


def _subspace_fit(samples: Samples, U: np.ndarray, summary: Summary) -> SubspaceFit:
    components = arrange(U, dispersion(samples, U))[0]
    return SubspaceFit(components, **summary)


def _subspace_distance(U: np.ndarray, previous: np.ndarray) -> float:
    """Return the norm of the part of U that lies outside the previous subspace."""
    if np.array_equal(U, previous):
        return 0.0
    return float(np.linalg.norm(U - U @ previous.T @ previous))


def _l21_steps(samples: Samples, U: np.ndarray) -> Iterator[Step]:
    """Yield the steps of L21-PCA, each of which takes the polar factor of the gradient."""
    current = samples.sums(_l21_gradient, U)
    while True:
        contains_data = current.objective >= samples.total * (1 - EXACT_FIT)
        previous, U = U, samples.polar(current.gradient)
        current = samples.sums(_l21_gradient, U)
        # Once the subspace contains the data, any further components move arbitrarily.
        step_length = 0.0 if contains_data else _subspace_distance(U, previous)
        yield Step(U, current.objective * samples.unit, sign_changes=0, step_length=step_length)


class _L21Terms(NamedTuple):
    gradient: np.ndarray  # (K, d)
    objective: float


def _l21_gradient(rows: Rows, U: np.ndarray) -> _L21Terms:
    """Return one block's terms. Where NGA takes the signs of Uxᵢ, this takes its direction."""
    projections = rows.project(U)
    lengths = np.linalg.norm(projections, axis=0)
    divisors = np.where(lengths > rows.floor(), lengths, np.inf)  # a zero projection gives 0
    projections /= divisors
    return _L21Terms(gradient=rows.gather(projections), objective=lengths.sum())


def _palme_steps(
    X: np.ndarray, unit: float, U: np.ndarray, tau: float, beta: float | None, gamma: float
) -> Iterator[Step]:
    """Yield the steps of PALMe: proximal alternating linearised minimisation with extrapolation.

    It maximises ⟨P, XUᵀU⟩ alternately over U and over the (n, d) signs P. X and the weights are in
    working values, and `unit` converts the objective back.
    """
    floor = ZERO * np.linalg.norm(X, axis=1, keepdims=True)
    adapt_beta = beta is None
    if beta is None:
        beta = INITIAL_BETA_FACTOR * floor.sum() + SMALLEST_BETA

    scores = X @ U.T
    reconstruction = scores @ U
    P = sgn(reconstruction, floor).astype(np.float64)
    while True:
        previous_U, previous_P, previous_reconstruction = U, P, reconstruction

        gradient = (U @ P.T) @ X + scores.T @ P
        if adapt_beta:
            U, beta = _backtracking_step(X, P, U, gradient, beta)
        else:
            U = polar(beta * U + gradient)

        scores = X @ U.T
        reconstruction = scores @ U
        extrapolated = reconstruction + gamma * (reconstruction - previous_reconstruction)
        extrapolated *= np.abs(extrapolated) > floor  # rounding errors count as zero
        P = np.sign(extrapolated + tau * P)

        yield Step(
            U,
            objective=np.abs(reconstruction).sum() * unit,
            sign_changes=int(np.count_nonzero(previous_P != P)),
            step_length=_subspace_distance(U, previous_U),
        )


def _backtracking_step(
    X: np.ndarray, P: np.ndarray, U: np.ndarray, gradient: np.ndarray, beta: float
) -> tuple[np.ndarray, float]:
    """Return the next U, and a β at least as large as this one with which the step ascends.

    For fixed P the objective is quadratic in U. The linearised step ascends if the proximal term
    outweighs the negative curvature along it.
    """
    while True:
        candidate = polar(beta * U + gradient)
        move = candidate - U
        squared_length = np.vdot(move, move)
        negative_curvature = -2 * np.vdot(X @ move.T, P @ move.T)
        if negative_curvature <= beta * squared_length:
            return candidate, beta
        beta = max(2 * beta, negative_curvature / squared_length)
