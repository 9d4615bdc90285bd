"""Theorem 9: with several components S-PAMe and PAMe can cycle, and the guarded method cannot."""

from decimal import Decimal, localcontext
from itertools import islice

import numpy as np
import pytest
from conftest import assert_orthonormal
from scipy.linalg import block_diag
from sklearn.exceptions import ConvergenceWarning

from l1pca import guarantee, paper, solve
from l1pca_study.theorems.extrapolation import kappa, symmetric_factors
from l1pca_study.theorems.problems import (
    cycle_from_pca,
    cycle_of_four,
    cycle_of_three,
    cycle_of_two,
)

GAMMAS = [1e-3, 0.01, 0.1, 0.5, 1, 10]
SMALL = {"tau": 1e-9, "beta": 1e-9}


def period(X, start, **weights):
    """Return the period of the signs after a while, which is 1 for a run that has stopped."""
    signs = np.array([S for _, S, _ in islice(paper.iterate(X, start, **weights), 60, 100)])
    return next(p for p in range(1, 20) if (signs[p:] == signs[:-p]).all())


@pytest.mark.parametrize("gamma", GAMMAS)
@pytest.mark.parametrize("further", [0, 2])
def test_three_or_more_components_cycle_at_every_gamma(gamma, further):
    X, start = (block_diag(part, np.eye(further)) for part in cycle_of_three(gamma))
    assert_orthonormal(start)
    assert period(X, start, gamma=gamma) == period(X, start, gamma=gamma, **SMALL) == 4
    assert period(X, start, gamma=0) == 1
    fit = solve(X, len(start), "guarded", init=start, tau=1e-9, gamma=gamma)
    assert fit.converged and fit.certificate.foc


@pytest.mark.parametrize("m", [2, 3.5, 10, 1000])
def test_the_condition_on_kappa_is_nearly_sharp(m):
    gamma = 1.001 * m / (m - 1) ** 2
    X, start = cycle_of_four(m, gamma)
    assert_orthonormal(start)
    assert period(X, start, gamma=gamma) == period(X, start, gamma=gamma, **SMALL) == 4
    assert kappa(symmetric_factors(X, start, 12, gamma=gamma)) == pytest.approx(m)
    assert period(X, start, gamma=1 / (2 * m)) == 1


@pytest.mark.parametrize(("example", "steps"), [(cycle_of_two, 8), (cycle_from_pca, 6)])
@pytest.mark.parametrize("method", ["pame", "s-pame"])
def test_the_default_weights_can_cycle_and_get_no_bound(example, steps, method):
    X, start = example()
    init = None if example is cycle_from_pca else start
    with pytest.warns(ConvergenceWarning, match="cycle"):
        fit = solve(X, len(start), method, init=init, trace=True)
    assert period(X, start, tau=fit.tau, beta=fit.beta, gamma=fit.gamma) == steps
    promise = guarantee(X, fit)
    assert (promise.step_bound, promise.paper_step_bound, promise.in_range) == (None, None, False)

    guarded = solve(X, len(start), "guarded", init=init, trace=True)
    assert guarded.converged and guarded.n_iter <= guarantee(X, guarded).step_bound


def test_without_extrapolation_the_bound_needs_no_full_rank():
    X = np.array([[1.0, 1], [2, 2]])
    with pytest.warns(UserWarning, match="rank"):
        fit = solve(X, 2, "s-pame", init=np.eye(2), tau=0.1, gamma=0, trace=True)
    assert guarantee(X, fit).step_bound >= fit.n_iter


def test_the_cycle_of_two_is_no_effect_of_rounding():
    """Repeat it in 60 digits, with the closed form of the polar factor that the proof gives."""
    X, start = cycle_of_two()
    expected = [S for _, _, S in islice(paper.iterate(X, start, gamma=0.5), 24)]
    with localcontext(prec=60):
        X, U = (np.vectorize(Decimal)(part) for part in (X, start))
        S = np.sign(X @ U.T)
        for signs in expected:
            M = S.T @ X
            (a, b), (_, c) = M @ M.T
            s = (a * c - b * b).sqrt()
            inverse_root = np.array([[c + s, -b], [-b, a + s]]) / (s * (a + c + 2 * s).sqrt())
            previous, U = U, inverse_root @ M
            S = np.sign(X @ (U + (U - previous) / 2).T)
            assert (signs == S).all()
