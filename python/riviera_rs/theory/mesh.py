"""Linear equations in time, solved by Radau collocation on panels that grow geometrically.

The method is stable at any step, so rates many decades apart cost only a few more panels, and
one solution serves every time.
"""

import math
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import solve_triangular
from scipy.sparse import csr_array
from scipy.special import roots_jacobi, roots_legendre

Floats: TypeAlias = NDArray[np.float64]

_STAGES = 24
# The panels cannot follow a decay below this share of its peak.
_DECAYED = 1e-15


def _lagrange(nodes: Floats, points: Floats) -> Floats:
    """The share of each node in the interpolant at each point, [point, node]."""
    weights = 1 / np.prod(nodes[:, None] - nodes + np.eye(len(nodes)), axis=1)
    offsets = points[:, None] - nodes
    on_node = np.abs(offsets) < 1e-250  # dividing by less could overflow
    offsets[on_node.any(axis=1)] = np.inf
    offsets[on_node] = 1
    shares: Floats = weights / offsets
    shares /= (shares @ np.ones(len(nodes)))[:, None]
    return shares


def _integration_matrix(stages: Floats) -> Floats:
    roots, weights = roots_legendre(len(stages))
    return np.array(
        [end / 2 * weights @ _lagrange(stages, end * (roots + 1) / 2) for end in stages]
    )


_NODES: Floats = np.hstack([0, (roots_jacobi(_STAGES - 1, 1, 0)[0] + 1) / 2, 1])
_INTEGRAL = _integration_matrix(_NODES[1:])


class Mesh:
    """Panels from time 0 to `horizon`, after which nothing changes.

    A function of time is an array [panel, node] of its values at `times`.
    """

    def __init__(self, fastest: float, horizon: float, wanted: Floats, per_doubling: int = 1):
        # Reaching below the earliest wanted time keeps small values from drowning in larger ones.
        earliest = np.min(wanted[wanted > 0], initial=1 / fastest)
        first = math.floor(math.log2(max(earliest, 1e-15 / fastest))) - 4
        steps = np.arange(first * per_doubling, math.ceil(math.log2(horizon)) * per_doubling + 1)
        edges = np.hstack([0, np.exp2(steps / per_doubling)])
        self._widths = np.diff(edges)
        self.times: Floats = edges[:-1, None] + np.outer(self._widths, _NODES)
        wanted = np.minimum(wanted, edges[-1])
        self._wanted_panels = np.searchsorted(edges[1:], wanted)
        self._sampler = self._sampling_matrix(edges, wanted)
        self._propagators: dict[float, tuple[Floats, Floats, Floats]] = {}

    def _sampling_matrix(self, edges: Floats, wanted: Floats) -> "csr_array[np.float64]":
        panel = self._wanted_panels
        local = (wanted - edges[panel]) / self._widths[panel]
        shares = _lagrange(_NODES, local)
        columns = panel[:, None] * len(_NODES) + np.arange(len(_NODES))
        rows = np.arange(len(wanted) + 1) * len(_NODES)
        return csr_array(
            (shares.ravel(), columns.ravel(), rows), shape=(len(wanted), self.times.size)
        )

    def sample(self, probability: Floats) -> Floats:
        """A probability at the wanted times: within [0, 1], and 0 once it has died away."""
        values = np.asarray(self._sampler @ probability.ravel(), float).clip(0, 1)
        peaks = np.maximum.accumulate(probability[:, 0])[self._wanted_panels]
        return np.where(values > _DECAYED * peaks, values, 0.0)

    def solve(self, start: float, source: Floats, decay: float = 0) -> Floats:
        """The y with y(0) = start and dy/dt = source - decay * y."""
        from_source, from_start, carry = self._propagator(decay)
        driven = (from_source @ source[:, 1:, None])[:, :, 0]
        starts = carry @ np.append(start, driven[:-1, -1])
        return np.column_stack([starts, driven + from_start * starts[:, None]])

    def _propagator(self, decay: float) -> tuple[Floats, Floats, Floats]:
        if decay not in self._propagators:
            step = self._widths[:, None, None] * _INTEGRAL
            inverse = np.linalg.inv(np.eye(_STAGES) + decay * step)
            from_start = inverse.sum(axis=2)
            identity = np.eye(len(step))
            links = identity - np.diag(from_start[:-1, -1], -1)
            carry = np.asarray(solve_triangular(links, identity, lower=True), float)
            self._propagators[decay] = inverse @ step, from_start, carry
        return self._propagators[decay]

    def solve_coupled(self, start: Floats, matrix: Floats) -> Floats:
        """The y[i] with y(0) = start and dy[i]/dt = sum over j of matrix[i, j] * y[j]."""
        size = len(start) * _STAGES
        solution = np.empty((len(start), *self.times.shape))
        for panel, width in enumerate(self._widths):
            step = np.einsum("mn,ijn->imjn", width * _INTEGRAL, matrix[:, :, panel, 1:])
            stages = np.linalg.solve(np.eye(size) - step.reshape(size, size), start.repeat(_STAGES))
            solution[:, panel] = np.column_stack([start, stages.reshape(-1, _STAGES)])
            start = solution[:, panel, -1]
        return solution
