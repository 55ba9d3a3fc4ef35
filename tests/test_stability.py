"""Steady states and linear stability, against the derivations and against simulation."""

import numpy as np
import pytest
import sympy as sp
from hypothesis import given
from hypothesis import strategies as st
from literal import kernel
from numpy.testing import assert_allclose

import coevo
from coevo import Scenario, measure, paper, printed, symbolic

ranges = st.floats(0.1, 2)
scenarios = st.builds(
    Scenario, gamma=st.floats(0.1, 3.5), eta=ranges, theta_C=ranges, theta_T=ranges,
    beta_C=st.floats(1e-7, 0.1), L=st.floats(1, 3), alpha_T=st.floats(0.01, 0.3),
)  # fmt: skip
STATES, MODE_MATRIX = symbolic.steady_states(), symbolic.mode_matrix()
JACOBIANS = {name: symbolic.jacobian(state) for name, state in STATES.items()}


def numbers(expression, s):
    return np.array(symbolic.evaluate(expression, s), dtype=float).squeeze()


@given(scenarios)
def test_steady_states_and_jacobians_are_the_derived_ones(s):
    states = {"tumour-free": coevo.tumour_free(s), "coexistence": coevo.coexistence(s)}
    for name, state in states.items():
        assert_allclose(state, numbers(STATES[name], s))
        assert_allclose(coevo.jacobian(s, state), numbers(JACOBIANS[name], s), atol=1e-12)


@given(scenarios, st.floats(0.1, 60))
def test_dispersion_is_the_derived_matrix_s_leading_eigenvalue(s, k):
    n_C, n_T = coevo.coexistence_densities(s)
    M = numbers(MODE_MATRIX.subs({symbolic.k: k, symbolic.n_C: n_C, symbolic.n_T: n_T}), s)
    leading = max(np.linalg.eigvals(M), key=lambda z: (z.real, z.imag))
    assert coevo.dispersion(s, k) == pytest.approx(leading, abs=1e-9)


@given(scenarios, st.floats(0.1, 60), st.floats(-1, 1))
def test_B_and_C_are_the_printed_ones_at_every_phenotype(s, k, x):
    n_C, n_T = coevo.coexistence_densities(s)
    formulas = printed.trace_and_determinant(
        lambda xi: sp.Min(x + xi, s.L) - sp.Max(x - xi, -s.L)
    ).subs({symbolic.k: k, symbolic.n_C: n_C, symbolic.n_T: n_T})
    assert_allclose(coevo.trace_and_determinant(s, k, x), numbers(formulas, s), atol=1e-10)


def test_the_derivations_meet_the_paper_but_for_its_sign_slip():
    assert symbolic.same(symbolic.continuum_limit(), printed.continuum)
    assert symbolic.same(STATES["coexistence"], printed.coexistence)
    assert symbolic.same(JACOBIANS["coexistence"], printed.jacobian_coexistence)
    R_T = symbolic.continuum_limit()[1] / symbolic.ctls(symbolic.v)
    assert not symbolic.same(R_T, printed.R_T_appendix_B)


def test_there_is_no_coexistence_from_the_threshold_on():
    assert coevo.coexistence(Scenario(gamma=29.9))[0] > 0
    assert coevo.gamma_threshold(Scenario()) == pytest.approx(30)
    assert coevo.coexistence(paper("1a")) is None
    for analyse in (coevo.spectrum, coevo.pattern_threshold, lambda s: coevo.dispersion(s, 1)):
        with pytest.raises(ValueError, match=r"no coexistence.*below 3"):
            analyse(paper("1a"))


def test_dispersion_at_zero_is_the_uniform_mode():
    s = paper("2b")
    uniform = np.linalg.eigvals(coevo.jacobian(s, coevo.coexistence(s)))
    assert_allclose(coevo.dispersion(s, [0, 0]), max(uniform, key=np.imag))


# These two tables are from an independent implementation.
@pytest.mark.parametrize(
    ("panel", "beta_C"), [("2a", 2.95e-3), ("2b", 1.06e-3), ("2c", 4.8e-4)]
)
def test_pattern_thresholds(panel, beta_C):
    assert coevo.pattern_threshold(paper(panel)) == pytest.approx(beta_C, rel=5e-3)


@pytest.mark.parametrize(
    ("panel", "m", "interior", "bounded"),
    [
        ("2a", 6, 0.192, 0.125),
        ("2b", 9, 0.190, 0.165),
        ("2c", 14, 0.209, 0.197),
        ("5c", 4, 0.162 + 1.054j, 0.130 + 1.029j),
    ],
)
def test_leading_eigenvalues(panel, m, interior, bounded):
    s = paper(panel)
    assert coevo.dispersion(s, coevo.wavenumber(s, m)) == pytest.approx(interior, abs=1e-3)
    spectrum = coevo.spectrum(s)
    assert spectrum[0] == pytest.approx(bounded, abs=1e-3)
    assert (np.diff(spectrum.real) <= 0).all()


@pytest.mark.parametrize(("L", "beta_C"), [(1, 1e-4), (1.5, 1e-2)])
def test_the_spectrum_matches_a_dense_matrix_on_the_lattice(L, beta_C):
    # Each range ends midway between sites, where the lattice's sums are second order.
    s = Scenario(L=L, sites=600, beta_C=beta_C)
    theta_C, theta_T, eta = ((reach + 0.5) * s.chi for reach in (100, 170, 60))
    s = s.replace(theta_C=theta_C, theta_T=theta_T, eta=eta)
    weights = s.chi * np.pad(np.ones(598), 1, constant_values=0.5)
    G_C, G_T, G = (kernel(s, xi) * weights for xi in (theta_C, theta_T, eta))
    second = np.diff(np.pad(np.eye(600), [(1, 1), (0, 0)], "reflect"), 2, axis=0) / s.chi**2
    n_C, n_T = np.array(coevo.coexistence(s)) / (2 * L)
    tumour = [beta_C * second - s.mu_C * n_C * G_C, -s.zeta_C * n_C * G]
    dense = np.linalg.eigvals(np.block([tumour, [s.zeta_T * n_T * G, -s.mu_T * n_T * G_T]]))
    leading = sorted(dense, key=lambda z: (-z.real, -z.imag))[:6]
    assert_allclose(coevo.spectrum(s)[:6], leading, atol=1e-3)


@pytest.mark.parametrize("panel", ["2a", "5c", "1c"])
def test_a_mode_grows_in_simulation_at_its_eigenvalue(panel):
    s = paper(panel).replace(t_final=10)
    (mode,) = coevo.modes(s)
    flat = np.array(coevo.coexistence_densities(s))[:, None]
    run = coevo.solve_pde(s, initial=flat + np.real([mode.n_C, mode.n_T]), snapshots=range(11))
    departures = np.stack([run.n_C, run.n_T], axis=1) - flat
    rate = measure.growth_rate(run.t_snapshots, departures, pair=bool(mode.eigenvalue.imag))
    assert rate.real == pytest.approx(mode.eigenvalue.real, rel=0.02)
    assert rate.imag == pytest.approx(mode.eigenvalue.imag, rel=0.02)


def test_a_spectrum_too_fine_to_resolve_is_refused():
    with pytest.raises(ValueError, match="Widen the narrowest range, eta"):
        coevo.spectrum(Scenario(eta=1e-5))
