"""What the tests of the general theory share."""

import numpy as np

import riviera_rs as rv

UNSOLVED = rv.LocalRule({"0?_?0": 1, "1?_00": 2, "00_?1": "1/2"})
LOPSIDED = rv.LocalRule({"0_0": 1, "01_0": 2, "0_10": 1})
QUICK = {"seconds": 0.2}


def assert_covers(table, expected, largest_error, slack=0.0):
    assert table["error"].max() <= largest_error
    assert_within(table["value"].to_numpy(), expected, table["error"].to_numpy() + slack)


def assert_within(values, expected, errors):
    for value, truth, error in np.broadcast(values, np.asarray(expected), errors):
        assert value == truth or abs(value - truth) <= error
