"""Each conclusion of the report, on data where the answer is known, in both directions."""

import re

import numpy as np
import pandas as pd
import pytest

from l1pca import L1PCA
from l1pca_study.report import comparison
from l1pca_study.report.blame import CombinedIndex
from l1pca_study.report.comparison import against_pca
from l1pca_study.report.description import is_spectrum
from l1pca_study.report.hints import describe_scales, group_hint, scale_hint, transposition_hint
from l1pca_study.report.outliers import flagged_samples
from l1pca_study.report.source import Source, load
from l1pca_study.report.variance import (
    advice_on_k,
    effect_of_missing_values,
    pca_variance_ratios,
    with_imputation_noise,
)

TURNED = "drawn PCA away"
BOTH_TURNED = "may have turned both"


def two_factors(n, d, seed, strength=1):
    """Return clean Gaussian samples, and three orthonormal rows: the factors and one other."""
    rng = np.random.default_rng(seed)
    directions = np.linalg.qr(rng.normal(size=(d, 3)))[0].T
    factors = rng.normal(size=(n, 2)) * [3, 2] * np.sqrt(d) * strength
    return factors @ directions[:2] + rng.normal(size=(n, d)), directions


def fit(X, K=2, trim=0.25, **options):
    return L1PCA(K, "nga", trim=trim, **options).fit(X)


def conclusion(X, K=2, trim=0.25):
    model = fit(X, K, trim)
    return against_pca(model, X - model.center_, X - model.center_)[1]


def as_source(X, **fields):
    return Source("test", pd.DataFrame(X).add_prefix("x"), notes=[], **fields)


def reasons(X, K=2, **options):
    """Return what the report says of each flagged row's features."""
    source = as_source(X)
    model = fit(source.table, K, **({"cells": "fill"} | options))
    diagnosis = model.diagnose(source.table)
    return flagged_samples(source, model, model.repair(source.table), diagnosis, 0.975).features


def named_features(reason):
    return [phrase.split(":")[0] for phrase in reason.split("; ")]


def test_clean_data_rarely_seems_to_have_turned_pca():
    shapes = [(20, 5), (20, 100), (30, 10), (40, 200)]
    cases = [(shape, K) for shape in shapes for K in (1, 2, 4)] * 8
    texts = [conclusion(two_factors(*shape, seed)[0], K) for seed, (shape, K) in enumerate(cases)]
    false_alarms = [TURNED in text or BOTH_TURNED in text for text in texts]
    assert np.mean(false_alarms) <= 0.05


