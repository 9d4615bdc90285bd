"""The key of a computation: a digest of its arguments, and of the notebook's code that it runs.

A function of the notebook counts with its source, and with every global variable and function
that it uses. A path counts with the content of its file, and a user's method with its source.
Nothing in a key depends on the machine, on the checkout's path or on the version of Python.
"""

import dis
import inspect
import linecache
import os
import re
from collections.abc import Callable, Iterator
from functools import partial
from importlib.util import find_spec
from numbers import Real
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any

import joblib
import numpy as np
import pandas as pd

from l1pca_study.baselines.plugins import NOTEBOOKS
from l1pca_study.baselines.registry import METHODS
from l1pca_study.datasets.occluders import OCCLUDERS
from l1pca_study.paths import ROOT
from l1pca_study.storage.code import digest, files_digest, function_source, readers_digest

PLUG_IN = re.compile(r"(?P<module>[A-Za-z_][\w.]*):[A-Za-z_]\w*")
QUERY_VARIABLE = re.compile(r"@(\w+)")  # as in pandas's `query`


def key_of(function: Callable[..., Any], arguments: dict[str, Any]) -> str:
    """Return the key of ``function(**arguments)``."""
    describer = _Describer()
    return digest(describer.value(function) + describer.variables(arguments))


class _Describer:
    """Writes values as text that is equal only if they are."""

    def __init__(self) -> None:
        self.visited: set[Any] = set()  # functions and classes, which may refer to each other

    def variables(self, values: dict[str, Any]) -> str:
        """Describe named values. Only these may be folders, since a word in a list seldom is."""
        parts = []
        for name, value in sorted(values.items()):
            is_folder = isinstance(value, str | Path) and value and os.path.isdir(_located(value))
            parts.append(f"{name}={_contents(value) if is_folder else self.value(value)}")
        return ",".join(parts)

    def value(self, value: Any) -> str:
        """Describe any value."""
        if isinstance(value, np.generic):
            value = value.item()
        if isinstance(value, str | Path):
            return self._text(str(value))
        if value is None or isinstance(value, bool):
            return repr(value)
        if isinstance(value, Real):
            return repr(value).removesuffix(".0")
        if isinstance(value, list | tuple | range):
            return "[" + ",".join(map(self.value, value)) + "]"
        if isinstance(value, set | frozenset):
            return self.value(sorted(value, key=repr))
        if isinstance(value, dict):
            return "dict" + self.value(list(value.items()))
        if isinstance(value, pd.DataFrame | pd.Series):
            return digest(value.to_csv(lineterminator="\n"))
        if isinstance(value, np.ndarray) and value.dtype != object:
            return f"{value.dtype}{value.shape}{digest(value.tobytes())}"
        if isinstance(value, partial):
            return self.value([value.func, value.args]) + self.variables(value.keywords)
        if inspect.ismethod(value):
            return self.value([value.__self__, value.__func__])
        if isinstance(value, ModuleType) or (callable(value) and hasattr(value, "__name__")):
            return self._definition(value)
        if _is_from_notebook(type(value)) and hasattr(value, "__dict__"):
            return self._definition(type(value)) + self.variables(vars(value))
        return str(joblib.hash(value))

    def _text(self, text: str) -> str:
        """Describe a text, which may name a file, a user's method, or a user's occluder."""
        if os.path.isfile(_located(text)):
            return _contents(text)
        if plug_in := PLUG_IN.fullmatch(text):
            return text + _module_digest(plug_in["module"])
        declared = METHODS[text].fit if METHODS.get(text) else OCCLUDERS.get(text)
        is_users = declared and (_is_from_notebook(declared) or _is_beside_notebook(declared))
        return ascii(text) + (self.value(declared) if is_users else "")

    def _definition(self, thing: Any) -> str:
        """Describe a function, class or module: by its source if the user wrote it."""
        name = thing.__name__
        if _is_beside_notebook(thing):
            return name + files_digest(NOTEBOOKS.glob("*.py"))
        if not _is_from_notebook(thing) or thing in self.visited:
            return name
        self.visited.add(thing)
        if isinstance(thing, type):
            return name + self.value(thing.__bases__) + self.variables(dict(_members(thing)))
        wrapped = [thing.__wrapped__] if hasattr(thing, "__wrapped__") else []
        if not isinstance(thing, FunctionType) or thing.__globals__["__name__"] != "__main__":
            return self.value(wrapped)  # a library's decorator, such as `functools.cache`
        defaults = self.value([thing.__defaults__, thing.__kwdefaults__])
        return function_source(thing.__code__) + defaults + self.variables(_used_by(thing))


