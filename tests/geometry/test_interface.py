"""The arguments of grids and graphs, good and bad."""

from fractions import Fraction

import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pytest

import riviera_rs as rv
from runs import tables

MODEL, PATH = rv.Egoistic(0), rv.Graph([(0, 1), (1, 2)])
START = [[0, 1, 0], [0, 0, 1]]


def test_a_run_reports_its_settings():
    run = rv.simulate(MODEL, np.array([4, 6]), boundary=["open", "ring"], seed=1)
    assert (run.length, run.lattice, run.boundary) == ((4, 6), "square", ("open", "ring"))
    assert run.observed == ("density", "correlations")
    assert eval(repr(run).replace("Run", "simulate"), vars(rv)).density().equals(run.density())
    run = rv.simulate(MODEL, nx.path_graph(3), seed=1)
    assert (run.length, run.lattice, run.boundary, run.observed) == (PATH, None, None, ("density",))


def test_equal_calls_give_equal_runs():
    plain = rv.simulate(MODEL, (4, 6), 9, seed=1)
    spelled = rv.simulate(MODEL, [4.0, 6], 9, lattice="square", boundary=("ring",) * 2, seed=1)
    assert (repr(plain), tables(plain)) == (repr(spelled), tables(spelled))


@pytest.mark.parametrize(
    "start",
    [
        START,
        np.asfortranarray(START, bool),
        pd.DataFrame(START, dtype="Int64"),
        pl.DataFrame(START, orient="row"),
        "010/001",
        "010001",
    ],
    ids=lambda start: type(start).__name__,
)
def test_a_start_is_given_in_the_shape_of_the_grid(start):
    assert rv.sample(MODEL, (2, 3), boundary="open", initial=start, time=0).tolist() == START


@pytest.mark.parametrize(
    ("start", "meant"), [("1/10", Fraction(1, 10)), (0.5, Fraction(1, 2)), ("10/11", "1011")]
)
def test_text_with_a_slash_is_rows_only_if_they_are_equally_long(start, meant):
    assert rv.simulate(MODEL, (2, 2), boundary="open", initial=start).initial == meant


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ({"length": (4, 0)}, ValueError, "side of length"),
        ({"length": (4, 2.5)}, ValueError, "side of length"),
        ({"length": (4, "4")}, TypeError, "side of length"),
        ({"length": [(0, 1), (1, 2)]}, TypeError, "rv.Graph"),
        ({"length": (4, 4, 4, 4)}, ValueError, "rows, columns"),
        ({"length": (10**10, 10**10)}, ValueError, "4e\\+18 sites"),
        ({"length": (10**9, 10**9), "samples": 5}, ValueError, "samples"),
        ({"length": (2, 6)}, ValueError, "ring must have at least 3 rows"),
        ({"length": (6, 5), "lattice": "honeycomb"}, ValueError, "even"),
        ({"lattice": "hexagonal"}, ValueError, "'honeycomb'"),
        ({"lattice": "cubic"}, ValueError, r"\(20, 20, 20\)"),
        ({"length": 100, "lattice": "square"}, ValueError, r"\(100, 100\)"),
        ({"boundary": ("open",) * 3}, ValueError, "each of the 2 axes"),
        ({"boundary": ("open", "periodic")}, ValueError, "boundary"),
        ({"initial": np.zeros((6, 4))}, ValueError, r"shape \(4, 6\), got \(6, 4\)"),
        ({"initial": np.eye(4, 6) * 2}, ValueError, r"2.0 at index \(0, 0\)"),
        ({"initial": [[0] * 6, [0]]}, TypeError, "initial"),
        ({"initial": "010000/000100"}, ValueError, "shape"),
        ({"initial": 2}, ValueError, "probability"),
        ({"patterns": "01/1"}, ValueError, "equally long"),
        ({"patterns": "1/1/1/1/1"}, ValueError, "fit in the 4x6"),
        ({"length": 100, "patterns": "1/1"}, ValueError, "patterns"),
        ({"length": PATH, "boundary": "ring"}, ValueError, "no boundary"),
        ({"length": PATH, "lattice": "square"}, ValueError, "no lattice"),
        ({"length": PATH, "initial": "01"}, ValueError, "initial"),
    ],
)
def test_a_bad_argument_is_named(arguments, error, message):
    with pytest.raises(error, match=message):
        rv.simulate(**{"model": MODEL, "length": (4, 6), **arguments})


@pytest.mark.parametrize(
    ("model", "length", "options", "message"),
    [
        (rv.Settlement(), 100, {}, "square lattice"),
        (rv.Settlement(), (6, 6), {"lattice": "triangular"}, "square lattice"),
        (rv.Avoiding("11"), PATH, {}, "chain and the square lattice"),
        (rv.Cooperative(1, 2, 3), (6, 6), {}, "the chain"),
        (rv.Covering(2), (6, 6, 6), {}, "the chain"),
        (rv.Kmer(3), (6, 6), {"lattice": "honeycomb"}, "straight lines"),
        (rv.Kmer(3), PATH, {}, "straight lines"),
        (rv.Continuum(), (6, 6), {}, "on the line"),
        (rv.Continuum(), PATH, {}, "on the line"),
        (MODEL, PATH, {"observe": "correlations"}, "no correlations on a graph"),
        (MODEL, PATH, {"patterns": "01"}, "no patterns on a graph"),
    ],
)
def test_what_has_no_meaning_there_says_where_it_has_one(model, length, options, message):
    with pytest.raises(rv.UnsupportedModelError, match=message):
        rv.simulate(model, length, **options)


@pytest.mark.parametrize(
    ("patterns", "message"),
    [((), "at least one"), (("11/1",), "equally long"), (("101",), "made of"), (("??",), "one 1")],
)
def test_bad_patterns_to_avoid(patterns, message):
    with pytest.raises(ValueError, match=message):
        rv.Avoiding(*patterns)


@pytest.mark.parametrize("function", [rv.sample, rv.history])
def test_a_grid_too_large_for_memory_is_refused(function):
    with pytest.raises(ValueError, match="GB of memory"):
        function(MODEL, (10**7, 10**7))


def test_a_large_graph_has_nothing_to_compare_with():
    run = rv.simulate(MODEL, rv.Graph(nx.random_regular_graph(4, 500, seed=1)), 40, seed=1)
    with pytest.raises(rv.UnsupportedModelError, match=r"nothing to compare with.*graph"):
        run.compare()
