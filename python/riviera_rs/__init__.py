"""One-dimensional random sequential adsorption: simulation, exact answers and theory."""

import importlib
from types import ModuleType
from typing import TYPE_CHECKING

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

# Loaded on first use, so that importing the package needs neither scipy nor matplotlib.
_LAZY_MODULES = ("exact", "plot", "theory")

if not TYPE_CHECKING:

    def __getattr__(name: str) -> ModuleType:
        if name in _LAZY_MODULES:
            return importlib.import_module(f".{name}", __name__)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return sorted({*__all__, *_LAZY_MODULES})
