"""What the rest of the package may ask of a geometry. The defaults are those of lattices."""

import math
from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields, replace
from fractions import Fraction
from typing import Any, ClassVar, NamedTuple

import numpy as np
import polars as pl
from numpy.typing import NDArray

from .. import _checks, _core
from ..errors import UnsupportedModelError
from ..models import LatticeModel, Model
from ..observables import PROFILE, SPECIES, Observable, by_name


class Axis(NamedTuple):
    """One direction of a system."""

    side: int | float
    has_ends: bool


@dataclass(frozen=True)
class Geometry(ABC):
    """A model on a finite system. The fields are the checked arguments of `simulate`."""

    model: Model
    length: Any
    boundary: Any
    initial: Fraction | str | None
    """A probability, the 0/1 text of all sites, or None for empty."""

    noun: ClassVar[str]
    """Its name in a message, such as "a chain"."""
    unit: ClassVar[str] = "sites"
    """What `volume` counts."""
    sample_bytes: ClassVar[int] = 1
    """The memory that `sample` takes for each site."""
    has_row_plan: ClassVar[bool] = True
    """Whether its pieces are stretches or single batches, so that a file can be checked by them."""

    @classmethod
    @abstractmethod
    def accepts(cls, model: Model, length: object) -> bool:
        """Whether the call is meant for this geometry, right or wrong."""

    @classmethod
    @abstractmethod
    def checked(
        cls, model: Any, length: Any, boundary: Any, initial: Any, lattice: Any
    ) -> "Geometry":
        """Builds one from a user's arguments."""

    @abstractmethod
    def native(self) -> _core.SampledSystem:
        """The core's form of it, which also checks that the parts fit together."""

    def solvable(self) -> _core.System:
        """Its form for the exact solvers."""
        raise UnsupportedModelError(f"exact has no solver for {self.noun}")

    @property
    @abstractmethod
    def observables(self) -> Mapping[str, Observable]:
        """Those that it has, by name."""

    @property
    @abstractmethod
    def summary(self) -> str:
        """Its size and boundary in words."""

    def arguments(self) -> dict[str, Any]:
        """The arguments that give it again, for `simulate` and the finite `exact` functions."""
        return {field.name: getattr(self, field.name) for field in fields(self)}

    def infinite_system(self) -> dict[str, Any]:
        """The arguments that `theory` takes for its bulk. Raises a ValueError if it has none."""
        if isinstance(self.initial, str):
            raise ValueError("theory cannot start from a given word")
        return {"model": self.model, "initial": self.initial}

    @property
    def start(self) -> tuple[float, str | None]:
        """`initial` as the core takes it: a probability, and a word that overrides it."""
        if isinstance(self.initial, str):
            return 0.0, self.initial
        return float(self.initial or 0), None

    @property
    def axes(self) -> tuple[Axis, ...]:
        """In the order of numpy."""
        return (Axis(self.length, self.boundary != "ring"),)

    @property
    def volume(self) -> int | float:
        """The sites in a sample, or its length."""
        return math.prod(axis.side for axis in self.axes)

    @property
    def house_size(self) -> int | float:
        """The volume that one counted house covers."""
        return 1

    @property
    def mixture(self) -> tuple[tuple[float, float], ...]:
        """The width and the rate of each species, if counted houses cover unlike volumes."""
        return ()

    def trials(self, exposure: float) -> float:
        """The most counts that so many places can give; infinite if they are not sites."""
        return exposure

    def count(self, houses: int) -> int:
        """The number that `distribution` and `cumulants` are about."""
        return int(self.volume) - houses

    def front_lengths(self, times: tuple[float, ...]) -> Sequence[float]:
        """How far fronts that `correlation_length` misses have run at each time."""
        return [0.0] * len(times)

    def lacks(self, name: str) -> UnsupportedModelError:
        """The error for an observable that it does not have."""
        return UnsupportedModelError(
            f"there are no {name} on {self.noun}; it has {', '.join(self.observables)}"
        )

    def observed(self, names: set[str]) -> set[str]:
        """The observables to count when a user names these."""
        if missing := names - set(self.observables):
            raise self.lacks(min(missing))
        return names

    def pattern(self, value: object) -> str:
        """A checked pattern to count."""
        return _checks.word("patterns", value)

    def extent(self, pattern: str) -> tuple[int, ...]:
        """The sites that a pattern spans along each axis."""
        return (len(pattern),)

    def bin_edges(self, bins: object, wanted: bool) -> tuple[float, ...]:
        """The edges of the histogram of voids, if it has one and voids are `wanted`."""
        if bins is not None:
            raise ValueError("bins applies only to a model on the line, with 'voids' in observe")
        return ()

    def with_census(self, entries: Mapping[str, Observable]) -> dict[str, Observable]:
        """These, the species, and the profile with this geometry's names for a site."""
        columns = self.positions(np.zeros(1, np.int64))
        keys = {name: type(column.dtype) for name, column in columns.items()}
        return {**entries, **by_name(SPECIES, replace(PROFILE, keys=keys))}

    def shaped(self, sample: NDArray[Any]) -> NDArray[Any]:
        """A native sample as users get it."""
        return sample

    def positions(self, sites: NDArray[Any]) -> dict[str, pl.Series]:
        """The columns that name these native positions in a table."""
        return {"position": pl.Series(sites)}


def on_sites(model: Model, noun: str) -> LatticeModel:
    """The model, unless it has no sites to put on a grid or a graph."""
    if not isinstance(model, LatticeModel):
        raise UnsupportedModelError(
            f"{model} has no meaning on {noun}; it has one on the line, where length is a number"
        )
    return model
