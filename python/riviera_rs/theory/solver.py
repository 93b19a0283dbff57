"""What the solvers of time-dependent observables share."""

from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from .._checks import Rate
from .mesh import Floats

# The largest whole number that a float holds exactly, for formulas that take any size.
ANY_SIZE = 2**53
# Mean waiting times after which a process has ended, to far below rounding error.
LIFETIMES = 64
# Of a rate, and of the chance that a site starts empty or occupied.
SMALLEST, _LARGEST = Fraction(1, 10**20), 10**20


class Answer(NamedTuple):
    """Values, with their absolute errors if the table has a column for those."""

    value: Floats
    error: Floats | None = None

    def columns(self) -> dict[str, Floats]:
        return {
            name: column.ravel() for name, column in self._asdict().items() if column is not None
        }


class Solver:
    """Arguments arrive checked and sorted. Results are [time] or [time, key].

    `limits` names the observables that a solver has, each with its largest key.
    """

    limits: Mapping[str, int]

    def density(self, times: Floats) -> Floats:
        raise NotImplementedError

    def voids(self, times: Floats, sizes: Floats) -> Floats:
        raise NotImplementedError

    def clusters(self, times: Floats, sizes: Floats) -> Floats:
        raise NotImplementedError

    def correlations(self, times: Floats, distances: Floats) -> Floats:
        raise NotImplementedError

    def patterns(self, times: Floats, words: list[str]) -> Floats:
        raise NotImplementedError


def check_rates(model: object, rates: Iterable[Rate]) -> None:
    """Refuses rates that floats cannot hold side by side."""
    if any(rate != "+0" and rate and not SMALLEST <= rate <= _LARGEST for rate in rates):
        raise ValueError(f"theory takes rates of 0, '+0' or from 1e-20 to 1e20, got {model}")


def attempts(rate: Rate, times: Floats) -> Floats:
    """Rate times time, where "+0" acts only at infinite time and 0 never."""
    if isinstance(rate, Fraction) and rate > 0:
        # The cap is as good as infinity, and cannot overflow when multiplied by a size.
        return np.minimum(times, 1e100) * float(rate)
    return np.where(np.isinf(times) & (rate == "+0"), 1e100, 0.0)


def log_empty(occupied: Fraction) -> float:
    """log(1 - occupied), accurate at both ends, and finite so that 0 times it is 0."""
    if occupied < Fraction(1, 2):
        return float(np.log1p(-float(occupied)))
    empty = float(1 - occupied)
    return float(np.log(empty)) if empty else -1e100
