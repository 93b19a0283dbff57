"""Single numbers about the infinite lattice."""

from decimal import Decimal
from fractions import Fraction

from numpy.typing import ArrayLike

from .. import _arrays, _checks, _core
from .._checks import Number
from .._progress import progress_bar
from ..models import LineModel, Model
from .problem import check_digits, lattice_rule
from .rationals import first_fraction


def pattern(model: Model, word: str | ArrayLike, tau: Number | str = 1) -> Fraction:
    """The probability that a word of 0, 1 and ? (anything) starts at a given site.

    For Egoistic(1) only, at the time t with `tau` = 1 - exp(-t); 1 is the jammed state. The time
    taken is cubic in the length of the word, up to about 3,500 sites.

    >>> from riviera_rs import Egoistic
    >>> pattern(Egoistic(), "010110")  # Pi_{1,2}
    Fraction(2, 45)
    """
    rule = lattice_rule(model)
    if not isinstance(word := _arrays.scalar(word), str):
        word = _checks.configuration("word", word)
    sites, time = _checks.word("word", word), _checks.rational("tau", tau)
    with progress_bar("pattern") as report:
        return first_fraction(_core.pattern_probability(rule, sites, time, report))


def jamming_density(model: Model, digits: Number = 15, *, seconds: Number = 30) -> Decimal:
    """The occupied fraction of the jammed state, rounded to `digits` significant digits.

    The named models, however they are written, sum a series whose digits are proved: 100 take under
    a second, and the limit is 10,000 (about 7,000 for Riviera). Any other rule is solved on ever
    longer rings for up to about `seconds`. There convergence is estimated, not proved, and if fewer
    digits converge than were asked for, a ValueError says how many did.

    On the line it gives Rényi's constant, for cars of one width and no clearance.

    >>> from riviera_rs import Riviera
    >>> jamming_density(Riviera(), 10)
    Decimal('0.6003851129')
    """
    budget = _checks.real("seconds", seconds, 0, 86_400)
    if _is_renyi(model):
        with progress_bar("jamming_density") as report:
            return Decimal(_core.renyi_constant(check_digits(digits), report))
    rule = lattice_rule(model)
    with progress_bar("jamming_density") as report:
        return Decimal(_core.jamming_density(rule, check_digits(digits), budget, report))


def _is_renyi(model: Model) -> bool:
    rule = model._gap_rule if isinstance(model, LineModel) else None
    return rule is not None and not (rule.clearance or rule.rolls or rule.widths[1:])
