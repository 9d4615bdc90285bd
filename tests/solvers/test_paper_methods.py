"""`solve` against `l1pca.paper`, the theorems and the worked examples."""

import warnings

import numpy as np
import pytest
from conftest import KINDS, PAPER, assert_same_axes, brute_force, draw, orthonormal, svd_polar
from sklearn.exceptions import ConvergenceWarning

from l1pca import guarantee, paper, solve
from l1pca_study.theorems.problems import CYCLING, chain, half_circle, problem

pytestmark = pytest.mark.filterwarnings("ignore:X has rank", "ignore:(tau|beta)=")
OPTIONS = {
    "nga": {},
    "s-pnga": {"tau": 0.05},
    "pame": {"tau": 1e-4, "beta": 0.5, "gamma": 0.6},
    "s-pame": {"tau": 0.01, "gamma": 0.4},
    "guarded": {"tau": 0.01, "gamma": 1.5},
}


def steps(method, X, start, **options):
    return list(getattr(paper, method.replace("-", "_"))(X, start, **options))


def assert_same_run(method, X, start, options):
    fit = solve(X, len(start), method, init=start, trace=True, **options)
    Us, Ss = zip(*steps(method, X, start, **options), strict=True)
    assert fit.converged and len(Us) == fit.n_iter + (method == "pame")
    values = [np.abs(X @ U.T).sum() for U in Us]
    np.testing.assert_allclose(fit.trace.objective, values[: fit.n_iter], rtol=1e-11)
    assert_same_axes(fit.components, Us[-1])
    assert np.array_equal(fit.signs, Ss[-1] @ np.round(Us[-1] @ fit.components.T))


@pytest.mark.parametrize("method", PAPER)
@pytest.mark.parametrize(("n", "d", "K"), [(40, 6, 1), (60, 8, 3), (15, 40, 4), (1500, 100, 6)])
def test_every_step_and_the_end_are_the_papers(method, n, d, K):
    assert_same_run(method, draw("gaussian", n, d, n), orthonormal(K, d, 0), OPTIONS[method])


@pytest.mark.parametrize("method", PAPER)
@pytest.mark.parametrize("kind", ["integer", "sparse integer", "chain", "half circle"])
def test_steps_agree_through_zero_signs_and_slow_runs(method, kind):
    for seed in range(4):
        assert_same_run(method, *problem(kind, 40, 6, 1 + seed % 2, seed), OPTIONS[method])


def test_two_steps_by_hand():
    X, U0 = np.array([[3.0, 4], [0, 1]]), np.array([[1.0, 0]])
    (U1, S1), (U2, S2) = paper.s_pnga(X, U0, 0.5)
    np.testing.assert_allclose([U1[0], U2[0]], [[0.6, 0.8], np.array([3, 5]) / 34**0.5])
    assert S1.tolist() == S2.tolist() == [[1], [1]]
    U1, S1, _ = next(paper.iterate(X, U0, 0.5, 1, 0.5))
    np.testing.assert_allclose(U1, [[0.5**0.5, 0.5**0.5]])  # β·(1, 0) + (3, 4)
    assert S1.tolist() == [[1], [0]]


@pytest.mark.parametrize(
    ("method", "n", "tau", "taken", "papers", "ours"),
    [
        ("s-pnga", 12, 5, 12, 3, 14),
        ("s-pnga", 100, 1, 100, 40, 139),
        ("s-pnga", 30, 1e3, 30, 1, 30),  # ours cannot be lowered
        ("s-pame", 12, 5, 13, 6, 28),
        ("s-pame", 100, 1, 101, 81, 281),
        ("guarded", 100, 1, 100, None, 139),
    ],
)
def test_a_chain_passes_the_papers_bound_and_not_ours(method, n, tau, taken, papers, ours):
    X, start = chain(n)
    options = {} if method == "s-pnga" else {"gamma": 0.01}
    fit = solve(X, 1, method, init=start, tau=tau, trace=True, **options)
    promise = guarantee(X, fit, f_max=np.sqrt(4 * n - 2))
    assert (fit.n_iter, promise.paper_step_bound, promise.step_bound) == (taken, papers, ours)
    assert promise.gamma_max is None or promise.gamma_max > 0.01


