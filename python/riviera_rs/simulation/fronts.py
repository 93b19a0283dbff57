"""Whether the fronts of a chain's rule leave its units fit to give errors."""

import math
from fractions import Fraction
from functools import lru_cache

from ..models import LatticeModel
from .record import Record

# Even if every front is as long as the longest, an error then loses under 5%.
_FRONTS_PER_BLOCK = 4
# A run this many times longer than any front holds tens of them.
_FRONTS_PER_RUN = 8


@lru_cache(maxsize=64)
def _lengths(model: LatticeModel, probability: float, times: tuple[float, ...]) -> list[float]:
    if model._structure().family != "general":
        return [0.0] * len(times)  # their correlation lengths are known
    return model._rule().front_lengths(probability, times)


def hide_the_error(record: Record, shortest_block: float, scatters: list[float]) -> list[bool]:
    """For each time, whether fronts join blocks, or may be too rare to have shown their size.

    `scatters` are those of the number of houses.
    """
    system = record.request.system
    if not isinstance(system.model, LatticeModel):
        return [False] * len(scatters)
    probability = float(system.initial) if isinstance(system.initial, Fraction) else 0.0
    *fronts, final = _lengths(system.model, probability, (*record.request.times, math.inf))
    may_be_rare = record.sites_done < _FRONTS_PER_RUN * final
    return [
        shortest_block < _FRONTS_PER_BLOCK * front
        or (may_be_rare and scatter < min(front, system.length))
        for front, scatter in zip(fronts, scatters, strict=True)
    ]
