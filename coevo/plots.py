"""From results to Matplotlib axes. Nothing here simulates.

The tumour is orange and CTLs are blue. The individual-based model is solid, with a band of
one standard deviation; the continuum is dashed; steady states are dotted.
"""

from string import ascii_lowercase
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import PowerNorm
from matplotlib.ticker import EngFormatter, MaxNLocator

from coevo import checks, stability, steady
from coevo.checks import Array
from coevo.rates import net_growth
from coevo.run import Result, Run
from coevo.scenario import Scenario
from coevo.walls import Mode
from coevo.window import window_ends, window_length

TUMOUR, CTL, GREY = "#D55E00", "#0072B2", "#555555"
NAMES = {"C": "tumour", "T": "CTLs"}
COLOURS = {"C": TUMOUR, "T": CTL}
DARK = {"C": "#5E2900", "T": "#002F4A"}  # so that dashes show on top of a solid line
AXIS = {"C": "antigen $u$", "T": "receptor $v$"}
DAYS, GROWTH = "time (days)", "growth rate (per day)"

STYLE: Any = {
    "figure.dpi": 130,
    "font.size": 10,
    "axes.titlesize": 10,
    "axes.titlelocation": "left",
    "axes.spines.top": False,
    "axes.spines.right": False,
    # For curves that are neither population.
    "axes.prop_cycle": "cycler(color=['#222222', '#009E73', '#CC79A7', '#B8860B'])",
    "legend.frameon": False,
    "legend.fontsize": 9,
}


