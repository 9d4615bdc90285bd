"""Fit the cell model to a table. docs/robust.md specifies the method and its invariances."""

import math
from collections.abc import Iterator
from itertools import chain, islice, repeat

import numpy as np

from l1pca._robust import cell_fitting as em
from l1pca._robust.cell_fitting import Round
from l1pca._robust.cell_flags import CUTOFF
from l1pca._robust.cell_units import find_units
from l1pca._robust.cells import LATE_ROUNDS, TABLE_ROUNDS, CellModel
from l1pca._robust.factors import Factors, Prediction
from l1pca._robust.limits import with_limits
from l1pca._robust.long_gaps import explained_extremes, find_long_gaps, regress_long_gaps
from l1pca._robust.redundant_columns import WithRedundantColumns, find_redundancy
from l1pca._robust.shifted_log import ShiftedLog, fit_shifted_log

ROWS_PER_FACTOR = 3
MIN_GROUP_SIZE = 10  # fewer trimmed samples are not taken for a group
EM_SEED = (19, 0)  # unlike the small seeds with which users simulate their data

# A transformation is tried out on a part of the table.
TRIAL_ROWS = 400
TRIAL_COLUMNS = 40  # of the skewed columns, and as many of all
TRIAL_ROUNDS = 3  # at the full rank, after one at each lower rank
STUDENT_DEGREES_OF_FREEDOM = 5  # heavy tails keep single cells from deciding

SETTLING_ROUNDS = 5  # over which the drift of the variances is measured
SETTLED = 0.01  # the relative change of the variances that further rounds may still bring
MAX_FURTHER_ROUNDS = 200
MAX_LATE_REGRESSIONS = 20  # with more patterns of long gaps, only the early rounds regress them


def fit_table_model(
    X: np.ndarray, K: int, repair: bool, outliers: np.ndarray
) -> CellModel | WithRedundantColumns:
    """Fit a model with at least K factors to X, of shape (n, d), in which NaN is a missing cell.

    With `repair`, outlying cells are detected and treated as missing. `outliers` are the trimmed
    samples, if any. They do not shape the factors, but their own gaps must be filled too.
    """
    redundancy = find_redundancy(X)
    if redundancy is None:
        return _fit_distinct_columns(X, K, repair, outliers)
    distinct = redundancy.distinct
    model = _fit_distinct_columns(X[:, distinct], K, repair, outliers[:, distinct])
    return WithRedundantColumns(model, redundancy)


