"""Treatment: parameters that change, and CTLs that are added, at given times."""

from collections.abc import Iterable
from dataclasses import KW_ONLY, dataclass, replace

from coevo import checks
from coevo.checks import Profile
from coevo.scenario import PARAMETERS, Scenario

_SET_UP = ("L", "sites", "tau", "t_final", "a", "A", "n_0")
CHANGEABLE = [name for name in PARAMETERS if name not in _SET_UP]


@dataclass(init=False)
class Change:
    """From day ``t`` on, these parameters take new values: ``Change(10, gamma=2)``."""

    t: float
    parameters: dict[str, float]

    def __init__(self, t: float, **parameters: float) -> None:
        for name in parameters:
            if name in _SET_UP:
                raise ValueError(f"{name} cannot change during a run. Set it in the scenario.")
        checks.known(parameters, CHANGEABLE)
        self.t = checks.number("t", t)
        self.parameters = {name: checks.number(name, new) for name, new in parameters.items()}


@dataclass(frozen=True)
class Infusion:
    """On day ``t``, add ``dose`` CTLs, shared among receptors in proportion to ``profile``.

    The profile is a function of phenotype, or one value for each site. It is flat by default.

    Examples
    --------
    >>> narrow = Infusion(10, dose=1e6, profile=lambda v: abs(v) < 0.1)
    """

    t: float
    _: KW_ONLY
    dose: float
    profile: Profile = 1.0

    def __post_init__(self) -> None:
        for name in ("t", "dose"):
            object.__setattr__(self, name, checks.number(name, getattr(self, name)))


Event = Change | Infusion


def as_events(schedule: Iterable[Event]) -> list[Event]:
    """Return a schedule's events in order of time, and refuse anything else."""
    if not isinstance(schedule, Iterable):
        raise TypeError("schedule must be a list of events. Put a single one in brackets.")
    events = list(schedule)
    for event in events:
        if not isinstance(event, Event):
            raise TypeError(f"A schedule holds Change and Infusion events, not {event!r}.")
    return sorted(events, key=lambda event: event.t)


def resolve(schedule: Iterable[Event], s: Scenario) -> tuple[Event, ...]:
    """Check a schedule against a scenario. Return it in order, with profiles as numbers."""
    events: list[Event] = []
    for event in as_events(schedule):
        if isinstance(event, Change):
            s.replace(**event.parameters)
        else:
            profile = checks.density("The infusion's profile", event.profile, s.x)
            if not profile.any():
                raise ValueError("The infusion's profile is zero at every site. Widen it.")
            event = replace(event, profile=tuple(profile.tolist()))
        if checks.steps_in("The event's time t", event.t, s.tau) >= s.steps:
            raise ValueError(
                f"The event at t={event.t:g} would never act, as the run ends at "
                f"t_final={s.t_final:g}. Move it earlier, or raise t_final."
            )
        events.append(event)
    return tuple(events)
