"""Run an experiment over a grid of settings, and summarise its trials."""

from collections.abc import Callable, Iterable
from itertools import product
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd
from sklearn.utils.parallel import Parallel, delayed

from l1pca_study.loaded import count_as_loaded, loaded_files
from l1pca_study.notes import held_notes, note
from l1pca_study.progress import tracked

Row = dict[str, Any]
Trial = Callable[..., Iterable[Row]]

#: With fewer trials than this, percentiles mean little, and each trial's value is kept as well.
TRIALS_FOR_PERCENTILES = 10


def sweep(trial: Trial, **grid: Iterable[Any]) -> pd.DataFrame:
    """Call a function with every combination of some settings, on all cores.

    Parameters
    ----------
    trial : callable
        It takes one value of each setting, and yields rows as dictionaries.
    **grid
        The values of each setting.

    Returns
    -------
    DataFrame
        The rows, in the order of the grid, with a further column for each setting.

    Examples
    --------
    >>> def trial(n):
    ...     yield {"square": n * n}
    >>> sweep(trial, n=[2, 3]).square.tolist()
    [4, 9]
    """
    settings = [dict(zip(grid, values, strict=True)) for values in product(*grid.values())]
    name = getattr(trial, "func", trial).__name__  # it may be a partial function
    if not settings:
        raise ValueError(f"{name} has nothing to run: one of {', '.join(grid)} is empty")
    jobs = (delayed(_run)(trial, setting) for setting in settings)
    results = Parallel(n_jobs=-1, return_as="generator")(jobs)
    outcomes = list(tracked(results, len(settings), name))
    count_as_loaded(file for outcome in outcomes for file in outcome.loaded)
    for text in dict.fromkeys(text for outcome in outcomes for text in outcome.notes):
        note(text)
    return pd.DataFrame([row for outcome in outcomes for row in outcome.rows])


class _Outcome(NamedTuple):
    """What a worker sends back from one trial."""

    rows: list[Row]
    notes: list[str]
    loaded: set[Path]


def _run(trial: Trial, setting: Row) -> _Outcome:
    with held_notes() as notes:
        rows = [setting | row for row in trial(**setting)]
    return _Outcome(rows, notes, loaded_files())


def summarise(runs: pd.DataFrame, by: list[str], value: str) -> pd.DataFrame:
    """Summarise the trials within each group of rows.

    Parameters
    ----------
    runs : DataFrame
        A result of `sweep`.
    by : list of str
        The columns that define a group.
    value : str
        The column to summarise.

    Returns
    -------
    DataFrame
        Each group's `median`, its 10th and 90th percentiles as `low` and `high`, and its number of
        trials as `draws`. If the trials are few, `values` lists them all.
    """
    groups = runs.groupby(by, sort=False)[value]
    columns = {
        "median": groups.median(),
        "low": groups.quantile(0.1),
        "high": groups.quantile(0.9),
        "draws": groups.size(),
    }
    if groups.size().min() < TRIALS_FOR_PERCENTILES:
        columns["values"] = groups.agg(lambda values: " ".join(map("{:.6g}".format, values)))
    return pd.DataFrame(columns).reset_index()


def at_best(table: pd.DataFrame, by: list[str], lowest: bool = True) -> pd.DataFrame:
    """Keep each group's row with the best median, so that a method has its best setting.

    Parameters
    ----------
    table : DataFrame
        A result of `summarise`.
    by : list of str
        The columns that define a group.
    lowest : bool, default True
        Whether the lowest median is the best, or else the highest.

    Returns
    -------
    DataFrame
        A row for each group.
    """
    medians = table.groupby(by, sort=False)["median"]
    best_rows = medians.idxmin() if lowest else medians.idxmax()
    return table.loc[best_rows].reset_index(drop=True)
