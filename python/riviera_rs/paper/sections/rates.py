"""Appendix A: building beside one house at the rate epsilon."""

import decimal
import math
from collections.abc import Iterator
from decimal import Decimal
from fractions import Fraction
from itertools import pairwise

from scipy import special

from ... import exact, theory
from ...models import Egoistic, Kmer, Model
from ...simulation import Run
from ..claims import Check, Claim, Statement, digits, exactly, formula
from ..experiments import Experiments, measured, method_of

TITLE = "Other rates (Appendix A)"

_E2, _E4 = math.exp(-2), math.exp(-4)
_INTEGERS = (2, 21, 276, 4370, 81030, 1722672, 41311592)
_LAST_INTEGER = 50
# A_50 has 89 digits, which leaves 40 after the point.
_DIGITS, _DECIMALS = 140, 40


def claims(experiments: Experiments) -> Iterator[Claim]:
    """Densities, the integers A_k, then clusters and correlations."""
    yield from _densities(experiments)
    yield from _integers()
    yield from _half(experiments)
    yield from _vanishing(experiments)


def _empty(model: Model) -> float:
    return float(1 - theory.density(model)["value"].item())


def _gamma_formula(epsilon: float) -> float:
    """Eq. (A5), for epsilon above 1."""

    def upper(a: float) -> float:
        return float(special.gammaincc(a, 2 * epsilon - 2) * special.gamma(a))

    a = 2 * epsilon
    w = (2 * a - 2) * upper(a + 1) - upper(a + 2) + 2 * a * (1 - epsilon) * upper(a)
    return math.exp(a - 2) * math.pow(a - 2, -a - 1) * (w + math.gamma(a + 1))


def _densities(experiments: Experiments) -> Iterator[Claim]:
    def k_formula(k: int) -> Statement:
        numerator = math.factorial(k + 2) * math.exp(k) - 8 * _INTEGERS[k - 1]
        return formula(f"with A_{k}", numerator / k ** (k + 3))

    for where, name, model, printed in (
        ("Fig. 4", "ε = +0", Egoistic("+0"), formula("(1 - e^{-2})/2", (1 - _E2) / 2)),
        ("Fig. 4", "ε = 1/2", Egoistic("1/2"), formula("e^{-1}", math.exp(-1))),
        ("Fig. 4", "ε = 1", Egoistic(1), exactly("1/3")),
        ("App. A", "ε = 3/2", Egoistic("3/2"), k_formula(1)),
        ("Eq. (A5)", "ε = 2.3", Egoistic("2.3"), formula("", _gamma_formula(2.3))),
        ("App. A", "unfriendly seating", Egoistic(0), formula("(1 + e^{-2})/2", (1 + _E2) / 2)),
        ("App. A", "dimer adsorption", Kmer(2), formula("e^{-2}", _E2)),
    ):
        check = measured(experiments.ring(model, 3e8, observe="density"), "density").scaled(-1, 1)
        yield Claim(where, f"jammed empty fraction, {name}", printed, _empty(model), check)

    models = [Egoistic(Fraction(step, 2) or "+0") for step in range(9)]
    runs = [experiments.ring(model, 1e8, observe="density") for model in models]
    computed = sum(a < b for a, b in pairwise(map(_empty, models)))
    seen = sum(a > b for a, b in pairwise(run.density()["value"].item() for run in runs))
    quantity = "rises of the empty fraction along ε = +0, 0.5, …, 4"
    yield Claim("Fig. 4", quantity, exactly("0"), computed, Check(method_of(runs[0]), seen))


def integer_from_density(k: int) -> Fraction:
    """A_k to 40 decimals, by solving the paper's formula for it."""
    density = exact.jamming_density(Egoistic(Fraction(k, 2) + 1), _DIGITS)
    with decimal.localcontext(decimal.Context(_DIGITS)):
        eightfold = math.factorial(k + 2) * Decimal(k).exp() - k ** (k + 3) * (1 - density)
    return round(Fraction(eightfold) / 8, _DECIMALS)


def integer_from_sum(k: int) -> Fraction:
    """A_k from Eq. (A4), integrated by parts; docs/paper.md has the steps."""
    return Fraction(sum(math.perm(k + 2, i) * k ** (k + 2 - i) for i in range(k + 3)), 8)


