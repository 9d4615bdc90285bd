"""The check of the theorems passes on the paper's code, and fails on wrong code and claims."""

from dataclasses import replace
from itertools import islice

import numpy as np
import pandas as pd
import pytest

from l1pca import certify, guarantee, objective, paper, solve
from l1pca.related import rotation_invariant_pca
from l1pca_study.theorems import check as checks
from l1pca_study.theorems import faults, invariant
from l1pca_study.theorems.cases import case
from l1pca_study.theorems.check import check, check_method, verdict
from l1pca_study.theorems.claims import CLAIMS, NAMES
from l1pca_study.theorems.extrapolation import kappa
from l1pca_study.theorems.problems import chain, doubling_chain, extended_chain, problem
from l1pca_study.theorems.runs import gamma_limit, record, steps_of

#: From the first axis, NGA's second step is null. Its third climbs again, and U is final after 4.
RESUMING = np.array([[0.0, -1], [-1, 1], [-1, -2]]), np.eye(1, 2)


@pytest.mark.parametrize("method", NAMES)
def test_each_row_of_table_1_holds(method):
    verdicts = pd.DataFrame(row for seed in range(5000, 5048) for row in check_method(method, seed))
    theorems = verdicts.groupby("theorem")
    assert (theorems.covered.sum() >= 10).all() and theorems.foc_promised.any().all()
    assert not verdicts.violated.any()
    assert method in ("nga", "guarded") or verdicts.query("covered").tie.any()
    assert (verdicts.start_zeros[verdicts.paper_violated] > 0).all()


@pytest.mark.parametrize("theorem", ["3.4", "4.3", "4.4"])
def test_the_two_kinds_of_violation_are_counted_apart(theorem):
    found = check(theorem, *chain(12), tau=5, beta=0, edge=0.01)
    assert found["covered"] and found["paper_violated"] and not found["violated"]
    assert not found["foc_promised"]  # so τ is not small


@pytest.mark.parametrize("gamma", [1e-9, 1e-4, 0.01])
def test_the_chain_exceeds_theorem_4_3_with_its_printed_constant(gamma):
    n, tau = 100, 2
    signs = [S for _, S in paper.s_pame(*chain(n), tau, gamma)]
    assert [np.count_nonzero(S) for S in signs] == [*range(1, n + 1), n]
    assert n > np.ceil(8 * np.sqrt(4 * n - 2) / (tau * (1 - gamma)))


@pytest.mark.parametrize(
    ("method", "gamma", "steps"), [("s-pnga", None, 102), ("s-pame", 0.01, 103)]
)
def test_yangs_bound_fails_where_his_proof_promises_a_foc_point(method, gamma, steps):
    X, start = extended_chain(100)
    f_max = 9.1
    assert np.linalg.norm(X[:100], axis=1).sum() + solve(X[100:], 1, "exact").objective < f_max
    fit = solve(X, 1, method, init=start, tau=1, gamma=gamma, trace=True)
    promise = guarantee(X, fit, f_max=f_max)
    assert promise.in_range and promise.tau_max == pytest.approx(3) and fit.certificate.foc
    assert 2 * promise.paper_step_bound < fit.n_iter == steps <= promise.step_bound
    found = check("3.4" if method == "s-pnga" else "4.4", X, start, tau=1, beta=0, edge=0.1)
    assert found["foc_promised"] and found["paper_violated"] and not found["violated"]


@pytest.mark.parametrize("n", [1, 4, 10])
def test_the_bound_without_ties_is_attained_to_within_one_step(n):
    X, start = doubling_chain(n)
    fit = solve(X, 1, "s-pnga", init=start, tau=1, trace=True)
    promise = guarantee(X, fit, f_max=solve(X, 1, "exact").objective)
    assert (fit.start_zeros, fit.ties, fit.n_iter, promise.tight_step_bound) == (0, 0, n + 1, n + 2)


