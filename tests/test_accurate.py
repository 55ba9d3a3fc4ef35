import numpy as np
import pytest
from literal import uniform_totals
from numpy.testing import assert_allclose
from scipy.integrate import solve_ivp

from coevo import Scenario, paper, solve_pde
from coevo.accurate import Accurate
from coevo.rates import net_growth
from coevo.window import Windows


# Converged values from an independent implementation.
@pytest.mark.parametrize(
    ("panel", "totals"), [("2b", (34_890, 403_486)), ("5c", (86_730, 861_300))]
)
def test_the_default_is_within_three_in_a_thousand(panel, totals):
    run = solve_pde(paper(panel))
    assert run.method == "accurate"
    assert (run.rho_C[-1], run.rho_T[-1]) == pytest.approx(totals, rel=3e-3)


def test_second_order_in_phenotype():
    s = paper("2b").replace(t_final=5, beta_C=1e-3)
    ends = [solve_pde(s.replace(sites=n)).n_C[-1, :: n // 100] for n in (101, 201, 401)]
    coarse, fine = np.abs(np.diff(ends, axis=0)).max(axis=1)
    assert np.log2(coarse / fine) == pytest.approx(2, abs=0.15)


@pytest.mark.parametrize(("beta_C", "order"), [(0, 4), (1e-2, 2)])
def test_order_in_time(beta_C, order):
    s = paper("2b").replace(sites=51, beta_C=beta_C)

    def after_a_day(steps):
        n, solver = s.initial_densities(), Accurate(s)
        for _ in range(steps):
            n, _ = solver.attempt(n, 1 / steps)
        return n

    ends = [after_a_day(steps) for steps in (20, 40, 80)]
    coarse, fine = np.abs(np.diff(ends, axis=0)).max(axis=(1, 2))
    assert np.log2(coarse / fine) == pytest.approx(order, abs=0.2)


@pytest.mark.parametrize("tau", [0.05, 5])
@pytest.mark.parametrize("beta_C", [0, 1e-5, 1e-3, 0.1, 1])
def test_error_control_against_a_stiff_solver(beta_C, tau):
    s = paper("5c").replace(sites=61, beta_C=beta_C, tau=tau, t_final=10, a=0.9)
    windows = Windows(s, exact=True)

    def change(_, flat):
        n = flat.reshape(2, -1)
        rate = n * net_growth(s, *windows(n))
        rate[0] += beta_C * np.diff(np.pad(n[0], 1, mode="reflect"), 2) / s.chi**2
        return rate.ravel()

    end = solve_ivp(change, (0, 10), s.initial_densities().ravel(), "LSODA", rtol=1e-9).y[:, -1]
    run = solve_pde(s)
    expected = np.trapezoid(end.reshape(2, -1), s.x)
    assert_allclose([run.rho_C[-1], run.rho_T[-1]], expected, rtol=3e-3)


@pytest.mark.parametrize("panel", ["1a", "1b", "1c"])
def test_a_uniform_start_stays_uniform_and_follows_the_ode(panel):
    s = paper(panel).replace(t_final=200, sites=300)
    run = solve_pde(s)
    assert np.ptp(run.n_C[-1]) == np.ptp(run.n_T[-1]) == 0
    assert_allclose([run.rho_C, run.rho_T], uniform_totals(s), rtol=1e-4, atol=1e-6)


@pytest.mark.parametrize("beta_C", [1e-7, 1e-3, 1])
def test_a_cosine_diffuses_at_its_exact_rate_on_the_full_lattice(beta_C):
    s = Scenario(alpha_C=0, mu_C=0, gamma=0, beta_C=beta_C, t_final=0.5)
    mode = np.cos(1.5 * np.pi * (s.x + 1))
    run = solve_pde(s, initial=(1 + mode, 1))
    decay = np.exp(-beta_C * (1.5 * np.pi) ** 2 * s.t_final)
    assert_allclose(run.n_C[-1], 1 + decay * mode, atol=1e-6)
    assert_allclose(run.rho_C, 2)


@pytest.mark.parametrize("beta_C", [0, 1e-7, 1e-5, 1e-4])
def test_round_off_does_not_seed_an_empty_region(beta_C):
    # A front moves at 2 sqrt(alpha_C beta_C), so the far wall should stay all but empty.
    s = Scenario(gamma=0, theta_C=0.1, beta_C=beta_C)
    run = solve_pde(s, initial=(lambda u: 1e4 * (u < -0.9), lambda v: 1e4 * (v < 0)))
    assert run.n_C.min() >= 0
    assert run.n_C[-1, -1] < 1e-60
    assert not run.n_T[-1, s.x > 0].any()


def test_the_stiffest_case_stays_positive_and_flattens_the_tumour():
    n_C = solve_pde(paper("2b").replace(beta_C=1, t_final=5)).n_C[-1]
    assert n_C.min() > 0.9 * n_C.max() > 0
