import numpy as np
import polars as pl
import pytest

import riviera_rs as rv


def boxes(ax):
    """Left, right and bottom of each shape."""
    corners = [path.vertices for path in ax.collections[0].get_paths()]
    return np.array([(c[:, 0].min(), c[:, 0].max(), c[:, 1].min()) for c in corners]).reshape(-1, 3)


@pytest.mark.parametrize("sample", ["01101000", [0, 1, 1, 0, 1, 0, 0, 0]])
def test_a_house_stands_on_each_occupied_site(sample, ax):
    assert rv.plot.configuration(sample, ax=ax) is ax
    assert boxes(ax)[:, :2].tolist() == [[1, 2], [2, 3], [4, 5]]
    assert ax.get_xlim() == (0, 8)


def test_an_empty_strip_has_no_houses(ax):
    assert not len(boxes(rv.plot.configuration("000", ax=ax)))


def test_houses_on_a_line_have_their_width_and_wrap_round_a_ring(ax):
    rv.plot.configuration([2.5, 9.0], rv.Continuum(width=2), length=10, ax=ax)
    assert boxes(ax)[:, :2].tolist() == [[2.5, 4.5], [9, 11], [-1, 1]]


def test_a_long_sample_is_shaded_by_its_density(ax):
    sample = np.concatenate([np.tile([1, 0], 50_000), np.ones(100_000, int)])
    (shade,) = rv.plot.configuration(sample, ax=ax).images
    left, right = np.split(shade.get_array()[-1], 2)
    assert (set(left.tolist()), set(right.tolist())) == ({0.5}, {1})


@pytest.mark.parametrize(
    ("model", "width"), [(rv.Egoistic(), 1), (rv.Kmer(3), 1), (rv.Continuum(0.5, 1), 0.5)]
)
def test_each_column_rises_from_its_event(model, width, ax):
    events = rv.history(model, 40, boundary="closed", seed=1)
    rv.plot.history(events, model, length=40, ax=ax)
    expected = events.select("position", right=pl.col("position") + width, bottom="time")
    assert boxes(ax) == pytest.approx(expected.to_numpy())


def test_until_cuts_the_history(ax):
    events = pl.DataFrame({"time": [0.5, 2.0], "position": [3, 0]})
    assert boxes(rv.plot.history(events, until=1, ax=ax)).tolist() == [[3, 4, 0.5]]


def test_moves_at_infinite_time_form_a_band_on_top(ax):
    events = pl.DataFrame({"time": [0.5, 2.0, np.inf], "position": [3, 0, 1]})
    bottoms = boxes(rv.plot.history(events, ax=ax))[:, 2]
    assert 2 < bottoms[2] < ax.get_yticks()[-1] < ax.get_ylim()[1]
    assert ax.get_yticklabels()[-1].get_text() == "∞"


def test_a_long_history_is_shaded_by_its_density_over_time(ax):
    events = rv.history(rv.Egoistic(), 16_000, seed=1)
    (shade,) = rv.plot.history(events, length=16_000, until=1, ax=ax).images
    rows = shade.get_array()
    assert rows[-1].mean() == pytest.approx((events["time"] < 1).sum() / 16_000)
    assert rows[len(rows) // 2 - 1].mean() == pytest.approx((events["time"] < 0.5).sum() / 16_000)


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: rv.plot.configuration([0.5, 2.5]), ValueError, "Continuum"),
        (lambda: rv.plot.configuration("01x"), ValueError, "word made of"),
        (lambda: rv.plot.configuration("0101", length=2), ValueError, "reach the last house"),
        (lambda: rv.plot.configuration("01", "egoistic"), TypeError, "model must be"),
        (lambda: rv.plot.configuration([np.nan], rv.Continuum()), ValueError, "positions"),
        (lambda: rv.plot.history([1, 2]), TypeError, "rv.history"),
        (lambda: rv.plot.history(rv.history(rv.Continuum(), 9)), ValueError, "Continuum model"),
        (lambda: rv.plot.history(rv.history(rv.Egoistic(), 9), until=0), ValueError, "until"),
    ],
)
def test_mistakes_are_named(call, error, message):
    with pytest.raises(error, match=message):
        call()
