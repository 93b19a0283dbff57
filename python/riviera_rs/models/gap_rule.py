"""What theory needs to know of a model on the line whose gaps evolve independently."""

import sys
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray


class GapRule(NamedTuple):
    """Lengths are in widths of the narrowest car. Only a single width has a clearance, or rolls."""

    widths: tuple[float, ...]
    rates: tuple[float, ...]
    """They sum to 1."""
    attempts: float
    """Per narrowest width, in the user's unit of time."""
    clearance: float = 0.0
    rolls: bool = False

    def fits_ring(self, length: float) -> bool:
        """Whether any car can be the first on this ring."""
        return length - self.widths[-1] > self.clearance

    def beside_first_car(self, lengths: NDArray[np.float64], width: float) -> NDArray[np.float64]:
        """The gap that it leaves on each ring."""
        return snapped(lengths - width, lengths) if self.widths[1:] else lengths - width


def snapped(sizes: NDArray[np.float64], lengths: NDArray[np.float64]) -> NDArray[np.float64]:
    """The sizes, or whole numbers from which only the rounding of `lengths` parts them.

    Jamming fills any room at all, so rounding must not decide whether a car fits. The sampler does
    the same.
    """
    whole = np.round(sizes)
    return np.where(np.abs(sizes - whole) <= 4 * sys.float_info.epsilon * lengths, whole, sizes)
