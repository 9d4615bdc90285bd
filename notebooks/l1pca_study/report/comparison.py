"""Compare the fit with ordinary PCA, and say whether outliers have turned PCA.

A large angle between the two subspaces does not show that they have, because a component that is
hardly stronger than the next points in a random direction. Nor does a better fit to the samples
that trimming kept, because those were chosen to fit. So the evidence is taken from PCA alone:
outliers that turn a component stand out in its scores.

If the samples are Gaussian, the left singular vectors of the centred data are uniformly
distributed, whatever the covariance and the shape of the table. Each component's scores then look
exactly like a Gaussian sample, and the Shapiro-Wilk test (Biometrika 52, 1965) keeps its level.

Nothing here declares PCA safe, because enough outliers can turn both fits alike.
"""

from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import stats

from l1pca import L1PCA
from l1pca._estimator.caveats import SECOND_GROUP_FRACTION
from l1pca_study.baselines.methods import fit_baseline
from l1pca_study.report.text import counted
from l1pca_study.trials.measures import angle

FALSE_ALARM_RATE = 0.02  # on Gaussian data, for all components together
FAR = 3  # robust standard deviations from the median score
MIN_VARIANCE_FRACTION = 0.25  # of a component that far samples must supply; in a Gaussian it is 3 %
SMALL_ANGLE = 10  # degrees; a component so near to a subspace counts as lying in it
MIN_TESTED_SAMPLES = 3  # the Shapiro-Wilk test needs this many
MAX_TESTED_SAMPLES = 5000  # with more, its p-value is inaccurate, and chance is no longer a concern
ROUNDING = 1e-9  # smaller fractions of the largest value are rounding errors


class DrivenComponent(NamedTuple):
    """A component of PCA that owes much of its variance to samples far from the rest."""

    number: int  # from 1
    far: np.ndarray  # n bools that mark those samples
    variance_fraction: float  # that they supply
    degrees: float  # between the component and the L1-PCA subspace

    def describe(self) -> str:
        """Give the evidence in a sentence."""
        return (
            f"PCA's component {self.number} owes {self.variance_fraction:.0%} of its variance to "
            f"{counted(self.far.sum(), 'sample')} far from the rest."
        )


def against_pca(
    model: L1PCA, Z: np.ndarray, plain: np.ndarray, drawn: np.ndarray | None = None
) -> tuple[pd.DataFrame, str]:
    """Return a table of how well the two subspaces fit, and a conclusion.

    Z and `plain` are (n, d), centred and scaled as the model is. Z is the data that the model
    fitted. In `plain`, which PCA is given, missing values are imputed but no cell is repaired.
    Outliers are sought in `drawn`, which is `plain` with noise in its imputed cells.
    """
    U = model.components_
    pca = fit_baseline("PCA", plain, model.n_components_)
    table = pd.DataFrame(
        {
            "L1-PCA": _goodness_of_fit(Z, model.support_, np.zeros(Z.shape[1]), U),
            "PCA": _goodness_of_fit(Z, model.support_, pca.center_, pca.components_),
        }
    )
    pca_scores = pca.transform(plain if drawn is None else drawn)
    has_variance = pca_scores.std(axis=0) > ROUNDING * np.abs(pca_scores).max()
    if not has_variance.any():
        return table, "All samples are equal, so there is nothing to compare."
    pca_components = pca.components_[has_variance]  # the others are arbitrary
    driven = _driven_components(pca_scores[:, has_variance], pca_components, U)
    return table, _conclusion(model, angle(U, pca_components), driven, _pca_wins(table))


