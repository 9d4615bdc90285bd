"""What a run computes. make's commands tell a notebook through environment variables."""

import os

from l1pca_study.typed_values import typed_value

#: The variable that holds the mode. In JupyterLab and under plain papermill it is not set.
MODE = "L1PCA_COMPUTE"
#: The variable that holds the folder of the last `make run`, whose results may be used again.
LAST_RUN = "L1PCA_LAST_RUN"
#: The variable that holds the folder for the tables as LaTeX. Only `make run` sets it.
LATEX_FOLDER = "L1PCA_LATEX_FOLDER"
#: The variable that holds the notebook's path. JupyterLab sets it, and so do make's commands.
NOTEBOOK = "JPY_SESSION_NAME"

ALL = "all"  # `make all`, `make verify`, `make bench`, and recompute=True
CHANGED = "changed"  # `make run`: a change of the library counts as well
MISSING = "missing"  # by hand: a change of the library only gets a notice
NOTHING = "nothing"  # `make paper`, `make figures` and `make tables`: only what was never stored


def current(recompute: bool = False) -> str:
    """Return the mode of this run, given the notebook's parameter `recompute`."""
    if isinstance(recompute, str):  # papermill's -p converts True and False, but not true
        recompute = typed_value(recompute, default=False)
    mode = os.environ.get(MODE) or MISSING
    return ALL if recompute and mode != NOTHING else mode
