"""The methods of `l1pca.paper` on any storage: one iteration, and a stopping rule for each.

Yang's four methods are equation (29) of his paper, with the weights that a method lacks set to 0.
Our guarded method takes the same step, unless a test makes it drop the extrapolation.

    U ← PD(βU + XS)               PD is the polar factor
    E ← U + γ(U − U_previous)     extrapolation
    S ← sgn(τS + XᵀE)

Unlike `l1pca.paper`, a run here also ends if it cycles, stalls or reaches `max_iter`.
"""

import hashlib
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from l1pca._algebra.rows import ZERO, Rows, nonzero_indices, sgn
from l1pca._algebra.samples import SMALL_DATA_ENTRIES, Samples
from l1pca._solvers.run import Result, Task
from l1pca._theory.certificate import check_optimality

AT_REST = 1e-13  # U is at rest if its step changes βU + XS by no more than this fraction
MERIT_ROUNDING = 1e-13  # the relative rounding error allowed for in ‖XS‖_*


class Summary(NamedTuple):
    """What the iteration needs to know of a sign matrix S. The blocks' summaries add up."""

    XS: np.ndarray
    changes: int  # entries that differ from the previous S
    nonzero_changes: int  # those of them that did not change to 0
    zeros: int  # zero signs of non-zero samples
    digests: list[bytes]  # a hash of each block


class Signs(NamedTuple):
    """A sign matrix, as a (K, rows) array for each block, and its summary."""

    blocks: list[Any]
    summary: Summary


class Step(NamedTuple):
    """What a stopping rule sees after a step."""

    U: np.ndarray
    signs: Signs  # the signs that gave U
    next_signs: Signs  # the signs that U gave
    repeats: int  # how many steps in a row have left the signs as they were
    tau: float


#: Returns the result if the run has converged, and otherwise None.
StoppingRule = Callable[[Samples, Step], Result | None]


def nga(samples: Samples, task: Task) -> Result:
    """The non-greedy algorithm, equation (11)."""
    return _iterate(samples, task, _stop_when_no_nonzero_sign_changes)


def s_pnga(samples: Samples, task: Task) -> Result:
    """NGA with a proximal term on the signs, equation (24)."""
    return _iterate(samples, task, partial(_stop_at_equal_signs, count=2))


def pame(samples: Samples, task: Task) -> Result:
    """Proximal alternating minimisation with extrapolation, equation (29)."""
    return _iterate(samples, task, _stop_when_the_limit_keeps_the_signs)


def s_pame(samples: Samples, task: Task) -> Result:
    """PAMe with β = 0, equation (39)."""
    return _iterate(samples, task, partial(_stop_at_equal_signs, count=3))


def guarded(samples: Samples, task: Task) -> Result:
    """S-PAMe that takes S-PNGA's step whenever extrapolation gains too little (docs/theory.md)."""
    return _iterate(samples, task, partial(_stop_at_equal_signs, count=2), safeguard=True)


def _stop_when_no_nonzero_sign_changes(_: Samples, step: Step) -> Result | None:
    """Corollary 3.1."""
    if step.next_signs.summary.nonzero_changes:
        return None
    return Result(step.U, "converged", step.next_signs.blocks)


def _stop_at_equal_signs(_: Samples, step: Step, count: int) -> Result | None:
    """Stop at `count` equal sign matrices in a row: two in Theorem 3.4, three in Theorem 4.3."""
    if step.repeats + 1 < count:
        return None
    return Result(step.U, "converged", step.next_signs.blocks)


def _stop_when_the_limit_keeps_the_signs(samples: Samples, step: Step) -> Result | None:
    """Theorem 4.1. Under fixed signs U only tends to PD(XS), so go there if the signs hold."""
    if step.repeats != 2:  # at later repeats the limit is the same, and has been refused
        return None
    limit = samples.polar(step.signs.summary.XS)
    if _update_signs(samples, step.signs, limit, step.tau).summary.changes:
        return None
    return Result(limit, "converged", step.signs.blocks)


def _iterate(
    samples: Samples, task: Task, stopping_rule: StoppingRule, safeguard: bool = False
) -> Result:
    """Repeat equation (29) until the stopping rule holds, or the run cannot go on."""
    tau = task.options.get("tau", 0.0) / samples.unit
    beta = task.options.get("beta", 0.0) / samples.unit
    gamma = task.options.get("gamma", 0.0)

    U = task.given_start()
    next_signs = _update_signs(samples, None, U, 0.0)  # S¹ = S⁰ = sgn(XᵀU⁰)
    start_zeros = next_signs.summary.zeros
    cycles = _CycleDetector(compares_components=beta > 0)
    repeats = ties = 0
    result = None
    while result is None:
        signs, previous = next_signs, U
        XS = signs.summary.XS
        U = samples.polar(beta * previous + XS if beta else XS)
        E = U + gamma * (U - previous) if gamma else U
        next_signs = _update_signs(samples, signs, E, tau)
        if safeguard and not _raises_merit(signs.summary, next_signs.summary, tau):
            next_signs = _update_signs(samples, signs, U, tau)

        changes = next_signs.summary.changes
        ties += changes - next_signs.summary.nonzero_changes
        repeats = 0 if changes else repeats + 1
        task.history.record(samples, U, previous, XS, changes)

        result = stopping_rule(samples, Step(U, signs, next_signs, repeats, tau))
        if result is not None:
            break
        if repeats > 2 and _is_at_rest(U, previous, XS, beta):
            optimality = check_optimality(samples, U)
            is_foc = optimality.certificate.foc
            result = Result(U, "converged" if is_foc else "stalled", signs.blocks, optimality)
        elif changes and cycles.has_seen(U, signs.summary, next_signs.summary):
            result = Result(U, "cycle", next_signs.blocks)
        elif not task.history.steps_left:
            result = Result(U, "max_iter", next_signs.blocks)
    result.start_zeros = start_zeros
    result.ties = ties
    return result


