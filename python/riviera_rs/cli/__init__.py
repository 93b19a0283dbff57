"""The `riviera` command."""

from .entry import main

__all__ = ["main"]
