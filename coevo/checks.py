"""Checks on input, and the size limits."""

import math
from collections.abc import Callable, Collection, Iterable
from difflib import get_close_matches
from numbers import Integral, Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[np.float64]
Profile = ArrayLike | Callable[[Array], ArrayLike]

MAX_SITES = 1_000_000
MAX_STEPS = 10_000_000
MAX_RUNS = 1_000_000
MAX_KEPT = 500_000_000  # numbers in one result: 4 GB


def number(name: str, value: object, *, positive: bool = False) -> float:
    """Return a finite, non-negative number as a float."""
    if isinstance(value, bool) or not isinstance(value, Real):
        raise TypeError(f"{name} must be a number, but is {value!r}.")
    try:
        # Through text, so that a float32 of 0.05 stays 0.05.
        result = float(str(value)) if isinstance(value, np.floating) else float(value)
    except OverflowError:
        result = math.inf
    if not math.isfinite(result):
        raise ValueError(f"{name} must be a finite number, but is {result}.")
    if result < 0 or (positive and result == 0):
        wanted = "positive" if positive else "zero or positive"
        raise ValueError(f"{name} must be {wanted}, but is {value}.")
    return result


def whole(name: str, value: object, least: int, most: int) -> int:
    """Return a whole number between two bounds as an int."""
    result = number(name, value)
    if not result.is_integer() or result < least:
        raise ValueError(f"{name} must be a whole number, at least {least}, but is {value}.")
    if result > most:
        raise ValueError(f"{name}={value} is past the limit of {most:,}. Reduce {name}.")
    return int(result)


def steps_in(name: str, time: float, tau: float) -> int:
    """Return how many steps of length ``tau`` make up ``time``."""
    if time / tau > MAX_STEPS:
        raise ValueError(
            f"{name}={time:g} with tau={tau:g} is {time / tau:.3g} steps, past the limit of "
            f"{MAX_STEPS:,}. Reduce {name} or raise tau."
        )
    steps = round(time / tau)
    if not math.isclose(steps * tau, time, rel_tol=1e-11):
        raise ValueError(
            f"{name}={time:.12g} is not a multiple of the step tau={tau:.12g}. "
            f"Use {max(steps, 1) * tau:.12g}, or change tau."
        )
    return steps


def known(names: Iterable[str], allowed: Collection[str]) -> None:
    """Refuse a parameter name that is not allowed, and suggest the nearest that is."""
    for name in names:
        if name not in allowed:
            nearest = get_close_matches(name, allowed, n=1)
            hint = f" Did you mean {nearest[0]}?" if nearest else ""
            raise TypeError(
                f"Unknown parameter {name!r}.{hint} The parameters are {', '.join(allowed)}."
            )


def one_of(name: str, value: object, choices: Collection[str]) -> None:
    """Refuse a value that is not among the choices."""
    if not isinstance(value, str) or value not in choices:
        error = ValueError if isinstance(value, str) else TypeError
        raise error(f"Unknown {name} {value!r}. Choose from {', '.join(map(repr, choices))}.")


def seed_or_draw(seed: object) -> int:
    """Return the seed, or 128 fresh bits if there is none."""
    if seed is None:
        return int(np.random.SeedSequence().entropy)  # type: ignore[arg-type]
    if isinstance(seed, bool) or not isinstance(seed, Integral):
        raise TypeError(f"seed must be an integer or None, but is {seed!r}.")
    if int(seed) < 0:
        raise ValueError(f"seed must be zero or positive, but is {seed}.")
    return int(seed)


def real_array(name: str, values: Any) -> Array:
    """Return a copy of finite real numbers as an array."""
    try:
        array = np.asarray(values)
    except ValueError as error:
        raise ValueError(f"{name} must be a regular array of numbers.") from error
    if array.dtype.kind not in "biuf":
        raise TypeError(f"{name} must hold real numbers, but holds {array.dtype.name} values.")
    if not np.isfinite(array).all():
        raise ValueError(f"{name} must be finite, but holds NaN or infinity.")
    return array.astype(float)


def density(name: str, profile: Profile, x: Array) -> Array:
    """Return one non-negative value for each site, from an array, a function or a number."""
    if callable(function := profile):
        try:
            profile = function(x.copy())
        except (TypeError, ValueError):  # it may take only one phenotype at a time
            profile = np.array([function(phenotype) for phenotype in x])
    values = real_array(name, profile)
    if values.shape not in [(), x.shape]:
        raise ValueError(
            f"{name} has shape {values.shape}, but its length must be {x.size}: "
            "one value for each of the sites."
        )
    if values.min() < 0:
        raise ValueError(f"{name} must not be negative, but goes down to {values.min():g}.")
    return values + np.zeros_like(x)


def fits_in_memory(numbers: int, reduce: str) -> None:
    """Refuse a result that would be too large, before any of it is allocated."""
    if numbers > MAX_KEPT:
        raise ValueError(
            f"The result would hold {numbers:.3g} numbers, past the limit of {MAX_KEPT:,}. "
            f"Reduce {reduce}."
        )