def test_a_tie_withdraws_the_tight_bound():
    X = [[4.0, 0], [-1, 1]]  # the first step ends on (3, 1)/√10
    fit = solve(X, 1, "s-pnga", init=[[0.6, 0.8]], tau=2 / np.sqrt(10), trace=True)
    assert fit.ties == 1 and guarantee(X, fit).tight_step_bound is None


def test_nga_freezes_within_its_bound_without_full_rank():
    n_known = 0
    for seed in range(60):
        X, start = problem("low rank", 6, 5, 4, seed)
        found = check("NGA freeze", X, start, tau=0, beta=0)
        assert found["covered"] and not found["violated"]
        with pytest.warns(UserWarning, match="rank"):
            fit = solve(X, 4, "nga", init=start, trace=True)
        bound = guarantee(X, fit).freeze_bound
        n_known += bound is not None
        assert bound is None or fit.n_iter <= bound
    assert n_known > 30


def test_the_freeze_bound_is_given_only_once_the_signs_have_repeated():
    X, start = RESUMING
    assert guarantee(X, solve(X, 1, "nga", init=start, trace=True)).freeze_bound is None
    fit = solve(X, 1, "nga", init=[[0, 1]], trace=True)  # its projections are −1, 1 and −2
    assert guarantee(X, fit, f_max=4.1).freeze_bound == 9


def turning(n):
    """Samples on which S-PAMe turns by π/n a step if γ cos(π/n) > ½, and their start."""
    theta = np.pi / n
    angles = theta * np.arange(n)
    X = np.column_stack([np.cos(angles), np.sin(angles), 4 * theta * (angles == 0)])
    return X, np.array([[np.sin(theta / 2), np.cos(theta / 2), 1]]) / np.sqrt(2)


def stops(X, start, gamma):
    return len(list(islice(paper.s_pame(X, start, 1e-9, gamma), 6 * len(X) + 50))) < 6 * len(X) + 50


@pytest.mark.parametrize(("n", "gamma"), [(400, 0.501), (100, 0.51), (20, 0.9), (20, 1.49)])
def test_one_half_is_sharp(n, gamma):
    assert not stops(*turning(n), gamma) and stops(*turning(n), 0.5)


@pytest.mark.parametrize("gamma", [1.5, 2, 10, 13, 1000])
def test_four_samples_turn_for_ever_from_three_halves_on(gamma):
    def on_circle(degrees):
        return np.column_stack([np.cos(np.radians(degrees)), np.sin(np.radians(degrees))])

    assert not stops(on_circle([0, 45, 90, 135]), on_circle([50]), gamma)


def test_the_guarantee_for_one_component_reaches_one_half():
    X, start = turning(20)

    def promise(method, gamma, start=start):
        fit = solve(X, len(start), method, init=start, tau=1e-3, gamma=gamma, trace=True)
        return guarantee(X, fit, f_max=100)

    for method, bound in {"s-pame": 1_600_000, "pame": None}.items():
        found = promise(method, 0.5)
        assert (found.gamma_max, found.in_range, found.step_bound) == (0.5, True, bound)
    assert promise("s-pame", 0).step_bound == 400_000
    assert not promise("s-pame", 0.501).in_range
    assert promise("s-pame", 0.5, np.eye(2, 3)).gamma_max < 0.01


def test_kappa_is_the_largest_growth_in_any_direction():
    assert kappa(np.array([np.diag([1.0, 4]), np.diag([3, 2]), np.diag([3, 4])])) == 3
    assert kappa(np.array([np.diag([1.0, 0]), np.eye(2)])) == np.inf


