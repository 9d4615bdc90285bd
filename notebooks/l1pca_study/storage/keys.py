"""The key of a computation: a digest of its function, its arguments and all that these use.

A key describes plain values, arrays, tables, data files, the notebook's functions, and whatever is
imported by name. Anything else raises a ValueError. Nothing in a key depends on the machine, on
the checkout's path or on the version of Python. docs/workbench.md has the contract.
"""

import dis
import re
import sys
from collections.abc import Callable, Iterator
from pathlib import Path
from types import CodeType, FunctionType, ModuleType, NoneType
from typing import Any

import numpy as np
import pandas as pd

from l1pca._solvers.registry import SOLVERS
from l1pca_study.baselines.registry import METHODS
from l1pca_study.datasets.occluders import OCCLUDERS
from l1pca_study.loaded import is_installed
from l1pca_study.storage import modules
from l1pca_study.storage.code import Source, digest, file_source, function_source
from l1pca_study.storage.data_files import describe_data

PLUG_IN = re.compile(r"(?P<module>[A-Za-z_][\w.]*):[A-Za-z_]\w*")
QUERY_VARIABLE = re.compile(r"@(\w+)")  # as in pandas's `query`
DYNAMIC_LOOKUPS = {"eval", "exec", "globals", "__import__", "import_module", "importlib"}


def key_of(function: Callable[..., Any], arguments: dict[str, Any]) -> tuple[str, set[Path]]:
    """Return the key of ``function(**arguments)``, and the owner's Python files that it uses."""
    describer = _Describer()
    text = describer.value(function) + describer.variables(arguments)
    files = modules.owners_files(describer.files)
    sources = [describer.source(file_source(file)) for file in files]
    return digest(text + "".join(sorted(sources))), files


class _Describer:
    """Writes values as text that is equal only if they are, and notes the files of their code."""

    def __init__(self) -> None:
        self.functions: list[FunctionType] = []  # those seen, since they may call each other
        self.files: set[Path] = set()

    def variables(self, values: dict[str, Any]) -> str:
        """Describe named values."""
        return ",".join(f"{name}={self.value(values[name], name)}" for name in sorted(values))

    def value(self, value: Any, name: str = "") -> str:
        """Describe a value, which has a `name` if it is a variable."""
        kind = type(value)
        if kind in (NoneType, bool, int, float, range):
            return repr(value)
        if isinstance(value, str | Path):
            return self._named_by(str(value), bool(name) or kind is not str) or ascii(str(value))
        if kind in (list, tuple, dict) or (isinstance(value, tuple) and hasattr(value, "_fields")):
            items = value.items() if kind is dict else value
            return f"{self.value(kind, name)}({','.join(map(self.value, items))})"
        if kind is np.ndarray or isinstance(value, np.generic):
            content = self.value(value.tolist()) if value.dtype == object else value.tobytes()
            return f"{value.dtype}{value.shape}{digest(content)}"
        if kind in (pd.DataFrame, pd.Series):
            table = pd.DataFrame(value).reset_index(allow_duplicates=True)
            types = [repr(t) if t == "category" else t.kind for t in table.dtypes]
            columns = [(label, column.to_numpy()) for label, column in table.items()]
            return digest(self.value([value.ndim, types, columns]))
        if kind is FunctionType and value.__globals__.get("__name__") == "__main__":
            return self._notebooks_function(value)
        return self._imported(value, name)

    def source(self, source: Source) -> str:
        """Describe code, with whatever its strings name."""
        self.files.update(modules.imported_files(source.imports))
        return source.digest + "".join(self._named_by(text, False) for text in source.literals)

    def _named_by(self, text: str, is_variable: bool) -> str:
        """Describe the data, or the owner's method, solver or occluder, that a text names."""
        if plug_in := PLUG_IN.fullmatch(text):
            self.files.update(modules.imported_files([plug_in["module"]]))
        method, solver = METHODS.get(text), SOLVERS.get(text)
        declared = [method and method.fit, solver and solver.function, OCCLUDERS.get(text)]
        added = [self.value(code) for code in declared if code and not modules.is_ours(code)]
        return describe_data(text, is_variable) + "".join(added)

    def _notebooks_function(self, function: FunctionType) -> str:
        if function in self.functions:
            return f"function {self.functions.index(function)}"
        self.functions.append(function)
        code, namespace = function.__code__, function.__globals__
        source = function_source(code)
        names = set(_global_names(code))
        if source is None or names & DYNAMIC_LOOKUPS:
            raise ValueError(f"the code that {function.__name__} runs cannot be identified")
        if "__file__" in namespace:  # a script, or a file that %run has loaded
            self.files.add(Path(namespace["__file__"]))
        used = {name: namespace[name] for name in names if name in namespace}
        if getattr(used.get("open"), "__wrapped__", None) is open:  # IPython adds this wrapper
            del used["open"]
        for name, cell in zip(code.co_freevars, function.__closure__ or (), strict=True):
            used[name] = cell.cell_contents
        defaults = [function.__defaults__, function.__kwdefaults__, vars(function)]
        return self.source(source) + self.value(defaults) + self.variables(used)

    def _imported(self, thing: Any, name: str) -> str:
        """Describe a module, or something that can be imported from one, by its full name."""
        is_module = isinstance(thing, ModuleType)
        home = thing if is_module else sys.modules.get(getattr(thing, "__module__", ""))
        own_name = "" if is_module else getattr(thing, "__name__", "")
        is_importable = is_module or getattr(home, own_name, None) is thing
        if home is None or home.__name__ == "__main__" or not is_importable:
            what = f"the {type(thing).__name__} {name or own_name}".rstrip()
            raise ValueError(f"a key cannot describe {what}")
        file = getattr(home, "__file__", None)
        if file and not is_installed(file):
            self.files.add(Path(file).resolve())
            return f"{home.__name__}.{own_name}"
        public_module, _, _ = home.__name__.partition("._")  # the rest changes between versions
        return f"{public_module}.{own_name}"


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
