"""MATLAB files: which variable is read, and how the classes are found."""

import numpy as np
import pytest
from conftest import notes, saved
from scipy import sparse
from scipy.io import savemat

from l1pca_io import _table

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
X = np.array([[1.5, 2], [3, 0], [5, 6.25]])
CLASSES = np.array([[2.0], [1234567], [2]])
LABELS = ["2", "1234567", "2"]
IMAGES = np.arange(24.0).reshape(2, 4, 3)


def mat(variables, **options):
    return saved(lambda stream: savemat(stream, variables, **options))


def cell_array(*entries):
    cells = np.empty(len(entries), dtype=object)
    cells[:] = entries
    return cells


@pytest.mark.parametrize(
    ("content", "options"),
    [
        (mat({"X": sparse.csc_array(X), "y": [1, 2], "note": "hi"}), {}),
        (mat({"X": sparse.csc_array(X)}, format="4"), {}),
        (mat({"data": {"X": X, "note": "hi"}}), {}),
        (mat({"n": 3, "data": {"inner": {"X": X}}}, do_compression=True), {}),
        (mat({"X": X, "settings": {"W": np.eye(2)}}), {}),
        (mat({"W": np.eye(2), "data": {"X": X}}), {"sheet": "data"}),
        (mat({"data": {"W": np.eye(2), "X": X}}), {"sheet": "data.X"}),
        (mat({"W": np.eye(2), "Y": X.T}), {"sheet": "Y", "transpose": True}),
        (mat({"images": IMAGES, "W": np.eye(2), "X": X}), {"sheet": 1}),
    ],
    ids=range(9),
)
def test_the_matrix_is_found(read, content, options):
    assert read(content, "t.mat", **options).values.tolist() == X.tolist()


@pytest.mark.parametrize(
    ("variables", "options", "labels"),
    [
        ({"fea": X, "gnd": CLASSES}, {}, LABELS),
        ({"fea": X.T, "gnd": CLASSES.T}, {"transpose": True}, LABELS),
        ({"data": {"fea": X, "gnd": CLASSES}}, {}, LABELS),
        ({"fea": X, "gnd": CLASSES}, {"skip": 1}, LABELS[1:]),
        ({"fea": X, "gnd": CLASSES}, {"na_values": 3, "drop_missing": True}, ["2", "2"]),
        ({"fea": X, "gnd": cell_array("ill", "well", "ill")}, {}, ["ill", "well", "ill"]),
        ({"fea": X, "gnd": ["ill", "well", "ill"]}, {}, ["ill", "well", "ill"]),
    ],
)
def test_a_class_vector_labels_the_samples(read, variables, options, labels):
    frame = read(mat(variables), "t.mat", labels="gnd", **options)
    assert (frame.index.name, frame.index.tolist(), frame.shape[1]) == ("gnd", labels, 2)
    assert "Took the samples' labels from" in notes(frame)


def test_a_note_offers_the_classes(read):
    frame = read(mat({"fea": X, "gnd": CLASSES}), "t.mat")
    assert frame.index.tolist() == [0, 1, 2]
    assert "labels='gnd' takes it" in notes(frame)
    assert "set transpose=True" in notes(read(mat({"fea": X.T, "gnd": CLASSES}), "t.mat"))


@pytest.mark.parametrize(
    ("name", "options", "index"),
    [
        ("gnd", {}, LABELS),
        ("Y", {}, LABELS),
        ("weights", {}, [0, 1, 2]),
        ("Y", {"labels": []}, [0, 1, 2]),
    ],
)
def test_classes_with_a_usual_name_can_be_taken_unasked(tmp_path, name, options, index):
    savemat(tmp_path / "t.mat", {"order": [3, 1, 2], "X": X, name: CLASSES})
    table = _table.read(tmp_path / "t.mat", take_classes=True, **options)
    assert table.frame.index.tolist() == index
    assert any("Took the samples' labels" in note for note in table.notes) == (index == LABELS)


@pytest.mark.parametrize(
    ("variables", "options", "message"),
    [
        ({"X": X, "Y": X}, {}, r"\['X', 'Y'\]; set sheet="),
        ({"X": IMAGES, "gnd": CLASSES}, {}, r"'X' of shape \(2, 4, 3\); reshape"),
        ({"X": IMAGES, "one_hot": np.eye(3)}, {}, "'X' of shape"),
        ({"X": cell_array(X, X.T[:1]), "gnd": CLASSES}, {}, "set sheet="),
        ({"X": X.T, "gnd": CLASSES}, {"labels": "gnd"}, "2 samples.*set transpose=True"),
        ({"X": X, "gnd": CLASSES}, {"labels": "y"}, r"no vector 'y' among \['X', 'gnd'\]"),
        ({"X": X}, {"sheet": "Z"}, "set sheet="),
        ({"X": X * 1j}, {}, "real numbers"),
        ({}, {}, r"variables \[\]"),
    ],
)
def test_refusals(read, variables, options, message):
    with pytest.raises(ValueError, match=message):
        read(mat(variables), "t.mat", **options)
