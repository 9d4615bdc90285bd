"""What every solver shares: the task that it is given, its history, and its result.

A solver is a function ``(samples, task) -> Result``. X is (n, d), the components U are (K, d) and
the signs S are (K, n), cut into one (K, rows) array for each block of samples. So the paper's XS
is the (K, d) array ``S @ X``, the signed sums of the samples.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

import numpy as np
import pandas as pd
from tqdm.auto import tqdm

from l1pca._algebra.rows import Rows, sgn
from l1pca._algebra.samples import Samples
from l1pca._theory.certificate import OptimalityCheck
from l1pca._theory.objective import extremes

#: Objective values that differ by less than this fraction are tied: the difference is rounding.
TIE_TOLERANCE = 1e-12

Stop = Literal["converged", "cycle", "stalled", "max_iter"]


class TraceRow(NamedTuple):
    """The measurements of one step, in the caller's units. These are `Fit.trace`'s columns."""

    objective: float
    bilinear: float  # ⟨XS, U⟩
    sign_changes: int
    step_length: float
    min_projection: float  # the smallest that is not zero
    min_singular_value: float  # of XS


class History:
    """Counts a run's steps against its limit, and measures them if a trace is wanted."""

    def __init__(self, max_iter: int, tracing: bool = False, bar: tqdm | None = None) -> None:
        self.max_iter = max_iter
        self.tracing = tracing
        self.bar = bar
        self.steps = 0
        self.rows: list[TraceRow] = []

    @property
    def steps_left(self) -> int:
        """The number of steps still allowed."""
        return self.max_iter - self.steps

    def record(
        self, samples: Samples, U: np.ndarray, previous: np.ndarray, XS: np.ndarray, changes: int
    ) -> None:
        """Count and trace a step that used XS to go from `previous` to U, and changed signs."""
        self.count()
        self.measure(samples, U, previous, XS, changes)

    def count(self) -> None:
        """Count a step without tracing it."""
        self.steps += 1
        if self.bar is not None:
            self.bar.update()

    def measure(
        self, samples: Samples, U: np.ndarray, previous: np.ndarray, XS: np.ndarray, changes: int
    ) -> None:
        """Trace a step without counting it. This costs a product with the data."""
        if not self.tracing:
            return
        objective, smallest_of_each_block = samples.sums(extremes, U)
        singular_values = np.linalg.svd(XS, compute_uv=False)
        row = TraceRow(
            objective=objective * samples.unit,
            bilinear=float(np.vdot(XS, U)) * samples.unit,
            sign_changes=changes,
            step_length=float(np.linalg.norm(U - previous)),
            min_projection=min(smallest_of_each_block) * samples.unit,
            min_singular_value=float(singular_values[-1]) * samples.unit,
        )
        self.rows.append(row)

    def clear(self) -> None:
        """Forget the steps so far, for a run that starts again."""
        self.steps = 0
        self.rows = []

    def table(self) -> pd.DataFrame | None:
        """Return the trace, with steps counted from 1, or None if none was wanted."""
        if not self.tracing:
            return None
        index = pd.RangeIndex(1, len(self.rows) + 1, name="step")
        return pd.DataFrame(self.rows, index, list(TraceRow._fields))


class Task(NamedTuple):
    """What `solve` asks of a solver, for one run."""

    K: int
    start: np.ndarray | None  # (K, d) orthonormal rows, or None if the solver is to choose
    options: Mapping[str, Any]  # every option that the solver declares, with defaults filled in
    rng: np.random.Generator
    history: History

    def given_start(self) -> np.ndarray:
        """Return the start, for a solver that is declared always to be given one."""
        assert self.start is not None
        return self.start


@dataclass
class Result:
    """Where a run ended. A solver fills in the optional fields only if it has them at no cost."""

    U: np.ndarray
    stop: Stop
    signs: list[Any] | None = None  # a (K, rows) array for each block
    optimality: OptimalityCheck | None = None
    start_zeros: int | None = None  # the zero signs of non-zero samples in S⁰
    ties: int | None = None  # how often a sign returned to zero


def first_best(values: np.ndarray) -> int:
    """Return the index of the first value that is tied with the largest.

    Symmetric data has tied optima, and rounding must not be what picks among them.
    """
    largest = values.max()
    return int(np.argmax(values >= largest - TIE_TOLERANCE * abs(largest)))


def signs_at(samples: Samples, U: np.ndarray) -> tuple[list[Any], float]:
    """Return the signs of the projections on U, block by block, and the objective at U."""
    return samples.sweep(_block_signs, None, U)


def _block_signs(rows: Rows, _: None, U: np.ndarray) -> tuple[np.ndarray, float]:
    projections = rows.project(U)
    return sgn(projections, rows.floor()), np.abs(projections).sum()
