"""The Python files that a notebook has loaded, other than those of installed packages.

A stored result is out of date, and make must run a notebook again, when one of them has changed.
"""

import sys
import sysconfig
from collections.abc import Iterable
from functools import lru_cache
from pathlib import Path

STANDARD_LIBRARY = sysconfig.get_path("stdlib")

#: The files that are not in `sys.modules`: a method's "module", and those that a worker loaded.
_elsewhere: set[Path] = set()


def is_installed(place: str | Path) -> bool:
    """Say whether a file or folder belongs to Python or to an installed package."""
    text = str(place)
    return text.startswith(STANDARD_LIBRARY) or "site-packages" in text or "dist-packages" in text


def count_as_loaded(files: Iterable[Path]) -> None:
    """Add files that were run without an import, or in another process."""
    _elsewhere.update(files)


def loaded_files() -> set[Path]:
    """Return the files that have been loaded so far."""
    return _elsewhere | _imported_files(len(sys.modules))


@lru_cache(maxsize=1)  # every trial of a sweep asks, and the answer seldom changes
def _imported_files(_n_modules: int) -> frozenset[Path]:
    modules = sys.modules.copy().values()
    names = [str(getattr(module, "__dict__", {}).get("__file__")) for module in modules]
    sources = [name for name in names if name.endswith(".py") and not is_installed(name)]
    return frozenset(Path(name).resolve() for name in sources)
