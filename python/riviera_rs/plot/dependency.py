"""Imported first, so that a missing matplotlib is reported with its remedy."""

try:
    import matplotlib  # noqa: F401
except ImportError as error:
    raise ImportError("plots need matplotlib: pip install 'riviera-rs[plot]'") from error
