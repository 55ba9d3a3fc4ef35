import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from literal import kernel
from numpy.testing import assert_allclose

from coevo import Scenario
from coevo.window import Windows

ranges = st.integers(1, 200).map(lambda hundredths: hundredths / 100)


@given(st.integers(3, 120), ranges, ranges, ranges, st.sampled_from([1, 2.5]))
def test_running_sums_equal_the_dense_sums(sites, eta, theta_C, theta_T, L):
    s = Scenario(sites=sites, eta=eta, theta_C=theta_C, theta_T=theta_T, L=L)
    n_C, n_T = n = np.random.default_rng(0).random((2, sites))
    pairs = [(theta_C, n_C), (theta_T, n_T), (eta, n_T), (eta, n_C)]
    assert_allclose(Windows(s)(n), [kernel(s, xi) @ n * s.chi for xi, n in pairs], rtol=1e-9)


@pytest.mark.parametrize("reach", range(1, 10))
def test_a_site_on_the_edge_is_inside(reach):
    n = np.zeros((2, 21))
    n[0, 10] = 1
    K_C = Windows(Scenario(sites=21, theta_C=reach / 10))(n)[0]
    assert np.count_nonzero(K_C) == 2 * reach + 1


@given(st.integers(3, 120), ranges)
def test_exact_windows_average_a_line_to_its_midpoint(sites, xi):
    s = Scenario(sites=sites, theta_C=xi)
    midpoint = (np.maximum(s.x - xi, -1) + np.minimum(s.x + xi, 1)) / 2
    assert_allclose(Windows(s, exact=True)(np.array([2 + s.x, 0 * s.x]))[0], 2 + midpoint)
