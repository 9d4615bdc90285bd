"""Look up a method by its name, and fit it. This is what the notebooks import.

A name is one that `definitions.py` declares, or "module:function" for a user's own ``fit(X, K)``
in notebooks/module.py.
"""

import warnings
from collections.abc import Iterable
from typing import Any

import numpy as np

from l1pca import L1PCA
from l1pca_study.baselines.definitions import is_solver, solver_options
from l1pca_study.baselines.plugins import users_function
from l1pca_study.baselines.registry import METHODS, Method, Setting
from l1pca_study.baselines.shared_work import robust_centre
from l1pca_study.baselines.subspace import Subspace, as_subspace
from l1pca_study.typed_values import as_list

__all__ = ["chosen", "declaration", "fit_baseline", "is_solver", "label", "solver_options"]

IMAGE_BASELINES = ("median filter", "saturated")
#: The methods that can fit any table, other than those of `solve`.
TABLE_BASELINES = tuple(
    name
    for name, method in METHODS.items()
    if method.fit and not is_solver(name) and name not in IMAGE_BASELINES
)


def declaration(name: str) -> Method:
    """Return a method's declaration, which is an empty one for a user's own function."""
    return METHODS.get(name, Method(fit=None))


def label(name: str) -> str:
    """Return a method's name as legends and tables write it."""
    if name.endswith(", masked"):
        return label(name.removesuffix(", masked")) + ", masked"
    return declaration(name).label or name


def chosen(methods: str | Iterable[str], extra: Iterable[str] = ()) -> list[str]:
    """Check a notebook's `methods` before any work is done, and correct their capitals.

    `extra` lists the declared methods that have no fit, and that this notebook runs itself.
    """
    names = as_list(methods)
    spellings = {
        name.lower(): name for name, method in METHODS.items() if method.fit or name in extra
    }
    for name in names or [""]:
        if ":" in str(name):
            users_function(name)
        elif str(name).lower() not in spellings:
            known = ", ".join(map(repr, spellings.values()))
            raise ValueError(
                f"there is no method {name!r}; choose from {known}, "
                "or 'module:function' for a fit(X, K) in notebooks/module.py"
            )
    corrected = [spellings.get(name.lower(), name) for name in names]
    return list(dict.fromkeys(corrected))


def fit_baseline(method: str, X: np.ndarray, K: int, *fields: Any, **named: Any) -> Any:
    """Fit K components to the (n, d) samples X, and return an `L1PCA` or a `Subspace`.

    Further arguments are the fields of `Setting`. For a method that does not accept missing
    values, each is replaced by the median of its column.
    """
    (name,) = chosen(method)
    declared = declaration(name)
    setting = Setting(*fields, **named)
    if not declared.takes_missing and np.isnan(X).any():
        X = np.where(np.isnan(X), np.nanmedian(X, axis=0), X)

    if declared.fit is None:
        answer = users_function(name)(X.copy(), K)
    else:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", ".* may be a second group")  # we plant such groups
            answer = declared.fit(X, K, setting)
        if isinstance(answer, Subspace | L1PCA):
            return answer
    return as_subspace(answer, name, K, robust_centre(X, setting))
