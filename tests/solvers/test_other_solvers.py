"""auto, exact, bitflip and greedy."""

import numpy as np
import pytest
from conftest import (
    ITERATIVE_METHODS,
    KINDS,
    METHODS,
    assert_orthonormal,
    assert_same_axes,
    brute_force,
    draw,
    orthonormal,
)
from sklearn.datasets import load_digits
from sklearn.exceptions import ConvergenceWarning

from l1pca import certify, objective, solve, upper_bound
from l1pca._solvers.arrangement import cells, count_cells

pytestmark = pytest.mark.filterwarnings("ignore:X has rank")


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(
    ("n", "d", "K"), [(12, 2, 1), (13, 3, 1), (8, 9, 1), (8, 2, 2), (7, 3, 2), (5, 3, 3)]
)
def test_exact_equals_enumeration_and_nothing_beats_it(kind, n, d, K):
    for seed in range(4):
        X = draw(kind, n, d, seed)
        best = solve(X, K, "exact")
        assert best.objective == pytest.approx(brute_force(X, K), rel=1e-11)
        assert best.certificate.local_max
        for method in METHODS:
            assert solve(X, K, method).objective <= best.objective + 1e-10
        assert best.objective <= upper_bound(X, K)


@pytest.mark.parametrize("kind", ["gaussian", "integer"])
@pytest.mark.parametrize(("n", "d"), [(40, 2), (40, 3), (24, 4)])
def test_the_walk_round_the_edges_meets_every_cell(kind, n, d):
    X = draw(kind, n, d, 0)
    X = X[X.any(axis=1)]
    found = {tuple(s * s[0]) for batch in cells(X) for s in batch}
    probes = np.sign(draw("gaussian", 20_000, d, 1) @ X.T)
    assert {tuple(s * s[0]) for s in probes} <= found
    assert kind == "integer" or len(found) == count_cells(n, d)


def test_exact_in_the_plane_beats_a_fine_grid():
    X = draw("gaussian", 300, 2, 0)
    angles = np.linspace(0, np.pi, 20_000)
    grid = np.abs(X @ [np.cos(angles), np.sin(angles)]).sum(axis=0).max()
    assert 0 <= solve(X, 1, "exact").objective - grid < 1e-5


@pytest.mark.parametrize(("n", "d", "K"), [(60, 60, 1), (500, 10, 1), (60, 3, 3), (900, 800, 5)])
def test_exact_refuses_what_is_too_large(n, d, K):
    with pytest.raises(ValueError, match=r"\d candidates. Use method='auto'"):
        solve(draw("gaussian", n, d, 0), K, "exact")


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(("n", "d", "K"), [(25, 4, 1), (20, 4, 3), (8, 30, 2), (10, 3, 3)])
def test_no_single_flip_improves_bitflip(kind, n, d, K):
    X = draw(kind, n, d, 0)
    fit = solve(X, K, "bitflip", init="random", trace=True)
    assert fit.converged and (np.diff(fit.trace.bilinear) > 0).all()
    assert np.linalg.norm(fit.signs.T @ X, "nuc") == pytest.approx(fit.objective)
    for place in np.ndindex(n, K):
        S = fit.signs.copy()
        S[place] *= -1
        assert np.linalg.norm(S.T @ X, "nuc") <= fit.objective + 1e-9


def test_bitflip_takes_the_best_flip_each_time():
    X, start = draw("gaussian", 15, 4, 3), orthonormal(2, 4, 0)
    S = np.sign(X @ start.T)
    for value in solve(X, 2, "bitflip", init=start, trace=True).trace.bilinear:
        assert value == pytest.approx(np.linalg.norm(S.T @ X, "nuc"))
        flips = S * (1 - 2 * np.eye(S.size).reshape(-1, *S.shape))
        S = max(flips, key=lambda T: np.linalg.norm(T.T @ X, "nuc"))


def test_greedy_is_k_equal_one_on_deflated_data():
    X = rest = draw("gaussian", 80, 6, 0) * np.arange(1, 7)
    expected = []
    for _ in range(4):
        u = np.linalg.svd(rest)[2][0]
        for _ in range(60):
            u = np.sign(rest @ u) @ rest
            u /= np.linalg.norm(u)
        expected.append(u)
        rest = rest - np.outer(rest @ u, u)
    assert_same_axes(solve(X, 4, "greedy").components, np.array(expected))
    assert solve(np.eye(2), 1, "greedy", init=[[1, 0]]).objective == pytest.approx(np.sqrt(2))


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(("n", "d", "K"), [(60, 6, 1), (60, 6, 3), (40, 5, 5), (30, 120, 4)])
def test_auto_ends_at_a_local_maximum_above_its_start(kind, n, d, K):
    for seed in range(3):
        X = draw(kind, n, d, seed)
        start = solve(X, K, "bitflip", n_init=3).components if seed else np.eye(K, d)
        fit = solve(X, K, init=start, n_init=1, trace=True)
        assert fit.converged and fit.certificate.local_max and certify(X, fit.components).local_max
        assert fit.objective >= objective(X, start) * (1 - 1e-12)
        assert len(fit.trace) == fit.n_iter
        assert np.array_equal(fit.signs, np.sign(X @ fit.components.T))


