"""The paper's rules, written out slowly and with no help from the package."""

import numpy as np
from scipy.integrate import solve_ivp

Z = 4.5  # standard errors: a right answer is this far off once in 150,000 comparisons


def kernel(s, xi):
    """The matrix g(x_i, x_k; xi) of (2.6)."""
    x = np.linspace(-s.L, s.L, s.sites)
    length = np.minimum(x + xi, s.L) - np.maximum(x - xi, -s.L)
    return (np.abs(x[:, None] - x) <= xi + 1e-12) / length[:, None]


def rates(s, N_C, N_T):
    """Births and deaths of both populations, from counts: (2.5) to (2.10)."""
    K_C, K_T = kernel(s, s.theta_C) @ N_C, kernel(s, s.theta_T) @ N_T
    J_C, J_T = kernel(s, s.eta) @ N_T, kernel(s, s.eta) @ N_C
    return (
        (np.full(s.sites, s.alpha_C), s.mu_C * K_C + s.zeta_C * s.gamma * J_C),
        (s.alpha_T + s.zeta_T * s.gamma * J_T, s.mu_T * K_T),
    )


def cell_by_cell_step(s, N_C, N_T, rng):
    """Section 2, with a random number for each decision of each cell."""
    moved = np.zeros(s.sites, int)
    for site in np.repeat(np.arange(s.sites), N_C):
        target = site
        if rng.random() < s.lambda_C:
            target += -1 if rng.random() < 0.5 else 1
        moved[target if 0 <= target < s.sites else site] += 1
    after = np.array([moved, N_T])
    for counts, (birth, death) in zip(after, rates(s, moved, N_T), strict=True):
        for site in np.repeat(np.arange(s.sites), counts):
            chance = rng.random()
            if chance < s.tau * death[site]:
                counts[site] -= 1
            elif chance < s.tau * (death[site] + birth[site]):
                counts[site] += 1
    return after


def appendix_B(s, n):
    """Run the paper's scheme to the end."""
    for _ in range(s.steps):
        R = np.array([birth - death for birth, death in rates(s, *(n * s.chi))])
        n = n * (1 + s.tau * np.maximum(R, 0)) / (1 + s.tau * np.maximum(-R, 0))
        n[0, 1:-1] += s.tau * s.beta_C * np.diff(n[0], 2) / s.chi**2
        n[0, [0, -1]] = n[0, [1, -2]]
    return n


def uniform_totals(s):
    """The two ODEs that flat densities obey, from a flat start."""

    def change(_, rho):
        C, T = rho / (2 * s.L)
        R_C = s.alpha_C - s.mu_C * C - s.zeta_C * s.gamma * T
        R_T = s.alpha_T - s.mu_T * T + s.zeta_T * s.gamma * C
        return rho * [R_C, R_T]

    start = 2 * s.L * s.n_0 * np.array([1, 2])
    return solve_ivp(change, (0, s.t_final), start, t_eval=s.t, rtol=1e-11, atol=1e-30).y


def assert_alike(first, second):
    """Two samples along axis 0 have the same means and variances, within standard errors."""
    for statistic in (lambda v: v, lambda v: (v - v.mean(axis=0)) ** 2):
        a, b = statistic(np.asarray(first)), statistic(np.asarray(second))
        error = np.sqrt(a.var(axis=0, ddof=1) / len(a) + b.var(axis=0, ddof=1) / len(b))
        assert (np.abs(a.mean(axis=0) - b.mean(axis=0)) <= Z * error).all()
