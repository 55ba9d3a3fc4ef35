"""One panel for each chapter's question. They need a running kernel, as in JupyterLab.

For speed, the continuum is solved by the paper's scheme.
"""

from collections.abc import Callable
from functools import lru_cache
from typing import Any

import numpy as np
from matplotlib.axes import Axes

import coevo
from coevo import Run, Scenario, measure, paper, plots
from coevo.panel import log_slider, panel, slider, table_slider


def _ranges(s: Scenario) -> dict[str, Any]:
    return {"eta": table_slider("eta", s.eta), "theta": table_slider("theta_C", s.theta_C)}


def _with(s: Scenario, theta: float, **changes: float) -> Scenario:
    return s.replace(theta_C=theta, theta_T=theta, **changes)


@lru_cache(maxsize=4)
def _continuum(s: Scenario) -> Run:
    return coevo.solve_pde(s, method="paper", snapshots=np.arange(0, s.t_final, 0.5))


def _refined(simulate: Callable[[Scenario], Run], s: Scenario) -> tuple[Run, str]:
    """Halve the step, up to four times, until the model can take it."""
    note = ""
    for _ in range(4):
        try:
            return simulate(s), note
        except coevo.StepTooLarge:
            s = s.replace(tau=s.tau / 2)
            note = f" The step was too large here, so it was cut to tau={s.tau:g}."
    return simulate(s), note


def _describe(run: Run) -> str:
    return f"{run.outcome}, mean immune score {run.mean_immune_score:.3g}"


def _legend(ax: Axes) -> None:
    ax.figure.legend(*ax.get_legend_handles_labels(), loc="upper center", ncols=4)


def windows() -> Any:
    """The weights with which one tumour cell meets its rivals and its hunters."""

    def draw(ax: Axes, u: float, theta_C: float, eta: float) -> str:
        s = Scenario()
        plots.kernel(s, u, theta_C, ax=ax, color=plots.TUMOUR, label="rival tumour cells")
        plots.kernel(s, u, eta, ax=ax, color=plots.CTL, label="CTLs that recognise it")
        _legend(ax)
        return "Each box has area 1, so a wall that cuts it also raises it."

    return panel(
        draw, u=slider(0, -1, 1, 0.05), theta_C=table_slider("theta_C", 0.3),
        eta=table_slider("eta", 0.7),
    )  # fmt: skip


def cells_to_density() -> Any:
    """One realisation beside its mean field, as the system grows."""

    def draw(left: Axes, right: Axes, size: float, seed: int) -> str:
        s = paper("2b").replace(t_final=5).scaled(size)
        cells, note = _refined(lambda s: coevo.simulate_ibm(s, seed=seed), s)
        mean = coevo.solve_pde(cells.scenario, method="mean_field")
        plots.density(cells, mean, population="C", ax=left)
        _legend(plots.totals(cells, mean, ax=right))
        return f"Seed {seed}: the totals differ by up to {measure.gap(cells, mean):.1%}.{note}"

    return panel(draw, plots=2, seeded=True, size=log_slider(1, -2, 3))


def phase_portrait() -> Any:
    """The flow of the two totals against the binding affinity."""

    def draw(left: Axes, right: Axes, gamma: float, alpha_T: float) -> str:
        s = Scenario(gamma=gamma, alpha_T=alpha_T)
        run = _continuum(s)
        plots.phase_portrait(run, ax=left)
        _legend(plots.totals(run, state=coevo.attractor(s), ax=right))
        return f"Coexistence needs gamma below {coevo.gamma_threshold(s):.3g}."

    return panel(
        draw, plots=2, gamma=table_slider("gamma", 2), alpha_T=slider(0.05, 0.05, 1, 0.05)
    )


def dispersion() -> Any:
    """The growth rate of each ripple against the ranges and the mutation rate."""
    s = paper("2b")

    def draw(ax: Axes, **values: float) -> str:
        changed = _with(s, **values)
        _legend(plots.dispersion(changed, modes=40, ax=ax))
        return f"(4.27), corrected, asks for beta_C < {coevo.pattern_threshold(changed):.3g}."

    return panel(draw, **_ranges(s), beta_C=log_slider(s.beta_C, -7, 0))


