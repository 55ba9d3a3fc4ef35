"""The result of a simulation, and what is read from it."""

from dataclasses import dataclass, fields
from os import PathLike
from typing import TYPE_CHECKING, Any

import numpy as np

from coevo.checks import Array
from coevo.scenario import Scenario
from coevo.schedule import Event
from coevo.tables import html_table

if TYPE_CHECKING:
    import xarray

HOT_FROM, COLD_BELOW = 10.0, 1.0


def classify(final_tumour: float, score: float) -> str:
    """Return the outcome for a final number of tumour cells and a mean immune score."""
    if final_tumour < 1:
        return "eradicated"
    return "hot" if score >= HOT_FROM else "cold" if score < COLD_BELOW else "altered"


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Result:
    """What runs and ensembles share. In an ensemble, the realisation is the first axis.

    Attributes
    ----------
    scenario, schedule, seed
        What was asked for. The seed of a continuum run is ``None``.
    method
        ``"ibm"``, or the method given to `solve_pde`.
    version
        The version of ``coevo`` that computed it.
    t, rho_C, rho_T
        Days, and the numbers of tumour cells and CTLs, at every multiple of ``tau``.
        The accurate solver totals by the trapezoidal rule, and the others sum over sites.
    t_snapshots, n_C, n_T
        Days, and the densities on those days, as ``[snapshot, site]``.
    """

    scenario: Scenario
    method: str
    seed: int | None
    schedule: tuple[Event, ...]
    version: str
    t: Array
    rho_C: Array
    rho_T: Array
    t_snapshots: Array
    n_C: Array
    n_T: Array

    @property
    def x(self) -> Array:
        """The phenotypes of the sites."""
        return self.scenario.x

    @property
    def immune_score(self) -> Array:
        """CTLs per tumour cell at each time, (2.3). Infinite once the tumour is extinct."""
        score = np.full_like(self.rho_C, np.inf)
        with np.errstate(over="ignore"):
            return np.divide(self.rho_T, self.rho_C, out=score, where=self.rho_C > 0)

    @property
    def mean_immune_score(self) -> Any:
        """The immune score averaged over steps 1 to the end, (2.4)."""
        first = min(1, self.t.size - 1)  # a run stopped at t=0 has no step 1
        with np.errstate(over="ignore"):
            return self.immune_score[..., first:].mean(axis=-1)

    @property
    def outcome(self) -> Any:
        """One of ``"eradicated"``, ``"hot"``, ``"altered"`` and ``"cold"``.

        A run is eradicated if it ends with under one tumour cell. Otherwise it is hot from
        a mean immune score of 10, cold below 1, and altered in between.
        """
        with np.errstate(invalid="ignore"):
            each = np.vectorize(classify, otypes=[object])
            return each(self.rho_C[..., -1], self.mean_immune_score)[()]

    @property
    def extinction_time(self) -> Any:
        """The day from which the tumour stays under one cell. Infinite if it survives."""
        gone_for_good = np.logical_and.accumulate(self.rho_C[..., ::-1] < 1, axis=-1)
        return np.append(self.t, np.inf)[self.t.size - gone_for_good.sum(axis=-1)]

    def to_xarray(self) -> "xarray.Dataset":
        """Return the totals and densities as a labelled dataset with units."""
        from coevo import storage

        return storage.to_xarray(self)

    def save(self, path: str | PathLike[str]) -> None:
        """Write a NetCDF file for `load`. If that fails, an existing file stays whole."""
        from coevo import storage

        storage.save(self, path)

    def to_csv(self, path: str | PathLike[str]) -> None:
        """Write the totals as CSV, one row for each time (and realisation)."""
        from coevo import storage

        storage.to_csv(self, path)

    def __eq__(self, other: object) -> bool:
        def same(mine: Any, theirs: Any) -> bool:
            is_array = isinstance(mine, np.ndarray)
            return bool(np.array_equal(mine, theirs) if is_array else mine == theirs)

        return type(other) is type(self) and all(
            same(getattr(self, spec.name), getattr(other, spec.name)) for spec in fields(self)
        )

    def _summary(self) -> dict[str, str]:
        return {
            "scenario": repr(self.scenario),
            "method": self.method,
            **({} if self.seed is None else {"seed": str(self.seed)}),
            **({"scheduled events": str(len(self.schedule))} if self.schedule else {}),
            "days": f"{self.t[-1]:g}",
            "snapshots": str(self.t_snapshots.size),
        }

    def __repr__(self) -> str:
        lines = (f"  {name}: {value}" for name, value in self._summary().items())
        return "\n".join([type(self).__name__, *lines])

    def _repr_html_(self) -> str:
        return html_table((type(self).__name__, ""), list(self._summary().items()))


class Run(Result):
    """One simulation, by either model. See `Result` for what it holds."""

    def _summary(self) -> dict[str, str]:
        return super()._summary() | {
            "tumour cells at the end": f"{self.rho_C[-1]:,.0f}",
            "CTLs at the end": f"{self.rho_T[-1]:,.0f}",
            "mean immune score": f"{self.mean_immune_score:.3g}",
            "outcome": self.outcome,
        }
