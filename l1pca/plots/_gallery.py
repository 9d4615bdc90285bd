"""A grid of grey-scale images."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from l1pca.plots._style import given_or_new, plain

WIDTH_PER_GAP = 23  # images are one pixel apart for every so many pixels of their width


def gallery(
    images: Any,
    *,
    n_columns: int = 8,
    rows: Sequence[Any] = (),
    columns: Sequence[Any] = (),
    limits: tuple[float, float] | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Show a stack of grey images as tiles, row by row.

    Parameters
    ----------
    images : array of shape (n, height, width)
        The images.
    n_columns : int, default 8
        The number of tiles in a row.
    rows, columns : sequence, optional
        Names for the rows and for the columns of tiles.
    limits : (float, float), optional
        The values that are shown as black and as white. The default is the range of the stack.
    ax : Axes, optional
        Where to draw. The default is a new figure.

    Returns
    -------
    Axes
        The axes that hold the plot.

    Examples
    --------
    >>> from sklearn.datasets import load_digits
    >>> ax = gallery(load_digits().images[:20], n_columns=10, rows=["first", "second"])
    """
    images = np.asarray(images, dtype=np.float64)
    if images.ndim != 3 or not images.size:
        raise ValueError(f"images must have shape (n, height, width), not {images.shape}")
    n_images, height, width = images.shape
    gap = max(width // WIDTH_PER_GAP, 1)
    black, white = limits or (images.min(), images.max())

    ax = given_or_new(ax)
    sheet = _tile(images, min(n_columns, n_images), gap)
    ax.imshow(sheet, "gray", vmin=black, vmax=white, interpolation="none")
    column_centres = (np.arange(len(columns)) + 0.5) * (width + gap) - gap
    row_centres = (np.arange(len(rows)) + 0.5) * (height + gap) - gap
    ax.set_xticks(column_centres, [plain(name) for name in columns])
    ax.set_yticks(row_centres, [plain(name) for name in rows])
    ax.tick_params(length=0)
    ax.spines[:].set_visible(False)
    return ax


def _tile(images: np.ndarray, n_columns: int, gap: int) -> np.ndarray:
    """Lay the images out row by row in one array, with NaN (drawn blank) between them."""
    n_images, height, width = images.shape
    n_rows = math.ceil(n_images / n_columns)
    sheet = np.full((n_rows * (height + gap) - gap, n_columns * (width + gap) - gap), np.nan)
    for i, image in enumerate(images):
        row, column = divmod(i, n_columns)
        top, left = row * (height + gap), column * (width + gap)
        sheet[top : top + height, left : left + width] = image
    return sheet
