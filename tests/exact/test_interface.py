"""Arguments, limits, very long numbers, interruption and the command line."""

import copy
import json
import math
import os
import pickle
import signal
import sys
import threading
import time
from fractions import Fraction

import numpy as np
import polars as pl
import pytest

import riviera_rs as rv
from riviera_rs import exact
from riviera_rs.cli import main
from riviera_rs.exact.problem import estimated_seconds

PEAKS, HALF = rv.Egoistic(), rv.Egoistic("1/2")
WIDE = rv.LocalRule({"0???_???0": 1, "1?0?_0???": 2, "0??1_??11": 3})


def test_columns():
    schema = {"value": pl.Float64, "exact": pl.String, "log10": pl.Float64}
    for key, table in {
        "empty": exact.distribution(HALF, np.int32(6)),
        "order": exact.cumulants(HALF, 6.0),
        "houses": exact.jammed_counts(rv.Riviera(), 3, ["altruists", "predators"], boundary="open"),
        "length": exact.by_length(HALF, "mgf", np.arange(3), lam=1),
    }.items():
        assert table.schema == pl.Schema({key: pl.Int64, **schema})


def test_log10_survives_overflow_and_is_of_the_absolute_value():
    _, value, text, log10 = exact.by_length(PEAKS, "pgf", 3, z="-1e200").row(0)
    assert (value, log10) == (math.inf, pytest.approx(400 - math.log10(3)))
    assert Fraction(text) == Fraction(10**400 - 2 * 10**200, 3)
    assert exact.cumulants(PEAKS, 1, 2).row(1) == (2, 0.0, "0", -math.inf)
    assert exact.cumulants(PEAKS, math.inf, 3)["log10"][2] == pytest.approx(math.log10(2 / 945))
    near_one = exact.distribution(rv.Egoistic("1e-30"), 3)["log10"][1]
    assert near_one == pytest.approx(-2e-30 / math.log(10), rel=1e-12, abs=0)


def test_log10_of_a_single_number_near_one(capsys):
    assert main(["exact", "pattern", "--word", "0", "--tau", "1e-60", "--format", "json"]) == 0
    [row] = json.loads(capsys.readouterr().out)
    assert row["log10"] == pytest.approx(-1e-60 / math.log(10), rel=1e-12, abs=0)


@pytest.mark.parametrize("zeros", [0, 600, 30_000])
def test_to_fraction_reduces(zeros):
    assert exact.to_fraction(f"-12{'0' * zeros}/018{'0' * zeros}") == Fraction(-2, 3)
    assert exact.to_fraction(f"0/7{'0' * zeros}") == 0


def test_local_rules_get_the_solvers_of_named_models():
    peaks = rv.LocalRule({"0_?": 5, "1_0": 5})
    assert exact.mean_empty(peaks, 10**15) == Fraction(10**15 + 1, 3)
    assert exact.pattern(rv.Covering(2), "010") == Fraction(2, 15)
    covering = rv.LocalRule({"00_": 2, "0_0": 2, "_00": 2})
    assert exact.mean_empty(covering, 500) == exact.mean_empty(rv.Covering(3), 500)


