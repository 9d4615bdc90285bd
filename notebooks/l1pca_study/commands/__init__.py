"""The commands behind the make targets. Run them from the project's root."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager

# nbformat imports jsonschema, which imports this optional checker of web addresses if it can.
# That takes seconds in every command, and no notebook needs it. None makes the import fail.
sys.modules.setdefault("rfc3987_syntax", None)  # type: ignore[arg-type]


@contextmanager
def system_errors_in_one_line() -> Iterator[None]:
    """End a command with the cause alone, if a disk is full or a folder is read-only."""
    try:
        yield
    except OSError as error:
        place = f"{error.filename}: " if error.filename else ""
        sys.exit(f"error: {place}{error.strerror or error}")