def step_size() -> Any:
    """The paper's scheme at a chosen step, beside the accurate solver."""
    s = paper("5c")
    accurate = coevo.solve_pde(s)

    def draw(ax: Axes, halvings: float) -> str:
        tau = 4 * s.tau / 2**halvings
        run = coevo.solve_pde(s.replace(tau=tau), method="paper")
        ax.plot(accurate.t, accurate.rho_C, color=plots.GREY, label="accurate")
        ax.plot(
            run.t, run.rho_C, "--", color=plots.TUMOUR, label=f"paper's scheme, tau={tau:g}"
        )
        ax.set(xlabel=plots.DAYS, ylabel="tumour cells")
        ax.yaxis.set_major_formatter(plots.thousands())
        _legend(ax)
        error = np.abs(run.rho_C - np.interp(run.t, accurate.t, accurate.rho_C)).max()
        return f"The largest error is {error / accurate.rho_C.max():.0%} of the tumour's peak."

    return panel(draw, halvings=slider(2, 0, 4, 1))


def outcome() -> Any:
    """The totals and the outcome against the affinity and the CTLs' own growth."""

    def draw(ax: Axes, **values: float) -> str:
        run = _continuum(Scenario().replace(**values))
        _legend(plots.totals(run, state=coevo.attractor(run.scenario), ax=ax))
        return f"Outcome: {_describe(run)}."

    return panel(draw, gamma=table_slider("gamma", 2), alpha_T=slider(0.05, 0.05, 1, 0.05))


def patterns() -> Any:
    """Both densities on a chosen day, beside the tumour's whole history."""
    s = paper("2b")

    def draw(left: Axes, right: Axes, day: float, **values: float) -> str:
        run = _continuum(_with(s, **values))
        for population in plots.NAMES:
            plots.density(run, population=population, day=day, ax=left)
        left.set(xlabel="phenotype", ylabel="cells per unit")
        _legend(left)
        plots.heat_map(run, "C", ax=right).axvline(day, color="black", lw=1)
        return f"Outcome: {_describe(run)}."

    return panel(draw, plots=2, **_ranges(s), day=slider(10, 0, s.t_final, 0.5))


def two_models() -> Any:
    """One realisation beside the continuum, against the affinity and the system's size."""

    def draw(left: Axes, right: Axes, gamma: float, size: float, seed: int) -> str:
        s = paper("6").replace(gamma=gamma).scaled(size)
        cells, note = _refined(lambda s: coevo.simulate_ibm(s, seed=seed), s)
        continuum = _continuum(s)
        _legend(plots.totals(cells, continuum, log=True, ax=left))
        plots.density(cells, continuum, population="C", ax=right)
        return (
            f"Individual-based, seed {seed}: {cells.outcome}. Continuum: {continuum.outcome}, "
            f"with a bottleneck of {measure.bottleneck(continuum):.3g} cells.{note}"
        )

    return panel(
        draw, plots=2, seeded=True, gamma=slider(paper("6").gamma, 0.5, 1.5, 0.05),
        size=log_slider(1, -1, 3),
    )  # fmt: skip


def spectrum(start: str = "2a") -> Any:
    """The eigenvalues with the walls, and the fastest mode, starting from a paper's panel."""
    s = paper(start)

    def draw(left: Axes, right: Axes, **values: float) -> str:
        changed = _with(s, **values)
        _legend(plots.eigenvalues(changed, coevo.spectrum(changed), ax=left))
        (mode,) = coevo.modes(changed)
        plots.mode(mode, ax=right)
        growth, frequency = mode.eigenvalue.real, abs(mode.eigenvalue.imag)
        if growth < 1e-3:
            return "No mode grows by as much as 0.001 per day."
        kind = (
            f"has a period of {2 * np.pi / frequency:.3g} days" if frequency else "stands still"
        )
        return f"The fastest mode grows by {growth:.3f} per day, and {kind}."

    return panel(draw, plots=2, **_ranges(s))


def treatment() -> Any:
    """A cold tumour whose affinity is raised for a while, from day 15."""
    s = paper("S1d").replace(t_final=60)

    def draw(ax: Axes, gamma: float, days: float, dose: float) -> str:
        schedule: list[coevo.Change | coevo.Infusion] = [
            coevo.Change(15, gamma=gamma),
            coevo.Infusion(15, dose=dose),
            coevo.Change(15 + days, gamma=s.gamma),
        ]
        run = coevo.solve_pde(s, method="paper", schedule=schedule)
        ax.axvspan(15, 15 + days, color="#eeeeee")
        _legend(plots.totals(run, log=True, ax=ax))
        return f"The tumour ends with {run.rho_C[-1]:,.0f} cells."

    return panel(
        draw, gamma=table_slider("gamma", 2), days=slider(20, 1, 40, 1),
        dose=slider(0, 0, 4e6, 5e5),
    )  # fmt: skip
