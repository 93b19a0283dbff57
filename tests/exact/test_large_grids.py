"""Published values, limits and the interface of the exact functions on grids and graphs."""

import math
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest

import riviera_rs as rv
from riviera_rs import exact
from riviera_rs.cli import main

EXCLUSION, SETTLEMENT = rv.Egoistic(0), rv.Settlement()


def total(model, length, **where):
    return sum(map(int, exact.jammed_counts(model, length, **where)["exact"]))


def test_small_open_grids():
    assert exact.mean_occupied(SETTLEMENT, (3, 3)) == Fraction(103, 14)
    assert exact.mean_occupied(SETTLEMENT, (3, 4)) == Fraction(9131, 945)
    assert exact.mean_occupied(EXCLUSION, (3, 3)) == Fraction(533, 135)


def test_published_counts():
    """Spahn and Zeilberger, arXiv:2401.12430, and OEIS A197048."""
    assert [total(SETTLEMENT, (rows, 5)) for rows in range(1, 7)] == [1, 10, 41, 195, 902, 4207]
    assert [total(EXCLUSION, (n, n)) for n in range(1, 7)] == [1, 2, 10, 42, 358, 4468]


def test_long_counts_need_many_limbs():
    """The maximal independent sets of a ladder of n rungs number twice the nth Fibonacci number."""
    fibonacci = [0, 1]
    while len(fibonacci) <= 500:
        fibonacci.append(sum(fibonacci[-2:]))
    assert total(EXCLUSION, (2, 500)) == 2 * fibonacci[500]
    for boundary in "open", "closed", "ring":
        row = exact.jammed_counts(rv.Avoiding("111"), (1, 400), boundary=("open", boundary))
        assert row.equals(exact.jammed_counts(rv.Riviera(), 400, boundary=boundary))


def test_counts_of_a_graph_are_its_maximal_independent_sets():
    graph = nx.random_regular_graph(3, 30, seed=1)
    cliques = nx.find_cliques(nx.complement(graph))
    assert total(EXCLUSION, rv.Graph(graph)) == sum(1 for _ in cliques)


def test_a_ring_ladder_has_the_density_of_the_infinite_one():
    mean = exact.mean_occupied(EXCLUSION, (2, 40), boundary=("open", "ring"))
    assert mean / 80 == pytest.approx(1 / 2 - 1 / (4 * math.e), abs=1e-14)
    covered = exact.mean_occupied(rv.Kmer(2), (2, 12), boundary=("open", "ring"))
    assert covered / 24 == pytest.approx(0.91556671, abs=1e-6)


def test_a_start_cuts_a_system_into_parts():
    start = np.ones((61, 61), int)
    for row in range(1, 60, 4):
        for column in range(1, 60, 4):
            start[row : row + 3, column : column + 3] = 0
    one = exact.mean_empty(rv.Kmer(2), (3, 3))
    assert exact.mean_empty(rv.Kmer(2), start.shape, initial=start) == 225 * one
    assert total(rv.Kmer(2), start.shape, initial=start) == total(rv.Kmer(2), (3, 3)) ** 225
    piece = "0" * 12 + "11"
    one = exact.mean_empty(rv.Riviera(), 16, initial="11" + piece, boundary="open")
    whole = exact.mean_empty(rv.Riviera(), 1402, initial="11" + piece * 100, boundary="open")
    assert whole == 100 * one


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: exact.distribution(EXCLUSION, (10, 10)), r"about \de\d+ s"),
        (lambda: exact.profile(SETTLEMENT, (20, 20)), "would take over"),
        (lambda: exact.mean_empty(EXCLUSION, (100, 100)), "at most 512 sites"),
        (lambda: exact.mean_empty(EXCLUSION, (10**5, 10**5)), "at most 200000 sites"),
        (lambda: exact.mean_empty(EXCLUSION, (6, 6), initial=0.5), "would take about"),
        (lambda: exact.jammed_counts(EXCLUSION, (40, 40)), "transfer matrix"),
        (lambda: exact.jammed_counts(rv.Kmer(2), (6, 6)), "2\\^36 states"),
        (lambda: exact.mean_empty(SETTLEMENT, (2, 2), boundary="ring"), "ring must have"),
        (lambda: exact.mean_empty(SETTLEMENT, 5), "square lattice"),
        (lambda: exact.mean_empty(SETTLEMENT, rv.Graph([(0, 1)])), "no meaning"),
        (lambda: exact.mean_empty(EXCLUSION, 5, lattice="square"), "needs a length"),
        (lambda: exact.cumulants(rv.Egoistic(), math.inf, lattice="square"), "needs a length"),
        (lambda: exact.configuration_probability(EXCLUSION, "1/2", length=(2, 2)), "word must"),
        (lambda: exact.configuration_probability(EXCLUSION, "10", length=(2, 2)), "word must"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_a_word_gives_its_own_shape():
    for word in "10/01", [[1, 0], [0, 1]], np.eye(2):
        assert exact.configuration_probability(EXCLUSION, word) == Fraction(1, 2)
    assert exact.configuration_probability(EXCLUSION, "1/0/1") == Fraction(2, 3)
    assert exact.configuration_probability(EXCLUSION, "0/1") == Fraction(1, 2)
    assert exact.configuration_probability(EXCLUSION, "10/01", lattice="triangular") == 0


def test_keys_follow_the_geometry():
    shapes = exact.by_length(EXCLUSION, "mean_occupied", [(1, 3), (3, 3)])
    assert shapes.select("rows", "columns", "exact").rows() == [(1, 3, "5/3"), (3, 3, "533/135")]
    assert exact.profile(EXCLUSION, (1, 2, 2)).columns[:3] == ["layer", "row", "column"]
    path = exact.profile(EXCLUSION, rv.Graph([("a", "b"), ("b", "c")]))
    assert path.select("vertex", "exact").rows() == [("a", "2/3"), ("b", "1/3"), ("c", "2/3")]


@pytest.mark.parametrize(
    ("arguments", "last", "where"),
    [
        (
            "mean-occupied --model settlement --length 3x3",
            "103/14",
            "3x3 square grid, boundary open",
        ),
        ("mean-occupied --epsilon 0 --length 1x3,3x3", "533/135", "1x3 square grid"),
        ("mean-occupied --epsilon 0 --graph EDGES", "5/3", "graph of 3 vertices"),
        ("configuration-probability --epsilon 0 --word 10/01", "1/2", "2x2 square grid"),
        ("configuration-probability --epsilon 0 --word 101 --graph EDGES", "2/3", "graph"),
        ("jammed-counts --epsilon 0 --length 2x2 --lattice triangular", "1", "triangular"),
        ("series --epsilon 0 --lattice square --order 4", "-349", "infinite square lattice"),
    ],
)
def test_the_command_line(arguments, last, where, tmp_path, capsys):
    (edges := tmp_path / "edges.txt").write_text("0 1\n1 2\n")
    main(["exact", *(str(edges) if word == "EDGES" else word for word in arguments.split())])
    printed = capsys.readouterr()
    assert printed.out.split()[-1] == last
    assert where in printed.err
