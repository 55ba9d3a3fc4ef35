"""The paper's formulas as it prints them, for comparison with `coevo.symbolic`."""

import sympy as sp

from coevo.symbolic import (
    J_C,
    J_T,
    K_C,
    K_T,
    chi,
    ctls,
    k,
    lambda_C,
    n_C,
    n_T,
    p,
    tumour,
    u,
    v,
)  # fmt: skip

_size = 2 * p.L
gamma_C, gamma_T = p.zeta_C * p.gamma, p.zeta_T * p.gamma

# (A.3), and the second as it reappears after (B.1)
R_C = p.alpha_C - (p.mu_C * K_C + gamma_C * J_C)
R_T = (p.alpha_T + gamma_T * J_T) - p.mu_T * K_T
R_T_appendix_B = p.alpha_T - p.mu_T * K_T - gamma_T * J_T

# (3.1) and (A.1), with the CTLs' index read as j
_walked = lambda_C / 2 * (tumour(u + chi) + tumour(u - chi)) + (1 - lambda_C) * tumour(u)
mean_step = sp.Matrix([(1 + p.tau * R_C) * _walked, (1 + p.tau * R_T) * ctls(v)])

# (3.3)
continuum = sp.Matrix([p.beta_C * tumour(u).diff(u, 2) + R_C * tumour(u), R_T * ctls(v)])

# (4.9) to (4.11)
_coupling = gamma_T * gamma_C + p.mu_C * p.mu_T
_C = (p.alpha_C * p.mu_T - p.alpha_T * gamma_C) / _coupling
_T = (p.alpha_T * p.mu_C + p.alpha_C * gamma_T) / _coupling
tumour_free = sp.Matrix([0, _size * p.alpha_T / p.mu_T])
gamma_threshold = p.mu_T / p.alpha_T * p.alpha_C / p.zeta_C
coexistence = _size * sp.Matrix([_C, _T])

# Section 4.2.1
jacobian_tumour_free = sp.Matrix(
    [
        [p.alpha_C - gamma_C * p.alpha_T / p.mu_T, 0],
        [gamma_T * p.alpha_T / p.mu_T, -p.alpha_T],
    ]
)
jacobian_coexistence = sp.Matrix([[-p.mu_C * _C, -gamma_C * _C], [gamma_T * _T, -p.mu_T * _T]])


def trace_and_determinant(length: sp.Lambda) -> sp.Matrix:
    """Return B and C of (4.25), given the window's length as a function of its range."""
    own_C, own_T, cross = (
        sp.sin(k * reach) / k * 2 / length(reach) for reach in (p.theta_C, p.theta_T, p.eta)
    )
    B = -(k**2) * p.beta_C - p.mu_C * own_C * n_C - p.mu_T * own_T * n_T
    C = k**2 * p.beta_C * p.mu_T * own_T * n_T + n_C * n_T * (
        gamma_C * gamma_T * cross**2 + p.mu_C * p.mu_T * own_C * own_T
    )
    return sp.Matrix([B, C])
