"""Time coevo against its peers and itself, and check that their answers agree.

Prints the table of the book's page on speed. Run it with ``make bench`` on an idle machine.
"""

import os
import platform
import time
import tracemalloc
from collections.abc import Callable, Iterator
from functools import partial
from statistics import median
from typing import Any

import numba
import numpy as np
import pde

import coevo
from coevo import Run, Scenario, paper
from coevo.checks import Array
from coevo.rates import birth_and_death, net_growth
from coevo.tables import Table
from coevo.window import EDGE_SLACK, Windows, window_length

Row = tuple[str, str, str, str, str, str]
FIGURE = paper("2b")
ACCURACY = 3e-3


def race(*contenders: Callable[[], Any], rounds: int = 5) -> tuple[list[float], list[Any]]:
    """Return each one's median time and its answer. They take turns, to share any drift."""
    times = np.empty((rounds, len(contenders)))
    answers = []
    for turn, index in np.ndindex(times.shape):
        start = time.perf_counter()
        answers.append(contenders[index]())
        times[turn, index] = time.perf_counter() - start
    return [median(column) for column in times.T], answers[: len(contenders)]


def ends(run: Run) -> Array:
    return np.array([run.rho_C[-1], run.rho_T[-1]])


def difference(answer: Any, reference: Any) -> float:
    return float(np.abs(np.asarray(answer) / reference - 1).max())


def agree(answer: Any, reference: Any, within: float) -> None:
    if not difference(answer, reference) <= within:
        raise SystemExit(f"The answers differ by more than {within:g}: {answer}, {reference}")


def row(what: str, ours: float, theirs: float, target: float | None) -> Row:
    ratio = theirs / ours
    met = "" if target is None else "met" if ratio >= target else "**missed**"
    result = f"{ratio:.3g}× faster" if ratio >= 1 else f"{1 / ratio:.3g}× slower"
    return what, f"{ours:.3g} s", f"{theirs:.3g} s", result, f"{target}×" if target else "", met


def cost(what: str, large: float, small: float, most: float, unit: str = "s") -> Row:
    met = "met" if large / small <= most else "**missed**"
    amounts = f"{large:.3g} {unit}", f"{small:.3g} {unit}"
    return what, *amounts, f"{large / small:.3g}× as much", f"at most {most}×", met


def scheme(s: Scenario = FIGURE) -> Array:
    return ends(coevo.solve_pde(s, method="paper"))


def reach_and_weight(s: Scenario, xi: float) -> tuple[int, Array]:
    return int(xi / s.chi + EDGE_SLACK), s.chi / window_length(s.x, xi, s.L)


def dense(s: Scenario = FIGURE) -> Array:
    """Appendix B, with each window as a matrix."""
    apart = np.abs(np.subtract.outer(range(s.sites), range(s.sites)))
    windows = (reach_and_weight(s, xi) for xi in (s.theta_C, s.theta_T, s.eta))
    G_C, G_T, G = ((apart <= reach) * weight[:, None] for reach, weight in windows)
    n = s.initial_densities()
    for _ in range(s.steps):
        R = np.array(net_growth(s, G_C @ n[0], G_T @ n[1], G @ n[1], G @ n[0]))
        n = n * (1 + s.tau * np.maximum(R, 0)) / (1 + s.tau * np.maximum(-R, 0))
        n[0, 1:-1] += s.lambda_C / 2 * np.diff(n[0], 2)
        n[0, [0, -1]] = n[0, [1, -2]]
    return np.asarray(n.sum(axis=1) * s.chi)


