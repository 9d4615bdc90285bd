"""The Box–Cox transformation that models of format 3 hold. New fits use `ShiftedLog`."""

from typing import NamedTuple

import numpy as np
from scipy import special

MAX_RATIO = 1e100  # values are clipped to this many times the knot, which keeps all steps finite


class PowerTransform(NamedTuple):
    """The map x ↦ (uᵖ − 1)/p with u = x/knot, or log u for p = 0, on some columns of a table.

    Below the knot it continues as the straight line u − 1, so zero and negative values are allowed.
    Stored models hold this class, so its fields keep their order.
    """

    columns: np.ndarray  # (m,) indices
    powers: np.ndarray  # (m,)
    knots: np.ndarray  # (m,)

    def apply(self, X: np.ndarray) -> np.ndarray:
        """Return a transformed copy of X, of shape (n, d). NaN stays NaN."""
        transformed = X.copy()
        transformed[:, self.columns] = _box_cox(self._ratios(X), self.powers)
        return transformed

    def invert(self, transformed: np.ndarray) -> np.ndarray:
        """Undo `apply`."""
        y = transformed[:, self.columns]
        curved = special.inv_boxcox(y.clip(0, _box_cox(MAX_RATIO, self.powers)), self.powers)
        X = transformed.copy()
        with np.errstate(over="ignore"):
            X[:, self.columns] = np.where(y > 0, curved, y + 1) * self.knots
        return X

    def inverse_slopes(self, X: np.ndarray) -> np.ndarray:
        """Return, for each cell of X, the change that moves its transformed value by 1."""
        slopes = np.ones_like(X)
        slopes[:, self.columns] = np.maximum(self._ratios(X), 1) ** (1 - self.powers) * self.knots
        return slopes

    def _ratios(self, X: np.ndarray) -> np.ndarray:
        with np.errstate(over="ignore"):
            return (X[:, self.columns] / self.knots).clip(-MAX_RATIO, MAX_RATIO)


def _box_cox(ratios: np.ndarray | float, powers: np.ndarray | float) -> np.ndarray:
    return np.where(ratios > 1, special.boxcox(np.maximum(ratios, 1), powers), ratios - 1)
