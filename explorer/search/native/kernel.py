"""When a kernel is loaded or compiled, and where its code is kept."""

import atexit
import hashlib
import os
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING

from explorer.auction.rules import Listing
from explorer.runtime.errors import log
from explorer.runtime.limits import Limits
from explorer.runtime.stops import Stopped
from explorer.runtime.version import VERSION
from explorer.search.cells.plain import EventKind
from explorer.search.cells.sizes import NARROW
from explorer.search.native.language import Struct
from explorer.search.sweep.arrays import LIMB_BITS

if TYPE_CHECKING:
    from subprocess import Popen

_INTERRUPTED = (-2, 0xC000013A)
"""How a child ends on Ctrl-C, on Unix and on Windows."""
_SEARCH = Path(__file__).parents[1]


class Kernel:
    """The function `run` of one module of `kernels`, with all that it calls."""

    def __init__(self, name: str) -> None:
        self._name, self._lock = name, threading.Lock()
        self._child: Popen[bytes] | None = None
        self._run: Callable[[Struct], None] | None = None
        self.failed = False
        """Whether it cannot be compiled here, so that the plain twin must do all."""

    @property
    def loaded(self) -> bool:
        """Whether using it costs nothing more."""
        return self._run is not None

    @property
    def compiling(self) -> bool:
        """Whether its code is on the way."""
        return self._child is not None and not self.loaded and not self.failed

    def __call__(self, struct: Struct) -> None:
        assert self._run
        self._run(struct)

    def ready(self, limits: Limits, *, compiling: bool) -> bool:
        """Load it if its code is there. If not, and `compiling` pays, have that done meanwhile."""
        with self._lock:
            if self._run or self.failed or (self._child and self._child.poll() is None):
                return self.loaded
            with limits.paused():
                self._load()
                if self._run:
                    limits.has_room(0)  # it loads a library too, and threads would wait for that
                if not self._run and self._child and self._child.returncode not in _INTERRUPTED:
                    self._fail()
                elif not self._run and compiling:
                    self._compile()
            return self.loaded

    def wait(self, limits: Limits) -> None:
        """Where the plain twin is no help: wait for it, within the run's limits."""
        while not self.ready(limits, compiling=True):
            if self.failed:
                raise RuntimeError(f"the kernel {self._name} could not be compiled")
            if stop := limits.reason_to_stop():
                raise Stopped(*stop)
            time.sleep(0.02)

    def _load(self) -> None:
        for folder in (
            _cache_folder() / self._name,
            *(spare / self._name for spare in _temporary_folders),
        ):
            if not self._run and os.path.isdir(folder):  # noqa: PTH112 (it never raises)
                from explorer.search.native import object_files

                code = object_files.read(folder / object_files.file_name())
                self._run = object_files.load(code) if code else None

    def _compile(self) -> None:
        import subprocess

        from explorer.search.native import object_files

        folder = _writable(self._name, object_files.file_name())
        # Settings for a user's own numba code are not meant for ours.
        setting = {key: x for key, x in os.environ.items() if not key.startswith("NUMBA_")}
        setting |= {"NUMBA_OPT": "0", "OPENBLAS_NUM_THREADS": "1"}
        setting["PYTHONPATH"] = os.pathsep.join([str(_SEARCH.parents[1]), *filter(None, sys.path)])
        command = [sys.executable, "-P", "-m", "explorer.search.native.compiler"]
        command += [f"explorer.search.kernels.{self._name}", str(folder / object_files.file_name())]
        quiet = subprocess.DEVNULL
        try:
            self._child = subprocess.Popen(
                command, stdin=quiet, stdout=quiet, stderr=quiet, env=setting
            )
        except OSError:
            return self._fail()
        if folder.parent in _temporary_folders:  # otherwise it may finish, for the next run to use
            atexit.register(self._child.kill)
        return log.warning(
            "Compiling the search for this machine, once. That takes 5 to 15 seconds, and plain "
            "Python works on meanwhile."
        )

    def _fail(self) -> None:
        self.failed = True
        log.warning("The search could not be compiled, so it runs in plain Python, far slower.")


_temporary_folders: list[Path] = []
"""Folders that last only as long as the process."""


@cache
def _cache_folder() -> Path:
    """The folder for the code of these very sources."""
    import platformdirs

    paths = sorted(path for room in ("kernels", "native") for path in _SEARCH.glob(f"{room}/*.py"))
    constants = repr([VERSION, LIMB_BITS, NARROW, *Listing, *EventKind])  # all that kernels import
    sources = constants.encode() + b"".join(path.read_bytes() for path in paths)
    root = os.environ.get("NUMBA_CACHE_DIR") or platformdirs.user_cache_dir("auction-explorer")
    return Path(root, hashlib.sha256(sources).hexdigest()[:16]).absolute()


def _writable(name: str, file: str) -> Path:
    import shutil
    import tempfile

    with suppress(OSError):
        (folder := _cache_folder() / name).mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryFile(dir=folder, buffering=0) as trial:
            trial.write(bytes(1 << 17))  # the disk may be full
        if not (folder / file).is_dir():
            return folder
    root = _cache_folder().parent
    log.warning("Cannot write in %s, so compiled code is not kept: set NUMBA_CACHE_DIR.", root)
    _temporary_folders.append(Path(tempfile.mkdtemp(prefix="auction-explorer-")))
    atexit.register(shutil.rmtree, _temporary_folders[-1], ignore_errors=True)
    return _temporary_folders[-1] / name


SWEEP, CELLS, COUNT, LISTING = map(Kernel, ("sweep", "cells", "count", "listing"))
