"""Which stored results a run may use. make tells a notebook through environment variables."""

import os

from l1pca_study.typed_values import typed_value

#: The variable that holds the mode. In JupyterLab and under plain papermill it is not set.
MODE = "L1PCA_MODE"
#: The variable that holds the folder of the last `make run`, whose results may be used again.
LAST_RUN = "L1PCA_LAST_RUN"
#: The variable that holds the folder for the tables as LaTeX. Only `make run` sets it.
LATEX_FOLDER = "L1PCA_LATEX_FOLDER"
#: The variable that holds the notebook's path. JupyterLab sets it, and so do make's commands.
NOTEBOOK = "JPY_SESSION_NAME"

#: Use no stored result. This is `make all`, `make verify`, `make bench` and recompute=True.
RECOMPUTE = "recompute"
#: Use a stored result only if it is current in every way. This is `make run`.
REUSE_CURRENT = "reuse current"
#: Use one from another version of the library too, with a notice. This is JupyterLab and papermill.
BY_HAND = "by hand"
#: Use even an outdated one, with a notice, and compute only what was never stored. This is
#: `make paper`, `make figures` and `make tables`.
REDRAW = "redraw"


def is_by_hand() -> bool:
    """Say whether a person has started the notebook, and not make."""
    return not os.environ.get(MODE)


def current(recompute: bool = False) -> str:
    """Return the mode of this run, given the notebook's parameter `recompute`."""
    if isinstance(recompute, str):  # papermill's -p converts True and False, but not true
        recompute = typed_value(recompute, default=False)
    mode = os.environ.get(MODE) or BY_HAND
    return RECOMPUTE if recompute and mode != REDRAW else mode
