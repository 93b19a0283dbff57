"""A rectangle or a box of the square, triangular, honeycomb or cubic lattice."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

import numpy as np
import polars as pl
from numpy.typing import NDArray

from .. import _arrays, _checks, _core
from .. import observables as known
from ..models import LatticeModel, Model
from .base import Axis, Geometry, on_sites

AXIS_NAMES = ("layer", "row", "column")
_DEFAULT_LATTICES = {2: "square", 3: "cubic"}
_OBSERVABLES = known.by_name(
    known.DENSITY,
    known.CONNECTED_VOIDS,
    known.CONNECTED_CLUSTERS,
    replace(known.CORRELATIONS, keys={"axis": pl.Int64, **known.CORRELATIONS.keys}),
    known.PATTERNS,
    known.DISTRIBUTION,
    known.CUMULANTS,
)


@dataclass(frozen=True)
class Grid(Geometry):
    """`length` is (rows, columns) or (layers, rows, columns). Sites are numbered in that order."""

    model: LatticeModel
    length: tuple[int, ...]
    boundary: str | tuple[str, ...]
    """One name if all axes have the same."""
    lattice: str

    noun = "a grid"
    has_row_plan = False

    @classmethod
    def accepts(cls, model: Model, length: Any) -> bool:
        return _is_list(length) and len(length) > 1

    @classmethod
    def checked(cls, model: Any, length: Any, boundary: Any, initial: Any, lattice: Any) -> "Grid":
        shape = check_shape(length)
        lattice = check_lattice(lattice, len(shape))
        boundary, start = _boundary(boundary, len(shape)), _initial(initial, shape)
        return cls(on_sites(model, cls.noun), shape, boundary, start, lattice)

    @property
    def boundaries(self) -> tuple[str, ...]:
        """One for each axis."""
        names = self.boundary
        return (names,) * len(self.length) if isinstance(names, str) else names

    def native(self) -> _core.SampledSystem:
        return _core.SampledSystem.grid(
            self.model._rule(), self.lattice, self.length, self.boundaries, *self.start
        )

    def solvable(self) -> _core.System:
        rule = self.model._rule()
        return _core.System.grid(rule, self.lattice, self.length, self.boundaries, self.initial)

    @property
    def observables(self) -> Mapping[str, known.Observable]:
        return self.with_census(_OBSERVABLES)

    @property
    def summary(self) -> str:
        names = self.boundary if isinstance(self.boundary, str) else ",".join(self.boundary)
        return f"a {show_shape(self.length)} {self.lattice} grid, boundary {names}"

    def infinite_system(self) -> dict[str, Any]:
        return super().infinite_system() | {"lattice": self.lattice}

    @property
    def axes(self) -> tuple[Axis, ...]:
        sides = zip(self.length, self.boundaries, strict=True)
        return tuple(Axis(side, name != "ring") for side, name in sides)

    def pattern(self, value: object) -> str:
        pattern = _checks.word("patterns", value, "01?/")
        if len(widths := set(map(len, pattern.split("/")))) > 1 or 0 in widths:
            raise ValueError(
                "patterns must have rows that are equally long, and not empty; pad them with ?. "
                f"Got {_checks.show(pattern)}"
            )
        if any(map(int.__gt__, self.extent(pattern), self.length)):
            raise ValueError(
                f"patterns must fit in the {show_shape(self.length)} grid, "
                f"got {_checks.show(pattern)}"
            )
        return pattern

    def extent(self, pattern: str) -> tuple[int, ...]:
        rows = pattern.split("/")
        return (1, len(rows), len(rows[0]))[-len(self.length) :]

    def shaped(self, sample: NDArray[Any]) -> NDArray[Any]:
        return sample.reshape(self.length)

    def positions(self, sites: NDArray[Any]) -> dict[str, pl.Series]:
        names = AXIS_NAMES[-len(self.length) :]
        return {
            name: pl.Series(sites // math.prod(self.length[axis + 1 :]) % self.length[axis])
            for axis, name in enumerate(names)
        }


def show_shape(shape: Sequence[int]) -> str:
    """Such as 3x4."""
    return "x".join(map(str, shape))


def _is_list(value: Any) -> bool:
    """Whether it holds several values in a definite order."""
    if isinstance(value, str | bytes):
        return False
    return isinstance(value, Sequence) or len(getattr(value, "shape", ())) == 1


def check_shape(length: Any) -> tuple[int, ...]:
    """The sides of a grid."""
    if not _is_list(length) or len(length) not in _DEFAULT_LATTICES:
        raise ValueError(
            "length must be (rows, columns) or (layers, rows, columns) on a grid, "
            f"got {_checks.show(length)}"
        )
    most = _core.MAX_TOTAL_SITES
    shape = tuple(_checks.count("each side of length", side, 1, most) for side in length)
    if math.prod(shape) > most:
        raise ValueError(f"length may make up to {most:.0e} sites, got {show_shape(shape)}")
    return shape


def check_lattice(lattice: object, axes: int) -> str:
    """The name of a lattice with so many axes."""
    if lattice is None:
        return _DEFAULT_LATTICES[axes]
    name = _checks.choice("lattice", lattice, _core.LATTICES)
    if (needed := _core.LATTICES[name]) != axes:
        example = ("100", "(100, 100)", "(20, 20, 20)")[needed - 1]
        raise ValueError(
            f"lattice {name!r} needs a length such as {example}, got one of {axes} "
            f"number{'s' * (axes > 1)}"
        )
    return name


def _boundary(value: Any, axes: int) -> str | tuple[str, ...]:
    if isinstance(value, _checks.DefaultBoundary):
        return value.on_a_grid
    if not _is_list(value):
        return _checks.boundary(value)
    if len(value) != axes:
        raise ValueError(
            f"boundary must be one name, or one for each of the {axes} axes, "
            f"got {_checks.show(value)}"
        )
    names = tuple(map(_checks.boundary, value))
    return names if len(set(names)) > 1 else names[0]


def _initial(value: Any, shape: tuple[int, ...]) -> Fraction | str | None:
    value, sites = _arrays.scalar(value), math.prod(shape)
    rows = (math.prod(shape[:-1]), shape[-1])
    if isinstance(value, str):
        lines = value.split("/")
        is_table = bool(re.fullmatch("[01/]+", value)) and len(set(map(len, lines))) == 1
        # "1/10" is a probability. "10/11" is not, even where it would be the wrong shape.
        found = (len(lines), len(lines[0]))
        if is_table and lines[1:] and (found[1] > 1 or found == rows):
            _check_rows(found, rows)
            value = "".join(lines)
    elif hasattr(value, "__len__"):
        array = _arrays.of_numbers("initial", value)
        if array is None:
            raise TypeError(
                f"initial must be a probability, or 0 and 1 in the shape {shape}, "
                f"got {_checks.show(value)}"
            )
        _check_rows(array.shape, shape)
        if (strays := np.argwhere((array != 0) & (array != 1))).size:
            place = tuple(strays[0].tolist())
            raise ValueError(f"initial must hold 0 and 1, got {array[place]} at index {place}")
        value = array.ravel()
    return _checks.initial(value, sites)


def _check_rows(found: tuple[int, ...], wanted: tuple[int, ...]) -> None:
    if found != wanted:
        raise ValueError(f"initial must have the grid's shape {wanted}, got {found}")
