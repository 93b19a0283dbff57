"""Cumulants of a cooperative model: derivatives of U at 0, by differences in high precision."""

import math
from collections.abc import Callable
from decimal import Context, Decimal, getcontext, localcontext
from fractions import Fraction

from .splitting import Splitting

# The differences err by the square of the step, and lose this many digits for each order.
_STEP_DIGITS = 10


def cumulants(model: Splitting, order: int) -> list[float]:
    """Cumulants 1 to `order` of the number of empty sites, per site."""
    if model.fewest == model.most:
        return [float(model.most)] + [0.0] * (order - 1)
    with localcontext(Context(prec=_STEP_DIGITS * order + 80)):
        step = Decimal(10) ** -_STEP_DIGITS
        values = {j: _cgf(model, j * step / 2) for j in range(-order, order + 1)}
        return [
            float(
                sum((-1) ** j * math.comb(n, j) * values[n - 2 * j] for j in range(n + 1)) / step**n
            )
            for n in range(1, order + 1)
        ]


def _decimal(value: Fraction) -> Decimal:
    return Decimal(value.numerator) / value.denominator


def _cgf(model: Splitting, lam: Decimal) -> Decimal:
    """Solves p x (1 + G) = 1 by secants from x = 1, its root at lam = 0."""
    if not lam:
        return lam
    p = _decimal(model.occupied)
    fraction = _generating_function(model, lam.exp())

    def margin(x: Decimal) -> Decimal:
        top, bottom = fraction((1 - p) * x)
        return (1 - p * x) * bottom - p * x * top

    tolerance = Decimal(10) ** (15 - getcontext().prec)
    x, change = Decimal(1), lam
    before = margin(x)
    while abs(change) > tolerance:
        x -= change
        now = margin(x)
        change, before = change * now / (before - now), now
    return -(x - change).ln()


def _generating_function(
    model: Splitting, z: Decimal
) -> Callable[[Decimal], tuple[Decimal, Decimal]]:
    """G as a numerator and a denominator that have no pole near 1."""
    single, double = z**model.single, z**model.double
    if model.epsilon is None:
        ratio = z if model.double == 2 else 1
        return lambda x: (single * x * (1 - ratio * x) + double * x * x, 1 - ratio * x)

    # G = -y'/y turns the quadratic recurrence of F_L into a linear one for the series of y.
    twice = 2 * _decimal(model.epsilon)
    negligible = Decimal(10) ** -getcontext().prec
    y = [Decimal(1), Decimal(0), -single / 2, -double / 3]
    while max(abs(y[-1]), abs(y[-2])) > negligible:
        n = len(y) - 1
        y.append((twice * n * y[n] - (twice - 1) * single * y[n - 1]) / ((n + 1) * (n - 2 + twice)))

    def evaluate(x: Decimal) -> tuple[Decimal, Decimal]:
        value = slope = Decimal(0)
        for coefficient in reversed(y):
            value, slope = value * x + coefficient, slope * x + value
        return -slope, value

    return evaluate
