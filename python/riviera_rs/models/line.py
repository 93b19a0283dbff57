"""The models on the continuous line."""

import math
from dataclasses import dataclass
from fractions import Fraction

from .. import _checks, _core
from .base import LineModel, RateLike


@dataclass(frozen=True, init=False, repr=False)
class Continuum(LineModel):
    """Houses of one `width` on a line, tried at rate 1 per unit length.

    A new house needs a gap above `clearance` on one side; `clearance=0` is Rényi's parking.
    With `egoistic=False` it may not take a neighbour's last such gap either.
    """

    width: float
    clearance: float
    egoistic: bool

    def __init__(self, width: RateLike = 1, clearance: RateLike = 1, egoistic: bool = True) -> None:
        self._set(
            width=_checks.real("width", _checks.rational("width", width), 1e-100, 1e100),
            clearance=_checks.real("clearance", _checks.rational("clearance", clearance), 0, 1e100),
            egoistic=_checks.flag("egoistic", egoistic),
        )

    def _summary(self) -> str:
        neighbours = "even if that takes" if self.egoistic else "and may not take"
        return (
            f"Houses of width {self.width:g} are tried at rate 1 per unit length. A new one needs "
            f"a gap above {self.clearance:g} on one side, {neighbours} a neighbour's last such gap."
        )

    @property
    def _unit(self) -> float:
        return self.width

    @property
    def _gap_span(self) -> float:
        return 2 * (self.width + self.clearance)  # twice the longest gap that egoistic houses leave

    def _on_street(self, length: float, boundary: str) -> _core.SampledSystem:
        widths, clearance = self._in_widths(length)
        return _core.SampledSystem.line(widths, clearance, self.width, self.egoistic, boundary)

    def _in_widths(self, length: float) -> tuple[float, float]:
        """The length and the clearance in house widths.

        Jamming fills any room at all, so rounding must not decide whether the first house fits:
        with width 0.1 and clearance 0.2, a closed line of length 0.3 stays empty.
        """
        width, clearance, exact = (Fraction(repr(x)) for x in (self.width, self.clearance, length))
        fits = exact > width + clearance
        scaled = float(min(exact / width, Fraction(10**300)))
        scaled_clearance = float(clearance / width)
        while (scaled - 1 > scaled_clearance) != fits:
            scaled = math.nextafter(scaled, math.inf if fits else 0)
        return scaled, scaled_clearance
