"""Standard errors from the integer moments of independent units."""

import math
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from ..simulation.record import Record

# Fewer blocks of one sample say too little about its error.
_FEWEST_BLOCKS = 8


class Sums(NamedTuple):
    """Sums over units of a count x: of x, x², x times the unit's sites, x times its partner."""

    total: int = 0
    squares: int = 0
    by_sites: int = 0
    by_partner: int = 0


class Moments:
    """The tallies of a record, as totals with variances.

    A unit of w sites has a count of mean r w and a variance in proportion to w. The formulas are
    unbiased for any mix of sizes, which a merged run has, and are worked in exact integers,
    since the variance is a tiny difference of huge sums.
    """

    def __init__(self, record: "Record") -> None:
        self._tallies = record.tallies
        units, self._sites, self._site_squares = record.tallies.units
        self.has_errors = units >= (_FEWEST_BLOCKS if record.samples == 1 else 2)

    @property
    def degrees_of_freedom(self) -> float:
        """One less than the effective number of units."""
        return self._sites**2 / self._site_squares - 1

    def sums(self, quantity: str) -> dict[tuple[int, int], Sums]:
        """By time index and key, in order. Counts that were always zero are absent."""
        return {(time, key): Sums(*sums) for _, time, key, sums in self._tallies.moments(quantity)}

    def covariance(self, x: Sums, y: Sums, products: int) -> float:
        """The covariance of two totals, given the sum of x y over units."""
        sites, site_squares = self._sites, self._site_squares
        scatter = (
            products * sites**2
            - sites * (x.total * y.by_sites + y.total * x.by_sites)
            + x.total * y.total * site_squares
        )
        return scatter / (sites**2 - site_squares)

    def scatter(self, x: Sums) -> float | None:
        """The standard deviation of a total, as far as these units show it."""
        return math.sqrt(self.covariance(x, x, x.squares)) if self.has_errors else None
