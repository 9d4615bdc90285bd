"""Arrays and options that trip PCA software."""

from datetime import date

import numpy as np
import pandas as pd
import polars as pl
import pytest
from conftest import METHODS, assert_orthonormal, draw
from scipy import sparse

from l1pca import L1PCA, certify, objective, solve, upper_bound
from l1pca.related import KernelL1PCA

X = draw("gaussian", 50, 6, 0)
PIXELS = np.random.default_rng(0).integers(0, 256, (40, 8)).astype(np.uint8)


def small_for(method):
    """Data that the method can solve quickly."""
    return X[:9, :4] if method == "exact" else X


def test_objective_is_entrywise():
    assert objective([[1, 2], [3, 4]], np.eye(2)) == 10


@pytest.mark.parametrize("center", ["spatial-median", "median", "mean"])
def test_float32_with_a_large_offset(center):
    model = L1PCA(1, center=center).fit(np.float32([[10001, 10000], [10000, 10001]]))
    np.testing.assert_allclose(model.components_, [[0.5**0.5, -(0.5**0.5)]], atol=1e-12)


@pytest.mark.parametrize(
    "data",
    [
        PIXELS,
        PIXELS.astype(np.int64),
        PIXELS > 100,
        PIXELS.tolist(),
        PIXELS.astype(np.float16),
        PIXELS.astype(">f8"),
        np.asfortranarray(PIXELS, float),
        np.repeat(PIXELS.astype(float), 2, axis=1)[::-1, ::2],
        np.ma.masked_array(PIXELS),
        pd.DataFrame(PIXELS).convert_dtypes(),
    ],
)
@pytest.mark.parametrize("options", [{}, {"center": "median", "scale": "mad"}, {"trim": 0.2}])
def test_every_layout_gives_the_float64_answer(data, options):
    expected = L1PCA(3, **options).fit_transform(np.array(data, dtype=float, order="C"))
    np.testing.assert_allclose(L1PCA(3, **options).fit_transform(data), expected, atol=1e-7)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("scale", [1e-300, 1e-150, 3.7, 1e150, 1e300])
def test_scale_does_not_matter(method, scale):
    data = small_for(method)
    plain, scaled = solve(data, 2, method), solve(data * scale, 2, method)
    np.testing.assert_allclose(scaled.components, plain.components, atol=1e-10)
    assert scaled.objective / scale == pytest.approx(plain.objective)


@pytest.mark.parametrize("scale", [1e-150, 1e150, 1e250])
@pytest.mark.parametrize("options", [{}, {"scale": "mad"}, {"trim": 0.25}])
def test_scale_does_not_matter_to_the_estimator(scale, options):
    plain, scaled = L1PCA(2, **options).fit(X), L1PCA(2, **options).fit(X * scale)
    np.testing.assert_allclose(scaled.components_, plain.components_, atol=1e-8)
    assert list(scaled.diagnose(X * scale).kind) == list(plain.diagnose(X).kind)
    np.testing.assert_allclose(
        scaled.reconstruct(X * scale, "l1") / scale, plain.reconstruct(X, "l1"), atol=1e-5
    )


@pytest.mark.parametrize("method", METHODS)
def test_read_only_input(method, tmp_path):
    np.save(tmp_path / "x.npy", small_for(method))
    mapped = np.load(tmp_path / "x.npy", mmap_mode="r")
    for center in ("spatial-median", None):
        model = L1PCA(2, method, center)
        np.testing.assert_allclose(
            model.fit_transform(mapped), model.fit_transform(small_for(method))
        )


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("center", ["spatial-median", "median", "mean"])
def test_constant_columns_and_repeated_rows(method, center):
    data = np.vstack([X[:6, :3], X[:2, :3], np.zeros((1, 3))])
    data = np.column_stack([np.full(9, 0.1), data, np.zeros(9)])
    model = L1PCA(2, method, center).fit(data)
    assert model.converged_ and not model.components_[:, [0, 4]].any()


@pytest.mark.parametrize("method", METHODS)
def test_low_rank_gives_a_warning_and_an_orthonormal_answer(method):
    with pytest.warns(UserWarning, match="rank 1"):
        assert_orthonormal(solve(np.outer(X[:, 0], X[0]), 3, method).components)
    with pytest.warns(UserWarning, match="rank 0"):
        model = L1PCA(2, method).fit(np.tile([0.1, 0.7, 3], (7, 1)))
    assert_orthonormal(model.components_)
    assert not model.diagnose([[0.1, 0.7, 3]]).outlier.any()


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(("n", "d", "K"), [(9, 1, 1), (2, 5, 1), (6, 3, 3)])
def test_smallest_shapes(method, n, d, K):
    model = L1PCA(K, method).fit(X[:n, :d])
    np.testing.assert_allclose(model.reconstruct(X[:n, :d]), X[:n, :d], atol=1e-12)


