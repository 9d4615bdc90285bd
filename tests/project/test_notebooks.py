"""Every notebook runs, and follows the project's conventions."""

import re
import shutil
import subprocess

import matplotlib.pyplot as plt
import pandas as pd
import pytest
from conftest import ROOT
from notebook_tools import SHIPPED, SMALL, make, run_cells

from l1pca_study.commands import parameters
from l1pca_study.commands.cells import code_cells, computes, read_notebook
from l1pca_study.output.described import DESCRIBED
from l1pca_study.paths import study_notebooks


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("name", [file.stem for file in study_notebooks()])
def test_notebook_runs(project, name, monkeypatch):
    monkeypatch.setenv("L1PCA_FORMATS", "pdf")
    made = project / "build/runs" / name
    if name == "08_bench":
        (project / "a.svm").write_text("".join(f"1 1:{i} {2 + i % 3}:{i * i}\n" for i in range(30)))
        done = make(project, "bench", f"PARAMS={SMALL[name]}", "FILES=a.svm:2")
        assert done.returncode == 0, done.stderr
        assert pd.read_csv(made / "08_files_race.csv").iloc[0, 1:4].tolist() == [30, 4, 2]
    else:
        run_cells(ROOT / f"notebooks/{name}.ipynb", SMALL.get(name, ""), made)
    assert not (project / "figures").exists()
    if name not in [file.stem for file in SHIPPED]:
        return
    assert list(made.glob("*.csv"))
    for pdf in made.glob("*.pdf"):
        assert len(pd.read_csv(pdf.with_suffix(".csv")))
        assert b"/Type3" not in pdf.read_bytes() and b"CreationDate" not in pdf.read_bytes()


@pytest.mark.skipif(not (shutil.which("git") and (ROOT / ".git").exists()), reason="needs git")
def test_notebooks_are_committed_without_outputs():
    """Outputs that JupyterLab saved in the working tree are the user's own business."""
    command = [
        "git",
        "-c",
        f"safe.directory={ROOT}",
        "grep",
        "--cached",
        "-l",
        '"output_type"',
        "--",
        "notebooks",
    ]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    assert (done.returncode, done.stdout) == (1, ""), done.stderr  # 1 is "searched, and none"


@pytest.mark.parametrize("file", SHIPPED, ids=lambda p: p.stem)
def test_a_notebook_has_no_cell_to_skip_and_imports_only_public_names(file):
    for cell in code_cells(file):
        assert not computes(cell) and "figures.load" not in cell.source
        assert not re.search(r"l1pca\._[a-z]", cell.source)


@pytest.mark.parametrize("file", SHIPPED, ids=lambda p: p.stem)
def test_a_notebook_links_to_its_page(file):
    assert f"(../docs/notebooks/{file.stem}.md)" in read_notebook(file).cells[0].source


@pytest.mark.parametrize("number", [0, 2, 3, 4])
def test_an_opening_cell_runs_on_its_own(number, tmp_path, monkeypatch):
    opening = code_cells(SHIPPED[number])[0].source
    assert "l1pca_study" not in opening and len(opening.splitlines()) <= 27
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(plt, "show", lambda: None)
    plt.close("all")
    exec(opening, {})
    assert len(plt.get_fignums()) == 1
    plt.close("all")


@pytest.mark.parametrize(
    "file", [f for f in SHIPPED if f.stem != "09_explore"], ids=lambda f: f.stem
)
def test_a_notebooks_prose_was_written_for_its_defaults(file):
    defaults = parameters.defaults(file)
    for name in ("recompute", "files", "file_K"):  # no sentence depends on these
        defaults.pop(name, None)
    assert DESCRIBED[file.stem] == defaults, "read the prose again, and update output/described.py"
    assert "was written for other" not in (ROOT / f"docs/notebooks/{file.stem}.md").read_text(
        "utf-8"
    )


def test_other_parameters_are_recorded_and_get_a_note(tmp_path, capsys):
    run_cells(ROOT / "notebooks/01_tour.ipynb", "n=10 distance=11 seed=1", tmp_path)
    assert "was written for other values of n, seed," in capsys.readouterr().out
    recorded = pd.read_csv(tmp_path / "01_tour_settings.csv", index_col="name").value
    assert (recorded["n"], recorded["distance"]) == ("10", "11")
