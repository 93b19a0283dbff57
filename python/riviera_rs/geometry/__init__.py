"""Where a model lives: a module for each geometry, and `place`, which picks one."""

from .base import Geometry
from .choice import place

__all__ = ["Geometry", "place"]
