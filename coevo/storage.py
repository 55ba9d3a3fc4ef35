"""Results as xarray datasets, NetCDF files and CSV."""

import json
import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from coevo import checks
from coevo.ensembles import Ensemble
from coevo.run import Result, Run
from coevo.scenario import Scenario
from coevo.schedule import Change, Infusion

if TYPE_CHECKING:
    import xarray

FORMAT_VERSION = 1

DESCRIPTIONS = {
    name: {"long_name": meaning, "units": units}
    for name, meaning, units in [
        ("t", "time", "day"),
        ("t_snapshots", "time of the snapshot", "day"),
        ("x", "phenotype", "1"),
        ("rho_C", "tumour cells", "cells"),
        ("rho_T", "CTLs", "cells"),
        ("n_C", "tumour density", "cells per unit phenotype"),
        ("n_T", "CTL density", "cells per unit phenotype"),
        ("mean_immune_score", "mean immune score", "1"),
        ("extinction_time", "time of extinction", "day"),
    ]
}
DIMENSIONS = {
    "rho_C": ("t",),
    "rho_T": ("t",),
    "n_C": ("t_snapshots", "x"),
    "n_T": ("t_snapshots", "x"),
}


def provenance(s: Scenario, method: str, seed: int | None, version: str) -> dict[str, Any]:
    """Return attributes that say how a result was made."""
    return {
        "scenario": json.dumps(asdict(s)),
        "method": method,
        "seed": json.dumps(seed),  # as text, since NetCDF has no 128-bit integer
        "coevo_version": version,
    }


def to_xarray(result: Result) -> "xarray.Dataset":
    """Return a result as a dataset with units and provenance."""
    import xarray

    leading = ("realisation",) if isinstance(result, Ensemble) else ()
    coords: dict[str, Any] = {
        name: (name, getattr(result, name), DESCRIPTIONS[name])
        for name in ("t", "t_snapshots", "x")
    }
    if isinstance(result, Ensemble):
        coords["realisation"] = np.arange(len(result))
        coords["member_seed"] = (leading, [str(seed) for seed in result.seeds])
    return xarray.Dataset(
        {
            name: (leading + dimensions, getattr(result, name), DESCRIPTIONS[name])
            for name, dimensions in DIMENSIONS.items()
        },
        coords=coords,
        attrs={
            **provenance(result.scenario, result.method, result.seed, result.version),
            "schedule": json.dumps([asdict(event) for event in result.schedule]),
            "format_version": FORMAT_VERSION,
        },
    )


@contextmanager
def _replacing(path: str | PathLike[str]) -> Iterator[Path]:
    """Yield a temporary file that takes the place of ``path`` only once it is whole."""
    target = Path(path).expanduser().resolve()
    if not target.parent.is_dir():
        raise FileNotFoundError(f"The folder {target.parent} does not exist. Create it first.")
    if target.is_dir():
        raise IsADirectoryError(f"{target} is a folder. Give the name of a file.")
    temporary = target.with_name(f".coevo-{secrets.token_hex(8)}.tmp")
    try:
        yield temporary
        with temporary.open("rb+") as written:
            os.fsync(written.fileno())
        if target.exists():
            shutil.copymode(target, temporary)
        os.replace(temporary, target)
    finally:
        temporary.unlink(missing_ok=True)


def save(result: Result, path: str | PathLike[str]) -> None:
    """Write a result as NetCDF, with a checksum on each array."""
    dataset = to_xarray(result)
    encoding = {
        name: {"fletcher32": True} for name in dataset.variables if name in DESCRIPTIONS
    }
    with _replacing(path) as temporary:
        # Built in memory, since HDF5 does not recover cleanly from a full disk.
        temporary.write_bytes(dataset.to_netcdf(engine="h5netcdf", encoding=encoding))


def to_csv(result: Result, path: str | PathLike[str]) -> None:
    """Write a result's totals as CSV."""
    totals = to_xarray(result)[["rho_C", "rho_T"]].reset_coords(drop=True)
    with _replacing(path) as temporary:
        totals.to_dataframe(dim_order=totals.rho_C.dims).to_csv(temporary)


def _from_xarray(dataset: "xarray.Dataset") -> Run | Ensemble:
    attrs = dataset.attrs
    s = Scenario(**json.loads(attrs["scenario"]))
    if dataset.sizes["x"] != s.sites:
        raise ValueError(f"it has {dataset.sizes['x']} sites, and its scenario has {s.sites}")
    leading = ("realisation",) if "realisation" in dataset.dims else ()
    schedule = tuple(
        Change(event["t"], **event["parameters"])
        if "parameters" in event
        else Infusion(event["t"], dose=event["dose"], profile=tuple(event["profile"]))
        for event in json.loads(attrs["schedule"])
    )
    contents: dict[str, Any] = {
        "scenario": s,
        "method": attrs["method"],
        "seed": json.loads(attrs["seed"]),
        "version": attrs["coevo_version"],
        "schedule": schedule,
        "t": np.array(dataset["t"]),
        "t_snapshots": np.array(dataset["t_snapshots"]),
    } | {
        name: dataset[name].transpose(*leading, *dimensions).values
        for name, dimensions in DIMENSIONS.items()
    }
    if leading:
        return Ensemble(**contents, seeds=tuple(map(int, dataset["member_seed"].values)))
    return Run(**contents)


def load(path: str | PathLike[str]) -> Run | Ensemble:
    """Read the run or ensemble that ``save`` wrote. Nothing in the file is executed.

    Raises
    ------
    ValueError
        If the file is damaged, is not from ``coevo``, or is in a newer format.
    """
    import xarray

    with Path(path).expanduser().open("rb") as file:
        try:
            with xarray.open_dataset(
                file, engine="h5netcdf", decode_cf=False, create_default_indexes=False
            ) as dataset:
                version = dataset.attrs.get("format_version")
                if "coevo_version" not in dataset.attrs or not isinstance(version, np.integer):
                    problem = "is a NetCDF file, but not a coevo run or ensemble"
                elif version > FORMAT_VERSION:
                    problem = (
                        f"has format version {version}, which is newer than version "
                        f"{FORMAT_VERSION} that this coevo reads. Upgrade coevo to open it"
                    )
                elif sum(v.size for v in dataset.variables.values()) > 2 * checks.MAX_KEPT:
                    problem = "is past coevo's size limit. Open it with xarray instead"
                else:
                    return _from_xarray(dataset)
        except Exception as error:  # HDF5 reports damage as many kinds of error
            raise ValueError(
                f"Cannot read {path}: it is truncated, damaged or not a coevo NetCDF file "
                f"({error}). Restore a copy, or run and save it again."
            ) from error
    raise ValueError(f"{path} {problem}.")
