import dataclasses
import subprocess
import sys
import tracemalloc

import numpy as np
import pytest
from numpy.testing import assert_allclose

import coevo
from coevo import Scenario, paper
from coevo.presets import PANELS
from coevo.scenario import PARAMETERS


def test_defaults_are_table_1():
    s = Scenario()
    assert (s.alpha_C, s.alpha_T, s.mu_C, s.mu_T) == (1.5, 0.05, 1.5e-6, 5e-6)
    assert (s.zeta_C, s.zeta_T, s.L, s.sites, s.tau) == (5e-6, 3e-5, 1, 1500, 0.05)
    assert s.lambda_C == pytest.approx(0.01)
    assert s.beta_C == pytest.approx(0.01 * (2 / 1499) ** 2 / 0.1)


def test_there_is_a_preset_for_every_panel():
    assert " ".join(PANELS) == "1a 1b 1c 1d 2a 2b 2c 4 5a 5b 5c 6 S1a S1b S1c S1d"
    assert paper("5c") == Scenario(eta=0.2, theta_C=0.7, theta_T=0.7, a=1)
    with pytest.raises(ValueError, match=r"'7'.*'2b'"):
        paper("7")


def test_numpy_numbers_mean_what_they_print():
    assert Scenario(tau=np.float32(0.05), sites=np.int16(1500)) == Scenario()


def test_a_scenario_is_frozen():
    with pytest.raises(dataclasses.FrozenInstanceError):
        Scenario().gamma = 2


def test_refining_keeps_the_biology():
    fine = Scenario().replace(sites=2999, tau=0.025)
    assert fine.beta_C == Scenario().beta_C
    assert fine.lambda_C == pytest.approx(0.02)
    assert Scenario().replace(lambda_C=0.5, sites=11).beta_C == pytest.approx(0.2)


def test_scaling_multiplies_the_continuum():
    s = paper("2b").replace(t_final=5)
    small, large = (coevo.solve_pde(s, method="paper") for s in (s, s.scaled(100)))
    assert_allclose(large.n_C, 100 * small.n_C, rtol=1e-9)


@pytest.mark.parametrize("name", PARAMETERS)
@pytest.mark.parametrize("value", [np.nan, np.inf, -1, "1", None, True, 1j])
def test_every_parameter_refuses_what_is_no_rate(name, value):
    error = ValueError if type(value) in (int, float) else TypeError
    with pytest.raises(error, match=f"^{name} must"):
        Scenario(**{name: value})


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"eta": 0}, "eta must be positive"),
        ({"theta_T": 2.01}, r"theta_T must lie in \(0, 2L\]"),
        ({"a": 1.1}, "a must be at most 1"),
        ({"sites": 2}, "at least 3"),
        ({"sites": 10.5}, "whole number"),
        ({"t_final": 1.01}, "not a multiple.*Use 1,"),
        ({"t_final": 0.001}, "not a multiple"),
        ({"lambda_C": 1.5}, "lambda_C is a probability"),
        ({"lambda_C": 0.1, "beta_C": 0}, "not both"),
    ],
)
def test_errors_name_the_cause(changes, message):
    with pytest.raises(ValueError, match=message):
        Scenario().replace(**changes)


def test_a_misspelt_name_gets_a_suggestion():
    with pytest.raises(TypeError, match="Did you mean gamma"):
        Scenario().replace(gama=1)


@pytest.mark.parametrize(
    ("call", "reduce"),
    [
        (lambda: Scenario(sites=10**9), "sites"),
        (lambda: Scenario(t_final=1e12), "t_final"),
        (lambda: coevo.ensemble(Scenario(), 10**9), "realisations"),
        (lambda: coevo.ensemble(Scenario(), 10**6), "realisations"),
        (lambda: coevo.solve_pde(Scenario(sites=10**6), snapshots=Scenario().t), "snapshots"),
        (lambda: coevo.sweep(Scenario(), gamma=range(10**9)), "the number of values"),
        (lambda: coevo.sweep(Scenario(), gamma=range(10**4), A=range(10**4)), "the number of"),
    ],
)
def test_huge_input_is_refused_before_memory_is_taken(call, reduce):
    import xarray  # noqa: F401, so that its own memory is not counted

    tracemalloc.start()
    with pytest.raises(ValueError, match=f"limit.*Reduce {reduce}"):
        call()
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert peak < 4e6


def test_display():
    assert repr(Scenario(gamma=2)) == "Scenario(gamma=2.0)"
    assert "<td>gamma</td><td>2</td><td>binding" in Scenario(gamma=2)._repr_html_()


def test_importing_loads_no_heavy_library():
    code = "import sys, coevo; coevo.solve_pde(coevo.Scenario(t_final=1)); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not {"matplotlib", "sympy", "xarray", "ipywidgets"} & set(loaded)
