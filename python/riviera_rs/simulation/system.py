"""A model with its length, boundary and starting state."""

import math
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from .. import _checks, _core
from ..errors import UnsupportedModelError
from ..models import Continuum, LatticeModel, check_model


@dataclass(frozen=True)
class System:
    """What is sampled. `length` is a whole number on a lattice."""

    model: LatticeModel | Continuum
    length: int | float
    boundary: str
    initial: Fraction | str | None

    @classmethod
    def checked(cls, model: object, length: Any, boundary: object, initial: object) -> "System":
        """Builds one from a user's arguments."""
        model, boundary = check_model(model), _checks.boundary(boundary)
        if isinstance(model, LatticeModel):
            sites = _checks.count("length", length, 1, _core.MAX_TOTAL_SITES)
            return cls(model, sites, boundary, _checks.initial(initial, sites))
        if initial is not None:
            raise UnsupportedModelError(
                "initial applies to lattice models; a Continuum starts empty"
            )
        extent = _checks.real("length", length)
        if not 0 < extent < math.inf:
            raise ValueError(f"length must be finite and above 0, got {_checks.show(length)}")
        return cls(model, int(extent) if extent.is_integer() else extent, boundary, None)

    def native(self) -> _core.SampledSystem:
        """The core's form of it, which also checks that the parts fit together."""
        if isinstance(self.model, LatticeModel):
            word = self.initial if isinstance(self.initial, str) else None
            probability = float(self.initial) if isinstance(self.initial, Fraction) else 0.0
            rule = self.model._rule()
            return _core.SampledSystem.lattice(
                rule, int(self.length), self.boundary, probability, word
            )
        length, clearance = _in_widths(self.model, self.length)
        return _core.SampledSystem.line(
            length, clearance, self.model.width, self.model.egoistic, self.boundary
        )


def _in_widths(model: Continuum, length: float) -> tuple[float, float]:
    """The length and the clearance in house widths.

    Jamming fills any room at all, so rounding must not decide whether the first house fits:
    with width 0.1 and clearance 0.2, a closed line of length 0.3 stays empty.
    """
    width, clearance, exact = (Fraction(repr(x)) for x in (model.width, model.clearance, length))
    fits = exact > width + clearance
    scaled, scaled_clearance = (
        float(min(exact / width, Fraction(10**300))),
        float(clearance / width),
    )
    while (scaled - 1 > scaled_clearance) != fits:
        scaled = math.nextafter(scaled, math.inf if fits else 0)
    return scaled, scaled_clearance