@pytest.mark.parametrize("method", ["nga", "s-pnga", "s-pame", "guarded"])
def test_no_covered_run_passes_the_step_bound(method):
    covered = 0
    for seed in range(150):
        rng = np.random.default_rng(seed)
        X = rng.integers(-2, 3, (6, 4)) * (rng.random((6, 4)) < 0.35)
        K, tau = 1 + seed % 2, 10 ** rng.uniform(-1, 3)
        gamma = 5 * rng.random() if method == "guarded" else min(tau / 100, 0.5)
        options = {k: v for k, v in {"tau": tau, "gamma": gamma}.items() if k in OPTIONS[method]}
        fit = solve(X, K, method, init=np.eye(K, 4), trace=True, **options)
        promise = guarantee(X, fit, f_max=brute_force(X, K))
        if promise.gamma_max is None or gamma < promise.gamma_max:
            covered += 1
            assert fit.converged and fit.n_iter <= promise.step_bound
    assert covered > 100


def test_a_start_orthogonal_to_every_sample_costs_one_step():
    fit = solve([[0, 1]], 1, "nga", init=[[1, 0]], trace=True)
    promise = guarantee([[0, 1]], fit, f_max=1)
    assert (fit.n_iter, promise.step_bound, promise.paper_step_bound) == (2, 2, 1)


def test_half_circles_take_hundreds_of_steps():
    assert len(steps("nga", *half_circle(1000, 7, 0.4 * np.pi))) > 300


@pytest.mark.parametrize("gamma", [0.9, 1, 1.5, 10, 1e6])
@pytest.mark.parametrize("kind", KINDS)
def test_guarded_stops_at_a_foc_point_for_any_gamma_and_rank(kind, gamma):
    for X, K in [(CYCLING, 2), *((draw(kind, 12, 4, seed), 1 + seed) for seed in range(4))]:
        fit = solve(X, K, "guarded", init=np.eye(K, X.shape[1]), tau=1e-6, gamma=gamma, trace=True)
        assert fit.converged and fit.certificate.foc and guarantee(X, fit).in_range
        assert (np.diff(fit.trace.bilinear) > -1e-6 * X.size).all()


def test_guarded_keeps_the_gain_of_extrapolation():
    def mean(method, **options):
        problems = (problem("gaussian", 100, 10, 3, seed) for seed in range(30))
        return np.mean([solve(X, 3, method, init=U, **options).objective for X, U in problems])

    guarded = mean("guarded", tau=1e-4, gamma=1)
    assert guarded >= 0.997 * mean("s-pame", tau=1e-4, gamma=1) and guarded > 1.01 * mean("nga")


def test_trace_measures_what_it_names():
    X, start = draw("gaussian", 50, 5, 0), orthonormal(2, 5, 0)
    row = solve(X, 2, "nga", init=start, trace=True).trace.loc[1]
    S = np.sign(X @ start.T)
    U, values = svd_polar(S.T @ X), np.linalg.svd(S.T @ X, compute_uv=False)
    P = X @ U.T
    changes, length = (np.sign(P) != S).sum(), np.linalg.norm(U - start)
    expected = [abs(P).sum(), values.sum(), changes, length, abs(P).min(), values[-1]]
    np.testing.assert_allclose(row, expected)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("K", [1, 2])
def test_nga_ascends_to_a_foc_point_within_its_bound(kind, K):
    for seed in range(12):
        X = draw(kind, 7, 3, seed)
        fit = solve(X, K, "nga", init=np.eye(K, 3) if seed % 2 else "random", trace=True)
        assert fit.converged and fit.certificate.foc
        assert (np.diff(fit.trace.objective) > -1e-12).all()
        gains = (fit.trace.objective - fit.trace.bilinear)[:-1]
        assert (gains >= fit.trace.min_projection.min() - 1e-12).all()
        assert fit.n_iter <= guarantee(X, fit, f_max=brute_force(X, K)).step_bound


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("method", ["s-pnga", "pame", "s-pame"])
def test_proximal_theorems_hold_under_their_assumptions(kind, method):
    covered = 0
    for seed in range(24):
        X, K = draw(kind, 7, 3, seed), 1 + seed % 2
        options = {"s-pnga": {}, "pame": {"beta": 0.2, "gamma": 2e-5}, "s-pame": {"gamma": 2e-5}}
        fit = solve(
            X, K, method, init=orthonormal(K, 3, seed), tau=0.03, trace=True, **options[method]
        )
        promise = guarantee(X, fit, f_max=brute_force(X, K))
        if promise.gamma_max is None or fit.gamma < promise.gamma_max:
            assert fit.converged or (method == "pame" and fit.stop == "stalled")  # signs settle
            assert method == "pame" or fit.n_iter <= promise.step_bound
        if promise.in_range:
            covered += 1
            assert fit.certificate.foc
    assert covered >= 10


