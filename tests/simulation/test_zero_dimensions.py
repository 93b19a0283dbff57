"""An array without dimensions is a number, also where other numbers take another path."""

import math

import numpy as np

import riviera_rs as rv


def test_a_number_of_bins():
    assert rv.simulate(rv.Continuum(), 100, bins=np.array(7), seed=1).voids().height == 7


def test_an_infinite_length():
    assert rv.exact.cumulants(rv.Egoistic(), np.array(math.inf), 1)["exact"].item() == "1/3"
