"""The jammed state of a cooperative model, as voids that split independently.

F_L is the mean of z^N over the final number N of empty sites in a void of L sites, z = exp(lam).
"""

from fractions import Fraction
from typing import NamedTuple

from ..models import Structure


class Splitting(NamedTuple):
    """All that the jammed state depends on."""

    # k1 / k0, or None if no house goes inside a void.
    epsilon: Fraction | None
    # The empty sites left by a void of one site and of two: F_1 = z^single, F_2 = z^double.
    single: int
    double: int
    occupied: Fraction
    # The fraction of empty sites lies between these, which are equal if it does not fluctuate.
    fewest: Fraction
    most: Fraction

    @property
    def has_closed_forms(self) -> bool:
        """Whether this is `Egoistic(1)` from an empty start, up to the unit of time."""
        return self.epsilon == 1 and self.single == 1 and not self.occupied


def splitting(structure: Structure, occupied: Fraction) -> Splitting:
    """Reduces three rates, any of which may be 0 or "+0"."""
    k0, k1, k2 = structure.rates
    single = int(k2 == 0)
    double = 2 if k1 == 0 else single
    epsilon: Fraction | None
    if k0 == 0:
        epsilon = None
    elif k1 == 0 or k1 == "+0":
        epsilon = Fraction(k0 == k1)
    else:
        epsilon = None if k0 == "+0" else k1 / k0

    fewest = Fraction(0)
    if k0 == 0 and not occupied:
        fewest = most = Fraction(1)
    elif double == 0 or occupied == 1 or (epsilon is None and not occupied):
        most = fewest
    elif epsilon is None and double == 2:
        most = Fraction(1)
    else:
        most = Fraction(double, double + 1)
        if epsilon == 0 and single and not occupied:
            fewest = min(Fraction(1, 2), Fraction(double, 3))
    return Splitting(epsilon, single, double, occupied, fewest, most)
