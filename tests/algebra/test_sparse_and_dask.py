"""Sparse, float32, memory-mapped and Dask data against plain arrays."""

import dask.array as da
import dask.dataframe as dd
import numpy as np
import pandas as pd
import pytest
from conftest import PAPER, draw, orthonormal
from distributed import Client, LocalCluster, futures_of
from scipy import sparse

from l1pca import L1PCA, certify, objective, solve, upper_bound
from l1pca._algebra.spectrum import principal_axes
from l1pca._algebra.storage import as_samples

STREAMING = ["auto", *PAPER]


def mostly_zero(n, d, density, seed=0):
    """A dense array with few non-zeros, but with one full column and some zero rows."""
    rng = np.random.default_rng(seed)
    X = rng.normal(1, 2, (n, d)) * (rng.random((n, d)) < density)
    X[:, 0] = rng.normal(5, 1, n)
    X[::17] = 0
    return X


@pytest.fixture(scope="module")
def cluster():
    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "threads_per_worker": 1}
    with LocalCluster(n_workers=2, **options) as local, Client(local) as client:
        yield client


@pytest.mark.parametrize("method", STREAMING)
@pytest.mark.parametrize("center", ["spatial-median", "median", "mean", None])
@pytest.mark.parametrize(("n", "d", "scale"), [(150, 12, None), (30, 100, "mad")])
def test_sparse_matches_dense(method, center, n, d, scale):
    X = mostly_zero(n, d, 0.3)
    expected = L1PCA(3, method, center, scale).fit(X)
    model = L1PCA(3, method, center, scale).fit(sparse.coo_matrix(X))
    np.testing.assert_allclose(model.center_, expected.center_, atol=1e-8)
    np.testing.assert_allclose(model.components_, expected.components_, atol=1e-7)
    np.testing.assert_allclose(
        model.transform(sparse.csc_array(X)), expected.transform(X), atol=1e-6
    )
    assert list(model.diagnose(sparse.csr_array(X)).kind) == list(expected.diagnose(X).kind)


def test_sparse_data_too_large_to_densify():
    X = sparse.random_array(
        (20_000, 400_000), density=1e-5, random_state=np.random.default_rng(0), format="csr"
    )
    model = L1PCA(2, center="mean").fit(X)
    assert model.certificate_.local_max
    scores = X @ model.components_.T - model.center_ @ model.components_.T
    assert model.objective_ == pytest.approx(np.abs(scores).sum())


def test_duplicate_sparse_entries_add_up_and_are_left_alone():
    X = sparse.csr_array((np.array([200.0, 200, 1]), [0, 0, 1], [0, 2, 3]), shape=(2, 2))
    for data in (X, sparse.coo_array((X.data.astype(np.uint8), ([0, 0, 1], [0, 0, 1])))):
        assert solve(data, 1).objective == pytest.approx(np.hypot(400, 1))
    assert X.data.tolist() == [200, 200, 1]


@pytest.mark.parametrize(("n", "d"), [(300, 20), (20, 300), (400, 300)])
@pytest.mark.parametrize("store", [np.array, sparse.csr_array])
def test_principal_axes_match_the_svd(n, d, store):
    X, weights = mostly_zero(n, d, 0.2), np.linspace(1, 2, n)
    values, axes = principal_axes(as_samples(store(X), X.mean(axis=0)), 3, weights)
    _, singular, right = np.linalg.svd((X - X.mean(axis=0)) * np.sqrt(weights)[:, None])
    np.testing.assert_allclose(values, singular[:3] ** 2)
    np.testing.assert_allclose(np.abs(axes @ right[:3].T), np.eye(3), atol=1e-8)
    assert upper_bound(store(X), 2, max_iter=3) == pytest.approx(upper_bound(X, 2, max_iter=3))


