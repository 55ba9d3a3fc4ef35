"""Exact diffusion on the lattice, for any step, without seeding empty phenotypes."""

import numpy as np
from scipy.fft import irfft, next_fast_len, rfft
from scipy.special import ive

from coevo.checks import Array
from coevo.scenario import Scenario

WIDE = 60  # sites: past this reach, convolving by transforms is faster


class Diffusion:
    """Solve three-point diffusion between the walls over ``duration``, by convolution."""

    def __init__(self, s: Scenario, duration: float) -> None:
        variance = 2 * s.beta_C * duration / s.chi**2  # in sites squared
        sites, last = np.arange(s.sites), s.sites - 1

        # The lattice's heat kernel is positive, so round-off stays relative to each value.
        reach = int(min(9 * np.sqrt(variance), 2 * s.sites)) + 12
        half = ive(np.arange(reach), variance)
        half = half[~(half < 1e-18)]
        self.kernel = np.concatenate([half[:0:-1], half])
        self.mirrored = np.pad(sites, half.size - 1, mode="reflect")

        self.wide = reach > WIDE
        if self.wide:
            # The same kernel, wrapped round one period of the mirrored density.
            decay = np.exp(-variance * (1 - np.cos(np.pi * sites / last)))
            self.period = np.pad(sites, last, mode="reflect")
            self.length = next_fast_len(self.period.size, real=True)
            self.transform = rfft(np.roll(irfft(decay), last), self.length)

    def __call__(self, n: Array) -> Array:
        floor = n.min()
        excess = n - floor  # so that a flat density stays flat to the bit
        if self.wide:
            spread = irfft(self.transform * rfft(excess[self.period], self.length), self.length)
            result = floor + spread[2 * (n.size - 1) : self.period.size]
            # A transform spreads the peak's round-off everywhere: keep it only if harmless.
            if not result.min() < 1e-6 * result.max():
                return np.asarray(result)
        return np.asarray(floor + np.convolve(excess[self.mirrored], self.kernel, "valid"))
