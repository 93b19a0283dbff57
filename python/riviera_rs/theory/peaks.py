"""Closed forms for `Egoistic(1)`, where the sites left empty are the peaks of the attempt times.

With tau = 1 - exp(-t), each formula is arranged as a sum of positive terms or with a bounded
cancellation, so it keeps its relative accuracy where it is tiny.
"""

import math
from fractions import Fraction

import numpy as np
from scipy.special import gammaln, xlogy

from .._checks import Rate
from .mesh import Floats
from .solver import ANY_SIZE, Solver, attempts


class Peaks(Solver):
    """Every site with an empty neighbour fills at the same `rate`."""

    def __init__(self, rate: Rate) -> None:
        self._rate = rate
        self.limits = {
            "density": 0,
            "voids": ANY_SIZE,
            "clusters": ANY_SIZE,
            "correlations": ANY_SIZE,
            "patterns": 256,
        }

    def _clock(self, times: Floats) -> tuple[Floats, Floats]:
        """Columns of t and tau."""
        t = attempts(self._rate, times)[:, None]
        return t, -np.expm1(-t)

    def density(self, times: Floats) -> Floats:
        tau = self._clock(times)[1][:, 0]
        return tau * (3 - tau**2) / 3

    def voids(self, times: Floats, sizes: Floats) -> Floats:
        t, tau = self._clock(times)
        return tau**2 * np.where(sizes == 1, (3 - 2 * tau) / 3, np.exp(-sizes * t))

    def clusters(self, times: Floats, sizes: Floats) -> Floats:
        t, tau = self._clock(times)
        s, untried = sizes, np.exp(-t)
        ends = untried**2 + 4 * s * tau**2 * (untried + tau**2 / (s + 4)) / ((s + 1) * (s + 2))
        return np.asarray(np.exp(xlogy(s, 2 * tau) - gammaln(s + 1)) / 2 * ends, float)

    def correlations(self, times: Floats, distances: Floats) -> Floats:
        tau = self._clock(times)[1]
        density = self.density(times)[:, None]
        near = [
            density * (1 - density),
            0 - tau**3 * (tau**3 - 6 * tau + 6) / 9,
            tau**5 * (6 - 5 * tau) / 45,
        ]
        return np.select([distances == j for j in range(3)], near, 0.0)

    def patterns(self, times: Floats, words: list[str]) -> Floats:
        t, tau = self._clock(times)
        columns = []
        for word in words:
            weights = _weights_by_attempts(word)
            tried = np.arange(len(weights))
            columns.append(np.minimum((tau**tried * np.exp(-t * tried[::-1])) @ weights, 1))
        return np.column_stack(columns)


def _weights_by_attempts(word: str) -> Floats:
    """The c[m] in P = sum of c[m] tau^m (1 - tau)^(n - m), over the word and its two neighbours.

    The sweep carries the last site: untried, or tried later (`rising`) or earlier (`falling`) than
    the one before. The last two are densities of its attempt time, [m, Bernstein coefficient].
    Integrating such a polynomial is a running sum, so nothing is ever subtracted.
    """
    untried = np.array([[1.0], [0.0]])
    rising, falling = np.zeros((2, 1)), np.array([[0.0], [1.0]])
    for site in "?" + word:
        house, empty = site != "0", site != "1"
        terms = rising.shape[1]
        below = np.cumsum(house * (rising + falling), axis=1) / terms
        above = np.cumsum((empty * rising + house * falling)[:, ::-1], axis=1)[:, ::-1] / terms
        rising = np.pad(below, ((1, 0), (1, 0)))
        falling = np.pad(np.pad(above, ((0, 0), (0, 1))) + empty * untried, ((1, 0), (0, 0)))
        untried = np.pad(below[:, -1:] + empty * untried, ((0, 1), (0, 0)))
    return np.asarray(untried[:, 0] + (rising + falling).mean(axis=1), float)


def cgf(lam: float) -> float:
    """U = log(w / arctan w) with w^2 = exp(lam) - 1, continued to every real `lam`."""
    if abs(lam) < 0.25:
        square = math.expm1(lam)
        return 0 - math.log1p(math.fsum((-square) ** n / (2 * n + 1) for n in range(1, 32)))
    root = math.sqrt(-math.expm1(-abs(lam)))
    if lam < 0:
        return math.log(root) - math.log(math.log1p(root) - lam / 2)
    return lam / 2 + math.log(root / math.atan2(root, math.exp(-lam / 2)))


def cumulants(order: int) -> list[float]:
    """The derivatives of U at 0, exact until the final rounding.

    g = exp(U) obeys 2 (exp(lam) - 1) U' = exp(lam) - g, which gives them one after another.
    """
    u, g = [Fraction(0)], [Fraction(1)]
    for n in range(1, order + 1):
        g_rest = sum((math.comb(n - 1, k - 1) * u[k] * g[n - k] for k in range(1, n)), Fraction(0))
        left_rest = sum(math.comb(n, k - 1) * u[k] for k in range(1, n))
        u.append((1 - g_rest - 2 * left_rest) / (2 * n + 1))
        g.append(g_rest + u[n])
    return [float(value) for value in u[1:]]