def _is_at_rest(U: np.ndarray, previous: np.ndarray, XS: np.ndarray, beta: float) -> bool:
    """Say whether U has stopped moving under fixed signs, though perhaps away from PD(XS)."""
    move = beta * np.abs(U - previous).max()
    return bool(move <= AT_REST * np.abs(beta * U + XS).max())


def _raises_merit(old: Summary, new: Summary, tau: float) -> bool:
    """Say whether Φ = ‖XS‖_* − (τ/2)·zeros rises by τ/2, and by more than rounding."""
    old_norm, new_norm = np.linalg.svd([old.XS, new.XS], compute_uv=False).sum(axis=1)
    gain = new_norm - old_norm * (1 + MERIT_ROUNDING)
    return gain > tau / 2 * (1 + new.zeros - old.zeros)


def _update_signs(samples: Samples, old: Signs | None, E: np.ndarray, tau: float) -> Signs:
    """Return sgn(τS + XᵀE). On large data, XS is updated from the signs that changed."""
    if old is None:
        return Signs(*samples.sweep(_update_block, None, E, tau, False))
    incremental = samples.n * samples.d > SMALL_DATA_ENTRIES
    blocks, summary = samples.sweep(_update_block, old.blocks, E, tau, incremental)
    if incremental:
        summary = summary._replace(XS=old.summary.XS + summary.XS)
    return Signs(blocks, summary)


def _update_block(
    rows: Rows, old: np.ndarray | None, E: np.ndarray, tau: float, incremental: bool
) -> tuple[np.ndarray, Summary]:
    """Return one block's new signs and their summary. If `incremental`, XS is its change."""
    projections = rows.project(E)
    floor = rows.floor()
    S = sgn(projections, floor + tau)  # a projection above τ decides its sign alone
    if old is None:
        old = S
    may_have_zeros = np.count_nonzero(S) < S.size  # most data has none, which saves work below
    if tau and may_have_zeros:
        k, i = nonzero_indices(S == 0)
        small = np.where(np.abs(projections[k, i]) > floor[i], projections[k, i], 0)
        S[k, i] = sgn(tau * old[k, i] + small, ZERO * tau * np.abs(old[k, i]))

    if incremental:
        XS, changes = rows.gather_change(S, old)
    else:
        XS, changes = rows.gather(S), int(np.count_nonzero(old != S))
    nonzero_changes, zeros = changes, 0
    if may_have_zeros:
        is_zero = S == 0
        nonzero_changes -= int(np.count_nonzero(is_zero & (old != 0)))
        zeros = int(np.count_nonzero(is_zero & (rows.norms > 0)))
    digest = hashlib.sha256(S.tobytes("A")).digest()
    return S, Summary(XS, changes, nonzero_changes, zeros, [digest])


class _CycleDetector:
    """Remembers the states of a run, to tell when one comes back.

    With β = 0, two successive sign matrices fix all later steps. With β > 0, U is part of the
    state too. So when signs come back, a few random projections of U are kept as its fingerprint.
    """

    PROJECTIONS = 4
    SAME_FINGERPRINT = 1e-11
    RECENT_VISITS = 50  # to the same signs, whose fingerprints are compared

    def __init__(self, compares_components: bool) -> None:
        self.compares_components = compares_components
        self.fingerprints: dict[tuple[bytes, ...], list[np.ndarray]] = {}
        self.directions: np.ndarray | None = None

    def has_seen(self, U: np.ndarray, signs: Summary, next_signs: Summary) -> bool:
        """Say whether the run has been in this state before, and remember it."""
        key = (*signs.digests, *next_signs.digests)
        if key not in self.fingerprints:
            self.fingerprints[key] = []
            return False
        if not self.compares_components:
            return True

        if self.directions is None:
            self.directions = np.random.default_rng(0).standard_normal((self.PROJECTIONS, U.size))
        fingerprint = self.directions @ U.ravel()
        recent = self.fingerprints[key][-self.RECENT_VISITS :]
        self.fingerprints[key].append(fingerprint)
        if not recent:
            return False
        distances = np.abs(np.array(recent) - fingerprint).max(axis=1)
        return bool(distances.min() < self.SAME_FINGERPRINT)
