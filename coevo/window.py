"""Averages over a window of phenotypes, in O(sites) by running sums.

Both kinds of window are a sparse matrix that acts on the running sum of a density.
"""

import numpy as np
from scipy import sparse

from coevo.checks import Array
from coevo.scenario import Scenario

EDGE_SLACK = 1e-9  # in sites: one exactly on the edge is inside, whatever the round-off


def window_ends(x: Array, xi: float, L: float) -> tuple[Array, Array]:
    """Return the ends of the interval (2.7): within ``xi`` of ``x``, and inside the walls."""
    return np.maximum(x - xi, -L), np.minimum(x + xi, L)


def window_length(x: Array, xi: float, L: float) -> Array:
    """Return the length of the interval (2.7)."""
    return np.asarray(np.minimum(xi, L + x) + np.minimum(xi, L - x))


def _pick(index: Array, s: Scenario) -> sparse.csr_array:
    """The matrix that reads a running sum at ``index``."""
    columns = np.clip(index, 0, s.sites).astype(np.int32)
    rows = np.arange(s.sites + 1, dtype=np.int32)
    return sparse.csr_array((np.ones(s.sites), columns, rows), shape=(s.sites, s.sites + 1))


def _site_sum(s: Scenario, xi: float) -> sparse.csr_array:
    """Sum over the sites in each window, as (2.5) does."""
    site, reach = np.arange(s.sites), np.floor(xi / s.chi + EDGE_SLACK)
    return _pick(site + reach + 1, s) - _pick(site - reach, s)


def _exact_overlap(s: Scenario, xi: float) -> sparse.csr_array:
    """Integrate over each window the density that is linear between sites."""

    def integral_up_to(end: Array) -> sparse.csr_array:
        position = (end + s.L) / s.chi
        site = np.minimum(np.floor(position), s.sites - 2)
        f = (position - site)[:, None]
        return (
            _pick(site, s) * ((1 - f) ** 2 / 2)
            + _pick(site + 1, s) * (1 / 2 + f * (1 - f))
            + _pick(site + 2, s) * (f**2 / 2)
        )

    left, right = window_ends(s.x, xi, s.L)
    return integral_up_to(right) - integral_up_to(left)


class Windows:
    """The four window averages ``K_C, K_T, J_C, J_T`` of (2.5) and (2.8).

    Parameters
    ----------
    s
        The lattice and the three ranges.
    exact
        If false, sum over the sites in each window, as the paper does. If true, integrate
        up to the window's true ends, which is accurate to second order.
    """

    def __init__(self, s: Scenario, *, exact: bool = False) -> None:
        def average(xi: float) -> sparse.csr_array:
            total = _exact_overlap(s, xi) if exact else _site_sum(s, xi)
            return total * (s.chi / window_length(s.x, xi, s.L))[:, None]

        recognition = average(s.eta)
        blocks = [
            [average(s.theta_C), None],
            [None, average(s.theta_T)],
            [None, recognition],
            [recognition, None],
        ]
        self._matrix = sparse.block_array(blocks, format="csr")
        self._sums = np.zeros((2, s.sites + 1))
        self._exact = exact

    def __call__(self, n: Array) -> Array:
        """Return the rows ``K_C, K_T, J_C, J_T``, given the rows ``n_C, n_T``."""
        if not self._exact:
            return self._average(n)
        # Averaging only what stands above the minimum keeps a flat density flat to the bit.
        floor = n.min(axis=1, keepdims=True)
        return np.asarray(self._average(n - floor) + floor[[0, 1, 1, 0]])

    def _average(self, n: Array) -> Array:
        np.cumsum(n, axis=1, out=self._sums[:, 1:])
        return np.asarray(self._matrix @ self._sums.ravel()).reshape(4, -1)
