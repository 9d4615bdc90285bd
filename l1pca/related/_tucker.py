"""The L1-Tucker decomposition, which extends L1-PCA from matrices to tensors.

A *fibre* of a mode is a vector of entries that differ only in that mode's index. The fibres take
the place of the samples.

References
----------
Chachlakis, Prater-Bennette and Markopoulos (2019). L1-norm Tucker tensor decomposition.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from l1pca import _checks as checks
from l1pca._algebra.rows import ZERO, sgn
from l1pca._algebra.samples import Samples
from l1pca._solvers.ascent import ascend
from l1pca._solvers.fit import arrange
from l1pca._solvers.registry import MAX_ITER
from l1pca._solvers.run import History
from l1pca._solvers.solve import solve
from l1pca.related._convergence import Step, run_to_tolerance

#: A (rank, size) factor for each mode, or None for a mode that is left whole.
Factors = Sequence[np.ndarray | None]

#: On so many fibres the default solver would search in float32, and the processor's rounding would
#: decide which local maximum it finds. The guarded method works in float64, and does as well there.
MANY_FIBRES = 2000
FIBRES_PER_ENTRY = 8
#: A cycle gains nothing if the objective rises by less than this fraction.
MIN_GAIN = 1e-14
#: Moves between these lengths can be real progress even though their gain is lost in rounding.
MIN_REFINEMENT, MAX_REFINEMENT = 1e-13, 1e-5


@dataclass(frozen=True, eq=False)
class TuckerFit:
    """What `l1_tucker` found.

    Attributes
    ----------
    factors : list of ndarray
        For each mode, a (rank, size) matrix with orthonormal rows.
    core : ndarray
        The tensor's coordinates in those factors.
    objective : float
        The sum of the core's absolute entries.
    n_iter : int
        The number of cycles through the modes.
    converged : bool
        Whether the last of them met the tolerance.
    trace : DataFrame or None
        With ``trace=True``, the objective, the sign changes and the step length of each.
    """

    factors: list[np.ndarray] = field(repr=False)
    core: np.ndarray = field(repr=False)
    objective: float
    n_iter: int
    converged: bool
    trace: pd.DataFrame | None = field(repr=False)

    def reconstruct(self) -> np.ndarray:
        """Return the tensor's projection on the factors.

        Returns
        -------
        ndarray
            It has the shape of the tensor.
        """
        return _mode_products(self.core, [factor.T for factor in self.factors])


def l1_tucker(
    tensor: Any,
    ranks: Sequence[int | None],
    method: str = "hooi",
    *,
    max_iter: int = 1000,
    tol: float = 1e-8,
    random_state: Any = 0,
    trace: bool = False,
) -> TuckerFit:
    """Find the orthonormal factors whose core has the largest sum of absolute entries.

    Parameters
    ----------
    tensor : array with two or more modes
        The data, used as given.
    ranks : sequence of int or None
        One for each mode. None, or the mode's size, leaves it whole: its factor is the identity.
    method : {"hooi", "hosvd"}
        "hosvd" (higher-order SVD) runs L1-PCA on each mode's fibres separately. "hooi"
        (higher-order orthogonal iteration) starts there, and then refits one factor at a time
        with the others fixed.
    max_iter, tol, random_state, trace
        See `l21_pca`. L1-HOSVD is a single step. A mode with thousands of fibres starts from their
        principal axes, and does not use `random_state`.

    Returns
    -------
    TuckerFit
        The factors and the core.

    Examples
    --------
    >>> fit = l1_tucker(np.ones((4, 9, 2)), (1, 1, None))
    >>> fit.core.shape, round(fit.objective, 6)
    ((1, 1, 2), 12.0)
    """
    checks.check_choice(method, "method", ("hooi", "hosvd"))
    tensor = checks.check_finite(checks.real_array(tensor, "tensor"), "tensor")
    _check_ranks(ranks, tensor.shape)

    start = [_hosvd_factor(tensor, mode, rank, random_state) for mode, rank in enumerate(ranks)]
    steps = _hooi_cycles(tensor, start) if method == "hooi" else _single_step(tensor, start)
    factors, summary = run_to_tolerance(steps, "l1_tucker", max_iter, tol, trace)

    factors = _in_standard_order(tensor, factors)
    core = _mode_products(tensor, factors).copy()
    matrices = [
        np.eye(size) if factor is None else factor
        for factor, size in zip(factors, tensor.shape, strict=True)
    ]
    return TuckerFit(matrices, core, **summary)


def _check_ranks(ranks: Any, shape: tuple[int, ...]) -> None:
    if len(shape) < 2 or 0 in shape:
        raise ValueError(f"tensor must have two or more modes, none empty, not {shape}")
    is_flat_sequence = np.array(ranks, dtype=object).ndim == 1
    if not is_flat_sequence or len(ranks) != len(shape):
        raise ValueError(f"ranks must have {len(shape)} entries, one for each mode, not {ranks!r}")
    for mode, (rank, size) in enumerate(zip(ranks, shape, strict=True)):
        if rank is not None and checks.check_count(rank, f"ranks[{mode}]") > size:
            raise ValueError(f"ranks[{mode}] must be at most that mode's size, {size}, not {rank}")


def _fibres(tensor: np.ndarray, mode: int) -> np.ndarray:
    """Unfold the tensor into a matrix whose rows are the fibres of one mode."""
    return np.moveaxis(tensor, mode, -1).reshape(-1, tensor.shape[mode])


def _mode_products(tensor: np.ndarray, factors: Factors, skip: int | None = None) -> np.ndarray:
    """Multiply the tensor along each mode, except `skip`, by that mode's factor."""
    for mode, factor in enumerate(factors):
        if factor is not None and mode != skip:
            product = np.tensordot(tensor, factor, axes=(mode, 1))
            tensor = np.moveaxis(product, -1, mode)
    return tensor


