"""Run one of the paper's methods, or a user's variant of them, and describe the run."""

import inspect
import warnings
from collections.abc import Iterable
from itertools import islice
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from l1pca import certify, guarantee, objective, paper, solve
from l1pca_study.baselines.plugins import users_function
from l1pca_study.theorems.claims import NAMES
from l1pca_study.theorems.runs import weights_of
from l1pca_study.typed_values import as_list

MAX_STEPS = 2000  # outside their proven range, PAMe and S-PAMe may never stop


class Described(NamedTuple):
    """A run's objective and sign changes at each step, and one row on how it ended."""

    trace: pd.DataFrame
    summary: dict[str, Any]


def chosen_algorithms(methods: str | Iterable[str]) -> list[str]:
    """Check a list of the paper's methods and of "module:function", and correct its capitals."""
    names = [str(name) for name in as_list(methods)]
    for name in names or [""]:
        if ":" in name:
            users_function(name)
        elif name.lower() not in NAMES:
            raise ValueError(
                f"there is no algorithm {name!r}; choose from {', '.join(NAMES.values())}, or "
                "'module:function' for a generator like those of l1pca/paper.py"
            )
    return list(dict.fromkeys(NAMES.get(name.lower(), name) for name in names))


def run_algorithm(
    method: str, X: np.ndarray, start: np.ndarray, with_bounds: bool = True, **weights: float
) -> Described:
    """Run a method from a (K, d) start, with those of the weights that it takes."""
    if ":" in method:
        trace, summary = _run_variant(method, X, start, weights)
    else:
        trace, summary = _run_solver(method.lower(), X, start, weights, with_bounds)
    labels = {"K": len(start), "method": method}
    trace = trace.assign(**labels, stopped=summary["stop"] == "converged")
    columns = [*labels, "step", "objective", "sign_changes", "stopped"]
    return Described(trace[columns], labels | {"steps": len(trace)} | summary)


def _run_solver(
    method: str, X: np.ndarray, start: np.ndarray, weights: dict[str, float], with_bounds: bool
) -> Described:
    options: dict[str, Any] = {name: weights[name] for name in weights_of(method)}
    with warnings.catch_warnings(action="ignore"):  # the summary says how the run ended
        fit = solve(X, len(start), method, init=start, max_iter=MAX_STEPS, trace=True, **options)
    assert fit.trace is not None
    summary: dict[str, Any] = {"stop": fit.stop}
    if with_bounds:
        promise = guarantee(X, fit)
        summary["bound"] = promise.step_bound
        summary["gamma_limit"] = promise.gamma_max
        summary["tau_limit"] = promise.tau_max
        summary["in_range"] = promise.in_range
    summary |= {"objective": fit.objective, "verdict": fit.certificate.verdict}
    return Described(fit.trace.reset_index(), summary)


def _run_variant(
    name: str, X: np.ndarray, start: np.ndarray, weights: dict[str, float]
) -> Described:
    """Follow a user's generator of (U, S). The theorems promise nothing for it."""
    function = users_function(name)
    taken = inspect.signature(function).parameters
    takes_all = any(each.kind is each.VAR_KEYWORD for each in taken.values())
    own_weights = {key: value for key, value in weights.items() if takes_all or key in taken}
    iterates = function(X.copy(), start.copy(), **own_weights)

    rows = []
    old_signs = paper.sgn(X @ start.T)
    for step, iterate in enumerate(islice(iterates, MAX_STEPS), start=1):
        U, S = _checked(iterate, name, start.shape, old_signs.shape)
        changes = np.count_nonzero(old_signs != S)
        rows.append({"step": step, "objective": objective(X, U), "sign_changes": changes})
        old_signs = S
    if not rows:
        raise ValueError(f"{name} must yield at least one step")
    summary = {
        "stop": "converged" if len(rows) < MAX_STEPS else "max_iter",
        "objective": rows[-1]["objective"],
        "verdict": certify(X, U).verdict,
    }
    return Described(pd.DataFrame(rows), summary)


def _checked(iterate: Any, name: str, *shapes: tuple[int, ...]) -> list[np.ndarray]:
    """Return copies of U and S, which the generator may change in place later."""
    if not isinstance(iterate, tuple | list) or tuple(map(np.shape, iterate)) != shapes:
        raise ValueError(
            f"{name} must yield pairs (U, S) of the shapes {shapes[0]} and {shapes[1]}"
        )
    return [np.array(part, dtype=float) for part in iterate]
