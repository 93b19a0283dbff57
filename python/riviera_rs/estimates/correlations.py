"""The connected pair correlation, along each axis."""

import math
from collections.abc import Iterator

from . import counts, rare_events
from .estimator import Estimate, Estimator, scaled
from .moments import Moments, Sums

_OPPOSITE_CORRELATION_LENGTHS = 4


def rows(run: Estimator) -> Iterator[Estimate]:
    """The mean product over pairs of sites, less the square of their mean occupancy."""
    axes, distances = run.geometry.axes, len(run.request.distances)
    densities, keys = list(counts.density(run)), len(axes) * distances
    tallies = zip(run.tallies("pairs", keys), run.tallies("pair_ends", keys), strict=True)
    for (time, key, both), (_, _, ends) in tallies:
        axis, distance = divmod(key, distances)
        if distance >= axes[axis].side:
            continue
        span = [distance * (other == axis) for other in range(len(axes))]
        pairs, density = run.places(span), densities[time]
        value = (4 * both.total * pairs - ends.total**2) / (4 * pairs**2)
        row = Estimate(density.time, (axis, distance) if axes[1:] else (distance,), value, None)
        if density.scatter is not None and not _is_opposite(run, axis, distance):
            scatter = _scatter(run.moments, both, ends, pairs)
            if not run.is_inflated(scatter, (ends.total / (2 * pairs)) ** 2, span):
                error = _allowing_for_rare_pairs(
                    scatter, both.total, ends.total, int(pairs), distance, density
                )
                row = row._replace(stderr=error, scatter=scatter)
        yield row


def _is_opposite(run: Estimator, axis: int, distance: int) -> bool:
    """Whether two blocks across a ring count nearly the same pairs, and so are correlated."""
    side, has_ends = run.geometry.axes[axis]
    if has_ends or not run.is_cut(side):
        return False
    return abs(side - 2 * distance) <= _OPPOSITE_CORRELATION_LENGTHS * run.correlation_length


def _scatter(moments: Moments, both: Sums, ends: Sums, pairs: float) -> float:
    covariance, density = moments.covariance, ends.total / (2 * pairs)
    of_ends = covariance(ends, ends, ends.squares)
    linear = (
        covariance(both, both, both.squares)
        - 2 * density * covariance(both, ends, both.by_partner)
        + density**2 * of_ends
    )
    # The second-order term is all that is left of C_0's error at density 1/2.
    return math.sqrt(max(linear, 0) / pairs**2 + 2 * (of_ends / (4 * pairs**2)) ** 2)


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
    return scaled(error, pairs)