def test_item_2_of_theorem_4_1_needs_a_small_beta():
    X = np.array([[3.0, 2, 1], [-2, 1, -2], [1, -3, 1], [-1, -3, 1], [1, -1, 3]])
    for U, S, _ in islice(paper.iterate(X, np.eye(3), tau=1e-6, beta=10, gamma=1e-9), 20):
        np.testing.assert_allclose(U, np.eye(3), atol=1e-12)
        assert np.array_equal(S, np.sign(X))
    lowest, second, _ = np.linalg.eigvalsh(S.T @ X)
    assert -second < lowest < 0  # so every small rotation lowers the objective
    assert certify(X, np.eye(3)).verdict == "KKT point, not a FOC point"
    assert not certify(X, paper.polar(S.T @ X)).kkt


def test_pame_ends_where_u_rests_at_another_polar_factor():
    X, start = np.array([[2.0, -1, 2], [-1, 3, 1], [0, 0, -1]]), np.eye(2, 3)
    *steps, (U, S) = islice(paper.pame(X, start, 0.01, 1, 1e-4), 500)
    assert len(steps) < 100 and np.linalg.matrix_rank(S.T @ X) == 1 and certify(X, U).foc
    assert len(steps) == solve(X, 2, "pame", init=start, tau=0.01, beta=1, gamma=1e-4).n_iter


@pytest.mark.parametrize("beta", [1e-6, 1, 30])
def test_pame_ends_whenever_gamma_is_in_its_proven_range(beta):
    for seed in range(150):
        X, start = problem("integer", 3, 3, 2, seed)
        gamma = 0.9 * gamma_limit(X, 0.01, beta)
        assert len(list(islice(paper.pame(X, start, 0.01, beta, gamma), 20_000))) < 20_000


def test_the_exact_step_of_the_rotation_invariant_model_freezes_within_its_bound(monkeypatch):
    def violations():
        return sum(next(invariant.check_exact_steps(seed))["violated"] for seed in range(24))

    assert violations() == 0
    monkeypatch.setattr(invariant, "best_subspace", lambda X, S, K: np.linalg.svd(S.T @ X)[2][-K:])
    assert violations() > 0


def test_each_step_of_palme_gains_what_the_proof_says():
    X, U = problem("gaussian", 12, 4, 2, 0)
    tau, gamma, norm = 0.05, 0.5, np.linalg.norm(X, 2)
    beta = 2 * norm * np.sqrt(X.size) + 2 * gamma * norm**2 / tau
    with pytest.warns(UserWarning):  # such a β converges slowly
        weights = {"tau": tau, "beta": beta, "gamma": gamma}
        fit = rotation_invariant_pca(X, 2, init=U, max_iter=300, trace=True, **weights)
    assert fit.trace.sign_changes.sum() > 0
    A = X @ U.T @ U
    S = np.sign(A)
    for reached in fit.trace.objective:
        U, A_old, S_old = paper.polar(beta * U + U @ (S.T @ X + X.T @ S)), A, S
        A = X @ U.T @ U
        S = np.sign(tau * S + A + gamma * (A - A_old))
        gain = np.vdot(S, A) - np.vdot(S_old, A_old)
        assert gain >= tau * (1 - gamma) / 2 * np.square(S - S_old).sum()
        assert reached == pytest.approx(objective(X @ U.T @ U, np.eye(4)))


def test_a_false_claim_is_caught(monkeypatch):
    monkeypatch.setitem(CLAIMS, "4.1", CLAIMS["4.1"]._replace(freezes="U"))
    X, start = problem("gaussian", 8, 3, 2, 0)
    assert check("4.1", X, start, tau=0.02, beta=30)["violated"]


def test_the_bound_for_small_tau_fails_without_its_assumption(monkeypatch):
    # The chain of 30 ends with a smallest projection of 3/√118 = 0.276.
    assert check("small τ", *chain(30), tau=0.27, beta=0)["covered"]
    assert not check("small τ", *chain(30), tau=0.28, beta=0)["covered"]
    monkeypatch.setattr(checks, "has_small_tau", lambda run: True)
    assert not check("small τ", *chain(30), tau=0.27, beta=0)["violated"]
    assert check("small τ", *chain(30), tau=1, beta=0)["violated"]


