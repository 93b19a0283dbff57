"""From the tallies of a run to values with standard errors: a module for each observable."""

from .estimator import Estimate, Estimator

__all__ = ["Estimate", "Estimator"]
