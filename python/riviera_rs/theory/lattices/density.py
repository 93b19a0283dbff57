"""The density of a lattice with two or three axes: a closed form, or else the resummed series."""

import math
from fractions import Fraction
from functools import lru_cache

import numpy as np
from scipy import special

from ... import _checks, _core
from ..._progress import progress_bar
from ...errors import UnsupportedModelError, refusal
from ...models import Egoistic, LatticeModel, Settlement, check_model
from ...simulation.machine import cores
from ..general.effort import Effort
from ..mesh import Floats
from ..solver import Answer
from .resummation import Resummation

LARGEST_ERROR = 0.05
_NEIGHBOURS = {"square": 4, "triangular": 6, "honeycomb": 3, "cubic": 6}
_CLOSED_FORM_ERROR = 1e-14
# With fewer terms the approximants are too few to judge each other; floats cannot use more.
_FEWEST_TERMS, _MOST_TERMS = 7, 30
_SHARES_OF_TIME = (1 / 50, 1)
_WIDEST_RATIO = 10**6


class OutOfReachError(UnsupportedModelError):
    """The series says too little about the latest times."""

    reach = 0.0
    """The latest time that could have been had."""


def is_a_chain(model: object, lattice: object) -> bool:
    """Whether it is the chain, or a lattice whose rows are independent chains under this model."""
    name = _checks.choice("lattice", lattice, _core.LATTICES)
    return name == "chain" or _moves(_on_sites(model, name), name).extent[:2] == [1, 1]


def density(model: object, lattice: str, times: Floats, initial: object, effort: Effort) -> Answer:
    """At increasing times."""
    checked = _on_sites(model, lattice)
    if _checks.initial(initial, None) is not None:
        raise refusal(f"theory starts the {lattice} lattice empty", "rv.simulate")
    moves = _moves(checked, lattice)
    if (values := _closed_form(moves, lattice, -np.expm1(-times))) is not None:
        return Answer(values, _CLOSED_FORM_ERROR * values)
    if moves.waits and times[-1] == math.inf:
        raise _out_of_reach('a series cannot see what happens at rate "+0"', np.finfo(float).max)
    rates, series = _fractions(moves.rates), _series(checked, lattice)
    if not _derivatives(checked, lattice, 1)[0]:
        return Answer(np.zeros(len(times)), np.zeros(len(times)))  # nothing ever starts
    if rates[-1] > _WIDEST_RATIO * rates[0] or not 1e-300 < rates[0] < 1e300:
        reason = (
            f"a series takes rates from 1e-300 to 1e300, within {_WIDEST_RATIO:,} of each other"
        )
        raise refusal(reason, "rv.simulate")
    orders = sorted({series.order_within(share * effort.seconds) for share in _SHARES_OF_TIME})
    if orders[-1] < _FEWEST_TERMS:
        raise refusal(
            f"the series of {model} on the {lattice} lattice has {orders[-1]} terms within "
            f"seconds={effort.seconds:g}, and {_FEWEST_TERMS} are needed",
            "more seconds, or rv.simulate",
        )
    with np.errstate(over="ignore"):
        scaled = times * float(rates[0])
    for order in (order for order in orders if order >= _FEWEST_TERMS):
        resummed = _resummed(checked, lattice, order)
        if (errors := resummed.errors(scaled))[-1] <= min(effort.tolerance, LARGEST_ERROR):
            break
    if not errors[-1] <= LARGEST_ERROR:
        reach = resummed.reach(LARGEST_ERROR) / float(rates[0])
        raise _out_of_reach(
            f"{orders[-1]} terms of the series of {model} on the {lattice} lattice give the "
            f"density to {LARGEST_ERROR} only up to about t = {0.99 * reach:.3g}",
            reach,
        )
    return Answer(resummed.values(scaled), errors)


def _out_of_reach(reason: str, reach: float) -> OutOfReachError:
    error = OutOfReachError(f"{reason}; use earlier times, or rv.simulate")
    error._reason, error.reach = reason, reach
    return error


def _on_sites(model: object, lattice: str) -> LatticeModel:
    if not isinstance(checked := check_model(model), LatticeModel):
        raise UnsupportedModelError(
            f"{model} has no meaning on the {lattice} lattice; it has one on the line"
        )
    return checked


def _moves(model: LatticeModel, lattice: str) -> _core.LatticeMoves:
    return _core.LatticeMoves(model._rule(), lattice)


def _closed_form(moves: _core.LatticeMoves, lattice: str, tried: Floats) -> Floats | None:
    """`tried` is the chance that a site has had its one attempt."""
    if moves == _moves(Egoistic(1), lattice):
        # A site stays empty exactly if it is tried after all its neighbours.
        sites = _NEIGHBOURS[lattice] + 1
        return tried - tried**sites / sites
    if lattice == "square" and moves == _moves(Settlement(egoistic=True), lattice):
        # The solution of d(density) / d(tried) = 1 - tried^2 density.
        values: Floats = tried * special.hyp1f1(1, 4 / 3, -(tried**3) / 3)
        return values
    return None


def _fractions(native: _core.Fractions) -> list[Fraction]:
    return [Fraction(*native.parts(index)) for index in range(len(native))]


@lru_cache(maxsize=8)
def _series(model: LatticeModel, lattice: str) -> _core.Series:
    return _moves(model, lattice).series(_MOST_TERMS)


def _derivatives(model: LatticeModel, lattice: str, order: int) -> list[Fraction]:
    with progress_bar("series") as report:
        return _fractions(_series(model, lattice).derivatives(order, cores(), math.inf, report))


@lru_cache(maxsize=32)
def _resummed(model: LatticeModel, lattice: str, order: int) -> Resummation:
    moves = _moves(model, lattice)
    rates, derivatives = _fractions(moves.rates), _derivatives(model, lattice, order)
    scaled = [d / rates[0] ** n for n, d in enumerate(derivatives, 1)]
    return Resummation(scaled, rates[-1] / rates[0], len(rates) == 1 and moves.houses_only_hinder)
