"""Any simple undirected graph."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import polars as pl
from numpy.typing import NDArray

from .. import _checks, _core
from .. import observables as known
from ..errors import refusal
from ..models import LatticeModel, Model
from . import graph_sources
from .base import Axis, Geometry, on_sites

_OBSERVABLES = known.by_name(
    known.DENSITY,
    known.CONNECTED_VOIDS,
    known.CONNECTED_CLUSTERS,
    known.DISTRIBUTION,
    known.CUMULANTS,
)


class Graph:
    """A simple undirected graph, to give as `length`. It keeps a copy, and never changes.

    Args:
        source: A networkx graph, a symmetric scipy sparse matrix, pairs of vertices (a list, an
            array or a table of two columns), or the path of an edge list. Weights and repeated
            edges are ignored.
        vertices: Their number, or all their names in order, so that some may have no edge. By
            default they are those of networkx or of the file; pairs of numbers count from 0, and
            other names come in order of appearance.

    >>> Graph([(0, 1), (1, 2), (2, 0)], vertices=4)
    Graph(4 vertices, 3 edges)
    """

    def __init__(
        self,
        source: Any,
        vertices: _checks.Number | Iterable[Hashable] | None = None,
    ) -> None:
        self._vertices, self._edges = graph_sources.read(source, vertices)
        self._names = graph_sources.names_of(self._vertices)

    @classmethod
    def _of_indices(cls, edges: NDArray[Any], vertices: int | Sequence[Hashable]) -> "Graph":
        if isinstance(vertices, int):
            return cls(edges, vertices)
        graph = cls(edges, len(vertices))
        graph._vertices = graph._names = graph_sources.names_of(vertices)
        return graph

    @property
    def vertices(self) -> Sequence[Hashable]:
        """In the order of `sample` and `initial`. Tables and files hold whole numbers or text."""
        return self._vertices

    @property
    def edges(self) -> NDArray[np.uint32]:
        """A row for each edge: two indices into `vertices`, the smaller first."""
        view = self._edges.view()
        view.flags.writeable = False
        return view

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Graph):
            return NotImplemented
        return self._names == other._names and np.array_equal(self._edges, other._edges)

    def __hash__(self) -> int:
        return hash((len(self._names), len(self._edges)))

    def __repr__(self) -> str:
        return f"Graph({_size(self)})"


def _size(graph: Graph) -> str:
    vertices, edges = len(graph.vertices), len(graph.edges)
    noun = "vertex" if vertices == 1 else "vertices"
    return f"{vertices:,} {noun}, {edges:,} edge{'s' * (edges != 1)}"


@dataclass(frozen=True)
class OnGraph(Geometry):
    """`length` is the graph, whose vertices are the sites. It has no boundary."""

    model: LatticeModel
    length: Graph
    boundary: None

    noun = "a graph"
    has_row_plan = False

    @classmethod
    def accepts(cls, model: Model, length: object) -> bool:
        return isinstance(length, Graph) or graph_sources.is_foreign_graph(length)

    @classmethod
    def checked(
        cls, model: Any, length: Any, boundary: Any, initial: Any, lattice: Any
    ) -> "OnGraph":
        for name, value in ("boundary", boundary), ("lattice", lattice):
            if not isinstance(value, _checks.DefaultBoundary | None):
                raise ValueError(f"a graph has no {name}; leave it out, got {_checks.show(value)}")
        graph = length if isinstance(length, Graph) else Graph(length)
        start = _checks.initial(initial, len(graph.vertices))
        return cls(on_sites(model, cls.noun), graph, None, start)

    def native(self) -> _core.SampledSystem:
        return self._native

    @cached_property
    def _native(self) -> _core.SampledSystem:
        """Kept, since building it can take longer than a sample."""
        rule, graph = self.model._rule(), self.length
        return _core.SampledSystem.graph(rule, len(graph.vertices), graph.edges, *self.start)

    def solvable(self) -> _core.System:
        rule, graph = self.model._rule(), self.length
        return _core.System.graph(rule, len(graph.vertices), graph.edges, self.initial)

    def __getstate__(self) -> dict[str, Any]:
        return self.arguments()

    @property
    def observables(self) -> Mapping[str, known.Observable]:
        return self.with_census(_OBSERVABLES)

    @property
    def summary(self) -> str:
        return f"a graph of {_size(self.length)}, with no boundary"

    def infinite_system(self) -> dict[str, Any]:
        raise refusal("a graph has no infinite-system theory", "rv.exact or rv.simulate")

    @property
    def axes(self) -> tuple[Axis, ...]:
        return (Axis(len(self.length.vertices), has_ends=False),)

    def positions(self, sites: NDArray[Any]) -> dict[str, pl.Series]:
        names = self.length._names
        if isinstance(names, range):
            return {"vertex": pl.Series(sites, dtype=pl.Int64)}
        return {"vertex": pl.Series([names[site] for site in sites.tolist()], dtype=_kind(names))}


def _kind(names: Sequence[int | str]) -> type[pl.DataType]:
    return pl.String if isinstance(names[0], str) else pl.Int64
