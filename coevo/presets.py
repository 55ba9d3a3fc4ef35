"""The paper's experiments, and the numbers it quotes for them."""

from coevo import checks
from coevo.scenario import RANGES, Scenario


def _rippled(gamma: float, eta: float, theta: float) -> Scenario:
    return Scenario(gamma=gamma, eta=eta, theta_C=theta, theta_T=theta, a=1)


_FIGURE_1 = {
    "1a": Scenario(gamma=3.5, alpha_T=0.5),
    "1b": Scenario(gamma=2),
    "1c": Scenario(gamma=0.3),
    "1d": Scenario(gamma=0.12),
}
_FIGURE_2 = {
    panel: _rippled(gamma=1.5, eta=0.7, theta=theta)
    for panel, theta in [("2a", 0.5), ("2b", 0.3), ("2c", 0.2)]
}
_FIGURE_5 = {
    panel: _rippled(gamma=1, eta=eta, theta=0.7)
    for panel, eta in [("5a", 1), ("5b", 0.6), ("5c", 0.2)]
}

PANELS = {
    **_FIGURE_1,
    **_FIGURE_2,
    "4": _FIGURE_2["2b"],
    **_FIGURE_5,
    "6": Scenario(alpha_T=0.5, mu_T=2e-6, gamma=1.1, eta=0.1, a=1, t_final=100),
    **{f"S{panel}": s.replace(a=1) for panel, s in _FIGURE_1.items()},
}
REALISATIONS = {panel: 5 if panel[0] in "56" else 2 for panel in PANELS}
FIGURE_4_TIMES = (0.4, 4, 10, 16, 30)
QUOTED_SCORES = {"1b": 12.7, "1c": 1.6, "1d": 0.7}
TABLE_1_RANGES = {"gamma": (0.1, 3.5), **dict.fromkeys(RANGES, (0.1, 2.0))}


def paper(panel: str) -> Scenario:
    """Return the scenario of one of the paper's panels.

    Parameters
    ----------
    panel
        ``"1a"`` to ``"1d"``, ``"2a"`` to ``"2c"``, ``"4"``, ``"5a"`` to ``"5c"``, ``"6"``,
        or ``"S1a"`` to ``"S1d"``. Figure 3 uses the scenarios of Figure 2.
    """
    checks.one_of("panel", panel, PANELS)
    return PANELS[panel]
