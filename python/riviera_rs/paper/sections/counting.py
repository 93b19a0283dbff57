"""Appendix B: how many jammed states there are."""

# ruff: noqa: RUF001

import math
from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from fractions import Fraction
from math import comb

from scipy import optimize

from ... import theory
from ...models import Egoistic
from .. import entropy, enumeration
from ..claims import Check, Claim, Statement, digits, exactly, formula
from ..experiments import Experiments, measured

TITLE = "Counting jammed states (Appendix B)"

_MODEL = Egoistic()


def claims(experiments: Experiments) -> Iterator[Claim]:
    """Counts on short segments, then the entropy."""
    yield from _short_segments()
    yield from _entropy(experiments)


def _enumerated(length: int) -> Counter[int]:
    return Counter(word.count("1") for word in enumeration.jammed_words(length))


def _fibonacci(n: int) -> int:
    return sum(comb(n - 1 - k, k) for k in range(n))


def _short_segments() -> Iterator[Claim]:
    def claim(
        where: str,
        quantity: str,
        printed: Statement,
        read: Callable[[Callable[[int], Mapping[int, int]]], int],
        ours: Statement | None = None,
    ) -> Claim:
        """`read` gets a function from a length to the counts by houses."""
        computed = read(lambda length: entropy.counts(_MODEL, length))
        return Claim(
            where, quantity, printed, computed, Check("enumeration", read(_enumerated)), ours
        )

    yield claim(
        "App. B",
        "J_{10}, the number of jammed states",
        formula("F_{L+1}", _fibonacci(11)),
        lambda j: sum(j(10).values()),
        formula("F_{L+2} - 1", _fibonacci(12) - 1),
    )
    yield claim(
        "Eq. (B5)",
        "J_{10} - J_9 - J_8",
        exactly("0"),
        lambda j: sum(j(10).values()) - sum(j(9).values()) - sum(j(8).values()),
        formula("1, as a full segment is never reached", 1),
    )
    yield claim("Eq. (B6a)", "sparsest states at L = 9", exactly("1"), lambda j: j(9)[min(j(9))])
    yield claim(
        "Eq. (B6b)",
        "sparsest states at L = 10",
        exactly("2"),
        lambda j: j(10)[min(j(10))],
        formula("L/2 + 1", 10 // 2 + 1),
    )
    most_empty = formula("⌊(L + 1)/2⌋", (10 + 1) // 2)
    yield claim("App. B", "most empty sites at L = 10", most_empty, lambda j: 10 - min(j(10)))
    yield claim(
        "Eq. (B7)", "densest states at L = 10", formula("L", 10), lambda j: j(10)[max(j(10))]
    )
    yield claim(
        "Eq. (B8)",
        "J(10, 7)",
        formula("", comb(7, 3) + comb(6, 2)),
        lambda j: j(10)[7],
        formula("binomial(H + 1, L - H)", comb(8, 3)),
    )


def _entropy(experiments: Experiments) -> Iterator[Claim]:
    rho = 0.6
    sigma = (
        rho * math.log(rho) - (1 - rho) * math.log(1 - rho) - (2 * rho - 1) * math.log(2 * rho - 1)
    )
    check = entropy.counted_at(_MODEL, Fraction(3, 5))
    yield Claim("Eq. (B3)", f"σ({rho})", formula("", sigma), entropy.at(_MODEL, rho), check)

    peak = entropy.peak(_MODEL, 0.6, 0.9)
    of_density, of_entropy = entropy.counted_peak(_MODEL)
    for printed in (formula("(5 + √5)/10", (5 + math.sqrt(5)) / 10), digits("0.723607")):
        yield Claim("Fig. 5", "ρ_*, where the entropy peaks", printed, peak, of_density)
    for printed in (formula("arcoth √5", math.atanh(1 / math.sqrt(5))), digits("0.481212")):
        yield Claim(
            "Fig. 5", "σ_*, the largest entropy", printed, entropy.at(_MODEL, peak), of_entropy
        )

    def excess(epsilon: float) -> float:
        return float(theory.density(Egoistic(epsilon))["value"].item() - peak)

    root = float(optimize.brentq(excess, 1, 4, xtol=1e-13))
    # One Newton step from a simulation beside the root, which only scales the distance found.
    near = round(root, 3)
    slope = (excess(near + 0.01) - excess(near - 0.01)) / 0.02
    run = experiments.ring(Egoistic(near), 2e9, observe="density")
    check = measured(run, "density").scaled(-1 / slope, near + of_density.value / slope)
    yield Claim("Eq. (B4)", "ε_*, which jams at ρ_*", digits("2.541181761"), root, check)
