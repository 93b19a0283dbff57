import math

import numpy as np
import pytest

import riviera_rs as rv
from runs import tables

BAD_VALUES = {
    "length": [0, -1, 2.5, math.nan, math.inf, 10**19, 2],
    "samples": [0, 1.5, 10**18],
    "times": [-1, math.nan, [], [1, -math.inf], np.arange(10_001)],
    "boundary": ["periodic"],
    "initial": [1.5, -0.1, math.nan, "012", "0101", [0, 2] * 50],
    "seed": [-1, 0.5, 2**512],
    "observe": ["energy", ["patterns"]],
    "patterns": ["", "01x", "0" * 101],
    "max_distance": [-1, 10**6],
    "bins": [10],
    "threads": [0, 10**6],
}
BAD_TYPES = {
    "model": ["egoistic", rv.Egoistic, None],
    "length": [True, "100", None, [100]],
    "samples": [True],
    "times": ["1", None, [True], 1j],
    "boundary": [None],
    "initial": [[[0, 1]], object()],
    "seed": ["1", True, np.random.RandomState(1)],
    "observe": [3],
    "patterns": [101],
    "progress": ["yes"],
    "executor": [4],
    "checkpoint": [True],
}


@pytest.mark.parametrize(
    ("error", "name", "value"),
    [
        pytest.param(error, name, value, id=f"{error.__name__}-{name}-{index}")
        for error, cases in ((ValueError, BAD_VALUES), (TypeError, BAD_TYPES))
        for name, values in cases.items()
        for index, value in enumerate(values)
    ],
)
def test_the_error_names_the_argument(error, name, value):
    with pytest.raises(error, match=name):
        rv.simulate(**{"model": rv.Egoistic(), "length": 100, name: value})


@pytest.mark.parametrize("epsilon", ["1e-400", "1e400"])
def test_rates_that_floats_cannot_hold_are_refused(epsilon):
    with pytest.raises(ValueError, match=r"epsilon.*1e-300"):
        rv.simulate(rv.Egoistic(epsilon), 100)


def test_counts_may_be_floats_or_numpy_integers_and_times_unsorted():
    loose = rv.simulate(rv.Egoistic(), 1e3, np.int16(4), times=np.array([2, 1, 2]), seed=np.int8(1))
    assert tables(loose) == tables(rv.simulate(rv.Egoistic(), 1000, 4, times=[1, 2], seed=1))


@pytest.mark.parametrize("function", [rv.sample, rv.history])
@pytest.mark.parametrize("model", [rv.Egoistic(), rv.Continuum()], ids=repr)
def test_a_sample_too_large_for_memory_is_refused(function, model):
    with pytest.raises(ValueError, match="GB of memory"):
        function(model, 10**14)


def test_a_general_rule_past_its_limit_is_refused():
    with pytest.raises(ValueError, match="more samples"):
        rv.simulate(rv.LocalRule({"0_0": 1, "11_": 1}), 10**12)


@pytest.mark.parametrize(("name", "value"), [("index", -1), ("index", 10**18), ("time", -1)])
def test_bad_arguments_of_sample(name, value):
    with pytest.raises(ValueError, match=name):
        rv.sample(rv.Egoistic(), 100, **{name: value})


def test_a_table_that_was_not_observed_says_how_to_get_it():
    run = rv.simulate(rv.Egoistic(), 100, observe="density")
    with pytest.raises(ValueError, match="'clusters' in observe"):
        run.clusters()
    with pytest.raises(ValueError, match="patterns="):
        run.patterns()
    with pytest.raises(ValueError, match="order"):
        run.cumulants(13)
