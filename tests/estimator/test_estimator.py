"""L1PCA as a scikit-learn transformer, and its centres."""

import pickle

import numpy as np
import pandas as pd
import pytest
from conftest import draw
from scipy import optimize
from sklearn.base import clone
from sklearn.datasets import load_iris
from sklearn.exceptions import NotFittedError
from sklearn.linear_model import LogisticRegression
from sklearn.model_selection import GridSearchCV
from sklearn.pipeline import make_pipeline
from sklearn.utils.estimator_checks import parametrize_with_checks

from l1pca import L1PCA, solve


@pytest.mark.filterwarnings("ignore:X has")
@parametrize_with_checks(
    [
        L1PCA(),
        L1PCA(1, "nga", "median", "mad"),
        L1PCA(1, "bitflip", None),
        L1PCA(1, trim=0.2),
        L1PCA(1, cells="fill", axes="principal"),
        L1PCA(1, trim=0.2, cells="repair"),
        L1PCA(0.6),
    ]
)
def test_scikit_learn_checks(estimator, check):
    check(estimator)


def test_pipeline_grid_search_pandas_output_and_pickle():
    X, y = load_iris(return_X_y=True, as_frame=True)
    pipeline = make_pipeline(L1PCA(), LogisticRegression()).set_output(transform="pandas")
    search = GridSearchCV(pipeline, {"l1pca__n_components": [1, 3]}, cv=3).fit(X, y)
    assert search.best_score_ > 0.9
    model = search.best_estimator_[0]
    scores = pickle.loads(pickle.dumps(model)).transform(X[::-1])
    assert list(scores) == [f"l1pca{k}" for k in range(model.n_components)]
    pd.testing.assert_frame_equal(scores[::-1], model.transform(X))
    assert model.reconstruct(X).shape == X.shape


def test_the_model_is_solve_on_centred_and_scaled_data():
    X = draw("gaussian", 60, 5, 0) * [1, 10, 100, 1, 1] + 7
    model = L1PCA(2, "nga", "median", "mad").fit(X)
    median = np.median(X, axis=0)
    Z = (X - median) / (1.4826 * np.median(np.abs(X - median), axis=0))
    np.testing.assert_allclose(model.components_, solve(Z, 2, "nga").components)
    np.testing.assert_allclose(model.dispersion_, np.abs(Z @ model.components_.T).sum(axis=0))
    assert model.objective_ == pytest.approx(model.dispersion_.sum()) and model.support_.all()
    whole = L1PCA(5, scale="mad").fit(X)
    np.testing.assert_allclose(whole.inverse_transform(whole.transform(X)), X)


@pytest.mark.parametrize("kind", ["gaussian", "integer", "tied"])
def test_spatial_median_minimises_the_sum_of_distances(kind):
    X = draw(kind, 25, 3, 0) + 3

    def total(center):
        return np.linalg.norm(X - center, axis=1).sum()

    best = optimize.minimize(total, X.mean(axis=0), method="Nelder-Mead", tol=1e-12)
    assert total(L1PCA(1).fit(X).center_) <= best.fun + 1e-9


def test_spatial_median_can_be_a_sample():
    X = [[0, 0], [10, 1], [-10, 1]]  # the angle at the first is over 120°
    np.testing.assert_allclose(L1PCA(1).fit(X).center_, [0, 0], atol=1e-12)


def test_a_failed_fit_leaves_the_model_as_it_was():
    X = draw("gaussian", 20, 3, 0)
    model = L1PCA(2).fit(X)
    before = model.transform(X)
    with pytest.raises(ValueError, match="NaN"):
        model.fit(np.full((5, 4), np.nan))
    np.testing.assert_array_equal(model.transform(X), before)
    with pytest.raises(NotFittedError):
        clone(model).diagnose(X)


@pytest.mark.parametrize("kind", ["gaussian", "integer", "tied"])
def test_l1_reconstruction_matches_a_linear_programme(kind):
    X = draw(kind, 15, 8, 0)
    model = L1PCA(3, center="median").fit(X)
    A = np.hstack([model.components_.T, np.eye(8), -np.eye(8)])
    bounds = [(None, None)] * 3 + [(0, None)] * 16
    for x, nearest in zip(X, model.reconstruct(X, "l1"), strict=True):
        best = optimize.linprog([0] * 3 + [1] * 16, A_eq=A, b_eq=x - model.center_, bounds=bounds)
        assert np.abs(x - nearest).sum() == pytest.approx(best.fun, abs=1e-7)
    inside = model.reconstruct(X, "l1")
    np.testing.assert_allclose(model.reconstruct(inside), inside, atol=1e-10)


def test_a_bad_cell_does_not_leak_into_the_l1_reconstruction():
    X = draw("gaussian", 50, 2, 0) @ draw("gaussian", 2, 20, 1)
    model, spoilt = L1PCA(2).fit(X), X + 100 * np.eye(1, 20)
    np.testing.assert_allclose(model.reconstruct(spoilt, norm="l1"), X, atol=1e-6)
    assert np.abs(model.reconstruct(spoilt) - X).max() > 1
