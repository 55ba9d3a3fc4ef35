"""Measurements on simulation output: peaks, growth rates, periods and probabilities."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.signal import find_peaks
from scipy.special import betaincinv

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


def nearby(run: Run) -> Array:
    """Return the tumour cells within ``eta`` of each phenotype, as ``[snapshot, site]``."""
    s = run.scenario
    windows = Windows(s)
    J_T = [windows(np.array(n))[3] for n in zip(run.n_C, run.n_T, strict=True)]
    return np.asarray(J_T * window_length(s.x, s.eta, s.L))


def bottleneck(run: Run) -> float:
    """Return the median over phenotypes of the fewest tumour cells that are ever `nearby`."""
    return float(np.median(nearby(run).min(axis=0)))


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
    low = np.where(hits > 0, betaincinv(hits, trials - hits + 1, tail), 0)
    high = np.where(hits < trials, betaincinv(hits + 1, trials - hits, 1 - tail), 1)
    return np.array([low, high])
