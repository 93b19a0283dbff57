"""When a scatter over independent units is no measure of an error: it shows only what occurred.

Everything here is in counts, and knows nothing of the geometry.
"""

import math
from collections.abc import Iterator, Mapping

# Fewer events than this say little about those that did not occur.
FEW_EVENTS = 9


def clump_size(error: float, count: float) -> float:
    """How many of a rare count come together, judged by its error."""
    return max(error**2 / max(count, 1), 1)


def just_unseen(histogram: Mapping[int, int]) -> Iterator[tuple[int, float]]:
    """The values one step past each end that may just not have occurred, with their mean counts.

    Where a tail would have gone on to many more, its end is a real limit.
    """
    values = sorted(histogram)
    for last, before in (values[:2], values[:-3:-1]) if len(values) > 1 else ():
        if (expected := histogram[last] ** 2 / histogram[before]) < FEW_EVENTS:
            yield 2 * last - before, expected


def error_of_count(
    scatter: float | None, count: int, trials: float, may_clump: bool
) -> float | None:
    """The scatter, unless nothing varied or it rests on a few clumps, whose sizes vary too.

    `may_clump` says that counts can come in large clumps, even if those that occurred were small.
    """
    if not scatter:
        return None
    rarer = min(count, trials - count)
    clump = clump_size(scatter, rarer)
    return None if (may_clump or clump > 2) and rarer < FEW_EVENTS * clump else scatter


def error_with_rare_term(
    scatter: float, count: int, by_chance: float, clump: float
) -> float | None:
    """The error of a sum in which one term is a `count` that may be rare, or impossible.

    The other terms can vary and hide that this one did not. `by_chance` is its mean if sites were
    independent.
    """
    few = FEW_EVENTS * clump
    if count >= few or scatter**2 >= few * clump:
        return scatter or None
    return max(scatter, math.sqrt(min(by_chance, few) * clump)) if count else None
