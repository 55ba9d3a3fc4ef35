"""The uniform steady states of section 4.1."""

import math

from coevo.scenario import Scenario, require_scenario


def gamma_threshold(s: Scenario) -> float:
    """Return the affinity of (4.10) and (4.20), above which the tumour cannot coexist."""
    require_scenario(s)
    killing = s.alpha_T * s.zeta_C
    return s.mu_T * s.alpha_C / killing if killing else math.inf


def tumour_free(s: Scenario) -> tuple[float, float]:
    """Return ``(rho_C, rho_T)`` of the steady state with CTLs alone, (4.9)."""
    require_scenario(s)
    if s.mu_T == 0:
        raise ValueError("With mu_T=0 nothing limits the CTLs. A steady state needs mu_T > 0.")
    return 0.0, 2 * s.L * s.alpha_T / s.mu_T


def coexistence(s: Scenario) -> tuple[float, float] | None:
    """Return ``(rho_C, rho_T)`` of the steady state (4.11), or ``None`` where (4.10) fails."""
    require_scenario(s)
    gamma_C, gamma_T = s.zeta_C * s.gamma, s.zeta_T * s.gamma
    margin = s.alpha_C * s.mu_T - s.alpha_T * gamma_C
    if margin <= 0 or s.gamma >= gamma_threshold(s):
        return None
    coupling = gamma_C * gamma_T + s.mu_C * s.mu_T
    if coupling == 0:
        raise ValueError("Nothing limits this tumour. A steady state needs mu_C > 0.")
    scale = 2 * s.L / coupling
    return scale * margin, scale * (s.alpha_T * s.mu_C + s.alpha_C * gamma_T)


def coexistence_densities(s: Scenario) -> tuple[float, float]:
    """Return the flat densities ``(n_C, n_T)`` at coexistence, which must exist."""
    state = coexistence(s)
    if state is None:
        raise ValueError(
            f"There is no coexistence state at gamma={s.gamma:g}. It needs alpha_C > 0, "
            f"mu_T > 0 and gamma below {gamma_threshold(s):g}, by (4.10)."
        )
    return state[0] / (2 * s.L), state[1] / (2 * s.L)


def attractor(s: Scenario) -> tuple[float, float]:
    """Return the steady state that flat densities approach: (4.11) if it exists, or (4.9)."""
    return coexistence(s) or tumour_free(s)
