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


def test_the_widest_window_holds_the_whole_tumour():
    run = coevo.simulate_ibm(coevo.Scenario(eta=2, t_final=1), seed=1)
    assert_allclose(measure.nearby(run)[-1], run.rho_C[-1])
