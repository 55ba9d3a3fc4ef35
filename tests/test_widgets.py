"""The notebook panels, and the plots they draw with."""

import inspect
import itertools

import ipywidgets
import matplotlib.pyplot as plt
import numpy as np
import pytest
from numpy.testing import assert_allclose

import coevo
from coevo import plots, widgets
from coevo.panel import panel, slider

PANELS = {
    name: function
    for name, function in inspect.getmembers(widgets, inspect.isfunction)
    if function.__module__ == widgets.__name__ and not name.startswith("_")
}


@pytest.mark.parametrize("name", PANELS)
def test_every_corner_draws(name, monkeypatch):
    # The draw function is called directly, since a panel would turn an error into a message.
    made = {}
    monkeypatch.setattr(widgets, "panel", lambda draw, **rest: made.update(rest, draw=draw))
    PANELS[name]()
    draw, count = made.pop("draw"), made.pop("plots", 1)
    seed = {"seed": 1} if made.pop("seeded", False) else {}
    ends = [
        (10**s.min, 10**s.max) if isinstance(s, ipywidgets.FloatLogSlider) else (s.min, s.max)
        for s in made.values()
    ]
    for corner in itertools.product(*ends):
        figure, axes = plt.subplots(1, count, squeeze=False)
        text = draw(*axes[0], **dict(zip(made, corner, strict=True)), **seed)
        figure.canvas.draw()
        assert text and "nan" not in text.split()
        assert all(ax.has_data() for ax in axes[0])
        plt.close(figure)


def test_a_new_seed_changes_the_picture():
    controls, picture, message = widgets.cells_to_density().children
    before = picture.value
    controls.children[-1].click()
    assert picture.value != before and "Seed 2" in message.value


def test_an_error_becomes_a_message_in_plain_text():
    def draw(ax, x):
        raise ValueError(f"<b>{x}</b>")

    widget = panel(draw, x=(control := slider(0, 0, 1, 1)))
    control.value = 1
    assert widget.children[-1].value == "&lt;b&gt;1.0&lt;/b&gt;"


def test_totals_follow_the_book_s_style():
    s = coevo.paper("2b").replace(t_final=1)
    runs, continuum = coevo.ensemble(s, 3, seed=1, jobs=1), coevo.solve_pde(s)
    _, ax = plt.subplots()
    assert plots.totals(runs, continuum, state=(1, 2), ax=ax) is ax
    assert [line.get_linestyle() for line in ax.lines] == 2 * ["-", "--", ":"]
    assert_allclose(ax.lines[0].get_ydata(), runs.rho_C.mean(axis=0))
    band_top = ax.collections[0].get_paths()[0].vertices[:, 1].max()
    assert band_top == pytest.approx(np.max(runs.mean("rho_C") + runs.std("rho_C")))
    with pytest.raises(ValueError, match=r"no snapshot on day 0\.5"):
        plots.density(continuum, population="C", day=0.5, ax=ax)
    plt.close()
