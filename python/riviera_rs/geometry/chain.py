"""A row or a ring of sites."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from .. import _checks, _core
from .. import observables as known
from ..models import LatticeModel, Model
from .base import Geometry
from .grid import check_lattice

_OBSERVABLES = known.by_name(
    known.DENSITY,
    known.VOIDS,
    known.CLUSTERS,
    known.CORRELATIONS,
    known.PATTERNS,
    known.DISTRIBUTION,
    known.CUMULANTS,
)


@dataclass(frozen=True)
class Chain(Geometry):
    """`length` sites."""

    model: LatticeModel
    length: int
    boundary: str

    noun = "a chain"

    @classmethod
    def accepts(cls, model: Model, length: object) -> bool:
        return isinstance(model, LatticeModel)

    @classmethod
    def checked(cls, model: Any, length: Any, boundary: Any, initial: Any, lattice: Any) -> "Chain":
        if lattice is not None:
            check_lattice(lattice, axes=1)
        boundary = _checks.boundary(boundary)
        sites = _checks.count("length", length, 1, _core.MAX_TOTAL_SITES)
        return cls(model, sites, boundary, _checks.initial(initial, sites))

    def native(self) -> _core.SampledSystem:
        rule = self.model._rule()
        return _core.SampledSystem.lattice(rule, self.length, self.boundary, *self.start)

    @property
    def observables(self) -> Mapping[str, known.Observable]:
        return self.with_census(_OBSERVABLES)

    @property
    def summary(self) -> str:
        return f"a chain of {self.length:,} sites, boundary {self.boundary}"

    def front_lengths(self, times: tuple[float, ...]) -> Sequence[float]:
        return _front_lengths(self.model, self.start[0], times)


@lru_cache(maxsize=64)
def _front_lengths(model: LatticeModel, density: float, times: tuple[float, ...]) -> list[float]:
    if model._structure().family != "general":
        return [0.0] * len(times)  # their correlation lengths are known
    return model._rule().front_lengths(density, times)
