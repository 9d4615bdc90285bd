"""The numerical rank of a matrix."""

import numpy as np

#: A singular value below this fraction of its matrix's size is rounding error.
RANK_TOLERANCE = 1e-12


def numerical_rank(singular_values: np.ndarray, size: float | None = None) -> int:
    """Count the singular values that are more than rounding error. They are in falling order.

    `size` is the magnitude of the numbers from which the matrix was computed. The default is the
    largest singular value.
    """
    if size is None:
        size = singular_values[0]
    return int(np.count_nonzero(singular_values > RANK_TOLERANCE * size))
