"""One summary for each point of a grid of parameters."""

import itertools
import json
import math
import warnings
from collections.abc import Iterable
from dataclasses import asdict
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from coevo import checks
from coevo._version import __version__
from coevo.ibm import simulate_ibm
from coevo.parallel import run_all, spawned_seed
from coevo.pde import METHODS, solve_pde
from coevo.scenario import PARAMETERS, SETTABLE, Scenario, require_scenario
from coevo.schedule import Event, as_events
from coevo.stepping import Initial

if TYPE_CHECKING:
    import xarray

NUMBERS = ("rho_C", "rho_T", "mean_immune_score", "extinction_time")


def _point(
    s: Scenario, method: str, changes: dict[str, float], seed: int | None, **options: Any
) -> dict[str, Any]:
    try:
        s = s.replace(**changes)
        if method == "ibm":
            run = simulate_ibm(s, seed=seed, **options)
        else:
            run = solve_pde(s, method=method, **options)
    except Exception as error:  # whatever went wrong here, the other points are still wanted
        return {"error": f"{type(error).__name__}: {error}"}
    numbers = {name: np.ravel(getattr(run, name))[-1] for name in NUMBERS}
    return numbers | {"outcome": run.outcome, "error": ""}


def _axis(name: str, values: Any) -> Any:
    is_list = hasattr(values, "__len__") and getattr(values, "ndim", None) != 0
    size = len(values) if is_list else 0
    checks.whole(f"the number of values of {name}", size, 0, checks.MAX_RUNS)
    try:
        axis = np.asarray(values)
    except ValueError:  # ragged
        axis = np.asarray(None)
    if axis.ndim != 1 or not size or axis.dtype.kind not in "iuf":
        error = ValueError if axis.shape == (0,) else TypeError
        raise error(
            f"{name} must be a list of one or more numbers, but is {values!r}. "
            "To fix one value, use s.replace(...)."
        )
    return axis


def _describe(profile: Any) -> Any:
    return "a function" if callable(profile) else np.asarray(profile).tolist()


def sweep(
    s: Scenario,
    *,
    method: str = "accurate",
    realisations: int | None = None,
    seed: int | None = None,
    jobs: int = -1,
    progress: bool = True,
    initial: Initial = None,
    schedule: Iterable[Event] = (),
    **axes: Any,
) -> "xarray.Dataset":
    """Run every combination of the given parameter values.

    Parameters
    ----------
    s
        Supplies the parameters that are not swept.
    method
        A method of `solve_pde`, or ``"ibm"`` for the individual-based model.
    realisations
        With ``"ibm"``, repeat each point along a further dimension, ``realisation``.
    seed, jobs, progress, initial, schedule
        As for `ensemble`.
    **axes
        Lists of values, such as ``gamma=[0.5, 1, 2]``. Each becomes a dimension.

    Returns
    -------
    xarray.Dataset
        The final ``rho_C`` and ``rho_T``, ``mean_immune_score``, ``extinction_time``,
        ``outcome`` and, with ``"ibm"``, each run's ``seed`` as text. A point that fails, or
        that an interrupt cuts off, has NaN, the outcome ``"failed"`` and a reason in ``error``.
    """
    import xarray

    from coevo import storage

    require_scenario(s)
    checks.one_of("method", method, [*METHODS, "ibm"])
    checks.known(axes, SETTABLE)
    if not axes:
        raise ValueError("Name at least one parameter to sweep, such as gamma=[0.5, 1, 2].")
    if method != "ibm" and (realisations is not None or seed is not None):
        raise ValueError(
            "The continuum is not random: seed and realisations need method='ibm'."
        )
    coords = {name: _axis(name, values) for name, values in axes.items()}
    if realisations is not None:
        count = checks.whole("realisations", realisations, 1, checks.MAX_RUNS)
        coords["realisation"] = np.arange(count)
    shape = tuple(axis.size for axis in coords.values())
    total = checks.whole("the number of runs", math.prod(shape), 1, checks.MAX_RUNS)
    root = checks.seed_or_draw(seed) if method == "ibm" else None
    seeds = [None if root is None else spawned_seed(root, index) for index in range(total)]

    table: dict[str, Any] = {name: np.full(total, np.nan) for name in NUMBERS}
    table["outcome"] = np.full(total, "failed", dtype=object)
    table["error"] = np.full(total, "Interrupted before it finished.", dtype=object)
    if root is not None:
        table["seed"] = np.array([str(each) for each in seeds], dtype=object)

    def keep(index: int, summary: dict[str, Any]) -> None:
        for name, value in summary.items():
            table[name][index] = value

    grid = itertools.product(*(axis.tolist() for axis in coords.values()))
    changes = (dict(zip(axes, point, strict=False)) for point in grid)  # drops the realisation
    events = as_events(schedule)
    task = partial(_point, s, method, initial=initial, schedule=events)
    points = zip(changes, seeds, strict=True)
    run_all(task, points, keep, total=total, jobs=jobs, progress=progress)
    if all(table["error"]):
        warnings.warn(f"Every point failed. The first: {table['error'][0]}", stacklevel=2)

    return xarray.Dataset(
        {
            name: (tuple(coords), values.reshape(shape), storage.DESCRIPTIONS.get(name))
            for name, values in table.items()
        },
        coords={
            name: (name, axis, PARAMETERS[name].metadata if name in PARAMETERS else None)
            for name, axis in coords.items()
        },
        attrs={
            **storage.provenance(s, method, root, __version__),
            "schedule": json.dumps([asdict(event) for event in events], default=_describe),
            "initial": "the scenario's" if initial is None else "given",
        },
    )
