"""Solves the equations of ever longer words until the answers settle."""

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from fractions import Fraction
from typing import NamedTuple, TypeAlias

import numpy as np

from ... import _core
from ..._progress import progress_bar
from ...errors import refusal
from ...models import LatticeModel
from ..mesh import Floats
from ..solver import check_rates
from .convergence import Estimate, Level, judge
from .effort import Clock, Effort, OutOfTimeError
from .graphs import Edges

LONGEST = 128
# Agreement among fewer words is cheap to improve on, and more often an accident.
_ENOUGH_WORDS = 1000
# Two windows of real lengths say much more than shorter memories do, and may always take this.
_LEAST_SECONDS = 0.5
# The error allowed to a step in time, and its share of the change from one length to the next.
_TIGHTEST, _LOOSEST, _SHARE = 1e-13, 1e-8, 2e-3
# A front from "+0" seeds runs for ever as their rate vanishes, so then a larger rate stands in.
_VANISHING, _MODERATE = 1e-14, 1e-6
# Past this many sweeps at the loosest tolerance, fronts are too rare for it to follow them.
_FIRST_SWEEPS, _MOST_SWEEPS = 30_000, 400_000


class Solution(NamedTuple):
    """See `Solution` in the core."""

    values: Floats
    jammed: Edges
    error: float
    words: int
    sweeps: int
    seconds: float
    length: int


# Gives the answers that follow from a solution, and their errors at that length.
Reading: TypeAlias = Callable[[Solution, Clock], tuple[Floats, Floats | float]]


class Question(NamedTuple):
    """What to solve for."""

    observable: str
    times: Floats
    patterns: list[str]
    read: Reading
    judge: Callable[[Sequence[Level], int], Estimate] = judge
    """Turns the levels, and the number of sites in a window, into the answers."""


class Words:
    """One rule, from sites that are occupied independently."""

    def __init__(self, model: LatticeModel, occupied: Fraction) -> None:
        self.model, self.occupied = model, occupied
        self.rule = _core.ChainTheory(model._rule())
        self.sweeps = 0
        """What the last words that were solved took. It grows with the length of the fronts."""
        self.start = (float(1 - occupied), float(occupied))
        # A rate too small or large for a float arrives as 0 or infinity.
        check_rates(
            model, (Fraction(str(min(max(rate, 1e-99), 1e99))) for rate in self.rule.rate_range)
        )

    def settle(self, question: Question, effort: Effort) -> Estimate:
        """The answers from the longest words that the effort allows, and their errors."""
        with progress_bar(question.observable) as report:
            try:
                return _Ladder(self, question, effort, Clock(effort.seconds, report)).climb()
            except OutOfTimeError:
                raise refusal(
                    f"theory's {question.observable} did not converge for {self.model}: its moves "
                    "are too wide, or its fronts run too far, for the time and memory allowed",
                    "more seconds, or rv.simulate",
                ) from None


class _Ladder:
    """The levels of one question."""

    def __init__(self, words: Words, question: Question, effort: Effort, clock: Clock) -> None:
        self._words, self._question, self._effort, self._clock = words, question, effort, clock
        reach = words.rule.reach
        self._step = max(1, (reach + 1) // 4)
        self._window = max(3, self._step * math.ceil((reach + 1) / self._step))
        self._has_stand_in = words.rule.has_infinitesimal and question.times[-1] == math.inf
        self._stand_in, self._tolerance = _VANISHING, _LOOSEST
        self._levels: list[Level] = []
        self._word_count = 0

    def climb(self) -> Estimate:
        costs = [self._begin()]
        first = self._levels[0].length
        with suppress(OutOfTimeError):
            while (length := self._levels[-1].length + self._step) <= LONGEST:
                # What is missing of the two windows will have to come from shorter memories.
                owed = costs[0] * (2 - min(2, (length - first) // self._window))
                left = self._effort.seconds - self._clock.spent - owed
                if owed and self._word_count < _ENOUGH_WORDS:
                    left = max(left, _LEAST_SECONDS - self._clock.spent)
                growth = (costs[-1] / costs[-3]) ** 0.5 if costs[2:] else 2
                if costs[-1] * growth > left or (not owed and self._has_converged()):
                    break
                spent = self._clock.spent
                self._add(self._level(length, 1.25 * left))
                costs.append(self._clock.spent - spent)
        last = self._levels[-1]
        for length in (last.length - self._window, last.length - 2 * self._window):
            if length < first:
                self._levels.append(self._level(length))
        self._levels.sort(key=lambda level: level.length)
        value, error = self._judge(self._levels)
        self._words.sweeps = last.sweeps
        if self._stand_in == _MODERATE:
            self._stand_in *= 16
            other = self._judge([*self._levels[:-1], self._level(last.length)]).value
            error += 2 * np.abs(
                np.subtract(other, value, where=other != value, out=np.zeros_like(value))
            )
        return Estimate(value, error)

    def _begin(self) -> float:
        """Solves the shortest words that hold every move, and returns what that cost."""
        length, seconds = max(2, self._words.rule.span), self._clock.limit / 4
        if self._has_stand_in:
            with suppress(OutOfTimeError):
                self._add(self._level(length, seconds, _FIRST_SWEEPS))
                return self._clock.spent
            self._stand_in = _MODERATE
        self._add(self._level(length, seconds, _FIRST_SWEEPS))
        return self._clock.spent

    def _level(self, length: int, seconds: float = math.inf, sweeps: int = _MOST_SWEEPS) -> Level:
        question, clock = self._question, self._clock
        # What depends on the stand-in, as the chance of a very rare word can, must not settle.
        varied = 8 ** (length // self._step % 2) if self._stand_in == _VANISHING else 1
        found = self._words.rule.solve(
            max(2, length),
            self._words.start,
            question.times,
            question.patterns,
            self._stand_in / varied,
            self._tolerance,
            min(seconds, clock.limit - clock.spent),
            sweeps,
            clock.show,
        )
        if found is None:
            raise OutOfTimeError
        solution = Solution(found[0], Edges(*found[1]), *found[2:], max(2, length))
        self._word_count = solution.words
        clock.spend(
            1e-3 + solution.seconds + 5e-8 * (solution.values.size + solution.words * length)
        )
        return Level(length, *question.read(solution, clock), solution.sweeps)

    def _add(self, level: Level) -> None:
        if self._levels:
            with np.errstate(invalid="ignore"):
                changes = np.abs(level.values - self._levels[-1].values)
            change = np.median(changes[changes > 0]) if np.any(changes > 0) else 0
            self._tolerance = np.clip(
                _SHARE * max(change, self._effort.tolerance), _TIGHTEST, _LOOSEST
            )
        shortest = level.length - 2 * self._window
        self._levels = [*(old for old in self._levels if old.length >= shortest), level]

    def _judge(self, levels: Sequence[Level]) -> Estimate:
        return self._question.judge(levels, self._window)

    def _has_converged(self) -> bool:
        last = self._levels[-1]
        if last.length - self._levels[0].length < 2 * self._window:
            return False
        if self._word_count < _ENOUGH_WORDS and last.length < 6 * self._window:
            return False
        # Once only the error of integration is left, longer words cannot help.
        floor = 2 * np.min(last.noise) if self._tolerance == _TIGHTEST else 0
        return bool(
            np.all(self._judge(self._levels).error <= np.maximum(self._effort.tolerance, floor))
        )
