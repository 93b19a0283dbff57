"""A saved run that is rewritten as the work goes on."""

import time
from pathlib import Path

from .. import _core
from .._files import check_path, check_writable
from . import storage
from .record import Record, describe, difference
from .request import Request

_INTERVAL_SECONDS = 2.0
_WORK_PER_WRITE = 60


class Checkpoint:
    """Does nothing if `path` is None."""

    def __init__(self, path: object) -> None:
        self._path: Path | None = None if path is None else check_path("checkpoint", path)
        self._written_at = time.monotonic()
        self.interval = _INTERVAL_SECONDS

    def resume(self, request: Request, samples: int, seed: int | None) -> Record | None:
        """The stored record, if there is one. It must be of this very call."""
        if self._path is None:
            return None
        if storage.is_blank(self._path):
            check_writable(self._path)
            return None
        record = storage.read(self._path)
        if len(record.parts) > 1:
            raise ValueError(f"checkpoint {self._path} holds a merged run; use another file")
        (part,) = record.parts
        stored = {**describe(record.request), "samples": part.samples, "seed": part.seed}
        wanted = {
            **describe(request),
            "samples": samples,
            "seed": part.seed if seed is None else seed,
        }
        if changes := difference(stored, wanted):
            raise ValueError(
                f"checkpoint {self._path} is of another run: its {changes}. "
                "Repeat the original call, or use another file"
            )
        if not record.finished and part.stream_version != _core.STREAM_VERSION:
            raise ValueError(
                f"checkpoint {self._path} was begun with other random streams; "
                f"finish it with riviera-rs {part.library_version}"
            )
        return record

    def write(self, record: Record) -> None:
        """Saves now."""
        if self._path is not None:
            started = time.monotonic()
            storage.write(self._path, record)
            self._written_at = time.monotonic()
            # Large tallies or a slow disk get longer intervals, so that writing stays under 2%.
            self.interval = max(_INTERVAL_SECONDS, _WORK_PER_WRITE * (self._written_at - started))

    def write_if_due(self, record: Record) -> None:
        """Saves if the interval has passed or the run is finished."""
        if record.finished or time.monotonic() - self._written_at >= self.interval:
            self.write(record)
