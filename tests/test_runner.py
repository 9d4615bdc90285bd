"""A run of a notebook always ends, and publishes only its own, complete results."""

import errno
import json
import shutil
from pathlib import Path

import ipywidgets
import matplotlib.pyplot as plt
import pytest
from conftest import ROOT
from notebook_tools import SHIPPED, command, make, write_notebook

from l1pca_study import progress
from l1pca_study.commands import build_writeup, latex_tables, run_notebook
from l1pca_study.commands.cells import code_cells
from l1pca_study.files import replace_files
from l1pca_study.output.figures import Figures
from l1pca_study.output.sliders import sliders

#: What a kernel sometimes logs while it shuts down.
LATE_ERROR = "import logging\nlogging.getLogger('tornado.general').error('Uncaught exception')"


def test_a_users_interact_ends_quietly_under_make_and_its_output_is_kept(project):
    """nbclient's imitation of the Output widget, which can stall, would take the output away."""
    interact = "import ipywidgets\nipywidgets.interact(lambda x=7: print(x * 6));"
    write_notebook(project, LATE_ERROR, interact)
    done = make(project, "run", "NB=toy")
    assert done.returncode == 0 and "Uncaught" not in done.stderr
    executed = json.loads((project / "build/runs/99_toy/99_toy.ipynb").read_text("utf-8"))
    assert ["42\n"] in [output.get("text") for output in executed["cells"][-1]["outputs"]]


@pytest.mark.parametrize("file", SHIPPED, ids=lambda p: p.stem)
def test_our_notebooks_have_no_output_widget_that_could_stall_plain_papermill(file):
    for cell in code_cells(file):
        assert "interact" not in cell.source and "Output(" not in cell.source


def test_sliders_redraw_an_image_and_never_leave_one_of_other_values():
    def draw(slope):
        figure, ax = plt.subplots(figsize=(1, 1))
        ax.plot([0, 1 / slope])
        return figure

    plt.switch_backend("agg")
    slider, message, box = sliders(draw, slope=ipywidgets.IntSlider(1)).children
    (image,) = box.children
    first = bytes(image.value)
    assert first.startswith(b"\x89PNG") and not plt.get_fignums()
    slider.value = 2
    assert image.value and image.value != first
    slider.value = 0
    assert not image.value and "ZeroDivisionError" in message.value
    slider.value = 1
    assert image.value == first and not message.value
    plt.close("all")


@pytest.mark.parametrize("stop", ["import sys; sys.exit()", "import os; os._exit(0)"])
def test_a_notebook_that_exits_is_a_failure_and_publishes_nothing(project, stop):
    (project / "figures").mkdir()
    earlier = {project / f"figures/99_toy_{name}.csv": "old" for name in "ab"}
    for file, text in earlier.items():
        file.write_text(text)
    write_notebook(project, 'open(out_dir + "/99_toy_a.csv", "w").close()', stop, "b = 1")
    done = make(project, "build/99_toy.ipynb")
    assert done.returncode and repr(stop) in done.stderr
    assert {file: file.read_text() for file in project.glob("figures/*")} == earlier


def test_a_stalled_run_fails_its_test_and_names_the_cell(project):
    stall = 'open("started", "w").close(); import time; time.sleep(9999)'
    write_notebook(project, stall)
    with pytest.raises(pytest.fail.Exception, match=r"(?s)stalled.*time\.sleep\(9999\)"):
        make(project, "run", "NB=toy", give_up=(project / "started").exists)


def test_publishing_removes_its_own_old_files_and_no_others(project, monkeypatch):
    monkeypatch.chdir(project)
    write_notebook(project, name="02_outliers_mine")
    others = {"01_tour_lines.csv", "02_outliers_mine_a.csv", "notes.txt"}
    draft, out = project / "draft", project / "figures"
    executed = draft / "executed/02_outliers.ipynb"
    old = [out / name for name in (*others, "02_outliers_old.csv")]
    for file in (executed, draft / "02_outliers_new.csv", *old):
        file.parent.mkdir(parents=True, exist_ok=True)
        file.touch()
    run_notebook.publish(draft, executed, out, project / "kept", write_page=False)
    assert {file.name for file in out.iterdir()} == others | {"02_outliers_new.csv"}


