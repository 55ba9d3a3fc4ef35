"""Measurements on simulation output: peaks, growth rates, periods and probabilities."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.signal import find_peaks
from scipy.special import betaincinv

from coevo.checks import Array
from coevo.ensembles import Ensemble
from coevo.run import Result, Run
from coevo.window import Windows, window_length


def peaks(values: Array, prominence: float = 0.1) -> Any:
    """Return the indices of a density's peaks, those at the walls included.

    A peak must stand out by the fraction ``prominence`` of the largest value.
    """
    found, _ = find_peaks(np.pad(values, 1), prominence=prominence * np.max(values))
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
    if isinstance(run, Ensemble):
        raise TypeError("Expected one run, but got an ensemble. Pick one, as runs[0].")
    s = run.scenario
    windows = Windows(s)
    J_T = [windows(np.array(n))[3] for n in zip(run.n_C, run.n_T, strict=True)]
    return np.asarray(J_T * window_length(s.x, s.eta, s.L))


def bottleneck(run: Run) -> float:
    """Return the median over phenotypes of the fewest tumour cells that are ever `nearby`.

    The run needs a snapshot at least once a day, or the low points could be missed.
    """
    if np.diff(run.t_snapshots).max(initial=0) > max(1, run.scenario.tau) + 1e-9:
        raise ValueError(
            "The bottleneck needs a snapshot at least once a day. Rerun with snapshots=s.t, "
            f"or with snapshots=range({int(run.t[-1]) + 1})."
        )
    return float(np.median(nearby(run).min(axis=0)))


def _means(result: Result, *names: str) -> Array:
    if isinstance(result, Ensemble):
        return np.array([result.mean(name) for name in names])
    return np.array([getattr(result, name) for name in names])


def gap(run: Result, reference: Result) -> float:
    """Return the largest difference in either total, as a fraction of that total's peak.

    An ensemble counts by its mean.
    """
    if not np.array_equal(run.t, reference.t):
        raise ValueError("The two results have different times. Use the same tau and t_final.")
    ours, theirs = (_means(result, "rho_C", "rho_T") for result in (run, reference))
    return float((np.abs(ours - theirs).max(axis=1) / np.maximum(theirs.max(axis=1), 1)).max())


def misplaced(run: Result, reference: Result, bins: int = 30) -> float:
    """Return the largest share of either population that sits in another bin of phenotypes.

    That is half the summed differences, over the snapshots that both results have. Bins
    hide the noise from site to site. An ensemble counts by its mean.
    """
    if not np.array_equal(run.x, reference.x):
        raise ValueError("The two results have different lattices. Use the same sites and L.")
    days = [result.t_snapshots.round(9) for result in (run, reference)]
    _, *rows = np.intersect1d(days[0], days[1], return_indices=True)
    starts = np.unique(np.arange(bins) * run.x.size // bins)
    ours, theirs = (
        np.add.reduceat(_means(result, "n_C", "n_T")[:, shared], starts, axis=2)
        for result, shared in zip((run, reference), rows, strict=True)
    )
    return float((np.abs(ours - theirs).sum(2) / np.maximum((ours + theirs).sum(2), 1)).max())


def probability_interval(hits: ArrayLike, trials: int, level: float = 0.95) -> Array:
    """Return the exact (Clopper-Pearson) lower and upper bounds on a probability."""
    hits, tail = np.asarray(hits), (1 - level) / 2
    if not 0 < level < 1 or ((hits < 0) | (hits > trials)).any():
        raise ValueError(
            f"hits must lie in [0, {trials}] and level in (0, 1), but are {hits} and {level}."
        )
    low = np.where(hits > 0, betaincinv(hits, trials - hits + 1, tail), 0)
    high = np.where(hits < trials, betaincinv(hits + 1, trials - hits, 1 - tail), 1)
    return np.array([low, high])
