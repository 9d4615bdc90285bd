"""Say how much of the variance K components explain."""

import numpy as np
import pandas as pd

from l1pca import L1PCA
from l1pca._algebra.samples import Samples
from l1pca._algebra.spectrum import principal_axes
from l1pca_study.report.text import counted, listed

MUCH_UNEXPLAINED = 0.2  # of the variance
MANY_MISSING = 0.1  # of the cells


def with_imputation_noise(model: L1PCA, Z: np.ndarray, missing: np.ndarray) -> np.ndarray:
    """Give the imputed cells of the centred and scaled Z the noise that the observed ones have.

    Without it, the samples in which a rare feature is observed would seem to be outliers.
    """
    if not model._cell_model or not missing.any():
        return Z
    drawn = model._cell_model.with_random_imputations(Z * model.scale_ + model.center_, missing)
    return (drawn - model.center_) / model.scale_


def pca_variance_ratios(Z: np.ndarray, most: int) -> np.ndarray:
    """Return the fractions of the variance of Z, (n, d), that PCA's first components explain.

    No other components, as many in number, explain more in total.
    """
    centred = Z - Z.mean(axis=0)
    centred = centred / (np.abs(centred).max() or 1)  # so that the squares cannot overflow
    sums_of_squares, _ = principal_axes(Samples(centred), min(most, *Z.shape))
    return sums_of_squares.clip(0) / (np.vdot(centred, centred) or 1)


def advice_on_k(model: L1PCA, shares: np.ndarray) -> str:
    """Say what the chosen K explains, and what would explain more. `shares` are PCA's ratios."""
    ratios = model.explained_variance_ratio_
    each = f" ({listed(f'{ratio:.1%}' for ratio in ratios)})" if len(ratios) > 1 else ""
    advice = (
        f"With K = {len(ratios)}, the fit explains {ratios.sum():.1%} of the variance of the "
        f"fitted samples{each}. For PCA of those samples, explaining 80% takes "
        f"{_components_needed(shares, 0.8)}, and 95% takes "
        f"{_components_needed(shares, 0.95)}. You can set K to a number, or to a fraction of the "
        "variance such as K=0.9."
    )
    unexplained = 1 - ratios.sum()
    if unexplained > MUCH_UNEXPLAINED:
        advice += (
            f" The other {unexplained:.0%} of the variance is unexplained, and outliers may hide "
            "there: a sample is flagged only if it stands out against all of that variation. If "
            "further components explain much of it, try a larger K."
        )
    return advice


def effect_of_missing_values(X: pd.DataFrame) -> str:
    """Say how imputation affects the report's figures, or nothing if X is complete."""
    missing_fraction = X.isna().to_numpy().mean()
    if missing_fraction == 0:
        return ""
    effect = (
        f"Missing values affect these figures, since {missing_fraction:.1%} of the cells are "
        "imputed. An imputed value follows the pattern of the other cells, so the explained "
        "variance can be overstated. A sample with missing values has less certain scores. It can "
        "be flagged because of its imputed values, and the list of flagged samples then says so."
    )
    if missing_fraction > MANY_MISSING:
        effect += (
            " With this many missing cells, and above all with few samples, the overstatement can "
            "be large: even pure noise then seems to have components."
        )
    return effect


def _components_needed(ratios: np.ndarray, goal: float) -> str:
    n_too_few = int((ratios.cumsum() < goal).sum())
    if n_too_few == len(ratios):
        return f"more than {counted(n_too_few, 'component')}"
    return counted(n_too_few + 1, "component")