BUGGY = "def trial(seed):\n    ok = 1\n    yield {'value': ok / 0}\n"
#: How mine.py is written, the cell that uses it, and the place that the error must name.
BUGS = {
    "in a worker": (
        BUGGY,
        "import os, mine\nfrom l1pca_study import sweep\n"
        "os.environ['LOKY_MAX_CPU_COUNT'] = '2'\nsweep(mine.trial, seed=[0, 1])",
        "notebooks/mine.py, line 3: ZeroDivisionError",
    ),
    "a method that NumPy refuses": (
        "import numpy as np\n\ndef f(X, U0):\n    yield np.linalg.inv(X), 0\n",
        "import numpy as np\nfrom l1pca_study import fit_baseline\n"
        "fit_baseline('mine:f', np.eye(3, 2), 1)",
        "notebooks/mine.py, line 4: LinAlgError",
    ),
    "a syntax error": (
        "\ndef f(:\n",
        "from l1pca_study import chosen\nchosen('mine:f')",
        "notebooks/mine.py, line 2: SyntaxError",
    ),
    "in a cell": ("", "a = 1\na / 0", "99_toy.ipynb, line 2 of the cell that starts with 'a = 1'"),
}


@pytest.mark.parametrize("bug", BUGS)
def test_an_error_in_the_owners_code_names_its_file_and_line(project, bug):
    module, cell, place = BUGS[bug]
    (project / "notebooks/mine.py").write_text(module)
    write_notebook(project, cell)
    done = make(project, "run", "NB=toy")
    assert done.returncode and place in done.stderr


@pytest.mark.parametrize("typo", ["#nonsense", '#pick("t", "a")'])
def test_an_error_in_the_write_up_names_its_section_and_line(tmp_path, typo):
    (tmp_path / "writeup/sections").mkdir(parents=True)
    shutil.copy(ROOT / "writeup/results.typ", tmp_path / "writeup")
    (tmp_path / "writeup/sections/mine.typ").write_text(f'#import "../results.typ": *\n\n{typo}')
    source = tmp_path / "writeup/all.typ"
    source.write_text('#include "sections/mine.typ"')
    with pytest.raises(SystemExit, match=r"sections/mine\.typ, line 3: "):
        build_writeup.main(source)
    with pytest.raises(SystemExit, match=r"sections/mine\.typ, line 3: "):
        latex_tables.main(source, tmp_path / "tables")


def test_an_edit_of_the_owners_module_reruns_only_the_notebooks_that_use_it(project):
    modules = {"mine": "import helper\nf = len", "helper": "", "my plots": "f = len", "unused": ""}
    for name, text in modules.items():
        (project / f"notebooks/{name}.py").write_text(text)
    uses = "from l1pca_study import chosen\nchosen(['mine:f', 'my plots:f'])"
    write_notebook(project, uses, name="98_uses")
    write_notebook(project, "1", name="99_toy")
    targets = ["build/98_uses.ipynb", "build/99_toy.ipynb"]
    assert make(project, *targets).returncode == 0
    for name in modules:
        planned = make(project, "--dry-run", f"--what-if=notebooks/{name}.py", *targets).stdout
        assert ("run_notebook 98_uses" in planned) == (name != "unused"), name
        assert "run_notebook 99_toy" not in planned


@pytest.mark.parametrize(
    ("arguments", "warning"),
    [
        (["figures", "PARAMS=K=2"], "make figures ignores PARAMS, which is for: run explore bench"),
        (["run", "NB=tour", "K=2"], "make run ignores K, which is for: explore"),
        (["WIDTH=3"], "make all ignores WIDTH, which is for: run figures"),
        (["run", "NB=tour", "WIDTH=3", "DATA=a", "FORMATS=eps"], None),
    ],
    ids=["figures", "run", "the default target", "none"],
)
def test_a_setting_that_a_target_does_not_take_gets_one_warning(project, arguments, warning):
    done = make(project, "--dry-run", *arguments)
    warnings = [line.partition("warning: ")[2] for line in done.stderr.splitlines()]
    assert list(filter(None, warnings)) == ([warning] if warning else [])


