"""The options of `read_table`, checked and put in one form."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from math import isnan
from numbers import Integral, Real
from typing import Any

from l1pca_io._cells import guess_float


@dataclass
class Request:
    """What the caller asked for, and the notes that the reading has produced so far."""

    header: bool | None
    decimal: str | None
    sep: str | None
    encoding: str | None
    sheet: str | int | None
    labels: list[str | int] | None
    drop_missing: bool
    keep_missing: bool
    transpose: bool
    skip: frozenset[int]
    na_words: frozenset[str]  # the entries of `na_values` that are not numbers
    na_numbers: list[float]  # those that are, whether given as -999 or as "-999"
    take_classes: bool  # use the class vector of a .mat file as labels, if `labels` is None
    notes: list[str] = field(default_factory=list)


def make_request(
    *,
    header: bool | None = None,
    decimal: str | None = None,
    sep: str | None = None,
    encoding: str | None = None,
    sheet: str | int | None = None,
    labels: Any = None,
    drop_missing: bool = False,
    keep_missing: bool = False,
    transpose: bool = False,
    skip: Any = None,
    na_values: Any = None,
    take_classes: bool = False,
) -> Request:
    """Check the options, which `read_table` documents."""
    # In pandas header=0 means that there is a header, so 0 must not pass for False.
    if header is not None and not isinstance(header, bool):
        raise ValueError(f"header must be True, False or None, not {header!r}")
    if decimal not in (None, ".", ","):
        raise ValueError(f"decimal must be '.', ',' or None, not {decimal!r}")
    if sep is not None and (not isinstance(sep, str) or len(sep) != 1 or sep in '"\r\n'):
        raise ValueError(f"sep must be one character (' ' for any blanks), not {sep!r}")
    if drop_missing and keep_missing:
        raise ValueError("drop_missing and keep_missing contradict each other; set only one")
    skipped_lines = _as_list(skip)
    if not all(isinstance(line, Integral) and int(line) > 0 for line in skipped_lines):
        raise ValueError(f"skip must be line numbers, counted from 1, not {skip!r}")
    na_words, na_numbers = _split_na_values(na_values)
    return Request(
        header=header,
        decimal=decimal,
        sep=sep,
        encoding=encoding,
        sheet=sheet,
        labels=None if labels is None else _as_list(labels),
        drop_missing=drop_missing,
        keep_missing=keep_missing,
        transpose=transpose,
        skip=frozenset(skipped_lines),
        na_words=frozenset(na_words),
        na_numbers=na_numbers,
        take_classes=take_classes,
    )


def _split_na_values(na_values: Any) -> tuple[list[str], list[float]]:
    """Return the words and the numbers that mean missing."""
    words, numbers = [], []
    for marker in _as_list(na_values):
        if not isinstance(marker, str | Real):
            raise ValueError(f"na_values must be words or numbers, not {na_values!r}")
        number = guess_float(marker) if isinstance(marker, str) else float(marker)
        if isnan(number):
            words.append(str(marker))
        else:
            numbers.append(number)
    return words, numbers


def _as_list(value: Any) -> list[Any]:
    if value is None:
        return []
    if isinstance(value, Iterable) and not isinstance(value, str):
        return list(value)
    return [value]
