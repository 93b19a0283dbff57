"""Pictures of grids put each site in its place, beside its neighbours."""

import itertools
import math

import numpy as np
import polars as pl
import pytest
from matplotlib.colors import to_hex

import riviera_rs as rv
from riviera_rs._display import GROUND, HOUSE, NEW_HOUSE
from spaces import GridSpace

EVENTS = pl.DataFrame({"time": [0.0, 1, 2, math.inf], "row": [0, 0, 1, 1], "column": [0, 2, 0, 1]})


def colours(ax):
    return [to_hex(colour) for colour in ax.collections[0].get_facecolor()]


@pytest.mark.parametrize("lattice", ["square", "triangular", "honeycomb"])
def test_cells_share_a_side_just_where_sites_are_neighbours(lattice):
    sites, space = np.eye(4, 5, 1), GridSpace((4, 5), lattice, "open")
    ax = rv.plot.configuration(sites, lattice=lattice)
    assert colours(ax) == [HOUSE if site else GROUND for site in sites.ravel()]
    assert ax.yaxis_inverted()
    corners = [set(map(tuple, p.vertices.round(6))) for p in ax.collections[0].get_paths()]
    for (a, first), (b, second) in itertools.combinations(
        zip(space.sites, corners, strict=True), 2
    ):
        assert (len(first & second) == 2) == (b in space.neighbours(a))


def test_rows_may_be_text_and_a_lone_row_is_a_grid_only_on_request():
    assert colours(rv.plot.configuration("01/00")) == [GROUND, HOUSE, GROUND, GROUND]
    assert rv.plot.configuration(np.eye(1, 2)).get_xlabel() == "site"
    assert rv.plot.configuration([[0, 1]], lattice="square").get_xlabel() == "column"


def test_a_huge_grid_is_shaded_by_its_density_without_false_stripes():
    checkered = np.indices((1200, 2400)).sum(axis=0) % 2
    shade = rv.plot.configuration(checkered).images[0].get_array()
    assert (shade.shape, set(shade.ravel())) == ((300, 400), {0.5})


def test_a_history_colours_houses_by_their_time():
    first, never, second, third, late, _ = colours(rv.plot.history(EVENTS))
    assert (never, late) == (GROUND, NEW_HOUSE)
    assert len({first, second, third, never, late}) == 5
    assert colours(rv.plot.history(EVENTS, length=(3, 3), until=1)).count(GROUND) == 7


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: rv.plot.configuration(np.ones((2, 2, 2))), "pick a layer"),
        (lambda: rv.plot.configuration(2 * np.eye(2)), "0s and 1s"),
        (lambda: rv.plot.configuration("01/1"), "equally long"),
        (lambda: rv.plot.configuration([0, 1], lattice="honeycomb"), "lattice"),
        (lambda: rv.plot.history(EVENTS, length=(2, 2)), "last house"),
        (lambda: rv.plot.history(EVENTS.with_columns(layer="row")), "several layers"),
        (lambda: rv.plot.history(EVENTS.select("time", vertex="row")), "graph"),
    ],
)
def test_what_cannot_be_drawn_is_refused(call, message):
    with pytest.raises(ValueError, match=message):
        call()
