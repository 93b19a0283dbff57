"""Padé approximants of the density, as curves over time.

Time is mapped to u = 1 - exp(-rate t), which ends at 1, and that to y = (1 - exp(-b u)) / b. What
is approximated in y is the density, the logarithm of its slope, or the slope of that.
"""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import pairwise
from typing import Literal, TypeAlias

import numpy as np
from numpy.polynomial import legendre, polynomial

from ..mesh import Floats

Kind: TypeAlias = Literal["density", "logarithm", "decay"]

_BENDS = (Fraction(0), Fraction(1, 2), Fraction(1), Fraction(3, 2))
# Series shorter by up to this many terms join in, so that a drift with the order shows.
_FEWER_TERMS = 2
_MOST_LOPSIDED = 3
# An approximant ends where a pole is this near, in lengths of the interval so far.
_POLE_MARGIN = 0.05
_NODES = legendre.leggauss(12)[0]
_TO_SERIES = np.linalg.inv(legendre.legvander(_NODES, len(_NODES) - 1))
# From values at the nodes to integrals up to each node, and up to the end.
_INTEGRALS = legendre.legval([*_NODES, 1], legendre.legint(_TO_SERIES, lbnd=-1))


class Timeline:
    """Panels that grow geometrically. A curve is its values at `times`: a row for each panel."""

    def __init__(self, first: float, last: float) -> None:
        self.ends = np.geomspace(first, last, math.ceil(2 * math.log2(last / first)))
        self._starts = np.append(0, self.ends[:-1])
        self._halves = (self.ends - self._starts)[:, None] / 2
        self.times: Floats = self._starts[:, None] + self._halves * (_NODES + 1)

    def integral(self, curve: Floats) -> Floats:
        """From time 0."""
        within = curve @ _INTEGRALS * self._halves
        integral: Floats = within[:, :-1] + np.append(0, np.cumsum(within[:-1, -1]))[:, None]
        return integral

    def at(self, curve: Floats, times: Floats) -> Floats:
        """The curve between its nodes. It is level after the last panel."""
        panels = np.searchsorted(self.ends[:-1], times)
        local = np.minimum((times - self._starts[panels]) / self._halves[panels, 0] - 1, 1)
        values: Floats = legendre.legval(local, (_TO_SERIES @ curve.T)[:, panels], tensor=False)
        return values


def curves(
    derivatives: Sequence[Fraction], kind: Kind, rate: Fraction, timeline: Timeline
) -> list[Floats]:
    """One family of approximants. Each is NaN from where it has no meaning."""
    times, of_slope = timeline.times, _logarithm(derivatives)
    series = {
        "density": derivatives,
        # The slope is taken to die out at `rate`.
        "logarithm": [of_slope[0] + rate, *of_slope[1:]],
        "decay": of_slope[1:],
    }[kind]
    in_u = [d / rate**n for n, d in enumerate(_transformed(series, rate), 1)]
    u, found = -np.expm1(-float(rate) * times), []
    for bend in _BENDS:
        terms = [float(d / math.factorial(n)) for n, d in enumerate(_transformed(in_u, bend), 1)]
        y = -np.expm1(-float(bend) * u) / float(bend) if bend else u
        if kind == "decay":
            logarithms = [*map(timeline.integral, _pade([float(of_slope[0]), *terms], y))]
        elif kind == "logarithm":
            logarithms = [each * y - float(rate) * times for each in _pade(terms, y)]
        else:
            found += [each * y for each in _pade(terms, y)]
            continue
        found += [timeline.integral(float(derivatives[0]) * np.exp(each)) for each in logarithms]
    return found


def _logarithm(derivatives: Sequence[Fraction]) -> list[Fraction]:
    """From a function's derivatives of orders 0, 1, ... to its logarithm's of orders 1, 2, ..."""
    found: list[Fraction] = []
    for n in range(1, len(derivatives)):
        known = (math.comb(n - 1, j - 1) * found[j - 1] * derivatives[n - j] for j in range(1, n))
        found.append((derivatives[n] - sum(known)) / derivatives[0])
    return found


def _transformed(derivatives: Sequence[Fraction], rate: Fraction) -> list[Fraction]:
    """From derivatives in x to those in (1 - exp(-rate x)) / rate, by Stirling's numbers."""
    weights, transformed = [Fraction(1)], []
    for order in range(1, len(derivatives) + 1):
        transformed.append(sum(map(Fraction.__mul__, weights, derivatives), Fraction(0)))
        padded = [Fraction(0), *weights, Fraction(0)]
        weights = [before + order * rate * weight for before, weight in pairwise(padded)]
    return transformed


def _pade(terms: list[float], y: Floats) -> Iterator[Floats]:
    """The values of the nearly diagonal approximants of a power series."""
    ends = y[:, -1:]
    for count in range(max(len(terms) - _FEWER_TERMS, 2), len(terms) + 1):
        for below in range(1, count):
            above = count - 1 - below
            if abs(above - below) > _MOST_LOPSIDED:
                continue
            padded = np.concatenate([np.zeros(below), terms])
            rows = padded[below + above + np.arange(below)[:, None] - np.arange(below)]
            wanted = -padded[below + above + 1 : below + count]
            try:
                # A series that ends needs no denominator, and makes the equations singular.
                tail = np.linalg.solve(rows, wanted) if wanted.any() else wanted
                poles = polynomial.polyroots(denominator := np.append(1, tail)) / ends
            except np.linalg.LinAlgError:
                continue
            is_near = (abs(poles - np.clip(poles.real, 0, 1)) < _POLE_MARGIN).any(axis=1)
            numerator = np.convolve(terms, denominator)[: above + 1]
            values = polynomial.polyval(y, numerator) / polynomial.polyval(y, denominator)
            values[np.logical_or.accumulate(is_near)] = np.nan
            yield values
