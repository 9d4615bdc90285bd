"""The solvers: the methods of `l1pca.solve`, and the user's variants of them.

A variant is run by `solve` itself. So it has the start, the default weights, the limit on steps and
the certificate of our methods, and there is no second copy of those rules.
"""

import warnings
from functools import partial
from typing import Any
from unittest.mock import patch

import numpy as np
from scipy import sparse

from l1pca import Fit, solve
from l1pca._algebra.samples import Samples
from l1pca._solvers.registry import BETA, GAMMA, ITERATIVE, SOLVERS, TAU, Solver
from l1pca._solvers.run import Result, Stop, Task
from l1pca_study.baselines.generators import (
    Generator,
    check_orthonormal,
    is_generator,
    iterates,
    weights_taken,
)
from l1pca_study.baselines.plugins import is_users, users_function
from l1pca_study.notes import note

WEIGHT_OPTIONS = {"tau": TAU, "beta": BETA, "gamma": GAMMA}


def variant(method: str) -> Generator | None:
    """Return the user's generator that a method's name stands for, or None for any other method."""
    if not is_users(method):
        return None
    function = users_function(method)
    return function if is_generator(function) else None


def is_solver(method: str) -> bool:
    """Say whether a method takes steps from a start, so that its steps and cost can be compared.

    Parameters
    ----------
    method : str
        A method's name.

    Returns
    -------
    bool
        True for a method of `l1pca.solve`, and for a user's generator.
    """
    return method.lower() in SOLVERS or variant(method) is not None


def options_taken(method: str) -> list[str]:
    """Return the names of the options of `solve` that a solver accepts."""
    if generator := variant(method):
        return [*ITERATIVE, *weights_taken(generator)]
    if not is_solver(method):
        raise ValueError(f"{method!r} is not one of solve's methods: {', '.join(SOLVERS)}")
    return list(SOLVERS[method.lower()].options)


def solver_options(method: str) -> dict[str, Any]:
    """Return the options with which the experiments run a solver.

    Parameters
    ----------
    method : str
        A method of `l1pca.solve`, or "module:function" for a user's generator.

    Returns
    -------
    dict
        Keywords for `run_solver`. A method that extrapolates gets γ = 1, as the PAMe authors have
        it, and all else keeps the default of `solve`.
    """
    options: dict[str, Any] = {"method": method if is_users(method) else method.lower()}
    if "gamma" in options_taken(method):
        options["gamma"] = 1
    return options


def run_solver(X: Any, K: int, method: str = "auto", **options: Any) -> Fit:
    """Call `l1pca.solve`, whose method may here be a user's generator.

    Parameters
    ----------
    X : array of shape (n, d)
        The samples, used as given.
    K : int
        The number of components.
    method : str, default "auto"
        A method of `l1pca.solve`, or "module:function".
    **options
        Further options of `l1pca.solve`.

    Returns
    -------
    Fit
        A run that does not stop counts where it ends, and its `stop` says so.
    """
    if generator := variant(method):
        return run_generator(generator, X, K, method, **options)
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".* is in a cycle")
        return solve(X, K, method, **options)


def run_generator(generator: Generator, X: Any, K: int, method: str, **options: Any) -> Fit:
    """Have `solve` run a generator, under the name `method`."""
    X = X.toarray() if sparse.issparse(X) else np.asarray(X, dtype=float)
    weights = {name: WEIGHT_OPTIONS[name] for name in weights_taken(generator)}
    solver = Solver(partial(_follow, method, generator, X), ITERATIVE | weights)
    with patch.dict(SOLVERS, {method: solver}), warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".*method=")  # this advice is for our own methods
        fit = solve(X, K, method, **options)
    if not fit.converged:
        note(
            f"{method} had not stopped after {fit.n_iter:,} steps, and counts where it was cut off."
        )
    return fit


def _follow(name: str, generator: Generator, X: np.ndarray, samples: Samples, task: Task) -> Result:
    """Make one run of a generator, as a solver of `solve` does."""
    U = task.given_start()
    stop: Stop = "converged"
    for iterate in iterates(name, generator, X, U, task.options):
        if iterate.is_step:
            if not task.history.steps_left:
                stop = "max_iter"
                break
            task.history.count()
        U, S = iterate.U, iterate.S
    check_orthonormal(name, U)
    return Result(U, stop, samples.split(S.T.astype(np.int8)))
