"""Notes on numbers that were read as they stand, but may not mean what they seem to.

Each function returns a list of notes. `values` is (n, d), with NaN for a missing value.
"""

import re

import numpy as np

from l1pca_io._raw_table import Columns

_ALL_NINES = re.compile(r"-?9{2,}(\.9*)?")
_WHOLE_PARTS_OF_NINES = [99, 999, 9999, 99_999, 999_999]
_LARGEST_NEGATIVE_CODE = -9  # -1 and the like are too often real values
_MAX_COLUMNS_EXAMINED = 200  # keeps the search quick in a wide table
_MAX_CELLS_EXAMINED = 10**6
_MAX_CODES_NOTED = 3
_LONG_COLUMN = 20
_NEAR = 0.1  # relative to the value
_MIN_ROWS_WITH_TOTALS = 4  # with fewer, the last may be the sum of the others by chance


def missing_value_codes(values: np.ndarray) -> list[str]:
    """Point out numbers such as -999 that probably stand for a missing value."""
    codes: list[float] = []
    column_minima, column_maxima = np.fmin.reduce(values), np.fmax.reduce(values)
    for extremes in (column_minima, column_maxima):
        negative_and_whole = (extremes <= _LARGEST_NEGATIVE_CODE) & (extremes % 1 == 0)
        starts_with_nines = np.isin(np.abs(extremes) // 1, _WHOLE_PARTS_OF_NINES)
        candidates = np.flatnonzero(negative_and_whole | starts_with_nines)
        for j in candidates[:_MAX_COLUMNS_EXAMINED]:
            extreme = float(extremes[j])
            if extreme not in codes and _is_code(extreme, values, j):
                codes.append(extreme)
    return [
        f"The value {_spelt(code)} stands apart from the rest, in "
        f"{np.count_nonzero(values == code):,} of the cells; "
        f"if it means missing, set na_values={_spelt(code)}."
        for code in codes[:_MAX_CODES_NOTED]
    ]


def _is_code(extreme: float, values: np.ndarray, j: int) -> bool:
    """Say whether the smallest or largest value of column j looks like a code.

    It must be further from the column's other values than these are spread. It must also be all
    nines, or else negative and repeated, and must not be an ordinary value of the other columns.
    """
    column = values[:, j]
    others = column[(column != extreme) & ~np.isnan(column)]
    if len(others) < 2:
        return False
    spread = np.ptp(others)
    if np.abs(others - extreme).min() <= spread or _is_ordinary(extreme, values, len(others)):
        return False
    if _ALL_NINES.fullmatch(_spelt(extreme)):
        return True
    return bool(extreme < 0 and spread > 0 and np.count_nonzero(values == extreme) > 1)


def _is_ordinary(value: float, values: np.ndarray, n_in_column: int) -> bool:
    """Say whether the table's other values lie on both sides of this one.

    A long column is strong evidence for a code, so then those values must also be near.
    """
    reach = np.inf if n_in_column < _LONG_COLUMN else _NEAR * abs(value)
    rows = values[:: values.size // _MAX_CELLS_EXAMINED + 1]
    is_below = (rows < value) & (rows >= value - reach)
    is_above = (rows > value) & (rows <= value + reach)
    return bool(is_below.any() and is_above.any())


def _spelt(code: float) -> str:
    """Write a code as it was typed, with all its digits, even if it was stored as float32."""
    if code % 1 and float(np.float32(code)) == code:
        return str(np.float32(code))
    return repr(code).removesuffix(".0")


def class_column(column: np.ndarray, columns: Columns, j: int) -> list[str]:
    """Point out that the last column, j, has only two or three whole values, as classes do."""
    distinct = np.unique(column[~np.isnan(column)])
    few_and_repeated = len(distinct) in (2, 3) and len(distinct) < len(column)
    if not few_and_repeated or (distinct % 1).any():
        return []
    listed = ", ".join(f"{value:g}" for value in distinct)
    option = repr(columns.headings[j]) if columns.headings[j] else f"[{j}]"
    return [
        f"The last {columns.describe(j)} has only the values {listed} and was read as a feature; "
        f"if it is a class, set labels={option}."
    ]


def totals_row(values: np.ndarray, place: str) -> list[str]:
    """Point out that the last sample, at `place` in the file, is the sum of the others."""
    last = values[-1]
    if len(values) < _MIN_ROWS_WITH_TOTALS or not last.any():
        return []
    with np.errstate(over="ignore"):
        sums = values[:-1].sum(axis=0)
    if not np.allclose(sums, last, atol=0):
        return []
    return [f"{place} was kept, but looks like a row of totals; skip= drops it."]