def panels(*titles: str, columns: int = 2, height: float = 2.6, **options: Any) -> Any:
    """Start a figure in the book's style, with a lettered panel for each title.

    Returns the axes as a flat array, or a single one if there is no title.
    """
    plt.rcParams.update(STYLE)
    count = max(len(titles), 1)
    columns = min(columns, count)
    rows = -(-count // columns)
    _, axes = plt.subplots(
        rows, columns, figsize=(7.2, height * rows), layout="constrained", **options
    )
    for ax, letter, title in zip(np.ravel(axes), ascii_lowercase, titles, strict=False):
        ax.set_title(rf"$\bf{{{letter}}}$   {title}")
    return np.ravel(axes) if titles else axes


def show(columns: int = 3) -> None:
    """Show the current figure, with one legend below it for all labelled curves."""
    figure = plt.gcf()
    entries: dict[str, Any] = {}
    for ax in figure.axes:
        if ax.get_legend() is None:
            handles, labels = ax.get_legend_handles_labels()
            entries.update(zip(labels, handles, strict=True))
    if entries:
        handles, labels = list(entries.values()), list(entries)
        figure.legend(handles, labels, loc="outside lower center", ncols=columns)
    plt.show()


def thousands() -> EngFormatter:
    """Return a tick format that writes 20000 as 20k."""
    return EngFormatter(sep="")


def _curve(
    ax: Axes, x: Array, values: Array, population: str, result: Result, *, alone: bool
) -> None:
    name, colour = NAMES[population], COLOURS[population]
    if result.method != "ibm":
        shade = colour if alone else DARK[population]
        ax.plot(x, values, "--", color=shade, lw=1.2, zorder=3, label=f"{name}, continuum")
        return
    values = np.atleast_2d(values)
    if ax.get_yscale() == "symlog":  # where a mean would show only the largest run
        lines = ax.plot(x, values.T, color=colour, lw=1)
        lines[0].set_label(f"{name}, individual-based")
        return
    mean = values.mean(axis=0)
    width = 1.8 if x is result.t else 0.5  # a density is noisy from site to site
    ax.plot(x, mean, color=colour, lw=width, label=f"{name}, individual-based")
    if len(values) > 1:
        spread = values.std(axis=0, ddof=1)
        low = np.maximum(mean - spread, 0)
        ax.fill_between(x, low, mean + spread, color=colour, alpha=0.25, lw=0)


def totals(
    *results: Result,
    state: tuple[float, float] | None = None,
    log: bool = False,
    ax: Axes | None = None,
) -> Axes:
    """Plot the numbers of cells against time, and a steady ``state`` if one is given.

    With ``log``, the scale is logarithmic above one cell and shows extinction as zero, and
    each realisation has its own line.
    """
    ax = ax or panels()
    ax.set_yscale("symlog" if log else "linear")
    for index, population in enumerate(NAMES):
        for result in results:
            values = getattr(result, f"rho_{population}")
            _curve(ax, result.t, values, population, result, alone=len(results) == 1)
        if state is not None:
            label = f"{NAMES[population]}, steady state"
            ax.axhline(state[index], ls=":", lw=1.2, color=COLOURS[population], label=label)
    if log:
        log_cells(ax)
    else:
        ax.yaxis.set_major_formatter(thousands())
    ax.set(xlabel=DAYS, ylabel="cells")
    return ax


def log_cells(ax: Axes) -> Axes:
    """Make the vertical axis logarithmic down to one cell, with zero just below."""
    ax.set_yscale("symlog", linthresh=1, linscale=1)
    ax.autoscale(axis="y")
    top = 2 * max(ax.dataLim.ymax, 1)
    ax.set_yticks([0, *100.0 ** np.arange(np.log10(top) // 2 + 1)])
    ax.set_ylim(-0.3, top)
    ax.yaxis.set_major_formatter(thousands())
    return ax


def density(
    *results: Result, population: str, day: float | None = None, ax: Axes | None = None
) -> Axes:
    """Plot the density of population "C" or "T" on a snapshot's day, by default the last."""
    checks.one_of("population", population, NAMES)
    ax = ax or panels()
    for result in results:
        rows = [-1] if day is None else np.flatnonzero(np.isclose(result.t_snapshots, day))
        if not len(rows):
            raise ValueError(f"There is no snapshot on day {day}. Add it to snapshots=.")
        values = getattr(result, f"n_{population}")[..., rows[0], :]
        _curve(ax, result.x, values, population, result, alone=len(results) == 1)
    # The band's tallest spikes would flatten the curves, so only the curves set the scale.
    top = max(1, *(np.max(line.get_ydata()) for line in ax.lines))
    ax.set_ylim(-0.03 * top, 1.05 * top)
    ax.yaxis.set_major_formatter(thousands())
    ax.set(xlabel=AXIS[population], ylabel=f"$n_{population}$ (cells per unit)")
    return ax


def heat_map(run: Run, population: str, *, ax: Axes | None = None) -> Axes:
    """Plot the density of population "C" or "T" over time and phenotype.

    Colour follows the square root of the density, so that small peaks still show.
    """
    checks.one_of("population", population, NAMES)
    ax = ax or panels()
    values = getattr(run, f"n_{population}").T
    t = run.t_snapshots
    edges = np.concatenate([t[:1], (t[1:] + t[:-1]) / 2, t[-1:]])
    L = run.scenario.L
    image = ax.pcolorfast(
        edges,
        np.linspace(-L, L, run.x.size + 1),
        values,
        cmap="Oranges" if population == "C" else "Blues",
        norm=PowerNorm(0.5, 0, max(np.quantile(values, 0.999), 1)),
    )
    bar = ax.figure.colorbar(image, ax=ax, format=thousands(), extend="max", pad=0.02)
    bar.locator = MaxNLocator(3)
    bar.set_label(f"$n_{population}$ (cells per unit)")
    ax.set(xlabel=DAYS, ylabel=AXIS[population])
    return ax


def kernel(s: Scenario, x: float, xi: float, *, ax: Axes | None = None, **style: Any) -> Axes:
    """Draw the weights (2.6) with which a cell at ``x`` sees the phenotypes within ``xi``."""
    ax = ax or panels()
    left, right = window_ends(np.array(x), xi, s.L)
    height = 1 / window_length(np.array(x), xi, s.L)
    outline = ax.plot([left, left, right, right], height * np.array([0, 1, 1, 0]), **style)[0]
    ax.fill_between([left, right], height, color=outline.get_color(), alpha=0.15, lw=0)
    ax.plot(x, 0, "o", color=outline.get_color(), clip_on=False)
    ax.set(xlim=(-1.02 * s.L, 1.02 * s.L), xlabel="phenotype $y$", ylabel="weight $g$")
    ax.set_ylim(0, 1.1 * ax.dataLim.ymax)
    return ax


def phase_portrait(run: Run, *, ax: Axes | None = None) -> Axes:
    """Plot a run's totals against each other, on the flow of the uniform system."""
    ax, s = ax or panels(), run.scenario
    state = steady.attractor(s)
    width, height = 1.15 * run.rho_C.max(), 1.15 * max(run.rho_T.max(), state[1])
    C, T = np.meshgrid(np.linspace(0.04, 1, 13) * width, np.linspace(0.04, 1, 13) * height)
    R_C, R_T = net_growth(s, *np.array([C, T, T, C]) / (2 * s.L))
    across, up = R_C * C / width, R_T * T / height
    speed = np.hypot(across, up)
    ax.quiver(C, T, across / speed * width, up / speed * height, angles="xy",
              scale_units="xy", scale=20, color="#bbbbbb")  # fmt: skip
    ax.plot(run.rho_C, run.rho_T, "--", color="black", lw=1.2, label="continuum")
    ax.plot(*state, "o", color="black", clip_on=False, label="stable steady state")
    ax.set(xlim=(0, width), ylim=(0, height), xlabel="tumour cells", ylabel="CTLs")
    for axis in (ax.xaxis, ax.yaxis):
        axis.set_major_formatter(thousands())
        axis.set_major_locator(MaxNLocator(4))
    return ax


def dispersion(s: Scenario, *, modes: int = 30, ax: Axes | None = None) -> Axes:
    """Plot the growth rate of each cosine away from the walls, and mark the oscillating."""
    ax = ax or panels()
    smooth, m = np.linspace(0, modes, 600), np.arange(1, modes + 1)
    ax.plot(smooth, stability.dispersion(s, stability.wavenumber(s, smooth)).real, color=GREY)
    rate = stability.dispersion(s, stability.wavenumber(s, m))
    for label, chosen, face in [
        ("stationary mode", rate.imag == 0, "black"),
        ("oscillating mode", rate.imag != 0, "white"),
    ]:
        ax.plot(m[chosen], rate.real[chosen], "o", ms=4, c="black", mfc=face, label=label)
    ax.axhline(0, color="black", lw=0.6)
    ax.set(xlabel="half-waves $m$", ylabel=GROWTH)
    return ax


def eigenvalues(s: Scenario, spectrum: Any, *, ax: Axes | None = None) -> Axes:
    """Plot a spectrum in the upper half-plane, beside the interior formula's eigenvalues."""
    ax = ax or panels()
    interior = stability.dispersion(s, stability.wavenumber(s, np.arange(1, 100)))
    upper = spectrum[spectrum.imag >= 0]
    ax.plot(interior.real, interior.imag, "x", ms=5, color="#009E73", label="interior formula")
    ax.plot(upper.real, upper.imag, "o", ms=3.5, color="black", label="with the walls")
    ax.axvline(0, color="black", lw=0.6)
    reach = 1.25 * max(interior.real.max(), upper.real.max(), 0.01)
    shown = np.concatenate([interior, upper])
    top = 1.1 * shown.imag.max(where=shown.real > -reach, initial=0.01)
    ax.set_ylim(-0.04 * top, top)
    ax.set(xlim=(-reach, reach), xlabel=GROWTH, ylabel="frequency (radians per day)")
    return ax


def mode(shape: Mode, *, ax: Axes | None = None) -> Axes:
    """Plot both parts of a mode at the moment when it is largest."""
    ax = ax or panels()
    for population, name in NAMES.items():
        values = getattr(shape, f"n_{population}").real
        ax.plot(shape.x, values, color=COLOURS[population], label=name)
    ax.set(xlabel="phenotype", ylabel="departure (relative)")
    return ax
