"""Write each of the write-up's tables as a LaTeX fragment in booktabs style (`make tables`).

`tabulate` in writeup/results.typ attaches a table's cells to the document as metadata, so the
LaTeX has the same numbers as the PDF. Typst reports a cell as a string or as a tree of content.
"""

import sys
from pathlib import Path
from typing import Any

from l1pca_study.commands import system_errors_in_one_line
from l1pca_study.commands.build_writeup import attached_values
from l1pca_study.files import replacing_folder
from l1pca_study.output.latex import LINE_BREAK, escape, tabular

WRAPPERS = {"strong": "textbf", "emph": "emph"}


def to_latex(content: Any) -> str:
    """Convert a string, a number or a tree of Typst content."""
    if not isinstance(content, dict):
        return escape(str(content))
    kind = content["func"]
    if kind in ("text", "symbol"):
        return escape(content["text"])
    if kind == "space":
        return " "
    if kind == "linebreak":
        return LINE_BREAK
    if kind == "sequence":
        return "".join(map(to_latex, content["children"]))
    if kind in WRAPPERS:
        return f"\\{WRAPPERS[kind]}{{{to_latex(content['body'])}}}"
    raise ValueError(f"a cell holds a Typst {kind!r}, and only text can be written as LaTeX")


def fragment(table: dict[str, Any]) -> str:
    """Return the LaTeX of a table that Typst has reported."""
    n_left = table["left-columns"]
    alignments = "l" * n_left + "r" * (len(table["header"]) - n_left)
    header, *rows = (list(map(to_latex, cells)) for cells in [table["header"], *table["rows"]])
    return tabular(header, rows, alignments, source=f"figures/{table['name']}.csv")


def main(source: Path, out: Path) -> None:
    """Replace the folder `out` with a file for each table, named after its results."""
    tables = attached_values(source, "<table-cells>")
    with replacing_folder(out) as draft:
        for number, table in enumerate(tables, start=1):
            file = draft / f"table_{number}_{Path(table['name']).name}.tex"
            file.write_text(fragment(table), "utf-8", newline="\n")
    print(f"wrote {len(tables)} tables into {out}/")


if __name__ == "__main__":
    with system_errors_in_one_line():
        main(Path(sys.argv[1]), Path(sys.argv[2]))
