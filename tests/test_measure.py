import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.stats import binomtest

import coevo
from coevo import measure

t = np.linspace(0, 40, 801)


def test_peaks_include_the_walls_and_ignore_ripples():
    values = 1 + np.cos(np.pi * t / 10) + 1e-3 * np.cos(2 * np.pi * t)
    assert t[measure.peaks(values)].tolist() == [0, 20, 40]


def test_period_and_growth_of_a_known_signal():
    signal = np.exp(0.02 * t) * np.cos(2 * np.pi * t / 8)
    assert measure.period(t, signal) == pytest.approx(8, abs=0.02)
    assert measure.growth_rate(t, signal, pair=True) == pytest.approx(0.02 + 0.25j * np.pi)
    with pytest.raises(ValueError, match="fewer than two maxima"):
        measure.period(t, t)


@pytest.mark.parametrize("hits", [0, 3, 20])
def test_intervals_are_the_exact_ones(hits):
    assert_allclose(measure.probability_interval(hits, 20), binomtest(hits, 20).proportion_ci())


def test_a_bottleneck_needs_daily_snapshots():
    s = coevo.Scenario(eta=2, sites=11, gamma=3.5)
    with pytest.raises(ValueError, match=r"once a day.*range\(31\)"):
        measure.bottleneck(coevo.solve_pde(s))
    run = coevo.solve_pde(s, method="paper", snapshots=s.t)
    assert measure.bottleneck(run) == pytest.approx(run.rho_C.min())


def test_differences_between_results():
    s = coevo.Scenario(alpha_C=0, mu_C=0, gamma=0, beta_C=0, sites=60, t_final=1)
    left, right, everywhere = (
        coevo.solve_pde(s, method="paper", initial=(1e3 * where, 0))
        for where in (s.x < 0, s.x > 0, 1)
    )
    assert measure.gap(left, right) == 0 and measure.misplaced(left, right) == 1
    assert measure.gap(left, everywhere) == pytest.approx(0.5)
    runs = coevo.ensemble(s, 3, seed=1, jobs=1)
    assert measure.gap(runs, runs) == measure.misplaced(runs, runs) == 0
    with pytest.raises(ValueError, match="same tau"):
        measure.gap(left, coevo.solve_pde(s.replace(tau=0.1)))


@pytest.mark.parametrize("arguments", [(5, 3), (1, 3, 95)])
def test_an_impossible_interval(arguments):
    with pytest.raises(ValueError, match="hits must lie"):
        measure.probability_interval(*arguments)


def test_the_widest_window_holds_the_whole_tumour():
    run = coevo.simulate_ibm(coevo.Scenario(eta=2, t_final=1), seed=1)
    assert_allclose(measure.nearby(run)[-1], run.rho_C[-1])
