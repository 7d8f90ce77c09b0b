"""The control groups by which Linux limits a container or a batch job."""

from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

_GROUPS, _MOUNT = Path("/proc/self/cgroup"), Path("/sys/fs/cgroup")


def folders(controller: str) -> Iterator[Path]:
    """Each group that holds this process, directly or not. A limit on any of them binds.

    `controller` is a name such as "cpu" for version 1, and empty for version 2.
    """
    with suppress(OSError, ValueError):
        for line in _GROUPS.read_text(errors="replace").splitlines():
            _, controllers, name = line.split(":", 2)
            if controller in controllers.split(","):
                inner = Path(name.lstrip("/"))
                yield from (_MOUNT / controllers / group for group in (inner, *inner.parents))
