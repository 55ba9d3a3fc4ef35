"""The continuum model (3.3), and the two first-order schemes for it."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike

from coevo import checks
from coevo.accurate import Accurate
from coevo.checks import Array
from coevo.rates import net_growth
from coevo.run import Run
from coevo.scenario import Scenario
from coevo.schedule import Event
from coevo.stepping import Initial, Stepper, evolve, require_valid_walk, too_large
from coevo.window import Windows


def _walk(n: Array, s: Scenario) -> Array:
    """The three-point formula, as a weighted mean so that round-off cannot go below zero."""
    moved = min(s.lambda_C, 1)
    return np.convolve(n, [moved / 2, 1 - moved, moved / 2], "valid")


class PaperScheme(Stepper):
    """Appendix B: grow, then diffuse explicitly, then copy each wall from its neighbour."""

    def __init__(self, s: Scenario) -> None:
        super().__init__(s)
        self.windows = Windows(s)

    def step(self, state: Array) -> Array:
        require_valid_walk(self.s)
        change = self.s.tau * np.array(net_growth(self.s, *self.windows(state)))
        n = state * (1 + np.maximum(change, 0)) / (1 - np.minimum(change, 0))
        n[0, 1:-1] = _walk(n[0], self.s)
        n[0, 0], n[0, -1] = n[0, 1], n[0, -2]
        return np.asarray(n)


class MeanField(Stepper):
    """Equation (3.1): the individual-based step, with each draw replaced by its mean."""

    def __init__(self, s: Scenario) -> None:
        super().__init__(s)
        self.windows = Windows(s)

    def step(self, state: Array) -> Array:
        require_valid_walk(self.s)
        n = np.array([_walk(np.pad(state[0], 1, mode="edge"), self.s), state[1]])
        factor = 1 + self.s.tau * np.array(net_growth(self.s, *self.windows(n)))
        if (worst := 1 - factor.min(where=n > 0, initial=1)) > 1:
            raise too_large("more cells would die than there are", worst, self.s)
        return np.asarray(n * factor)


METHODS: dict[str, type[Stepper]] = {
    "accurate": Accurate,
    "paper": PaperScheme,
    "mean_field": MeanField,
}


def solve_pde(
    s: Scenario,
    *,
    method: str = "accurate",
    initial: Initial = None,
    snapshots: ArrayLike | None = None,
    schedule: Iterable[Event] = (),
) -> Run:
    r"""Solve the continuum model (3.3), with no flux through the walls.

    .. math::

        \partial_t n_C &= \beta_C\,\partial_{uu} n_C
            + (\alpha_C - \mu_C K_C - \zeta_C \gamma J_C)\, n_C \\
        \partial_t n_T &= (\alpha_T - \mu_T K_T + \zeta_T \gamma J_T)\, n_T

    Parameters
    ----------
    s
        The scenario.
    method
        ``"accurate"`` is second order in phenotype, and subdivides ``tau`` to control its
        error in time. ``"paper"`` is the first-order scheme of Appendix B.
        ``"mean_field"`` is (3.1), which the individual-based model follows as its cells
        become many while ``tau`` and ``sites`` stay fixed.
    initial
        A pair ``(n_C, n_T)`` of arrays or functions of phenotype, or an earlier `Run` whose
        last densities are the start. The clock restarts at 0 and runs for ``t_final`` days.
    snapshots
        The days on which to keep the densities, each a multiple of ``tau``. The first and
        last are always kept.
    schedule
        A list of `Change` and `Infusion` events. Each acts just after its day is recorded.

    Raises
    ------
    StepTooLarge
        If ``lambda_C`` passes 1 in a first-order method, which is then unstable.
    """
    checks.one_of("method", method, METHODS)
    return evolve(
        s,
        METHODS[method],
        method=method,
        seed=None,
        initial=initial,
        snapshots=snapshots,
        schedule=schedule,
    )
