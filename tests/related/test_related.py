"""The related models against their formulas, and against L1-PCA where they reduce to it."""

import numpy as np
import pytest
from conftest import assert_orthonormal, assert_same_axes, draw, orthonormal
from scipy import sparse
from sklearn.exceptions import ConvergenceWarning
from sklearn.metrics.pairwise import rbf_kernel
from sklearn.utils.estimator_checks import parametrize_with_checks

from l1pca import L1PCA, solve
from l1pca.related import KernelL1PCA, l1_tucker, l21_pca, rotation_invariant_pca

X = draw("gaussian", 60, 7, 0) * np.arange(1, 8)
TENSOR = np.random.default_rng(0).standard_normal((8, 7, 6))
OBJECTIVES = {
    l21_pca: lambda U: np.linalg.norm(X @ U.T, axis=1).sum(),
    rotation_invariant_pca: lambda U: np.abs(X @ U.T @ U).sum(),
}


def test_l21_with_one_component_is_l1_pca():
    start = orthonormal(1, 7, 0)
    assert_same_axes(
        l21_pca(X, 1, init=start).components, solve(X, 1, "nga", init=start).components
    )
    assert l21_pca(sparse.csr_array(X), 1).objective == pytest.approx(solve(X, 1).objective)


@pytest.mark.parametrize("model", OBJECTIVES)
def test_invariant_objectives_are_locally_maximal_and_ignore_the_basis(model):
    start, rotation = orthonormal(3, 7, 0), orthonormal(3, 3, 1)
    fit = model(X, 3, init=start)
    assert fit.converged
    assert_orthonormal(fit.components)
    assert OBJECTIVES[model](rotation @ fit.components) == pytest.approx(fit.objective)
    assert model(X, 3, init=rotation @ start).objective == pytest.approx(fit.objective)
    assert model(X * 1e200, 3, init=start).objective == pytest.approx(fit.objective * 1e200)
    for seed in range(50):
        nearby = np.linalg.qr((fit.components + 1e-4 * orthonormal(3, 7, seed)).T)[0].T
        assert OBJECTIVES[model](nearby) < fit.objective


@pytest.mark.parametrize("model", OBJECTIVES)
def test_invariant_models_keep_the_conventions(model):
    with pytest.warns(ConvergenceWarning, match="max_iter=2"):
        assert len(model(X, 3, init="random", max_iter=2, trace=True).trace) == 2
    with pytest.warns(UserWarning, match="rank 1"):
        assert model(np.outer(X[:, 0], X[0]), 2).converged
    with pytest.raises(ValueError, match="from 1 to 7"):
        model(X, 8)
    with pytest.raises(ValueError, match="NaN"):
        model(X * np.nan, 2)


def test_palme_follows_its_formula():
    U = orthonormal(2, 7, 0)
    fit = rotation_invariant_pca(X, 2, init=U, tau=0.01, beta=300, gamma=0.7, trace=True)
    E, P = U.T @ U, np.sign(X @ U.T @ U)
    for value in fit.trace.objective:
        P = np.sign(0.01 * P + X @ E)
        left, _, right = np.linalg.svd(300 * U + U @ (P.T @ X + X.T @ P), full_matrices=False)
        before, U = U, left @ right
        E = 1.7 * U.T @ U - 0.7 * before.T @ before
        assert value == pytest.approx(OBJECTIVES[rotation_invariant_pca](U))


def test_palme_ascends_without_extrapolation_and_needs_no_square_matrix():
    values = rotation_invariant_pca(X, 3, init="random", gamma=0, trace=True).trace.objective
    assert (np.diff(values) > -1e-9).all()
    wide = draw("gaussian", 3, 200_000, 0)  # d × d would be 320 GB
    assert rotation_invariant_pca(wide, 3).objective >= np.abs(wide).sum()


@pytest.mark.parametrize("whole", [None, 60])
def test_tucker_of_a_matrix_is_l1_pca(whole):
    fit, expected = l1_tucker(X, (whole, 3)), solve(X, 3)
    np.testing.assert_allclose(fit.factors[1], expected.components, atol=1e-10)
    assert fit.objective == pytest.approx(expected.objective)


