"""Tables as Markdown, which reads the same in JupyterLab, on a notebook's page and in the docs."""

from typing import Any

import pandas as pd

from l1pca_study.baselines.methods import label
from l1pca_study.baselines.plugins import is_users


class Markdown(str):
    """Text that a notebook shows as Markdown."""

    def _repr_markdown_(self) -> str:
        return str(self)


def show(table: pd.DataFrame, digits: int | None = None) -> Markdown:
    """Format a table, with the named levels of its index as its first columns.

    Its floats get `digits` decimals, or by default three significant figures.
    """
    table = _with_labels(table)
    index_names = [name for name in table.index.names if name]
    header = [_heading(name) for name in [*index_names, *table.columns]]
    rows = [header, ["---"] * len(header)]
    for index, *values in table.itertuples():
        levels = index if isinstance(index, tuple) else (index,)
        headings = [_heading(level) for level in levels[: len(index_names)]]
        rows.append(headings + [_cell(value, digits) for value in values])
    return Markdown("\n".join("| " + " | ".join(row) + " |" for row in rows))


def _with_labels(table: pd.DataFrame) -> pd.DataFrame:
    """Write a user's "module:function" as its label, in a level or a column named "method"."""

    def labelled(name: Any) -> Any:
        return label(name) if isinstance(name, str) and is_users(name) else name

    for axis, labels in enumerate(table.axes):
        if "method" in labels.names:
            table = table.rename(labelled, axis=axis, level="method")
    if "method" in list(table.columns):
        table = table.assign(method=table["method"].map(labelled))
    return table


def _heading(name: Any) -> str:
    """Format the label of a row or a column, which may have several levels."""
    if isinstance(name, tuple):
        return ", ".join(map(_heading, name))
    if isinstance(name, float):
        return f"{name:g}"
    return str(name).replace("|", r"\|")


def _cell(value: Any, digits: int | None) -> str:
    if not isinstance(value, float):
        return _heading(value)
    if pd.isna(value):
        return "–"
    if digits is not None:
        rounded = round(value, digits) + 0.0  # adding 0 turns −0 into 0
        return f"{rounded:.{digits}f}"
    if abs(value) >= 1000:
        return f"{value:,.0f}"
    return f"{value:.3g}"
