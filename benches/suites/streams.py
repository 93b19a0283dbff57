"""Stream 2 against stream 1, at ten times the length, and on two threads."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import riviera_rs as rv
from suites.simulation import TIMED, simulate
from timing import Row, best_seconds

OWN = rv.LocalRule({"0?_?0": 1, "1?_00": 2, "00_?1": "1/2"})

# Work, floor, goal, model, length, other arguments.
CASES: list[tuple[str, float, float, Any, float, dict[str, Any]]] = [
    ("`Egoistic(1/2)`, ten times", 3, 10, rv.Egoistic("1/2"), 2e7, TIMED),
    ("`Riviera(1/2)`, ten times", 6, 20, rv.Riviera("1/2"), 1e7, TIMED),
    ("`Riviera(2)`, jammed", 6, 20, rv.Riviera(2), 3e7, {}),
    ("`0?_?0=1,1?_00=2,00_?1=1/2`, jammed", 2.5, 10, OWN, 2e7, {}),
    ("`Continuum(egoistic=False)`, jammed", 3, 10, rv.Continuum(egoistic=False), 3e6, {}),
]


def rows() -> Iterator[Row]:
    for work, floor, goal, model, length, arguments in CASES:
        old, new = (partial(simulate, model, stream=stream, **arguments) for stream in (1, 2))
        before, now = best_seconds(partial(old, length), partial(new, length), repeats=2)
        detail = f"{length / now:.2g} against {length / before:.2g} a second; the goal is {goal}x"
        yield Row(f"{work}, length {length:g}", before / now, floor, detail=detail)
        jobs = (partial(new, 10 * length, threads=threads) for threads in (1, 2))
        one, two = best_seconds(*jobs, repeats=1)
        yield Row("Its speed at ten times the length", 10 * now / one, 0.85)
        yield Row("Two threads against one, on that sample", one / two, 1.7)
