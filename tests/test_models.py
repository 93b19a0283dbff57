import dataclasses
import math
import pickle
from fractions import Fraction

import numpy as np
import pytest

import riviera_rs as rv
from enumeration import jammed_probabilities

MODELS = [
    rv.Egoistic("+0"),
    rv.Cooperative(1, 0.3, 2),
    rv.Riviera("1/2"),
    rv.Kmer(2),
    rv.Covering(3),
    rv.LocalRule({"0_0": 1, "1_0": "1/2"}),
    rv.LocalRule({"__/__": 1, "0_": 2}),
    rv.Avoiding("11", "1/1"),
    rv.Settlement(egoistic=True),
    rv.Continuum(1, 0.5, egoistic=False),
]


@pytest.mark.parametrize("model", MODELS, ids=repr)
def test_models_are_frozen_values(model):
    assert {model} == {pickle.loads(pickle.dumps(model)), eval(repr(model), vars(rv))}
    with pytest.raises(dataclasses.FrozenInstanceError):
        setattr(model, dataclasses.fields(model)[0].name, 1)


@pytest.mark.parametrize("tenth", [0.1, "1/10", " 0.1 ", "1e-1", np.float32(0.1), Fraction(1, 10)])
def test_a_float_means_its_shortest_decimal(tenth):
    assert rv.Egoistic(tenth).epsilon == Fraction(1, 10)


@pytest.mark.parametrize(
    "bad", [-1, math.nan, math.inf, "1/0", "x", "", "1e999999999", 10**5000], ids=type
)
def test_bad_rates_are_value_errors(bad):
    with pytest.raises(ValueError, match="epsilon"):
        rv.Egoistic(bad)


@pytest.mark.parametrize("bad", [True, None, [1], 1j])
def test_rates_of_a_wrong_type_are_type_errors(bad):
    with pytest.raises(TypeError, match="epsilon"):
        rv.Egoistic(bad)


@pytest.mark.parametrize(
    ("rates", "message"),
    [
        ({"0_?": 1, "?_0": 2}, "overlap"),
        ({"00": 1}, "at least one _"),
        ({"000000000_": 1}, "at most 8"),
        ({"0_0": -1}, "at least 0"),
    ],
)
def test_bad_rules_are_refused(rates, message):
    with pytest.raises(ValueError, match=message):
        rv.LocalRule(rates)


@pytest.mark.parametrize("name", ["width", "clearance"])
@pytest.mark.parametrize("bad", [-1, math.nan, math.inf])
def test_bad_continuum_sizes_are_refused(name, bad):
    with pytest.raises(ValueError, match=name):
        rv.Continuum(**{name: bad})


@pytest.mark.parametrize(
    ("model", "boundary", "expected"),
    [
        (rv.Egoistic(1), "ring", {1: "2/45", 2: "26/45", 3: "17/45"}),
        (rv.Egoistic("+0"), "closed", {3: "8/15", 4: "7/15"}),
        (rv.Riviera(1), "open", {2: "401/630", 3: "229/630"}),
    ],
)
def test_the_enumeration_gives_known_values(model, boundary, expected):
    words = jammed_probabilities(model, 7, boundary)
    for empty, probability in expected.items():
        assert sum(p for w, p in words.items() if w.count("0") == empty) == Fraction(probability)
