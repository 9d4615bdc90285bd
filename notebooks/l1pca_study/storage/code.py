"""Digests of source code that ignore comments, docstrings, layout and the version of Python."""

import ast
import hashlib
import linecache
from collections.abc import Iterable
from functools import cache
from pathlib import Path
from types import CodeType
from typing import Any

import l1pca
import l1pca_io
import l1pca_study
from l1pca_study.paths import ROOT

DIGEST_LENGTH = 16  # hexadecimal digits
#: The folders of `l1pca_study` that compute. The others draw, store or run commands.
COMPUTING_FOLDERS = ("baselines", "benchmark", "datasets", "theorems", "trials")


def digest(content: str | bytes) -> str:
    """Return a short SHA-256 digest."""
    encoded = content.encode() if isinstance(content, str) else content
    return hashlib.sha256(encoded).hexdigest()[:DIGEST_LENGTH]


@cache
def library_digest() -> str:
    """Return a digest of the project's computing code and of its own data.

    It is taken once, because a running kernel keeps the code that it has imported.
    """
    package, study = Path(l1pca.__path__[0]), Path(l1pca_study.__path__[0])
    files = [*package.glob("_*/**/*.py"), *package.glob("related/*.py"), package / "paper.py"]
    for folder in COMPUTING_FOLDERS:
        files += study.glob(f"{folder}/*.py")
    data = [digest(file.read_bytes()) for file in sorted(ROOT.glob("data/orl_faces.npz"))]
    return digest(files_digest(files) + "".join(data))


@cache
def readers_digest() -> str:
    """Return a digest of the code that reads a user's files."""
    return files_digest(Path(l1pca_io.__path__[0]).glob("**/*.py"))


def files_digest(files: Iterable[Path]) -> str:
    """Return a digest of Python files, whatever their paths and their order."""
    digests = [_source_digest(file.read_bytes()) for file in files if file.name[0] != "."]
    return digest("".join(sorted(digests)))


def function_source(code: CodeType) -> str:
    """Return the canonical form of the definition from which a function was compiled."""
    tree = ast.parse("".join(linecache.getlines(code.co_filename)))
    found = [node for node in ast.walk(tree) if _first_line(node) == code.co_firstlineno]
    if not found:
        raise ValueError(f"the source of {code.co_name} is not available; define it in a cell")
    return _canonical(found)


def _first_line(node: ast.AST) -> int | None:
    """Return the line on which a function starts, decorators included, or None for other nodes."""
    if not isinstance(node, ast.FunctionDef | ast.Lambda):
        return None
    return min(part.lineno for part in [node, *getattr(node, "decorator_list", [])])


@cache
def _source_digest(source: bytes) -> str:
    try:
        return digest(_canonical(ast.parse(source)))
    except SyntaxError:  # an unfinished file matters only to those who import it
        return digest(source)


def _canonical(node: Any) -> str:
    """Write a syntax tree as text. Empty fields are left out, since new Pythons add such fields."""
    if isinstance(node, list):
        return "[" + ",".join(_canonical(item) for item in node if not _is_inert(item)) + "]"
    if not isinstance(node, ast.AST):
        return ascii(node)
    fields = [
        f"{name}={_canonical(value)}"
        for name, value in ast.iter_fields(node)
        if name != "ctx" and value is not None and value != []
    ]
    text = f"{type(node).__name__}({','.join(fields)})"
    if isinstance(node, ast.JoinedStr):  # some Pythons put empty strings into an f-string
        text = text.replace(",Constant(value='')]", "]").replace("[Constant(value=''),", "[")
    return text


def _is_inert(node: Any) -> bool:
    """Say whether a statement is a bare constant, as a docstring is."""
    return isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)
