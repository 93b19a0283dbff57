"""The probabilities of patterns."""

from collections.abc import Iterator

from .estimator import Estimate, Estimator

# Matches of a longer pattern reach so far into the next block that the two are correlated.
_PATTERNS_PER_BLOCK = 8


def rows(run: Estimator) -> Iterator[Estimate]:
    """Matches over the places where the pattern fits."""
    for time, index, sums in run.tallies("patterns", len(run.request.patterns)):
        pattern = run.request.patterns[index]
        extent = run.geometry.extent(pattern)
        span = [sites - 1 for sites in extent]
        row = run.ratio(time, (pattern,), sums, run.places(span))
        is_long = any(
            run.is_cut(axis.side) and sites * _PATTERNS_PER_BLOCK > run.shortest_block
            for axis, sites in zip(run.geometry.axes, extent, strict=True)
        )
        if is_long or run.is_inflated(row.scatter, row.value or 0, span):
            row = row._replace(stderr=None, scatter=None)
        yield row
