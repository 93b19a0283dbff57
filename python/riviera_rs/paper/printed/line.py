"""The integrals of the paper's Section VI as printed, for width = clearance = 1, by quadrature."""

import math
from collections.abc import Callable

import numpy as np
from scipy import integrate, special


def integral(function: Callable[[float], float], low: float, high: float) -> float:
    """Good to well below the 1e-11 that the verdicts allow."""
    return float(integrate.quad(function, low, high, epsabs=1e-13, epsrel=1e-13, limit=200)[0])


def amplitude(t: float) -> float:
    """Phi(t), Eq. (76)."""
    return math.exp(-2 * np.euler_gamma - 2 * special.exp1(t))


def _over_births(weight: Callable[[float], float], t: float) -> float:
    """The integral over tau up to t of weight(tau) Phi(tau) / tau. Every weight is below e^-tau."""
    return integral(lambda tau: amplitude(tau) / tau * weight(tau), 0, min(t, 45))


def long_gaps(x: float, t: float) -> float:
    """V for x > 3, Eq. (72)."""
    return math.exp(-(x - 1) * t) * amplitude(t)


def middle_gaps(x: float, t: float) -> float:
    """V for 2 < x < 3, Eq. (78)."""
    return 2 * _over_births(lambda tau: math.exp((4 - x) * (t - tau) - x * t), t)


def short_gaps(x: float, t: float) -> float:
    """V for x < 2: Eq. (79) or (80), integrated over time."""
    room = 2 - x if x > 1 else 1 - x

    def rate(s: float) -> float:
        def weight(tau: float) -> float:
            return math.exp(-tau) * math.expm1(room * (2 * s - tau)) / (2 * s - tau)

        return math.exp(-2 * s) * (2 * amplitude(s) / s + 4 * _over_births(weight, s))

    return integral(rate, 0, t)


def long_space(t: float) -> float:
    """The right side of Eq. (81)."""
    return (1 + 3 * t) * math.exp(-2 * t) * amplitude(t) / t**2


def middle_space(t: float) -> float:
    """The right side of Eq. (82)."""
    return 2 * _over_births(lambda u: (math.exp(-2 * u) - math.exp(-2 * t - u)) / (2 * t - u), t)


def short_space(t: float) -> float:
    """Eq. (84) integrated up to t, which at infinity is Eq. (86)."""

    def rate(s: float) -> float:
        def weight(tau: float) -> float:
            return math.exp(-2 * tau) * _damped_f(2 * s - tau)

        return 4 * (_over_births(weight, s) + math.exp(-2 * s) * amplitude(s) / s)

    return integral(rate, 0, t)


def _damped_f(t: float) -> float:
    """exp(-T) F(T) of Eq. (85), regrouped so that it neither overflows nor cancels."""
    return float(((t + 2) * special.gammainc(3, t) + t**3 * math.exp(-t) / 2) / t**3)


def parking_space(t: float) -> float:
    """Renyi's empty fraction, Eq. (87)."""
    return 1 - integral(lambda v: amplitude(v) / v**2, 0, t)


def last_amplitude() -> float:
    """Phi at a time past which it is constant, straight from Eq. (74)."""
    return 40**2 * math.exp(-2 * integral(lambda tau: -math.expm1(-tau) / tau, 0, 40))
