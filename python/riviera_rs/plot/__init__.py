"""Pictures of tables, runs, configurations and histories.

Every function draws on `ax`, or on a new figure, and returns the Axes. Needs the `plot` extra.
"""

from . import dependency  # noqa: F401
from .houses import configuration, history
from .runs import gaps, run
from .tables import table

__all__ = ["configuration", "gaps", "history", "run", "table"]
