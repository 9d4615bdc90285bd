"""The kinds of cell in a notebook, and a way to run them without a kernel."""

import linecache
from collections.abc import Iterable
from pathlib import Path
from types import CodeType
from typing import Any

import nbformat
from nbformat import NotebookNode

NOTEBOOKS = Path("notebooks")


def read_notebook(file: Path) -> NotebookNode:
    """Read a notebook in the current format."""
    return nbformat.read(file, as_version=4)


def code_cells(file: Path) -> list[NotebookNode]:
    """Return a notebook's cells of code."""
    return [cell for cell in read_notebook(file).cells if cell.cell_type == "code"]


def has_tag(cell: NotebookNode, tag: str) -> bool:
    """Say whether a cell has a tag."""
    return tag in cell.metadata.get("tags", ())


def computes(cell: NotebookNode) -> bool:
    """Say whether a cell must be skipped if nothing is to be computed.

    The notebooks of earlier releases tag such cells. `Figures.stored` needs no tag.
    """
    return has_tag(cell, "compute")


def can_redraw(cells: Iterable[NotebookNode]) -> bool:
    """Say whether a notebook stores its results, so that it can be drawn without computing."""
    return any(computes(cell) or ".stored(" in cell.source for cell in cells)


def run_in_process(cells: Iterable[NotebookNode], parameters: dict[str, Any]) -> None:
    """Run cells of code in this process. As in papermill, `parameters` override the defaults."""
    import matplotlib.pyplot as plt  # it is slow to import, and the other commands do without it

    plt.switch_backend("agg")
    namespace: dict[str, Any] = {"__name__": "__main__"}
    with plt.rc_context():
        for cell in cells:
            exec(_compiled(cell.source), namespace)
            plt.close("all")
            if has_tag(cell, "parameters"):
                namespace.update(parameters)


def _compiled(source: str) -> CodeType:
    """Compile a cell, and keep its source where tracebacks and the keys of results look for it."""
    name = f"<cell {hash(source):x}>"
    linecache.cache[name] = (len(source), None, source.splitlines(keepends=True), name)
    return compile(source, name, "exec")
