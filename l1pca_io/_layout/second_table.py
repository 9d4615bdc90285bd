"""Recognise a file that holds one table below another, so that no advice mixes the two."""

from collections.abc import Iterable

from l1pca_io._cells import Row, count_words, is_number

_MIN_ROWS = 2  # of the first table; a single row of numbers above a header is metadata


def check_single_table(rows: Iterable[Row]) -> None:
    """Raise an error if rows of numbers are followed by a gap or a title, a header and numbers."""
    last_data: Row | None = None
    between: list[Row] = []  # the rows without numbers since then
    n_data_rows = 0
    second_start = None
    last_line = 0
    for row in rows:
        if not any(row.cells):
            continue
        last_line = row.line + row.n_lines - 1
        if second_start:
            continue
        if not _is_data(row):
            between.append(row)
            continue
        if last_data and n_data_rows >= _MIN_ROWS and _starts_table(last_data, between, row):
            second_start = between[0].line
        n_data_rows = 1 if between else n_data_rows + 1
        last_data, between = row, []
    if second_start:
        raise ValueError(
            f"line {second_start}: a second table starts here; to read the first, set "
            f"skip=range({second_start}, {last_line + 1}), or save each table in a file of its own"
        )


def _is_data(row: Row) -> bool:
    """Say whether a row has two or more cells, and at least as many numbers as words."""
    n_numbers = sum(map(is_number, row.cells))
    n_words = count_words(row.cells)
    return n_numbers + n_words > 1 and n_numbers >= n_words


def _starts_table(last_data: Row, between: list[Row], next_data: Row) -> bool:
    """Say whether the rows between two of data are a header, and stand apart from the first."""
    if not between:
        return False
    stands_apart = len(between) > 1 or between[0].line > last_data.line + last_data.n_lines
    width = sum(map(bool, next_data.cells))
    is_header = count_words(between[-1].cells) >= max(width - 1, 2)
    return stands_apart and is_header
