"""The time loop that all methods share: start, events, snapshots and stopping."""

import math
from abc import ABC, abstractmethod
from collections import defaultdict
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from coevo import checks
from coevo._version import __version__
from coevo.checks import Array, Profile
from coevo.run import Result, Run
from coevo.scenario import Scenario, require_scenario
from coevo.schedule import Change, Event, resolve

Initial = tuple[Profile, Profile] | Array | Run | None


class RunStopped(ValueError):
    """A run could not go on.

    Attributes
    ----------
    time
        The day it reached.
    run
        The run up to then. Pass it as ``initial=`` to go on from there.
    finished
        If it was part of an ensemble, the realisations that were complete.
    """

    time: float
    run: Run
    finished: Result | None = None


class StepTooLarge(RunStopped):
    """The step ``tau`` is too large for the model at this point of the run."""


def too_large(cause: str, excess: float, s: Scenario) -> StepTooLarge:
    """Return the error for a step that is ``excess`` times too large."""
    advice = f"Try tau={s.tau / 2 ** math.ceil(math.log2(min(excess, 1e100))):.12g} or smaller"
    return StepTooLarge(f"the step tau={s.tau:g} is too large: {cause}. {advice}.")


def require_valid_walk(s: Scenario) -> None:
    """Refuse a step in which a tumour cell would have to move more than once."""
    if s.lambda_C > 1 + 1e-12:
        cause = f"beta_C={s.beta_C:g} gives the probability lambda_C={s.lambda_C:.4g}, above 1"
        raise too_large(cause, s.lambda_C, s)


class Stepper(ABC):
    """One method's rule for a step. Its state has two rows: the tumour's and the CTLs'."""

    most_cells = 1e200  # well short of overflow

    def __init__(self, s: Scenario) -> None:
        self.s = s
        self.site_widths = np.full(s.sites, s.chi)

    @abstractmethod
    def step(self, state: Any) -> Any:
        """Return the state one step ``tau`` later."""

    def to_state(self, n: Array) -> Any:
        return n

    def to_density(self, state: Any) -> Array:
        return np.asarray(state)

    def totals(self, state: Any) -> Array:
        return np.asarray(np.einsum("ij,j", state, self.site_widths))

    def add(self, state: Any, n: Array) -> Any:
        """Return the state with the densities ``n`` added."""
        cells = self.totals(state) + (n * self.site_widths).sum(axis=1)
        self.require_countable(cells, "Reduce n_0, the initial densities or the dose.")
        return state + self.to_state(n)

    def require_countable(self, totals: Array, advice: str) -> None:
        if not totals[0] + totals[1] < self.most_cells:
            raise RunStopped(f"there are more than {self.most_cells:g} cells. {advice}")


def initial_densities(initial: Initial, s: Scenario) -> Array:
    """Return the rows ``n_C, n_T`` that a run starts from."""
    if initial is None:
        return s.initial_densities()
    if isinstance(initial, Run):
        earlier = initial.scenario
        if (earlier.sites, earlier.L) != (s.sites, s.L):
            raise ValueError(
                f"The initial run has sites={earlier.sites} and L={earlier.L:g}, but the "
                f"scenario has sites={s.sites} and L={s.L:g}. Use the same lattice."
            )
        return np.array([initial.n_C[-1], initial.n_T[-1]])
    if not isinstance(initial, tuple | list | np.ndarray) or len(initial) != 2:
        raise TypeError("initial must be a pair (n_C, n_T) of arrays or functions, or a Run.")
    names = ("The initial density n_C", "The initial density n_T")
    return np.array([checks.density(*pair, s.x) for pair in zip(names, initial, strict=True)])


def snapshot_steps(snapshots: ArrayLike | None, s: Scenario) -> list[int]:
    """Return the steps at which densities are kept, in order."""
    times = checks.real_array("snapshots", [] if snapshots is None else snapshots).ravel()
    checks.fits_in_memory(2 * times.size * s.sites, "snapshots or sites")
    steps = {0, s.steps}
    for time in times.tolist():
        if not 0 <= time <= s.t_final + s.tau / 2:
            raise ValueError(f"snapshots must lie in [0, {s.t_final:g}], but one is {time:g}.")
        steps.add(checks.steps_in("snapshots: the time t", time, s.tau))
    return sorted(steps)


def evolve(
    s: Scenario,
    make_stepper: Callable[[Scenario], Stepper],
    *,
    method: str,
    seed: int | None,
    initial: Initial,
    snapshots: ArrayLike | None,
    schedule: Iterable[Event],
) -> Run:
    """Step from day 0 to ``t_final``. An event acts just after its day is recorded."""
    require_scenario(s)
    kept = set(snapshot_steps(snapshots, s))
    schedule = resolve(schedule, s)
    due = defaultdict(list)
    for event in schedule:
        due[round(event.t / s.tau)].append(event)

    stepper = make_stepper(s)
    empty = stepper.to_state(np.zeros((2, s.sites)))
    state = stepper.add(empty, initial_densities(initial, s))
    t = s.t
    totals = np.empty((2, t.size))
    totals[:, 0] = stepper.totals(state)
    densities = np.empty((2, len(kept), s.sites))
    taken: list[int] = []

    def take_snapshot(step: int) -> None:
        densities[:, len(taken)] = stepper.to_density(state)
        taken.append(step)

    def run_up_to(step: int) -> Run:
        if taken[-1] != step:
            take_snapshot(step)
        rho_C, rho_T = totals[:, : step + 1]
        n_C, n_T = densities[:, : len(taken)]
        return Run(
            scenario=s, method=method, seed=seed, schedule=schedule, version=__version__,
            t=t[: step + 1], rho_C=rho_C, rho_T=rho_T, t_snapshots=t[taken], n_C=n_C, n_T=n_T,
        )  # fmt: skip

    for step in range(s.steps):
        if step in kept:
            take_snapshot(step)
        try:
            treated = state
            for event in due.get(step, []):
                if isinstance(event, Change):
                    stepper = make_stepper(stepper.s.replace(**event.parameters))
                else:
                    shape = np.array(event.profile) / np.max(np.array(event.profile))
                    added = event.dose * shape / (shape @ stepper.site_widths)
                    treated = stepper.add(treated, np.outer([0, 1], added))
            following = stepper.step(treated)
            totals[:, step + 1] = stepper.totals(following)
            stepper.require_countable(
                totals[:, step + 1], "Raise mu_C or mu_T to limit growth, or reduce t_final."
            )
        except RunStopped as stopped:
            stopped.time, stopped.run = float(t[step]), run_up_to(step)
            stopped.args = (f"At t={t[step]:g}, {stopped}",)
            raise
        state = following
    return run_up_to(s.steps)
