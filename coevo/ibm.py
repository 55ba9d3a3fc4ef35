"""The individual-based model of section 2, on site counts.

Cells on one site are alike and act independently, so binomial draws on their number have
exactly the distribution of the paper's cell-by-cell rule.
"""

from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike, NDArray

from coevo import checks
from coevo.checks import Array
from coevo.rates import birth_and_death
from coevo.run import Run
from coevo.scenario import Scenario
from coevo.schedule import Event
from coevo.stepping import Initial, Stepper, evolve, require_valid_walk, too_large
from coevo.window import Windows

Counts = NDArray[np.int64]


class IndividualBased(Stepper):
    """Phenotypes move; then each cell dies, divides or rests."""

    most_cells = 1e15  # floats count exactly up to here

    def __init__(self, s: Scenario, rng: np.random.Generator) -> None:
        super().__init__(s)
        self.rng = rng
        self.windows = Windows(s)

    def step(self, state: Counts) -> Counts:
        require_valid_walk(self.s)
        counts = state.copy()
        self._move(counts[0])
        birth, death = self._fate_probabilities(counts)
        occupied = counts > 0
        cells, birth, death = counts[occupied], birth[occupied], death[occupied]
        either = birth + death
        if (worst := either.max(initial=0)) > 1:
            cause = f"the probabilities of division and death add up to {worst:.4g}, above 1"
            raise too_large(cause, worst, self.s)
        # First how many do not rest, then how many of those divide: the fates are exclusive.
        active = self.rng.binomial(cells, either)
        dividing = self.rng.binomial(active, birth / np.maximum(either, np.finfo(float).tiny))
        counts[occupied] = cells + dividing - (active - dividing)
        return counts

    def _move(self, tumour: Counts) -> None:
        moving = self.rng.binomial(tumour, min(self.s.lambda_C, 1))
        left = self.rng.binomial(moving, 0.5)
        right = moving - left
        left[0] = right[-1] = 0  # a move through a wall is aborted
        tumour -= left + right
        tumour[:-1] += left[1:]
        tumour[1:] += right[:-1]

    def _fate_probabilities(self, counts: Counts) -> tuple[Array, Array]:
        """Equations (2.9) and (2.10)."""
        birth, death = probabilities = np.empty((2, *counts.shape))
        averages = self.windows(self.to_density(counts))
        birth[0], death[0], birth[1], death[1] = birth_and_death(self.s, *averages)
        probabilities *= self.s.tau
        np.maximum(probabilities, 0, out=probabilities)  # an empty window can round to -1e-17
        return birth, death

    def to_state(self, n: Array) -> Counts:
        cells = n * self.s.chi
        whole = np.floor(cells)
        # Rounding the running sum of the fractions keeps each total within one cell.
        carried = np.rint(np.cumsum(cells - whole, axis=1))
        return np.asarray(whole + np.diff(carried, prepend=0), dtype=np.int64)

    def to_density(self, state: Counts) -> Array:
        return state / self.s.chi

    def totals(self, state: Counts) -> Array:
        return np.asarray(state.sum(axis=1), dtype=float)


def simulate_ibm(
    s: Scenario,
    *,
    seed: int | None = None,
    initial: Initial = None,
    snapshots: ArrayLike | None = None,
    schedule: Iterable[Event] = (),
) -> Run:
    """Simulate one realisation of the individual-based model.

    Parameters
    ----------
    s
        The scenario.
    seed
        The same seed gives the same run. Without one, the seed drawn is kept in ``run.seed``.
    initial, snapshots, schedule
        As for `solve_pde`. Densities are rounded to whole cells, keeping each total
        within one cell.

    Raises
    ------
    StepTooLarge
        If ``lambda_C`` passes 1, or a cell's probabilities of division and death do together.
    """
    seed = checks.seed_or_draw(seed)
    rng = np.random.default_rng(seed)
    return evolve(
        s,
        lambda current: IndividualBased(current, rng),
        method="ibm",
        seed=seed,
        initial=initial,
        snapshots=snapshots,
        schedule=schedule,
    )