def test_progress_names_its_result_and_under_make_comes_as_whole_lines(monkeypatch, capsys):
    monkeypatch.delenv(progress.AS_LINES, raising=False)
    with progress.working_on("02_outliers_by_share"):
        assert list(progress.tracked("ab", 2, "trial")) == ["a", "b"]
        assert "\r02_outliers_by_share: 100%" in capsys.readouterr().err
        monkeypatch.setenv(progress.AS_LINES, "1")
        monkeypatch.setattr(progress, "SECONDS_BETWEEN_LINES", 0)
        assert list(progress.tracked("a", 1, "trial")) == ["a"]
        assert capsys.readouterr().err == "02_outliers_by_share: 1 of 1 done\n"


PLOT = """import matplotlib.pyplot as plt, pandas as pd
from l1pca_study import Figures, panels
plt.plot([0, 1]); plt.show()
figures = Figures("99_toy", out_dir)
def zero():
    return pd.DataFrame({"x": [0]})
figures.stored("a", zero)"""
SAVE = 'figure, ax = panels()\nfigures.save("a", figure)'


def test_a_persons_own_settings_change_no_published_file(project, tmp_path):
    def published():
        folders = ["figures", "docs", "build/figures"]
        files = [file for folder in folders for file in (project / folder).rglob("*.*")]
        return {file: file.read_bytes() for file in files}

    write_notebook(project, PLOT, SAVE)
    commands = [["build/99_toy.ipynb"], ["figures", "ONLY=99", "FORMATS=png"]]
    assert all(make(project, *words).returncode == 0 for words in commands)
    before = published()
    assert project / "figures/shown/99_toy_1.png" in before

    profile = tmp_path / "ipython/profile_default"
    profile.mkdir(parents=True)
    (profile / "ipython_kernel_config.py").write_text("c.InlineBackend.figure_formats = {'svg'}")
    (project / "matplotlibrc").write_text("axes.grid: True\nsavefig.bbox: tight")
    (long_tmpdir := tmp_path / ("t" * 100)).mkdir()
    env = {"IPYTHONDIR": str(profile.parent), "TMPDIR": str(long_tmpdir)}
    shutil.rmtree(project / "build")
    for words in commands:
        done = make(project, *words, env=env)
        assert done.returncode == 0, done.stderr
    assert published() == before


@pytest.mark.parametrize(
    ("setting", "environment", "uses_conda"),
    [("USE_CONDA=0", "l1pca", False), ("USE_CONDA=1", "base", True), ("A=1", "l1pca", True)],
)
def test_use_conda_means_what_it_says(project, setting, environment, uses_conda):
    env = {"CONDA_DEFAULT_ENV": environment, "CONDA_PREFIX": "/envs/x"}
    words = ["make", "--dry-run", "--old-file=.venv/.ready", "lint", setting]
    assert ("/envs/x/bin/python" in command(project, *words, env=env).stdout) == uses_conda


def test_a_full_disk_replaces_none_of_the_files_and_leaves_no_draft(tmp_path, monkeypatch):
    old = {tmp_path / name: b"old" for name in ("a.csv", "a.pdf")}
    replace_files(old)

    def fills_up(file, content):
        file.write_text("half")
        if ".pdf" in file.name:
            raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(Path, "write_bytes", fills_up)
    with pytest.raises(OSError, match=r"cannot write .*a\.pdf: No space left on device$"):
        replace_files(dict.fromkeys(old, b"new"))
    assert {file: file.read_bytes() for file in tmp_path.iterdir()} == old


@pytest.mark.parametrize(
    ("obstacle", "words"),
    [
        ("build/runs", ["run", "NB=toy"]),
        ("figures", ["build/99_toy.ipynb"]),
        ("build", ["figures"]),
    ],
    ids=["run", "all", "figures"],
)
def test_a_folder_that_cannot_be_written_is_one_line_with_the_cause(project, obstacle, words):
    write_notebook(project, "1")
    (project / obstacle).parent.mkdir(exist_ok=True)
    (project / obstacle).touch()  # even root cannot make a folder where a file is
    lines = make(project, *words).stderr.splitlines()
    assert len(lines) == 2 and lines[0].startswith(f"error: cannot write {obstacle}")


def test_a_style_that_needs_latex_says_so_if_there_is_none(tmp_path, monkeypatch):
    (tmp_path / "tex.mplstyle").write_text("text.usetex: True")
    monkeypatch.setenv("PATH", "")
    with plt.rc_context(), pytest.raises(ValueError, match="latex is not installed"):
        Figures("99_toy", tmp_path).restyle(style=str(tmp_path / "tex.mplstyle"))
