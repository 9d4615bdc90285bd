"""A copied or new notebook publishes under its own name, and a scratch notebook is ignored."""

import pandas as pd
from notebook_tools import make, write_notebook

CELLS = [
    "%matplotlib inline\n%load_ext autoreload\n%autoreload 2",
    "from __future__ import annotations\nfrom dataclasses import dataclass\n"
    "@dataclass\nclass Style:\n    title: str = 'a'",
    """import pandas as pd
from l1pca_study import Figures, panels
figures = Figures("90_toy", out_dir)
def constant(value):
    return pd.DataFrame({"value": [value]})
table = figures.stored("my_a", constant, value=K)
figures.stored("b", constant, value=0)
display(table)
figure, ax = panels()
ax.set_title(Style().title)
figures.save("my_a", figure)""",
]


def write(project, name, K, cells=CELLS):
    write_notebook(project, *cells, name=name, parameters=f'%env A=1\nK = {K}\nout_dir = ""')


def published(project):
    return {file.name: file.read_bytes() for file in project.glob("figures/*.*")}


def test_a_copy_publishes_under_its_own_name_and_leaves_the_original_alone(project):
    write(project, "90_toy", K=1)
    assert make(project, "build/90_toy.ipynb").returncode == 0
    original = published(project)

    write(project, "90_toy_my", K=2)  # the original's 90_toy_my_a.csv starts with this name
    done = make(project, "redraw-90_toy_my")
    assert done.returncode == 0 and done.stderr.count("Computing") == 1, done.stderr
    assert original.items() < published(project).items()
    assert pd.read_csv(project / "figures/90_toy_my_my_a.csv").value[0] == 2
    assert (project / "figures/90_toy_my_b.csv").exists()

    added = [*CELLS, 'figures.stored("c", constant, value=3)']
    write(project, "90_toy_my", K=2, cells=added)
    assert make(project, "redraw-90_toy_my").stderr.count("Computing") == 1
    drawn = make(project, "figures", "ONLY=90_toy_my_my")
    assert drawn.returncode == 0 and not drawn.stderr
    assert (project / "build/figures/90_toy_my_my_a.png").exists()

    write(project, "91_rude", K=1, cells=['open(out_dir + "/90_toy_b.csv", "w").close()'])
    assert "belongs to 90_toy" in make(project, "build/91_rude.ipynb").stderr
    assert original.items() < published(project).items()


def test_make_ignores_scratch_notebooks_and_checkpoints(project):
    for name in ("Untitled", "01_tour-Copy1", "01_tour copy", "11_cluster"):
        write_notebook(project, name=name)
    (project / "l1pca/.ipynb_checkpoints").mkdir()
    (project / "l1pca/.ipynb_checkpoints/paper-checkpoint.py").touch()
    rules = make(project, "--print-data-base", "--dry-run", "help").stdout
    assert "build/11_cluster.ipynb" in rules
    assert not any(word in rules for word in ("Untitled", "Copy1", "copy.ipynb", "-checkpoint"))
