"""Tables about a finite system.

Each has a key, then `value` (a float), `exact` (text that `to_fraction` reads) and `log10` (of the
absolute value, which survives where `value` underflows or overflows).
"""

import math
import numbers
from collections.abc import Iterable, Sequence
from decimal import Decimal

import polars as pl

from .. import _arrays, _checks, _core, _frames
from .._checks import Number, Numbers
from .._progress import progress_bar
from ..estimates.counts import DEFAULT_ORDER
from ..models import Model
from .problem import DEFAULT_MGF_DIGITS, Initial, Problem, check_length, lattice_rule
from .rationals import scalar_table, table

SCALARS = (
    "mean_empty",
    "mean_occupied",
    "sparsest_probability",
    "densest_probability",
    "pgf",
    "mgf",
)
INTRUDERS = ("predators", "altruists")


def _table(key: str, keys: Sequence[int], results: _core.Fractions) -> pl.DataFrame:
    with progress_bar("writing digits") as report:
        return table(key, keys, results, report)


def _possible(key: str, results: _core.Fractions) -> pl.DataFrame:
    every = _table(key, range(len(results)), results)
    return _frames.take(every, (row for row, log in enumerate(every["log10"]) if log > -math.inf))


def distribution(
    model: Model, length: Number, *, boundary: str = "closed", initial: Initial = None
) -> pl.DataFrame:
    """P(N, L), with a row for each number of `empty` sites that can occur.

    Egoistic(1) takes cubic time, up to about 20,000 sites. With independent voids the time is
    quartic, up to about 2,000 sites. Riviera reaches about 35 sites and a general rule about 22.

    >>> from riviera_rs import Egoistic
    >>> distribution(Egoistic(), 5).select("empty", "exact").rows()
    [(1, '2/15'), (2, '11/15'), (3, '2/15')]
    """
    return _possible("empty", Problem(model, [length], boundary, initial).solve("distribution"))


def _cumulants(
    model: Model, length: Number, order: Number, boundary: str, initial: Initial
) -> _core.Fractions:
    highest = _checks.count("order", order, 1, _core.MAX_ORDER)
    length = _arrays.scalar(length)
    if not (isinstance(length, numbers.Real | Decimal) and length == math.inf):
        return Problem(model, [length], boundary, initial).solve("cumulants", highest)
    _checks.boundary(boundary)
    if _checks.initial(initial, None) is not None:
        raise ValueError("initial needs a finite length here; theory.cumulants takes it too")
    with progress_bar("cumulants") as report:
        return _core.cumulants_per_site(lattice_rule(model), highest, report)


def cumulants(
    model: Model,
    length: Number,
    order: Number = DEFAULT_ORDER,
    *,
    boundary: str = "closed",
    initial: Initial = None,
) -> pl.DataFrame:
    """The cumulants of N from 1 to `order`, which may be up to 1,000.

    Egoistic(1) takes any length, and `math.inf` for the cumulants per site; the time is quartic
    in the order. With independent voids, order 4 takes cubic time, up to about 8,000 sites, and
    orders above 8 cost more than `distribution`. Riviera reaches about 35 sites and a general
    rule about 22.

    >>> from riviera_rs import Egoistic
    >>> cumulants(Egoistic(), math.inf, 3)["exact"].to_list()
    ['1/3', '2/45', '-2/945']
    """
    results = _cumulants(model, length, order, boundary, initial)
    return _table("order", range(1, len(results) + 1), results)


def fano_factors(
    model: Model,
    length: Number,
    order: Number = DEFAULT_ORDER,
    *,
    boundary: str = "closed",
    initial: Initial = None,
) -> pl.DataFrame:
    """The cumulants of N divided by its mean, with the cost and limits of `cumulants`.

    >>> from riviera_rs import Egoistic
    >>> fano_factors(Egoistic(), math.inf)["exact"].to_list()
    ['1', '2/15', '-2/315', '-22/1575']
    """
    results = _cumulants(model, length, order, boundary, initial)
    with progress_bar("fano_factors") as report:
        factors = results.fano_factors(report)
    return _table("order", range(1, len(factors) + 1), factors)


def jammed_counts(
    model: Model,
    length: Number,
    resistant_to: str | Iterable[str] = (),
    *,
    boundary: str = "closed",
    initial: Initial = None,
) -> pl.DataFrame:
    """The number of jammed words that can be reached, by their number of `houses`.

    `resistant_to` keeps only words on which other settlers cannot build. "predators" build
    wherever their own house gets sun, and "altruists" wherever no standing house loses its last.

    From an empty start, Egoistic takes up to about 125,000 sites and Riviera about 40,000 (fewer
    on a ring or at "+0"). Everything else visits all 2^length words, up to 26 sites.

    >>> from riviera_rs import Riviera
    >>> jammed_counts(Riviera(), 7, boundary="open").select("houses", "exact").rows()
    [(4, '6'), (5, '3')]
    """
    name = "resistant_to"
    chosen = _checks.several(
        name, resistant_to, lambda kind: _checks.choice(name, kind, INTRUDERS), fewest=0
    )
    flags = tuple(kind in chosen for kind in INTRUDERS)
    problem = Problem(model, [length], boundary, initial)
    return _possible("houses", problem.solve("jammed_counts", flags))


def by_length(
    model: Model,
    quantity: str,
    lengths: Numbers,
    *,
    boundary: str = "closed",
    initial: Initial = None,
    z: Number | str | None = None,
    lam: Number | str | None = None,
    digits: Number | None = None,
) -> pl.DataFrame:
    """One quantity at many lengths, for little more than the cost of the longest.

    `quantity` is "mean_empty", "mean_occupied", "sparsest_probability", "densest_probability",
    "pgf" (with `z`) or "mgf" (with `lam`, and optionally `digits`; then `exact` holds the rounded
    decimal).

    >>> from riviera_rs import Egoistic
    >>> by_length(Egoistic("1/2"), "mean_empty", range(1, 6))["exact"].to_list()
    ['1', '1', '3/2', '11/6', '53/24']
    """
    quantity = _checks.choice("quantity", quantity, SCALARS)
    for name, value, owner in (("z", z, "pgf"), ("lam", lam, "mgf"), ("digits", digits, "mgf")):
        if value is not None and quantity != owner:
            raise ValueError(f"{name} belongs to quantity {owner!r}, not {quantity!r}")
    sizes = _checks.several("lengths", lengths, lambda length: check_length(length, "lengths"))
    problem = Problem(model, sizes, boundary, initial)
    if quantity == "mgf":
        values = problem.mgf(lam, DEFAULT_MGF_DIGITS if digits is None else digits)
        return scalar_table(values).insert_column(0, pl.Series("length", sizes, pl.Int64))
    if quantity == "mean_occupied":
        means = scalar_table(problem.means_occupied())
        return means.insert_column(0, pl.Series("length", sizes, pl.Int64))
    argument = _checks.rational("z", z) if quantity == "pgf" else None
    return _table("length", sizes, problem.solve(quantity, argument))
