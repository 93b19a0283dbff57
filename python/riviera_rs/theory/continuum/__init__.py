"""Theory of `Continuum` on the infinite line."""

from .observables import MAX_ORDER, cumulants, density, void_bin_averages, voids

__all__ = ["MAX_ORDER", "cumulants", "density", "void_bin_averages", "voids"]
