"""Streams: the generations of samplers, each of which fixes what every seed gives."""

from collections.abc import Sequence
from typing import Literal, TypeAlias

from .. import _checks, _core

Stream: TypeAlias = _checks.Number | Literal["latest"] | None

LATEST_NEEDS_LESS = (
    f"With stream={_core.LATEST_STREAM} (--stream {_core.LATEST_STREAM}) it runs faster, in a few "
    "megabytes, and a seed gives other samples"
)


def choose(system: _core.SampledSystem, stream: object) -> _core.SampledSystem:
    """The system in the stream that a user names. It starts in the oldest that can sample it."""
    if stream is None:
        return system
    if isinstance(stream, str) and stream == "latest":
        return system.in_stream(_core.LATEST_STREAM)
    try:
        number = _checks.count("stream", stream, 1, _core.LATEST_STREAM)
    except (TypeError, ValueError) as error:
        kind = ValueError if isinstance(stream, str) else type(error)
        raise kind(
            f"stream must be from 1 to {_core.LATEST_STREAM}, 'latest' or None, "
            f"got {_checks.show(stream)}"
        ) from None
    return system.in_stream(number)


def longest_correlation(system: _core.SampledSystem, streams: Sequence[int]) -> float:
    """The correlation length by which runs in these streams were planned, as far as is known."""
    known = {min(max(stream, system.stream), _core.LATEST_STREAM) for stream in streams}
    return max(system.in_stream(stream).correlation_length for stream in known)