def test_numbers_of_more_than_4300_digits(capsys):
    limit = getattr(sys, "get_int_max_str_digits", lambda: 0)
    before = limit()
    m = exact.sparsest_probability(PEAKS, 4001)
    assert len(str(m)) > 2 * 4300
    assert repr(m) == f"Fraction({str(m).replace('/', ', ')})"
    assert exact.to_fraction(f"{m}") == m == pickle.loads(pickle.dumps(m)) == copy.deepcopy(m)
    assert exact.by_length(PEAKS, "sparsest_probability", 4001)["exact"][0] == str(m)
    assert main(["exact", "sparsest-probability", "--length", "4001"]) == 0
    assert str(m) in capsys.readouterr().out
    assert (
        main(["exact", "pattern", "--word", "010101", "--tau", "1e-900", "--format", "json"]) == 0
    )
    [row] = json.loads(capsys.readouterr().out)
    assert exact.to_fraction(row["exact"]) == exact.pattern(PEAKS, "010101", "1e-900")
    assert (row["value"], row["log10"]) == (0, pytest.approx(-2700))
    assert limit() == before


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: exact.mean_empty("egoistic", 3), TypeError, "model"),
        (lambda: exact.mean_empty(PEAKS, -1), ValueError, "length"),
        (lambda: exact.mean_empty(PEAKS, 2.5), ValueError, "length"),
        (lambda: exact.mean_empty(PEAKS, True), TypeError, "length"),
        (lambda: exact.mean_empty(PEAKS, math.inf), ValueError, "length"),
        (lambda: exact.mean_empty(PEAKS, 2, boundary="ring"), ValueError, "at least 3"),
        (lambda: exact.mean_empty(PEAKS, 2, boundary="loop"), ValueError, "boundary"),
        (lambda: exact.mean_empty(PEAKS, 4, initial="010"), ValueError, "initial"),
        (lambda: exact.pgf(PEAKS, 3, math.nan), ValueError, "z"),
        (lambda: exact.mgf(PEAKS, 3, 1, digits=0), ValueError, "digits"),
        (lambda: exact.mgf(PEAKS, 3, 1e17), ValueError, "lam"),
        (lambda: exact.cumulants(PEAKS, 3, 1001), ValueError, "order"),
        (lambda: exact.cumulants(PEAKS, math.inf, initial=0.5), ValueError, "finite"),
        (lambda: exact.fano_factors(rv.Kmer(1), 3), ValueError, "undefined"),
        (lambda: exact.configuration_probability(PEAKS, "0?1"), ValueError, "word"),
        (lambda: exact.jammed_counts(PEAKS, 3, "wolves"), ValueError, "predators"),
        (lambda: exact.by_length(PEAKS, "distribution", 3), ValueError, "quantity"),
        (lambda: exact.by_length(PEAKS, "pgf", 3), TypeError, "z"),
        (lambda: exact.by_length(PEAKS, "mean_empty", 3, z=2), ValueError, "z"),
        (lambda: exact.by_length(PEAKS, "mean_empty", []), ValueError, "lengths"),
        (lambda: exact.pattern(PEAKS, "01", 2), ValueError, "tau"),
        (lambda: exact.to_fraction("1/0"), ValueError, "ratio"),
        (lambda: exact.pattern(HALF, "01"), rv.UnsupportedModelError, "theory.patterns"),
        (lambda: exact.cumulants(HALF, math.inf), rv.UnsupportedModelError, "theory.cumulants"),
        (lambda: exact.distribution(rv.Continuum(), 5), rv.UnsupportedModelError, "simulate"),
        (lambda: exact.jamming_density(rv.Continuum()), rv.UnsupportedModelError, "theory"),
    ],
)
def test_bad_arguments(call, error, message):
    with pytest.raises(error, match=message):
        call()


@pytest.mark.parametrize("model", [HALF, rv.Kmer(10_000), rv.Riviera(), WIDE], ids=repr)
@pytest.mark.parametrize("length", [10**7, 10**18])
@pytest.mark.parametrize("quantity", ["mean_empty", "distribution", "cumulants", "jammed_counts"])
def test_sizes_past_the_limit_are_refused(model, length, quantity):
    argument = {"cumulants": 4, "jammed_counts": (False, False)}.get(quantity)
    assert estimated_seconds(quantity, argument, model, length, "closed", None) == math.inf
    with pytest.raises(ValueError, match=r"would take about|at most"):
        getattr(exact, quantity)(model, length)