class PyPde(pde.PDEBase):  # type: ignore[misc]
    """The model with running sums. The rates are damped so that Euler's step is the paper's."""

    def __init__(self, s: Scenario = FIGURE) -> None:
        super().__init__()
        self.s, self.windows = s, Windows(s)
        grid = pde.CartesianGrid([(-s.L - s.chi / 2, s.L + s.chi / 2)], s.sites)
        fields = [pde.ScalarField(grid, n) for n in s.initial_densities()]
        self.start = pde.FieldCollection(fields)

    def evolution_rate(self, state: Any, t: float = 0) -> Any:
        R = np.array(net_growth(self.s, *self.windows(state.data)))
        rate = state.copy()
        rate.data *= R / (1 - self.s.tau * np.minimum(R, 0))
        rate.data[0] += self.s.beta_C * state[0].laplace("auto_periodic_neumann").data
        return rate

    def make_evolution_rate(self, state: Any, backend: Any) -> Any:
        s = self.s
        laplace = state.grid.make_operator("laplace", "auto_periodic_neumann", backend=backend)
        own_C, own_T, cross = (reach_and_weight(s, xi) for xi in (s.theta_C, s.theta_T, s.eta))
        alpha_C, alpha_T, mu_C, mu_T = s.alpha_C, s.alpha_T, s.mu_C, s.mu_T
        kill, expand, tau, beta_C = s.zeta_C * s.gamma, s.zeta_T * s.gamma, s.tau, s.beta_C

        def mean(sums: Array, window: tuple[int, Array], i: int) -> Any:
            reach, weight = window
            return (sums[min(i + reach + 1, weight.size)] - sums[max(i - reach, 0)]) * weight[i]

        mean = numba.njit(mean, inline="always")

        def rate(n: Array, t: float) -> Array:
            C, T = np.zeros((2, n.shape[1] + 1))
            C[1:], T[1:] = np.cumsum(n[0]), np.cumsum(n[1])
            R = np.empty_like(n)
            for i in range(n.shape[1]):
                R[0, i] = alpha_C - mu_C * mean(C, own_C, i) - kill * mean(T, cross, i)
                R[1, i] = alpha_T - mu_T * mean(T, own_T, i) + expand * mean(C, cross, i)
            change: Array = n * R / (1 - tau * np.minimum(R, 0))
            change[0] += beta_C * laplace(n[0])
            return change

        return rate

    def whole_call(self, backend: str) -> Array:
        options = {"solver": "euler", "adaptive": False, "tracker": None, "backend": backend}
        return np.array(self.solve(self.start, self.s.t_final, self.s.tau, **options).integrals)

    def compiled(self) -> Callable[[], Array]:
        solver = pde.EulerSolver(self, backend="numba", adaptive=False)
        stepper = solver.make_stepper(self.start, self.s.tau)

        def step_through() -> Array:
            stepper(state := self.start.copy(), 0, self.s.t_final)
            return np.array(state.integrals)

        step_through()
        return step_through


def cell_by_cell(s: Scenario, seed: int) -> Array:
    """Section 2 with an array entry for each cell, and the package's running sums."""
    rng, windows = np.random.default_rng(seed), Windows(s)
    totals = np.rint(np.cumsum(s.initial_densities() * s.chi, axis=1)).astype(int)
    cells = [np.repeat(np.arange(s.sites), counts) for counts in np.diff(totals, prepend=0)]
    for _ in range(s.steps):
        moving = np.flatnonzero(rng.random(cells[0].size) < s.lambda_C)
        moves = rng.choice([-1, 1], moving.size)
        cells[0][moving] = np.clip(cells[0][moving] + moves, 0, s.sites - 1)
        n = np.array([np.bincount(sites, minlength=s.sites) for sites in cells]) / s.chi
        chances = s.tau * np.array(np.broadcast_arrays(*birth_and_death(s, *windows(n))))
        for index, (birth, death) in enumerate(chances.reshape(2, 2, -1)):
            sites, draw = cells[index], rng.random(cells[index].size)
            alive, dividing = draw >= death[sites], draw > (1 - birth)[sites]
            cells[index] = np.concatenate([sites[alive], sites[dividing]])
    return np.array([sites.size for sites in cells], dtype=float)


def continuum_peers() -> Iterator[Row]:
    # py-pde keeps mass at the walls, where Appendix B does not.
    for name, peer, within, target in [
        ("py-pde, NumPy", lambda: PyPde().whole_call("numpy"), 0.01, 5),
        ("py-pde, numba, whole call", lambda: PyPde().whole_call("numba"), 0.01, None),
        ("py-pde, numba, stepping alone", PyPde().compiled(), 0.01, None),
        ("dense kernel matrices", dense, 1e-9, 50),
    ]:
        (ours, theirs), (reference, answer) = race(scheme, peer)
        agree(answer, reference, within)
        yield row(f"Paper's scheme against {name}", ours, theirs, target)


