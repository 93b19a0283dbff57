"""Where a model lives: a module for each geometry, and `place`, which picks one."""

from .base import Geometry
from .choice import Boundary, Length, place
from .graph import Graph

__all__ = ["Boundary", "Geometry", "Graph", "Length", "place"]