@pytest.mark.parametrize(
    "call",
    [
        lambda: exact.distribution(PEAKS, 10**5),
        lambda: exact.distribution(rv.Riviera(), 60),
        lambda: exact.distribution(WIDE, 40, boundary="ring"),
        lambda: exact.distribution(rv.Riviera(), 40, initial=0.5),
        lambda: exact.pattern(PEAKS, "01" * 10**5),
        lambda: exact.configuration_probability(HALF, "01" * 10**4),
        lambda: exact.mgf(HALF, 10**6, 1),
        lambda: exact.jamming_density(rv.Egoistic("1e30")),
    ],
)
def test_refusals_state_the_cost(call):
    with pytest.raises(ValueError, match=r"would take about \S+ (s|GB)"):
        call()


def test_estimates_grow_with_the_work():
    def seconds(model, length):
        return estimated_seconds("distribution", None, model, length, "ring", None)

    assert seconds(PEAKS, 100) < seconds(HALF, 100) < 0.1 < seconds(HALF, 1000) < math.inf
    assert seconds(rv.Riviera(), 15) < 0.1 < seconds(rv.Riviera(), 33) < math.inf
    assert seconds(rv.Continuum(), 5) == math.inf


@pytest.mark.skipif(sys.platform == "win32", reason="sends a POSIX signal")
@pytest.mark.parametrize(
    "call",
    [
        lambda: exact.distribution(PEAKS, 15_000),
        lambda: exact.distribution(HALF, 1500),
        lambda: exact.distribution(rv.Riviera(), 35),
        lambda: exact.mgf(HALF, 30_000, 1),
        lambda: exact.jammed_counts(rv.Riviera(), 20_000),
        lambda: exact.pattern(PEAKS, "?" * 2500),
        lambda: exact.jamming_density(rv.Riviera(), 2000),
    ],
)
def test_ctrl_c_stops_work_that_would_take_many_seconds(call):
    timer = threading.Timer(0.1, os.kill, (os.getpid(), signal.SIGINT))
    started = time.process_time()
    timer.start()
    try:
        with pytest.raises(KeyboardInterrupt):
            call()
    finally:
        timer.cancel()
    assert time.process_time() - started < 3


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        ("--length 3", ["2/3", "1/3"]),
        ("mean-empty --epsilon 1/2 --length 3:5", ["3/2", "11/6", "53/24"]),
        ("mean_empty --initial 0010 --boundary open", ["1/2"]),
        ("pgf --z -1/2 --length 2", ["-1/2"]),
        ("mgf --lam 1 --digits 5 --length 1", ["2.7183"]),
        ("fano-factors --length inf --order 2", ["1", "2/15"]),
        ("distribution --model riviera --length 7 --boundary open", ["401/630", "229/630"]),
        ("jammed-counts --model riviera --length 4 --resistant-to predators", ["3"]),
        ("configuration-probability --word 010", ["1/3"]),
        ("pattern --word 0?0 --tau 1", ["2/15"]),
        ("jamming-density --rule 0_0=1,1_0=1/2,0_1=1/2 --digits 6", ["0.632121"]),
    ],
)
def test_command_line(arguments, expected, capsys):
    assert main(["exact", *arguments.split(), "--format", "json"]) == 0
    assert [row["exact"] for row in json.loads(capsys.readouterr().out)] == expected


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("distribution", "needs --length"),
        ("pgf --length 3", "needs --z"),
        ("distribution --length 3,4", "one --length"),
        ("distribution --length 3 --order 2", "not --order"),
        ("jamming-density --boundary ring", "not --boundary"),
        ("distribution --length 1e9", "would take about"),
        ("distribution --model continuum --length 3", "simulate"),
    ],
)
def test_command_line_mistakes(arguments, message, capsys):
    assert main(["exact", *arguments.split()]) == 2
    [line] = capsys.readouterr().err.splitlines()
    assert message in line


@pytest.mark.parametrize(
    ("arguments", "complaint"), [("--lenght 4", "mean --length?"), ("mean", "'mean-empty'")]
)
def test_a_typo_is_told_what_was_meant(arguments, complaint, capsys):
    assert main(["exact", *arguments.split()]) == 2
    assert complaint in capsys.readouterr().err
