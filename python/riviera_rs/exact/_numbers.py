"""The path by which pickles of the first release rebuild a long fraction."""

from .rationals import _reduced

__all__ = ["_reduced"]
