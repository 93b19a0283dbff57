"""The geometry that a call asks for."""

from ..models import check_model
from .base import Geometry
from .chain import Chain
from .line import Line

# The first that accepts a call gets it.
GEOMETRIES: tuple[type[Geometry], ...] = (Line, Chain)


def place(model: object, length: object, boundary: object, initial: object) -> Geometry:
    """Checks a user's arguments, and puts the model on the geometry that they describe."""
    checked = check_model(model)
    chosen = next(each for each in GEOMETRIES if each.accepts(checked, length))
    return chosen.checked(checked, length, boundary, initial)
