"""Objects of each kind, and the covered fraction of a line with several widths."""

import math
from collections.abc import Iterator
from fractions import Fraction
from typing import Any

from .estimator import Estimate, Estimator
from .moments import Sums
from .rare_events import FEW_EVENTS

# With this share of its variance unseen, an error is an eighth too small.
_UNSEEN_SHARE = 0.3


def rows(run: Estimator) -> Iterator[Estimate]:
    """Objects per site or unit length. On a lattice the tallies hold the sites that they fill."""
    names, places = run.geometry.native().species, run.places()
    for time, index, sums in run.tallies("species", len(names)):
        yield run.ratio(time, (names[index],), sums, places * (names[index].count("_") or 1))


def covered(run: Estimator) -> Iterator[Estimate]:
    """The sum of the species, each times its width. The sums stay exact, as `Moments` needs."""
    cars = run.geometry.mixture
    widths = [Fraction(width) / Fraction(cars[0][0]) for width, _ in cars]
    singles, pairs = (run.moments.sums(name) for name in ("species", "species_pairs"))
    crossed = [wide * narrow for i, wide in enumerate(widths) for narrow in widths[:i]]
    for time in range(len(run.request.times)):
        each = [singles.get((time, index), Sums()) for index in range(len(cars))]
        weighted = list(zip(widths, each, strict=True))
        total: Any = sum(width * sums.total for width, sums in weighted)
        by_sites: Any = sum(width * sums.by_sites for width, sums in weighted)
        squares: Any = sum(width**2 * sums.squares for width, sums in weighted) + 2 * sum(
            product * pairs.get((time, key), Sums()).by_partner
            for key, product in enumerate(crossed)
        )
        row = run.ratio(time, (), Sums(total, squares, by_sites), run.places() / cars[0][0])
        unseen = _unseen_variance(run, [sums.total for sums in each])
        if unseen > _UNSEEN_SHARE * ((row.scatter or 0) * row.exposure) ** 2:
            yield Estimate(row.time, (), row.value, None)
        else:
            yield row._replace(hits=round(total))


def _unseen_variance(run: Estimator, counts: list[int]) -> float:
    """What wide cars that were too rare to show their effect may add, in narrowest widths."""
    cars, variance, most_per_rate = run.geometry.mixture, 0.0, math.inf
    for index, ((width, rate), count) in enumerate(zip(cars, counts, strict=True)):
        if index and count < FEW_EVENTS and width < run.geometry.volume:
            expected = min(max(most_per_rate * rate, count), FEW_EVENTS)
            variance += (width / cars[0][0]) ** 2 * expected
        # Wherever a wider car fits, so does this one.
        most_per_rate = min(most_per_rate, (count + FEW_EVENTS) / rate)
    return variance
