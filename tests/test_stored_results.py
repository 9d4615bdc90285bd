"""A stored result is used exactly when it belongs to the notebook's parameters and code."""

import json
import sys

import nbformat
import numpy as np
import pandas as pd
import pytest
from notebook_tools import command, make, write_notebook

from l1pca_study.commands.cells import run_in_process
from l1pca_study.storage import code, keys, modes, store

SOURCE = '''
import pandas as pd
from l1pca_study.output.figures import Figures

OFFSET = 1
colour = "red"


class Scale:
    def of(self, x):
        return 2 * x


def helper(x, power=1):
    """Scale a number."""
    return Scale().of(x) ** power + OFFSET


def first(K, data, methods):
    print("first")
    return pd.DataFrame({"value": [helper(k) for k in [K]]})


def second(n):
    print("second")
    K = n  # this is not the notebook's K
    return pd.DataFrame({"value": [K]})


figures = Figures("99_toy", out_dir, recompute)
a = figures.stored("a", first, K=K, data=data, methods=methods)
b = figures.stored("b", second, n=n)
print(a.value[0], b.value[0])
'''
DEFAULTS = 'K = 3\nn = 5\ndata = ""\nmethods = ["PCA"]\nrecompute = False\nout_dir = "build/lab"'


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    """Run the toy notebook, whose first results count as committed. Return what it computed."""
    monkeypatch.setattr(store, "COMMITTED_FOLDERS", [tmp_path / "committed"])
    monkeypatch.delenv(modes.MODE, raising=False)

    def run(source=SOURCE, folder="lab", **parameters):
        cells = [nbformat.v4.new_code_cell(text) for text in (DEFAULTS, source)]
        cells[0].metadata.tags = ["parameters"]
        run_in_process(cells, parameters | {"out_dir": str(tmp_path / folder)})
        run.out, run.err = capsys.readouterr()
        return [line for line in run.out.splitlines() if line in ("first", "second")]

    assert run(folder="committed") == ["first", "second"]
    return run


def test_with_nothing_changed_one_line_says_that_stored_results_are_drawn(run, tmp_path):
    assert run() == [] and run.out.count("stored results") == 1 and run.out.endswith("7 5\n")
    assert (tmp_path / "lab/99_toy_a.csv").read_text() == "value\n7\n"
    assert run(recompute=True) == run(recompute="true") == ["first", "second"]


def test_a_parameter_recomputes_what_depends_on_it_and_the_result_is_kept(run):
    assert run(K=1) == ["first"] and run.out.endswith("3 5\n")
    assert run(K=1) == [] and run.out.endswith("3 5\n")
    assert run() == [] and run.out.endswith("7 5\n")
    assert run(K=1) == [] and run(n=6) == ["second"]


@pytest.mark.parametrize(
    ("old", "new", "recomputed"),
    [
        ("OFFSET = 1", "OFFSET = 2", ["first"]),
        ("2 * x", "3 * x", ["first"]),
        ("power=1", "power=2", ["first"]),
        ("K = n ", "K = -n ", ["second"]),
        ("Scale a number.", "Other words.", []),
        ("# this is not", "# a comment, and not", []),
        ("    return Scale()", "\n    return  Scale()", []),
        ('"red"', '"blue"', []),
    ],
)
def test_only_an_edit_to_the_computing_code_recomputes(run, old, new, recomputed):
    assert old in SOURCE and run(SOURCE.replace(old, new)) == recomputed


@pytest.mark.parametrize("given", ["pictures/a/1.csv", "pictures"])
def test_data_counts_by_its_content_and_not_by_its_place(run, tmp_path, given):
    for place, content in {"here": "1", "there": "1", "edited": "2"}.items():
        file = tmp_path / place / "pictures/a/1.csv"
        file.parent.mkdir(parents=True)
        file.write_text(content)
    assert run(data=str(tmp_path / "here" / given)) == ["first"]
    assert run(data=str(tmp_path / "there" / given)) == []
    assert run(data=str(tmp_path / "edited" / given)) == ["first"]


@pytest.mark.parametrize("folder", [".", ".."])
def test_the_checkout_itself_counts_neither_by_its_content_nor_by_its_place(
    folder, tmp_path, monkeypatch
):
    found = set()
    for root in (tmp_path / "one/clone", tmp_path / "two/other"):
        root.mkdir(parents=True)
        (root / "notes.txt").write_text(root.name)
        monkeypatch.setattr(keys, "ROOT", root)
        found.add(keys.key_of(len, {"ROOT": (root / folder).resolve()}))
    assert len(found) == 1


