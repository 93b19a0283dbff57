"""Every observable of a run, as rows with a value and a standard error."""

import itertools
import math
from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

from .. import _core
from ..models import Continuum
from .k_statistics import k_statistics, standard_errors
from .moments import Moments, Sums, histograms
from .record import Record

# Matches of a longer pattern reach so far into the next block that the two are correlated.
_PATTERNS_PER_BLOCK = 8
_OPPOSITE_CORRELATION_LENGTHS = 4
# With this share of its variance spurious, an error is a fifth too large.
_SPURIOUS_SHARE = 0.3


class Estimate(NamedTuple):
    """One row. If the value is a count over an exposure, they are kept for tests of rare events."""

    time: float
    key: int | float | str | None
    value: float | None
    stderr: float | None
    hits: int = 0
    exposure: float = 0


class Estimator:
    """Reads the observables off a finished record."""

    def __init__(self, record: Record) -> None:
        self.record, self.request, self.system = record, record.request, record.request.system
        self.moments = Moments(record)
        self.on_line = isinstance(self.system.model, Continuum)
        self._shortest_block = min((part.block or math.inf) for part in record.parts)

    def _ratio(
        self, time: int, key: int | float | str | None, sums: Sums, exposure: float
    ) -> Estimate:
        error = self.moments.stderr(sums)
        stderr = None if error is None else error / exposure
        return Estimate(
            self.request.times[time], key, sums.total / exposure, stderr, sums.total, exposure
        )

    def _places(self, span: int = 0) -> int | float:
        """The places where something that reaches `span` sites further can start."""
        return self.record.samples * (self.system.length - span * (self.system.boundary != "ring"))

    def _grid(self, quantity: str, keys: int) -> Iterator[tuple[int, int, Sums]]:
        sums = self.moments.sums(quantity)
        for time, key in itertools.product(range(len(self.request.times)), range(keys)):
            yield time, key, sums.get((time, key), Sums())

    def density(self) -> Iterator[Estimate]:
        """Houses per site, or the covered fraction of the line."""
        model, places = self.system.model, self._places()
        exposure = places / model.width if isinstance(model, Continuum) else places
        return (
            self._ratio(time, None, sums, exposure) for time, _, sums in self._grid("houses", 1)
        )

    def runs(self, quantity: str) -> Iterator[Estimate]:
        """The sizes of "voids" or "clusters" that occurred, or every bin of gaps on the line."""
        if not self.on_line:
            for (time, size), sums in self.moments.sums(quantity).items():
                yield self._ratio(time, size, sums, self._places())
            return
        edges = self.request.bins
        for time, index, sums in self._grid("gaps", len(edges) - 1):
            low, high = edges[index : index + 2]
            yield self._ratio(time, (low + high) / 2, sums, self._places() * (high - low))

    def patterns(self) -> Iterator[Estimate]:
        """Matches over the places where the word fits."""
        for time, index, sums in self._grid("patterns", len(self.request.patterns)):
            word = self.request.patterns[index]
            row = self._ratio(time, word, sums, self._places(len(word) - 1))
            is_long = len(word) * _PATTERNS_PER_BLOCK > self._shortest_block
            if is_long or self._is_inflated(row.stderr, row.value or 0, len(word) - 1):
                row = row._replace(stderr=None)
            yield row

    def correlations(self) -> Iterator[Estimate]:
        """The mean product over pairs of sites, less the square of their mean occupancy."""
        distances = len(self.request.distances)
        grids = zip(self._grid("pairs", distances), self._grid("pair_ends", distances), strict=True)
        for (time, distance, both), (_, _, ends) in grids:
            pairs = self._places(distance)
            value = (4 * both.total * pairs - ends.total**2) / (4 * pairs**2)
            error, density = self._correlation_error(both, ends, pairs), ends.total / (2 * pairs)
            if self._is_opposite(distance) or self._is_inflated(error, density**2, distance):
                error = None
            yield Estimate(self.request.times[time], distance, value, error)

    def _is_inflated(self, error: float | None, mean: float, span: int) -> bool:
        """Whether much of an error is no noise, but the blocks at a segment's end falling short.

        They lack `span` places, each of which would have added `mean`.
        """
        if not error or self.system.boundary == "ring" or self._shortest_block == math.inf:
            return False
        spurious = self.record.samples * mean**2 * span * min(span, self._shortest_block)
        return spurious > _SPURIOUS_SHARE * (error * self._places(span)) ** 2

    def _is_opposite(self, distance: int) -> bool:
        """Whether two blocks across a ring count nearly the same pairs, and so are correlated."""
        if self.system.boundary != "ring" or self._shortest_block == math.inf:
            return False
        margin = _OPPOSITE_CORRELATION_LENGTHS * self.native.correlation_length
        return abs(self.system.length - 2 * distance) <= margin

    @cached_property
    def native(self) -> _core.SampledSystem:
        """The core's form of the system, built once: a wide rule or a long word takes a while."""
        return self.system.native()

    def _correlation_error(self, both: Sums, ends: Sums, pairs: float) -> float | None:
        if not self.moments.has_errors or ends.total == 0:
            return None
        covariance, density = self.moments.covariance, ends.total / (2 * pairs)
        of_ends = covariance(ends, ends, ends.squares)
        linear = (
            covariance(both, both, both.squares)
            - 2 * density * covariance(both, ends, both.by_partner)
            + density**2 * of_ends
        )
        # The second-order term is all that is left of C_0's error at density 1/2.
        return math.sqrt(max(linear, 0) / pairs**2 + 2 * (of_ends / (4 * pairs**2)) ** 2)

    def counts(self) -> list[dict[int, int]]:
        """For each time, the histogram of empty sites, or of houses on the line."""
        by_time = histograms(self.record)
        if self.on_line:
            return list(by_time)
        length = int(self.system.length)
        return [{length - houses: n for houses, n in reversed(each.items())} for each in by_time]

    def distribution(self) -> Iterator[Estimate]:
        """The share of samples with each count that occurred."""
        samples = self.record.samples
        for time, histogram in zip(self.request.times, self.counts(), strict=True):
            for key, n in histogram.items():
                error = (
                    math.sqrt(n * (samples - n) / (samples - 1)) / samples if samples > 1 else None
                )
                yield Estimate(time, key, n / samples, error, n, samples)

    def cumulants(self, order: int) -> Iterator[Estimate]:
        """Cumulants of the count in one sample."""
        for (time, _, houses), histogram in zip(
            self._grid("houses", 1), self.counts(), strict=True
        ):
            errors = standard_errors(histogram, order)
            # Blocks give the mean an error even when there is one sample.
            errors[0] = self._ratio(time, None, houses, self.record.samples).stderr
            for index, value in enumerate(k_statistics(histogram, order)):
                number = None if value is None else float(value)
                yield Estimate(self.request.times[time], index + 1, number, errors[index])
