"""PARAMS is read as people type it."""

import pytest
from notebook_tools import make

from l1pca_study.commands import parameters


def test_a_misspelt_parameter_is_an_error(project):
    done = make(project, "run", "NB=outliers", "PARAMS=drawz=2")
    assert done.returncode and "'drawz=2'" in done.stderr and "draws" in done.stderr


@pytest.mark.parametrize(
    ("typed", "value"),
    [
        ("x=[0, 0.1]", [0, 0.1]),
        ("x='[0, 0.1]'", [0, 0.1]),
        ("x=[[8, 3, 1], [9,2,1]]", [[8, 3, 1], [9, 2, 1]]),
        ("x=['PCA, robust centre', 'mine:fit']", ["PCA, robust centre", "mine:fit"]),
        ("x=[PCA, mine:fit, 'a, b']", ["PCA", "mine:fit", "a, b"]),
        ("x='2024'", "2024"),
        ("x=2024", 2024),
        (r"x=\t", "\t"),
        ("x=' '", " "),
        ('x="depth (m)"', "depth (m)"),
        (r"x=my\ sheet", "my sheet"),
        ("x=,", ","),
        ("x=;", ";"),
        ("x=-999", -999),
        ("x=None", None),
        ("x=false", False),
        ("x=TRUE", True),
        ("x='false'", "false"),
    ],
)
def test_parameters_are_read_as_people_type_them(typed, value):
    known = {"x": None, "K": 2, "Ks": [1]}
    assert parameters.parse(f"Ks=4 {typed} K='3'", known) == {"Ks": [4], "x": value, "K": 3}


@pytest.mark.parametrize(("typed", "value"), [("false", False), ("'no'", False), ("Yes", True)])
def test_a_switch_takes_the_usual_words_and_no_others(typed, value):
    assert parameters.parse(f"transpose={typed}", {"transpose": False})["transpose"] is value
    with pytest.raises(SystemExit, match="must be True or False"):
        parameters.parse("transpose=maybe", {"transpose": False})


def test_a_setting_of_make_inside_params_is_sent_outside():
    with pytest.raises(SystemExit, match=r"WIDTH=3\.4 is a setting of make, so put it outside"):
        parameters.parse("WIDTH=3.4", {"K": 2})
