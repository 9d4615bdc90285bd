"""Personal settings change nothing that make publishes, and a failure to write loses nothing."""

import errno
import shutil
from pathlib import Path

import matplotlib.pyplot as plt
import pytest
from notebook_tools import make, write_notebook

from l1pca_study.files import replace_files
from l1pca_study.output.figures import Figures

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
