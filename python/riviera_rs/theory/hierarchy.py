"""Every observable of the cooperative and Riviera families, from the equations of words."""

import math
from collections.abc import Callable
from fractions import Fraction

import numpy as np
from scipy.special import gammainc

from ..models import Structure
from .mesh import Floats, Mesh
from .solver import ANY_SIZE, LIFETIMES, Solver, attempts, log_empty
from .words import Equation, WordEquations, factors

_BYTES_KEPT = 2**27
# A difference below this share of its two terms may be nothing but their rounding error.
_CANCELLED = 3e-14


class Hierarchy(Solver):
    """Starts from sites occupied independently with probability `occupied`."""

    def __init__(self, structure: Structure, occupied: Fraction) -> None:
        self._structure = structure
        self._occupied = occupied
        # If 1_1 can fill, no 00 need precede a house, and words multiply exponentially.
        fills_holes = structure.family == "cooperative" and structure.rates[2] != 0
        self.limits = {
            "density": 0,
            "voids": ANY_SIZE,
            "clusters": 16 if fills_holes else 200,
            "correlations": 200,
            "patterns": 18 if fills_holes else 64,
        }

    def density(self, times: Floats) -> Floats:
        return self.patterns(times, ["1"])[:, 0]

    def voids(self, times: Floats, sizes: Floats) -> Floats:
        single, end = self.patterns(times, ["101", "10|"]).T
        log_inner = log_empty(self._occupied) - attempts(self._structure.rates[0], times)
        longer = end[:, None] ** 2 * np.exp(np.outer(log_inner, np.maximum(sizes - 2, 0)))
        return np.asarray(np.where(sizes == 1, single[:, None], longer), float)

    def clusters(self, times: Floats, sizes: Floats) -> Floats:
        return self.patterns(times, ["0" + "1" * int(size) + "0" for size in sizes])

    def correlations(self, times: Floats, distances: Floats) -> Floats:
        pairs = ["x" + "?" * (int(j) - 1) + "x" if j else "x" for j in (0, *distances)]
        words = [pair.replace("x", site) for site in "01" for pair in pairs]
        empty, occupied = np.hsplit(self.patterns(times, words), 2)
        # Empty and occupied sites have the same correlation; the rarer kind cancels less.
        rarer = np.where(empty[:, :1] < occupied[:, :1], empty, occupied)
        independent = rarer[:, :1] ** 2
        connected = rarer[:, 1:] - independent
        return np.where(np.abs(connected) > _CANCELLED * independent, connected, 0.0)

    def patterns(self, times: Floats, words: list[str]) -> Floats:
        rates = self._structure.rates
        finite = [0.0 if rate == "+0" else float(rate) for rate in rates]
        if "+0" not in rates or times[-1] < math.inf:
            return self._integrate(finite, times, words)
        # "+0" becomes a rate so small that the error is below rounding. That error is linear in
        # the rate, but goes as its square root where slow nucleation races fast growth.
        tiny = min(filter(None, finite), default=1) * (1e-34 if rates[0] == "+0" else 1e-17)
        slow = [tiny if rate == "+0" else float(rate) for rate in rates]
        jammed = self._integrate(slow, times[-1:], words)
        jammed[jammed < 1e-15] = 0  # as small as what the stand-in rate leaves behind
        if len(times) == 1:
            return jammed
        return np.vstack([self._integrate(finite, times[:-1], words), jammed])

    def _integrate(self, rates: list[float], times: Floats, words: list[str]) -> Floats:
        # Without nucleation, growth has to cross voids of about 1 / occupied sites.
        crossing = 0 if rates[0] else rates[1] * float(self._occupied)
        scales = [rate for rate in (*rates, crossing) if rate] or [1.0]
        # A word of n sites can come and go within a fraction 1 / sqrt(n) of the time so far.
        per_doubling = math.ceil(math.sqrt(max(map(len, words))) / 4)
        mesh = Mesh(max(scales), LIFETIMES * sum(1 / rate for rate in scales), times, per_doubling)
        solution = _Solution(mesh, self._occupied)
        _FAMILIES[self._structure.family](solution, *rates)
        return np.column_stack([solution.sample(word) for word in words])


