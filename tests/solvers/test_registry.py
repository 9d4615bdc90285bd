"""The table of solvers, and the manual's recipe for adding to it."""

import inspect
import re

import numpy as np
import pytest
from conftest import METHODS, ROOT, draw
from scipy import sparse
from sklearn.exceptions import ConvergenceWarning

from l1pca import L1PCA, solve
from l1pca._solvers.registry import OPTION_NAMES, SOLVERS, Option, Solver
from l1pca._solvers.run import Result

X = draw("gaussian", 40, 5, 0)


@pytest.fixture
def recipe():
    """Run the manual's own code, and return the name of the solver that it adds."""
    manual = (ROOT / "docs/methods.md").read_text("utf-8")
    section = manual.split("## Adding a solver")[1]
    exec(re.search(r"```python\n(.*?)```", section, re.S).group(1), {})
    (name,) = set(SOLVERS) - set(METHODS)
    return name


def test_the_recipes_solver_runs_its_own_steps(recipe):
    start = np.eye(1, 5)
    with pytest.warns(ConvergenceWarning, match="max_iter=1 "):
        fit = solve(X, 1, recipe, init=start, max_iter=1)
    step = start + 10 * np.sign(start @ X.T) @ X / np.linalg.norm(X, axis=1).sum()
    np.testing.assert_allclose(fit.components, step / np.linalg.norm(step))


def test_the_recipes_solver_gets_restarts_a_trace_and_a_certificate(recipe):
    fit = solve(X, 2, recipe, n_init=8, trace=True)
    assert fit.method == recipe and fit.certificate.local_max
    assert len(fit.trace) == fit.n_iter
    assert fit.objective > solve(X, 2, recipe).objective
    with pytest.raises(ValueError, match=f"'{recipe}' does not use tau"):
        solve(X, 2, recipe, tau=1)


@pytest.mark.parametrize("storage", [np.asarray, sparse.csr_array])
def test_the_recipes_solver_works_in_the_estimator(recipe, storage):
    model = L1PCA(2, recipe, center=None).fit(storage(X))
    fit = solve(X, 2, recipe)
    np.testing.assert_allclose(model.components_, fit.components, atol=1e-10)
    assert model.n_iter_ > solve(X, 2, "nga").n_iter  # it was not NGA under another name


def test_a_declarations_defaults_checks_and_storage_are_obeyed():
    seen = []

    def stay(samples, task):
        seen.append(task.options)
        return Result(task.given_start(), "converged")

    def at_most_one(value, name):
        if value > 1:
            raise ValueError(f"{name} exceeds 1")
        return value

    gamma = Option(at_most_one, default=lambda samples, K: K / samples.n)
    SOLVERS["stay"] = Solver(stay, {"gamma": gamma}, dense_only=True)
    assert solve(X, 2, "stay").gamma == 2 / 40
    L1PCA(2, "stay", gamma=0.25).fit(X)
    assert seen == [{"gamma": 2 / 40}, {"gamma": 0.25}]
    with pytest.raises(ValueError, match="gamma exceeds 1"):
        L1PCA(2, "stay", gamma=2).fit(X)
    with pytest.raises(ValueError, match="'stay' needs a dense array"):
        solve(sparse.csr_array(X), 2, "stay")


@pytest.mark.parametrize("name", OPTION_NAMES)
def test_every_option_is_a_keyword_that_reaches_the_table(name):
    assert name in inspect.signature(solve).parameters and name in L1PCA().get_params()
    with pytest.raises(ValueError, match=f"does not use {name}"):
        solve(X, 1, "exact", **{name: 1})


@pytest.mark.parametrize("method", METHODS)
def test_every_solver_is_documented(method):
    assert f'"{method}"' in solve.__doc__
    assert f'| `"{method}"` |' in (ROOT / "docs/methods.md").read_text("utf-8")
