"""Show how far a computation has come, under the name of the result that it is for."""

import os
import sys
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import TypeVar

from tqdm import tqdm

Item = TypeVar("Item")

#: make's commands set this variable. They run two notebooks at once, whose bars would overwrite
#: each other, and their output may go to a log. So they get whole lines instead.
AS_LINES = "L1PCA_PROGRESS_LINES"
SECONDS_BETWEEN_LINES = 10

_latest_result = ""
_is_computing = False


@contextmanager
def working_on(result: str) -> Iterator[None]:
    """Name the result, such as "02_outliers_by_share", that a block finds or computes."""
    global _latest_result, _is_computing
    _latest_result, _is_computing = result, True
    try:
        yield
    finally:
        _is_computing = False


def latest_result() -> str:
    """Return the name of the result that was last worked on, or "" if there is none."""
    return _latest_result


def tracked(items: Iterable[Item], total: int, title: str) -> Iterator[Item]:
    """Yield the items, and show the progress. `title` is for work outside `figures.stored`."""
    if _is_computing:
        title = _latest_result
    if not os.environ.get(AS_LINES):
        yield from tqdm(items, desc=title, total=total, mininterval=1, ncols=79)
        return
    last_line = time.monotonic()
    for done, item in enumerate(items, start=1):
        yield item
        if time.monotonic() - last_line >= SECONDS_BETWEEN_LINES:
            sys.stderr.write(f"{title}: {done} of {total} done\n")
            last_line = time.monotonic()
