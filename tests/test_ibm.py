import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from literal import Z, assert_alike, cell_by_cell_step, rates
from numpy.testing import assert_allclose

import coevo
from coevo import Scenario, paper, simulate_ibm
from coevo.ibm import IndividualBased

# Few cells and large probabilities, so that any wrong rule shows.
BUSY = Scenario(
    sites=5, tau=0.2, t_final=0.2, alpha_T=0.5, mu_C=0.03, mu_T=0.05, zeta_C=0.04, zeta_T=0.06,
    eta=0.6, theta_C=0.3, theta_T=1.2,
).replace(lambda_C=0.6)  # fmt: skip
COUNTS = np.array([[12, 0, 3, 6, 9], [2, 8, 5, 0, 7]])
IDLE = dict.fromkeys(["alpha_C", "alpha_T", "mu_C", "mu_T", "gamma"], 0)


def steps(s, counts, repeats):
    model = IndividualBased(s, np.random.default_rng(1))
    return np.array([model.step(counts) for _ in range(repeats)])


def test_one_step_has_the_means_and_variances_of_the_cell_by_cell_rule():
    rng = np.random.default_rng(2)
    ours = steps(BUSY, COUNTS, 10_000)
    theirs = np.array([cell_by_cell_step(BUSY, *COUNTS, rng) for _ in ours])
    assert_alike(ours, theirs)
    assert_alike(ours.sum(axis=2), theirs.sum(axis=2))  # sites are correlated by the moves


def test_fates_exclude_each_other():
    # If every cell either divides or dies, then a lone cell never stays single.
    s = Scenario(sites=3, tau=1, **IDLE).replace(alpha_T=0.5, mu_T=0.5, theta_T=0.5, beta_C=0)
    after = steps(s, np.array([[0, 0, 0], [0, 1, 0]]), 2000)[:, 1, 1]
    assert set(after) == {0, 2}
    assert abs(after.mean() - 1) < Z / np.sqrt(after.size)


@pytest.mark.parametrize(("wall", "neighbour"), [(0, 1), (4, 3)])
def test_a_move_through_a_wall_is_aborted(wall, neighbour):
    counts = np.zeros((2, 5), int)
    counts[:, wall] = cells = 10**6
    (after,) = steps(BUSY.replace(**IDLE), counts, 1)
    assert after[0, wall] + after[0, neighbour] == after[0].sum() == after[1, wall] == cells
    assert abs(after[0, neighbour] - 0.3 * cells) < Z * np.sqrt(0.3 * 0.7 * cells)


def test_the_mean_follows_equation_3_1():
    s, counts = BUSY.scaled(1e5), COUNTS * 10**5
    walled = np.pad(counts[0], 1, mode="edge")
    moved = np.array([0.3 * (walled[:-2] + walled[2:]) + 0.4 * counts[0], counts[1]])
    expected = moved * [1 + s.tau * (birth - death) for birth, death in rates(s, *moved)]
    after = steps(s, counts, 2000)
    assert (np.abs(after.mean(axis=0) - expected) <= Z * after.std(axis=0) / 2000**0.5).all()
    mean_field = coevo.solve_pde(s, method="mean_field", initial=counts / s.chi)
    assert_allclose(np.array([mean_field.n_C[-1], mean_field.n_T[-1]]) * s.chi, expected)


def test_a_run_is_repeated_by_its_seed():
    s = paper("2b").replace(t_final=1)
    run = simulate_ibm(s)
    assert run == simulate_ibm(s, seed=run.seed)
    assert run.seed != simulate_ibm(s).seed
    assert (simulate_ibm(s, seed=1).n_C != simulate_ibm(s, seed=2).n_C).any()


@given(st.integers(3, 2000), st.floats(0, 1), st.floats(0, 1e5))
def test_rounding_keeps_each_total_within_one_cell(sites, a, n_0):
    s = Scenario(sites=sites, a=a, n_0=n_0, t_final=0.05)
    run = simulate_ibm(s, seed=1)
    expected = s.initial_densities() * s.chi
    assert_allclose([run.rho_C[0], run.rho_T[0]], expected.sum(axis=1), atol=1)
    assert_allclose(run.n_C[0] * s.chi, expected[0], atol=1)


def test_a_step_too_large_stops_with_the_run_so_far_and_advice_that_works():
    s = Scenario(gamma=0.5, eta=0.1, a=1)
    with pytest.raises(coevo.StepTooLarge, match=r"At t=.*above 1.*Try tau=0\.025") as caught:
        simulate_ibm(s, seed=1)
    stopped = caught.value
    assert 0 < stopped.time < s.t_final
    until_then = simulate_ibm(s.replace(t_final=stopped.time), seed=1)
    assert np.array_equal(stopped.run.rho_C, until_then.rho_C)
    assert np.array_equal(stopped.run.n_T, until_then.n_T)
    assert simulate_ibm(s.replace(tau=0.025), seed=1).t[-1] == s.t_final


@pytest.mark.parametrize(("seed", "error"), [(-1, ValueError), (1.5, TypeError)])
def test_bad_seeds(seed, error):
    with pytest.raises(error, match="seed must be"):
        simulate_ibm(BUSY, seed=seed)