@pytest.mark.parametrize("ranks", [(3, 3, 2), (1, 1, 1), (5, 1, 2), (2, None, 3)])
def test_hooi_never_falls_below_hosvd(ranks):
    start, fit = l1_tucker(TENSOR, ranks, "hosvd"), l1_tucker(TENSOR, ranks, trace=True)
    assert fit.converged and fit.objective >= start.objective
    assert (np.diff([start.objective, *fit.trace.objective]) > -1e-12).all()
    np.testing.assert_allclose(
        fit.core, np.einsum("ijk,ai,bj,ck->abc", TENSOR, *fit.factors), atol=1e-12
    )
    assert fit.objective == pytest.approx(np.abs(fit.core).sum())
    for factor in fit.factors:
        assert_orthonormal(factor)


def test_rounding_does_not_choose_the_tucker_factors():
    """Reordering the fibres changes the rounding of every sum, as another processor would."""
    tensor = np.random.default_rng(0).standard_normal((120, 100, 12))
    fit = l1_tucker(tensor, (None, None, 3))
    reordered = l1_tucker(tensor[::-1], (None, None, 3))
    np.testing.assert_allclose(reordered.factors[2], fit.factors[2], atol=1e-10)


def test_tucker_restores_a_tensor_of_its_ranks():
    tensor = l1_tucker(TENSOR, (2, 3, 2)).reconstruct()
    np.testing.assert_allclose(l1_tucker(tensor, (2, 3, 2)).reconstruct(), tensor, atol=1e-10)


@pytest.mark.parametrize(
    ("ranks", "message"),
    [((2, 2), "3 entries"), (2, "3 entries"), ((9, 2, 2), "at most"), ((0, 2, 2), "at least 1")],
)
def test_tucker_refuses_bad_ranks(ranks, message):
    with pytest.raises(ValueError, match=message):
        l1_tucker(TENSOR, ranks)


@pytest.mark.parametrize(("n", "d", "K"), [(60, 7, 1), (150, 20, 4), (25, 100, 3)])
def test_linear_kernel_is_mean_centred_l1_pca(n, d, K):
    data, new = draw("gaussian", n, d, 0) + 5, draw("gaussian", 9, d, 1)
    kernel, plain = KernelL1PCA(K).fit(data), L1PCA(K, center="mean").fit(data)
    assert kernel.objective_ == pytest.approx(plain.objective_)
    np.testing.assert_allclose(
        np.abs(kernel.transform(new)), np.abs(plain.transform(new)), atol=1e-8
    )


def test_kernel_signs_are_a_fixed_point_and_may_be_precomputed():
    gram, centring = rbf_kernel(X, gamma=0.01), np.eye(60) - 1 / 60
    scores = KernelL1PCA(1, "rbf", gamma=0.01).fit_transform(X)
    assert np.array_equal(np.sign(centring @ gram @ centring @ np.sign(scores)), np.sign(scores))
    np.testing.assert_allclose(
        KernelL1PCA(1, "precomputed").fit_transform(gram), scores, atol=1e-10
    )


@pytest.mark.filterwarnings("ignore:X has rank")
@parametrize_with_checks([KernelL1PCA(kernel="rbf")])
def test_scikit_learn_checks(estimator, check):
    check(estimator)


def test_kernel_sums_duplicate_sparse_entries():
    untidy = sparse.csr_array(([1.0, 1, 1, 1, 3], [0, 0, 1, 1, 0], [0, 2, 4, 5]))
    assert KernelL1PCA(1, "rbf").fit(untidy).objective_ == pytest.approx(1.7806, abs=1e-4)


def test_many_samples_need_no_gram_matrix_or_are_refused():
    many = draw("gaussian", 30_000, 3, 0) * [3, 1, 1]
    model = KernelL1PCA(1).fit(many)
    assert np.abs(model.transform(many)).sum() == pytest.approx(model.objective_)
    with pytest.raises(ValueError, match=r"at most 20,000 samples.*7\.2 GB"):
        KernelL1PCA(1, "rbf").fit(many)


@pytest.mark.parametrize(("kernel", "d"), [("rbf", 1), ("rbf", 7), ("poly", 2), ("cosine", 3)])
def test_kernel_components_are_orthonormal_in_feature_space(kernel, d):
    data = draw("gaussian", 200, d, 0)
    model = KernelL1PCA(3, kernel).fit(data)
    scores = model.transform(data)
    np.testing.assert_allclose(model.dual_coef_ @ scores, np.eye(3), atol=1e-6)
    assert np.abs(scores).sum() == pytest.approx(model.objective_)


def test_an_indefinite_kernel_loses_its_negative_part():
    with pytest.warns(UserWarning, match="not positive semidefinite"):
        model = KernelL1PCA(2, "sigmoid").fit(X)
    assert np.abs(model.transform(X)).sum() == pytest.approx(model.objective_)