def test_an_edited_plug_in_is_run_again(run, tmp_path, monkeypatch):
    monkeypatch.setattr(keys, "NOTEBOOKS", tmp_path)
    for body, recomputed in [("1", ["first"]), ("1  # a comment", []), ("2", ["first"])]:
        (tmp_path / "mine.py").write_text(f"def fit(X, K):\n    return {body}\n")
        assert run(methods=["mine:fit"]) == recomputed


def test_a_changed_library_gets_a_notice_by_hand_and_recomputes_under_make_run(run, monkeypatch):
    monkeypatch.setattr(store, "library_digest", lambda: "another")
    assert run() == [] and run.err.count("recompute=True") == 1
    monkeypatch.setenv(modes.MODE, modes.CHANGED)
    assert run() == ["first", "second"]


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("a.csv", "value\n"),
        ("a.csv", "value\n8\n"),
        ("a.csv", None),
        ("keys.json", '{"99_toy_a.csv": {"ke'),
        ("keys.json", '{"99_toy_a.csv": 1}'),
        ("keys.json", "[]"),
    ],
)
def test_a_damaged_result_is_computed_again(run, tmp_path, name, content):
    file = tmp_path / f"committed/99_toy_{name}"
    file.unlink() if content is None else file.write_text(content)
    assert "first" in run() and run.out.endswith("7 5\n")


def test_without_computing_the_outdated_results_are_named(run, monkeypatch):
    monkeypatch.setenv(modes.MODE, modes.NOTHING)
    assert run() == [] and not run.err
    assert run(K=1, recompute=True) == []
    assert "Outdated: 99_toy_a.csv" in run.err and "99_toy_b" not in run.err


def test_a_key_is_the_same_on_every_machine_and_python(run, tmp_path):
    records = json.loads((tmp_path / "committed/99_toy_keys.json").read_text())
    assert records["99_toy_a.csv"]["key"] == "4e848ff6667b54c0"
    source = b"def f(x):\n    return [f'{y!r:>{x}} {x:.1f}' for y in x]\n"
    assert code._source_digest(source) == "0bc42876627d35ea"


def test_arrays_and_tables_count_by_their_values():
    values = [np.eye(2), np.eye(2)[::-1], np.eye(2).ravel(), pd.DataFrame(np.eye(2)), "1", 1, True]
    assert len({keys.key_of(len, {"x": value}) for value in values}) == len(values)


def test_plain_papermill_takes_a_number_and_a_list_in_either_way(project):
    code = "from l1pca_study.typed_values import as_list\n"
    code += "assert (K, as_list(a), b) == (2, b, [0, 0.1])"
    write_notebook(project, code, parameters="K = 1\na = b = []")
    words = ["notebooks/99_toy.ipynb", "out.ipynb", "-p", "K", "2", "-p", "a", "[0, 0.1]"]
    done = command(project, sys.executable, "-m", "papermill", *words, "-y", "b: [0, 0.1]")
    assert done.returncode == 0, done.stderr


def test_make_paper_redraws_to_the_same_bytes_and_computes_nothing(project):
    drawing = (
        "from l1pca_study.output.figures import panels\n"
        'figure, ax = panels()\nax.set_title("old")\nfigures.save("a", figure)'
    )
    source = SOURCE.replace('print("first")', 'open("computed", "w").close()')
    source = source.replace('print("second")', "")

    def published():
        return {file: file.read_bytes() for file in project.glob("[fd][io][gc]*/**/99_toy*")}

    write_notebook(project, source, drawing, parameters=DEFAULTS)
    assert make(project, "build/99_toy.ipynb").returncode == 0
    (project / "computed").unlink()
    before = published()
    (project / "figures/99_toy_a.png").unlink()
    (project / "docs/notebooks/99_toy.md").unlink()
    assert make(project, "redraw-99_toy").returncode == 0 and published() == before

    edited = DEFAULTS.replace("K = 3", "K = 4")
    write_notebook(project, source, drawing.replace("old", "new"), parameters=edited)
    assert "Outdated: 99_toy_a.csv" in make(project, "redraw-99_toy").stderr
    changed = {file.name for file, content in published().items() if content != before[file]}
    assert changed == {"99_toy_a.png", "99_toy.md"} and not (project / "computed").exists()
