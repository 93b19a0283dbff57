"""A user's text is drawn as it was typed."""

import io

import matplotlib
import numpy as np
import polars as pl
import pytest

import riviera_rs as rv

NAMES = ["cost $_$", "_hidden", r"a\$b $\oops$", "^a$", "*"]


def drawn(ax):
    picture = io.StringIO()
    with matplotlib.rc_context({"svg.fonttype": "none"}):
        ax.figure.savefig(picture, format="svg")
    return picture.getvalue()


@pytest.mark.parametrize("name", NAMES)
def test_a_column_may_have_any_name(ax, name):
    table = pl.DataFrame({"size": [1, 2, 3] * 2, name: [1, 1, 1, 2, 2, 2], "value": range(6)})
    assert f">{name} = 2<" in drawn(rv.plot.table(table, ax=ax))
    ax.clear()
    assert f">{name}<" in drawn(rv.plot.table(table, x=name, ax=ax))


def test_labels_stay_in_the_legend_as_more_are_added(ax):
    for name in NAMES:
        rv.plot.table(pl.DataFrame({"size": [1, 2], "value": [3, 4]}), label=name, ax=ax)
    picture = drawn(ax)
    assert [name for name in NAMES if f">{name}<" not in picture] == []


def test_masked_sites_are_not_drawn_as_houses(ax):
    with pytest.raises(TypeError, match="masked"):
        rv.plot.configuration(np.ma.array([0, 1, 1], mask=[0, 1, 0]), ax=ax)
