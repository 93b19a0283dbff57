"""One-dimensional random sequential adsorption: simulation, exact answers and theory."""

import importlib
from types import ModuleType
from typing import TYPE_CHECKING

from ._core import __version__
from .errors import UnsupportedModelError
from .models import Continuum, Cooperative, Covering, Egoistic, Kmer, LocalRule, Riviera

__all__ = [
    "Continuum",
    "Cooperative",
    "Covering",
    "Egoistic",
    "Kmer",
    "LocalRule",
    "Riviera",
    "UnsupportedModelError",
    "__version__",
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
