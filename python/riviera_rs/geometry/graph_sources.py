"""From what users have to vertices and a sorted array of edges."""

import os
import warnings
from collections import Counter
from collections.abc import Hashable, Iterable, Mapping, Sequence, Set
from itertools import chain
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from .. import _arrays, _checks, _core
from .._checks import show
from .._files import check_path
from .._text.edges import read_edges

Vertices: TypeAlias = Sequence[Hashable]
Ends: TypeAlias = NDArray[Any]

_SOURCES = "a networkx graph, a scipy sparse matrix, pairs of vertices or the path of an edge list"


def is_foreign_graph(source: object) -> bool:
    """Whether it is a graph of networkx, or a matrix of scipy."""
    return _is_networkx(source) or hasattr(source, "tocsr")


def _is_networkx(source: object) -> bool:
    return all(hasattr(source, name) for name in ("is_directed", "nodes", "edges"))


def read(source: Any, vertices: Any) -> tuple[Vertices, NDArray[np.uint32]]:
    """Each edge comes once, as indices with the smaller first."""
    given = None if vertices is None else _listed(vertices)
    if hasattr(source, "tocsr"):
        found, ends = _of_matrix(source, given)
    else:
        found, ends = _of_named(source)
        if given is None and isinstance(source, str | os.PathLike):
            _warn_of_gaps(source, found)
        if given is not None:
            found, ends = given, _renumbered(found, ends, given)
    if not len(found):
        raise ValueError("a graph needs a vertex; without edges, give their number as vertices")
    _check_size(len(found), len(ends))
    low, high = np.minimum(ends[:, 0], ends[:, 1]), np.maximum(ends[:, 0], ends[:, 1])
    if (loops := np.flatnonzero(low == high)).size:
        name = show(found[low[loops[0]]])
        raise ValueError(f"source has a self-loop at vertex {name}; an edge joins two vertices")
    codes = low.astype(np.uint64) << np.uint64(32) | high.astype(np.uint64)
    if (codes[1:] <= codes[:-1]).any():
        codes.sort()
        codes = codes[np.append(True, codes[1:] > codes[:-1])]
    return found, np.column_stack([(codes >> np.uint64(32)).astype("u4"), codes.astype("u4")])


def names_of(vertices: Vertices) -> Sequence[int | str]:
    """What tables and files call them: whole numbers if all are, and otherwise text."""
    if isinstance(vertices, range) and vertices == range(len(vertices)):
        return vertices
    if all(_is_whole(vertex) and abs(vertex) < 2**63 for vertex in vertices):  # type: ignore[arg-type]
        whole = tuple(map(int, vertices))  # type: ignore[arg-type]
        return range(len(whole)) if whole == tuple(range(len(whole))) else whole
    texts = tuple(map(str, vertices))
    if len(set(texts)) < len(texts):
        twice = Counter(texts).most_common(1)[0][0]
        raise ValueError(f"two vertices are both written {show(twice)}; rename one")
    return texts


def _is_whole(value: object) -> bool:
    return not isinstance(value, bool) and isinstance(value, int | np.integer)


def _check_size(vertices: int, edges: int = 0) -> None:
    if max(vertices, edges) > _core.MAX_GRAPH_SIZE:
        raise ValueError(
            f"a graph may have {_core.MAX_GRAPH_SIZE:,} vertices and as many edges, got "
            f"{vertices:,} and {edges:,}. If its numbers are only names, list them as vertices"
        )


def _listed(vertices: Any) -> Vertices:
    vertices = _arrays.flat("vertices", _arrays.scalar(vertices))
    if isinstance(vertices, str | bytes) or not isinstance(vertices, Iterable):
        return range(_checks.count("vertices", vertices, 1, _core.MAX_GRAPH_SIZE))
    if isinstance(vertices, range):
        return vertices
    if isinstance(vertices, Set) and not isinstance(vertices, Mapping | type({}.keys())):
        raise TypeError("vertices must be in an order, got a set; sort it")
    names = tuple(vertices.tolist() if hasattr(vertices, "tolist") else vertices)
    if len(set(names)) < len(names):
        raise ValueError(f"vertices names {show(Counter(names).most_common(1)[0][0])} twice")
    return names


def _of_matrix(matrix: Any, given: Vertices | None) -> tuple[Vertices, Ends]:
    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1]:
        raise ValueError(f"source must be a square matrix, got one of shape {matrix.shape}")
    size = matrix.shape[0]
    _check_size(size)
    if given is not None and len(given) != size:
        raise ValueError(f"vertices must name the matrix's {size} rows, got {len(given)}")
    bonds = matrix.tocsr(copy=True) != 0
    if (one_way := (bonds > bonds.T).tocoo()).nnz:
        raise ValueError(
            f"source is a directed graph: it has entry ({one_way.row[0]}, {one_way.col[0]}) but "
            "not its mirror image. For an undirected one, add the transpose"
        )
    entries = bonds.tocoo()
    upper = entries.row <= entries.col
    return given or range(size), np.column_stack([entries.row[upper], entries.col[upper]])


