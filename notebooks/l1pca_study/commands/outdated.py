"""Name the committed results that no longer belong to their notebooks (for `make tables`)."""

import os
import sys
import tempfile
from pathlib import Path

from l1pca_study.commands.redraw import notebooks_for, redraw

if __name__ == "__main__":
    os.environ["L1PCA_ONLY"] = "no figure"  # each notebook checks its results, and saves nothing
    with tempfile.TemporaryDirectory() as folder:
        for notebook in notebooks_for(""):
            try:
                redraw(notebook, Path(folder))
            except ValueError as error:  # the tables may not need this notebook
                print(error, file=sys.stderr)
