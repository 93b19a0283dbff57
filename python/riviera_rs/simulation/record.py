"""All that a run knows, finished or not."""

from dataclasses import dataclass, replace

from .. import _core
from . import streams
from .request import Request


@dataclass(frozen=True)
class Part:
    """One call of `simulate`. A merged run has several."""

    seed: int
    samples: int
    block: int | None
    """The sites in a block, if errors come from blocks and not from whole samples."""
    pieces: int
    pieces_done: int = 0
    library_version: str = _core.__version__
    stream_version: int = _core.STREAM_VERSION


@dataclass(frozen=True)
class Record:
    """The request, the calls that answered it and their pooled tallies."""

    request: Request
    parts: tuple[Part, ...]
    tallies: _core.Tallies

    @property
    def samples(self) -> int:
        """The samples of all parts."""
        return sum(part.samples for part in self.parts)

    @property
    def finished(self) -> bool:
        """Whether every piece is in the tallies."""
        return all(part.pieces_done == part.pieces for part in self.parts)

    @property
    def sites_done(self) -> int:
        """The sites in the tallies."""
        return self.tallies.units[1]

    def correlation_length(self) -> float:
        """The one by which its parts were planned; the longest, if their streams differ."""
        system = self.request.geometry.native()
        return streams.longest_correlation(system, [part.stream_version for part in self.parts])

    def advanced(self, pieces_done: int, tallies: _core.Tallies, sites_per_sample: int) -> "Record":
        """A single call's record with the tallies of its next pieces added."""
        (part,) = self.parts
        total = self.tallies.plus(tallies, sites_per_sample)
        return Record(self.request, (replace(part, pieces_done=pieces_done),), total)


def describe(request: Request) -> dict[str, object]:
    """The request under the names of the arguments of `simulate`."""
    arguments = {**request.geometry.arguments(), **vars(request)}
    del arguments["geometry"]
    return arguments


def difference(first: dict[str, object], second: dict[str, object]) -> str | None:
    """Names the arguments that differ, with both values."""

    def show(value: object) -> str:
        text = repr(list(value) if isinstance(value, tuple) else value)
        return text if len(text) <= 90 else f"{text[:60]}...{text[-20:]}"

    def clause(name: str) -> str:
        found, wanted = show(first.get(name)), show(second.get(name))
        return f"{name} is {found}, not {'the same' if found == wanted else wanted}"

    names = [name for name in {**first, **second} if first.get(name) != second.get(name)]
    return "; ".join(map(clause, names)) or None
