"""Test a convergence theorem on one run.

`check` records a run, asks whether it meets the theorem's assumptions (`is_covered`), and then
tests the four things that the theorem and its proof claim:

1. every step gains at least what the proof says (`gains_as_proved`);
2. what should stop changing does so (`freezes`);
3. the run stops within the step bound (`bounds_on_steps`);
4. it ends at a first-order optimal (FOC) point if τ is small enough (`promises_foc_point`).

The statements are in docs/theory.md, and the proofs in the appendix of the write-up.
"""

from collections.abc import Iterator
from math import ceil, nan
from types import ModuleType
from typing import Any

import numpy as np

from l1pca import certify, paper
from l1pca._theory.guarantee import (
    HALF,
    freeze_bound,
    one_component_bound,
    step_bounds,
    tight_step_bound,
)
from l1pca_study.theorems import runs
from l1pca_study.theorems.cases import case, tying_tau
from l1pca_study.theorems.claims import CLAIMS, MAIN_THEOREM, WIDE_RANGE, Claim
from l1pca_study.theorems.extrapolation import factors_of, kappa, surplus
from l1pca_study.theorems.runs import Run, gamma_limit, record, smallest_projection

GAIN_TOLERANCE = 1e-10  # relative; a gain is a difference of two long sums
MOVE_TOLERANCE = 1e-10  # two matrices XS with the same polar factor give it with different rounding
TIE_PERIOD = 3  # one case in so many has a τ that makes a tie


def check(
    theorem: str,
    X: np.ndarray,
    start: np.ndarray,
    tau: float,
    beta: float,
    edge: float = 0.9,
    code: ModuleType = paper,
    max_steps: int = runs.MAX_STEPS,
) -> dict[str, Any]:
    """Run the theorem's method as `runs.record` does, and return the `verdict` on that run."""
    method = CLAIMS[theorem].method
    gamma = edge * HALF if theorem in WIDE_RANGE else None
    return verdict(theorem, record(method, X, start, tau, beta, edge, code, max_steps, gamma))


def check_method(method: str, seed: int) -> Iterator[dict[str, Any]]:
    """Run a method on one random case, and yield the `verdict` of each of its theorems.

    PAMe and S-PAMe run twice: within the paper's range of γ, and within our wider one.
    """
    drawn = case(MAIN_THEOREM[method], seed)
    beta = drawn.beta if method == "pame" else 0
    for is_wide in (False, True) if method in ("pame", "s-pame") else (False,):
        gamma = round(drawn.edge, 2) * HALF if is_wide else None
        wants_tie = seed % TIE_PERIOD == 0 and (is_wide or method == "s-pnga")
        tau = tying_tau(drawn, beta, gamma or 0) if wants_tie else drawn.tau
        run = record(method, drawn.X, drawn.start, tau, beta, drawn.edge, gamma=gamma)
        labels = {"kind": drawn.kind, "is_wide": is_wide, "tie": run.tau > 0 and has_tie(run)}
        for theorem, claim in CLAIMS.items():
            if claim.method == method and (theorem in WIDE_RANGE) == is_wide:
                yield {"theorem": theorem} | labels | verdict(theorem, run)


def verdict(theorem: str, run: Run) -> dict[str, Any]:
    """Say whether a theorem covers a run, and which of its claims held.

    A covered run is `violated` if it breaks one of the four claims, and `paper_violated` if it
    exceeds the paper's bound. NGA has `resumed` if it moves on after its stopping rule has held.
    """
    claim = CLAIMS[theorem]
    covered = is_covered(theorem, run)
    bound, paper_bound = bounds_on_steps(theorem, run)
    foc_promised = covered and promises_foc_point(run)
    if theorem.startswith("NGA freeze"):  # it counts to the last change, not to the stopping rule
        steps, frozen = max(last_change(run, "U and S"), 1), freezes_as_proved(run)
    else:
        steps, frozen = run.steps, freezes(claim, run)
    held = (
        gains_as_proved(run, theorem)
        and frozen
        and (bound is None or steps <= bound)
        and (not foc_promised or certify(run.X, run.result).foc)
    )
    # The paper gets the most favourable count: the last step that changed anything it speaks of.
    counted = claim.freezes if run.method == "nga" else "S"
    exceeds_paper_bound = paper_bound is not None and last_change(run, counted) > paper_bound
    return {
        "covered": covered,
        "foc_promised": foc_promised,
        "violated": covered and not held,
        "paper_violated": covered and exceeds_paper_bound,
        "resumed": run.method == "nga" and last_change(run, claim.freezes) > run.steps,
        "steps": steps,
        "bound": bound or nan,
        "paper_bound": paper_bound or nan,
        "start_zeros": int(run.zero_signs[0]),
    }


def is_covered(theorem: str, run: Run) -> bool:
    """Say whether the run meets the theorem's assumptions."""
    claim = CLAIMS[theorem]
    if claim.K == "1" and len(run.result) > 1:
        return False
    if run.objective[0] == 0:  # the start is orthogonal to every sample
        return False
    if claim.full_rank and run.smallest_singular_value == 0:
        return False
    if theorem in WIDE_RANGE:
        return run.gamma <= (HALF if claim.K == "1" else HALF / kappa(factors_of(run)))
    if run.method == "s-pame":  # γ was chosen from an estimate of λ, which may have been too high
        return bool(run.gamma < gamma_limit(run.X, run.tau, run.smallest_singular_value))
    if theorem == "no ties":
        return not has_tie(run)
    if theorem == "small τ":
        return has_small_tau(run) and not has_tie(run)
    return True


