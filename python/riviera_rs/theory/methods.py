"""Chooses the method from a model's structure, however the model was written."""

from fractions import Fraction
from typing import TypeGuard

from .. import _checks
from ..errors import UnsupportedModelError, refusal
from ..models import LatticeModel, LineModel, Structure, check_model
from .hierarchy import Hierarchy
from .kmers import Adsorption, Cover
from .peaks import Peaks
from .solver import Solver
from .splitting import splitting

_SMALLEST, _LARGEST = Fraction(1, 10**20), 10**20
_OTHER_METHODS = {
    "cumulants": "rv.exact.cumulants on a finite system, or rv.simulate",
    "cgf": "rv.exact.mgf on a finite system",
    "rate_function": "rv.exact.distribution on a finite system",
    "entropy": "rv.exact.jammed_counts on a finite system",
}


def unsupported(model: object, observable: str) -> UnsupportedModelError:
    """The error for an observable without a theory, naming a method that has it."""
    other = "rv.simulate"
    if isinstance(model, LatticeModel):
        other = _OTHER_METHODS.get(observable, other)
        if observable == "density":
            other += ", or rv.exact.jamming_density for the jammed state"
    elif observable not in ("density", "voids", "cumulants"):
        other = "density, voids or cumulants, or rv.simulate"
    return refusal(f"theory has no {observable} for {model}", other)


def is_continuum(model: object, initial: object) -> TypeGuard[LineModel]:
    """Whether the model lives on a line, which must start empty."""
    on_line = isinstance(check_model(model), LineModel)
    if on_line and initial is not None:
        raise ValueError(f"initial is for lattice models, got {_checks.show(initial)} for {model}")
    return on_line


def lattice(model: object, observable: str, initial: object) -> tuple[Structure, Fraction]:
    """The structure of a lattice model, and the probability that a site starts occupied."""
    checked = check_model(model)
    if not isinstance(checked, LatticeModel):
        raise unsupported(model, observable)
    structure = checked._structure()
    occupied = Fraction(_checks.initial(initial, None) or 0)
    if 0 < min(occupied, 1 - occupied) < _SMALLEST:
        raise ValueError(
            f"initial must be 0, 1 or at least 1e-20 away from both, got {_checks.show(initial)}"
        )
    if any(rate != "+0" and rate and not _SMALLEST <= rate <= _LARGEST for rate in structure.rates):
        raise ValueError(f"theory takes rates of 0, '+0' or from 1e-20 to 1e20, got {model}")
    return structure, occupied


def has_closed_forms(structure: Structure, occupied: Fraction) -> bool:
    """`Splitting.has_closed_forms`, for a model of any family."""
    return structure.family == "cooperative" and splitting(structure, occupied).has_closed_forms


def has_independent_neighbourhoods(model: object, initial: object) -> bool:
    """Whether a site depends on its own and its neighbours' attempts, and on nothing else."""
    if initial or not isinstance(model, LatticeModel):
        return False
    return has_closed_forms(model._structure(), Fraction(0))


def solver_for(model: object, observable: str, initial: object) -> Solver:
    """A solver that has this time-dependent observable."""
    structure, occupied = lattice(model, observable, initial)
    solver: Solver
    if has_closed_forms(structure, occupied):
        solver = Peaks(structure.rates[0])
    elif structure.family in ("cooperative", "riviera"):
        solver = Hierarchy(structure, occupied)
    elif structure.family in ("kmer", "covering"):
        solver = (Adsorption if structure.family == "kmer" else Cover)(structure, occupied)
    else:
        raise unsupported(model, observable)
    if observable not in solver.limits:
        raise unsupported(model, observable)
    return solver


def largest_key(model: object, observable: str, initial: object = None) -> int:
    """The largest size, distance or pattern length answered for a lattice model; 0 for density.

    Raises UnsupportedModelError if the observable has no theory.
    """
    return solver_for(model, observable, initial).limits[observable]
