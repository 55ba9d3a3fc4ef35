"""What every method shares: starts, snapshots, results, schedules and stops."""

from functools import partial

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import coevo
from coevo import Change, Infusion, paper
from coevo.run import classify

S = paper("2b").replace(sites=101, t_final=4)
METHODS = {name: partial(coevo.solve_pde, method=name) for name in coevo.pde.METHODS}
METHODS["ibm"] = partial(coevo.simulate_ibm, seed=1)


@pytest.fixture(params=METHODS)
def simulate(request):
    return METHODS[request.param]


def test_what_a_run_holds(simulate):
    run = simulate(S, snapshots=[2, 0.4, 2])
    assert_allclose(run.t, 0.05 * np.arange(81))
    assert_allclose(run.t_snapshots, [0, 0.4, 2, 4])
    assert run.n_C.shape == run.n_T.shape == (4, 101)
    integrate = np.trapezoid if run.method == "accurate" else np.sum
    assert_allclose(integrate(run.n_C, axis=1) * S.chi, run.rho_C[[0, 8, 40, 80]])
    assert run.mean_immune_score == pytest.approx(np.mean(run.rho_T[1:] / run.rho_C[1:]))
    assert f"<td>outcome</td><td>{run.outcome}</td>" in run._repr_html_()


@pytest.mark.parametrize(
    ("cells", "score", "outcome"),
    [(0.9, 0.5, "eradicated"), (1, 10, "hot"), (1, 9.9, "altered"), (1, 1, "altered"),
     (1, 0.9, "cold")],
)  # fmt: skip
def test_the_borders_between_outcomes(cells, score, outcome):
    assert classify(cells, score) == outcome


@pytest.mark.parametrize("method", coevo.pde.METHODS)
def test_two_halves_make_a_whole_run(method):
    solve, half = METHODS[method], S.replace(t_final=2)
    assert_array_equal(solve(half, initial=solve(half)).n_C[-1], solve(S).n_C[-1])
    changed = solve(half.replace(gamma=3, eta=0.2), initial=solve(half))
    scheduled = solve(S, schedule=[Change(2, gamma=3, eta=0.2)])
    assert_array_equal(changed.rho_C, scheduled.rho_C[40:])


def test_a_continued_run_starts_with_the_same_cells(simulate):
    first = simulate(S)
    assert_array_equal(simulate(S, initial=first).n_T[0], first.n_T[-1])


def test_functions_and_arrays_are_the_same_start(simulate):
    start = lambda x: 1e4 * (1 + x)  # noqa: E731
    assert simulate(S, initial=(start, start)) == simulate(S, initial=[start(S.x)] * 2)
    one_at_a_time = lambda x: 1e4 if x > 0 else 0  # noqa: E731
    assert simulate(S, initial=(one_at_a_time, 1)) == simulate(S, initial=(1e4 * (S.x > 0), 1))


@pytest.mark.parametrize("start", [(0, 1e4), (1e4, 0), (0, 0)])
def test_extinction_is_a_result(simulate, start):
    run = simulate(S, initial=start)
    assert np.isfinite([run.rho_C, run.rho_T]).all()
    expected = ("cold", 0, np.inf) if start[0] else ("eradicated", np.inf, 0)
    assert (run.outcome, run.mean_immune_score, run.extinction_time) == expected


def test_a_tumour_may_decay_past_the_smallest_float(simulate):
    run = simulate(paper("1a").replace(sites=11, alpha_C=0, t_final=700))
    assert (run.outcome, run.mean_immune_score) == ("eradicated", np.inf)


def test_without_affinity_the_tumour_reaches_its_capacity(simulate):
    s = coevo.Scenario(gamma=0, beta_C=0, t_final=15)
    assert simulate(s).rho_C[-1] == pytest.approx(2 * 1.5 / 1.5e-6, rel=5e-3)


@pytest.mark.parametrize("method", ["paper", "mean_field", "ibm"])
def test_a_walk_faster_than_the_step_is_refused(method):
    with pytest.raises(coevo.StepTooLarge, match=r"t=0.*lambda_C=2\.5.*tau=0\.0125") as caught:
        METHODS[method](S.replace(beta_C=0.01))
    assert caught.value.run.t.tolist() == [0]


def test_unlimited_growth_stops_before_it_overflows(simulate):
    with pytest.raises(coevo.RunStopped, match="Raise mu_C") as caught:
        simulate(S.replace(sites=5, mu_C=0, gamma=0, t_final=1000))
    assert np.isfinite(caught.value.run.rho_C).all()


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"initial": (np.ones(3), 1)}, ValueError, "n_C.*length must be 101"),
        ({"initial": (1, lambda v: v)}, ValueError, "n_T must not be negative"),
        ({"initial": (np.nan, 1)}, ValueError, "n_C must be finite"),
        ({"initial": ("1", 1)}, TypeError, "real numbers"),
        ({"initial": np.ones(101)}, TypeError, "must be a pair"),
        ({"snapshots": [5]}, ValueError, r"must lie in \[0, 4\]"),
        ({"snapshots": [0.01]}, ValueError, "not a multiple"),
        ({"schedule": [Change(4, gamma=1)]}, ValueError, "would never act"),
        ({"schedule": [Change(1.01, gamma=1)]}, ValueError, "not a multiple"),
        ({"schedule": [Change(1, eta=3)]}, ValueError, "eta must lie in"),
        ({"schedule": [Infusion(1, dose=1, profile=0)]}, ValueError, "zero at every site"),
        ({"schedule": Change(1, gamma=1)}, TypeError, "in brackets"),
        ({"schedule": [(1, 2)]}, TypeError, "Change and Infusion"),
    ],
)
def test_bad_options(simulate, options, error, message):
    with pytest.raises(error, match=message):
        simulate(S, **options)


def test_a_run_continues_only_on_its_own_lattice(simulate):
    with pytest.raises(ValueError, match="same lattice"):
        simulate(S.replace(sites=51), initial=simulate(S))


def test_the_lattice_cannot_be_scheduled():
    with pytest.raises(ValueError, match="sites cannot change"):
        Change(1, sites=10)


@pytest.mark.parametrize("schedule", [[], [Change(1, gamma=S.gamma), Infusion(2, dose=0)]])
def test_an_idle_schedule_is_exactly_the_untreated_run(simulate, schedule):
    assert_array_equal(simulate(S, schedule=schedule).n_T, simulate(S).n_T)


def test_an_infusion_adds_its_dose_where_its_profile_says(simulate):
    s = S.replace(alpha_T=0, mu_T=0, gamma=0)
    run = simulate(s, schedule=[Infusion(1, dose=5e5, profile=lambda v: v > 0.5)])
    assert_allclose(run.rho_T - run.rho_T[0], 5e5 * (run.t > 1.01), atol=1)
    assert_array_equal(run.n_T[-1] > run.n_T[0], s.x > 0.5)
