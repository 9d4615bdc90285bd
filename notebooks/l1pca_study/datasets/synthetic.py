"""Synthetic data: a known subspace with outliers, and the benchmark's workloads."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from l1pca._algebra.polar import random_components
from l1pca._checks import check_choice
from l1pca_study.datasets.images import centred

OUTLIERS = ("scattered", "cluster", "heavy-tailed")
#: The standard deviation of regular samples outside the true subspace, and of a cluster.
NOISE = 0.5
#: The n, d and K of each of the benchmark's workloads.
WORKLOADS = {
    "faces": (400, 10_304, 20),
    "fixed effect": (4000, 2000, 50),
    "tall": (200_000, 50, 5),
    "sparse": (50_000, 2000, 10),
}
SPARSE_ENTRIES_PER_ROW = 30


class Planted(NamedTuple):
    """Samples whose true subspace and outliers are known."""

    X: np.ndarray  # (n, d)
    truth: np.ndarray  # (K, d), the components that the regular samples follow
    outliers: np.ndarray  # (n,), True for an outlier


def planted(
    kind: str,
    fraction: float,
    distance: float,
    seed: int,
    n: int = 300,
    d: int = 30,
    K: int = 3,
    deviations: tuple[float, float] = (6, 4),
) -> Planted:
    """Draw Gaussian samples near a random subspace, and turn a fraction of them into outliers.

    Parameters
    ----------
    kind : {"scattered", "cluster", "heavy-tailed"}
        Scattered outliers are Gaussian, with the standard deviation `distance` in every direction.
        A cluster is a tight group at `distance` along an axis outside the subspace. A heavy-tailed
        outlier is a regular sample plus Cauchy noise of the scale `distance` in every cell.
    fraction : float
        The fraction of the samples that are outliers.
    distance : float
        How extreme they are.
    seed : int
        The seed of the random choices.
    n, d, K : int
        The numbers of samples, of features, and of the subspace's dimensions.
    deviations : (float, float), default (6, 4)
        The standard deviations along the K true axes fall evenly from the first to the second.

    Returns
    -------
    X : ndarray of shape (n, d)
        The samples.
    truth : ndarray of shape (K, d)
        The components that the regular samples follow.
    outliers : ndarray of n bools
        Marks the outliers.
    """
    check_choice(kind, "kind", OUTLIERS)
    if not 0 < K < d:
        raise ValueError(f"K must be from 1 to d − 1 = {d - 1}, not {K}")
    rng = np.random.default_rng(seed)
    axes = random_components(d, d, rng)
    scales = np.full(d, NOISE)
    scales[:K] = np.linspace(*deviations, K)
    X = (rng.standard_normal((n, d)) * scales) @ axes

    outliers = np.arange(n) < round(fraction * n)
    shape = (int(outliers.sum()), d)
    if kind == "scattered":
        X[outliers] = distance * rng.standard_normal(shape)
    elif kind == "cluster":
        X[outliers] = NOISE * rng.standard_normal(shape) + distance * axes[K]
    else:
        X[outliers] += distance * rng.standard_cauchy(shape)
    return Planted(X, axes[:K], outliers)


def workload(name: str, n: int, d: int, K: int, seed: int = 0) -> np.ndarray | sparse.csr_array:
    """Return (n, d) data of one of the `WORKLOADS`. The faces are cropped to that size."""
    check_choice(name, "name", WORKLOADS)
    rng = np.random.default_rng(seed)
    if name == "faces":
        return np.ascontiguousarray(centred("faces")[:n, :d])
    if name == "fixed effect":
        return _fixed_effect(n, d, K, rng)
    if name == "tall":
        return _tall(n, d, rng)
    return _sparse(n, d, rng)


def _fixed_effect(n: int, d: int, K: int, rng: np.random.Generator) -> np.ndarray:
    """Draw uniform scores on K random axes, plus Laplace noise, as the PAMe paper does."""
    scores = rng.random((n, K))
    noise = rng.laplace(scale=NOISE / np.sqrt(2), size=(n, d))
    centred_scores = scores - scores.mean(axis=0)
    return centred_scores @ random_components(K, d, rng) + noise


def _tall(n: int, d: int, rng: np.random.Generator) -> np.ndarray:
    """Draw Gaussian columns of falling scale, and make a tenth of the samples five times larger."""
    X = rng.standard_normal((n, d)) * np.linspace(3, 0.5, d)
    enlarged = rng.permutation(n)[: n // 10]
    X[enlarged] *= 5
    return X


def _sparse(n: int, d: int, rng: np.random.Generator) -> sparse.csr_array:
    """Draw Gaussian entries in columns whose frequencies follow a power law, as words do."""
    frequencies = np.arange(1, d + 1) ** -0.7
    rows = np.repeat(np.arange(n), SPARSE_ENTRIES_PER_ROW)
    columns = rng.choice(d, len(rows), p=frequencies / frequencies.sum())
    values = rng.standard_normal(len(rows))
    return sparse.csr_array((values, (rows, columns)), shape=(n, d))