@pytest.mark.parametrize("K", [1, 2, 4])
@pytest.mark.parametrize(("n", "d"), [(200, 200), (30, 10), (40, 100)])
def test_outliers_that_turn_pca_are_reported(n, d, K):
    X, directions = two_factors(n, d, seed=0, strength=0.2)
    X[: n // 10] += 60 * directions[2]
    assert TURNED in conclusion(X, K)


@pytest.mark.parametrize(("n_outliers", "trim"), [(20, 0), (70, 0.25)])
def test_outliers_that_turn_both_fits_get_no_all_clear(n_outliers, trim):
    X, directions = two_factors(200, 10, seed=0)
    X[:n_outliers] += 500 * directions[2]
    assert BOTH_TURNED in conclusion(X, trim=trim)


@pytest.mark.parametrize("K", [2, 4])
def test_far_samples_within_the_subspace_are_not_said_to_turn_pca(K):
    X, directions = two_factors(200, 10, seed=0)
    X[:10] += 200 * directions[0]
    text = conclusion(X, K)
    assert TURNED not in text and BOTH_TURNED not in text


def test_the_comparison_measures_the_variance_that_pca_misses():
    X, directions = two_factors(200, 10, seed=0)
    clean_variances = np.linalg.eigvalsh(np.cov(X[20:].T))[::-1]
    X[:20] += 500 * directions[2]
    model = fit(X)
    explained = against_pca(model, X - model.center_, X - model.center_)[0].iloc[0]
    first, second = 100 * clean_variances[:2] / clean_variances.sum()
    assert explained.tolist() == pytest.approx([first + second, first], abs=2)


@pytest.mark.parametrize(("n", "d"), [(20, 4), (20, 200), (200, 10)])
def test_the_scale_hint_comes_only_with_mixed_units(n, d):
    def hinted(X, model):
        source = as_source(X)
        return any(scale_hint(source, model, source.table))

    tables = [two_factors(n, d, seed, strength=2)[0] for seed in range(20)]
    one_in_other_units = np.where(np.arange(d) == 1, 1000, 1)
    half_in_other_units = np.where(np.arange(d) % 2, 1000, 1)
    assert sum(hinted(X, L1PCA()) for X in tables) <= 1
    assert all(hinted(X * one_in_other_units, L1PCA()) for X in tables)
    assert all(hinted(X * half_in_other_units, L1PCA()) for X in tables)
    assert not hinted(tables[0] * one_in_other_units, L1PCA(scale="mad"))


def test_a_spectrum_gets_the_scale_hint_only_with_a_foreign_column():
    rng = np.random.default_rng(0)
    peaks = np.exp(-np.square(np.subtract.outer([30, 70], np.arange(100)) / 10))
    spectra = rng.normal(size=(40, 2)) @ peaks + 1e-4 * rng.normal(size=(40, 100))
    with_weight = np.column_stack([spectra, 20 * rng.normal(size=40)])
    for X, hinted in [(spectra, False), (with_weight, True)]:
        source = as_source(X)
        assert any(scale_hint(source, L1PCA(), source.table)) == hinted


def test_the_range_of_scales_is_always_stated():
    source = as_source(np.outer([-1, 0, 1], [2, 1, 4]) / 1.482602218505602)
    (line,) = describe_scales(source, L1PCA(), source.table)
    assert "from 1 (x1) to 4 (x2)" in line


@pytest.mark.parametrize(
    ("heading", "values", "hinted"),
    [
        ("gene", "abcdef", True),
        ("Probe_ID", "abcdef", True),
        ("GeneSymbol", "abcdef", True),
        ("Wavelength (nm)", np.arange(6) * 2.5 + 400, True),
        ("gene", "aaabbb", False),
        ("wavelength", [5.5, 1.5, 4.5, 2.5, 6.5, 3.5], False),
        ("generation", "abcdef", False),
        ("wave", "abcdef", False),
        ("patient", "abcdef", False),
    ],
)
def test_the_transposition_hint_needs_a_list_of_features(tmp_path, heading, values, hinted):
    table = pd.DataFrame({heading: list(values), "p": [3, 1, 4, 1, 5, 9], "q": [2, 7, 1, 8, 2, 8]})
    table.to_csv(tmp_path / "t.csv", index=False)
    assert any(transposition_hint(load(str(tmp_path / "t.csv")))) == hinted


def test_random_groups_rarely_get_the_group_hint():
    rng = np.random.default_rng(0)
    false_alarms = 0
    for _ in range(100):
        labels = pd.DataFrame({"batch": rng.integers(10, size=24).astype(str)})
        flagged = pd.Series(rng.random(24) < 0.15)
        source = as_source(np.zeros((24, 2)), labels=labels)
        false_alarms += any(group_hint(source, L1PCA(), flagged))
    assert false_alarms <= 5


def test_a_shifted_group_gets_the_group_hint():
    X, directions = two_factors(40, 10, seed=0)
    X[:8] += 30 * directions[2]
    source = as_source(X, labels=pd.DataFrame({"batch": np.repeat(list("abcde"), 8)}))
    model = fit(X)
    (hint,) = group_hint(source, model, model.diagnose(X).outlier)
    assert "batch is a (100%), so" in hint and "trim=0" in hint


def test_the_combined_index_has_the_models_own_distances():
    X = two_factors(50, 6, seed=0)[0] * np.arange(1, 7) + 100
    model = fit(X, scale="mad", axes="principal")
    index = CombinedIndex(model, 0.975)
    cutoffs = [model.score_cutoff_, model.orthogonal_cutoff_]
    terms = [index.terms(index.standardise(sample)) for sample in X]
    np.testing.assert_allclose(np.sqrt(terms) * cutoffs, model.diagnose(X).iloc[:, :2], rtol=1e-6)


def test_a_feature_that_does_not_affect_the_flag_is_not_blamed():
    X = np.random.default_rng(0).normal(size=(200, 4)) * [100, 50, 10, 0.01]
    X[0] = 600, 300, 0, 0.5
    assert sorted(named_features(reasons(X)[0])) == ["x0", "x1"]


@pytest.mark.parametrize("scale", [None, "mad"])
@pytest.mark.parametrize(("n", "d"), [(100, 6), (40, 100)])
def test_exactly_the_corrupted_cells_are_blamed(n, d, scale):
    X = two_factors(n, d, seed=0)[0]
    X[0, 1] += 100
    X[1, [2, 4]] += 300, -100
    X[2, 3] += 100
    X[2, 0] = np.nan
    found = reasons(X, scale=scale)
    assert [named_features(found[row]) for row in range(3)] == [["x1"], ["x2", "x4"], ["x3"]]


def test_a_plausible_value_is_given_with_the_one_that_its_sample_predicts():
    rng = np.random.default_rng(0)
    X = rng.normal(size=(200, 1)) * 10 + 0.01 * rng.normal(size=(200, 4))
    X[0] = 15, 15, -5, 15
    reason = reasons(X, K=1)[0]
    assert reason.startswith("x2: -5 (expected ")
    assert float(reason.split()[-1].strip(")")) == pytest.approx(15, abs=0.02)


@pytest.mark.parametrize("cells", ["fill", "repair"])
def test_a_distance_that_is_spread_out_is_not_blamed_on_a_few_features(cells):
    X = two_factors(100, 50, seed=0)[0]
    X[0] += 50 * np.random.default_rng(1).normal(size=50)
    assert reasons(X, cells=cells)[0].startswith("many features together")


def test_a_repaired_cell_is_not_blamed():
    X, directions = two_factors(200, 10, seed=0)
    X[0] = 45 * directions[0]
    X[0, 3] += 1000
    assert "x3" not in reasons(X, cells="repair")[0]


@pytest.mark.parametrize(("strength", "warned"), [(2, False), (0.2, True)])
def test_unexplained_variance_is_said_to_hide_outliers(strength, warned):
    X = two_factors(100, 20, seed=0, strength=strength)[0]
    advice = advice_on_k(fit(X), pca_variance_ratios(X, 10))
    assert ("outliers may hide" in advice) == warned


def test_the_effect_of_missing_values_grows_with_their_number():
    X = pd.DataFrame(np.ones((10, 10)))
    assert effect_of_missing_values(X) == ""
    X.iloc[0, 0] = np.nan
    assert "overstated" in effect_of_missing_values(X)
    assert "pure noise" not in effect_of_missing_values(X)
    X.iloc[:5] = np.nan
    assert "pure noise" in effect_of_missing_values(X)


def test_spectra_are_told_from_other_correlated_columns():
    rng = np.random.default_rng(0)
    smooth = rng.normal(size=(40, 3)) @ np.sin(np.outer([1, 2, 3], np.linspace(1, 3, 60)))
    alike = rng.normal(size=(40, 1)) + 0.1 * rng.normal(size=(40, 60))
    assert is_spectrum(as_source(smooth).table)
    assert not is_spectrum(as_source(alike).table)


@pytest.mark.parametrize("seed", range(6))
def test_a_large_minority_is_called_a_second_group(seed):
    rng = np.random.default_rng(seed)
    d = [6, 30][seed % 2]
    water = 0.2 * rng.normal(size=(600, 2)) @ rng.normal(size=(2, d))
    land = rng.normal(size=(400, 3)) @ rng.normal(size=(3, d)) + 5 * rng.normal(size=d)
    X = np.vstack([water, land]) + 0.1 * rng.normal(size=(1000, d))
    with pytest.warns(UserWarning, match="(39|40)% of the samples.*second group"):
        said = conclusion(X)
    assert "second group" in said and TURNED not in said


@pytest.mark.filterwarnings("ignore:.*second group")
@pytest.mark.parametrize("trim", [0, 0.25])
def test_a_second_group_is_named_even_if_both_fits_follow_it(trim):
    X, directions = two_factors(500, 20, 0)
    X[:200] += 200 * directions[2]
    assert "second group" in conclusion(X, trim=trim)


def test_no_verdict_blames_pca_if_it_wins_every_row_of_the_table(monkeypatch):
    X, directions = two_factors(300, 10, 0)
    X[:30] += 100 * directions[2]
    assert TURNED in conclusion(X)
    monkeypatch.setattr(comparison, "_goodness_of_fit", lambda *_: {"a": 1.0, "b": 2.0, "c": 2.0})
    assert TURNED not in conclusion(X)


@pytest.mark.parametrize("center", ["spatial-median", "mean"])
def test_a_degenerate_cutoff_gets_a_warning_and_no_absurd_ratio(center):
    X, _ = two_factors(200, 6, 0)
    X[:110] = X[0]
    source = as_source(X)
    with pytest.warns(UserWarning, match="cut-off is degenerate"):
        model = fit(source.table, trim=0, center=center)
    table = flagged_samples(source, model, source.table, model.diagnose(source.table), 0.975)
    assert not (table["times the limit"] > 1e6).any()


@pytest.mark.filterwarnings("ignore:the imputations")
def test_long_gaps_make_no_false_statement_on_scales_or_outliers():
    rng = np.random.default_rng(0)
    X = 5 * rng.normal(size=(1000, 1)) + 0.3 * rng.normal(size=(1000, 6))
    X[:, 0] = 5 * rng.normal(size=1000)  # the others do not predict it
    X[:800, 0] = np.nan
    source = as_source(X)
    model = fit(source.table, cells="fill")
    completed = model.repair(source.table)
    assert not list(scale_hint(source, model, completed))
    assert re.search(r"range from [45]\.", next(describe_scales(source, model, completed)))

    Z = completed.to_numpy() - model.center_
    _, text = against_pca(model, Z, Z, with_imputation_noise(model, Z, np.isnan(X)))
    assert "far from the rest" not in text


@pytest.mark.filterwarnings("ignore:the imputations")
def test_a_flag_that_rests_on_imputations_is_listed_as_such(rounded_curves):
    holed = pd.DataFrame(rounded_curves[1])
    holed.iloc[0, 20:] += 5 * (-1) ** np.arange(30)  # its observed values alone give it away
    model = L1PCA(2, cells="fill", trim=0.25).fit(holed)
    source = Source("curves", holed, notes=[])
    listed = flagged_samples(source, model, model.repair(holed), model.diagnose(holed), 0.975)
    resting = listed.index[listed.features.str.contains("rests on 20 imputed values")]
    assert 0 in listed.index and len(resting) and set(resting) <= set(range(1, 10))
