"""The cumulant generating function U of a cooperative model: how fast F_L grows.

With G(X) the sum of F_L X^L over L >= 1, p the initial occupation and X = (1 - p) x, U is -log x
at the first x where p x (1 + G) reaches 1, which for p = 0 is the pole of G. Each form of G
below gives a margin that is positive for a trial U above the true one and negative below it.
"""

import math
from collections.abc import Callable
from functools import partial
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import brentq

from .solver import log_empty
from .splitting import Splitting

# Takes log X and p x.
_Margin: TypeAlias = Callable[[float, float], float]


def cgf(model: Splitting, lam: float) -> float:
    """U at `lam`, which may be at most 300."""
    low, high = sorted((lam * model.fewest, lam * model.most))
    if high - low < 1e-100:
        return low + 0.0
    margin: _Margin
    if model.epsilon is None:
        margin = partial(_geometric_margin, model, lam)
    elif model.epsilon > 0.5 and lam > 0:
        margin = _continued_fraction(float(model.epsilon), lam)
    else:
        margin = _Kummer(model, float(model.epsilon), lam).margin
    log_occupied = log_empty(1 - model.occupied)
    log_vacant = log_empty(model.occupied)

    def margin_at(trial: float) -> float:
        renewal = math.exp(min(log_occupied - trial, 0))
        return margin(log_vacant - trial, renewal) if renewal < 1 else -1

    return first_root(margin_at, low, high)


def first_root(margin: Callable[[float], float], low: float, high: float) -> float:
    """Where `margin` turns positive, to rounding error; it may jump there."""
    root = brentq(margin, low - 1e-3, high + 1e-3, xtol=1e-16, rtol=1e-15, maxiter=1000)
    return min(max(root, low), high)


def log_sum(logs: ArrayLike) -> float:
    """The log of the sum of exponentials, for short arrays where scipy's overhead would rule."""
    return float(np.logaddexp.reduce(logs))


def _geometric_margin(model: Splitting, lam: float, log_x: float, renewal: float) -> float:
    """Without nucleation, F_L is constant or z^L from L = 2 on."""
    log_ratio = log_x + (lam if model.double == 2 else 0)
    if log_ratio >= 0:
        return -1
    longer = model.double * lam + 2 * log_x - math.log(-math.expm1(log_ratio))
    return 1 - renewal * math.exp(min(log_sum([0, model.single * lam + log_x, longer]), 700))


def _continued_fraction(epsilon: float, lam: float) -> _Margin:
    """G = z X / (1 - d_1 X - e_1 X^2 / (1 - d_2 X - ...)), for z > 1, where series alternate."""
    z = math.exp(lam)
    m = epsilon + np.arange(40 + 20 * round(epsilon ** (1 / 3)), 0, -1)
    diagonal = epsilon * (epsilon - 1) / ((m - 1) * m)
    offset = epsilon**2 * (1 - ((epsilon - 1) / m) ** 2)
    couplings = ((2 * epsilon - 1) * z - offset) / (4 * m**2 - 1)
    levels = [*zip(diagonal.tolist(), couplings.tolist(), strict=True)]
    levels.append((1, math.expm1(lam) / (2 * epsilon + 1)))

    def margin(log_x: float, renewal: float) -> float:
        x, denominator = math.exp(log_x), 1.0
        for d, e in levels:
            if denominator <= 0:  # past a pole of a deeper level, so past the first pole of G
                return -1
            denominator = 1 - d * x - e * x * x / denominator
        return (1 - renewal) * denominator - renewal * z * x

    return margin


class _Kummer:
    """G = T / w with w = 1 - c X - S, for z < 1 or epsilon <= 1/2.

    There the power series S and T have only positive terms, which are kept as logarithms.
    """

    def __init__(self, model: Splitting, epsilon: float, lam: float) -> None:
        self._epsilon = epsilon
        self._log_single = model.single * lam
        slope = 2 * epsilon - 1
        if slope > 0:
            shortfall = -slope * math.expm1(lam)
            kappa = math.sqrt((epsilon - 1) ** 2 + shortfall)
            excess = shortfall / (kappa + epsilon - 1) if epsilon > 1 else kappa + 1 - epsilon
        else:
            kappa = math.sqrt(epsilon**2 - slope * math.exp(self._log_single))
            excess = kappa + 1 - epsilon
        self._kappa, self._excess = kappa, excess
        log_c = math.log(abs(slope) / (epsilon + kappa)) + self._log_single if slope else -math.inf
        self._log_gain, self._log_loss = (-math.inf, log_c) if slope > 0 else (log_c, -math.inf)
        if epsilon:
            self._log_t2 = lam + math.log(excess)
        else:
            self._log_t2 = log_sum([model.double * lam, 1.5 * self._log_single])
        self._expand(64)

    def _expand(self, terms: int) -> None:
        """The coefficients of X^2, X^3, ... in T, and from them those of S."""
        epsilon, kappa = self._epsilon, self._kappa
        self._powers = n = np.arange(2.0, terms)
        ratios = 2 * (kappa * (n - 1) + epsilon * self._excess) / (n * (n - 1 + 2 * epsilon))
        self._log_t = self._log_t2 + np.append(0, np.cumsum(np.log(ratios[:-1])))
        with np.errstate(divide="ignore"):  # S has no X^2 at epsilon = 0
            self._log_s = self._log_t + np.log((n - 2 + 2 * epsilon) / (n * (epsilon + kappa)))

    def margin(self, log_x: float, renewal: float) -> float:
        while True:
            terms = self._log_s + self._powers * log_x
            losses = [self._log_loss + log_x, log_sum(terms)]
            if renewal:
                t = log_sum([self._log_single + log_x, log_sum(self._log_t + self._powers * log_x)])
                losses.append(t + math.log(renewal / (1 - renewal)))
            margin = log_sum([0, self._log_gain + log_x]) - log_sum(losses)
            # More terms can only lower the margin.
            if margin < -1 or terms[-1] < losses[1] - 50:
                return margin
            self._expand(2 * len(terms))
