"""Notes tell the reader of a result about an adjustment, or about a doubt.

A note belongs to the result during whose computation it was made. So `sweep` brings the notes of
its workers back to the notebook, and a stored result repeats its notes whenever it is drawn.
"""

from collections.abc import Iterator
from contextlib import contextmanager

#: A list for each `held_notes` block that is open. The innermost one comes last.
_holders: list[list[str]] = []


def note(text: str) -> None:
    """Tell the user something, in the notebook and in the terminal that runs it.

    Parameters
    ----------
    text : str
        A sentence, which is printed after "Note: ".
    """
    if not _holders:
        print(f"Note: {text}")
    elif text not in _holders[-1]:
        _holders[-1].append(text)


@contextmanager
def held_notes() -> Iterator[list[str]]:
    """Collect the notes of a block in a list, each once, instead of printing them."""
    _holders.append([])
    try:
        yield _holders[-1]
    finally:
        _holders.pop()
