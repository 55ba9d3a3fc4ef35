"""Linear stability of coexistence on the bounded interval, walls included.

The linearised system (4.17) is projected on the cosines that meet the no-flux condition.
A window cut by a wall mixes them, so the result is one matrix instead of a formula in k.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.fft import dct
from scipy.linalg import eig, eigvals

from coevo import checks
from coevo.checks import Array
from coevo.scenario import RANGES, Scenario
from coevo.stability import feedback, wavenumber
from coevo.steady import coexistence_densities
from coevo.window import window_ends

Complex = NDArray[np.complex128]

TOLERANCE = 2e-4  # per day, between one basis and one twice its size
MOST_COSINES = 2048


@dataclass(frozen=True, eq=False)
class Mode:
    """A perturbation of coexistence that keeps its shape.

    The densities depart from their steady values by the real parts of
    ``n_C * exp(eigenvalue * t)`` and ``n_T * exp(eigenvalue * t)``. Both are given on the
    scenario's lattice ``x``, and their largest value is 1.
    """

    eigenvalue: complex
    x: Array
    n_C: Complex
    n_T: Complex


def _window_matrix(s: Scenario, xi: float, m: NDArray[Any], points: int) -> Array:
    """Average each cosine over the windows exactly, and expand the result in cosines."""
    midpoints = s.L * ((2 * np.arange(points) + 1) / points - 1)
    left, right = window_ends(midpoints, xi, s.L)
    k = wavenumber(s, m)[:, None]
    averages = np.cos(k * ((left + right) / 2 + s.L)) * np.sinc(
        k * (right - left) / (2 * np.pi)
    )
    coefficients = dct(averages) / points
    coefficients[:, 0] /= 2
    return np.asarray(coefficients[:, m].T)


def _operator(s: Scenario, cosines: int, parity: int) -> Array:
    """The matrix for even (0) or odd (1) modes, which the mirror symmetry keeps apart."""
    m = np.arange(parity, cosines, 2)
    ranges = (s.theta_C, s.theta_T, s.eta)
    window = {xi: _window_matrix(s, xi, m, 8 * cosines) for xi in set(ranges)}
    blocks = feedback(s, coexistence_densities(s), *(window[xi] for xi in ranges))
    blocks[0][0] -= np.diag(s.beta_C * wavenumber(s, m) ** 2)
    return np.block(blocks)


def _growth_beyond(s: Scenario, cosines: int) -> float:
    """Estimate from above how fast a mode too fine for the basis could grow."""
    n_C, n_T = coexistence_densities(s)
    k = float(wavenumber(s, cosines))
    gain_C, gain_T = (min(1 / k, 2 * s.L - xi) / xi for xi in (s.theta_C, s.theta_T))
    return max(s.mu_C * n_C * gain_C - s.beta_C * k**2, s.mu_T * n_T * gain_T)


def _converge(s: Scenario) -> tuple[int, Complex, NDArray[Any]]:
    """Double the basis until the leading eigenvalues settle.

    Returns the size of the basis, its settled eigenvalues in order, and their parities.
    """
    coexistence_densities(s)
    name = min(RANGES, key=lambda name: getattr(s, name))
    cosines = 2 * int(np.clip(3 * s.L / getattr(s, name), 24, MOST_COSINES))
    coarse = None
    while cosines <= MOST_COSINES // (2 if coarse is None else 1):
        fine = np.array([eigvals(_operator(s, cosines, parity)) for parity in (0, 1)])
        if coarse is not None:
            moved = np.abs(fine[:, :, None] - coarse[:, None, :]).min(axis=2).ravel()
            values = fine.ravel()
            order = np.lexsort((-values.imag, -values.real))
            settled = order[moved[order] < TOLERANCE]
            fastest = values.real.max()
            # Near-neutral modes come in every frequency, and no basis settles them all.
            leading = order[:12][values.real[order[:12]] > max(fastest / 2, 10 * TOLERANCE)]
            if (
                (moved[leading] < TOLERANCE).all()
                and (values.real[settled] > fastest - TOLERANCE).any()
                and _growth_beyond(s, cosines) < fastest + 4 * TOLERANCE
            ):
                return cosines, values[settled], settled // fine.shape[1]
        coarse, cosines = fine, 2 * cosines
    raise ValueError(
        f"The spectrum needs more than {MOST_COSINES} cosines, which is the limit. "
        f"Widen the narrowest range, {name}={getattr(s, name):g}, or slow the rates."
    )


def spectrum(s: Scenario) -> Complex:
    """Return the eigenvalues of the linearisation about coexistence on ``[-L, L]``, per day.

    The largest real part comes first. There are infinitely many, crowding towards zero;
    those returned are converged to better than 1e-3, and do not depend on ``sites``.
    """
    return _converge(s)[1]


def modes(s: Scenario, count: int = 1) -> list[Mode]:
    """Return the modes of the first ``count`` eigenvalues of `spectrum`."""
    cosines, values, parities = _converge(s)
    count = checks.whole("count", count, 1, values.size)
    solved = {parity: eig(_operator(s, cosines, parity)) for parity in set(parities[:count])}
    found = []
    for value, parity in zip(values[:count], parities[:count], strict=True):
        candidates, vectors = solved[parity]
        nearest = np.abs(candidates - value).argmin()
        candidates[nearest] = np.inf  # a repeated eigenvalue takes its next vector
        coefficients = np.zeros((cosines, 2), complex)
        coefficients[parity::2] = vectors[:, nearest].reshape(2, -1).T
        # cos(m y) is the Chebyshev polynomial T_m of cos(y).
        angle = wavenumber(s, 1) * (s.x + s.L)
        shape = np.polynomial.chebyshev.chebval(np.cos(angle), coefficients)
        n_C, n_T = shape / shape.flat[np.abs(shape).argmax()]
        found.append(Mode(complex(value), s.x, n_C, n_T))
    return found
