"""Keep gross values from shrinking all other samples to a dot, by marking them at the edge."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from l1pca.plots._scatter import scatter

NEAR = 8  # a value within so many interquartile ranges of the quartiles is never far
MAX_STRETCH = 4  # an axis may be so many times as long as the other samples need
EDGE = 0.1  # the gap between those samples and the far ones, as a fraction of that length
SAME_SPOT = 0.03  # circles that are closer than this fraction of each axis cannot be told apart
MAX_NAMED_SPOTS = 12


def scatter_near(
    ax: Axes, points: np.ndarray, hue: Any, in_view: Any = ()
) -> tuple[np.ndarray, list[np.ndarray]]:
    """Draw (n, 2) points, with only the near ones and those `in_view` inside the limits.

    Returns where each point shows, and the indices of the far samples at each spot that is to be
    named. Those are the spots of the furthest samples, and within each the furthest comes first.
    """
    low, high = np.quantile(points, [0.25, 0.75], axis=0)
    is_near = (points >= low - NEAR * (high - low)) & (points <= high + NEAR * (high - low))
    near = np.vstack([np.where(is_near, points, np.nan), *in_view])
    low, high = np.nanmin(near, axis=0), np.nanmax(near, axis=0)
    length = high - low
    is_cut = (length > 0) & (np.ptp(points, axis=0) > MAX_STRETCH * length)
    shown = np.where(is_cut, points.clip(low - EDGE * length, high + EDGE * length), points)
    excess = (np.abs(points - shown) / np.where(is_cut, length, 1)).max(axis=1)
    far = np.argsort(-excess, kind="stable")[: np.count_nonzero(excess)]
    earlier = ax.dataLim.frozen()
    scatter(ax, points, hue)
    if len(far):
        ax.dataLim.set(earlier)
        ax.update_datalim(shown)
        ax.plot(*shown[far].T, "o", ms=7, mfc="none", mec="black", mew=0.8)
        count = "1 sample lies" if len(far) == 1 else f"{len(far):,} samples lie"
        ax.set_title(f"○ {count} beyond the edge", loc="right", fontsize="small")
    return shown, _spots(shown, far)


def _spots(shown: np.ndarray, far: np.ndarray) -> list[np.ndarray]:
    """Group the far samples whose circles coincide."""
    reach = SAME_SPOT * np.ptp(shown, axis=0)
    spots: list[np.ndarray] = []
    while len(far) and len(spots) < MAX_NAMED_SPOTS:
        is_here = (np.abs(shown[far] - shown[far[0]]) <= reach).all(axis=1)
        spots.append(far[is_here])
        far = far[~is_here]
    return spots


def spot_labels(
    shown: np.ndarray, spots: list[np.ndarray], names: Sequence[Any]
) -> tuple[np.ndarray, list[Any]]:
    """Return the place of each spot, and its sample's name or else a count with the names."""
    labels = []
    for spot in spots:
        listed = ", ".join(str(names[i]) for i in spot[:MAX_NAMED_SPOTS])  # it is cut to fit
        labels.append(names[spot[0]] if len(spot) == 1 else f"{len(spot):,} samples: {listed}")
    return shown[[spot[0] for spot in spots]], labels
