"""One-dimensional random sequential adsorption: simulation, exact answers and theory."""

from typing import TYPE_CHECKING

from . import _lazy
from ._core import __version__
from .errors import ComparisonWarning, UnsupportedModelError
from .models import Continuum, Cooperative, Covering, Egoistic, Kmer, LocalRule, Riviera
from .simulation import Run, history, load, merge, sample, simulate

__all__ = [
    "ComparisonWarning",
    "Continuum",
    "Cooperative",
    "Covering",
    "Egoistic",
    "Kmer",
    "LocalRule",
    "Riviera",
    "Run",
    "UnsupportedModelError",
    "__version__",
    "history",
    "load",
    "merge",
    "sample",
    "simulate",
]

if not TYPE_CHECKING:  # a type checker would take any name for a module
    __getattr__, __dir__ = _lazy.attribute, _lazy.names
