"""Proved bounds on the jammed density of the infinite chain."""

from fractions import Fraction

from .. import _checks, _core
from .._checks import Number
from .._progress import progress_bar
from ..models import Model
from .problem import check_digits, lattice_rule


def jamming_bounds(
    model: Model, digits: Number = 15, *, seconds: Number = 30
) -> tuple[Fraction, Fraction]:
    """Two numbers that are proved to enclose the occupied fraction of the jammed chain.

    They are at most 10**-digits apart if about `seconds` allow, and wider otherwise. The named
    models, however they are written, reach 1,000 digits and more. For any other rule the bracket
    narrows slowly with `seconds`, and never below about 1e-9.

    >>> from riviera_rs import Riviera
    >>> [float(end) for end in jamming_bounds(Riviera(), 6)]
    [0.60038511, 0.60038512]
    """
    rule = lattice_rule(model)
    budget = _checks.real("seconds", seconds, 0, 86_400)
    with progress_bar("jamming_bounds") as report:
        low, high = _core.jamming_bounds(rule, check_digits(digits), budget, report)
    return Fraction(*low), Fraction(*high)
