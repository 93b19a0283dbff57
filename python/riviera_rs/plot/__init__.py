"""Pictures of tables, runs, configurations and histories.

Every function draws on `ax`, or on a new figure, and returns the Axes. Needs the `plot` extra.
"""

try:
    import matplotlib  # noqa: F401
except ImportError as error:
    raise ImportError("plots need matplotlib: pip install 'riviera-rs[plot]'") from error

from ._houses import configuration, history
from ._runs import gaps, run
from ._tables import table

__all__ = ["configuration", "gaps", "history", "run", "table"]
