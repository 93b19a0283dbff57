"""The mean coverage of a street whose gaps evolve independently. The narrowest car has width 1.

For a gap, let f be p times the Laplace transform in time of what its cars are worth. p = 0 is then
the jammed state. Splitting at the first car gives the recurrence that `marching` solves.
"""

from functools import cached_property, lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...models import GapRule
from . import contour
from .marching import Recurrence, Solution, Values
from .panels import Floats

# Two ends that are n cars apart feel each other with a chance below 2^n / n!.
_CARS_UNTIL_LINEAR = 32
# Past these, a length or a time differs from infinity or 0 by less than rounding error.
_ENDLESS = 1e30
_AT_ONCE, _SETTLED = 1e-17, 1e17
# Each car in a sum makes its kink smoother, so halving can find those of long sums.
_MOST_KINKS = 200


class Streets:
    """The transform for streets of any length. `worths` says what each car counts for."""

    def __init__(self, rule: GapRule, worths: tuple[float, ...], p: NDArray[Any]) -> None:
        self._rule, self._p = rule, p
        self._widths, self._rates, self._worths = map(np.array, (rule.widths, rule.rates, worths))
        self._linear_from = 2 * rule.clearance + _CARS_UNTIL_LINEAR * rule.widths[-1] + 2
        self._end = 2 * self._linear_from
        self._sums = _sums_of(self._widths, self._end)

    def per_length(self, lengths: Floats, boundary: str) -> Values:
        """f of a whole street over its length, [length, p]."""
        lengths = np.minimum(lengths, _ENDLESS * self._end)
        if boundary == "ring":
            rests = (self._rule.beside_first_car(lengths, width) for width in self._widths)
            cars = zip(self._rates, self._worths, rests, strict=True)
            total = sum(rate * (worth + self._closed(rest)) for rate, worth, rest in cars)
            shares: Values = total / (lengths[:, None] + self._p)
        elif boundary == "open" and (self._rule.clearance or self._rule.rolls):
            shares = self._continued(self._open, lengths - 1) / lengths[:, None]
        else:
            shares = self._closed(lengths) / lengths[:, None]
        return shares

    def _closed(self, sizes: Floats) -> Values:
        return self._continued(self._enclosed, sizes - 1 - self._rule.clearance)

    def _continued(self, function: Any, excesses: Floats) -> Values:
        """A function that is linear long before the end of the mesh, at any excess."""
        middle, last = function(np.array([self._linear_from, self._end]))
        slope = (last - middle) / self._linear_from
        beyond = np.outer(np.maximum(excesses - self._end, 0), slope)
        values: Values = function(np.minimum(excesses, self._end)) + beyond
        return values

    @cached_property
    def _enclosed(self) -> Solution:
        """By the excess of a gap between two houses over the least that takes another."""
        clearance, rolling = self._rule.clearance, 2.0 * self._rule.rolls

        def rate_and_gain(excesses: Floats) -> tuple[Floats, Values]:
            rooms = np.maximum(excesses[:, None] - (self._widths - 1), 0)
            rates = self._rates * (rooms + np.minimum(rooms, clearance)) + rolling
            return rates.sum(axis=1), (rates @ self._worths)[:, None]

        kinks = np.hstack([self._sums - 1, self._sums - 1 + clearance])
        recurrence = Recurrence(rate_and_gain, self._widths, 2 * self._rates, rolling, kinks)
        return Solution(recurrence, self._p, self._end)

    @cached_property
    def _half_open(self) -> Solution:
        """By the room in a gap with one open end, which is sunlit and from which nothing rolls."""
        clearance, rolling = self._rule.clearance, float(self._rule.rolls)

        def rate_and_gain(rooms: Floats) -> tuple[Floats, Values]:
            rates = np.maximum(rooms, 0) + rolling
            inner = self._enclosed.integral(rooms - 1 - clearance)
            return rates, rates[:, None] * self._worths + inner

        kinks = np.add.outer(self._sums - 1, clearance * np.arange(3)).ravel()
        recurrence = Recurrence(rate_and_gain, self._widths, self._rates, rolling, kinks)
        return Solution(recurrence, self._p, self._end)

    def _open(self, rooms: Floats) -> Values:
        column = np.maximum(rooms, 0)[:, None]
        gains = column * self._worths + 2 * self._half_open.integral(rooms - 1)
        values: Values = gains / np.where(column > 0, column + self._p, 1)
        return values


def _sums_of(widths: Floats, end: float) -> Floats:
    """The lengths of rows of cars that touch, of as many cars as is affordable."""
    sums = widths
    for _ in range(2 * _CARS_UNTIL_LINEAR + 4):
        longer = np.unique(np.hstack([widths, np.add.outer(sums, widths).ravel()]))
        longer = longer[(np.diff(longer, prepend=0) > 1e-14 * longer) & (longer <= end + 1)]
        if len(longer) > _MOST_KINKS:
            break
        sums = longer
    return np.union1d(sums, widths)


@lru_cache(maxsize=8)
def _solved(rule: GapRule, worths: tuple[float, ...], era: int | None) -> Streets:
    return Streets(rule, worths, np.zeros(1) if era is None else contour.nodes(era))


def jammed(rule: GapRule, lengths: Floats, boundary: str, worths: tuple[float, ...]) -> Floats:
    """The worth per unit length of jammed streets."""
    return _solved(rule, worths, None).per_length(lengths, boundary)[:, 0]


def in_time(
    rule: GapRule, length: float, boundary: str, times: Floats, worths: tuple[float, ...]
) -> Floats:
    """The worth per unit length of one street, at times in the user's unit."""
    street = np.array([length])
    with np.errstate(over="ignore"):
        reduced = times * rule.attempts
    earliest, final = _AT_ONCE / rule.widths[-1], jammed(rule, street, boundary, worths)[0]
    values, active = np.full(len(times), final), reduced * rule.rates[0] < _SETTLED
    values[reduced == 0] = 0
    active &= reduced > 0
    clipped = np.maximum(reduced[active], earliest)
    found = contour.invert(
        lambda era: _solved(rule, worths, era).per_length(street, boundary)[0], clipped
    )
    values[active] = np.clip(found * (reduced[active] / clipped), 0, final)
    return values