def has_small_tau(run: Run) -> bool:
    """Say whether the run stopped with every projection of a non-zero sample larger than τ."""
    nonzero_samples = run.X[run.X.any(axis=1)]
    return run.stopped and bool((np.abs(nonzero_samples @ run.result.T) > run.tau).all())


def has_tie(run: Run) -> bool:
    """Say whether a sign became zero, which in S-PNGA needs a projection of exactly ±τ."""
    old, new = run.S[:-1], run.S[1:]
    return bool(((old != 0) & (new == 0)).any())


def gains_as_proved(run: Run, theorem: str) -> bool:
    """Say whether every step raised the proof's potential by at least the proven amount."""
    tolerance = GAIN_TOLERANCE * (run.objective.max() + run.tau * run.S[0].size + run.beta)
    if theorem in WIDE_RANGE:
        return bool((surplus(run, CLAIMS[theorem].K == "1") >= -tolerance).all())
    if run.method == "guarded":  # Φ = ‖XS‖_* − (τ/2)·z(S) gains τ/2 whenever S changes
        value = np.linalg.norm(run.S.mT @ run.X, "nuc", axis=(1, 2))
        proven_gains = run.tau / 2 * (run.sign_distances > 0)
    else:  # Ψ = ⟨XS, U⟩ − (τ/2)·z(S) gains in proportion to the change in S
        value = (run.S * run.projections).sum(axis=(1, 2))
        proven_gains = run.tau / 2 * (1 - run.gamma) * run.sign_distances
    potential = value - run.tau / 2 * run.zero_signs
    return bool((np.diff(potential) >= proven_gains - tolerance).all())


def freezes(claim: Claim, run: Run) -> bool:
    """Say whether what the theorem names stays fixed once the method has stopped."""
    if not run.stopped:  # a run that was cut off shows nothing either way
        return True
    frozen_at = last_change(run, claim.freezes)
    if run.method not in ("nga", "pame"):
        return frozen_at <= run.steps

    # The stopping rules of NGA and PAMe promise a FOC point, but not that nothing moves later.
    # PAMe's signs may change again while U converges; `gains_as_proved` limits how often.
    if claim.freezes == "S":
        return True
    settles_soon = frozen_at <= run.steps + runs.EXTRA_STEPS // 2
    # If NGA's last step set a sign to zero, the iteration may climb for many more steps.
    may_resume = run.method == "nga" and run.sign_distances[run.steps - 1] > 0
    return bool(settles_soon or may_resume)


def freezes_as_proved(run: Run) -> bool:
    """Say whether each change of NGA's signs raised Ψ by 1, and U was final once they repeated.

    Ψ = 2F(U)/τ₀ − (the number of non-zero signs), from step 1 on.
    """
    tau_0 = smallest_projection(run.X, run.U[1:])
    scaled_objective = 2 * run.objective[1:] / tau_0
    potential = scaled_objective - np.count_nonzero(run.S[1:], axis=(1, 2))
    changed = run.sign_distances[1:] > 0
    gained = np.diff(potential) >= changed - GAIN_TOLERANCE * scaled_objective.max()
    return bool(gained.all()) and last_change(run, "U") <= last_change(run, "S") + 1


def bounds_on_steps(theorem: str, run: Run) -> tuple[int | None, int | None]:
    """Return our bound and the paper's. Each is None if the theorem has no such bound."""
    zeros = int(run.zero_signs[0])
    if theorem in ("3.1", "3.2") or run.method == "pame":
        return None, None
    if theorem == "one half":
        return one_component_bound(run.f_max, zeros, run.tau, run.gamma), None
    if theorem == "κ":
        return step_bounds("s-pame", run.f_max, zeros, run.tau)[0], None
    if run.method == "nga":
        tau_0 = smallest_projection(run.X, run.U[1:])
        if theorem == "NGA freeze":
            return freeze_bound(run.f_max, tau_0), None
        ours, papers = step_bounds("nga", run.f_max, 0, tau_0)
        return ours, (None if theorem == "NGA freeze, K = 1" else papers)
    ours, papers = step_bounds(run.method, run.f_max, zeros, run.tau, run.gamma)
    if theorem == "no ties":
        return tight_step_bound(run.f_max, zeros, run.tau), papers
    if theorem == "small τ" and ours is not None:
        return ceil(1.5 * run.f_max / run.tau), papers
    return ours, papers


def promises_foc_point(run: Run) -> bool:
    """Say whether the run stopped with τ below its smallest non-zero projection."""
    return run.stopped and bool(run.tau < smallest_projection(run.X, run.result))


def last_change(run: Run, quantity: str) -> int:
    """Return the last step that changed "U", "S", "U and S" or the "objective", or else 0."""
    components_changed = np.abs(np.diff(run.U, axis=0)).max(axis=(1, 2)) > MOVE_TOLERANCE
    signs_changed = run.sign_distances > 0
    changed = {
        "U": components_changed,
        "S": signs_changed,
        "U and S": components_changed | signs_changed,
        "objective": np.abs(np.diff(run.objective)) > runs.ROUNDING * run.objective.max(),
    }[quantity]
    changing_steps = np.flatnonzero(changed) + 1
    return int(changing_steps.max(initial=0))
