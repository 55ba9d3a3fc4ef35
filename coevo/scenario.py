"""The parameters of one experiment."""

import dataclasses
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from coevo import checks
from coevo.checks import Array
from coevo.tables import html_table

RANGES = ("eta", "theta_C", "theta_T")
POSITIVE = (*RANGES, "L", "tau", "t_final")
MIN_SITES = 3

_L, _SITES, _TAU, _LAMBDA_C = 1.0, 1500, 0.05, 0.01


def _diffusivity(lambda_C: float, L: float, sites: int, tau: float) -> float:
    """Equation (3.2)."""
    chi = 2 * L / (sites - 1)
    return lambda_C * chi * chi / (2 * tau)


def _about(meaning: str, unit: str = "1") -> dict[str, str]:
    return {"long_name": meaning, "units": unit}


@dataclass(frozen=True, kw_only=True)
class Scenario:
    """Frozen, validated parameters. The defaults are the paper's Table 1 and section 5.1.

    The initial densities are ``n_0 * (1 + a cos(A x))`` for the tumour and
    ``n_0 * (2 + a cos(A x))`` for the CTLs. Display a scenario in a notebook to see each
    parameter's meaning and unit. To give ``lambda_C`` instead of ``beta_C``, use `replace`.

    Examples
    --------
    >>> Scenario(gamma=2.0).replace(eta=0.2)
    Scenario(gamma=2.0, eta=0.2)
    """

    alpha_C: float = field(default=1.5, metadata=_about("tumour division", "1/day"))
    alpha_T: float = field(default=0.05, metadata=_about("CTL division at rest", "1/day"))
    mu_C: float = field(default=1.5e-6, metadata=_about("tumour competition", "µl/day"))
    mu_T: float = field(default=5e-6, metadata=_about("CTL self-regulation", "µl/day"))
    zeta_C: float = field(default=5e-6, metadata=_about("killing by CTLs", "µl/day"))
    zeta_T: float = field(default=3e-5, metadata=_about("CTL expansion", "µl/day"))
    gamma: float = field(default=1.0, metadata=_about("binding affinity"))
    eta: float = field(default=1.8, metadata=_about("range of recognition"))
    theta_C: float = field(default=1.8, metadata=_about("range of tumour competition"))
    theta_T: float = field(default=1.8, metadata=_about("range of CTL self-regulation"))
    beta_C: float = field(
        default=_diffusivity(_LAMBDA_C, _L, _SITES, _TAU),
        metadata=_about("mutation rate", "1/day"),
    )
    L: float = field(default=_L, metadata=_about("half-width of phenotype space"))
    sites: int = field(default=_SITES, metadata=_about("lattice sites"))
    tau: float = field(default=_TAU, metadata=_about("time step", "day"))
    t_final: float = field(default=30.0, metadata=_about("length of the run", "day"))
    a: float = field(default=0.0, metadata=_about("amplitude of the initial ripple"))
    A: float = field(default=5.0, metadata=_about("wavenumber of the initial ripple"))
    n_0: float = field(default=1e4, metadata=_about("initial tumour density", "cells per unit"))

    def __post_init__(self) -> None:
        for name in PARAMETERS:
            value = getattr(self, name)
            if name == "sites":
                value = checks.whole(name, value, MIN_SITES, checks.MAX_SITES)
            else:
                value = checks.number(name, value, positive=name in POSITIVE)
            object.__setattr__(self, name, value)
        for name in RANGES:
            if getattr(self, name) > 2 * self.L:
                raise ValueError(
                    f"{name} must lie in (0, 2L] = (0, {2 * self.L:g}], "
                    f"but is {getattr(self, name)}."
                )
        if self.a > 1:
            raise ValueError(
                f"a must be at most 1, but is {self.a}: the initial density would be negative."
            )
        checks.steps_in("t_final", self.t_final, self.tau)

    @property
    def x(self) -> Array:
        """The phenotypes of the lattice sites."""
        return np.linspace(-self.L, self.L, self.sites)

    @property
    def chi(self) -> float:
        """The distance between neighbouring sites."""
        return 2 * self.L / (self.sites - 1)

    @property
    def steps(self) -> int:
        """The number of time steps in a run."""
        return round(self.t_final / self.tau)

    @property
    def t(self) -> Array:
        """The days of the steps, from 0 to ``t_final``."""
        return np.linspace(0, self.t_final, self.steps + 1)

    @property
    def lambda_C(self) -> float:
        """The probability that a tumour cell changes phenotype in one step, by (3.2)."""
        return self.beta_C / _diffusivity(1, self.L, self.sites, self.tau)

    def initial_densities(self) -> Array:
        """Return the rows ``n_C`` and ``n_T`` of the initial condition (5.1)."""
        ripple = self.a * np.cos(self.A * self.x)
        return self.n_0 * np.array([1 + ripple, 2 + ripple])

    def replace(self, **changes: Any) -> "Scenario":
        """Return a copy with some parameters changed.

        Give ``lambda_C`` in place of ``beta_C`` to set the probability of a phenotypic
        change in one step, on the new scenario's lattice.
        """
        checks.known(changes, SETTABLE)
        if "lambda_C" not in changes:
            return dataclasses.replace(self, **changes)
        if "beta_C" in changes:
            raise ValueError("Give lambda_C or beta_C, not both: (3.2) ties them together.")
        lambda_C = checks.number("lambda_C", changes.pop("lambda_C"))
        if lambda_C > 1:
            raise ValueError(f"lambda_C is a probability, at most 1, but is {lambda_C}.")
        s = self.replace(**changes)
        return s.replace(beta_C=_diffusivity(lambda_C, s.L, s.sites, s.tau))

    def scaled(self, size: float) -> "Scenario":
        """Return the same system with ``size`` times the cells.

        Each encounter becomes ``size`` times rarer, so the continuum solution is
        multiplied by ``size`` and only the noise changes.
        """
        size = checks.number("size", size, positive=True)
        encounters = ("mu_C", "mu_T", "zeta_C", "zeta_T")
        rarer = {name: getattr(self, name) / size for name in encounters}
        return self.replace(n_0=self.n_0 * size, **rarer)

    def __repr__(self) -> str:
        changed = (
            f"{name}={getattr(self, name)!r}"
            for name, spec in PARAMETERS.items()
            if getattr(self, name) != spec.default
        )
        return f"Scenario({', '.join(changed)})"

    def _repr_html_(self) -> str:
        rows = [
            (name, f"{getattr(self, name):g}", *spec.metadata.values())
            for name, spec in PARAMETERS.items()
        ]
        return html_table(("parameter", "value", "meaning", "unit"), rows)


PARAMETERS = {spec.name: spec for spec in dataclasses.fields(Scenario)}
SETTABLE = [*PARAMETERS, "lambda_C"]


def require_scenario(s: object) -> None:
    """Refuse anything but a scenario."""
    if not isinstance(s, Scenario):
        raise TypeError(
            f"Expected a Scenario, but got {type(s).__name__}. "
            "Make one with coevo.Scenario(...) or coevo.paper('2b')."
        )
