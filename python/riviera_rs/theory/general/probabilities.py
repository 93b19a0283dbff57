"""The observables that are probabilities of patterns."""

import re
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from ..mesh import Floats
from ..solver import Answer
from .convergence import Estimate, Level, error_of_last, spread
from .effort import Clock, Effort
from .words import LONGEST, Question, Solution, Words

LARGEST_KEY = 200
_ROUNDING = 1e-14
_TYPICAL = ("1", "11", "101", "111")

_PATTERN_OF: dict[str, Callable[[Any], str]] = {
    "density": lambda _: "1",
    "voids": lambda size: f"1{'0' * size}1",
    "clusters": lambda size: f"0{'1' * size}0",
    "correlations": lambda distance: f"1{'?' * (distance - 1)}1" if distance else "1",
    "patterns": str,
}


def solve(
    words: Words, observable: str, times: Floats, keys: Sequence[object], effort: Effort
) -> Answer:
    """Values and errors by [time, key]."""
    wanted = [_PATTERN_OF[observable](key).strip("?") for key in keys]
    probes = [_probes(pattern, words.rule.span) for pattern in wanted]
    patterns = [*wanted, *sorted({*_TYPICAL}.union(*probes))]
    columns = {pattern: column for column, pattern in enumerate(patterns) if column >= len(wanted)}

    def read(solution: Solution, _: Clock) -> tuple[Floats, float]:
        values = solution.values.reshape(len(times), -1).clip(0, 1)
        if observable == "correlations":
            values[:, : len(wanted)] -= values[:, [columns["1"]]] ** 2
        return values, solution.error + _ROUNDING

    def judge(levels: Sequence[Level], window: int) -> Estimate:
        last, error = (
            levels[-1],
            error_of_last(levels, window, [columns[each] for each in _TYPICAL]),
        )
        changes = spread(levels, window)
        failures = changes / (np.abs(last.values) + changes + 3 * last.noise)
        for column, pattern in enumerate(wanted):
            if (beyond := len(pattern) - last.length) > 0:
                near = [columns[probe] for probe in probes[column] if len(probe) <= last.length]
                failure = failures[:, near].max(axis=1, initial=0 if near else 1)
                # A correlation is a difference of probabilities, and its error does not pile up.
                size = last.values[:, column] * (window + beyond)
                if observable == "correlations":
                    size = last.values[:, columns["1"]] ** 2 * window
                error[:, column] += size * failure
        return Estimate(last.values[:, : len(wanted)], np.minimum(error[:, : len(wanted)], 1))

    return Answer(*words.settle(Question(observable, times, patterns, read, judge), effort))


def _probes(pattern: str, shortest: int) -> set[str]:
    """Shorter patterns of the same kind, which show whether it may be read from a Markov chain.

    Every length of word can be wrong alike about a pattern that is longer than all of them. Dimers
    leave no odd cluster, but a chain that sees only houses cannot tell.
    """
    if len(pattern) <= shortest:
        return set()
    run = max(re.finditer(r"(.)\1*", pattern), key=lambda found: len(found[0]))
    stems = {pattern, pattern[max(0, run.start() - 1) :]}
    lengths = range(1, min(len(pattern) - 1, LONGEST))
    return {stem[:length] + site for stem in stems for length in lengths for site in "01"}