def _hosvd_factor(
    tensor: np.ndarray, mode: int, rank: int | None, random_state: Any
) -> np.ndarray | None:
    """Return the L1-PCA of one mode's fibres, or None if the mode is left whole."""
    if rank is None or rank == tensor.shape[mode]:
        return None
    fibres = _fibres(tensor, mode)
    n_lacking = max(rank - len(fibres), 0)  # `solve` needs at least as many samples as components
    fibres = np.pad(fibres, ((0, n_lacking), (0, 0)))
    n_fibres, size = fibres.shape
    if n_fibres >= max(MANY_FIBRES, FIBRES_PER_ENTRY * size):
        return solve(fibres, rank, "guarded", gamma=1).components
    return solve(fibres, rank, random_state=random_state).components


def _single_step(tensor: np.ndarray, factors: Factors) -> Iterator[Step]:
    """Yield the factors as one step that has already converged."""
    objective = np.abs(_mode_products(tensor, factors)).sum()
    yield Step(factors, objective, sign_changes=0, step_length=0.0)


def _hooi_cycles(tensor: np.ndarray, factors: Factors) -> Iterator[Step]:
    """Yield a step for each cycle of L1-HOOI through the modes."""
    floor = ZERO * np.abs(tensor).max()
    core = _mode_products(tensor, factors)
    while True:
        new_factors, largest_move = _refit_each_factor(tensor, factors)
        new_core = _mode_products(tensor, new_factors)

        # Without a gain, a tiny move is rounding error, and a large one is an arbitrary choice
        # among equally good factors. Both are discarded, which ends the run.
        has_gain = np.abs(new_core).sum() > np.abs(core).sum() * (1 + MIN_GAIN)
        is_refinement = MIN_REFINEMENT < largest_move < MAX_REFINEMENT
        if not has_gain and not is_refinement:
            new_factors, new_core, largest_move = factors, core, 0.0

        sign_changes = int(np.count_nonzero(sgn(new_core, floor) != sgn(core, floor)))
        factors, core = new_factors, new_core
        yield Step(factors, np.abs(core).sum(), sign_changes, largest_move)


def _refit_each_factor(tensor: np.ndarray, factors: Factors) -> tuple[Factors, float]:
    """Improve each factor in turn. Return the new factors, and the largest move of any of them.

    With the other factors fixed, the problem is the L1-PCA of the fibres that they project.
    """
    new_factors = list(factors)
    largest_move = 0.0
    for mode, factor in enumerate(factors):
        if factor is None:
            continue
        projected = _mode_products(tensor, new_factors, skip=mode)
        improved = ascend(Samples(_fibres(projected, mode)), factor, History(MAX_ITER)).U
        new_factors[mode] = improved
        largest_move = max(largest_move, float(np.linalg.norm(improved - factor)))
    return new_factors, largest_move


def _in_standard_order(tensor: np.ndarray, factors: Factors) -> Factors:
    """Order and sign the rows of each factor as `solve` does."""
    core_sizes = np.abs(_mode_products(tensor, factors))
    ordered = list(factors)
    for mode, factor in enumerate(factors):
        if factor is not None:
            dispersion = _fibres(core_sizes, mode).sum(axis=0)
            ordered[mode] = arrange(factor, dispersion)[0]
    return ordered
