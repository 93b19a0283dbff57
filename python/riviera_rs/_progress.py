"""A progress bar that appears only once work has taken a while."""

import sys
import time
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, TypeAlias

from . import _checks

Report: TypeAlias = Callable[[int, int], None]

_DELAY_SECONDS = 1.0
_PARTS_OF_A_STEP = 1000
# Within `steps`, work reports here and draws no bar of its own.
_OUTER: ContextVar[Report | None] = ContextVar("outer", default=None)


def _is_watched() -> bool:
    return "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())


@contextmanager
def progress_bar(label: str, progress: bool | None = None, unit: str = "") -> Iterator[Report]:
    """Yields `report(done, total)`. `progress=None` draws on a terminal or in a notebook."""
    enabled = _is_watched() if progress is None else _checks.flag("progress", progress)
    if (outer := _OUTER.get()) is not None:
        yield outer
        return
    appears_at = time.monotonic() + (0 if progress else _DELAY_SECONDS)
    bar: Any = None

    def report(done: int, total: int) -> None:
        nonlocal bar
        if not enabled or time.monotonic() < appears_at:
            return
        if bar is None:
            bar = _open_bar(label, unit, done, total)
        bar.total = total or None
        bar.update(done - bar.n)

    try:
        yield report
        if bar is not None:
            bar.total = bar.n  # a notebook keeps a bar that stops short, and paints it red
    finally:
        if bar is not None:
            bar.close()


@contextmanager
def steps(label: str, count: int, progress: bool | None) -> Iterator[Callable[[], None]]:
    """One bar for several calls, which take their own bars' place. Yields `step_done()`."""
    finished, reached = 0, 0
    with progress_bar(label, progress) as report:

        def within_step(done: int, total: int) -> None:
            nonlocal reached
            part = _PARTS_OF_A_STEP * min(done, total) // max(total, 1)
            reached = max(reached, finished * _PARTS_OF_A_STEP + part)
            report(reached, count * _PARTS_OF_A_STEP)

        def step_done() -> None:
            nonlocal finished
            finished += 1
            within_step(0, 1)

        within_step(0, 1)
        token = _OUTER.set(within_step)
        try:
            yield step_done
        finally:
            _OUTER.reset(token)


def _open_bar(label: str, unit: str, done: int, total: int) -> Any:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # a notebook without widgets falls back to text
        from tqdm.auto import tqdm
    from tqdm.std import TqdmDefaultWriteLock  # type: ignore[attr-defined]

    class Bar(tqdm):  # type: ignore[type-arg]
        monitor_interval = 0  # a monitor thread would outlive the call and make forking unsafe

    # Only the threads' half of tqdm's lock: making the other fixes multiprocessing's start method.
    Bar.set_lock(TqdmDefaultWriteLock.th_lock)
    counts = None if unit else "{l_bar}{bar}| {elapsed}<{remaining}"
    return Bar(
        desc=label,
        total=total or None,
        initial=done,
        unit=unit,
        unit_scale=True,
        bar_format=counts,
        miniters=0,
        leave=False,
    )
