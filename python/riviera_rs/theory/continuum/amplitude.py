"""The one ODE integration behind every density and gap distribution. The width is 1.

A gap that can still take a house has density `t**2 * crowding(t) * amplitude * exp(-rate * t)`.
The amplitude is 1 for gaps above 1 + 2 * clearance. Below, it depends on how far below, the
depth, but not on the clearance. docs/methods-theory.md derives its equations.
"""

import math

import numpy as np
from scipy.integrate import solve_ivp
from scipy.special import exp1

from .panels import NODES, Floats, Panels

# Before START the amplitude is 1, and after SETTLED constant, to within rounding error.
START = 2.0**-64
SETTLED = 40.0

_UNIT = Panels(0, 1)
_RUNNING_INTEGRAL = _UNIT.integrate(np.eye(NODES), _UNIT.nodes)


def crowding(times: Floats) -> Floats:
    """exp(-2 Ein(t)), the chance that a house would fit at a given place in Rényi's model."""
    return np.exp(-2 * (np.euler_gamma + np.log(times) + exp1(times)))


class Amplitude:
    """The amplitude at any time, and any depth up to `deepest`."""

    def __init__(self, deepest: int) -> None:
        # A house shortens a gap by at least 1, so the kinks lie at whole depths.
        self._mesh = Panels(np.arange(deepest + 1))
        solution = solve_ivp(
            _growth,
            (math.log(START), math.log(SETTLED)),
            np.ones_like(self._mesh.nodes),
            method="DOP853",
            dense_output=True,
            rtol=3e-14,
            atol=1e-18,
            max_step=0.5,  # longer steps are accurate at their ends, but not between them
        )
        if not solution.success or solution.sol is None:
            raise ArithmeticError(f"the gap equations could not be integrated: {solution.message}")
        self._at_log_times = solution.sol

    def __call__(self, depths: Floats, times: Floats) -> Floats:
        """An array [depth, time]."""
        on_mesh = self._at_log_times(np.log(np.clip(times, START, SETTLED)))
        values: Floats = self._mesh.interpolate(on_mesh, np.maximum(depths, 0))
        values[depths <= 0] = 1
        return values


def _growth(log_time: float, state: Floats) -> Floats:
    """d amplitude / d log t. Logarithmic time removes the equations' singularity at t = 0."""
    time = math.exp(log_time)
    amplitude = state.reshape(-1, NODES)
    long_parents = np.exp((1 - _UNIT.nodes) * time)
    parents = np.vstack([long_parents, _longer_gaps(amplitude[:-1], time)])
    return 2 * (math.exp(-2 * time) * parents - math.exp(-time) * amplitude).ravel()


def _longer_gaps(amplitude: Floats, time: float) -> Floats:
    """The scaled number of longer gaps: b' = t (amplitude - 2 b) in depth, from b(0) = 1."""
    implicit = np.linalg.inv(np.eye(NODES) + 2 * time * _RUNNING_INTEGRAL)
    from_zero = time * amplitude @ (implicit @ _RUNNING_INTEGRAL).T
    gains = time * (amplitude - 2 * from_zero) @ _UNIT.weights
    starts = np.ones(len(amplitude))
    for panel in range(1, len(starts)):
        starts[panel] = starts[panel - 1] * math.exp(-2 * time) + gains[panel - 1]
    longer: Floats = from_zero + np.outer(starts, np.exp(-2 * time * _UNIT.nodes))
    return longer
