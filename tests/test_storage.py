import csv
import pickle
from pathlib import Path

import h5py
import numpy as np
import pytest
import xarray
from numpy.testing import assert_allclose

import coevo

S = coevo.paper("2b").replace(sites=11, t_final=1)
SEED = 2**128 - 1
SCHEDULE = [coevo.Change(0.2, gamma=2), coevo.Infusion(0.5, dose=100, profile=np.exp)]
RESULTS = {
    "continuum": coevo.solve_pde(S, snapshots=[0.5]),
    "cells": coevo.simulate_ibm(S, seed=SEED, schedule=SCHEDULE),
    "ensemble": coevo.ensemble(S, 3, seed=SEED, jobs=1, schedule=SCHEDULE),
}


@pytest.fixture
def file(tmp_path):
    RESULTS["cells"].save(path := tmp_path / "résumé 1.nc")
    return path


@pytest.mark.parametrize("result", RESULTS.values(), ids=RESULTS)
def test_loading_gives_back_what_was_saved(result, file):
    result.save(file)
    assert coevo.load(str(file)) == result
    assert xarray.load_dataset(file).rho_C.units == "cells"


def test_a_loaded_run_continues(file):
    loaded = coevo.load(file)
    assert loaded.seed == SEED
    assert coevo.solve_pde(S, initial=loaded) == coevo.solve_pde(S, initial=RESULTS["cells"])


def test_format_version_1_still_opens():
    runs = coevo.load(Path(__file__).with_name("format-1.nc"))
    assert (runs.scenario, runs.seed, len(runs), runs.method) == (S, SEED, 3, "ibm")
    assert runs.schedule[0] == SCHEDULE[0]
    assert_allclose(runs.schedule[1].profile, np.exp(S.x))
    assert_allclose(runs.n_C.sum(axis=2) * S.chi, runs.rho_C[:, [0, -1]])
    assert_allclose(runs.n_T[0, 0], S.initial_densities()[1], atol=1 / S.chi)


@pytest.mark.parametrize("write", ["save", "to_csv"])
def test_a_failed_write_leaves_the_old_file_whole(file, monkeypatch, write):
    def full_disk(_):
        raise OSError("No space left on device")

    monkeypatch.setattr("os.fsync", full_disk)
    with pytest.raises(OSError, match="No space"):
        getattr(RESULTS["ensemble"], write)(file)
    assert coevo.load(file) == RESULTS["cells"]
    assert list(file.parent.iterdir()) == [file]


def test_a_missing_folder_is_named(tmp_path):
    with pytest.raises(FileNotFoundError, match="nowhere does not exist"):
        RESULTS["cells"].save(tmp_path / "nowhere" / "run.nc")


@pytest.mark.parametrize("share", [0, 0.01, 0.5, 0.99])
def test_a_truncated_file(file, share):
    whole = file.read_bytes()
    file.write_bytes(whole[: int(share * len(whole))])
    with pytest.raises(ValueError, match="truncated"):
        coevo.load(file)


def test_a_changed_number_is_noticed(file):
    content = bytearray(file.read_bytes())
    content[content.index(RESULTS["cells"].rho_C.tobytes()) + 4] ^= 1
    file.write_bytes(content)
    with pytest.raises(ValueError, match="damaged"):
        coevo.load(file)


def test_a_foreign_file(file):
    xarray.Dataset({"rain": ("day", [1.0])}).to_netcdf(file, engine="h5netcdf")
    with pytest.raises(ValueError, match="not a coevo run"):
        coevo.load(file)
    file.write_bytes(pickle.dumps(RESULTS["cells"]))
    with pytest.raises(ValueError, match="not a coevo NetCDF"):
        coevo.load(file)


def test_a_newer_file(file):
    with h5py.File(file, "r+") as content:
        content.attrs["format_version"] += 1
    with pytest.raises(ValueError, match=r"newer.*Upgrade"):
        coevo.load(file)


@pytest.mark.parametrize(
    ("name", "leading"), [("continuum", []), ("ensemble", ["realisation"])]
)
def test_csv_holds_the_totals_exactly(tmp_path, name, leading):
    RESULTS[name].to_csv(file := tmp_path / "totals.csv")
    header, *rows = csv.reader(file.read_text().splitlines())
    assert header == [*leading, "t", "rho_C", "rho_T"]
    assert [float(row[-1]) for row in rows] == RESULTS[name].rho_T.ravel().tolist()
