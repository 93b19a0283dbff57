"""`rv.Graph` reads what users have, and refuses what is no simple undirected graph."""

import pickle

import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pytest
from scipy import sparse

import riviera_rs as rv

PETERSEN = nx.petersen_graph()
PAIRS = list(PETERSEN.edges)


def named_edges(graph):
    return {frozenset(graph.vertices[end] for end in edge) for edge in graph.edges}


@pytest.mark.parametrize(
    "source",
    [
        PETERSEN,
        nx.MultiGraph(PETERSEN),
        PETERSEN.edges,
        [*PAIRS[::-1], *((b, a) for a, b in PAIRS)],
        {frozenset(pair) for pair in PAIRS},
        np.array(PAIRS, np.uint8),
        np.array(PAIRS, float),
        pd.DataFrame(PAIRS, dtype="Int64"),
        pl.DataFrame(PAIRS, orient="row"),
        nx.to_scipy_sparse_array(PETERSEN),
        sparse.lil_matrix(-2.5 * nx.to_numpy_array(PETERSEN)),
    ],
    ids=lambda source: type(source).__name__,
)
def test_every_kind_of_source_gives_the_same_graph(source):
    graph = rv.Graph(source)
    assert list(graph.vertices) == list(range(10))
    assert graph.edges.tolist() == sorted(map(sorted, PAIRS))
    assert {graph} == {rv.Graph(PAIRS), pickle.loads(pickle.dumps(graph))}


def test_a_stored_zero_is_no_edge():
    matrix = sparse.csr_array(([1, 0, 1, 0], ([0, 0, 1, 2], [1, 2, 0, 2])))
    assert rv.Graph(matrix) == rv.Graph([(0, 1)], vertices=3)
    assert matrix.nnz == 4


@pytest.mark.parametrize(
    ("source", "vertices", "expected", "edges"),
    [
        ([], 2, [0, 1], []),
        ([(3, 1)], None, [0, 1, 2, 3], [{1, 3}]),
        ([(10**15, 7)], [7, 8, 10**15], [7, 8, 10**15], [{7, 10**15}]),
        ([("b", "=a"), ("007", "b")], None, ["b", "=a", "007"], [{"b", "=a"}, {"007", "b"}]),
        (pl.DataFrame({"x": ["b"], "y": ["a"]}), ["a", "b", "c"], ["a", "b", "c"], [{"a", "b"}]),
        (nx.grid_2d_graph(1, 2), None, [(0, 0), (0, 1)], [{(0, 0), (0, 1)}]),
        (nx.path_graph(3), [2, 0, 1], [2, 0, 1], [{0, 1}, {1, 2}]),
        (sparse.csr_array([[0, 1], [1, 0]]), ["u", "v"], ["u", "v"], [{"u", "v"}]),
    ],
)
def test_vertices_keep_their_names_and_order(source, vertices, expected, edges):
    graph = rv.Graph(source, vertices)
    assert list(graph.vertices) == expected
    assert named_edges(graph) == set(map(frozenset, edges))


def test_a_file_is_read_as_an_edge_list(tmp_path):
    (path := tmp_path / "edges.csv").write_text("source;target;weight\nZ;A;2\nA;B;1\n")
    assert rv.Graph(path) == rv.Graph(str(path)) == rv.Graph([("Z", "A"), ("A", "B")])


def test_a_graph_does_not_change_with_its_source():
    graph = rv.Graph(pairs := np.array([[0, 1]], np.uint32))
    pairs[0, 1] = 5
    assert graph.edges.tolist() == [[0, 1]]
    with pytest.raises(ValueError, match="read-only"):
        graph.edges[0, 1] = 5


@pytest.mark.parametrize(
    ("source", "vertices", "error", "message"),
    [
        (nx.DiGraph(PAIRS), None, ValueError, "directed"),
        (sparse.csr_array([[0, 1], [0, 0]]), None, ValueError, r"directed.*\(0, 1\)"),
        (sparse.csr_array([[0, 1], [1, 1]]), None, ValueError, "self-loop at vertex 1"),
        (sparse.csr_array([[0, 1, 0]]), None, ValueError, "square"),
        (sparse.csr_array((2, 2)), 3, ValueError, "2 rows"),
        (nx.Graph([("a", "a")]), None, ValueError, "self-loop at vertex 'a'"),
        (nx.Graph([(1, "1")]), None, ValueError, "both written"),
        (nx.Graph(), None, ValueError, "needs a vertex"),
        ([], None, ValueError, "needs a vertex"),
        (np.ones((3, 3)), None, ValueError, "two columns.*sparse"),
        ([(0, -1)], None, ValueError, "numbers from 0"),
        ([(0, 1.5)], None, ValueError, "1.5"),
        (np.array([[0, np.nan]]), None, ValueError, "nan"),
        ([("a", None)], None, ValueError, "missing"),
        (pd.DataFrame([(0, 1), (2, None)], dtype="Int64"), None, ValueError, "missing"),
        ([([0], [1])], None, TypeError, "numbers, text or tuples"),
        ([(0, 10**12)], None, ValueError, "1,000,000,000 vertices"),
        ([(0, 10**30)], None, ValueError, "1,000,000,000 vertices"),
        ([(0, 3)], 3, ValueError, "vertex 3, which is not in vertices"),
        ([(0, 1)], [0, 1, 1], ValueError, "twice"),
        ([(0, 1)], 10**10, ValueError, "vertices"),
        ([(0, 1)], {0, 1}, TypeError, "order"),
        ([(0, 1, 2.0)], None, TypeError, r"edge \(0, 1, 2.0\)"),
        (["ab"], None, TypeError, "pairs"),
        ({0: [1]}, None, TypeError, "networkx"),
        (5, None, TypeError, "source"),
    ],
)
def test_a_bad_graph_is_refused(source, vertices, error, message):
    with pytest.raises(error, match=message):
        rv.Graph(source, vertices)
