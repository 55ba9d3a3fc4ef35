"""An accurate step for the continuum model.

Strang splitting: half a step of exact diffusion, a Runge-Kutta step for the logarithm of the
densities, and another half step of diffusion. No part can make a density negative, and each
keeps round-off small relative to the local density, however tiny that is.
"""

import math

import numpy as np

from coevo.checks import Array
from coevo.diffusion import Diffusion
from coevo.rates import net_growth
from coevo.scenario import Scenario
from coevo.stepping import Stepper, too_large
from coevo.window import Windows

TOLERANCE = 2e-3  # estimated relative error per day
SPLITTING_WEIGHT = 3  # the estimate for growth is far above its error; this one is not
MOST_SUBSTEPS = 4096


class Accurate(Stepper):
    """Divide each step until its estimated error is within the tolerance."""

    def __init__(self, s: Scenario) -> None:
        super().__init__(s)
        self.site_widths[[0, -1]] /= 2  # the trapezoidal rule
        self.windows = Windows(s, exact=True)
        self._diffusions: dict[float, Diffusion] = {}

    def step(self, state: Array) -> Array:
        with np.errstate(over="ignore", invalid="ignore"):  # an overflowing try is rejected
            return self._advance(state, substeps=1)

    def _advance(self, n: Array, substeps: int) -> Array:
        h = self.s.tau / substeps
        result, error = self.attempt(n, h)
        excess = error / (TOLERANCE * h)
        if excess <= 1:
            return result
        if substeps >= MOST_SUBSTEPS:
            cause = f"the rates change too fast to follow in {substeps} substeps"
            raise too_large(cause, substeps, self.s)
        pieces = math.ceil(excess) + 1 if excess < 7 else 8
        for _ in range(pieces):
            n = self._advance(n, substeps * pieces)
        return n

    def attempt(self, start: Array, h: float) -> tuple[Array, float]:
        """Return the densities after one split step ``h``, and an estimate of its error."""
        n = np.array([self._diffuse(start[0], h / 2), start[1]])
        k1 = self._growth(n)
        k2 = self._growth(n * np.exp(h / 2 * k1))
        k3 = self._growth(n * np.exp(h / 2 * k2))
        k4 = self._growth(n * np.exp(h * k3))
        exponent = h / 6 * (k1 + 2 * (k2 + k3) + k4)
        n *= np.exp(exponent)
        n[0] = self._diffuse(n[0], h / 2)

        # Growth is compared with the midpoint rule, and the splitting with its mirror image.
        growth_error = np.abs(exponent - h * k3).max(where=(n != 0) | (start != 0), initial=0)
        half_growth = np.exp(exponent[0] / 2)
        mirrored = half_growth * self._diffuse(half_growth * start[0], h)
        total, mirrored_total = self.totals(np.array([n[0], mirrored]))
        splitting_error = abs(mirrored_total - total) / max(total, 1e-280)
        return n, float(growth_error + SPLITTING_WEIGHT * splitting_error)

    def _growth(self, n: Array) -> Array:
        return np.array(net_growth(self.s, *self.windows(n)))

    def _diffuse(self, n: Array, duration: float) -> Array:
        if duration not in self._diffusions:
            self._diffusions[duration] = Diffusion(self.s, duration)
        return self._diffusions[duration](n)