def _integers() -> Iterator[Claim]:
    orders = range(1, _LAST_INTEGER + 1)
    computed = [integer_from_density(k) for k in orders]
    summed = [integer_from_sum(k) for k in orders]
    method = "Eq. (A4) as a finite sum"
    for k in orders[: len(_INTEGERS) + 1]:
        printed = exactly(str(_INTEGERS[k - 1])) if k <= len(_INTEGERS) else None
        yield Claim("App. A", f"A_{k}", printed, computed[k - 1], Check(method, summed[k - 1]))
    whole = sum(value.denominator == 1 for value in computed)
    same = sum(a == b and b.denominator == 1 for a, b in zip(computed, summed, strict=True))
    quantity = f"how many of A_1 to A_{{{_LAST_INTEGER}}} are integers"
    yield Claim("App. A", quantity, None, whole, Check(method, same))


def _row(run: Run, name: str, key: int) -> tuple[float, Check]:
    """Theory and simulation for the cluster density "Π" or the correlation "C"."""
    if name == "C":
        table = theory.correlations(run.model, distances=key)
        return table["value"].item(), measured(run, "correlations", distance=key)
    table = theory.clusters(run.model, sizes=key)
    return table["value"].item(), measured(run, "clusters", size=key)


def _half(experiments: Experiments) -> Iterator[Claim]:
    run, empty = experiments.ring(Egoistic("1/2"), 1e9), math.exp(-1)
    for s, divisor in enumerate((2, 3, 8, 30), 1):
        ours = formula(f"1/({divisor}e)", empty / divisor)
        yield Claim("App. A", f"Π_{s} at ε = 1/2", None, *_row(run, "Π", s), ours)
    clusters = [_row(run, "Π", s)[0] for s in (1, 2)]
    for j, both_empty in enumerate((empty, 0, *clusters)):
        printed = formula("" if j < 2 else f"with our Π_{j - 1}", both_empty - empty**2)
        yield Claim("Eq. (A7)", f"C_{j} at ε = 1/2", printed, *_row(run, "C", j))
    yield Claim("App. A", "C_4 at ε = 1/2", None, *_row(run, "C", 4))


def _vanishing(experiments: Experiments) -> Iterator[Claim]:
    model = Egoistic("+0")
    run = experiments.ring(model, 1e9)
    pi_1 = formula("1/2 - 17e^{-2}/12", 1 / 2 - 17 * _E2 / 12)
    pi_2 = formula("5e^{-2}/6", 5 * _E2 / 6)
    c_2 = formula("1/4 - 11e^{-2}/12 - e^{-4}/4", 1 / 4 - 11 * _E2 / 12 - _E4 / 4)
    c_3 = formula("4e^{-2}/3 - 1/4 - e^{-4}/4", 4 * _E2 / 3 - 1 / 4 - _E4 / 4)
    for where, name, key, printed, ours in (
        ("Eq. (A8)", "Π", 1, formula("(1 - 4e^{-2})/2", (1 - 4 * _E2) / 2), pi_1),
        ("Eq. (A8)", "Π", 2, formula("e^{-2}", _E2), pi_2),
        ("App. A", "Π", 3, exactly("0"), formula("e^{-2}/12", _E2 / 12)),
        ("App. A", "Π", 4, exactly("0"), None),
        ("Eq. (A9)", "C", 0, formula("(1 - e^{-4})/4", (1 - _E4) / 4), None),
        ("Eq. (A9)", "C", 1, formula("-(1 - e^{-2})^2/4", -((1 - _E2) ** 2) / 4), None),
        ("Eq. (A9)", "C", 2, formula("(1 - 4e^{-2} - e^{-4})/4", (1 - 4 * _E2 - _E4) / 4), c_2),
        ("Eq. (A9)", "C", 3, digits("-0.238487"), c_3),
        ("App. A", "C", 4, None, None),
    ):
        yield Claim(where, f"{name}_{key} at ε = +0", printed, *_row(run, name, key), ours)

    length = 40
    check = measured(experiments.many(model, length, 2e7), "cumulants", order=2).scaled(1 / length)
    variance = theory.cumulants(model, 2)["value"][1]
    quantity = "variance of the number of empty sites, per site, at ε = +0"
    yield Claim("App. A", quantity, None, variance, check, formula("e^{-4}", _E4))
