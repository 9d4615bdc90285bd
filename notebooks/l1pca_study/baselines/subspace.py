"""The common form of every method's answer."""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np

from l1pca._algebra.polar import polar
from l1pca._checks import check_components


class Subspace(NamedTuple):
    """A centre and components, with as much of `L1PCA`'s interface as a comparison needs."""

    center_: np.ndarray  # (d,)
    components_: np.ndarray  # (K, d), orthonormal rows
    restore: Callable[[np.ndarray], np.ndarray] | None = None  # if it does more than project

    def transform(self, X: np.ndarray) -> np.ndarray:
        """Return the (n, K) scores."""
        return (X - self.center_) @ self.components_.T

    def reconstruct(self, X: np.ndarray) -> np.ndarray:
        """Return the (n, d) samples as the method restores them."""
        if self.restore:
            return self.restore(X)
        return self.transform(X) @ self.components_ + self.center_


def as_subspace(answer: Any, name: str, K: int, center: np.ndarray) -> Subspace:
    """Convert the answer of the method `name`: (K, d) components, or an estimator that has them.

    `center` is used unless the estimator has a centre of its own.
    """
    if isinstance(answer, Iterator):
        raise ValueError(f"{name} returns a generator, so its second argument must be named U0")
    if _is_pipeline(answer):
        if len(answer.steps) > 1:
            raise ValueError(f"{name} returned a pipeline; return components in X's own columns")
        answer = answer[-1]

    components = _first_attribute(answer, ["components_", "components"], default=answer)
    if components is None or hasattr(components, "fit"):
        raise ValueError(f"{name} must return components, or a fitted estimator with components_")
    components = check_components(components, len(center), f"the components of {name}")
    components = components * getattr(answer, "scale_", 1)
    if len(components) != K or np.linalg.matrix_rank(components) < K:
        raise ValueError(f"{name} must return {K} independent components, a row each")

    given_center = own_centre(answer)
    return Subspace(center if given_center is None else given_center, polar(components))


def own_centre(answer: Any) -> np.ndarray | None:
    """Return the centre of a fitted estimator, or None for an answer that has none."""
    estimator = answer[-1] if _is_pipeline(answer) else answer
    return _first_attribute(estimator, ["location_", "mean_", "center_"], default=None)


def _is_pipeline(answer: Any) -> bool:
    return hasattr(answer, "steps")


def _first_attribute(owner: Any, names: list[str], default: Any) -> Any:
    return next((getattr(owner, name) for name in names if hasattr(owner, name)), default)