def test_the_bound_for_small_tau_leaves_out_ties():
    X, start = np.array([[4.0, 3], [0, 1], [0.25, -4]]), np.array([[0.6, 0.8]])
    run = record("s-pnga", X, start, tau=1e-3, beta=0, edge=0)
    tied = run.S.copy()
    tied[1, 0] = 0
    assert verdict("small τ", run)["covered"]
    assert not verdict("small τ", replace(run, S=tied))["covered"]


def test_nga_may_move_on_after_its_stopping_rule_and_then_freezes():
    run = record("nga", *RESUMING, tau=0, beta=0, edge=0)
    assert run.steps == 2
    found = verdict("NGA freeze", run)
    assert found["covered"] and found["resumed"] and found["steps"] == 4 and not found["violated"]


def test_a_move_after_the_signs_repeat_is_caught():
    run = record("nga", *RESUMING, tau=0, beta=0, edge=0)
    moved = run.U.copy()
    moved[5:, 0, 0] += 1e-6  # along the circle, so the objective and the signs stay as they are
    assert verdict("NGA freeze", replace(run, U=moved))["violated"]
    assert not verdict("3.1", replace(run, U=moved))["violated"]


@pytest.mark.parametrize("theorem", ["NGA freeze", "NGA freeze, K = 1"])
def test_a_freeze_later_than_the_bound_is_caught(theorem):
    run = record("nga", *RESUMING, tau=0, beta=0, edge=0)
    assert not verdict(theorem, run)["violated"]
    vars(run)["f_max"] = 0.1  # the cached maximum, made too small
    assert verdict(theorem, run)["violated"]


@pytest.mark.parametrize("rank", [0, 1, 2])
def test_rounding_does_not_choose_among_polar_factors(rank):
    rng = np.random.default_rng(rank)
    M = rng.standard_normal((4, rank)) @ rng.standard_normal((rank, 6))
    rounded = M * (1 + 1e-15 * rng.standard_normal(M.shape))
    U = paper.polar(M)
    np.testing.assert_allclose(U @ U.T, np.eye(4), atol=1e-12)
    assert np.vdot(M, U) == pytest.approx(np.linalg.norm(M, "nuc"))
    np.testing.assert_allclose(paper.polar(rounded), U, atol=1e-11)


@pytest.mark.parametrize(
    ("fault", "theorem"),
    [
        ("τ ignored", "3.4"),
        ("τ's sign flipped", "3.4"),
        ("β's sign flipped", "4.1"),
        ("γ past its range", "4.3"),
        ("QR for PD", "3.3"),
        ("no guard", "ours"),
        ("QR for PD", "NGA freeze"),
        ("γ past its range", "one half"),
        ("γ past its range", "κ"),
        ("β's sign flipped", "one half, PAMe"),
    ],
)
def test_the_check_catches_a_wrong_iteration(fault, theorem):
    code = faults.faulty(fault)
    cases = (case(theorem, seed) for seed in range(60))
    assert any(check(theorem, c.X, c.start, c.tau, c.beta, c.edge, code)["violated"] for c in cases)


@pytest.mark.parametrize("fault", faults.FAULTS)
def test_the_comparison_step_by_step_catches_every_fault(fault):
    agreements = faults.comparisons(faults.faulty(fault), range(6), faults.affected_methods(fault))
    assert all(agreements) == (fault == "none")


@pytest.mark.parametrize("fault", faults.FAULTS)
def test_a_fault_leaves_the_other_methods_alone(fault):
    X, start = problem("integer", 60, 6, 2, 1)

    def iterates(code, method):
        steps = steps_of(code, method, X, start, tau=0.05, beta=3, gamma=0.6)
        return [U for U, _ in islice(steps, 30)]

    for method in NAMES.keys() - faults.affected_methods(fault):
        assert np.array_equal(iterates(faults.faulty(fault), method), iterates(paper, method))
