"""The general theory of the chain, and the proved bounds."""

import math
import time
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np

import riviera_rs as rv
from riviera_rs import exact, theory
from timing import Row

_UNSOLVED = rv.LocalRule({"0?_?0": 1, "1?_00": 2, "00_?1": "1/2"})
_CLOSING = rv.LocalRule({"0_0": 1, "01_0": 2, "0_10": 1})


def _timed(job: Callable[[], Any]) -> tuple[Any, float]:
    start = time.perf_counter()
    return job(), time.perf_counter() - start


def rows() -> Iterator[Row]:
    for work, job, most_error, most_seconds in [
        ("Density where the equations close", partial(theory.density, _CLOSING), 1e-11, 1),
        (
            "Density of a rule that does not close",
            partial(theory.density, _UNSOLVED, [1, math.inf]),
            1e-7,
            10,
        ),
        ("Clusters of Kmer(2)", partial(theory.clusters, rv.Kmer(2)), None, None),
        ("Variance of Riviera(1)", partial(theory.cumulants, rv.Riviera(), 2), None, None),
        ("Cumulants of Kmer(2)", partial(theory.cumulants, rv.Kmer(2)), None, None),
        (
            "Entropy of that rule at 50 points",
            partial(theory.entropy, _UNSOLVED, np.linspace(0.3, 0.8)),
            None,
            None,
        ),
    ]:
        table, seconds = _timed(job)
        yield Row(
            f"{work}: error",
            table["error"].max(),
            most_error,
            "",
            f"last value {table['value'][-1]}",
            True,
        )
        yield Row(f"{work}: time", seconds, most_seconds, " s", at_most=True)

    for model, digits in (
        (rv.Egoistic("1/2"), 1000),
        (rv.Kmer(3), 1000),
        (rv.Riviera("1/2"), 100),
        (rv.Riviera(), 1000),
    ):
        seconds = _timed(partial(exact.jamming_bounds, model, digits))[1]
        yield Row(f"Bounds to {digits} digits, {model}", seconds, None, " s")
    (low, high), seconds = _timed(partial(exact.jamming_bounds, _UNSOLVED, seconds=10))
    yield Row(
        "Width of the bracket of any rule, seconds=10",
        float(high - low),
        1e-3,
        "",
        f"took {seconds:.1f} s",
        True,
    )
