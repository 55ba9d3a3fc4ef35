"""Measurements on simulation output: peaks, growth rates, periods and probabilities."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.signal import find_peaks
from scipy.stats import beta

from coevo.checks import Array
from coevo.run import Result, Run
from coevo.window import Windows, window_length


def peaks(values: Array, prominence: float = 0.1) -> Any:
    """Return the indices of a density's peaks, those at the walls included.

    A peak must stand out by the fraction ``prominence`` of the largest value.
    """
    found, _ = find_peaks(np.pad(values, 1), prominence=prominence * values.max())
    return found - 1


def period(t: Array, values: Array) -> float:
    """Return the mean time between the maxima of an oscillating signal."""
    found, _ = find_peaks(values, prominence=0.05 * np.ptp(values))
    if found.size < 2:
        raise ValueError("The signal has fewer than two maxima. Run for longer.")
    return float(np.diff(t[found]).mean())


def growth_rate(t: Array, departures: Array, *, pair: bool = False) -> complex:
    """Fit the eigenvalue of the mode that dominates ``departures[time, ...]``.

    A mode is multiplied by the same factor between equally spaced times. With ``pair``,
    two modes are fitted and the faster is returned. An oscillating mode needs that, since it
    comes with its conjugate.
    """
    order = 2 if pair else 1
    if t.size <= order or not np.allclose(np.diff(t), t[1] - t[0]):
        raise ValueError(f"t must hold at least {order + 1} equally spaced times.")
    past = [departures[order - lag : t.size - lag].ravel() for lag in range(1, order + 1)]
    weights = np.linalg.lstsq(np.transpose(past), departures[order:].ravel())[0]
    rates = np.log(np.roots([1, *-weights]).astype(complex)) / (t[1] - t[0])
    return complex(max(rates, key=lambda rate: (rate.real, rate.imag)))


def bottleneck(run: Run) -> float:
    """Return how few tumour cells a typical recognition window ever holds.

    For each phenotype, take the fewest cells within ``eta`` of it in any snapshot. The
    result is the median over phenotypes.
    """
    s = run.scenario
    windows = Windows(s)
    seen = np.min([windows(np.array(n))[3] for n in zip(run.n_C, run.n_T, strict=True)], axis=0)
    return float(np.median(seen * window_length(s.x, s.eta, s.L)))


def gap(run: Result, reference: Result) -> float:
    """Return the largest difference in either total, as a fraction of that total's peak.

    An ensemble counts by its mean.
    """
    pairs = [(run.rho_C, reference.rho_C), (run.rho_T, reference.rho_T)]
    return float(
        max(np.abs(np.atleast_2d(a).mean(axis=0) - b).max() / b.max() for a, b in pairs)
    )


def probability_interval(hits: ArrayLike, trials: int, level: float = 0.95) -> Array:
    """Return the exact (Clopper-Pearson) lower and upper bounds on a probability."""
    hits, tail = np.asarray(hits), (1 - level) / 2
    low = np.where(hits > 0, beta.ppf(tail, hits, trials - hits + 1), 0)
    high = np.where(hits < trials, beta.isf(tail, hits + 1, trials - hits), 1)
    return np.array([low, high])
