"""A kernel as its callers see it: compiled or loaded when it is needed, and then called."""

import atexit
import os
import sys
import threading
import time
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

from explorer.runtime.errors import log
from explorer.runtime.limits import Limits
from explorer.runtime.stops import Stopped
from explorer.search.native import cache, index_checks
from explorer.search.native.language import Struct

if TYPE_CHECKING:
    from subprocess import Popen

_INTERRUPTED = (-2, 0xC000013A)
"""How a child ends on Ctrl-C, on Unix and on Windows."""
_SEARCHES_BEFORE_LOADING = 200
_SEARCHES_BEFORE_COMPILING = 4000
_IMPORT_ROOT = Path(__file__).parents[3]
"""The folder that holds the package `explorer`."""


class Kernel:
    """The function `run` of one module, with all that it calls. Only the compiler imports that.

    Its code is made anew when a Python file of the folder `sources` changes, or the text
    `constants`, which must show each value that compiled functions take from elsewhere.
    """

    def __init__(self, module: str, sources: Path, constants: str = "") -> None:
        self._module = module
        self._name = module.rpartition(".")[2]
        self._sources = sources
        self._constants = constants
        self._lock = threading.Lock()
        self._child: Popen[bytes] | None = None
        self._run: Callable[[Struct], None] | None = None
        self._searches = 0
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
                self._run = self._load()
                if self._run:
                    limits.has_room(0)  # it loads a library too, and threads would wait for that
                elif self._child and self._child.returncode not in _INTERRUPTED:
                    self._fail()
                elif compiling:
                    self._compile()
            return self.loaded

    def count_search(self, limits: Limits) -> None:
        """Many small searches in one process are worth the kernel, though none is by itself."""
        self._searches += 1
        if not self.loaded and self._searches % _SEARCHES_BEFORE_LOADING == 0:
            self.ready(limits, compiling=self._searches >= _SEARCHES_BEFORE_COMPILING)

    def wait(self, limits: Limits) -> None:
        """Where the plain twin is no help: wait for it, within the run's limits."""
        while not self.ready(limits, compiling=True):
            if self.failed:
                raise RuntimeError(f"the kernel {self._name} could not be compiled")
            if stop := limits.reason_to_stop():
                raise Stopped(*stop)
            time.sleep(0.02)

    def _lasting_folder(self) -> Path:
        return cache.lasting_folder(self._sources, self._constants)

    def _load(self) -> Callable[[Struct], None] | None:
        for folder in cache.places_to_look(self._lasting_folder(), self._name):
            from explorer.search.native import object_files

            if code := object_files.read(folder / object_files.file_name()):
                return object_files.load(code)
        return None

    def _compile(self) -> None:
        import subprocess

        from explorer.search.native import object_files

        lasting = self._lasting_folder()
        file = object_files.file_name()
        folder = cache.place_to_write(lasting, self._name, file)
        command = [sys.executable, "-P", "-m", "explorer.search.native.compiler"]
        command += [self._module, str(folder / file)]
        quiet = subprocess.DEVNULL
        try:
            self._child = subprocess.Popen(
                command, stdin=quiet, stdout=quiet, stderr=quiet, env=_compiler_environment()
            )
        except OSError:
            self._fail()
            return
        if folder.parent != lasting:  # otherwise it may finish, for the next run to use
            atexit.register(self._child.kill)
        log.warning(
            "Compiling the search for this machine, once. That takes 5 to 15 seconds, and plain "
            "Python works on meanwhile."
        )

    def _fail(self) -> None:
        self.failed = True
        log.warning("The search could not be compiled, so it runs in plain Python, far slower.")


def _compiler_environment() -> dict[str, str]:
    """Settings for a user's own numba code are not meant for ours."""
    environment = {key: x for key, x in os.environ.items() if not key.startswith("NUMBA_")}
    environment["NUMBA_OPT"] = "0"
    environment["OPENBLAS_NUM_THREADS"] = "1"
    # The variable may have changed since this process read it.
    environment[index_checks.VARIABLE] = "1" if index_checks.ENABLED else "0"
    environment["PYTHONPATH"] = os.pathsep.join([str(_IMPORT_ROOT), *filter(None, sys.path)])
    return environment
