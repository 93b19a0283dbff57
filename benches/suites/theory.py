"""What further times cost in `rv.theory`, and how long its default tables take."""

import math
import subprocess
import sys
from collections.abc import Iterator
from functools import partial

import numpy as np

import riviera_rs as rv
from riviera_rs import theory
from riviera_rs.theory import continuum
from timing import Row, best_seconds

_HALF = rv.Egoistic("1/2")
_LATTICE = (theory.density, theory.voids, theory.clusters, theory.correlations)
_DENSITY_AND_VOIDS = _LATTICE[:2]
_MODELS = [
    (rv.Egoistic(1), _LATTICE),
    (_HALF, _LATTICE),
    (rv.Egoistic("+0"), _LATTICE),
    (rv.Egoistic(1000), _LATTICE),
    (rv.Cooperative(1, 0.3, 2), _LATTICE),
    (rv.Riviera(1), _LATTICE),
    (rv.Kmer(3), _DENSITY_AND_VOIDS),
    (rv.Continuum(1, 1), _DENSITY_AND_VOIDS),
    (rv.Continuum(1, 10), _DENSITY_AND_VOIDS),
]


def _afresh(function, *arguments) -> None:
    """Calls a function without the solution that an earlier call left behind."""
    continuum.observables._solved.cache_clear()
    continuum.gaps.amplitude_down_to.cache_clear()
    function(*arguments)


def _many_times_row(model, functions) -> Row:
    # A list, since its elements take longer to check than an array's.
    times = np.geomspace(1e-3, 1e3, 1000).tolist()
    seconds = {
        function.__name__: best_seconds(
            partial(_afresh, function, model, 1.0), partial(_afresh, function, model, times)
        )
        for function in functions
    }
    worst = max(seconds, key=lambda name: seconds[name][1] / seconds[name][0])
    one, many = seconds[worst]
    detail = f"{worst}: {many * 1e3:.2f} ms against {one * 1e3:.2f} ms"
    return Row(f"1,000 times over one, worst table, {model}", many / one, 3, "x", detail, True)


def _default_tables_row(model, functions) -> Row:
    (seconds,) = best_seconds(lambda: [_afresh(function, model) for function in functions])
    names = ", ".join(function.__name__ for function in functions)
    return Row(f"Default tables, {model}", seconds, 1, " s", names, at_most=True)


def rows() -> Iterator[Row]:
    for row in _many_times_row, _default_tables_row:
        yield from (row(model, functions) for model, functions in _MODELS)

    densities = np.linspace(0.5, 0.99, 50)
    for work, function, *arguments in [
        ("Cumulants, epsilon 1/2", theory.cumulants, _HALF),
        ("Cumulants, epsilon 1000", theory.cumulants, rv.Egoistic(1000)),
        ("Cumulants, continuum", theory.cumulants, rv.Continuum()),
        ("cgf at 101 points, epsilon 1/2", theory.cgf, _HALF, np.linspace(-5, 5, 101)),
        ("Rate function at 50 points, epsilon 1/2", theory.rate_function, _HALF, densities),
        ("Entropy at 50 points, Riviera", theory.entropy, rv.Riviera(), np.linspace(0.5, 2 / 3)),
        ("Clusters up to 200, epsilon 1/2", theory.clusters, _HALF, math.inf, range(1, 201)),
    ]:
        yield Row(work, best_seconds(partial(function, *arguments))[0], 1, " s", at_most=True)

    command = [sys.executable, "-m", "riviera_rs", "theory", "--epsilon", "1/2"]
    (seconds,) = best_seconds(lambda: subprocess.run(command, check=True, capture_output=True))
    yield Row("`riviera theory --epsilon 1/2`, with start-up", seconds, 1, " s", at_most=True)
