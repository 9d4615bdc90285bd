"""Where the study finds its data and its notebooks, and keeps its results."""

import re
from pathlib import Path

_CHECKOUT = Path(__file__).resolve().parents[2]

#: The root of the checkout. An installed wheel has none, and uses the working directory.
ROOT = _CHECKOUT if (_CHECKOUT / "Makefile").is_file() else Path.cwd()
NOTEBOOKS = ROOT / "notebooks"
PACKAGES = ROOT / "l1pca", ROOT / "l1pca_io", NOTEBOOKS / "l1pca_study"
#: The name of a notebook that make runs, such as 11_cluster. The Makefile has the same rule.
NOTEBOOK_NAME = re.compile(r"\d+_\w+", re.ASCII)


def study_notebooks(folder: Path = NOTEBOOKS) -> list[Path]:
    """Return the notebooks in a folder, without scratch ones such as Untitled.ipynb."""
    return sorted(file for file in folder.glob("*.ipynb") if NOTEBOOK_NAME.fullmatch(file.stem))
