"""The fluctuations of the jammed state, as the limits of those on exactly solved rings.

Rings can be longer than words: a little for most rules, and much for `Kmer` and `Covering`.
"""

import math
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from ... import exact
from ..._progress import progress_bar
from ...exact.problem import estimated_seconds
from ...models import Model
from ..growth import log_sum
from ..legendre import transform
from ..mesh import Floats
from .convergence import Estimate, Level, judge
from .effort import Clock, Effort, OutOfTimeError

_ROUNDING = 1e-14
# Each ring is longer than the last by at least one site, and by this share.
_GROWTH = 1 / 20
# The estimates of `exact` leave out the search for its states.
_MARGIN = 3


class Rings(NamedTuple):
    """A model and its start."""

    model: Model
    occupied: Fraction
    window: int
    """The fewest sites over which answers must agree."""
    sparsest: float = 0.0
    """No jammed state has a lower density."""
    sweeps: int = 0
    """What the fronts cost the equations of words."""

    def system(self, length: int) -> dict[str, Any]:
        initial = self.occupied or None
        return {"model": self.model, "length": length, "boundary": "ring", "initial": initial}

    def growth(self, length: int) -> tuple[Callable[[float], float], Fraction, Fraction]:
        """log E[exp(lam N)] / length, and the least and the most of N / length."""
        table = exact.distribution(**self.system(length))
        logs = math.log(10) * table["log10"].to_numpy()
        counts, logs = table["empty"].to_numpy()[logs > -math.inf], logs[logs > -math.inf]
        ends = (Fraction(int(count), length) for count in (counts.min(), counts.max()))
        return lambda lam: log_sum(logs + lam * counts) / length, next(ends), next(ends)


def cumulants(rings: Rings, order: int, effort: Effort) -> Estimate:
    """Orders 1 to `order`, per site."""

    def read(length: int) -> Floats:
        values = exact.cumulants(order=order, **rings.system(length))["value"].to_numpy() / length
        # The nth cumulant ties n stretches together, and a shorter ring cannot hold them apart.
        return np.where(np.arange(order) * rings.window < 2 * length, values, math.nan)

    value, error = _settle(rings, read, partial(estimated_seconds, "cumulants", order), effort)
    return Estimate(value, np.maximum.accumulate(error))


def cgf(rings: Rings, lams: Sequence[float], effort: Effort) -> Estimate:
    """U at each `lam`."""

    def read(length: int) -> Floats:
        return np.array([*map(rings.growth(length)[0], lams)])

    return _settle(rings, read, partial(_seconds, len(lams) * 3e-5), effort)


def rate_function(rings: Rings, densities: Sequence[float], effort: Effort) -> Estimate:
    """The Legendre transform of U."""
    is_possible = np.array(densities) >= rings.sparsest * (1 - 2.0**-51)

    def read(length: int) -> Floats:
        growth, fewest, most = rings.growth(length)
        values = np.array([transform(growth, 1 - density, fewest, most) for density in densities])
        # What this ring lacks a longer one may have, so that must never look settled.
        return np.where(values < math.inf, values, np.where(is_possible, math.nan, math.inf))

    value, error = _settle(rings, read, partial(_seconds, len(densities) * 2e-3), effort)
    return Estimate(np.maximum(value, 0.0), np.where(is_possible, error, 0.0))


def _seconds(extra: float, **system: Any) -> float:
    return extra + estimated_seconds("distribution", None, **system)


def _settle(
    rings: Rings, read: Callable[[int], Floats], cost: Callable[..., float], effort: Effort
) -> Estimate:
    """What `read` gives as NaN is not known yet. Too few rings raise OutOfTimeError."""
    levels, estimate = [], None
    first = length = rings.window + 1
    with progress_bar("rings") as report:
        clock = Clock(effort.seconds, report)
        while estimate is None or estimate.error.max() > max(effort.tolerance, 10 * _ROUNDING):
            seconds = 2e-3 + _MARGIN * cost(**rings.system(length))
            if (estimate is not None or rings.sweeps) and clock.spent + seconds > effort.seconds:
                break
            clock.spend(seconds)
            values = read(length)
            noise = _ROUNDING * (1 + np.abs(np.nan_to_num(values, posinf=0)))
            levels.append(Level(length, values, noise, rings.sweeps))
            window = max(rings.window, length // 5)
            if length - 2 * window >= first:
                errors = judge(levels, window).error
                is_unknown = np.isnan(values + errors)
                estimate = Estimate(
                    np.where(np.isnan(values), math.inf, values),
                    np.where(is_unknown, math.inf, errors),
                )
            length += max(1, int(length * _GROWTH))
    if estimate is None:
        raise OutOfTimeError
    return estimate
