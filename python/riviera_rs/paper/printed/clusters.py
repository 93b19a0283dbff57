"""The cluster densities of the paper's Section III, in fractions."""

from fractions import Fraction
from math import factorial


def q(s: int, tau: Fraction) -> Fraction:
    """Eq. (26)."""
    return Fraction(2 ** (s - 1), factorial(s)) * tau ** (s + 2)


def r(s: int, tau: Fraction) -> Fraction:
    """Eq. (30)."""
    return q(s, tau) - Fraction((s**2 + s + 2) * 2 ** (s - 1), factorial(s + 2)) * tau ** (s + 3)


def z(s: int, tau: Fraction) -> Fraction:
    """Eq. (32)."""
    first = Fraction(s**3 + 7 * s**2 + 14 * s + 8, s + 4)
    last = Fraction(s**3 + 3 * s**2 + 2 * s + 8, s + 4)
    bracket = first - 2 * (s**2 + s + 2) * tau + last * tau**2
    return Fraction(2 ** (s - 1), factorial(s + 2)) * tau ** (s + 2) * bracket


def p_from_parts(s: int, tau: Fraction, factor: Fraction) -> Fraction:
    """Eq. (34), in which the factor is (1 - tau) / tau."""
    return factor**2 * q(s, tau) + 2 * factor * r(s, tau) + z(s, tau)


def p(s: int, tau: Fraction) -> Fraction:
    """Eq. (35)."""
    a = Fraction(2 * (s**2 + s + 2), (s + 2) * (s + 1))
    b = Fraction(s**3 + 3 * s**2 + 2 * s + 8, (s + 4) * (s + 2) * (s + 1))
    return Fraction(2 ** (s - 1), factorial(s)) * tau**s * (1 - a * tau**2 + b * tau**4)
