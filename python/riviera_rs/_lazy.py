"""Subpackages that load on first use, so that `import riviera_rs` needs no scipy or matplotlib."""

import importlib
from types import ModuleType

LAZY_MODULES = ("exact", "plot", "theory")


def attribute(name: str) -> ModuleType:
    """The package's `__getattr__`."""
    if name in LAZY_MODULES:
        return importlib.import_module(f".{name}", __package__)
    raise AttributeError(f"module {__package__!r} has no attribute {name!r}")


def names() -> list[str]:
    """The package's `__dir__`."""
    return sorted({*importlib.import_module(__package__).__all__, *LAZY_MODULES})
