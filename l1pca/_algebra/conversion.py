"""Convert stored values to working values: subtract the centre, scale, and change the type."""

from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from l1pca._checks import canonical_csr, real_array

#: Multiplying by 1 / scale is faster than dividing, and safe while the scale is in this range.
SMALLEST_INVERTIBLE, LARGEST_INVERTIBLE = 1e-100, 1e100


class Conversion(NamedTuple):
    """The rule ``working = (stored − center) / scale``, with the result stored as `dtype`.

    The arithmetic is always done in float64, so float32 data with a large centre loses no digits.
    """

    center: np.ndarray | None = None  # (d,)
    scale: np.ndarray | float | None = None  # (d,), or one for all columns
    dtype: type = np.float64  # or np.float32

    @property
    def changes_values(self) -> bool:
        """Whether there is a centre or a scale to apply."""
        return self.center is not None or self.scale is not None

    def apply(self, stored: Any, out: np.ndarray | None = None) -> tuple[Any, np.ndarray | None]:
        """Convert some rows of the data.

        Parameters
        ----------
        stored : dense or sparse array of shape (rows, d)
        out : ndarray of shape (rows, d), optional
            Receives the result if the data is dense and there is a scale.

        Returns
        -------
        matrix : dense or CSR array of shape (rows, d)
            It may share memory with `stored`.
        offset : ndarray of shape (d,) or None
            Centring would make a sparse matrix dense, so its centre is returned instead, and its
            working values are ``matrix − offset``. A dense matrix has no offset.
        """
        if sparse.issparse(stored):
            return self._apply_to_sparse(stored)
        return self._apply_to_dense(stored, out), None

    def divided_by(self, factor: float, dtype: type = np.float64) -> "Conversion":
        """Return the conversion whose working values are these divided by `factor`."""
        scale = factor if self.scale is None else self.scale * factor
        return Conversion(self.center, scale, dtype)

    def for_columns(self, columns: slice) -> "Conversion":
        """Return the conversion that applies to a range of the columns."""
        center = None if self.center is None else self.center[columns]
        scale = self.scale[columns] if isinstance(self.scale, np.ndarray) else self.scale
        return Conversion(center, scale, self.dtype)

    def _apply_to_sparse(self, stored: Any) -> tuple[sparse.csr_array, np.ndarray | None]:
        matrix = canonical_csr(stored)  # a chunk of a Dask array has not been checked yet
        values, offset = matrix.data, self.center
        if self.scale is not None:
            divisors = self.scale
            if not np.isscalar(self.scale):
                divisors = np.take(self.scale, matrix.indices)
            values = np.divide(values, divisors, dtype=np.float64)
            if offset is not None:
                offset = offset / self.scale
        values = values.astype(self.dtype, copy=False)
        matrix = sparse.csr_array((values, matrix.indices, matrix.indptr), matrix.shape)
        if offset is None or not offset.any():
            return matrix, None
        return matrix, offset.astype(self.dtype)

    def _apply_to_dense(self, stored: Any, out: np.ndarray | None) -> np.ndarray:
        matrix = real_array(stored, "X")  # a chunk of a Dask array may turn out to be masked
        if self.center is not None:
            matrix = np.subtract(matrix, self.center, dtype=np.float64)
        if self.scale is None:
            if is_blas_ready(matrix, self.dtype):
                return matrix
            return np.ascontiguousarray(matrix, self.dtype)
        if out is None:
            out = np.empty(matrix.shape, self.dtype)
        if isinstance(self.scale, float) and SMALLEST_INVERTIBLE < self.scale < LARGEST_INVERTIBLE:
            return np.multiply(matrix, np.reciprocal(self.scale), out=out, dtype=np.float64)
        return np.divide(matrix, self.scale, out=out, dtype=np.float64)


def is_blas_ready(X: np.ndarray, dtype: type) -> bool:
    """Say whether BLAS can read the array as `dtype` without a copy."""
    has_contiguous_axis = X.itemsize in X.strides
    return X.dtype == dtype and has_contiguous_axis and min(X.strides) > 0
