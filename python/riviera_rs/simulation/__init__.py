"""Simulation: runs with error bars, single samples and histories."""

from .ensemble import simulate
from .run import Run, load, merge
from .single import history, sample

__all__ = ["Run", "history", "load", "merge", "sample", "simulate"]
