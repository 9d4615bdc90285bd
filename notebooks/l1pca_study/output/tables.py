"""Tables as Markdown, which reads the same in JupyterLab, on a notebook's page and in the docs.

Under `make run`, each table is also written as LaTeX.
"""

import os
import re
from itertools import count
from pathlib import Path
from typing import Any

import pandas as pd

from l1pca_study import progress
from l1pca_study.baselines.methods import label
from l1pca_study.baselines.plugins import is_users
from l1pca_study.files import replace_file
from l1pca_study.output import latex
from l1pca_study.output.words import FORMULA, wrapped
from l1pca_study.storage import modes
from l1pca_study.storage.own_name import own_name

#: In LaTeX, a heading is broken into lines if it is longer than this and than its column's cells.
LETTERS_IN_HEADING = 10
NEGATIVE_NUMBER = re.compile(r"^-(?=[\d.,e+-]+$)")


class Markdown(str):
    """Text that a notebook shows as Markdown."""

    def _repr_markdown_(self) -> str:
        return str(self)


def show(table: pd.DataFrame, digits: int | None = None, name: str | None = None) -> Markdown:
    """Format a table for the last line of a cell.

    Parameters
    ----------
    table : DataFrame
        The named levels of its index become the first columns. If the columns are the values of
        one named number, such as K, then the first heading gives that name.
    digits : int, optional
        The decimals of its floats. By default they have three significant figures.
    name : str, optional
        The result after which `make run` names the table's LaTeX file. By default it is the first
        result of the latest call of `figures.stored`.

    Returns
    -------
    Markdown

    Examples
    --------
    >>> runs = pd.DataFrame({"method": "NGA", "K": [1, 2], "error": [0.5, 0.25]})
    >>> print(show(runs.pivot_table("error", "method", "K")))
    | method | K = 1 | 2 |
    | --- | --- | --- |
    | NGA | 0.5 | 0.25 |
    """
    write_latex(table, digits, name)
    header, *rows = _cells(table, digits)
    lines = [header, ["---"] * len(header), *rows]
    escaped = ([cell.replace("|", r"\|") for cell in line] for line in lines)
    return Markdown("\n".join("| " + " | ".join(line) + " |" for line in escaped))


def write_latex(table: pd.DataFrame, digits: int | None = None, name: str | None = None) -> None:
    """Write a table beside the run's other results, if make has asked for that."""
    folder = os.environ.get(modes.LATEX_FOLDER)
    if not folder:
        return
    notebook = own_name("table")
    stem = f"{notebook}_{name}" if name else progress.latest_result() or f"{notebook}_table"
    files = (Path(folder, f"{stem}_{i}.tex" if i > 1 else f"{stem}.tex") for i in count(1))
    file = next(file for file in files if not file.exists())

    lines = _with_narrow_header(_cells(table, digits))
    header, *rows = ([_as_latex(cell) for cell in line] for line in lines)
    is_number = [pd.api.types.is_numeric_dtype(dtype) for dtype in table.dtypes]
    alignments = "".join("r" if each else "l" for each in is_number).rjust(len(header), "l")
    replace_file(file, latex.tabular(header, rows, alignments, f"{notebook}.ipynb").encode())


def _with_narrow_header(lines: list[list[str]]) -> list[list[str]]:
    """Break the long headings, since LaTeX would let the table run off the page."""
    header = [
        wrapped(heading, max([LETTERS_IN_HEADING, *map(len, cells)]))
        for heading, *cells in zip(*lines, strict=True)
    ]
    return [header, *lines[1:]]


def _as_latex(cell: str) -> str:
    parts = FORMULA.split(NEGATIVE_NUMBER.sub("−", cell))  # text and formulas take turns
    return "".join(part if i % 2 else latex.escape(part) for i, part in enumerate(parts))


def _cells(table: pd.DataFrame, digits: int | None) -> list[list[str]]:
    """Return the text of the header, and of each row."""
    table = _with_labels(table)
    index_names = [name for name in table.index.names if name]
    headings = [_heading(name) for name in table.columns]
    if headings and table.columns.name and pd.api.types.is_numeric_dtype(table.columns):
        headings[0] = f"{table.columns.name} = {headings[0]}"
    lines = [[*map(_heading, index_names), *headings]]
    for index, *values in table.itertuples():
        levels = index if isinstance(index, tuple) else (index,)
        row_headings = [_heading(level) for level in levels[: len(index_names)]]
        lines.append(row_headings + [_cell(value, digits) for value in values])
    return lines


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
    return str(name)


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