@pytest.mark.parametrize(
    ("n", "d", "K"), [(120, 20_000, 4), (2000, 1100, 6), (120_000, 20, 3), (9000, 250, 2)]
)
def test_large_paths_give_one_certified_answer(n, d, K, tmp_path):
    in_float32 = (draw("gaussian", n, d, 0) * np.linspace(3, 0.5, d)).astype(np.float32)
    in_float32[::50] = 0
    X = in_float32.astype(np.float64)
    np.save(tmp_path / "x.npy", X)
    start = orthonormal(K, d, 0)
    fit = solve(X, K, init=start, trace=True)
    assert certify(X, fit.components).local_max and len(fit.trace) == fit.n_iter
    assert fit.objective == pytest.approx(np.abs(X @ fit.components.T).sum(), rel=1e-12)
    assert fit.objective > 0.998 * solve(X, K, "pame", init=start, gamma=1).objective
    for other in (in_float32, np.load(tmp_path / "x.npy", mmap_mode="r"), X * 1e-150):
        np.testing.assert_allclose(
            solve(other, K, init=start).components, fit.components, atol=1e-9
        )


@pytest.mark.parametrize("center", [None, "mean"])
def test_large_sparse_path(center):
    X = mostly_zero(34_000, 70, 0.1)
    options = {"center": center, "init": orthonormal(3, 70, 0)}
    model = L1PCA(3, **options).fit(sparse.csr_array(X))
    assert certify(X - model.center_, model.components_).local_max
    assert model.objective_ > 0.998 * L1PCA(3, "pame", gamma=1, **options).fit(X).objective_


@pytest.mark.parametrize("method", STREAMING)
def test_dask_on_a_cluster_matches_memory(cluster, method):
    X = mostly_zero(90, 6, 0.8)
    fit = solve(da.from_array(X, chunks=(50, 4)), 2, method, max_iter=40)
    expected = solve(X, 2, method, max_iter=40)
    np.testing.assert_allclose(fit.components, expected.components, atol=1e-10)
    assert fit.certificate.local_max and fit.n_iter == expected.n_iter
    assert futures_of(fit.signs), "the signs should still be on the workers"
    assert np.array_equal(fit.signs.compute(), expected.signs)


@pytest.mark.parametrize("center", ["spatial-median", "median", "mean"])
def test_dask_estimator(center):
    X = mostly_zero(200, 6, 0.8).astype(np.float32)
    lazy = da.from_array(X, chunks=(70, 6))
    model = L1PCA(2, "nga", center, "mad").fit(lazy)
    expected = L1PCA(2, "nga", center, "mad").fit(X)
    np.testing.assert_allclose(model.transform(lazy).compute(), expected.transform(X), atol=1e-7)
    np.testing.assert_allclose(
        model.reconstruct(lazy).compute(), expected.reconstruct(X), atol=1e-7
    )
    assert list(model.diagnose(lazy).kind) == list(expected.diagnose(X).kind)
    assert objective(lazy, model.components_) == pytest.approx(objective(X, model.components_))


def test_masked_dask_cells_are_refused():
    with pytest.raises(ValueError, match="masked cells"):
        solve(da.ma.masked_equal(da.from_array(np.eye(3)), 1), 1)


@pytest.mark.parametrize("store", [sparse.csr_array, da.from_array])
@pytest.mark.parametrize("options", [{"method": "bitflip"}, {"method": "exact"}, {"trim": 0.2}])
def test_options_that_need_a_dense_array_say_so(store, options):
    with pytest.raises(ValueError, match="needs a dense array in memory"):
        L1PCA(2, **options).fit(store(mostly_zero(30, 4, 0.5)))


def test_dask_frames_and_sparse_chunks_are_refused_where_they_cannot_work():
    X = mostly_zero(60, 5, 0.5)
    with pytest.raises(ValueError, match=r"Dask DataFrame.*to_dask_array"):
        L1PCA(2).fit(dd.from_pandas(pd.DataFrame(X), npartitions=2))
    chunks = da.from_array(X, chunks=(30, 5)).map_blocks(sparse.csr_matrix)
    with pytest.raises(ValueError, match=r"sparse chunks.*center='mean'"):
        L1PCA(2, center="median").fit(chunks)
    expected = L1PCA(2, center="mean").fit(X).components_
    np.testing.assert_allclose(L1PCA(2, center="mean").fit(chunks).components_, expected, atol=1e-9)
