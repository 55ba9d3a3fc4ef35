"""Many realisations of the individual-based model."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, fields
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from coevo import checks
from coevo._version import __version__
from coevo.checks import Array
from coevo.ibm import simulate_ibm
from coevo.parallel import run_all, spawned_seed
from coevo.run import Result, Run
from coevo.scenario import Scenario, require_scenario
from coevo.schedule import Event, resolve
from coevo.stepping import Initial, RunStopped, initial_densities, snapshot_steps

PER_MEMBER = ("rho_C", "rho_T", "n_C", "n_T")


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Ensemble(Result):
    """Realisations of one scenario. ``runs[i]`` is one of them, as a `Run`.

    It holds what a `Result` does, with the realisation as the first axis: ``rho_C`` is
    ``[realisation, step]``, and ``outcome`` has one entry for each realisation. A slice or
    a mask, such as ``runs[runs.outcome == "hot"]``, gives a smaller ensemble.

    Attributes
    ----------
    seeds
        ``simulate_ibm(s, seed=runs.seeds[i])``, with the same options, reruns one alone.
    """

    seeds: tuple[int, ...]

    def __len__(self) -> int:
        return len(self.seeds)

    def __iter__(self) -> Iterator[Run]:
        return (self[index] for index in range(len(self)))

    def __getitem__(self, index: Any) -> Any:
        chosen = np.arange(len(self))[index]
        shared = {spec.name: getattr(self, spec.name) for spec in fields(Result)}
        own = {name: getattr(self, name)[chosen] for name in PER_MEMBER}
        if chosen.ndim == 0:
            return Run(**shared | own | {"seed": self.seeds[chosen]})
        return Ensemble(**shared | own, seeds=tuple(self.seeds[i] for i in chosen))

    def mean(self, name: str) -> Array:
        """Return the mean over realisations of "rho_C", "rho_T", "n_C" or "n_T"."""
        checks.one_of("quantity", name, PER_MEMBER)
        return np.asarray(getattr(self, name).mean(axis=0))

    def std(self, name: str) -> Array:
        """Return the sample standard deviation, likewise. It is zero for one realisation."""
        checks.one_of("quantity", name, PER_MEMBER)
        return np.asarray(getattr(self, name).std(axis=0, ddof=min(1, len(self) - 1)))

    def _summary(self) -> dict[str, str]:
        outcomes = ", ".join(f"{n} {name}" for name, n in Counter(self.outcome).most_common())
        return super()._summary() | {"realisations": str(len(self)), "outcomes": outcomes}


def _member(s: Scenario, seed: int, **options: Any) -> Run | RunStopped:
    try:
        return simulate_ibm(s, seed=seed, **options)
    except RunStopped as stopped:
        return stopped


def ensemble(
    s: Scenario,
    realisations: int,
    *,
    seed: int | None = None,
    jobs: int = -1,
    progress: bool = True,
    initial: Initial = None,
    snapshots: ArrayLike | None = None,
    schedule: Iterable[Event] = (),
) -> Ensemble:
    """Simulate independent realisations of the individual-based model.

    An interrupt gives a warning, and returns the realisations that had finished.

    Parameters
    ----------
    s, initial, snapshots, schedule
        As for `simulate_ibm`.
    realisations
        How many to run.
    seed
        Each realisation gets a stream spawned from it, so ``jobs`` changes no result.
    jobs
        The number of processes. The default is one for each core.
    progress
        Whether to show a bar. Setting the variable ``COEVO_NO_PROGRESS`` also hides it.

    Raises
    ------
    StepTooLarge
        If any realisation stops, since leaving it out would bias the rest. The error's
        ``run`` is that realisation, and its ``finished`` is the ensemble of the complete ones.
    """
    require_scenario(s)
    count = checks.whole("realisations", realisations, 1, checks.MAX_RUNS)
    root = checks.seed_or_draw(seed)
    kept, schedule = snapshot_steps(snapshots, s), resolve(schedule, s)
    numbers = 2 * count * (s.steps + 1 + len(kept) * s.sites)
    checks.fits_in_memory(numbers, "realisations, snapshots, sites or t_final")
    start = None if initial is None else initial_densities(initial, s)

    t = s.t
    shapes = 2 * [t.shape] + 2 * [(len(kept), s.sites)]
    arrays = {
        name: np.empty((count, *shape)) for name, shape in zip(PER_MEMBER, shapes, strict=True)
    }
    finished: list[int] = []
    stopped: dict[int, RunStopped] = {}

    def keep(index: int, run: Run | RunStopped) -> None:
        if isinstance(run, RunStopped):
            stopped[index] = run
            return
        for name, array in arrays.items():
            array[index] = getattr(run, name)
        finished.append(index)

    task = partial(_member, s, initial=start, snapshots=t[kept], schedule=schedule)
    seeds = ((spawned_seed(root, index),) for index in range(count))
    run_all(task, seeds, keep, total=count, jobs=jobs, progress=progress)

    finished.sort()
    if len(finished) < count:
        arrays = {name: array[finished] for name, array in arrays.items()}
    runs = Ensemble(
        scenario=s, method="ibm", seed=root, schedule=schedule, version=__version__, t=t,
        t_snapshots=t[kept], seeds=tuple(spawned_seed(root, i) for i in finished), **arrays,
    )  # fmt: skip
    if stopped:
        error = stopped[min(stopped)]
        error.finished = runs
        error.add_note(f"{len(stopped)} of {count} realisations stopped.")
        raise error
    if not finished:
        raise KeyboardInterrupt
    return runs
