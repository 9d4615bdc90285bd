"""Trimming and diagnosis, on outliers that were planted."""

import numpy as np
import pandas as pd
import pytest
from conftest import KINDS, draw
from scipy import stats
from sklearn.decomposition import PCA

from l1pca import L1PCA
from l1pca_study.datasets.contamination import occlude
from l1pca_study.datasets.images import faces
from l1pca_study.datasets.synthetic import planted
from l1pca_study.trials.measures import angle, mean_distance

CASES = [
    ("scattered", 0, 8),
    ("scattered", 0.1, 8),
    ("scattered", 0.25, 8),
    ("cluster", 0.05, 20),
    ("cluster", 0.25, 20),
    ("cluster", 0.01, 200),
    ("cluster", 0.2, 200),
    ("cluster", 0.2, 4),
    ("heavy-tailed", 0.25, 2),
]


@pytest.mark.parametrize(("kind", "fraction", "distance"), CASES)
def test_trimming_holds_and_flags_the_planted(kind, fraction, distance):
    angles = []
    for seed in range(5):
        X, truth, outliers = planted(kind, fraction, distance, seed)
        model = L1PCA(3, trim=0.3).fit(X)
        angles.append(angle(model.components_, truth))
        assert model.diagnose(X).outlier[outliers].all() and not model.support_[outliers].any()
        assert model.support_[~outliers].mean() > 0.95
    assert np.median(angles) <= 4.5


@pytest.mark.parametrize("kind", ["clusters", "subspace", "cauchy"])
def test_trimming_holds_on_other_outliers(kind):
    angles = []
    for seed in range(9):
        X, truth, _ = planted("cluster", 0, 0, seed)
        rng = np.random.default_rng(100 + seed)
        if kind == "clusters":
            X[:75] = rng.normal(0, 0.3, (75, 30)) + np.repeat(rng.normal(0, 3, (5, 30)), 15, axis=0)
        elif kind == "subspace":
            X[:75] = planted("cluster", 0, 0, 50 + seed).X[:75]
        else:
            X /= np.abs(rng.standard_normal((300, 1)))
        angles.append(angle(L1PCA(3, trim=0.3).fit(X).components_, truth))
    assert np.median(angles) <= 4.5


