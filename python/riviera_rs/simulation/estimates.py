"""Every observable of a run, as rows with a value and a standard error."""

import itertools
import math
from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

from ..models import Continuum
from . import fronts, rare_events
from .k_statistics import k_statistics, standard_errors
from .moments import Moments, Sums, histograms
from .record import Record

# Matches of a longer pattern reach so far into the next block that the two are correlated.
_PATTERNS_PER_BLOCK = 8
_OPPOSITE_CORRELATION_LENGTHS = 4
# Beyond this correlation length, one rare event can change many sites.
_LONGEST_WITHOUT_CLUMPS = 8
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
    scatter: float | None = None
    """What sound units show, even if that is too little to be given as `stderr`."""
    curvature: float = 0
    """The part of the error that is quadratic in the noise, and so not normal."""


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
        scatter = None if self._hidden_by_fronts[time] else self.moments.scatter(sums)
        trials = math.inf if self.on_line else exposure
        counts_sites = not self.on_line and not isinstance(key, int)
        may_clump = counts_sites and self.correlation_length > _LONGEST_WITHOUT_CLUMPS
        error = rare_events.error_of_count(scatter, sums.total, trials, may_clump)
        return Estimate(
            self.request.times[time],
            key,
            sums.total / exposure,
            _scaled(error, exposure),
            sums.total,
            exposure,
            _scaled(scatter, exposure),
        )

    @cached_property
    def _hidden_by_fronts(self) -> list[bool]:
        scatters = [self.moments.scatter(sums) or 0 for _, _, sums in self._grid("houses", 1)]
        return fronts.hide_the_error(self.record, self._shortest_block, scatters)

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
            if is_long or self._is_inflated(row.scatter, row.value or 0, len(word) - 1):
                row = row._replace(stderr=None, scatter=None)
            yield row

    def correlations(self) -> Iterator[Estimate]:
        """The mean product over pairs of sites, less the square of their mean occupancy."""
        distances, densities = len(self.request.distances), list(self.density())
        grids = zip(self._grid("pairs", distances), self._grid("pair_ends", distances), strict=True)
        for (time, distance, both), (_, _, ends) in grids:
            pairs = self._places(distance)
            value = (4 * both.total * pairs - ends.total**2) / (4 * pairs**2)
            row = Estimate(self.request.times[time], distance, value, None)
            if densities[time].scatter is not None and not self._is_opposite(distance):
                scatter = self._correlation_scatter(both, ends, pairs)
                if not self._is_inflated(scatter, (ends.total / (2 * pairs)) ** 2, distance):
                    error = _allowing_for_rare_pairs(
                        scatter, both.total, ends.total, int(pairs), distance, densities[time]
                    )
                    row = row._replace(stderr=error, scatter=scatter)
            yield row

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
        margin = _OPPOSITE_CORRELATION_LENGTHS * self.correlation_length
        return abs(self.system.length - 2 * distance) <= margin

    @cached_property
    def correlation_length(self) -> float:
        """In sites or house widths. It is found once: a wide rule or a long word takes a while."""
        return self.system.native().correlation_length

    def _correlation_scatter(self, both: Sums, ends: Sums, pairs: float) -> float:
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
                    math.sqrt(n * (samples - n) / (samples - 1)) / samples if n < samples else None
                )
                yield Estimate(time, key, n / samples, error, n, samples, error)

    def cumulants(self, order: int) -> Iterator[Estimate]:
        """Cumulants of the count in one sample."""
        for density, histogram in zip(self.density(), self.counts(), strict=True):
            values, errors = k_statistics(histogram, order), standard_errors(histogram, order)
            for n, (value, error) in enumerate(zip(values, errors, strict=True), 1):
                row = Estimate(density.time, n, None if value is None else float(value), None)
                if n == 1:  # blocks give the mean an error even when there is one sample
                    share = self.record.samples / density.exposure
                    stderr, scatter = (
                        _scaled(density.stderr, share),
                        _scaled(density.scatter, share),
                    )
                    row = row._replace(stderr=stderr, scatter=scatter)
                elif error is not None:
                    stderr = error.stderr if density.stderr else None
                    row = row._replace(
                        stderr=stderr, scatter=error.linear, curvature=error.quadratic
                    )
                yield row


def _scaled(error: float | None, exposure: float) -> float | None:
    return None if error is None else error / exposure


def _allowing_for_rare_pairs(
    scatter: float, both: int, ends: int, pairs: int, distance: int, density: Estimate
) -> float | None:
    """A correlation's error, given that pairs of two, one or no houses may be too rare to vary."""
    if density.stderr is None or distance == 0:
        return density.stderr and (scatter or None)
    share = ends / (2 * pairs)
    count, chance = min(
        (both, share**2),
        (ends - 2 * both, 2 * share * (1 - share)),
        (pairs - ends + both, (1 - share) ** 2),
    )
    rarer_sites = min(density.hits, density.exposure - density.hits)
    clump = rare_events.clump_size(density.stderr * density.exposure, rarer_sites)
    error = rare_events.error_with_rare_term(scatter * pairs, count, chance * pairs, clump)
    return _scaled(error, pairs)
