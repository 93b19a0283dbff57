"""How far the answer from the longest words may be from the limit.

Answers oscillate with the length, so two can agree by chance. The error therefore rests on their
spread over a whole window of lengths, and on how much that has shrunk since the window before.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..mesh import Floats

_LEAST_FACTOR, _SAFETY = 1.5, 4
# Spreads that do not shrink are taken to go on for this many windows.
_UNSETTLED_FACTOR = 10
# A logarithm, which has no limit, seems to have only a few spreads left, as 1 / length does.
_LARGE_SPREAD, _LEFT_BY_A_POWER, _LEFT_AT_MOST = 1e-3, 0.5, 5
# Sweeps beyond these were spent on fronts, at about this many for each site that they run.
_USUAL_SWEEPS, _SWEEPS_PER_SITE = 400, 10


class Estimate(NamedTuple):
    """Values and their absolute errors."""

    value: Floats
    error: Floats

    def or_better(self, other: "Estimate") -> "Estimate":
        """Each value from the one with the smaller error, which grows if the two disagree."""
        gap, error = np.abs(self.value - other.value), np.minimum(self.error, other.error)
        value = np.where(other.error < self.error, other.value, self.value)
        return Estimate(value, np.where(gap > self.error + other.error, 2 * gap, error))


class Level(NamedTuple):
    """The answers from the words of one length."""

    length: int
    values: Floats
    noise: Floats | float
    """The error of solving the equations of that length."""
    sweeps: int


def error_of_last(levels: Sequence[Level], window: int, typical: Sequence[int] = ()) -> Floats:
    """The levels are sorted by length, and should reach two windows back.

    For probabilities, `typical` lists columns that show how fast the rule converges. Other values
    have no bound, so those that do not settle get infinity.
    """
    last = levels[-1]
    recent, earlier = spread(levels, window), spread(levels, 2 * window)
    if typical:
        # An answer that drifts slowly stands still where it turns round.
        now, before = (each[:, typical].sum(axis=1, keepdims=True) for each in (recent, earlier))
        recent = np.maximum(recent, earlier * now / (2 * before + last.noise))
    with np.errstate(invalid="ignore", divide="ignore"):
        # If each window shrinks the error by one ratio, this many recent spreads are left.
        left = np.where(earlier > 2 * recent, recent / (earlier - 2 * recent), np.inf)
    factor = np.clip(_SAFETY * left, _LEAST_FACTOR, _UNSETTLED_FACTOR)
    # A front adds a steady drift, which can hide in the spread and go on for its whole length.
    factor += max(0, last.sweeps - _USUAL_SWEEPS) / _SWEEPS_PER_SITE / window
    error: Floats = factor * recent + last.noise
    if not typical:
        is_unsettled = left > np.where(recent > _LARGE_SPREAD, _LEFT_BY_A_POWER, _LEFT_AT_MOST)
        error[is_unsettled & (recent > 100 * last.noise)] = np.inf
    return error


def spread(levels: Sequence[Level], back: int) -> Floats:
    """The most that the last values differ from those of words up to `back` sites shorter."""
    last = levels[-1]
    most = np.zeros_like(last.values)
    for level in levels[:-1]:
        if level.length >= last.length - back:
            # Longer words only rule more out, so an infinite rate function stays infinite.
            is_finite = last.values < np.inf
            change = np.subtract(
                level.values, last.values, where=is_finite, out=np.zeros_like(most)
            )
            np.maximum(most, np.abs(change), out=most)
    return most


def judge(levels: Sequence[Level], window: int) -> Estimate:
    """The last values, with their errors."""
    return Estimate(levels[-1].values, error_of_last(levels, window))
