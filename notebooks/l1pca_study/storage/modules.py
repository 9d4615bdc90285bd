"""The Python files on which results depend: the library's, and those that the owner has added."""

import logging
import sys
from collections.abc import Iterable, Iterator
from functools import cache
from pathlib import Path
from typing import Any

import l1pca
import l1pca_io
import l1pca_study
from l1pca_study.loaded import is_installed, loaded_files
from l1pca_study.paths import NOTEBOOKS, ROOT
from l1pca_study.storage.code import digest, file_source

PACKAGE, READERS, STUDY = (Path(p.__path__[0]).resolve() for p in (l1pca, l1pca_io, l1pca_study))
#: Readers are invited to edit this file, so it also counts in the keys, as their own files do.
PAPER = PACKAGE / "paper.py"
COMPUTING_FOLDERS = ("baselines", "benchmark", "datasets", "theorems", "trials")
#: The library is the code that computes. The rest of the packages draws, stores or runs commands.
LIBRARY = {
    PACKAGE: ["paper.py", "_*.py", "_*/**/*.py", "related/*.py"],
    STUDY: ["*.py", *(f"{folder}/*.py" for folder in COMPUTING_FOLDERS)],
    ROOT: ["data/orl_faces.npz"],
}

# A kernel loads `logging` before it runs any cell, and a log record says how long ago that was.
_record = logging.makeLogRecord({})
KERNEL_START = _record.created - _record.relativeCreated / 1000


@cache
def library_files() -> frozenset[Path]:
    """Return the files of the library, without hidden ones such as JupyterLab's checkpoints."""
    found = (_visible(folder, pattern) for folder in LIBRARY for pattern in LIBRARY[folder])
    return frozenset().union(*found)


@cache
def library_digest() -> str:
    """Return a digest of the library, which is taken once since a kernel keeps what it imports."""
    return files_digest(library_files())


@cache
def readers_digest() -> str:
    """Return a digest of the code that reads a user's files."""
    return files_digest(_visible(READERS, "**/*.py"))


def _visible(folder: Path, pattern: str) -> set[Path]:
    return {file for file in folder.glob(pattern) if "/." not in f"/{file.relative_to(folder)}"}


def files_digest(files: Iterable[Path]) -> str:
    """Return a digest of files, whatever their paths and their order."""
    digests = [
        file_source(f).digest if f.suffix == ".py" else digest(f.read_bytes()) for f in files
    ]
    return digest("".join(sorted(digests)))


def is_ours(function: Any) -> bool:
    """Say whether a function, or the one behind a partial function, is defined in the library."""
    code = getattr(getattr(function, "func", function), "__code__", None)
    return code is not None and Path(code.co_filename).resolve() in library_files()


def imported_files(names: Iterable[str], importer: Path | None = None) -> Iterator[Path]:
    """Yield the files that these imports can load, if they are not installed. Nothing is run."""
    search_path = {ROOT, NOTEBOOKS, *(Path(entry) for entry in sys.path if not is_installed(entry))}
    for name in names:
        level = len(name) - len(name.lstrip("."))
        for place in [importer.parents[level - 1]] if importer and level else search_path:
            for part in name[level:].split("."):
                place /= part
                candidates = place / "__init__.py", place.parent / f"{part}.py"
                yield from (file.resolve() for file in candidates if file.is_file())
                if not place.is_dir():
                    break


@cache
def _library_imports(file: Path) -> set[Path]:
    return set(imported_files(file_source(file).imports, file))


def owners_files(files: Iterable[Path]) -> set[Path]:
    """Return these files and all that they import, apart from the library and the readers."""
    reached, waiting = set(), set(files)
    while waiting:
        file = waiting.pop()
        if file in reached or file.is_relative_to(READERS) or not file.is_file():
            continue
        reached.add(file)
        if file in library_files():
            waiting |= _library_imports(file)
        else:
            waiting.update(imported_files(file_source(file).imports, file))
    return reached - (library_files() - {PAPER})


def edited_file(used: Iterable[Path]) -> Path | None:
    """Return a loaded file, or one of those `used`, that has changed since the kernel started.

    The library counts even if it is not loaded here, because the workers of `sweep` load it too.
    """
    for file in sorted({*used, *loaded_files(), *library_files()}):
        # Unlike the time of modification, the time of the last change is not kept by mv or cp -p.
        if file.exists() and file.stat().st_ctime > KERNEL_START:
            return file
    return None
