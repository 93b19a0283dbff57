"""Inverts the Laplace transform of a mixture of decaying exponentials.

It is the trapezoidal rule on a hyperbola round the negative axis, after Weideman and Trefethen.
One hyperbola serves an era: two decades of time.
"""

import math
from collections.abc import Callable

import numpy as np

from .counting import Complexes
from .panels import Floats

_ERA = 100.0
_FIRST_OF_ERA_0 = 0.2
_ANGLE = 1.0
_STEPS = 54  # each gains a factor of exp(0.62)
_TIMES_AT_ONCE = 4096

_OPENING = 4 * _ANGLE - math.pi
_REACH = math.acosh(((math.pi - 2 * _ANGLE) * _ERA + _OPENING) / (_OPENING * math.sin(_ANGLE)))
_ARGUMENTS = 1j * np.linspace(0, _REACH, _STEPS + 1) - _ANGLE
_WEIGHTS = _REACH / (math.pi * _STEPS) * np.cos(_ARGUMENTS) / (1 + np.sin(_ARGUMENTS))
_WEIGHTS[0] /= 2


def nodes(era: int) -> Complexes:
    """The upper half of the hyperbola."""
    last = _FIRST_OF_ERA_0 * _ERA ** (era + 1)
    points: Complexes = math.pi * _OPENING * _STEPS / (_REACH * last) * (1 + np.sin(_ARGUMENTS))
    return points


def invert(transform: Callable[[int], Complexes], times: Floats) -> Floats:
    """The function at positive times, given p times its transform at the nodes of any era."""
    eras = np.floor(np.log(times / _FIRST_OF_ERA_0) / math.log(_ERA)).astype(int)
    values = np.empty(len(times))
    for era in np.unique(eras).tolist():
        terms, rows = _WEIGHTS * transform(era), np.flatnonzero(eras == era)
        for part in np.array_split(rows, len(rows) // _TIMES_AT_ONCE + 1):
            values[part] = (np.exp(np.outer(times[part], nodes(era))) @ terms).real
    return values
