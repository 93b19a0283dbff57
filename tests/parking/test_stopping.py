"""`theory.time_at`."""

import math

import numpy as np
import polars as pl
import pytest

import riviera_rs as rv
from riviera_rs.theory import stopping


def times(model, densities, **options):
    return rv.theory.time_at(model, densities, **options)["value"].to_list()


def test_dimers_against_florys_formula():
    densities = np.array([1e-9, 0.01, 0.5, 0.86])
    expected = -np.log1p(np.log1p(-densities) / 2)
    assert times(rv.Kmer(2), densities) == pytest.approx(expected, rel=1e-9)


@pytest.mark.parametrize(
    "model",
    [rv.Riviera("1/2"), rv.Cooperative(1e-6, 1e3, 1), rv.Continuum(3, 1), rv.Ballistic(0.01)],
    ids=repr,
)
def test_it_inverts_the_density(model):
    densities = rv.theory.density(model)["value"].item() * np.array([0.1, 0.6, 0.999])
    reached = rv.theory.density(model, times(model, densities))["value"].to_numpy()
    assert reached == pytest.approx(densities, abs=1e-10)


def test_the_start_and_what_is_never_reached():
    assert times(rv.Egoistic(), [0, 2 / 3, 0.7, 1]) == [0, math.inf, math.inf, math.inf]
    assert times(rv.Kmer(1), [0.2, 0.25, 0.625], initial=0.25) == [0, 0, pytest.approx(math.log(2))]
    assert times(rv.Egoistic("+0"), 0.5) == [math.inf]
    with pytest.raises(ValueError, match="densities must be a number from 0 to 1"):
        times(rv.Egoistic(), 1.5)


def test_an_error_of_the_density_becomes_one_of_the_time(monkeypatch):
    def density(model, at, **options):
        return pl.DataFrame({"time": at, "value": -np.expm1(-at) / 2, "error": 1e-3 * (at > 0)})

    monkeypatch.setattr(stopping, "density", density)
    table = rv.theory.time_at(rv.Kmer(1), [0, 0.25, 0.4995, 0.5005, 0.6])
    assert table["error"].to_list() == [
        0,
        pytest.approx(math.log(0.25 / 0.249)),
        math.inf,
        math.inf,
        0,
    ]
