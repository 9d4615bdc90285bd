"""The data that only the benchmark uses: tables of middle size, and the user's files."""

from typing import Any, NamedTuple

import numpy as np
from scipy import sparse
from sklearn.datasets import load_svmlight_file

from l1pca._checks import check_choice
from l1pca_io._identify import identify
from l1pca_io._table import read
from l1pca_study.datasets.real_tables import from_r, standardised
from l1pca_study.paths import find_data


class Problem(NamedTuple):
    """A named (n, d) matrix, and the number of components to fit."""

    name: str
    X: Any
    K: int


#: Real tall tables of 3,000 to 10,000 rows: the R package, its data set, and K.
MIDDLE_TABLES = {
    "doctor visits": ("AER", "NMES1988", 2),
    "rain forecasts": ("crch", "RainIbk", 3),
    "insurance": ("ISLR", "Caravan", 5),
    "train riders": ("modeldata", "Chicago", 3),
    "loans": ("modeldata", "lending_club", 4),
    "air fares": ("wooldridge", "airfare", 5),
}


def student_t(n: int, d: int) -> np.ndarray:
    """Draw Student's t with 4 degrees of freedom, in columns whose scales fall from 3 to 0.5."""
    return np.random.default_rng(0).standard_t(4, (n, d)) * np.linspace(3, 0.5, d)


def middle_problem(entry: str | list[int]) -> Problem:
    """Return one of `MIDDLE_TABLES`, standardised, or Student's t data for an entry [n, d, K]."""
    if not isinstance(entry, str):
        n, d, K = entry
        return Problem("Student t", student_t(n, d), K)
    check_choice(entry, "middle", MIDDLE_TABLES)
    package, item, K = MIDDLE_TABLES[entry]
    return Problem(entry, standardised(from_r(package, item)), K)


def from_file(entry: Any, K: int) -> Problem:
    """Read "path", "path:K" or [path, K] without centring. Sparse LIBSVM data stays sparse."""
    if isinstance(entry, str):
        stem, _, suffix = entry.rpartition(":")
        entry = (stem, suffix) if stem and suffix.isdigit() else (entry, K)
    path, K = entry
    file = find_data(path)
    source = identify(file)
    if source.kind == "libsvm":
        with source.open() as stream:
            matrix, _ = load_svmlight_file(stream)
        X = sparse.csr_array(matrix)
        is_mostly_full = 2 * X.nnz > X.shape[0] * X.shape[1]
        if is_mostly_full:
            X = X.toarray()
    else:
        X = np.ascontiguousarray(read(file, drop_missing=True).frame)
    return Problem(file.name.removesuffix(".gz"), X, min(int(K), *X.shape))
