"""Certificates against known cases and linear programming, and the bound against brute force."""

import sys
from unittest.mock import Mock

import numpy as np
import pytest
from conftest import KINDS, brute_force, draw, orthonormal
from scipy import optimize, sparse
from sklearn.datasets import load_digits

from l1pca import certify, objective, solve, upper_bound

pytestmark = pytest.mark.filterwarnings("ignore:X has rank")


def verdict(X, U):
    certificate = certify(X, U)
    return certificate.kkt, certificate.foc, certificate.local_max


@pytest.mark.parametrize("scale", [1e-200, 1e-9, 1, 1e150])
def test_the_four_verdicts_at_any_scale(scale):
    X = np.array([[1.0, 2], [2, 1]]) * scale
    assert verdict(X, [[0.6, 0.8]]) == (False, False, False)
    assert verdict(X, [[0.5**0.5, 0.5**0.5]]) == (True, True, True)
    # Λ has 11 on its diagonal and −9 elsewhere: symmetric, with the eigenvalue −7.
    assert verdict((10 * np.eye(3) - 1) * scale, np.eye(3)) == (True, False, False)
    assert verdict(np.eye(2) * scale, [[1, 0]]) == (True, True, False)


def test_a_zero_projection_frees_its_sign():
    assert verdict([[2, 1], [0, 3]], [[1, 0]]) == (True, True, False)  # the sign −1/3 does it
    assert verdict([[2, 4], [0, 3]], [[1, 0]]) == (False, False, False)  # −4/3 is out of reach
    assert verdict([[2, 0], [0, 0]], [[1, 0]]) == (True, True, True)  # a zero sample is no kink
    assert "FOC point, not a local maximum" in repr(certify([[2, 1], [0, 3]], [[1, 0]]))


def by_linear_programme(X):
    """Decide KKT and FOC at U = the first two coordinate axes, as feasibility problems.

    The unknowns are the free signs and the off-diagonal entry λ of Λ, and SX = ΛU is linear in
    them. The diagonal of Λ does not depend on them, so Λ is positive semidefinite if |λ| is at
    most the geometric mean of that diagonal.
    """
    S = np.sign(X[:, :2])
    free = np.argwhere(X[:, :2] == 0)
    M = S.T @ X
    effects = np.zeros((len(free) + 1, *M.shape))
    effects[np.arange(len(free)), free[:, 1]] = X[free[:, 0]]
    effects[-1, 0, 1] = effects[-1, 1, 0] = -1
    off_diagonal = ~np.eye(*M.shape, dtype=bool)
    results = []
    for limit in (np.inf, np.sqrt(M[0, 0] * M[1, 1])):
        bounds = [(-1, 1)] * len(free) + [(-limit, limit)]
        found = optimize.linprog(
            np.zeros(len(effects)),
            A_eq=effects[:, off_diagonal].T,
            b_eq=-M[off_diagonal],
            bounds=bounds,
        )
        results.append(found.success)
    return tuple(results)


def test_free_signs_agree_with_a_linear_programme():
    seen = set()
    for seed in range(400):
        rng = np.random.default_rng(seed)
        n, d = rng.integers(3, 9), rng.integers(2, 5)
        X = rng.integers(-3, 4, (n, d)) * (rng.random((n, d)) < 0.6)
        rotation = orthonormal(d, d, seed)
        truth = by_linear_programme(X)
        assert verdict(X @ rotation, rotation[:2])[:2] == truth, seed
        seen.add(truth)
    assert seen >= {(False, False), (True, True)}


def test_thousands_of_free_signs():
    X = sparse.random_array((3000, 40), density=0.1, random_state=np.random.default_rng(0))
    assert verdict(X, np.eye(2, 40))[:2] == by_linear_programme(X.toarray()) == (True, True)


def test_components_from_elsewhere():
    X = draw("gaussian", 80, 6, 0)
    U = solve(X, 2).components
    assert certify(X, U.astype(np.float32)).local_max
    assert certify(X, U.round(7)).local_max
    assert not certify(X, np.linalg.svd(X)[2][:2]).kkt
    with pytest.warns(UserWarning, match="too few digits"):
        certify(X, U.round(4))
    with pytest.raises(ValueError, match="orthonormal"):
        certify(X, 2 * U)
    with pytest.raises(ValueError, match=r"shape \(K, 6\)"):
        certify(X, U.T)


def test_no_nearby_point_beats_a_certified_maximum():
    X = draw("integer", 60, 5, 0)
    fit = solve(X, 3)
    for seed in range(200):
        nearby = np.linalg.qr((fit.components + 1e-4 * orthonormal(3, 5, seed)).T)[0].T
        assert objective(X, nearby) < fit.objective


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(("n", "d", "K"), [(9, 3, 1), (6, 3, 2), (4, 3, 3), (5, 12, 2)])
def test_bound_is_above_the_maximum(kind, n, d, K):
    for seed in range(5):
        X = draw(kind, n, d, seed)
        maximum = brute_force(X, K)
        assert maximum <= upper_bound(X, K) <= 1.3 * maximum


def test_bound_is_tight_for_orthogonal_samples_and_follows_the_scale():
    X = np.diag([1.0, 2, 3])
    assert upper_bound(X, 1) == pytest.approx(np.sqrt(14), rel=0.01)
    assert upper_bound(X * 1e-170, 2) == pytest.approx(upper_bound(X, 2) * 1e-170, rel=1e-6, abs=0)
    assert upper_bound(np.zeros((3, 2)), 1) == 0


def test_bound_survives_crowded_eigenvalues():
    assert upper_bound(sparse.eye_array(300), 4, max_iter=8) == pytest.approx(4 * np.sqrt(300))


@pytest.mark.parametrize(("K", "fraction"), [(1, 0.90), (5, 0.89), (20, 0.88)])
def test_default_solver_comes_close_to_the_bound_on_digits(K, fraction):
    X = load_digits().data
    X -= np.median(X, axis=0)
    assert fraction <= solve(X, K).objective / upper_bound(X, K) <= 1


def test_the_search_for_a_bound_ends_when_it_no_longer_gains(monkeypatch):
    module = sys.modules[upper_bound.__module__]
    principal_axes = Mock(wraps=module.principal_axes)
    monkeypatch.setattr(module, "principal_axes", principal_axes)
    X = sparse.random_array(
        (10_000, 400), density=0.02, random_state=np.random.default_rng(0), format="csr"
    )
    assert 0.8 < solve(X, 5).objective / upper_bound(X, 5) <= 1
    assert principal_axes.call_count < 20
