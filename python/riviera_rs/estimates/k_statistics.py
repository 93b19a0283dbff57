"""Unbiased estimates of cumulants from a histogram, with their standard errors."""

import itertools
import math
from collections.abc import Mapping
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from .rare_events import just_unseen

MAX_ORDER = 12
# The error formula is asymptotic, and too small with fewer samples than this for each order.
_SAMPLES_PER_ORDER = 10
# Values that did not occur may add up to this many times the error that the others show.
_MOST_UNSEEN = 3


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


class CumulantError(NamedTuple):
    """The parts of an error from single samples, from pairs, and from values that did not occur."""

    linear: float
    quadratic: float
    unseen: float

    @property
    def stderr(self) -> float | None:
        """The quadratic part counts only where the linear one vanishes, as at a largest value."""
        error = max(self.linear, self.quadratic)
        return error if self.unseen < _MOST_UNSEEN * error else None


def standard_errors(histogram: Mapping[int, int], order: int) -> list[CumulantError | None]:
    """The errors of `k_statistics`, from the influence of samples on them.

    The influence f_n(x) of x on the n-th cumulant is the n-th derivative of exp(t x) / E exp(t X).
    That of a pair is minus the sum of C(n, j) f_j(x) f_(n-j)(y) over 0 < j < n.
    """
    samples = sum(histogram.values())
    mean = Fraction(sum(x * count for x, count in histogram.items()), samples)
    beyond = dict(just_unseen(histogram))
    values = [*histogram, *beyond]
    shares, unseen_shares = (
        np.array([counts.get(x, 0) / samples for x in values]) for counts in (histogram, beyond)
    )
    deviations = np.array([float(x - mean) for x in values])
    scale = float(np.abs(deviations).max()) or 1.0  # keeps the 24th powers within range
    powers = [(deviations / scale) ** n for n in range(order + 1)]
    central = [math.fsum(shares * power) for power in powers]
    reciprocal, influences = [1.0], [powers[0]]
    covariances: dict[tuple[int, int], float] = {}
    errors: list[CumulantError | None] = []
    for n in range(1, min(order, samples // _SAMPLES_PER_ORDER) + 1):
        reciprocal.append(
            -sum(math.comb(n, k) * central[k] * reciprocal[n - k] for k in range(1, n + 1))
        )
        terms = [math.comb(n, k) * reciprocal[n - k] * powers[k] for k in range(n + 1)]
        influences.append(np.sum(terms, axis=0))
        for j in range(1, n + 1):
            covariances[j, n] = covariances[n, j] = math.fsum(
                shares * influences[j] * influences[n]
            )
        of_pairs = sum(
            math.comb(n, j) * math.comb(n, k) * covariances[j, k] * covariances[n - j, n - k]
            for j, k in itertools.product(range(1, n), repeat=2)
        )
        linear = math.sqrt(covariances[n, n] / (samples - n))
        quadratic = math.sqrt(max(of_pairs, 0) / (2 * samples * (samples - 1)))
        unseen = math.sqrt(math.fsum(unseen_shares * influences[n] ** 2) / samples)
        errors.append(CumulantError(*(part * scale**n for part in (linear, quadratic, unseen))))
    return errors + [None] * (order - len(errors))
