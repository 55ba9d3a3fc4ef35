"""Puts the explorer where a chapter has ``<div class="coevo-explorer" data-preset="2b">``.

The site gets the live one, with its presets and limits taken from `coevo`. The PDF gets a
still figure.
"""

import json
import re
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np
from docutils import nodes
from jinja2 import Template
from sphinx.application import Sphinx

import coevo
from coevo import plots, presets, run, scenario, window

MARKER = re.compile(r'<div class="coevo-explorer"[^>]*data-preset="(\w+)"')
SCRIPTS = ("settings", "random", "engine", "state", "charts", "view", "explorer")
PARAMETERS = {name: dict(spec.metadata) for name, spec in scenario.PARAMETERS.items()}
SETTINGS = {
    "presets": {name: asdict(s) for name, s in presets.PANELS.items()},
    "parameters": PARAMETERS,
    "positive": scenario.POSITIVE,
    "ranges": scenario.RANGES,
    "leastSites": scenario.MIN_SITES,
    "most": {"sites": 5000, "steps": 20_000, "cells": 1e12},  # what a phone can take
    "edgeSlack": window.EDGE_SLACK,
    "hotFrom": run.HOT_FROM,
    "coldBelow": run.COLD_BELOW,
}


def live(preset: str) -> nodes.raw:
    """Return the explorer's controls and canvases."""
    source = Path(__file__).with_name("explorer.html").read_text(encoding="utf-8")
    html = Template(source, autoescape=True).render(
        preset=preset,
        presets=presets.PANELS,
        sliders=presets.TABLE_1_RANGES,
        parameters=PARAMETERS,
        log=preset == "6",  # extinction only shows on a log scale
    )
    return nodes.raw("", html, format="html")


def still(preset: str, folder: Path) -> nodes.figure:
    """Draw what the explorer shows when it opens."""
    s = coevo.paper(preset)
    continuum = coevo.solve_pde(s, method="paper", snapshots=np.arange(0, s.t_final, 0.25))
    cells = coevo.simulate_ibm(s, seed=1)
    ax = plots.panels("tumour at the end", "CTLs at the end", "totals", "tumour over time")
    plots.density(cells, continuum, population="C", ax=ax[0])
    plots.density(cells, continuum, population="T", ax=ax[1])
    plots.totals(cells, continuum, log=preset == "6", ax=ax[2])
    plots.heat_map(continuum, "C", ax=ax[3])
    folder.mkdir(parents=True, exist_ok=True)
    ax[0].figure.savefig(file := folder / f"explorer-{preset}.png")
    caption = (
        f"A still from the explorer, set to the paper's Figure {preset}: one individual-based "
        "run (solid) and the continuum (dashed). It moves on the book's website."
    )
    image = nodes.image(uri=file.name, candidates={"*": file.name}, alt=caption)
    return nodes.figure("", image, nodes.caption("", caption), ids=[file.stem])


def place(app: Sphinx, doctree: nodes.document, docname: str) -> None:
    for raw in list(doctree.findall(nodes.raw)):
        if found := MARKER.match(raw.astext()):
            on_site = app.builder.format == "html"
            raw.replace_self(live(found[1]) if on_site else still(found[1], Path(app.outdir)))


def add_scripts(app: Sphinx, page: str, template: str, context: dict[str, Any], _: Any) -> None:
    # Classic scripts, since modules do not load from disk.
    if MARKER.search(context.get("body", "")):
        app.add_css_file("explorer/explorer.css")
        for name in SCRIPTS:
            app.add_js_file(f"explorer/{name}.js")


def write_settings(app: Sphinx) -> None:
    if app.builder.format == "html":
        file = Path(app.outdir, "_static", "explorer", "settings.js")
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_text(f"const COEVO = {json.dumps(SETTINGS)};\n", encoding="utf-8")


def setup(app: Sphinx) -> None:
    app.connect("builder-inited", write_settings)
    app.connect("doctree-resolved", place)
    app.connect("html-page-context", add_scripts)
