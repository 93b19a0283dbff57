"""An argument means the same in whatever container it comes."""

from fractions import Fraction

import numpy as np
import pandas as pd
import polars as pl
import pytest

import riviera_rs as rv
from riviera_rs import exact, theory

HALF = rv.Egoistic("1/2")
ORDERED = {
    "pandas frame": pd.DataFrame,
    "named frame": lambda values: pd.DataFrame({"7": values}),
    "nullable frame": lambda values: pd.DataFrame(values).convert_dtypes(),
    "pandas series": lambda values: pd.Series(values, index=range(9, 9 - len(values), -1)),
    "pandas index": pd.Index,
    "polars frame": pl.DataFrame,
    "polars series": pl.Series,
    "column": lambda values: np.array(values)[:, None],
    "row": lambda values: np.array([values]),
    "objects": lambda values: np.array(values, dtype=object),
    "nothing masked": np.ma.array,
}
UNORDERED = {"set": set, "iterator": iter, "keys": lambda values: dict.fromkeys(values).keys()}
UNCLEAR = {
    "two pandas columns": lambda values: pd.DataFrame({0: values, 1: values}),
    "two polars columns": lambda values: pl.DataFrame({"a": values, "b": values}),
    "a table's row": lambda values: pd.DataFrame([values]),
    "matrix": lambda values: np.array([values, values]),
    "dict": lambda values: dict.fromkeys(values, 1),
    "masked": lambda values: np.ma.array(values, mask=np.arange(len(values)) == 1),
}
ABOUT_GRIDS = {
    "lengths": ["matrix"],
    "word": ["two pandas columns", "two polars columns", "matrix"],
}
LISTS = {
    "times": ([0.5, 0.7, 0.9], lambda x: rv.simulate(HALF, 99, times=x, seed=1).density().rows()),
    "theory times": ([0.5, 0.7], lambda x: theory.density(rv.Egoistic(), x).rows()),
    "sizes": ([2, 3], lambda x: theory.clusters(rv.Egoistic(), sizes=x).rows()),
    "lams": ([0.5, 2.0], lambda x: theory.cgf(rv.Egoistic(), x).rows()),
    "patterns": (["010", "11"], lambda x: theory.patterns(rv.Egoistic(), x).rows()),
    "lengths": ([4, 6], lambda x: exact.by_length(HALF, "mean_empty", x).rows()),
    "bins": ([0.5, 1.5], lambda x: rv.simulate(rv.Continuum(), 99, bins=x, seed=1).voids().rows()),
}
STATES = {
    "initial": ([0, 1, 0, 0, 0], lambda x: exact.mean_empty(HALF, 5, initial=x)),
    "word": ([0, 1, 0, 1, 0], lambda x: exact.configuration_probability(HALF, x)),
    "pattern": ([0, 1, 0], lambda x: exact.pattern(rv.Egoistic(), x)),
}


@pytest.mark.parametrize("argument", LISTS | STATES)
def test_containers_give_their_values(argument):
    values, call = (LISTS | STATES)[argument]
    containers = ORDERED | UNORDERED if argument in LISTS else ORDERED
    results = {name: call(container(values)) for name, container in containers.items()}
    assert results == dict.fromkeys(containers, call(values))


@pytest.mark.parametrize("argument", LISTS | STATES)
def test_containers_without_one_clear_sequence_are_refused(argument):
    values, call = (LISTS | STATES)[argument]
    for name, container in (UNCLEAR if argument in LISTS else UNCLEAR | UNORDERED).items():
        if name not in ABOUT_GRIDS.get(argument, ()):
            with pytest.raises(TypeError, match=r"must be|masked"):
                call(container(values))


def test_a_table_of_lengths_or_of_sites_is_about_grids():
    by_shape = exact.by_length(HALF, "mean_empty", np.array([[2, 3], [2, 4]]))
    assert by_shape.equals(exact.by_length(HALF, "mean_empty", [(2, 3), (2, 4)]))
    for name, rows in zip(ABOUT_GRIDS["word"], ["11/11/11", "11/11/11", "111/111"], strict=True):
        found = exact.configuration_probability(rv.Kmer(2), UNCLEAR[name]([1, 1, 1]))
        assert found == exact.configuration_probability(rv.Kmer(2), rows) > 0
    assert exact.configuration_probability(rv.Egoistic(0), np.eye(2)) == Fraction(1, 2)


@pytest.mark.parametrize(
    "missing", [pd.Series([0, None, 1], dtype="Int64"), pl.Series([0, None, 1])]
)
def test_missing_entries_are_refused(missing):
    with pytest.raises((TypeError, ValueError), match="times"):
        theory.density(HALF, missing)
    with pytest.raises((TypeError, ValueError), match="initial"):
        exact.mean_empty(HALF, 3, initial=missing)


@pytest.mark.parametrize(
    "call",
    [
        lambda n: rv.Egoistic(n(np.float32(0.1))),
        lambda n: rv.Egoistic(n("+0")),
        lambda n: rv.Kmer(n(3)),
        lambda n: rv.Continuum(n(2), n(0.5), n(False)),
        lambda n: rv.sample(
            HALF, n(30), time=n(1.5), initial=n(0.2), seed=n(4), index=n(1)
        ).tolist(),
        lambda n: rv.simulate(HALF, n(30), n(5), seed=n(1), threads=n(1)).density().rows(),
        lambda n: exact.pgf(HALF, n(5), n(Fraction(1, 3)), boundary=n("open"), initial=n("00100")),
        lambda n: exact.mgf(HALF, n(5), n(0.5), n(12)),
        lambda n: theory.cumulants(HALF, n(2), initial=n(0.25)).rows(),
    ],
)
def test_an_array_without_axes_is_its_value(call):
    assert call(np.array) == call(lambda value: value)


@pytest.mark.parametrize("value", [np.array(True), np.ma.masked, np.timedelta64(5, "ns")])
def test_what_only_converts_to_a_number_is_refused(value):
    with pytest.raises(TypeError, match="k must be"):
        rv.Kmer(value)


def test_a_sample_has_a_probability():
    sites = rv.sample(HALF, 9, boundary="closed", seed=1)
    word = "".join(map(str, sites.astype(int)))
    chance = exact.configuration_probability(HALF, sites)
    assert chance == exact.configuration_probability(HALF, word) > 0