class _Solution:
    """Probabilities of words on one mesh. A family supplies `equations` and the words at an end."""

    equations: WordEquations

    def __init__(self, mesh: Mesh, occupied: Fraction) -> None:
        self.mesh = mesh
        self.occupied, self.empty = float(occupied), float(1 - occupied)
        self._given: dict[str, Floats] = {}
        self._known: dict[str, Floats] = {}

    def give(self, word: str, probability: Floats) -> None:
        (spelling,) = factors(word)
        self._given[spelling] = self._known[spelling] = probability

    def sample(self, word: str) -> Floats:
        """The probability at the mesh's wanted times."""
        if len(self._known) * self.mesh.times.nbytes > _BYTES_KEPT:
            self._known = dict(self._given)
        return self.mesh.sample(self.probability(word))

    def probability(self, word: str) -> Floats:
        # A stack, since long words would exceed Python's depth of recursion.
        stack = factors(word)
        waiting: dict[str, Equation] = {}
        while stack:
            top = stack[-1]
            if top in self._known:
                stack.pop()
            elif top in waiting:
                self._known[top] = self._solve(top, waiting.pop(top))
            else:
                waiting[top] = self.equations.equation(top)
                stack += [part for _, parts in waiting[top].terms for part in parts]
        return self._product(1, factors(word))

    def _solve(self, word: str, equation: Equation) -> Floats:
        total = np.zeros_like(self.mesh.times)
        for coefficient, parts in equation.terms:
            total += self._product(coefficient, parts)
        if equation.decay is None:
            return total
        start = self.occupied ** word.count("1") * self.empty ** word.count("0")
        return self.mesh.solve(start, total, equation.decay)

    def _product(self, coefficient: float, parts: list[str]) -> Floats:
        product = np.full_like(self.mesh.times, coefficient)
        for part in parts:
            product *= self._known[part]
        return product


def _give_ends(solution: _Solution, alone: float, end: Floats) -> None:
    """Sets the last site of a void, `0|`, and the same beside a house."""
    filled = solution.occupied - solution.empty * np.expm1(-alone * solution.mesh.times)
    solution.give("0|", end)
    solution.give("10|", end * filled)


def _cooperative(solution: _Solution, k0: float, k1: float, k2: float) -> None:
    solution.equations = WordEquations({"0_0": k0, "1_0": k1, "0_1": k1, "1_1": k2})
    times, empty = solution.mesh.times, solution.empty
    solution.give("|0|", empty * np.exp(-k0 * times))
    # The time that an inner site has spent filled, if it started empty, without cancellation.
    tries = k0 * times
    lived = -times * np.expm1(-tries) - (gammainc(2, tries) / k0 if k0 else 0)
    hazard = k1 * (solution.occupied * times + empty * lived) - empty * np.expm1(-tries)
    _give_ends(solution, k0, empty * np.exp(-hazard))


def _riviera(solution: _Solution, alone: float, beside: float) -> None:
    solution.equations = WordEquations({"0_0": alone, "01_0": beside, "0_10": beside})
    times, empty = solution.mesh.times, solution.empty
    inner = empty * np.exp(-alone * times)
    solution.give("|0|", inner)
    # `0|` and `010|` feed each other; every other word depends only on simpler ones.
    loss = np.full_like(times, -beside)
    gain = alone * inner**2 - beside * solution.probability("|010|")
    end, single = solution.mesh.solve_coupled(
        np.array([empty, solution.occupied * empty**2]),
        np.array([[-alone * inner, loss], [gain, loss]]),
    )
    solution.give("010|", single)
    _give_ends(solution, alone, end)


_FAMILIES: dict[str, Callable[..., None]] = {"cooperative": _cooperative, "riviera": _riviera}