def test_bounds_and_ranges_follow_their_formulas():
    X = draw("gaussian", 20, 3, 0)
    fit = solve(X, 2, "s-pame", tau=0.01, gamma=0.5, trace=True)
    promise, norm = guarantee(X, fit, f_max=100), np.linalg.norm(X, 2)
    assert promise.step_bound is None and not promise.in_range
    inside = solve(X, 2, "s-pame", tau=0.01, gamma=2**-10, trace=True)
    assert guarantee(X, inside, f_max=100).step_bound == 40_040  # 40,000/(1 − γ), rounded up
    assert promise.gamma_max == pytest.approx(fit.trace.min_singular_value.min() * 0.01 / norm**2)
    assert promise.tau_max == pytest.approx(np.abs(X @ fit.components.T).min())
    fit = solve(X, 2, "pame", tau=0.01, beta=2, gamma=1, trace=True)
    promise = guarantee(X, fit)
    assert promise.step_bound is None and promise.f_max >= fit.objective
    assert promise.gamma_max == pytest.approx(0.02 / norm**2)
    assert promise.beta_max == pytest.approx(np.linalg.svd(fit.signs.T @ X)[1][-1])
    with pytest.raises(ValueError, match="cannot be the maximum"):
        guarantee(X, fit, f_max=1)
    with pytest.raises(ValueError, match="10 rows"):
        guarantee(X[:10], fit)
    with pytest.raises(ValueError, match="trace=True"):
        guarantee(X, solve(X, 2, "nga"))
    with pytest.raises(ValueError, match="four methods"):
        guarantee(X, solve(X, 2, trace=True))


def test_nga_stops_at_a_local_minimum_that_auto_leaves():
    fit = solve(np.eye(2), 1, "nga", init=[[1, 0]])
    assert (fit.objective, fit.n_iter) == (1, 1)
    assert fit.certificate.foc and not fit.certificate.local_max
    assert solve(np.eye(2), 1, init=[[1, 0]]).objective == pytest.approx(np.sqrt(2))


@pytest.mark.parametrize("method", ["auto", "exact", "nga", "greedy", "bitflip"])
def test_kwaks_example(method):
    X = np.array([[-6, -5, -4, -3, -2, 10, 0, 1, 2, 3, 4], range(-5, 6)]).T
    fit = solve(X, 1, method)
    assert fit.objective == pytest.approx(50)
    np.testing.assert_allclose(fit.components, [[0.8, 0.6]])


@pytest.mark.parametrize("gamma", [0.9, 1])
def test_cycles_are_reported(gamma):
    with pytest.warns(ConvergenceWarning, match="cycle"):
        fit = solve(CYCLING, 2, "s-pame", init=np.eye(2), tau=0.001, gamma=gamma, trace=True)
    assert fit.stop == "cycle" and not fit.converged and fit.n_iter < 20
    assert set(fit.trace.objective[-3:].round(3)) == {13.928, 14.213, 13.342}
    with pytest.warns(ConvergenceWarning, match="cycle"):
        solve(CYCLING, 2, "pame", init=np.eye(2), tau=0.001, beta=0.01, gamma=gamma)


def test_less_extrapolation_ends_the_cycle():
    fit = solve(CYCLING, 2, "s-pame", init=np.eye(2), tau=0.001, gamma=0.5)
    assert fit.converged and round(fit.objective, 3) == 13.928


def test_too_large_a_weight_is_named():
    X = draw("gaussian", 60, 5, 0)
    with pytest.warns(UserWarning, match="tau=50 is too large"):
        fit = solve(X, 2, "s-pnga", init="random", tau=50)
    assert fit.converged and not fit.certificate.foc
    with pytest.warns(ConvergenceWarning, match=r"beta=1e\+20 is too large"):
        assert solve(X, 2, "pame", init="random", beta=1e20).stop == "stalled"


@pytest.mark.parametrize("method", PAPER)
def test_rounding_does_not_keep_a_run_alive(method):
    for seed in range(15):
        X = np.repeat(draw("integer", 10, 4, seed), 3, axis=0) / 3
        with warnings.catch_warnings():
            warnings.simplefilter("error", ConvergenceWarning)
            assert solve(X, 2, method, init=np.eye(2, 4)).n_iter < 40


@pytest.mark.parametrize("factor", [1e-200, 1, 1e200])
def test_the_default_weights_are_in_the_units_of_the_data(factor):
    X = draw("gaussian", 30, 4, 0)
    length = factor * np.linalg.norm(X, axis=1).mean()
    fit = solve(factor * X, 2, "pame")
    assert (fit.tau / length, fit.beta / length) == pytest.approx((1e-9, 1e-3), rel=1e-9, abs=0)
