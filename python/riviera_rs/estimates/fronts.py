"""Whether the fronts of a rule leave its units fit to give errors."""

import math
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ..simulation.record import Record

# Even if every front is as long as the longest, an error then loses under 5%.
_FRONTS_PER_BLOCK = 4
# A run this many times longer than any front holds tens of them.
_FRONTS_PER_RUN = 8


def hide_the_error(record: "Record", shortest_block: float, scatters: list[float]) -> list[bool]:
    """For each time, whether fronts join blocks, or may be too rare to have shown their size.

    `scatters` are those of the number of houses.
    """
    geometry = record.request.geometry
    *fronts, final = geometry.front_lengths((*record.request.times, math.inf))
    may_be_rare = record.sites_done < _FRONTS_PER_RUN * final
    return [
        shortest_block < _FRONTS_PER_BLOCK * front
        or (may_be_rare and scatter < min(front, geometry.volume))
        for front, scatter in zip(fronts, scatters, strict=True)
    ]
