"""Linear stability as section 4.2 treats it: uniform modes, and cosines away from the walls."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from coevo import checks
from coevo.checks import Array
from coevo.rates import net_growth
from coevo.scenario import Scenario
from coevo.steady import coexistence_densities
from coevo.window import window_length


def feedback(
    s: Scenario, n: tuple[float, float], theta_C: Any, theta_T: Any, eta: Any
) -> list[list[Any]]:
    """Return how the flat densities ``n`` react to a perturbation, as two by two blocks.

    The last three arguments say what each window does to it: a factor, or a matrix.
    """
    n_C, n_T = n
    return [
        [-s.mu_C * n_C * theta_C, -s.zeta_C * s.gamma * n_C * eta],
        [s.zeta_T * s.gamma * n_T * eta, -s.mu_T * n_T * theta_T],
    ]


def jacobian(s: Scenario, state: tuple[float, float]) -> Array:
    """Return the Jacobian for uniform perturbations at the totals ``(rho_C, rho_T)``."""
    totals = checks.real_array("state", state)
    if totals.shape != (2,):
        raise ValueError(f"state must be a pair (rho_C, rho_T), but is {state!r}.")
    n_C, n_T = totals / (2 * s.L)
    growth = net_growth(s, K_C=n_C, K_T=n_T, J_C=n_T, J_T=n_C)
    return np.asarray(np.diag(growth) + feedback(s, (n_C, n_T), 1, 1, 1))


def wavenumber(s: Scenario, m: ArrayLike) -> Array:
    """Return ``k`` of the mode ``cos(k (x + L))`` with ``m`` half-waves between the walls."""
    return np.pi * checks.real_array("m", m) / (2 * s.L)


def _gain(s: Scenario, k: Array, xi: float, x: ArrayLike | None) -> Array:
    """The factor by which (4.24) takes a window to scale a cosine."""
    gain = np.sinc(k * xi / np.pi)
    if x is None:
        return gain
    x = checks.real_array("x", x)
    if (np.abs(x) > s.L).any():
        raise ValueError(f"x must lie in [-L, L] = [{-s.L:g}, {s.L:g}], but is {x}.")
    return gain * 2 * xi / window_length(x, xi, s.L)


def trace_and_determinant(
    s: Scenario, k: ArrayLike, x: ArrayLike | None = None
) -> tuple[Array, Array]:
    """Return ``B(k, x)`` and ``C(k, x)`` of (4.25), at coexistence.

    The eigenvalues of (4.24) solve ``z**2 - B z + C = 0``. Without ``x``, every window has
    its full length, as it does away from the walls.
    """
    n, k = coexistence_densities(s), checks.real_array("k", k)
    gains = (_gain(s, k, xi, x) for xi in (s.theta_C, s.theta_T, s.eta))
    (cc, ct), (tc, tt) = feedback(s, n, *gains)
    cc = cc - s.beta_C * k**2
    return cc + tt, cc * tt - ct * tc


def dispersion(s: Scenario, k: ArrayLike) -> Any:
    """Return the leading eigenvalue of (4.24) away from the walls, per day.

    Its real part is the growth rate of a ripple with wavenumber ``k`` on the coexistence
    state, and its imaginary part, never negative, is the ripple's angular frequency.
    """
    B, C = trace_and_determinant(s, k)
    return (B + np.sqrt(B**2 - 4 * C + 0j)) / 2


def pattern_threshold(s: Scenario) -> float:
    """Return the ``beta_C`` below which some mode has ``B > 0``: (4.27), corrected.

    One growing mode is enough, so this is a maximum over modes where the paper prints a
    minimum. The condition is sufficient, not necessary: ``C < 0`` also makes a mode grow.
    """
    coexistence_densities(s)
    # Each term of B / k**2 is largest in its first lobes, and falls off as 1 / k**3.
    last = min(int(100 * s.L / min(s.theta_C, s.theta_T)), checks.MAX_SITES)
    k = wavenumber(s, np.arange(1, last + 1))
    B, _ = trace_and_determinant(s.replace(beta_C=0), k, x=0)
    return float((B / k**2).max(where=B > 1e-12, initial=0))  # sin(m pi) is not quite 0
