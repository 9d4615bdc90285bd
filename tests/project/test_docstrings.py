"""`help()` describes every public name as it is."""

import dataclasses
import inspect
import re
import tomllib

import pytest
from conftest import ROOT
from sklearn.datasets import load_iris

import l1pca
import l1pca_study
from l1pca import plots, related


def public_callables():
    """Yield the public functions and classes, and the methods that those classes define."""
    for module in (l1pca, plots, related, l1pca_study):
        for name in module.__all__:
            thing = getattr(module, name)
            if callable(thing):
                yield thing
            members = vars(thing) if inspect.isclass(thing) else {}
            yield from (f for key, f in members.items() if inspect.isfunction(f) and key[0] != "_")


def entries(thing, section):
    """Return the names in a section of a docstring, each with whether it has a description."""
    found = re.search(rf"^{section}\n-+\n(.*?)(\n\n|\Z)", inspect.getdoc(thing), re.S | re.M)
    described = {}
    for heading, text in re.findall(r"^(\S.*)(\n +\S)?", found[1] if found else "", re.M):
        for name in heading.partition(" : ")[0].split(", "):
            described[name.lstrip("*")] = bool(text)
    return described


@pytest.mark.parametrize("thing", list(public_callables()), ids=lambda thing: thing.__qualname__)
def test_a_docstring_describes_each_argument_and_the_result(thing):
    signature = inspect.signature(thing)
    arguments = [name for name in signature.parameters if name != "self"]
    section = "Attributes" if dataclasses.is_dataclass(thing) else "Parameters"
    assert entries(thing, section) == dict.fromkeys(arguments, True)
    assert bool(entries(thing, "Returns")) == (signature.return_annotation is not None)


def test_the_estimator_describes_each_of_its_attributes():
    model = l1pca.L1PCA().fit(load_iris(as_frame=True).data)
    fitted = [name for name in vars(model) if name.endswith("_")]
    assert entries(l1pca.L1PCA, "Attributes") == dict.fromkeys(fitted, True)


def test_the_package_knows_its_version():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    assert l1pca.__version__ == project["version"]


def test_dir_shows_the_helpers_of_the_study():
    assert {"Figures", "fit_baseline", "sweep"} <= set(dir(l1pca_study))