def equal_accuracy() -> Iterator[Row]:
    s = paper("5b")
    converged = coevo.solve_pde(s.replace(sites=6000, tau=s.tau / 4))

    def totals(run: Run, days: range) -> Array:
        return np.array([np.interp(days, run.t, rho) for rho in (run.rho_C, run.rho_T)])

    def cheapest(method: str, days: range) -> Scenario:
        """Among lattices and steps a factor of two apart, the quickest that is accurate."""
        seconds = {}
        for sites in s.sites * 2.0 ** np.arange(-3, 4):
            for tau in s.tau / 2.0 ** np.arange(-2, 7):
                setting = s.replace(sites=round(sites), tau=tau)
                if setting.lambda_C > 1:
                    continue
                (taken,), (run,) = race(
                    partial(coevo.solve_pde, setting, method=method), rounds=1
                )
                if difference(totals(run, days), totals(converged, days)) <= ACCURACY:
                    seconds[setting] = taken
                    break
        return min(seconds, key=seconds.__getitem__)

    for when, days in [("on the last day", range(30, 31)), ("on every day", range(31))]:
        chosen = {method: cheapest(method, days) for method in ("accurate", "paper")}
        times, runs = race(*(partial(coevo.solve_pde, chosen[m], method=m) for m in chosen))
        agree([totals(run, days) for run in runs], totals(converged, days), ACCURACY)
        ours, theirs = (f"{c.sites} sites, step {c.tau:.2g}" for c in chosen.values())
        what = f"Figure 5b: accurate ({ours}) against paper's ({theirs}), to 0.3% {when}"
        yield row(what, times[0], times[1], 5)


def individual_based() -> Iterator[Row]:
    for panel, target in [("2b", 20), ("1c", 50)]:
        s = paper(panel)
        ours = partial(coevo.simulate_ibm, s, seed=1)
        times, (_, answer) = race(ours, partial(cell_by_cell, s, seed=1), rounds=3)
        sample = np.array([ends(run) for run in coevo.ensemble(s, 16, seed=1)])
        mean = sample.mean(axis=0)
        agree(answer, mean, within=5 * (sample.std(axis=0) / mean).max())
        what = f"Individual-based against cell by cell, Figure {panel}"
        yield row(what, times[0], times[1], target)


def megabytes(task: Callable[[], Any]) -> float:
    tracemalloc.start()
    task()
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    return peak / 1e6


def scaling() -> Iterator[Row]:
    ibm = partial(coevo.simulate_ibm, seed=1)
    times, (large, small) = race(lambda: ibm(FIGURE.scaled(1000)), lambda: ibm(FIGURE))
    agree(large.rho_T.mean() / 1000, small.rho_T.mean(), 0.05)
    yield cost("Individual-based, 1000× the cells", times[0], times[1], 2)

    finer = FIGURE.replace(sites=10 * (FIGURE.sites - 1))  # 15,000 would pass lambda_C=1
    for name, solve in [
        ("Paper's scheme", partial(coevo.solve_pde, method="paper")),
        ("Accurate solver", partial(coevo.solve_pde)),
        ("Individual-based", ibm),
    ]:
        tasks = partial(solve, finer), partial(solve, FIGURE)
        times, (large, small) = race(*tasks)
        agree(large.rho_T.mean(), small.rho_T.mean(), 0.05)
        yield cost(f"{name}, 10× the sites: time", times[0], times[1], 12)
        memory = [megabytes(task) for task in tasks]
        yield cost(f"{name}, 10× the sites: memory", memory[0], memory[1], 12, "MB")


def two_cores() -> Iterator[Row]:
    tasks = (partial(coevo.ensemble, FIGURE, 64, seed=1, jobs=jobs) for jobs in (2, 1))
    times, (two, one) = race(*tasks, rounds=3)
    agree(two.rho_C, one.rho_C, within=0)
    yield row("Ensemble of 64: two cores against one", times[0], times[1], 1.7)


if __name__ == "__main__":
    print(f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()},")
    print(f"NumPy {np.__version__}, py-pde {pde.__version__}, numba {numba.__version__}\n")
    print(Table(["Comparison", "Ours", "Against", "Result", "Target", "Verdict"], []))
    for measure in (continuum_peers, equal_accuracy, individual_based, scaling, two_cores):
        for cells in measure():
            print("|", " | ".join(cells), "|", flush=True)
