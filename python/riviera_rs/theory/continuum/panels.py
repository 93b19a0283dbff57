"""Piecewise-smooth functions, held as their values at the Gauss nodes of adjoining panels."""

from typing import Any, TypeAlias

import numpy as np
from numpy.polynomial import legendre
from numpy.typing import ArrayLike, NDArray

Floats: TypeAlias = NDArray[np.float64]

# Every function here is analytic for a panel's width around the panel, so its Legendre series
# falls by 3 + sqrt(8) a term and reaches rounding error at twenty.
NODES = 20
ROOTS, _WEIGHTS = legendre.leggauss(NODES)
TO_SERIES = np.linalg.inv(legendre.legvander(ROOTS, NODES - 1)).astype(np.float64)
TO_INTEGRAL_SERIES = legendre.legint(TO_SERIES, lbnd=-1).astype(np.float64)


class Panels:
    """A mesh. Its methods take values with `nodes` along the first axis."""

    def __init__(self, *edges: ArrayLike, within: tuple[float, float] = (-np.inf, np.inf)) -> None:
        self.edges: Floats = np.unique(np.clip(np.hstack(edges, dtype=float), *within))
        self._half_widths = np.diff(self.edges) / 2
        self.nodes: Floats = (
            self.edges[:-1, None] + np.outer(self._half_widths, ROOTS + 1)
        ).ravel()
        self.weights: Floats = np.outer(self._half_widths, _WEIGHTS).ravel()

    def interpolate(self, values: NDArray[Any], points: Floats) -> NDArray[Any]:
        """The function at each point."""
        return self._sum_series(TO_SERIES, values, *self._locate(points))

    def panel_integrals(self, values: NDArray[Any]) -> NDArray[Any]:
        """The integral over each panel."""
        sums: NDArray[Any] = _WEIGHTS @ values.reshape(len(self._half_widths), NODES, -1)
        return (sums * self._half_widths[:, None]).reshape(-1, *values.shape[1:])

    def integrate(self, values: NDArray[Any], points: Floats) -> NDArray[Any]:
        """The integral from the first edge to each point."""
        panel, local = self._locate(points)
        whole = np.insert(np.cumsum(self.panel_integrals(values), axis=0), 0, 0, axis=0)
        part = self._sum_series(TO_INTEGRAL_SERIES, values, panel, local)
        integrals: NDArray[Any] = whole[panel] + (part.T * self._half_widths[panel]).T
        return integrals

    def _locate(self, points: Floats) -> tuple[NDArray[np.intp], Floats]:
        panel = np.searchsorted(self.edges[1:-1], points)
        return panel, (points - self.edges[panel]) / self._half_widths[panel] - 1

    @staticmethod
    def _sum_series(
        to_series: Floats, values: NDArray[Any], panel: NDArray[np.intp], local: Floats
    ) -> NDArray[Any]:
        shares = legendre.legvander(local, len(to_series) - 1) @ to_series
        sums = np.empty((len(local), *values.shape[1:]), values.dtype)
        for index in np.unique(panel):
            inside = panel == index
            sums[inside] = shares[inside] @ values[index * NODES : (index + 1) * NODES]
        return sums


def doublings(first: float, last: float) -> Floats:
    """Edges from `first` to `last`, none more than twice the one before."""
    powers = np.arange(np.ceil(np.log2(first)), np.log2(last))
    return np.hstack([first, np.exp2(powers), last])