def _of_named(source: Any) -> tuple[Vertices, Ends]:
    """The vertices that the source shows, and its edges as indices into them."""
    if isinstance(source, str | os.PathLike):
        listed = read_edges(check_path("source", source))
        return tuple(listed.vertices), listed.edges
    if _is_networkx(source):
        if source.is_directed():
            raise ValueError("source is a directed graph; use its to_undirected()")
        return _numbered(source.nodes, list(chain.from_iterable(source.edges())))
    cells = _cells(source)
    if isinstance(cells, list):
        if not all(_is_whole(cell) or isinstance(cell, float | np.floating) for cell in cells):
            return _numbered(_distinct_names(cells), cells)
        cells = np.array(cells)
    with np.errstate(invalid="ignore"):
        strays = np.flatnonzero(~((cells >= 0) & (cells % 1 == 0)).astype(bool))
    if strays.size:
        raise ValueError(
            f"source must hold vertex numbers from 0, or names as text, got {cells[strays[0]]}"
        )
    count = int(cells.max(initial=-1 if cells.dtype.kind != "u" else 0)) + 1
    if count > 2**62:
        _check_size(count)
    return range(count), cells.astype(np.int64).reshape(-1, 2)


def _warn_of_gaps(path: object, vertices: Sequence[Any]) -> None:
    """An edge list cannot show a vertex without edges, but a numbering with gaps suggests some."""
    if vertices and isinstance(first := vertices[0], int) and first in (0, 1):
        missing = vertices[-1] + 1 - first - len(vertices)
        if 0 < missing <= len(vertices):
            warnings.warn(
                f"{path} has no edge at {missing:,} of the numbers from {first} to {vertices[-1]}, "
                "so they are left out; to keep them, give the vertices",
                stacklevel=4,
            )


def _cells(source: Any) -> NDArray[Any] | list[Any]:
    """The two ends of each edge in turn: an array if they are plainly numbers."""
    shape = getattr(source, "shape", None)
    if isinstance(shape, tuple) and len(shape) == 2:
        if shape[1] != 2:
            hint = "; give a matrix as a scipy.sparse.csr_array" * (shape[0] == shape[1])
            raise ValueError(f"source must have two columns, got the shape {shape}{hint}")
        array = _arrays.of_numbers("source", source)
        if array is not None and array.dtype != bool:
            return array.ravel()
        source = source.rows() if hasattr(source, "rows") else np.asarray(source).tolist()
    if isinstance(source, bytes | dict) or not isinstance(source, Iterable):
        raise TypeError(f"source must be {_SOURCES}, got {show(source)}")
    cells: list[Any] = []
    for pair in source:
        if isinstance(pair, str | bytes) or not hasattr(pair, "__len__") or len(pair) != 2:
            raise TypeError(f"source must be {_SOURCES}, got the edge {show(pair)}")
        cells.extend(pair)
    return cells


def _distinct_names(cells: list[Any]) -> Iterable[Hashable]:
    try:
        names = dict.fromkeys(cells)
    except TypeError as error:
        raise TypeError(f"source must name vertices by numbers, text or tuples ({error})") from None
    # NaN differs from itself, and pandas' NA gives neither True nor False.
    if any(name is None or str(name == name) != "True" for name in names):
        raise ValueError("source has a missing value in place of a vertex")
    return names


def _numbered(names: Iterable[Hashable], cells: list[Hashable]) -> tuple[Vertices, Ends]:
    indices = {name: index for index, name in enumerate(names)}
    ends = np.fromiter(map(indices.__getitem__, cells), np.int64, len(cells))
    return tuple(indices), ends.reshape(-1, 2)


def _renumbered(found: Vertices, ends: Ends, given: Vertices) -> Ends:
    """The ends as indices into `given`, which must hold every vertex that the source names."""
    if isinstance(found, range):  # numbers that merely lie between the ends are not named
        if given == range(len(given)) and len(found) <= len(given):
            return ends
        used, ends = np.unique(ends, return_inverse=True)
        found = used.tolist()
    indices = {name: index for index, name in enumerate(given)}
    for name in found:
        if name not in indices:
            raise ValueError(f"source has the vertex {show(name)}, which is not in vertices")
    return np.array([indices[name] for name in found], np.int64)[ends].reshape(-1, 2)
