"""What this machine can give: cores and memory."""

import os
import sys
from contextlib import suppress
from pathlib import Path

_MAX_UNCHECKED_BYTES = 2**26
_CONTAINER_LIMITS = ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes")


def cores() -> int:
    """The cores this process may use, which a batch system may have narrowed."""
    if sys.platform == "linux":
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def _memory_bytes() -> float:
    limits = [2.0**46]  # where nothing can be asked, a failed allocation is still an error
    if sys.platform != "win32":
        limits.append(os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE"))
    for name in _CONTAINER_LIMITS:
        with suppress(OSError, ValueError):
            limits.append(int(Path(name).read_text()))
    return 0.8 * min(limits)


def copies_that_fit(needed_bytes: float, wanted: int, advice: str) -> int:
    """How many of `wanted` jobs fit in memory at once. Refuses if not even one does."""
    if needed_bytes * wanted <= _MAX_UNCHECKED_BYTES:
        return wanted
    available = _memory_bytes()
    if needed_bytes > available:
        raise ValueError(
            f"length is too large: this needs about {needed_bytes / 1e9:,.1f} GB of memory, "
            f"and {available / 1e9:,.1f} GB can be used. {advice}"
        )
    return min(wanted, int(available // needed_bytes))
