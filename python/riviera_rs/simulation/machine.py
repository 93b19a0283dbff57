"""What this machine can give: cores and memory."""

import math
import os
import sys
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path

_MAX_UNCHECKED_BYTES = 2**26
_USABLE_SHARE = 0.8
_PROCESS = Path("/proc/self")


def cores() -> int:
    """The cores this process may use, which a batch system or a container may have narrowed."""
    if sys.platform == "linux":
        return math.ceil(min(len(os.sched_getaffinity(0)), _cpu_quota()))
    return os.cpu_count() or 1


@cache  # reading it takes longer than a short simulation
def _cpu_quota() -> float:
    quotas = [math.inf]
    for group in _control_groups("cpu"):
        for names in (["cpu.max"], ["cpu.cfs_quota_us", "cpu.cfs_period_us"]):
            with suppress(OSError, ValueError):
                quota, period = map(int, " ".join((group / n).read_text() for n in names).split())
                if quota > 0:  # no limit is "max" or -1
                    quotas.append(quota / period)
    return min(quotas)


def _memory_bytes() -> float:
    limits = [2.0**46]  # where nothing can be asked, a failed allocation is still an error
    if sys.platform != "win32":
        limits.append(os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE"))
    for group in _control_groups("memory"):
        for name in ("memory.max", "memory.limit_in_bytes"):
            with suppress(OSError, ValueError):
                limits.append(int((group / name).read_text()))
    return _USABLE_SHARE * min(limits)


def _control_groups(controller: str) -> Iterator[Path]:
    """The folders of this process's cgroup and of all above it, since each one's limit binds.

    Version 1 has a tree for each controller. Version 2 has one tree, which names none.
    """
    own: dict[str, Path] = {}
    for line in _lines("cgroup"):
        _, controllers, group = line.split(":", 2)
        if not controllers or controller in controllers.split(","):
            own["cgroup" if controllers else "cgroup2"] = Path(group)
    for line in _lines("mountinfo"):
        mount, _, source = line.partition(" - ")
        kind, options = source.split()[0], source.split()[-1].split(",")
        if kind in own and (kind == "cgroup2" or controller in options):
            # A container mounts only its own branch of the tree.
            branch, folder = map(Path, mount.split()[3:5])
            inner = own[kind].relative_to(branch) if own[kind].is_relative_to(branch) else Path()
            yield from (folder / level for level in (inner, *inner.parents))


def _lines(name: str) -> list[str]:
    try:
        return os.fsdecode((_PROCESS / name).read_bytes()).split("\n")[:-1]
    except OSError:
        return []


def copies_that_fit(needed_bytes: float, wanted: int, advice: str, limit: float = math.inf) -> int:
    """How many of `wanted` jobs fit in memory, and in `limit`, at once. Refuses if none does."""
    if needed_bytes * wanted <= _MAX_UNCHECKED_BYTES:
        return wanted
    available = min(_memory_bytes(), max(limit, _MAX_UNCHECKED_BYTES))
    if needed_bytes > available:
        raise ValueError(
            f"length is too large: this needs about {needed_bytes / 1e9:,.1f} GB of memory, "
            f"and {available / 1e9:,.1f} GB can be used. {advice}"
        )
    return min(wanted, int(available // needed_bytes))
