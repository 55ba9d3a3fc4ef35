"""The model's results, derived by SymPy from the rates that the simulators use.

Nothing here is copied from the paper. Its formulas are in `coevo.printed`, for comparison.
"""

from functools import cache
from types import SimpleNamespace

import sympy as sp

from coevo import checks
from coevo.rates import birth_and_death, net_growth
from coevo.scenario import PARAMETERS, Scenario

p = SimpleNamespace(**{name: sp.Symbol(name, positive=True) for name in PARAMETERS})
rho_C, rho_T = sp.symbols("rho_C rho_T", real=True)
n_C, n_T = sp.symbols("n_C n_T", positive=True)  # flat steady densities
K_C, K_T, J_C, J_T = sp.symbols("K_C K_T J_C J_T", positive=True)
k, xi, chi, lambda_C = sp.symbols("k xi chi lambda_C", positive=True)
x, y, u, v = sp.symbols("x y u v", real=True)
tumour, ctls = sp.Function("n_C"), sp.Function("n_T")

# The ends of the window (2.7), by which walls cut it.
WINDOWS = {
    "inside": (x - xi, x + xi),
    "left": (-p.L, x + xi),
    "right": (x - xi, p.L),
    "both": (-p.L, p.L),
}


def same(first: sp.Basic, second: sp.Basic) -> bool:
    """Return whether two expressions, or two matrices, are equal for all values."""
    return bool(sp.simplify(sp.Matrix([first]) - sp.Matrix([second])).is_zero_matrix)


def evaluate(expression: sp.Basic, s: Scenario) -> sp.Basic:
    """Put a scenario's values in place of the parameters."""
    return expression.subs({symbol: getattr(s, name) for name, symbol in vars(p).items()})


def mean_step() -> sp.Matrix:
    """Return the expected densities one step later, from the fates of a cell: (3.1)."""

    def offspring(birth: sp.Expr, death: sp.Expr) -> sp.Expr:
        divide, die = p.tau * birth, p.tau * death
        return 2 * divide + 1 * (1 - divide - die) + 0 * die

    birth_C, death_C, birth_T, death_T = birth_and_death(p, K_C, K_T, J_C, J_T)
    moves = {-chi: lambda_C / 2, 0: 1 - lambda_C, chi: lambda_C / 2}
    arrived = sum(chance * tumour(u - move) for move, chance in moves.items())
    return sp.Matrix(
        [offspring(birth_C, death_C) * arrived, offspring(birth_T, death_T) * ctls(v)]
    )


def rate_of_change() -> sp.Matrix:
    """Return (3.1) as a change per day, Taylor-expanded, with ``beta_C`` held by (3.2)."""
    taylor = {
        tumour(u + move): sum(
            move**order / sp.factorial(order) * tumour(u).diff(u, order) for order in range(5)
        )
        for move in (-chi, chi)
    }
    change = (mean_step().subs(taylor) - sp.Matrix([tumour(u), ctls(v)])) / p.tau
    return change.subs(lambda_C, 2 * p.beta_C * p.tau / chi**2).expand()


def continuum_limit() -> sp.Matrix:
    """Return the time derivatives of both densities as ``tau`` and ``chi`` vanish: (3.3)."""
    limit = rate_of_change().subs({p.tau: 0, chi: 0})
    return limit.applyfunc(lambda rate: sp.collect(rate, [tumour(u), ctls(v)], exact=True))


def window_average(f: sp.Expr, where: str = "inside") -> sp.Expr:
    """Apply the kernel (2.6) at ``x`` to an expression in ``y``.

    ``where`` says which walls cut the window: "inside" (none), "left", "right" or "both".
    """
    checks.one_of("window", where, WINDOWS)
    left, right = WINDOWS[where]
    return sp.simplify(sp.integrate(f, (y, left, right)) / (right - left))


@cache
def cosine_gain() -> sp.Expr:
    """Return the factor by which a window inside the walls scales ``cos(k (x + L))``."""
    mode = sp.cos(k * (y + p.L))
    return sp.simplify(sp.expand_trig(window_average(mode) / mode.subs(y, x)))


def uniform_system() -> sp.Matrix:
    """Return the rates of change of the totals while both densities are flat."""
    flat_C, flat_T = (window_average(rho / (2 * p.L)) for rho in (rho_C, rho_T))
    R_C, R_T = net_growth(p, K_C=flat_C, K_T=flat_T, J_C=flat_T, J_T=flat_C)
    return sp.Matrix([R_C * rho_C, R_T * rho_T])


def steady_states() -> dict[str, sp.Matrix]:
    """Return every flat steady state: "empty", "tumour only", "tumour-free", "coexistence"."""
    names = ["empty", "tumour only", "tumour-free", "coexistence"]
    return {
        names[(C != 0) + 2 * (T != 0)]: sp.Matrix([sp.factor(C), sp.factor(T)])
        for C, T in sp.solve(list(uniform_system()), [rho_C, rho_T])
    }


def jacobian(state: sp.Matrix) -> sp.Matrix:
    """Return the Jacobian of the uniform system at ``(rho_C, rho_T)``."""
    matrix = uniform_system().jacobian([rho_C, rho_T])
    return matrix.subs({rho_C: state[0], rho_T: state[1]}).applyfunc(sp.factor)


def gamma_threshold() -> sp.Expr:
    """Return the affinity at which the coexisting tumour shrinks to nothing."""
    (threshold,) = sp.solve(steady_states()["coexistence"][0], p.gamma)
    return threshold


def sign(expression: sp.Expr, gamma: str) -> sp.Expr:
    """Return an expression's sign for every gamma "below" or "above" the threshold."""
    checks.one_of("side", gamma, ("below", "above"))
    margin = 1 + sp.Dummy(positive=True)
    value = gamma_threshold() * (margin if gamma == "above" else 1 / margin)
    return sp.sign(sp.factor(expression.subs(p.gamma, value)))


def mode_matrix() -> sp.Matrix:
    """Return the matrix that drives the amplitudes of a small cosine on coexistence: (4.24)."""
    amplitudes = size_C, size_T = sp.symbols("epsilon_C epsilon_T")
    mode = sp.cos(k * (x + p.L))

    def average(flat: sp.Expr, size: sp.Expr, reach: sp.Expr) -> sp.Expr:
        return flat + size * cosine_gain().subs(xi, reach) * mode

    R_C, R_T = net_growth(
        p,
        K_C=average(n_C, size_C, p.theta_C),
        K_T=average(n_T, size_T, p.theta_T),
        J_C=average(n_T, size_T, p.eta),
        J_T=average(n_C, size_C, p.eta),
    )
    C, T = n_C + size_C * mode, n_T + size_T * mode
    change = sp.Matrix([p.beta_C * C.diff(x, 2) + R_C * C, R_T * T])
    flat = dict.fromkeys(amplitudes, 0)
    at_rest = sp.solve(list(change.subs(flat)), [p.alpha_C, p.alpha_T])
    return (change.jacobian(amplitudes).subs(flat).subs(at_rest) / mode).expand()
