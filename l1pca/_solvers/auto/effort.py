"""How many starts and steps the annealing gets, and how it cools.

The aim is that time never falls much as samples are added. So starts are given up gradually as the
data grows, before the search changes to one of the cheaper routes for large data. Work is counted
in multiplications.
"""

from typing import NamedTuple

from l1pca._algebra.samples import Samples

LARGE_ENTRIES = 2**21  # past this, data is "large": it gets one start, and float32

MOST_STARTS, USUAL_STARTS = 12, 4  # on small data, where further starts cost little
EXTRA_START_ROWS = 8500  # there are more than the usual starts while together they have at most
EXTRA_START_SIGNS = 50_000  # this many rows, and this many signs
SMALL_BUDGET = 2e9  # work for the soft steps of all starts on small data, counted before pruning
LARGE_BUDGET = 5e8  # work for the soft steps on the whole of large data
WORK_PER_SIGN = 40  # the elementwise work of a step on one sign

PASSES_OF_LARGE_RUN = 29  # a whole run on large data takes about as long as this many small steps,
PASSES_AFTER_COOLING = 22  # and the hard steps and the ascent on small data about this many
COST_OF_A_START = 0.5  # side by side and with pruning, as a fraction of its cost alone

FEWEST_SOFT_STEPS, USUAL_SOFT_STEPS, MOST_SOFT_STEPS = 6, 20, 100  # the length of the cooling
MOST_STEPS_IF_DENSE = 28  # on large data; the last of them still gain if it is only just large
FEWEST_BUDGETED_STEPS = 14  # no budget cuts the cooling of small data below this
STEPS_PER_COMPONENT = 3  # more components give more local maxima, which need slower cooling,
SIGNS_PER_EXTRA_STEP, MOST_EXTRA_STEPS = 500, 16  # and so do more signs
SAMPLES_PER_HARD_STEP = 200  # the more samples there are, the longer the signs take to settle
SMOOTH_SAMPLES = 1500  # from this many samples, small data is cooled by the `SMOOTH` schedule

SUBSAMPLE_SIGNS = 90_000  # the most signs of all starts together, on a subsample
SUBSAMPLE_HARD_STEPS = 12  # few, since the whole data will move the components anyway


class Schedule(NamedTuple):
    """How the annealing goes as its temperature t falls from 1 to 0."""

    softness: tuple[float, float]  # the first and last start's width over the mean projection
    final_gamma: float  # the extrapolation factor at t = 0; it is 1 at t = 1
    prune_at: tuple[float, ...]  # fractions of the cooling at which half of the starts are dropped
    stops_on_agreement: bool  # whether the cooling ends as soon as all remaining starts have met


#: For an objective with many distinct local maxima, where the best start shows itself late.
RUGGED = Schedule((1.0, 0.2), final_gamma=0.5, prune_at=(0.5,), stops_on_agreement=False)
#: Many samples make the objective nearly smooth, with long flat valleys. It needs less smoothing
#: and more momentum, and the starts can be ranked sooner.
SMOOTH = Schedule((0.5, 0.25), final_gamma=1.0, prune_at=(0.25, 0.7), stops_on_agreement=True)


class Effort(NamedTuple):
    """The plan for one call of `anneal`."""

    starts: int
    soft_steps: int  # while the temperature falls
    hard_steps: int  # the most that follow, on hard signs
    schedule: Schedule


def on_small(n: int, d: int, K: int, entries: int) -> Effort:
    """Plan for a small (n, d) problem. `entries` is the size of the data that it stands for."""
    extra_steps = min(n * K // SIGNS_PER_EXTRA_STEP, MOST_EXTRA_STEPS)
    wanted_steps = FEWEST_SOFT_STEPS + STEPS_PER_COMPONENT * K + extra_steps
    cheap_starts = min(EXTRA_START_ROWS / n, EXTRA_START_SIGNS / (n * K))
    wanted_starts = _clip(cheap_starts, USUAL_STARTS, MOST_STARTS)

    # The first limit bounds the work, which matters if K is large.
    work_on_signs = n * K * (d + WORK_PER_SIGN)
    work_on_polar_factor = 4 * K * K * (d + WORK_PER_SIGN + K)
    steps_by_work = SMALL_BUDGET / (work_on_signs + work_on_polar_factor)
    # The second keeps the time below that of the smallest data that counts as large.
    steps_by_size = PASSES_OF_LARGE_RUN * LARGE_ENTRIES / entries - PASSES_AFTER_COOLING

    most_steps = _clip(min(steps_by_work, steps_by_size), FEWEST_BUDGETED_STEPS, MOST_SOFT_STEPS)
    soft_steps = min(wanted_steps, most_steps)
    affordable_starts = min(steps_by_work, steps_by_size / COST_OF_A_START) / soft_steps
    starts = _clip(affordable_starts, 1, wanted_starts)
    if n >= SMOOTH_SAMPLES:
        return Effort(starts, soft_steps, _hard_steps(n), SMOOTH)
    return Effort(starts, soft_steps, 2 + n // SAMPLES_PER_HARD_STEP, RUGGED)


def brief(n: int) -> Effort:
    """Plan for the span of large data, and for large Dask arrays."""
    return Effort(1, USUAL_SOFT_STEPS, _hard_steps(n), RUGGED)


def on_subsample(size: int, K: int) -> Effort:
    """Plan for a subsample, whose own local maxima are not worth reaching."""
    starts = _clip(SUBSAMPLE_SIGNS / (size * K), 1, USUAL_STARTS)
    return Effort(starts, USUAL_SOFT_STEPS, SUBSAMPLE_HARD_STEPS, RUGGED)


def on_large(samples: Samples, K: int) -> Effort:
    """Plan for the whole of large data, where every step is expensive."""
    n, d = samples.shape
    work_per_component = samples.X.nnz + WORK_PER_SIGN * (n + d) if samples.sparse else n * d
    affordable_steps = LARGE_BUDGET / (K * work_per_component)
    most_steps = USUAL_SOFT_STEPS if samples.sparse else MOST_STEPS_IF_DENSE
    soft_steps = _clip(affordable_steps, FEWEST_SOFT_STEPS, most_steps)
    return Effort(1, soft_steps, _hard_steps(n), RUGGED)


def _hard_steps(n: int) -> int:
    return min(10 + n // SAMPLES_PER_HARD_STEP, 150)


def _clip(value: float, lowest: int, highest: int) -> int:
    return min(max(int(value), lowest), highest)