def _used_by(function: FunctionType) -> dict[str, Any]:
    """Return the global and the enclosed variables that a function uses."""
    code, namespace = function.__code__, function.__globals__
    used = {name: namespace[name] for name in _global_names(code) if name in namespace}
    for name, cell in zip(code.co_freevars, function.__closure__ or (), strict=True):
        used[name] = cell.cell_contents
    return used


def _global_names(code: CodeType) -> Iterator[str]:
    """Yield the global names that compiled code loads, with those of its inner functions."""
    for instruction in dis.get_instructions(code):
        if instruction.opname in ("LOAD_GLOBAL", "LOAD_NAME"):
            yield instruction.argval
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _global_names(constant)
        elif isinstance(constant, str):
            yield from QUERY_VARIABLE.findall(constant)


def _members(cls: type) -> Iterator[tuple[str, Any]]:
    """Yield the methods and constants of a class, without those that Python generates."""
    for name, member in vars(cls).items():
        for attribute in ("fget", "func", "__func__"):  # properties and static methods
            member = getattr(member, attribute, member)
        if isinstance(member, FunctionType):
            if linecache.getlines(member.__code__.co_filename):
                yield name, member
        elif not name.startswith("_") and not inspect.isdatadescriptor(member):
            yield name, member


def _is_from_notebook(thing: Any) -> bool:
    return getattr(thing, "__module__", None) == "__main__"


def _is_beside_notebook(thing: Any) -> bool:
    """Say whether a module, or the module of a function or class, is a file in notebooks/."""
    module = thing.__name__ if isinstance(thing, ModuleType) else getattr(thing, "__module__", "")
    return (NOTEBOOKS / f"{module}.py").is_file()


def _module_digest(module: str) -> str:
    """Return a digest of a plug-in's module. One in notebooks/ may import its neighbours."""
    if (NOTEBOOKS / f"{module}.py").is_file():
        return files_digest(NOTEBOOKS.glob("*.py"))
    try:
        spec = find_spec(module)
    except (ImportError, ValueError):
        spec = None
    return files_digest([Path(spec.origin)] if spec and spec.has_location and spec.origin else [])


def _located(path: str | Path) -> Path:
    return ROOT / os.path.expanduser(path)


def _contents(path: str | Path) -> str:
    """Describe a user's file or folder by its name and its bytes, and by the code that reads it."""
    place = _located(path)
    if ROOT.resolve().is_relative_to(place.resolve()):  # the project, or a folder above, is no data
        return os.path.relpath(place.resolve(), ROOT.resolve())
    files = [place] if place.is_file() else _files_under(place)
    parts = [f"{file.relative_to(place).as_posix()}:{digest(file.read_bytes())}" for file in files]
    return digest(" ".join([place.name, readers_digest(), *sorted(parts)]))


def _files_under(folder: Path) -> Iterator[Path]:
    """Yield the files that are not hidden. Links are followed, as `read_images` follows them."""
    seen = set()
    for parent, folders, names in os.walk(folder, followlinks=True):
        seen.add(Path(parent).resolve())
        visible = [name for name in folders if not name.startswith(".")]
        folders[:] = [name for name in visible if Path(parent, name).resolve() not in seen]
        files = (Path(parent, name) for name in names if not name.startswith("."))
        yield from filter(Path.is_file, files)
