"""Unbiased estimates of cumulants from a histogram, with their standard errors."""

import math
from collections.abc import Mapping
from fractions import Fraction

MAX_ORDER = 12
# The error formula is asymptotic, and too small with fewer samples than this for each order.
_SAMPLES_PER_ORDER = 10


def _product(first: list[Fraction], second: list[Fraction]) -> list[Fraction]:
    """The product of two series in t^n / n!."""
    return [
        sum((math.comb(n, k) * first[k] * second[n - k] for k in range(n + 1)), Fraction(0))
        for n in range(len(first))
    ]


def k_statistics(histogram: Mapping[int, int], order: int) -> list[Fraction | None]:
    """Fisher's k-statistics of orders 1 to `order`; None where there are too few samples.

    With y = exp(t x) - 1, the cumulants generate log(1 + E y). The b-th power of E y has an
    unbiased estimate in the b-th elementary symmetric polynomial of the samples' y, which
    Newton's identities give from their power sums.
    """
    samples = sum(histogram.values())
    top = min(order, samples)
    raw = [sum(count * x**n for x, count in histogram.items()) for n in range(top + 1)]
    power_sums = [
        [
            Fraction(raw[n] * sum((-1) ** (r - j) * math.comb(r, j) * j**n for j in range(r + 1)))
            for n in range(top + 1)
        ]
        for r in range(top + 1)
    ]
    symmetric = [[Fraction(n == 0) for n in range(top + 1)]]
    estimates = [Fraction(0)] * (top + 1)
    for b in range(1, top + 1):
        terms = [_product(symmetric[b - r], power_sums[r]) for r in range(1, b + 1)]
        symmetric.append(
            [
                sum(((-1) ** r * term[n] for r, term in enumerate(terms)), Fraction(0)) / b
                for n in range(top + 1)
            ]
        )
        weight = Fraction((-1) ** (b - 1), b * math.comb(samples, b))
        estimates = [old + weight * new for old, new in zip(estimates, symmetric[b], strict=True)]
    return [*estimates[1:], *[None] * (order - top)]


def standard_errors(histogram: Mapping[int, int], order: int) -> list[float | None]:
    """The errors of `k_statistics`, from each sample's influence on them.

    The influence of x on the n-th cumulant is the n-th derivative of exp(t x) / E exp(t X).
    """
    samples = sum(histogram.values())
    mean = Fraction(sum(x * count for x, count in histogram.items()), samples)
    shares = [(float(x - mean), count / samples) for x, count in histogram.items()]
    central = [math.fsum(share * x**n for x, share in shares) for n in range(order + 1)]
    reciprocal = [1.0]
    errors: list[float | None] = []
    for n in range(1, order + 1):
        reciprocal.append(
            -sum(math.comb(n, k) * central[k] * reciprocal[n - k] for k in range(1, n + 1))
        )
        coefficients = [math.comb(n, k) * reciprocal[n - k] for k in range(n + 1)]
        variance = sum(
            share * sum(c * x**k for k, c in enumerate(coefficients)) ** 2 for x, share in shares
        )
        errors.append(
            math.sqrt(variance / (samples - n)) if samples >= _SAMPLES_PER_ORDER * n else None
        )
    return errors
