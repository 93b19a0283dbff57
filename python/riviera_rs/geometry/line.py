"""A segment or a circle of the continuous line."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import polars as pl
from numpy.typing import NDArray

from .. import _arrays, _checks, _core
from .. import observables as known
from ..errors import UnsupportedModelError
from ..models import LineModel, Model
from .base import Geometry

_OBSERVABLES = known.by_name(
    known.DENSITY, known.GAPS, known.SPECIES, known.HOUSES, known.CUMULANTS
)
_DEFAULT_BINS = 40
_MAX_BINS = 10**5


@dataclass(frozen=True)
class Line(Geometry):
    """A street of any positive `length`. It starts empty."""

    model: LineModel
    length: int | float
    boundary: str

    noun = "the line, which is no lattice"
    unit = "length"
    sample_bytes = 28  # a left edge with its width, and the copy that sorting takes

    @classmethod
    def accepts(cls, model: Model, length: object) -> bool:
        return isinstance(model, LineModel)

    @classmethod
    def checked(cls, model: Any, length: Any, boundary: Any, initial: Any, lattice: Any) -> "Line":
        boundary = _checks.boundary(boundary)
        if lattice is not None:
            raise UnsupportedModelError(
                f"{model} has no meaning on a lattice; it has one on the line"
            )
        if initial is not None:
            raise UnsupportedModelError("initial applies to lattice models; the line starts empty")
        extent = _checks.real("length", length)
        if not 0 < extent < math.inf:
            raise ValueError(f"length must be finite and above 0, got {_checks.show(length)}")
        return cls(model, int(extent) if extent.is_integer() else extent, boundary, None)

    def native(self) -> _core.SampledSystem:
        return self.model._on_street(self.length, self.boundary)

    @property
    def observables(self) -> Mapping[str, known.Observable]:
        return _OBSERVABLES

    @property
    def summary(self) -> str:
        return f"a line of length {self.length:,}, boundary {self.boundary}"

    @property
    def house_size(self) -> float:
        return self.model._unit

    @property
    def mixture(self) -> tuple[tuple[float, float], ...]:
        return self.model._cars if self.model._cars[1:] else ()

    def positions(self, sites: NDArray[Any]) -> dict[str, pl.Series]:
        if self.mixture:
            return {"position": pl.Series(sites[:, 0]), "width": pl.Series(sites[:, 1])}
        return super().positions(sites)

    def trials(self, exposure: float) -> float:
        return math.inf

    def count(self, houses: int) -> int:
        return houses

    def observed(self, names: set[str]) -> set[str]:
        # The first release took its default here even when that was spelled out.
        if names == set(known.DEFAULT_OBSERVABLES):
            return names & set(self.observables)
        return super().observed(names)

    def bin_edges(self, bins: object, wanted: bool) -> tuple[float, ...]:
        bins = _arrays.scalar(bins)
        if not wanted:
            return super().bin_edges(bins, wanted)
        if not isinstance(bins, Iterable):
            count = _DEFAULT_BINS if bins is None else _checks.count("bins", bins, 1, _MAX_BINS)
            return tuple((np.arange(count + 1) * self.model._gap_span / count).tolist())
        edges = _checks.several(
            "bins", bins, lambda edge: _checks.real("bins", edge, 0), most=_MAX_BINS + 1, fewest=0
        )
        if len(edges) < 2 or edges[-1] == math.inf:
            raise ValueError(
                f"bins must be a count, or two or more finite edges, got {_checks.show(bins)}"
            )
        return tuple(edges)
