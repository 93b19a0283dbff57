"""Solves the recurrence of a gap, panel by panel, for several values of p at once.

    (p + rate(u)) f(u) = gain(u) + sum of weight * F(u - delay) + rolling * f(u - 1)

F is the integral of f from 0, and both vanish below 0. Panels end at the known kinks, and are
halved until the series of f has died out. One longer than a delay refers to itself, and is solved.
"""

from collections.abc import Callable
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.polynomial import legendre
from numpy.typing import NDArray

from .panels import NODES, ROOTS, TO_INTEGRAL_SERIES, TO_SERIES, Floats

Values: TypeAlias = NDArray[Any]
"""[point, p]; real or complex."""

# For the last terms of a panel, as a share of F. The integral is much more accurate than that.
_TOLERANCE = 1e-12
_NARROWEST_IN_ULPS = 64
_POINTS_AT_ONCE = 2000


class Recurrence(NamedTuple):
    """The terms of the equation. With `rolling`, every whole number must be a kink."""

    rate_and_gain: Callable[[Floats], tuple[Floats, Values]]
    delays: Floats
    weights: Floats
    rolling: float
    kinks: Floats


class Solution:
    """f and F from 0 to `end`."""

    def __init__(self, recurrence: Recurrence, p: NDArray[Any], end: float) -> None:
        self._recurrence, self._p = recurrence, p
        self._count, self._edges = 0, np.zeros(2)
        self._series = np.zeros((1, NODES, len(p)), p.dtype)
        self._integrals = np.zeros((1, NODES + 1, len(p)), p.dtype)
        start, step, scale = 0.0, 1.0, 1 / (1 + np.abs(p))
        for kink in np.unique(np.clip([*recurrence.kinks, end], 0, end)):
            while start < kink:
                narrowest = _NARROWEST_IN_ULPS * np.spacing(start)
                stop = min(start + max(step, narrowest), kink)
                values, width = self._on_panel(start, stop), stop - start
                grown = scale + width * np.abs(values).max(axis=0)
                tail = width * np.abs(TO_SERIES[-2:] @ values).max(axis=0)
                if (tail > _TOLERANCE * grown).any() and width > 2 * narrowest:
                    step = width / 2
                    continue
                self._append(stop, values)
                start, step, scale = stop, max(step, 2 * width), grown

    def __call__(self, points: Floats) -> Values:
        """f from the equation itself, which is more accurate than its series."""
        parts = []
        for part in np.array_split(points, len(points) // _POINTS_AT_ONCE + 1):
            diagonal, known = self._terms(part)
            # Where nothing can arrive, both are 0.
            parts.append(np.where(part[:, None] < 0, 0, known / np.where(diagonal, diagonal, 1)))
        return np.concatenate(parts)

    def integral(self, points: Floats) -> Values:
        """F, which stays constant past the panels that are solved."""
        return self._sum(self._integrals, np.minimum(points, self._edges[self._count]))

    def _sum(self, series: NDArray[Any], points: Floats) -> Values:
        sums = np.zeros((len(points), len(self._p)), self._p.dtype)
        if self._count and (inside := points >= 0).any():
            edges, at = self._edges[: self._count + 1], points[inside]
            panel = np.searchsorted(edges[1:-1], at, side="right")
            local = 2 * (at - edges[panel]) / (edges[panel + 1] - edges[panel]) - 1
            basis = legendre.legvander(local, series.shape[1] - 1)
            sums[inside] = np.einsum("nk,nkp->np", basis, series[panel])
        return sums

    def _terms(self, points: Floats) -> tuple[Values, Values]:
        """The factor of f, and the right-hand side as far as it is known."""
        rate_and_gain, delays, weights, rolling, _ = self._recurrence
        rate, gain = rate_and_gain(points)
        earlier = self.integral((points[:, None] - delays).ravel())
        known = gain + weights @ earlier.reshape(len(points), len(delays), len(self._p))
        if rolling:
            known += rolling * self._sum(self._series, points - 1)
        return rate[:, None] + self._p, known

    def _on_panel(self, start: float, stop: float) -> Values:
        half = (stop - start) / 2
        into = half * (ROOTS + 1)
        diagonal, known = self._terms(start + into)
        diagonal = np.where(diagonal, diagonal, 1)
        depths = into[:, None] - self._recurrence.delays
        if depths.max() <= 0:
            quotients: Values = known / diagonal
            return quotients
        shares = legendre.legvander(np.maximum(depths, 0) / half - 1, NODES) @ TO_INTEGRAL_SERIES
        own = half * np.einsum("nd,ndk->nk", (depths > 0) * self._recurrence.weights, shares)
        matrices = np.eye(NODES) - own / diagonal.T[:, :, None]
        return np.linalg.solve(matrices, (known / diagonal).T[:, :, None])[:, :, 0].T

    def _append(self, stop: float, values: Values) -> None:
        count = self._count
        if count == len(self._series):
            self._edges, self._series, self._integrals = (
                np.concatenate([each, each])
                for each in (self._edges, self._series, self._integrals)
            )
        self._series[count] = TO_SERIES @ values
        self._integrals[count] = (stop - self._edges[count]) / 2 * TO_INTEGRAL_SERIES @ values
        if count:  # every Legendre polynomial is 1 at the end of its panel
            self._integrals[count, 0] += self._integrals[count - 1].sum(axis=0)
        self._count, self._edges[count + 1] = count + 1, stop
