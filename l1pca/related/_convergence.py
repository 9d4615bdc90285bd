"""Run an iteration that may converge only in the limit, and stop it at a tolerance."""

import warnings
from collections.abc import Iterator
from typing import Any, NamedTuple, TypedDict

import pandas as pd
from sklearn.exceptions import ConvergenceWarning

from l1pca._checks import check_count, check_weight

TRACE_COLUMNS = ["objective", "sign_changes", "step_length"]


class Step(NamedTuple):
    """An iterate, and its row of the trace."""

    iterate: Any
    objective: float
    sign_changes: int
    step_length: float


class Summary(TypedDict):
    """The fields that `SubspaceFit` and `TuckerFit` have in common."""

    objective: float
    n_iter: int
    converged: bool
    trace: pd.DataFrame | None


def run_to_tolerance(
    steps: Iterator[Step], name: str, max_iter: int, tol: float, trace: bool
) -> tuple[Any, Summary]:
    """Take steps until no sign changes and the step length is at most `tol`.

    Returns the last iterate and a summary of the run. If `max_iter` steps are not enough, a
    warning names the public function `name`.
    """
    max_iter = check_count(max_iter, "max_iter")
    tol = check_weight(tol, "tol")

    history: list[tuple[float, int, float]] = []
    converged = False
    while not converged and len(history) < max_iter:
        step = next(steps)
        history.append((step.objective, step.sign_changes, step.step_length))
        converged = step.sign_changes == 0 and step.step_length <= tol
    if not converged:
        message = f"{name} had not converged after max_iter={max_iter} steps; raise it or tol"
        warnings.warn(message, ConvergenceWarning, stacklevel=3)

    table = None
    if trace:
        index = pd.RangeIndex(1, len(history) + 1, name="step")
        table = pd.DataFrame(history, index=index, columns=TRACE_COLUMNS)
    summary = Summary(
        objective=float(step.objective), n_iter=len(history), converged=bool(converged), trace=table
    )
    return step.iterate, summary
