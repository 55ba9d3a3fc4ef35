"""The four birth and death rates. Every simulator and every derivation starts here."""

from typing import Any


def birth_and_death(p: Any, K_C: Any, K_T: Any, J_C: Any, J_T: Any) -> tuple[Any, ...]:
    """Return ``birth_C, death_C, birth_T, death_T``, per cell and day: (2.9) and (2.10).

    ``p`` is a scenario, or the same names as SymPy symbols.
    """
    birth_C = p.alpha_C
    death_C = p.mu_C * K_C + p.zeta_C * p.gamma * J_C
    birth_T = p.alpha_T + p.zeta_T * p.gamma * J_T
    death_T = p.mu_T * K_T
    return birth_C, death_C, birth_T, death_T


def net_growth(p: Any, K_C: Any, K_T: Any, J_C: Any, J_T: Any) -> tuple[Any, Any]:
    """Return ``R_C, R_T`` of (A.3): births minus deaths."""
    birth_C, death_C, birth_T, death_T = birth_and_death(p, K_C, K_T, J_C, J_T)
    return birth_C - death_C, birth_T - death_T