@pytest.mark.parametrize("K", [0, -1, 7, 2.5, 2.0, True, None, "2"])
def test_bad_number_of_components(K):
    for call in (solve, upper_bound, lambda X, K: L1PCA(K).fit(X)):
        with pytest.raises(ValueError, match="integer from 1 to 6"):
            call(X, K)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"init": np.eye(6, 2)}, r"shape \(K, d\) = \(2, 6\)"),
        ({"init": np.ones((2, 6))}, "independent"),
        ({"init": np.full((2, 6), np.nan)}, "init contains NaN"),
        ({"init": "svd"}, "'pca', 'random'"),
        ({"method": "NGA"}, "method must be one of"),
        ({"tau": 0.1}, "does not use tau"),
        ({"method": "nga", "gamma": 0}, "does not use gamma"),
        ({"method": "s-pame", "beta": 1}, "does not use beta"),
        ({"method": "exact", "init": "pca"}, "does not use init"),
        ({"method": "pame", "tau": -1}, "tau must be"),
        ({"method": "pame", "gamma": np.nan}, "gamma must be"),
        ({"max_iter": 0}, "max_iter must be"),
        ({"n_init": 1.5}, "n_init must be"),
        ({"random_state": "a"}, "random_state must be"),
    ],
)
def test_bad_options(options, message):
    with pytest.raises(ValueError, match=message):
        solve(X, 2, **options)
    with pytest.raises(ValueError, match=message):
        L1PCA(2, **options).fit(X)


@pytest.mark.parametrize(("value", "word"), [(np.nan, "NaN"), (-np.inf, "infinity")])
@pytest.mark.parametrize("store", [np.array, sparse.csc_array, pd.DataFrame])
def test_the_first_bad_cell_is_named(value, word, store):
    data = np.ones((40_000, 6))
    data[30_003, [4, 5]] = data[35_000, 0] = value
    for call in (L1PCA().fit, L1PCA().fit(X).transform, lambda X: certify(X, np.eye(1, 6))):
        with pytest.raises(ValueError, match=f"{word}, first at row 30003, column 4"):
            call(store(data))


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (X + 1j, "complex"),
        ([["1", "2"], ["3", "4"]], "text"),
        (pd.DataFrame({"a": [1, 2], "b": ["x", "y"]}), "text"),
        (pd.DataFrame({"a": [1, None], "b": [1.5, 2]}).convert_dtypes(), "row 1, column 0"),
        (np.ma.masked_greater(X, 1), "masked"),
        ([[1, 2], [3]], "not rectangular"),
        (X[0], "2-D"),
        (X[:0], "empty"),
    ],
)
def test_what_is_not_a_real_matrix(data, message):
    for call in (L1PCA(1).fit, lambda X: solve(X, 1)):
        with pytest.raises(ValueError, match=message):
            call(data)


def test_mad_falls_back_to_the_mean_deviation():
    data = np.column_stack([X[:, 0], np.arange(50) < 10, np.full(50, 7)])
    model = L1PCA(2, scale="mad").fit(data)
    mad = np.median(np.abs(X[:, 0] - np.median(X[:, 0])))
    np.testing.assert_allclose(model.scale_, [1.4826 * mad, 0.2 * np.sqrt(np.pi / 2), 1])
    np.testing.assert_allclose(model.reconstruct(data), data, atol=1e-12)


def test_reordered_columns_are_refused():
    frame = pd.DataFrame(X, columns=list("abcdef"))
    model = L1PCA().fit(frame)
    for call in (model.transform, model.diagnose, model.reconstruct):
        with pytest.raises(ValueError, match="same order"):
            call(frame[list("bacdef")])


def test_fit_transform_is_fit_then_transform():
    assert np.array_equal(L1PCA(3).fit_transform(X), L1PCA(3).fit(X).transform(X))


def test_a_row_has_the_same_verdict_alone():
    model = L1PCA(2).fit(X)
    alone = pd.concat([model.diagnose(2 * X[[i]]) for i in range(len(X))], ignore_index=True)
    pd.testing.assert_frame_equal(alone, model.diagnose(2 * X))


@pytest.mark.parametrize("library", [pd, pl])
def test_a_date_column_is_refused_by_name(library):
    days = [date(2024, 1, 1 + i) for i in range(20)]
    frame = library.DataFrame({"a": X[:20, 0], "when": days, "b": X[:20, 1] > 0})
    with pytest.raises(ValueError, match="column 'when' of X holds dates"):
        L1PCA(1).fit(frame)
    expected = L1PCA(1).fit_transform(np.column_stack([X[:20, 0], X[:20, 1] > 0]))
    np.testing.assert_allclose(L1PCA(1).fit_transform(frame[["a", "b"]]), expected)


def test_a_mixed_frame_never_becomes_python_objects(monkeypatch):
    frame = pd.DataFrame({"a": X[:, 0], "b": X[:, 1] > 0, "c": pd.array(range(50), "Int64")})
    expected = L1PCA(2).fit_transform(frame.astype(float))
    monkeypatch.setattr(pd.DataFrame, "__array__", None)  # this is what would make them
    np.testing.assert_allclose(L1PCA(2).fit_transform(frame), expected)


@pytest.mark.parametrize("names", [[*"abcde", 5], [*"abcdee"]])
def test_bad_column_names_fail_before_the_fit(names, monkeypatch):
    monkeypatch.setattr("l1pca._solvers.solve._run", None)
    for model in (L1PCA(2), KernelL1PCA(2)):
        with pytest.raises((TypeError, ValueError), match=r"string names|unique"):
            model.fit(pd.DataFrame(X, columns=names))
