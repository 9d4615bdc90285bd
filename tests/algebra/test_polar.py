"""The polar factor against the SVD, and the paper's lemmas about it."""

import numpy as np
import pytest
from conftest import assert_orthonormal, orthonormal, svd_polar

from l1pca._algebra.polar import polar


@pytest.mark.parametrize("d", [6, 400])
@pytest.mark.parametrize("smallest", [1, 0.05, 1e-3, 1e-9, 0])
def test_factor_is_orthonormal_with_a_semidefinite_partner(d, smallest):
    M = orthonormal(4, 4, 0) * [1, 1, 0.5, smallest] @ orthonormal(4, d, 1)
    U = polar(M)
    H = M @ U.T
    assert_orthonormal(U)
    np.testing.assert_allclose(H @ U, M, atol=1e-13)
    np.testing.assert_allclose(H, H.T, atol=1e-13)
    assert np.linalg.eigvalsh(H)[0] > -1e-13
    assert np.array_equal(U, polar(M.copy()))


@pytest.mark.parametrize("scale", [1e-170, 1, 1e170])
def test_factor_matches_the_svd_at_any_scale(scale):
    M = np.random.default_rng(0).standard_normal((3, 300))
    np.testing.assert_allclose(polar(M * scale), svd_polar(M), atol=1e-13)


@pytest.mark.parametrize("seed", range(20))
def test_lemma_2_1_quadratic_growth(seed):
    M = np.random.default_rng(seed).integers(-2, 3, (3, 5)).astype(float)
    U, Z = polar(M), orthonormal(3, 5, seed)
    least = np.linalg.svd(M, compute_uv=False)[-1]
    assert np.vdot(U - Z, M) >= least / 2 * np.square(U - Z).sum() - 1e-12


@pytest.mark.parametrize("seed", range(10))
def test_lemma_2_2_needs_a_small_weight(seed):
    A = np.random.default_rng(seed).standard_normal((3, 5))
    left, values, right = np.linalg.svd(A, full_matrices=False)
    wrong = left * [1, 1, -1] @ right  # stationary, but no polar factor of A
    assert np.allclose(polar(1.1 * values[-1] * wrong + A), wrong)
    assert np.allclose(polar(0.9 * values[-1] * wrong + A), polar(A))


def test_zero_columns_stay_zero_when_rank_is_lost():
    assert not polar(np.array([[0.0, 1, 2], [0, 1, 2]]))[:, 0].any()
    assert_orthonormal(polar(np.zeros((2, 3))))
