"""Sets a run beside exact results and theory."""

from .table import compare

__all__ = ["compare"]
