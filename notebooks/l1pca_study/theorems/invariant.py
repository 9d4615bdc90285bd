"""The rotation-invariant model with an exact step, which is the second case of Theorem 1."""

from collections.abc import Iterator
from itertools import islice
from math import ceil

import numpy as np

from l1pca import paper
from l1pca_study.theorems.cases import case
from l1pca_study.theorems.check import GAIN_TOLERANCE
from l1pca_study.theorems.runs import MAX_STEPS


def best_subspace(X: np.ndarray, S: np.ndarray, K: int) -> np.ndarray:
    """Return the (K, d) components U that maximise ⟨S, XUᵀU⟩. X and the signs S are (n, d)."""
    _, eigenvectors = np.linalg.eigh(S.T @ X + X.T @ S)  # as columns, by rising eigenvalue
    return eigenvectors.T[-K:]


def exact_steps(X: np.ndarray, U0: np.ndarray, tau: float) -> paper.Steps:
    """Maximise ‖XUᵀU‖₁ as S-PNGA maximises ‖XUᵀ‖₁. Yield (U, S) until S repeats."""
    S = paper.sgn(X @ U0.T @ U0)
    while True:
        U = best_subspace(X, S, len(U0))
        S_old, S = S, paper.sgn(tau * S + X @ U.T @ U)
        yield U, S
        if (S_old == S).all():
            return


def check_exact_steps(seed: int) -> Iterator[dict[str, float]]:
    """Run the method on one random case, and yield its steps, its bound and whether both held.

    The bound uses the run's best objective in place of the maximum, as the proof allows.
    """
    _, X, start, tau, _, _ = case("3.4", seed)
    first_signs = paper.sgn(X @ start.T @ start)
    iterates = list(islice(exact_steps(X, start, tau), MAX_STEPS))
    signs = np.array([first_signs, *(S for _, S in iterates)])[:-1]  # those that gave each U
    reconstructions = np.array([X @ U.T @ U for U, _ in iterates])

    zeros = ((signs == 0) & X.any(axis=1, keepdims=True)).sum(axis=(1, 2))
    potential = (signs * reconstructions).sum(axis=(1, 2)) - tau / 2 * zeros
    best = np.abs(reconstructions).sum(axis=(1, 2)).max()
    gained = (np.diff(potential) >= tau / 2 - GAIN_TOLERANCE * best).all()
    bound = ceil(2 * best / tau) + zeros[0]
    yield {"steps": len(iterates), "bound": bound, "violated": not gained or len(iterates) > bound}
