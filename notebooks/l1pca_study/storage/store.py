"""A notebook's stored results: find those that are current, and compute the others.

Beside the results, NOTEBOOK_keys.json records for each file the key of its computation, a digest
of the library that ran it, a digest of the file itself, which shows any damage, and its schema.
It also lists the owner's Python files that were loaded, and the notes that the computation made.
"""

import json
import os
import platform
import sys
from collections.abc import Callable, Mapping
from importlib.metadata import version
from pathlib import Path
from typing import Any, NamedTuple

from l1pca._algebra.threads import blas
from l1pca_study.files import make_folder, replace_file, replace_files
from l1pca_study.notes import held_notes, note
from l1pca_study.paths import ROOT
from l1pca_study.storage import modes
from l1pca_study.storage.code import digest
from l1pca_study.storage.formats import Schema, decode, encode
from l1pca_study.storage.keys import file_key, key_of
from l1pca_study.storage.modules import edited_file, library_digest, owners_files

COMMITTED_FOLDERS = ROOT / "figures", ROOT / "figures" / "bench"
ARCHIVE = ".earlier"  # in the folder of a run by hand, with a sub-folder for each key
RECORDED_PACKAGES = ("l1pca", "numpy", "scipy", "scikit-learn", "pandas", "matplotlib", "seaborn")


class Result(NamedTuple):
    """One stored file, and what produced it."""

    content: bytes
    schema: Schema | None = None
    key: str = ""  # a result without a key is never reused
    library: str = ""
    notes: tuple[str, ...] = ()  # those that the computation made
    modules: Mapping[str, str] = {}  # the owner's files that were loaded, each with its digest
    source: Path | None = None  # the folder and the notebook's name, if it was read from a file


#: The results of one computation, under their names, such as "errors.csv".
Results = dict[str, Result]


