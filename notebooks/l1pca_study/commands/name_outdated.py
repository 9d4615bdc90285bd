"""Name the committed results that no longer belong to their notebooks (for `make tables`)."""

import sys
import tempfile
from pathlib import Path

from l1pca_study.commands import system_errors_in_one_line
from l1pca_study.commands.redraw import notebooks_for, redraw


def main() -> None:
    """Have each notebook look up its results. The tables may not need one that fails."""
    for notebook in notebooks_for(""):
        with tempfile.TemporaryDirectory() as folder:
            try:
                redraw(notebook, Path(folder), draw=False)
            except (ValueError, NameError) as error:
                print(f"The results of {notebook.stem} were not checked: {error}", file=sys.stderr)


if __name__ == "__main__":
    with system_errors_in_one_line():
        main()
