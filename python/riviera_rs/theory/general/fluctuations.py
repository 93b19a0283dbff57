"""The fluctuations of the jammed state, as those of the Markov chain that its words define."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from ..._progress import progress_bar
from ...errors import UnsupportedModelError, refusal
from ..mesh import Floats
from .convergence import Estimate, Level, judge
from .cumulants import of_last_site, of_whole_chain
from .effort import Clock, Effort
from .graphs import Edges, Growth
from .words import Question, Solution, Words

_ROUNDING = 1e-13
_JAMMED = np.array([math.inf])


def cumulants(words: Words, order: int, effort: Effort) -> Estimate:
    """Orders 1 to `order`, per site."""

    def read(solution: Solution, clock: Clock) -> tuple[Floats, Floats]:
        chain, shares, lost = _markov_chain(solution)
        whole, residual = of_whole_chain(chain, shares, order, clock)
        values = np.array([whole, of_last_site(chain, shares, order, solution.length, clock)])
        # Each order weighs an error in the chain by about one more length of its memory.
        scale = np.cumprod(np.arange(1.0, order + 1)) + 10 * np.abs(values)
        return values, (lost + np.array([[residual], [0]])) * scale

    def better(levels: Sequence[Level], window: int) -> Estimate:
        whole, last_site = map(Estimate, *judge(levels, window))
        value, error = whole.or_better(last_site)
        # One order can stand still where it turns round, but none converges before a lower one.
        return Estimate(value, np.maximum.accumulate(error))

    return words.settle(Question("cumulants", _JAMMED, [], read, better), effort)


def cgf(words: Words, lams: Sequence[float], effort: Effort) -> Estimate:
    """The growth rate of the tilted chain."""
    return _of_growth(words, "cgf", Growth.at, lams, effort)


def rate_function(words: Words, densities: Sequence[float], effort: Effort) -> Estimate:
    """Its Legendre transform."""
    values, errors = _of_growth(words, "rate_function", Growth.transformed, densities, effort)
    return Estimate(np.maximum(values, 0.0), errors)


def entropy(words: Words, densities: Sequence[float]) -> Estimate:
    """From the automaton of the reachable jammed words, so nothing is truncated."""
    try:
        edges = Edges(*words.rule.jammed_automaton())
    except UnsupportedModelError as reason:
        raise refusal(
            f"theory has no entropy for {words.model}, as {reason}",
            "rv.exact.jammed_counts on a finite system",
        ) from None
    # A component that no edge leaves reads every word.
    first, last = (labels := edges.components())[edges.first], labels[edges.last]
    growth = Growth(edges.among(labels == np.setdiff1d(first, first[first != last])[0]))
    rows: list[tuple[float, float]] = []
    with progress_bar("entropy") as report:
        for density in densities:
            rows.append(growth.transformed(density))
            report(len(rows), len(densities))
    deficits, errors = np.array(rows).T
    return Estimate(np.where(deficits < math.inf, np.maximum(0 - deficits, 0.0), -math.inf), errors)


def _of_growth(
    words: Words,
    observable: str,
    function: Callable[[Growth, float], tuple[float, float]],
    points: Sequence[float],
    effort: Effort,
) -> Estimate:
    def read(solution: Solution, clock: Clock) -> tuple[Floats, Floats]:
        chain, _, lost = _markov_chain(solution)
        growth, rows = Growth(chain), []
        for point in points:
            rows.append(function(growth, point))
            clock.spend(growth.lap())
        values, errors = np.array(rows).T
        return values, np.where(values < math.inf, errors + lost * (1 + 10 * np.abs(values)), 0)

    return words.settle(Question(observable, _JAMMED, [], read), effort)


def _markov_chain(solution: Solution) -> tuple[Edges, Floats, float]:
    """The chance of each step, the share of each state, and the error of those probabilities."""
    words = solution.jammed
    labels = words.components()
    inside = np.where(labels[words.first] == labels[words.last], words.weight, 0)
    chain = words.among(labels == np.bincount(labels[words.first], inside).argmax())
    shares = np.bincount(chain.first, chain.weight).astype(float)
    lost = solution.error + abs(1 - shares.sum()) + _ROUNDING
    # Much outside the one component would mean domains longer than the words can see.
    lost = lost if lost < 1e-3 else math.inf
    return chain._replace(weight=chain.weight / shares[chain.first]), shares, lost