class Store:
    """The results of one notebook. New ones go to `folder`.

    A copy of a notebook also finds the results of its `original`, but never writes them.
    """

    def __init__(self, notebook: str, original: str, folder: Path, recompute: bool) -> None:
        self.notebook = notebook
        self.original = original
        self.folder = folder
        self.mode = modes.current(recompute)
        self._said: set[str] = set()

    def results(
        self, names: list[str], function: Callable[..., Any], arguments: dict[str, Any]
    ) -> list[Any]:
        """Return the results of ``function(**arguments)``, as they are read from their files."""
        key = self._key(names, function, arguments)
        found = self._reusable(names, key) if key and self.mode != modes.RECOMPUTE else None
        if not found:
            found = self._compute(names, function, arguments, key)
        for text in found[names[0]].notes:
            note(text)
        return [decode(name, found[name].content, found[name].schema) for name in names]

    def latest(self, name: str) -> Result | None:
        """Return this run's result, or else the committed one, whatever produced it."""
        folders = self.folder, *COMMITTED_FOLDERS
        sources = (f / owner for owner in (self.notebook, self.original) for f in folders)
        return next(filter(None, (_read(source, name) for source in sources)), None)

    def record_versions(self) -> None:
        """Write the versions of the packages that computed the results."""
        versions = {"python": platform.python_version()}
        for package in RECORDED_PACKAGES:
            versions[package] = version(package)
        libraries = [f"{found['internal_api']} {found['version']}" for found in blas().info()]
        versions["blas"] = ", ".join(sorted(libraries))
        text = json.dumps(versions, indent=1) + "\n"
        replace_file(self.folder / f"{self.notebook}_versions.json", text.encode())

    def _key(
        self, names: list[str], function: Callable[..., Any], arguments: dict[str, Any]
    ) -> str:
        """Return the key of a computation. If no key can be trusted, say why and return ""."""
        try:
            key = key_of(function, arguments)
        except (OSError, RecursionError, SyntaxError, ValueError) as doubt:
            self._warn(f"{self.notebook}_{names[0]} is computed in every run, because {doubt}.")
            key = ""
        if edited := edited_file():
            self._warn(
                f"Restart the kernel: {edited.name} has changed since it started. Until then the "
                "numbers may come from the old code, and no result is reused or kept."
            )
            return ""
        return key

    def _compute(
        self, names: list[str], function: Callable[..., Any], arguments: dict[str, Any], key: str
    ) -> Results:
        files = [f"{self.notebook}_{name}" for name in names]
        print(f"Computing {', '.join(files)}", file=sys.stderr)
        with held_notes() as notes:
            returned = function(**arguments)
        values = [returned] if len(names) == 1 else returned
        if not isinstance(values, tuple | list) or len(values) != len(names):
            raise TypeError(f"the function must return one result for each of {', '.join(files)}")
        if key and self._key(names, function, arguments) != key:
            self._warn(f"{files[0]} is not kept, because its inputs changed while it was computed.")
            key = ""
        modules = {_portable(file): file_key(file) for file in sorted(owners_files())}
        results = {
            name: Result(*encode(file, value), key, library_digest(), tuple(notes), modules)
            for name, file, value in zip(names, files, values, strict=True)
        }
        self._write(results, self.folder)
        self.record_versions()
        if key and modes.is_by_hand():  # a return to these settings is free
            self._write(results, self.folder / ARCHIVE / key)
        return results

    def _reusable(self, names: list[str], key: str) -> Results | None:
        """Return the stored results to draw, if any, and say what the reader must know of them."""
        found = self._find(names, key)
        remedy = "Restart the kernel, set recompute=True and choose Run All."
        if self.mode == modes.REDRAW:
            is_benchmark = self.notebook.endswith("_bench")
            if not found:  # only this notebook has changed
                target = "bench" if is_benchmark else f"build/{self.notebook}.ipynb"
                return self._outdated(names, f"make {target} recomputes them.")
            remedy = f"make {'bench' if is_benchmark else 'all'} recomputes them."
        if not found:
            return None
        first = found[names[0]]
        if first.library != library_digest():
            if self.mode == modes.REUSE_CURRENT:
                return None
            self._warn(
                f"Outdated: the library has changed since the results of {self.notebook} "
                f"were stored. {remedy}"
            )
        elif self.mode != modes.REDRAW and "reused" not in self._said:
            self._said.add("reused")
            print("Note: stored results are drawn if their parameters and code are unchanged.")
        if self.mode != modes.REDRAW or first.source not in self._published():
            self._write(found, self.folder)  # so that each figure has its numbers beside it
        return found

    def _find(self, names: list[str], key: str) -> Results | None:
        """Return undamaged results that have this key, if possible from today's library."""
        last_run = os.environ.get(modes.LAST_RUN, self.folder)
        folders = *COMMITTED_FOLDERS, self.folder, self.folder / ARCHIVE / key, Path(last_run)
        best = None
        for source in (f / owner for owner in (self.notebook, self.original) for f in folders):
            found = _read_all(source, names)
            if found and all(_is_current(result, key) for result in found.values()):
                if found[names[0]].library == library_digest():
                    return found
                best = best or found
        return best

    def _outdated(self, names: list[str], remedy: str) -> Results | None:
        """Return the published results although their key differs, or None if there are none."""
        for source in self._published():
            if found := _read_all(source, names):
                files = ", ".join(f"{self.notebook}_{name}" for name in names)
                self._warn(f"Outdated: {files} came from other parameters, code or data. {remedy}")
                return found
        self._warn(f"Note: {self.notebook}_{names[0]} was never stored, so it is computed now.")
        return None

    def _published(self) -> list[Path]:
        return [folder / self.notebook for folder in COMMITTED_FOLDERS]

    def _warn(self, message: str) -> None:
        if message not in self._said:
            self._said.add(message)
            print(message, file=sys.stderr)

    def _write(self, results: Results, folder: Path) -> None:
        """Write the files, and then their records. Files without a record are never reused."""
        make_folder(folder)
        contents = {}
        records: dict[str, Any] = {}
        if self.mode == modes.REDRAW:  # this file will replace the published one
            for published in self._published():
                records |= _records(published)
        records |= _records(folder / self.notebook)
        for name, result in results.items():
            file = f"{self.notebook}_{name}"
            contents[folder / file] = result.content
            records[file] = _record_of(result)
            source = result.source
            versions = folder / f"{self.notebook}_versions.json"
            if source and not versions.exists() and Path(f"{source}_versions.json").exists():
                contents[versions] = Path(f"{source}_versions.json").read_bytes()
        lines = [f" {json.dumps(file)}: {json.dumps(records[file])}" for file in sorted(records)]
        text = "{\n" + ",\n".join(lines) + "\n}\n"
        contents[folder / f"{self.notebook}_keys.json"] = text.encode()
        replace_files(contents)


def _portable(file: Path) -> str:
    """Write a path from the project's root, if it lies there, so that it holds in every clone."""
    return (file.relative_to(ROOT) if file.is_relative_to(ROOT) else file).as_posix()


def _is_current(result: Result, key: str) -> bool:
    """Say whether a result has this key, and the owner's files are as they were at its making."""
    return result.key == key and all(
        file_key(ROOT / file) == recorded for file, recorded in result.modules.items()
    )


def _record_of(result: Result) -> dict[str, Any]:
    """Return a result's entry in NOTEBOOK_keys.json."""
    record: dict[str, Any] = {
        "key": result.key,
        "library": result.library,
        "file": digest(result.content),
        "schema": result.schema,
    }
    if result.modules:
        record["modules"] = result.modules
    if result.notes:
        record["notes"] = result.notes
    return record


def _records(source: Path) -> dict[str, Any]:
    try:
        records = json.loads(Path(f"{source}_keys.json").read_bytes())
    except (OSError, ValueError):
        return {}
    return records if isinstance(records, dict) else {}


def _read(source: Path, name: str) -> Result | None:
    """Return a file if it exists. It has a key only if it is the file that its record describes."""
    file = Path(f"{source}_{name}")
    if not file.is_file():
        return None
    content, record = file.read_bytes(), _records(source).get(file.name)
    if not isinstance(record, dict) or record.get("file") != digest(content):
        return Result(content)
    return Result(
        content,
        schema=record.get("schema"),
        key=record["key"],
        library=record["library"],
        notes=tuple(record.get("notes", ())),
        modules=record.get("modules", {}),
        source=source,
    )


def _read_all(source: Path, names: list[str]) -> Results | None:
    found = {name: result for name in names if (result := _read(source, name))}
    return found if len(found) == len(names) else None