def _goodness_of_fit(
    Z: np.ndarray, fitted: np.ndarray, centre: np.ndarray, components: np.ndarray
) -> dict[str, float]:
    """Measure how well an affine subspace fits the samples Z, of which some are `fitted`."""
    scores = (Z - centre) @ components.T
    distances = np.linalg.norm(Z - centre - scores @ components, axis=1)
    distances[distances <= ROUNDING * np.abs(Z).max()] = 0
    explained = scores[fitted].var(axis=0).sum() / (Z[fitted].var(axis=0).sum() or 1)
    return {
        "variance explained in the samples that L1-PCA fitted (%)": 100 * explained,
        "median distance of all samples from the subspace": np.median(distances),
        "root mean square of those distances": np.sqrt(np.mean(distances**2)),
    }


def _pca_wins(table: pd.DataFrame) -> bool:
    """Say whether PCA explains at least as much variance, and has no larger distances."""
    explained, *distances = table["PCA"] - table["L1-PCA"]
    return explained >= 0 and max(distances) <= 0


def _driven_components(
    pca_scores: np.ndarray, pca_components: np.ndarray, U: np.ndarray
) -> list[DrivenComponent]:
    """Find the components whose scores, (n, K), have outliers that chance does not explain."""
    level = FALSE_ALARM_RATE / len(pca_components)  # Bonferroni's correction
    driven = []
    for k, scores in enumerate(pca_scores.T):
        deviations = scores - np.median(scores)
        far = np.abs(deviations) > FAR * stats.median_abs_deviation(scores, scale="normal")
        fraction = np.square(deviations[far]).sum() / np.square(deviations).sum()
        if fraction >= MIN_VARIANCE_FRACTION and _is_not_gaussian(scores, level):
            degrees = angle(pca_components[[k]], U)
            driven.append(DrivenComponent(k + 1, far, fraction, degrees))
    return driven


def _is_not_gaussian(scores: np.ndarray, level: float) -> bool:
    if len(scores) < MIN_TESTED_SAMPLES:
        return False
    if len(scores) > MAX_TESTED_SAMPLES:
        return True
    return bool(stats.shapiro(scores / scores.std()).pvalue < level)


def _conclusion(model: L1PCA, degrees: float, driven: list[DrivenComponent], pca_wins: bool) -> str:
    apart = f"The largest angle between the two subspaces is {degrees:.0f}°."
    turned = [component for component in driven if component.degrees > SMALL_ANGLE]
    minority = max([model._far_fraction, *(component.far.mean() for component in driven)])
    # Far samples that trimming left out cannot have turned L1-PCA.
    shared = [component for component in driven if model.support_[component.far].mean() > 0.5]
    if minority > SECOND_GROUP_FRACTION:
        if shared:
            effect = (
                "L1-PCA has kept most of them, so if they are errors, they may have turned both "
                "fits. A larger trim (up to 0.5) may leave them out."
            )
        else:
            effect = "PCA is fitted to both groups, and L1-PCA mainly to the larger one."
        return (
            f"{apart} About {minority:.0%} of the samples lie far from the rest. So large a "
            f"minority is a second group, and the data cannot say whether it is valid. {effect}"
        )
    if turned:
        worst = max(turned, key=lambda component: component.degrees)
        if pca_wins:
            return (
                f"{apart} {worst.describe()} But PCA fits at least as well by every row of the "
                "table, so those samples have done it no harm that this report can measure."
            )
        return (
            f"{apart} {worst.describe()} It lies {worst.degrees:.0f}° from the L1-PCA subspace: "
            "outliers have drawn PCA away from the majority, and turned its components."
        )
    if shared:
        return (
            f"{apart} {shared[0].describe()} L1-PCA has kept most of them and follows the same "
            "direction, so if they are errors, they may have turned both fits. A larger trim (up "
            "to 0.5) or a smaller K may leave them out."
        )
    if degrees > SMALL_ANGLE:
        return (
            f"{apart} This report cannot tell why. Mild outliers can cause such an angle, and so "
            "can chance, if the samples are few or component K is hardly stronger than the next."
        )
    return (
        f"{apart} Agreement alone does not rule out outliers, since a large group of them can "
        "turn both fits alike."
    )
