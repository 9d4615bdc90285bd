"""A figure that is drawn again whenever one of its controls moves.

`ipywidgets.interact` shows its result in an `Output` widget. papermill then sometimes loses the
cell's reply and waits for ever (nbclient's issue 312). So the figure goes into an `Image` widget.
"""

import html
import io
from collections.abc import Callable
from typing import Any

import ipywidgets
import matplotlib.pyplot as plt
from matplotlib.figure import Figure

from l1pca_study.storage import modes


def sliders(draw: Callable[..., Figure], **controls: Any) -> ipywidgets.VBox:
    """Show a figure that is drawn again whenever a control moves.

    Parameters
    ----------
    draw : callable
        It takes the controls' values, and returns a figure.
    **controls
        For each argument of `draw`, the widget that sets it.

    Returns
    -------
    VBox
        A widget with the controls above the figure.
    """
    picture = ipywidgets.Image(format="png", layout={"max_width": "100%"})
    message = ipywidgets.HTML()

    def render() -> bytes:
        figure = draw(**{name: control.value for name, control in controls.items()})
        png = io.BytesIO()
        figure.savefig(png, format="png", dpi="figure")
        plt.close(figure)
        return png.getvalue()

    def update(_: Any) -> None:
        message.value = "Drawing…"
        try:
            picture.value = render()
        except Exception as error:  # a callback's traceback would go only to JupyterLab's log
            picture.value = b""  # the old picture belongs to other values
            message.value = html.escape(f"{type(error).__name__}: {error}")
        else:
            message.value = ""

    for name, control in controls.items():
        control.description = control.description or name
        if control.has_trait("continuous_update"):
            control.continuous_update = False
        control.observe(update, "value")
    if modes.current() != modes.REDRAW:  # a page cannot show a widget
        picture.value = render()
    return ipywidgets.VBox([*controls.values(), message, ipywidgets.Box([picture])])
