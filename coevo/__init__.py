"""The coevolution of tumour cells and CD8+ T cells, after Almeida et al. (arXiv:2109.09568).

The submodules ``measure``, ``plots``, ``printed``, ``symbolic`` and ``widgets`` load when
first used.
"""

from importlib import import_module
from types import ModuleType

from coevo._version import __version__
from coevo.ensembles import Ensemble, ensemble
from coevo.ibm import simulate_ibm
from coevo.pde import solve_pde
from coevo.presets import paper
from coevo.run import Result, Run
from coevo.scenario import Scenario
from coevo.schedule import Change, Infusion
from coevo.stability import (
    dispersion,
    jacobian,
    pattern_threshold,
    trace_and_determinant,
    wavenumber,
)
from coevo.steady import (
    attractor,
    coexistence,
    coexistence_densities,
    gamma_threshold,
    tumour_free,
)
from coevo.stepping import RunStopped, StepTooLarge
from coevo.storage import load
from coevo.sweeps import sweep
from coevo.walls import Mode, modes, spectrum

__all__ = [
    "Change", "Ensemble", "Infusion", "Mode", "Result", "Run", "RunStopped", "Scenario",
    "StepTooLarge", "__version__", "attractor", "coexistence", "coexistence_densities",
    "dispersion", "ensemble", "gamma_threshold", "jacobian", "load", "modes", "paper",
    "pattern_threshold", "simulate_ibm", "solve_pde", "spectrum", "sweep",
    "trace_and_determinant", "tumour_free", "wavenumber",
]  # fmt: skip


def __getattr__(name: str) -> ModuleType:
    if name in ("measure", "plots", "printed", "symbolic", "widgets"):
        return import_module(f"coevo.{name}")
    raise AttributeError(f"module 'coevo' has no attribute {name!r}")