def test_auto_search_finds_the_optimum_past_the_size_that_it_enumerates():
    problems = [draw("gaussian", 40, 4, seed) for seed in range(12)]
    hits = [solve(X, 1).objective > solve(X, 1, "exact").objective - 1e-9 for X in problems]
    assert sum(hits) >= 11


@pytest.mark.parametrize(("n", "d", "K"), [(30, 100, 3), (40, 20, 10), (12, 12, 12)])
def test_rounding_does_not_steer_the_search(n, d, K):
    for seed in range(3):
        X = draw("gaussian", n, d, seed) * draw("gaussian", n, 1, seed + 9)
        np.testing.assert_allclose(solve(X * 3.7, K).components, solve(X, K).components, atol=1e-9)


def test_auto_beats_pame_on_nearly_orthogonal_samples():
    X, start = draw("gaussian", 40, 5000, 0), orthonormal(10, 5000, 0)
    rival = solve(X, 10, "pame", init=start, gamma=1)
    assert solve(X, 10, init=start).objective > 1.05 * rival.objective


@pytest.mark.parametrize("method", METHODS)
def test_result_conventions(method):
    X = draw("gaussian", 9, 4, 0)
    fit = solve(X, 2, method)
    assert_orthonormal(fit.components)
    np.testing.assert_allclose(fit.dispersion, np.abs(X @ fit.components.T).sum(axis=0))
    assert fit.objective == pytest.approx(fit.dispersion.sum())
    assert fit.dispersion[0] >= fit.dispersion[1]
    assert (fit.components.max(axis=1) == np.abs(fit.components).max(axis=1)).all()
    assert np.array_equal(fit.signs, np.sign(X @ fit.components.T))
    assert np.array_equal(fit.components, solve(X, 2, method).components)
    assert fit.trace is None and method in repr(fit)


@pytest.mark.parametrize("method", ITERATIVE_METHODS)
def test_the_step_limit_is_reported(method):
    with pytest.warns(ConvergenceWarning, match="max_iter=1 "):
        fit = solve(draw("gaussian", 300, 10, 0), 3, method, max_iter=1)
    assert not fit.converged and fit.n_iter == 1
    assert_orthonormal(fit.components)


def test_more_starts_keep_the_best():
    X = draw("gaussian", 100, 10, 0)
    values = [solve(X, 3, "nga", n_init=count).objective for count in (1, 3, 20)]
    assert values[0] <= values[1] <= values[2] and values[0] < values[2]


def test_progress_is_shown_on_request(capsys):
    X = draw("gaussian", 50, 5, 0)
    solve(X, 2, "nga")
    assert not capsys.readouterr().err
    fit = solve(X, 2, "nga", progress=True)
    assert f"{fit.n_iter} steps" in capsys.readouterr().err


def test_bitflip_on_rank_one_takes_a_few_steps():
    X = draw("gaussian", 60, 1, 0) @ draw("gaussian", 1, 20, 1)
    fit = solve(X, 20, "bitflip")
    assert fit.n_iter <= 3
    assert fit.objective == pytest.approx(np.sqrt(20) * np.linalg.norm(X, axis=1).sum())


def nearly_singular(seed):
    rng = np.random.default_rng(seed)
    n, d = rng.integers(2, 30), rng.integers(2, 10)
    K, rank = rng.integers(1, min(n, d) + 1, 2)
    noise = rng.standard_normal((n, d)) * (rng.random((n, d)) < rng.choice([0, 0.05, 1]))
    X = rng.integers(-2, 3, (n, rank)) @ rng.integers(-1, 2, (rank, d))
    return X + 10.0 ** -rng.integers(2, 15) * noise, K


@pytest.mark.parametrize("method", ["auto", "nga"])
def test_degenerate_and_nearly_singular_problems_are_certified(method):
    known = np.array([[-2, 2.0001, -2], [0, 2, -2], [-2, 2, -2]]), 3
    for X, K in [known, *map(nearly_singular, range(150))]:
        fit = solve(X, K, method)
        assert np.abs(fit.components @ fit.components.T - np.eye(K)).max() < 1e-12
        assert fit.converged and certify(X, fit.components).foc
        assert fit.certificate.local_max or method == "nga"


def test_auto_matches_the_best_of_ten_pame_runs_on_digits():
    X = load_digits().data
    X -= np.median(X, axis=0)
    rival = solve(X, 20, "pame", init="random", n_init=10, tau=1e-6, beta=1, gamma=1)
    assert solve(X, 20).objective > 0.999 * rival.objective
