"""How much memory the process holds, and how much more it may take."""

import errno
import gc
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path
from typing import NamedTuple

from explorer.runtime import cgroups
from explorer.runtime.errors import Incomplete

if sys.platform != "win32":
    import resource

_NO_ADDRESS_SPACE = ("failed to map segment", "cannot map zero-fill", "can't start new thread")
_FILES = {
    "": ("memory.max", "memory.current", ""),
    "memory": ("memory.limit_in_bytes", "memory.usage_in_bytes", "total_"),
}
"""For cgroups of version 2 and 1: the limit, the use, and the prefix of keys in memory.stat."""


class MemoryShare(NamedTuple):
    """The part of the machine's memory that is meant for one of several workers."""

    workers: int = 1
    ceiling: int | None = None
    """The bytes at which a cluster would end this process."""

    def room(self) -> int:
        """The bytes by which the process may grow. A quarter is left for all else."""
        room = available() * 3 // 4 // self.workers
        return max(0, min(room, self.ceiling * 3 // 4 - resident())) if self.ceiling else room


_share: ContextVar[MemoryShare | None] = ContextVar("share", default=None)


def share() -> MemoryShare:
    """The share of the work in hand."""
    return _share.get() or MemoryShare()


@contextmanager
def shared(part: MemoryShare) -> Iterator[None]:
    """Keep the runs in the block to a share of the memory."""
    token = _share.set(part)
    try:
        yield
    finally:
        _share.reset(token)


@contextmanager
def without_cycle_collection() -> Iterator[None]:
    """For a block that makes millions of objects and no cycles, which Python would look for."""
    enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if enabled:
            gc.enable()


def require_room(size: int, what: str) -> None:
    """Refuse to build something that would not fit in memory."""
    if size > 1 << 26 and size > share().room():
        raise Incomplete(f"{what} would take about {size >> 20:,} MB, more than is free")


def ran_out(error: BaseException | None) -> bool:
    """Whether the error, or one that led to it, is a lack of memory.

    Under `ulimit -v` that mostly shows as a library that will not load, or a thread that will not
    start.
    """
    while error:
        if isinstance(error, MemoryError) or getattr(error, "errno", None) == errno.ENOMEM:
            return True
        if any(words in str(error) for words in _NO_ADDRESS_SPACE) and _has_address_limit():
            return True
        error = error.__cause__ or error.__context__
    return False


def _has_address_limit() -> bool:
    has_limit = False
    if sys.platform != "win32":
        has_limit = resource.getrlimit(resource.RLIMIT_AS)[0] != resource.RLIM_INFINITY
    return has_limit


def resident() -> int:
    """The bytes that this process holds."""
    import psutil

    return psutil.Process().memory_info().rss


def available() -> int:
    """Free memory, within the limit of a container or a batch job if there is one."""
    import psutil

    return max(0, min([psutil.virtual_memory().available, *_left_in_groups()]))


def _left_in_groups() -> Iterator[int]:
    """What each cgroup that holds this process, directly or not, has left."""
    for controller, (limit, use, prefix) in _FILES.items():
        for folder in cgroups.folders(controller):
            with suppress(OSError, ValueError):  # "max" is no limit
                yield int((folder / limit).read_text()) - _used(folder, use, prefix)


def _used(folder: Path, use: str, prefix: str) -> int:
    """Cached files count as used, but the kernel gives them up on demand."""
    used = resident()
    with suppress(OSError, ValueError):
        used = int((folder / use).read_text())
        figures = dict(map(str.split, (folder / "memory.stat").read_text().splitlines()))
        used -= sum(int(figures.get(prefix + key, 0)) for key in ("active_file", "inactive_file"))
    return used
