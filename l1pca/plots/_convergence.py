"""The objective in the course of a solver's run."""

from typing import Any

from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from l1pca._solvers.fit import Fit
from l1pca.plots._style import given_or_new


def convergence(fit: Fit, *, ax: Axes | None = None, **style: Any) -> Axes:
    """Plot the objective after each step of a run.

    Parameters
    ----------
    fit : Fit
        A result of ``solve(..., trace=True)``.
    ax : Axes, optional
        Where to draw. The default is a new figure.
    **style
        Keywords for matplotlib's `plot`.

    Returns
    -------
    Axes
        The axes that hold the plot.

    Examples
    --------
    >>> from l1pca import solve
    >>> ax = convergence(solve([[3, 1], [-1, 2], [2, -2]], 1, "nga", trace=True), label="NGA")
    """
    if not hasattr(fit, "trace") or fit.trace is None:
        raise ValueError("convergence needs a result of solve(..., trace=True)")
    default_style: dict[str, Any] = {"label": getattr(fit, "method", None), "marker": "."}
    ax = given_or_new(ax)
    ax.plot(fit.trace.index, fit.trace["objective"], **(default_style | style))
    ax.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    ax.set(xlabel="step", ylabel="objective")
    return ax
