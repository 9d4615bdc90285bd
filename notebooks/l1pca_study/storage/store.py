"""A notebook's stored results: find those that are current, and compute the others.

Beside the results, NOTEBOOK_keys.json records for each file the key of its computation, a digest
of the library that ran it, and a digest of the file itself, which shows any damage.
"""

import io
import json
import os
import platform
import sys
from collections.abc import Callable
from importlib.metadata import version
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from l1pca._algebra.threads import blas
from l1pca_study.files import replace_file
from l1pca_study.paths import ROOT
from l1pca_study.storage import modes
from l1pca_study.storage.code import digest, library_digest
from l1pca_study.storage.keys import key_of

COMMITTED_FOLDERS = ROOT / "figures", ROOT / "figures" / "bench"
RECORDED_PACKAGES = ("l1pca", "numpy", "scipy", "scikit-learn", "pandas", "matplotlib", "seaborn")
#: The columns that hold text even when it looks like a number.
TEXT_COLUMNS = ("method", "data", "theorem", "values")


class Stored(NamedTuple):
    """The files of one computation, and what produced them."""

    contents: dict[str, bytes]  # under the files' names
    key: str
    library: str
    folder: Path


class Store:
    """The results of one notebook. New ones go to `folder`."""

    def __init__(self, notebook: str, folder: Path, recompute: bool) -> None:
        self.notebook = notebook
        self.folder = folder
        self.mode = modes.current(recompute)
        self._said: set[str] = set()

    def results(
        self, files: list[str], function: Callable[..., Any], arguments: dict[str, Any]
    ) -> list[Any]:
        """Return the results of ``function(**arguments)``, as they are read from these files."""
        key = key_of(function, arguments)
        stored = None if self.mode == modes.ALL else self._find(files, key)
        if self.mode == modes.NOTHING:
            contents = self._without_computing(files, stored)
        elif stored and self._accept(stored):
            contents = stored.contents
            self._write(stored, self.folder)  # so that each figure has its numbers beside it
        else:
            contents = self._compute(files, function, arguments, key)
        return [decode(name, contents[name]) for name in files]

    def latest(self, name: str) -> Path | None:
        """Return this run's file, or else the committed one, whatever produced it."""
        candidates = (folder / name for folder in (self.folder, *COMMITTED_FOLDERS))
        return next((file for file in candidates if file.exists()), None)

    def record_versions(self) -> None:
        """Write the versions of the packages that computed the results."""
        versions = {"python": platform.python_version()}
        for package in RECORDED_PACKAGES:
            versions[package] = version(package)
        libraries = [f"{found['internal_api']} {found['version']}" for found in blas().info()]
        versions["blas"] = ", ".join(sorted(libraries))
        _write_json(self.folder / f"{self.notebook}_versions.json", versions)

    def _compute(
        self, files: list[str], function: Callable[..., Any], arguments: dict[str, Any], key: str
    ) -> dict[str, bytes]:
        print(f"Computing {', '.join(files)}", file=sys.stderr)
        returned = function(**arguments)
        values = [returned] if len(files) == 1 else returned
        contents = {name: encode(name, value) for name, value in zip(files, values, strict=True)}
        stored = Stored(contents, key, library_digest(), self.folder)
        self._write(stored, self.folder)
        self.record_versions()
        if modes.is_by_hand():  # so that a return to these settings costs nothing
            self._write(stored, self._archive(key))
        return contents

    def _archive(self, key: str) -> Path:
        return self.folder / ".earlier" / key

    def _find(self, files: list[str], key: str) -> Stored | None:
        """Return undamaged results that have this key, if possible from today's library."""
        last_run = os.environ.get(modes.LAST_RUN)
        folders = [*COMMITTED_FOLDERS, self.folder, self._archive(key)]
        if last_run:
            folders.append(Path(last_run))
        found = [stored for folder in folders if (stored := self._read(folder, files, key))]
        return max(found, key=lambda stored: stored.library == library_digest(), default=None)

    def _accept(self, stored: Stored) -> bool:
        """Say whether to use results that have the right key, and tell the reader."""
        if stored.library != library_digest():
            if self.mode == modes.CHANGED:
                return False
            self._warn(
                "The library has changed since these results were stored. "
                "Set recompute=True to compute them again."
            )
        elif "reused" not in self._said:
            self._said.add("reused")
            print("Note: stored results are drawn if their parameters and code are unchanged.")
        return True

    def _without_computing(self, files: list[str], stored: Stored | None) -> dict[str, bytes]:
        """Return the committed results, and name them if they are outdated."""
        remedy = "make bench" if self.notebook.startswith("08_") else "make all"
        if stored:
            if stored.library != library_digest():
                self._warn(
                    f"Outdated: the library has changed since the results of {self.notebook} "
                    f"were stored; {remedy} recomputes them."
                )
            return stored.contents
        contents = {}
        for name in files:
            file = self.latest(name)
            if file is None:
                raise FileNotFoundError(f"{name} is not stored; {remedy} computes it")
            contents[name] = file.read_bytes()
            self._warn(
                f"Outdated: {name} is not the result of its notebook's parameters and code; "
                f"{remedy} recomputes it."
            )
        return contents

    def _warn(self, message: str) -> None:
        if message not in self._said:
            self._said.add(message)
            print(message, file=sys.stderr)

    def _records(self, folder: Path) -> dict[str, Any]:
        try:
            records = json.loads((folder / f"{self.notebook}_keys.json").read_bytes())
        except (OSError, ValueError):
            return {}
        return records if isinstance(records, dict) else {}

    def _read(self, folder: Path, files: list[str], key: str) -> Stored | None:
        """Return the files in a folder, if all have this key and none is missing or damaged."""
        records = self._records(folder)
        try:
            contents = {name: (folder / name).read_bytes() for name in files}
            stored = Stored(contents, key, records[files[0]]["library"], folder)
        except (OSError, KeyError, TypeError):
            return None
        is_intact = all(records.get(name) == _record(stored, name) for name in files)
        return stored if is_intact else None

    def _write(self, stored: Stored, folder: Path) -> None:
        """Write the files, and then their records. Files without a record are never used."""
        folder.mkdir(parents=True, exist_ok=True)
        records = self._records(folder)
        for name, content in stored.contents.items():
            replace_file(folder / name, content)
            records[name] = _record(stored, name)
        _write_json(folder / f"{self.notebook}_keys.json", dict(sorted(records.items())))
        versions = stored.folder / f"{self.notebook}_versions.json"
        if versions.exists() and not (folder / versions.name).exists():
            replace_file(folder / versions.name, versions.read_bytes())


def encode(name: str, result: Any) -> bytes:
    """Return a table as CSV to six digits or, for a .npy file, images as levels from 0 to 255."""
    if name.endswith(".npy"):
        stream = io.BytesIO()
        np.save(stream, np.rint(result).clip(0, 255).astype(np.uint8))
        return stream.getvalue()
    if not isinstance(result, pd.DataFrame):
        raise TypeError(f"the result for {name} must be a DataFrame, not {type(result).__name__}")
    return result.to_csv(index=False, float_format="%.6g", lineterminator="\n").encode()


def decode(name: str, content: bytes) -> Any:
    """Undo `encode`."""
    if name.endswith(".npy"):
        return np.load(io.BytesIO(content))
    if not content.strip():
        return pd.DataFrame()
    return pd.read_csv(io.BytesIO(content), dtype=dict.fromkeys(TEXT_COLUMNS, str))


def _record(stored: Stored, name: str) -> dict[str, str]:
    return {"key": stored.key, "library": stored.library, "file": digest(stored.contents[name])}


def _write_json(file: Path, value: dict[str, Any]) -> None:
    replace_file(file, (json.dumps(value, indent=1) + "\n").encode())