@pytest.mark.parametrize(("n", "d", "K", "shift"), [(600, 100, 10, 10), (40, 200, 3, 20)])
def test_a_displaced_quarter_does_not_take_over_a_component(n, d, K, shift):
    for seed in range(5):
        X = draw("gaussian", n, d, seed) * np.r_[np.linspace(6, 4, K), np.full(d - K, 0.5)]
        X[: n // 4, :K] *= 0.1 if n < d else 1  # a tight cluster, or a whole shifted batch
        X[: n // 4, K] += shift
        model = L1PCA(K, trim=0.3).fit(X)
        assert not model.support_[: n // 4].any() and model.diagnose(X).outlier[: n // 4].all()


def test_classes_do_not_use_up_the_trimming():
    corrupted, occluded = occlude(faces(2)[0][:100], 0.1, 0)  # ten people, each a group apart
    assert not L1PCA(10, trim=0.25).fit(corrupted.reshape(100, -1)).support_[occluded].any()


@pytest.mark.filterwarnings("ignore:X has rank")
@pytest.mark.parametrize("kind", KINDS)
def test_trimming_tiny_and_degenerate_data_keeps_its_fraction(kind):
    for seed in range(20):
        X = draw(kind, n := 8 + seed % 9, 7, seed)
        model = L1PCA(3, "nga", trim=0.5).fit(X)
        assert model.support_.sum() >= n / 2 and np.isfinite(model.diagnose(X).score_distance).all()


def test_a_fill_value_too_large_to_compute_with_is_named():
    X = draw("gaussian", 50, 4, 0)
    X[3, 2] = -np.finfo(float).max
    with pytest.raises(ValueError, match="row 3, column 2"):
        L1PCA(2, trim=0.25).fit(X)


def test_without_trimming_a_few_far_outliers_turn_the_fit():
    X, truth, _ = planted("cluster", 0.01, 200, 0)
    assert angle(L1PCA(3).fit(X).components_, truth) > 60


def test_the_trimmed_fit_is_l1_pca_of_its_support():
    X = planted("scattered", 0.2, 8, 0).X
    model = L1PCA(3, trim=0.3).fit(X)
    np.testing.assert_allclose(model.components_, L1PCA(3).fit(X[model.support_]).components_)
    other = L1PCA(3, trim=0.3, random_state=None).fit(X)
    np.testing.assert_array_equal(other.support_, model.support_)


@pytest.mark.parametrize("trim", [0, 0.3])
@pytest.mark.parametrize(("n", "d", "K"), [(1000, 10, 3), (300, 30, 3), (40, 200, 2)])
def test_few_clean_samples_are_flagged(n, d, K, trim):
    flagged = []
    for seed in range(6):
        X = planted("cluster", 0, 0, seed, 2 * n, d, K).X
        flagged.append(L1PCA(K, trim=trim).fit(X[:n]).diagnose(X).outlier)
    assert 0.005 < np.mean(flagged, axis=0)[:n].mean() < 0.08
    assert np.mean(flagged, axis=0)[n:].mean() < 0.15  # samples that the fit has not seen


def test_a_few_wide_spectra():
    X, _, outliers = planted("cluster", 0.15, 15, 0, n=40, d=200, K=2)
    assert L1PCA(2, trim=0.25).fit(X).diagnose(X).outlier[outliers].all()


def test_the_four_kinds_under_the_callers_index():
    model = L1PCA(1).fit(draw("gaussian", 2000, 2, 0) * [10, 1])
    points = pd.DataFrame([[0, 0], [100, 0], [0, 20], [100, 20]], list("abcd"))
    found = model.diagnose(points)
    assert found.kind.to_dict() == {
        "a": "regular",
        "b": "good leverage",
        "c": "orthogonal",
        "d": "bad leverage",
    }
    assert found.outlier.tolist() == [False, True, True, True]
    assert found.score_distance["b"] == pytest.approx(10, rel=0.1)
    assert found.orthogonal_distance["c"] == pytest.approx(20, rel=0.02)
    assert model.score_cutoff_ == pytest.approx(np.sqrt(stats.chi2.ppf(0.975, 1)))


def test_no_orthogonal_outliers_when_k_is_the_rank():
    X = draw("deficient", 100, 4, 0)
    model = L1PCA(3).fit(X)
    assert model.orthogonal_cutoff_ == np.inf
    assert set(model.diagnose(X).kind) <= {"regular", "good leverage"}


@pytest.mark.parametrize(
    ("options", "message"), [({"trim": 0.6}, "0 to 0.5"), ({"trim": 0.5}, "leaves 3 of")]
)
def test_bad_trim(options, message):
    with pytest.raises(ValueError, match=message):
        L1PCA(3, **options).fit(draw("gaussian", 6, 4, 0))


def test_occluded_faces_are_restored():
    clean = faces(2)[0]
    corrupted, occluded = occlude(clean, 0.2, 0)
    X = corrupted.reshape(400, -1)
    pca = PCA(60, svd_solver="full").fit(X)
    plain = mean_distance(pca.inverse_transform(pca.transform(X[occluded])), clean[occluded])
    restored = L1PCA(60, trim=0.3).fit(X).reconstruct(X[occluded], norm="l1")
    assert mean_distance(restored, clean[occluded]) <= 0.45 * plain


@pytest.mark.parametrize(
    ("kind", "distance"), [("cluster", 10), ("cluster", 20), ("cluster", 200), ("scattered", 8)]
)
def test_half_trimming_holds_against_45_percent(kind, distance):
    angles = []
    for seed in range(100, 105):
        X, truth, outliers = planted(kind, 0.45, distance, seed)
        model = L1PCA(3, trim=0.5).fit(X)
        angles.append(angle(model.components_, truth))
        assert not model.support_[outliers].any()
    assert np.median(angles) < 5.5


def test_a_cluster_within_the_noise_is_trimmed_from_its_tail():
    X, truth, _ = planted("cluster", 0.2, 2.5, 0)
    assert angle(L1PCA(3, trim=0.3).fit(X).components_, truth) < 5.5


def test_removing_that_cluster_never_trims_more_than_asked():
    X = planted("cluster", 0.2, 2.5, 0).X
    assert L1PCA(3, trim=0.1).fit(X).support_.sum() == 270


def test_trimming_a_sample_too_large_to_search_whole():
    X, truth, outliers = planted("cluster", 0.4, 20, 0, n=3000, d=10, K=2)
    model = L1PCA(2, trim=0.5).fit(X)
    assert not model.support_[outliers].any() and model.support_[~outliers].mean() > 0.97
    assert angle(model.components_, truth) < 2


@pytest.mark.parametrize("level", [0.9, 0.99])
def test_each_cutoff_lets_its_level_through(level):
    X = planted("cluster", 0, 0, 0, n=4000).X
    kind = L1PCA(3).fit(X).diagnose(X, level).kind
    for own in ("good leverage", "orthogonal"):
        assert kind.isin([own, "bad leverage"]).mean() == pytest.approx(1 - level, rel=0.35)
    with pytest.raises(ValueError, match="level must be"):
        L1PCA(3).fit(X[:50]).diagnose(X, 99)
