"""Ensembles, sweeps and the parallel loop under both."""

import _thread
import io
import subprocess
import sys

import joblib
import numpy as np
import pytest
import xarray
from numpy.testing import assert_allclose

import coevo
from coevo import ensemble, paper, sweep

S = paper("2b").replace(sites=101, t_final=2)


def test_jobs_change_nothing_and_each_member_reruns_alone():
    options = {"snapshots": [1], "schedule": [coevo.Infusion(1, dose=1e3, profile=np.exp)]}
    runs = ensemble(S, 6, seed=1, jobs=2, **options)
    assert runs == ensemble(S, 6, seed=1, jobs=1, **options)
    assert runs[4] == coevo.simulate_ibm(S, seed=runs.seeds[4], **options)
    assert runs.rho_C.shape == (6, 41)
    assert_allclose(runs.mean("rho_C"), sum(run.rho_C for run in runs) / 6)
    squares = sum((run.n_T - runs.mean("n_T")) ** 2 for run in runs)
    assert_allclose(runs.std("n_T") ** 2, squares / 5, atol=1e-9)


def test_a_slice_or_a_mask_is_a_smaller_ensemble():
    runs = ensemble(S, 4, seed=1, jobs=1)
    assert runs[:2] == ensemble(S, 2, seed=1, jobs=1)
    assert list(runs[np.array([False, True, False, True])]) == [runs[1], runs[-1]]


def test_streams_are_distinct_and_a_drawn_seed_is_kept():
    runs = ensemble(S, 3, jobs=1)
    assert runs == ensemble(S, 3, seed=runs.seed, jobs=1)
    assert len({*runs.seeds, *ensemble(S, 3, seed=runs.seed + 1, jobs=1).seeds}) == 6


def test_a_stopped_member_reaches_the_caller_whole():
    with pytest.raises(coevo.StepTooLarge, match="Try tau") as caught:
        ensemble(S.replace(alpha_C=15, t_final=4), 2, seed=1, jobs=2)
    assert caught.value.run.t[-1] == caught.value.time > 0
    assert len(caught.value.finished) == 0


def test_a_thousand_realisations_fit_in_500_megabytes():
    # Memory does not depend on the number of cells, and an empty lattice runs faster.
    code = (
        "import coevo, resource, sys;"
        "coevo.ensemble(coevo.paper('1a').replace(n_0=0), 1000, seed=1);"
        "unit = 1 if sys.platform == 'darwin' else 1024;"
        "print(unit * resource.getrusage(resource.RUSAGE_SELF).ru_maxrss)"
    )
    assert int(subprocess.check_output([sys.executable, "-c", code])) < 500e6


def test_a_sweep_holds_each_point_s_run():
    table = sweep(S, gamma=[0.5, 1, 2], eta=[0.2, 1], method="paper")
    assert table.rho_C.dims == ("gamma", "eta")
    run = coevo.solve_pde(S.replace(gamma=2, eta=0.2), method="paper")
    point = table.sel(gamma=2, eta=0.2)
    assert (point.rho_T, point.outcome) == (run.rho_T[-1], run.outcome)
    assert point.mean_immune_score == run.mean_immune_score


def test_a_random_sweep_is_repeatable_point_by_point():
    options = {"method": "ibm", "realisations": 2, "seed": 1, "sites": [51, 101]}
    table = sweep(S, jobs=2, **options)
    assert table.identical(sweep(S, jobs=1, **options))
    point = table.sel(sites=51, realisation=1)
    alone = coevo.simulate_ibm(S.replace(sites=51), seed=int(point.seed.item()))
    assert point.rho_C == alone.rho_C[-1]


def test_a_failing_point_is_marked_and_the_rest_kept():
    table = sweep(S, beta_C=[-1, 0, 1], method="paper")
    assert np.isfinite(table.rho_C).values.tolist() == [False, True, False]
    invalid, fine, unstable = table.error.values
    assert "beta_C must be" in invalid and not fine and "lambda_C" in unstable


def test_a_sweep_records_its_treatment_and_warns_if_nothing_ran(tmp_path):
    late = [coevo.Infusion(99, dose=5, profile=np.exp)]
    with pytest.warns(UserWarning, match="Every point failed.*never act"):
        table = sweep(S, gamma=[1], schedule=late, jobs=1)
    table.to_netcdf(tmp_path / "sweep.nc")
    assert '"dose": 5.0' in xarray.load_dataset(tmp_path / "sweep.nc").schedule


@pytest.fixture
def interrupt_third_run(monkeypatch):
    seeds = []

    def simulate(s, *, seed, **options):
        seeds.append(seed)
        if len(seeds) == 3:
            _thread.interrupt_main()
        return coevo.simulate_ibm(s, seed=seed, **options)

    for module in (coevo.ensembles, coevo.sweeps):
        monkeypatch.setattr(module, "simulate_ibm", simulate)


def test_an_interrupted_ensemble_keeps_what_had_finished(interrupt_third_run):
    with pytest.warns(UserWarning, match="2 of 9"):
        runs = ensemble(S, 9, seed=1, jobs=1)
    assert runs == ensemble(S, 2, seed=1, jobs=1)


def test_an_interrupted_sweep_keeps_what_had_finished(interrupt_third_run):
    with pytest.warns(UserWarning, match="2 of 3"):
        table = sweep(S, method="ibm", seed=1, jobs=1, gamma=[1, 2, 3])
    assert table.error.values.tolist() == ["", "", "Interrupted before it finished."]


@pytest.mark.parametrize("hidden", ["", "1"])
def test_a_terminal_gets_a_progress_bar_unless_it_is_hidden(monkeypatch, hidden):
    class Terminal(io.StringIO):
        def isatty(self):
            return True

    monkeypatch.setattr(sys, "stderr", terminal := Terminal())
    monkeypatch.setenv("COEVO_NO_PROGRESS", hidden)
    ensemble(S, 2, jobs=1)
    assert ("0/2" in terminal.getvalue()) != bool(hidden)


def test_a_dask_cluster_gives_the_same_results():
    distributed = pytest.importorskip("distributed", reason="needs the dask extra")
    calls = [lambda: ensemble(S, 6, seed=1), lambda: sweep(S, eta=[0.5, 1, 3])]
    with (
        distributed.Client(n_workers=2, threads_per_worker=1, dashboard_address=None) as client,
        distributed.get_task_stream(client) as tasks,
        joblib.parallel_config(backend="dask"),
    ):
        runs, table = (call() for call in calls)
    assert tasks.data
    assert runs == calls[0]() and table.identical(calls[1]())


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: ensemble(S, 0), ValueError, "realisations must"),
        (lambda: ensemble(S, 2, jobs=0), ValueError, "jobs must"),
        (lambda: ensemble("2b", 2), TypeError, "Expected a Scenario"),
        (lambda: sweep(S), ValueError, "at least one parameter"),
        (lambda: sweep(S, gama=[1]), TypeError, "Did you mean gamma"),
        (lambda: sweep(S, gamma=1), TypeError, "list of one or more"),
        (lambda: sweep(S, gamma=[[1, 2], [3]]), TypeError, "list of one or more"),
        (lambda: sweep(S, gamma=[]), ValueError, "list of one or more"),
        (lambda: sweep(S, gamma=[1], seed=1), ValueError, "method='ibm'"),
    ],
)
def test_bad_calls(call, error, message):
    with pytest.raises(error, match=message):
        call()
