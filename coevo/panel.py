"""Sliders that redraw a figure, for JupyterLab."""

from collections.abc import Callable
from html import escape
from io import BytesIO
from typing import Any

import ipywidgets
import matplotlib
from matplotlib.figure import Figure

from coevo.plots import STYLE
from coevo.presets import TABLE_1_RANGES

_LOOK = {"continuous_update": False, "style": {"description_width": "5.5em"}}


def slider(value: float, low: float, high: float, step: float) -> Any:
    """Return a slider that reports when it is let go."""
    shown = ".2f" if step < 1 else ",.0f"
    return ipywidgets.FloatSlider(
        value=value, min=low, max=high, step=step, readout_format=shown, **_LOOK
    )


def table_slider(name: str, value: float) -> Any:
    """Return a slider over a parameter's range in Table 1."""
    return slider(value, *TABLE_1_RANGES[name], step=0.05)


def log_slider(value: float, low: int, high: int) -> Any:
    """Return a slider from ``10**low`` to ``10**high``."""
    return ipywidgets.FloatLogSlider(value=value, min=low, max=high, step=0.25, **_LOOK)


def panel(
    draw: Callable[..., str], *, plots: int = 1, seeded: bool = False, **sliders: Any
) -> Any:
    """Return a widget that calls ``draw(*axes, **values)`` and shows the text it returns.

    The picture is swapped whole, so it does not flicker. If ``seeded``, a button counts up
    a further value, ``seed``. A `ValueError` is shown as a message.
    """
    picture = ipywidgets.Image(format="png", layout={"width": "100%", "max_width": "900px"})
    message = ipywidgets.HTML()
    seed = {"seed": 1} if seeded else {}

    def redraw(_: object = None) -> None:
        values = {name: control.value for name, control in sliders.items()}
        with matplotlib.rc_context(STYLE):
            # Fixed margins: an automatic layout would take as long as the simulation.
            figure = Figure(figsize=(9, 3.2), dpi=100)
            margins = {"left": 0.09, "right": 0.93, "bottom": 0.17, "top": 0.9, "wspace": 0.35}
            axes = figure.subplots(1, plots, squeeze=False, gridspec_kw=margins)[0]
            try:
                text = draw(*axes, **values, **seed)
            except ValueError as error:
                text = str(error)
                figure.clear()
            png = BytesIO()
            figure.savefig(png, format="png", pil_kwargs={"compress_level": 1})
        picture.value, message.value = png.getvalue(), escape(text)

    def new_seed(_: object) -> None:
        seed["seed"] += 1
        redraw()

    controls = list(sliders.values())
    for name, control in sliders.items():
        control.description = name
        control.observe(redraw, "value")
    if seeded:
        controls.append(ipywidgets.Button(description="New seed"))
        controls[-1].on_click(new_seed)
    redraw()
    row = ipywidgets.Box(controls, layout={"flex_flow": "row wrap"})
    return ipywidgets.VBox([row, picture, message])
