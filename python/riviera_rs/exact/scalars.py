"""Single numbers about a finite system.

Limits are given for Egoistic(1), for other rules with independent voids (Egoistic, Cooperative,
Kmer, Covering), for Riviera and for a general rule. All but the first depend on the rates.
"""

from decimal import Decimal
from fractions import Fraction

from numpy.typing import ArrayLike

from .. import _checks
from .._checks import Number
from ..models import Model
from .problem import DEFAULT_MGF_DIGITS, Initial, Problem


def mean_empty(
    model: Model, length: Number, *, boundary: str = "closed", initial: Initial = None
) -> Fraction:
    """A_L, the mean number of sites left empty.

    Immediate for Egoistic(1) at any length. With independent voids the time is quadratic, up to
    about 45,000 sites. Riviera reaches about 35 sites and a general rule about 22.

    >>> from riviera_rs import Egoistic
    >>> mean_empty(Egoistic(), 10)
    Fraction(11, 3)
    """
    return Problem(model, [length], boundary, initial).fraction("mean_empty")


def mean_occupied(
    model: Model, length: Number, *, boundary: str = "closed", initial: Initial = None
) -> Fraction:
    """The mean number of occupied sites, with the limits of `mean_empty`.

    Beyond them it is `length * jamming_density(model)`, plus a term from the ends that stays small.

    >>> from riviera_rs import Egoistic
    >>> mean_occupied(Egoistic(0), 3, boundary="open")  # unfriendly diners on three seats
    Fraction(5, 3)
    """
    return Problem(model, [length], boundary, initial).means_occupied()[0]


def pgf(
    model: Model,
    length: Number,
    z: Number | str,
    *,
    boundary: str = "closed",
    initial: Initial = None,
) -> Fraction:
    """E[z^N], for a rational `z` of either sign.

    With independent voids the time is cubic, up to about 18,000 sites. Riviera reaches about 35
    sites and a general rule about 22.

    >>> from riviera_rs import Egoistic
    >>> pgf(Egoistic(), 3, "1/2")
    Fraction(5, 12)
    """
    return Problem(model, [length], boundary, initial).fraction("pgf", _checks.rational("z", z))


def mgf(
    model: Model,
    length: Number,
    lam: Number | str,
    digits: Number = DEFAULT_MGF_DIGITS,
    *,
    boundary: str = "closed",
    initial: Initial = None,
) -> Decimal:
    """F(lam, L) = E[exp(lam N)], rounded to `digits` significant digits (at most 10,000).

    `lam * length` may be up to 1e16 in size. Egoistic(1) takes milliseconds at any length. With
    independent voids the time is quadratic, up to about 75,000 sites. Riviera reaches about 35
    sites and a general rule about 22.

    >>> from riviera_rs import Egoistic
    >>> mgf(Egoistic(), 10**6, "1/2", digits=10)
    Decimal('7.802755954E+74770')
    """
    return Problem(model, [length], boundary, initial).mgf(lam, digits)[0]


def sparsest_probability(
    model: Model, length: Number, *, boundary: str = "closed", initial: Initial = None
) -> Fraction:
    """The probability that as many sites stay empty as can: m_n at length 2n + 1.

    Egoistic(1) takes a little over quadratic time, up to 200,001 sites. Other limits are about
    those of `pgf`.

    >>> from riviera_rs import Egoistic
    >>> sparsest_probability(Egoistic(), 7)
    Fraction(17, 315)
    """
    return Problem(model, [length], boundary, initial).fraction("sparsest_probability")


def densest_probability(
    model: Model, length: Number, *, boundary: str = "closed", initial: Initial = None
) -> Fraction:
    """M_L, the probability that as few sites stay empty as can.

    Egoistic(1) takes under a second, up to 200,001 sites. Other limits are about those of `pgf`.

    >>> from riviera_rs import Egoistic
    >>> densest_probability(Egoistic(), 5)
    Fraction(2, 15)
    """
    return Problem(model, [length], boundary, initial).fraction("densest_probability")


def configuration_probability(
    model: Model, word: str | ArrayLike, *, boundary: str = "closed", initial: Initial = None
) -> Fraction:
    """The probability of jamming in exactly this word or array of 0 and 1; 0 if it never does.

    Egoistic(1) takes cubic time, up to about 3,500 sites (500 on a ring). With independent voids
    the time is quartic, up to about 700 houses. Other rules take up to 112 sites, as time allows.

    >>> from riviera_rs import Egoistic
    >>> configuration_probability(Egoistic(), "01010")
    Fraction(2, 15)
    """
    sites = _checks.configuration("word", word)
    problem = Problem(model, [len(sites)], boundary, initial)
    return problem.fraction("configuration_probability", sites)
