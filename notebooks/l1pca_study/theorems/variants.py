"""Run a function of `l1pca.paper`, or a user's variant of one, and describe the run."""

import warnings
from collections import deque
from collections.abc import Iterable
from itertools import islice
from math import inf
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from l1pca import certify, guarantee, paper, solve
from l1pca._theory.guarantee import HALF, step_bounds
from l1pca_study.baselines.generators import (
    Generator,
    check_orthonormal,
    iterates,
    second_argument,
    weights_taken,
)
from l1pca_study.baselines.methods import chosen
from l1pca_study.baselines.plugins import is_users, users_function
from l1pca_study.theorems.claims import NAMES
from l1pca_study.theorems.extrapolation import kappa, symmetric_factors
from l1pca_study.theorems.runs import weights_of

MAX_STEPS = 2000  # outside their proven range, PAMe and S-PAMe may never stop
SAME_OBJECTIVE = 1e-9  # relative


class Described(NamedTuple):
    """A run's objective and sign changes at each step, and one row on how it ended."""

    trace: pd.DataFrame
    summary: dict[str, Any]


def chosen_algorithms(methods: str | Iterable[str]) -> list[str]:
    """Check a list of the paper's methods and of users' generators, before any work is done."""
    names = chosen(methods)
    for name in names:
        is_fit = is_users(name) and second_argument(users_function(name)) in ("k", "n_components")
        if is_fit or not (is_users(name) or name.lower() in NAMES):
            raise ValueError(
                f"{name} does not yield its steps; choose from {', '.join(NAMES.values())}, or "
                "'module:function' for a generator like those of l1pca/paper.py"
            )
    return names


def generator_of(method: str) -> Generator:
    """Return the function of `l1pca.paper`, or of the user, that a checked name stands for."""
    if is_users(method):
        return users_function(method)
    return getattr(paper, method.lower().replace("-", "_"))


def weights_of_algorithm(method: str) -> list[str]:
    """Return the names of the weights that a method takes."""
    return weights_taken(generator_of(method))


def counterpart(method: str) -> str:
    """Return the paper's method whose weights a user's variant shares. Ours stand for themselves.

    It is the simplest one that has all the weights of the variant.
    """
    if not is_users(method):
        return method
    taken = set(weights_of_algorithm(method))
    return next(
        name
        for name in ("NGA", "S-PNGA", "S-PAMe", "PAMe")
        if taken <= set(weights_of(name.lower()))
    )


def end_of_nga(X: np.ndarray, start: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return NGA's last components and signs. The run is cut off if an edit has made it endless."""
    (last,) = deque(islice(paper.nga(X, start), MAX_STEPS), maxlen=1)
    return last


def run_algorithm(
    method: str, X: np.ndarray, start: np.ndarray, with_bounds: bool = True, **weights: float
) -> Described:
    """Run a method from a (K, d) start, with those of the weights that it takes."""
    generator = generator_of(method)
    objectives: list[float] = []
    changes: list[Any] = []
    old_signs = paper.sgn(X @ start.T)
    stopped = True
    for iterate in iterates(method, generator, X, start, weights):
        if iterate.is_step and len(changes) == MAX_STEPS:
            stopped = False
            break
        U = iterate.U
        if iterate.is_step:
            changes.append(np.count_nonzero(old_signs != iterate.S))
            old_signs = iterate.S
        else:  # the limit takes the place of the last step's components
            objectives.pop()
        objectives.append(np.abs(X @ U.T).sum())

    check_orthonormal(method, U)

    # PAMe and S-PAMe yield the signs from before each U, so their first signs are the start's.
    signs_lag = len(changes) > 1 and not changes[0]
    if signs_lag:
        changes = [*changes[1:], 0 if stopped else np.nan]

    labels = {"K": len(start), "method": method}
    steps = {"step": range(1, len(changes) + 1), "objective": objectives, "sign_changes": changes}
    summary = labels | {"steps": len(changes), "stop": "converged" if stopped else "max_iter"}
    if with_bounds and not is_users(method):
        summary |= _promises(method.lower(), X, start, weights, objectives[-1])
    summary |= {"objective": objectives[-1], "verdict": certify(X, U).verdict}
    return Described(pd.DataFrame(labels | steps | {"stopped": stopped}), summary)


def _promises(
    method: str, X: np.ndarray, start: np.ndarray, weights: dict[str, float], objective: float
) -> dict[str, Any]:
    """Return what the theorems promise, unless an edit has made the run end elsewhere."""
    options: dict[str, Any] = {name: weights[name] for name in weights_of(method)}
    with warnings.catch_warnings(action="ignore"):  # the summary says how the run ended
        fit = solve(X, len(start), method, init=start, max_iter=MAX_STEPS, trace=True, **options)
    if not np.isclose(fit.objective, objective, rtol=SAME_OBJECTIVE, atol=0):
        return {}
    promise = guarantee(X, fit)
    bound, gamma_limit, in_range = promise.step_bound, promise.gamma_max, promise.in_range
    if gamma_limit is not None and len(start) > 1:  # Theorem 7 needs κ, which a fit does not hold
        wider = HALF / kappa(symmetric_factors(X, start, fit.n_iter + 1, **options))
        if gamma_limit <= fit.gamma <= wider:
            bound, _ = step_bounds(method, promise.f_max, fit.start_zeros or 0, fit.tau)
            in_range = 0 < fit.tau < (promise.tau_max or 0) and fit.beta < (promise.beta_max or inf)
        gamma_limit = max(gamma_limit, wider)
    limits = {"gamma_limit": gamma_limit, "tau_limit": promise.tau_max}
    return {"bound": bound} | limits | {"in_range": in_range}
