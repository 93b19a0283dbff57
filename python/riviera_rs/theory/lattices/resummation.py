"""The density at any time from its first derivatives. Its error is how approximants scatter."""

import math
import warnings
from collections.abc import Sequence
from fractions import Fraction
from functools import cache, partial

import numpy as np

from ..mesh import Floats
from .approximants import Kind, Timeline, curves

_QUANTILE, _SAFETY = 0.75, 3
_ROUNDING = 1e-13
# By then, in units of the slowest rate, nothing is left to happen.
_LAST_TIME = 48
# Beyond this, a slow rate hardly shows in the first terms.
_WIDEST_TRUSTED_RATIO = 3
_UNIT = Fraction(1)
_KINDS: tuple[Kind, ...] = ("density", "logarithm", "decay")


class Resummation:
    """Takes the derivatives from order 1 on, the first not 0. The slowest rate is the unit."""

    def __init__(
        self, derivatives: Sequence[Fraction], fastest: Fraction, is_one_chance: bool
    ) -> None:
        speed = max(fastest, abs(derivatives[1] / derivatives[0]))
        self._timeline = line = Timeline(0.02 / float(speed), _LAST_TIME)
        with np.errstate(all="ignore"), warnings.catch_warnings():
            warnings.simplefilter("ignore", RuntimeWarning)  # of panels with no approximant left
            family = cache(partial(curves, derivatives, timeline=line))
            if is_one_chance:
                # Each move has one attempt, so the density is a smooth function of u.
                pool = _pool([family(kind, _UNIT) for kind in _KINDS[:2]], line)
            else:
                # The rate at which the last moves die out is not known, so the steadiest wins.
                rates = sorted({_UNIT, 2 * _UNIT, (1 + fastest) / 2, fastest})
                choices = ([family(kind, rate) for rate in rates] for kind in _KINDS)
                pool = _pool([min(each, key=_scatter) for each in choices], line)
            median = np.nanmedian(pool, axis=0)
            spread = _spread(pool, median)
            if not is_one_chance:
                # The winners can agree on a false plateau, before a slow tail that they miss.
                kinds = _KINDS if fastest <= _WIDEST_TRUSTED_RATIO else _KINDS[:1]
                slow = _pool([family(kind, _UNIT) for kind in kinds], line)
                spread = np.maximum(spread, _spread(slow, median, 0.5))
            # A spread can vanish by chance, but an error once made stays.
            spread = np.maximum.accumulate(spread) + _ROUNDING
            distances = np.nan_to_num(abs(pool - median).max(axis=2), nan=math.inf, posinf=math.inf)
            central = np.argmin(np.where(spread < 1, distances / spread, 0).max(axis=1))
            self._curve = pool[central]
            self._errors: Floats = np.maximum.accumulate(_SAFETY * spread + distances[central])

    def values(self, times: Floats) -> Floats:
        """The density."""
        return np.where(times > 0, np.clip(self._timeline.at(self._curve, times), 0, 1), 0)

    def errors(self, times: Floats) -> Floats:
        """Rather too large than too small, and perhaps infinite."""
        panels = np.searchsorted(self._timeline.ends[:-1], times)
        return np.where(times > 0, self._errors[panels], 0)

    def reach(self, error: float) -> float:
        """The last time at which the error is at most this."""
        return float(self._timeline.ends[self._errors <= error].max(initial=0))


def _pool(families: list[list[Floats]], timeline: Timeline) -> Floats:
    return np.array([each for family in families for each in family] or [timeline.times * np.nan])


def _spread(pool: Floats, centre: Floats, share: float = _QUANTILE) -> Floats:
    """For each panel, the distance from `centre` within which this share of the pool lies."""
    distances = abs(pool - centre).max(axis=2)
    is_known = 4 * np.isfinite(distances).sum(axis=0) >= max(len(pool), 16)
    spread = np.nanquantile(np.minimum(distances, 2), share, axis=0)
    return np.where(is_known, spread, math.inf)


def _scatter(family: list[Floats]) -> list[float]:
    """Orders families by their spread in the end, and at earlier times if that is hopeless."""
    if not family:
        return [math.inf]
    pool = np.array(family)
    return [*np.minimum(_spread(pool, np.nanmedian(pool, axis=0))[::-1], 0.1)]