def _fit_distinct_columns(X: np.ndarray, K: int, repair: bool, outliers: np.ndarray) -> CellModel:
    training = X[em.training_rows(X, K)]
    transform = fit_shifted_log(training)
    if transform and not _transformation_helps(training, K, repair, transform):
        transform = None
    ranks = em.rising_ranks(training.shape, K, ROWS_PER_FACTOR)
    rounds = _rounds(training, K, repair, ranks, _initial_model(training, X, transform))
    state = _advance(rounds, len(ranks) - 1 + TABLE_ROUNDS - SETTLING_ROUNDS)
    missing_fraction = float(np.isnan(training).mean())

    # If the fraction f of the cells is missing, each round leaves about that fraction of the error.
    # All further rounds together then bring f/(1 − f) times the change of the last one.
    for _ in range(1 + MAX_FURTHER_ROUNDS // SETTLING_ROUNDS):
        before = _log_variances(state.model.factors)
        del state  # it is as large as the table
        state = _advance(rounds, SETTLING_ROUNDS)
        drift = np.abs(_log_variances(state.model.factors) - before).max() / SETTLING_ROUNDS
        settled = bool(drift * missing_fraction <= SETTLED * (1 - missing_fraction))
        if settled:
            break
    model = with_limits(state, training, outliers)._replace(settled=settled, allows_noisy_rows=True)
    if len(outliers) < MIN_GROUP_SIZE:
        return model
    return model.with_outlier_shift(outliers[em.training_rows(outliers, K, TRIAL_ROWS)])


def _transformation_helps(X: np.ndarray, K: int, repair: bool, transform: ShiftedLog) -> bool:
    """Fit a part of the table with and without the transformation, and say if that does better.

    It need not. Spectra, for example, are linear mixtures, however skewed they are.
    """
    columns = np.union1d(_spread(transform.columns), _spread(np.arange(X.shape[1])))
    if long_gaps := find_long_gaps(~np.isnan(X)):
        columns = np.union1d(columns, _spread(np.concatenate(long_gaps)))
    part = X[:, columns]
    part = part[em.training_rows(part, K, TRIAL_ROWS)]
    ranks = sorted(set(em.rising_ranks(part.shape, K, ROWS_PER_FACTOR)))

    def trial(transform: ShiftedLog | None) -> Round:
        rounds = _rounds(part, K, repair, ranks, _initial_model(part, part, transform))
        return _advance(rounds, len(ranks) - 1 + TRIAL_ROUNDS)

    is_better = _detects_better if repair else _imputes_better
    return is_better(part, trial(transform.restricted(columns)), trial(None))


def _imputes_better(X: np.ndarray, transformed: Round, linear: Round) -> bool:
    """Say whether the transformed model's leave-one-out predictions have the smaller squared error.

    Each column's errors are measured in its standard deviations. If some columns have long gaps,
    then they alone decide, since most imputations will be theirs. Their few observed values may not
    show that they are as skewed as the rest, and a line in the others' logarithms then fits badly.
    """
    truth, observed = linear.model.standardise(X)
    variances = truth.var(axis=0, where=observed)
    long_gaps = find_long_gaps(observed)
    deciding = np.concatenate(long_gaps) if long_gaps else slice(None)

    def loss(state: Round) -> float:
        model = with_limits(state, X, X[:0])
        Z, _ = model.standardise(X)
        guesses, _ = linear.model.standardise(model.in_original_units(Z - state.prediction.errors))
        mean_squares = np.square(guesses - truth).mean(axis=0, where=observed)
        return float((mean_squares / np.where(variances > 0, variances, np.inf))[deciding].sum())

    return loss(transformed) < loss(linear)


def _detects_better(X: np.ndarray, first: Round, second: Round) -> bool:
    """Say whether the first model gives the cells the higher likelihood.

    Cells that are outlying in both models are errors, and have no say.
    """
    first_residuals = first.model.residuals(first.prediction)
    second_residuals = second.model.residuals(second.prediction)
    is_error = (np.abs(first_residuals) > CUTOFF) & (np.abs(second_residuals) > CUTOFF)
    counted = ~np.isnan(X) & ~is_error
    gains = _log_densities(X, first) - _log_densities(X, second)
    mean_gains = gains.sum(axis=0, where=counted) / np.maximum(counted.sum(axis=0), 1)
    return bool(mean_gains.sum() > 0)


def _log_densities(X: np.ndarray, state: Round) -> np.ndarray:
    """Return each cell's log-density given the rest of its row, up to a constant.

    The density is Student's t. It is in the original units of X, so that models with different
    transformations can be compared.
    """
    model, prediction, _ = state
    log_std = np.log(model.error_std(prediction)) + np.log(np.abs(model.scale))
    if model.transform:
        log_std += np.log(model.transform.inverse_slopes(X))
    freedom = STUDENT_DEGREES_OF_FREEDOM
    return -log_std - (freedom + 1) / 2 * np.log1p(model.residuals(prediction) ** 2 / freedom)


def _spread(columns: np.ndarray) -> np.ndarray:
    """Pick at most TRIAL_COLUMNS of the columns, evenly."""
    return columns[:: math.ceil(len(columns) / TRIAL_COLUMNS)]


def _initial_model(training: np.ndarray, X: np.ndarray, transform: ShiftedLog | None) -> CellModel:
    """Return the model without factors, which knows only each column's median and robust scale."""
    d = X.shape[1]
    transformed = transform.apply(training) if transform else training
    median, scale, scale_floor = find_units(transformed, X, transform=transform)
    scale *= _orientations(transformed, median, scale)
    no_factors = Factors(np.zeros(d), np.empty((0, d)), np.ones(d), exact_leverage=True)
    return CellModel(median, scale, scale_floor, None, no_factors, transform=transform)


def _orientations(X: np.ndarray, median: np.ndarray, scale: np.ndarray) -> np.ndarray:
    """Return a sign for each column that turns with the column.

    The model then sees the same numbers for x and for −x, and its random draws act alike on both.
    """
    with np.errstate(over="ignore"):
        deviations = np.nan_to_num((X - median) / scale).clip(-1, 1)
    weights = np.random.default_rng(0).standard_normal(len(X))
    return np.where(weights @ deviations < 0, -1, 1)


def _rounds(
    X: np.ndarray, K: int, repair: bool, ranks: list[int], model: CellModel
) -> Iterator[Round]:
    """Yield round after round: one for each of the `ranks`, and then more at the last of them."""
    rng = np.random.default_rng(EM_SEED)
    Z, observed = model.standardise(X)
    flagged = np.zeros_like(observed)
    long_gaps = find_long_gaps(observed)
    explained = explained_extremes(Z, observed, long_gaps) if repair and long_gaps else None
    first_late_round = len(ranks) - 1 + TABLE_ROUNDS - LATE_ROUNDS

    for number, max_rank in enumerate(chain(ranks, repeat(ranks[-1]))):
        predictors = observed & ~flagged
        prediction = model.factors.predict(Z, predictors)
        residuals = model.residuals(prediction)
        if repair:
            flagged = model.flag(Z, residuals, observed, flagged, number >= first_late_round)
        if explained is not None and number < len(ranks):  # up to the first regression
            flagged &= ~explained
        trusted = observed & ~flagged

        weights = em.row_weights(residuals, trusted)
        variances = em.error_variances(prediction, trusted, weights)
        filled = em.completed(Z, prediction, predictors, trusted)
        deviations = model.factors.sample_deviations(trusted, rng)
        is_affordable = len(long_gaps) <= MAX_LATE_REGRESSIONS or number < first_late_round
        if long_gaps and number >= len(ranks) - 1 and is_affordable:  # at the full rank
            regress_long_gaps(
                filled, deviations, observed, weights, long_gaps, model.factors.rank, rng
            )
        model = em.refit(model, filled, weights, variances, deviations, K, max_rank)
        if number >= len(ranks):
            shortfall = _underestimation(prediction, trusted, weights)
            inflation = np.maximum(model.error_inflation, shortfall)
            model = model._replace(error_inflation=inflation)
        del filled, deviations, residuals  # to save memory
        yield Round(model, prediction, trusted)
        del prediction


def _underestimation(
    prediction: Prediction, trusted: np.ndarray, weights: np.ndarray
) -> np.ndarray:
    """Return how many times as large each column's errors are as the factors say.

    Probabilistic PCA gives all columns the same fraction of noise. If some are predicted almost
    exactly, it underestimates the noise of the others, which would then lose valid cells.
    """
    squares = np.square(prediction.errors / prediction.error_std) * trusted
    weights = np.sqrt(weights)
    return np.sqrt((weights @ squares + 1) / (weights @ trusted + 1))


def _advance(rounds: Iterator[Round], count: int) -> Round:
    """Run so many rounds, and return the last."""
    return next(islice(rounds, count - 1, None))


def _log_variances(factors: Factors) -> np.ndarray:
    """Return the means over the columns of the logarithms of their noise and of their variance."""
    noise = factors.noise**2
    return np.log([noise, noise + np.square(factors.loadings).sum(axis=0)]).mean(axis=1)
