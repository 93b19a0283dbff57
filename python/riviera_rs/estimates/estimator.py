"""What the observables share: counts over the places where they can occur, and sound errors."""

import itertools
import math
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

from .. import _core
from . import fronts, rare_events
from .moments import Moments, Sums

if TYPE_CHECKING:
    from ..simulation.record import Record

# Beyond this correlation length, one rare event can change many sites.
_LONGEST_WITHOUT_CLUMPS = 8
# With this share of its variance spurious, an error is a fifth too large.
_SPURIOUS_SHARE = 0.3


class Estimate(NamedTuple):
    """One row. If the value is a count over an exposure, they are kept for tests of rare events."""

    time: float
    keys: tuple[Any, ...]
    """A cell for each key column of the observable."""
    value: float | None
    stderr: float | None
    hits: int = 0
    exposure: float = 0
    trials: float = 0
    """The most hits there could be; infinite for counts per length."""
    scatter: float | None = None
    """What sound units show, even if that is too little to be given as `stderr`."""
    curvature: float = 0
    """The part of the error that is quadratic in the noise, and so not normal."""

    @property
    def key(self) -> Any:
        """The last key, or None."""
        return self.keys[-1] if self.keys else None


class Estimator:
    """A finished record, as the observables read it.

    A `span` says how many sites further something reaches along each axis.
    """

    def __init__(self, record: "Record") -> None:
        self.record, self.request, self.geometry = record, record.request, record.request.geometry
        self.moments = Moments(record)
        self.shortest_block = min((part.block or math.inf) for part in record.parts)

    def ratio(
        self, time: int, keys: tuple[Any, ...], sums: Sums, exposure: float, of_sites: bool = True
    ) -> Estimate:
        """A count over its exposure. Counts `of_sites`, unlike sizes, can come in clumps."""
        scatter = None if self._hidden_by_fronts[time] else self.moments.scatter(sums)
        trials = self.geometry.trials(exposure)
        may_clump = (
            of_sites and trials < math.inf and self.correlation_length > _LONGEST_WITHOUT_CLUMPS
        )
        error = rare_events.error_of_count(scatter, sums.total, trials, may_clump)
        return Estimate(
            self.request.times[time],
            keys,
            sums.total / exposure,
            scaled(error, exposure),
            sums.total,
            exposure,
            trials,
            scaled(scatter, exposure),
        )

    @cached_property
    def _hidden_by_fronts(self) -> list[bool]:
        scatters = [self.moments.scatter(sums) or 0 for _, _, sums in self.tallies("houses", 1)]
        return fronts.hide_the_error(self.record, self.shortest_block, scatters)

    @cached_property
    def correlation_length(self) -> float:
        """In sites or house widths. It is found once: a wide rule or a long word takes a while."""
        return self.record.correlation_length()

    def tallies(self, quantity: str, keys: int) -> Iterator[tuple[int, int, Sums]]:
        """For each index of a time and each key below `keys`, the sums of a native quantity."""
        sums = self.moments.sums(quantity)
        for time, key in itertools.product(range(len(self.request.times)), range(keys)):
            yield time, key, sums.get((time, key), Sums())

    def places(self, span: Sequence[int] = ()) -> int | float:
        """The places in all samples where something of this span can start."""
        reaches = zip(self.geometry.axes, itertools.chain(span, itertools.repeat(0)), strict=False)
        return self.record.samples * math.prod(
            axis.side - reach * axis.has_ends for axis, reach in reaches
        )

    def is_cut(self, side: float) -> bool:
        """Whether an axis of this length may hold several blocks."""
        return side >= 2 * self.shortest_block

    def is_inflated(self, error: float | None, mean: float, span: Sequence[int]) -> bool:
        """Whether much of an error is no noise, but the blocks at an end falling short.

        They lack `span` layers of places, and each place would have added `mean`. Where several
        axes are cut, units are made of blocks so that all have the same share of each end.
        """
        axes = zip(self.geometry.axes, span, strict=True)
        cut = [(axis, reach) for axis, reach in axes if self.is_cut(axis.side)]
        longest = max((axis.side for axis, _ in cut), default=0)
        cut = [(axis, reach) for axis, reach in cut if axis.side * _core.LONG_STRIP > longest]
        if len(cut) != 1 or not cut[0][0].has_ends:
            return False
        ((axis, reach),) = cut
        layer = mean * self.geometry.volume / axis.side
        spurious = self.record.samples * layer**2 * reach * min(reach, self.shortest_block)
        return bool(error and spurious > _SPURIOUS_SHARE * (error * self.places(span)) ** 2)


def scaled(error: float | None, exposure: float) -> float | None:
    """An error of a count, as one of the count over its exposure."""
    return None if error is None else error / exposure
