"""A kernel as its callers see it: compiled or loaded when it is needed, and then called."""

import threading
import time
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

from explorer.runtime import memory
from explorer.runtime.errors import log
from explorer.runtime.limits import Limits
from explorer.runtime.stops import Stopped
from explorer.search.native import cache
from explorer.search.native.language import Struct

if TYPE_CHECKING:
    from explorer.search.native.compilation import Compilation

_SEARCHES_BEFORE_LOADING = 200
_SEARCHES_BEFORE_COMPILING = 4000


class Kernel:
    """The function `run` of one module, with all that it calls. Only the compiler imports that.

    Its code is made anew when a Python file of the folder `sources` changes, or the text
    `constants`, which must show each value that compiled functions take from elsewhere.

    `check` names a module to run on new code, with the kernel's name as its argument and the code
    as its input. The code is used only if that ends well.
    """

    def __init__(
        self, module: str, sources: Path, constants: str = "", check: str | None = None
    ) -> None:
        self._module = module
        self._name = module.rpartition(".")[2]
        self._sources = sources
        self._constants = constants
        self._check = check
        self._lock = threading.Lock()
        self._compilation: Compilation | None = None
        self._run: Callable[[Struct], None] | None = None
        self._searches = 0
        self.failed = False
        """Whether it cannot be compiled or loaded here, so that the plain twin must do all."""

    @property
    def loaded(self) -> bool:
        """Whether using it costs nothing more."""
        return self._run is not None

    @property
    def compiling(self) -> bool:
        """Whether its code is on the way."""
        return self._compilation is not None and not self.loaded and not self.failed

    def __call__(self, struct: Struct) -> None:
        assert self._run
        self._run(struct)

    def ready(self, limits: Limits, *, compiling: bool) -> bool:
        """Load it if its code is there. If not, and `compiling` pays, have that done meanwhile."""
        with self._lock:
            if self._run or self.failed or (self._compilation and self._compilation.is_running):
                return self.loaded
            with limits.paused():
                try:
                    self._load_or_compile(compiling=compiling)
                except Exception as error:  # llvmlite has no one error for a machine it cannot use
                    self._fail("The compiled search cannot be loaded", _cause(error))
                if self._run:
                    limits.has_room(0)  # it loads a library too, and threads would wait for that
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

    def load(self, code: bytes) -> None:
        """Use this code from now on."""
        from explorer.search.native import object_files

        self._run = object_files.load(code)

    def _load_or_compile(self, *, compiling: bool) -> None:
        ended = self._compilation
        if code := (ended and ended.code) or self._cached_code():
            self.load(code)
        elif ended and not ended.was_interrupted:
            self._fail("The search could not be compiled", ended.failure)
        elif compiling:
            self._compile()

    def _folder(self) -> Path:
        return cache.folder(self._sources, self._constants) / self._name

    def _cached_code(self) -> bytes | None:
        if not cache.exists(self._folder()):  # then llvmlite need not be loaded
            return None
        from explorer.search.native import object_files

        return object_files.read(self._folder() / object_files.file_name())

    def _compile(self) -> None:
        from explorer.search.native import object_files
        from explorer.search.native.compilation import Compilation

        object_files.require_executable_memory()
        target = self._folder() / object_files.file_name()
        is_kept = cache.can_write(target)
        if not is_kept:
            log.warning(
                "Cannot write in %s, so compiled code is not kept: set NUMBA_CACHE_DIR.",
                cache.root(),
            )
        self._compilation = Compilation(self._module, self._check, target if is_kept else None)
        log.warning(
            "Compiling the search for this machine, once. That takes 5 to 15 seconds, and plain "
            "Python works on meanwhile."
        )

    def _fail(self, what: str, cause: str) -> None:
        self.failed = True
        log.warning("%s (%s), so it runs in plain Python, far slower.", what, cause)


def _cause(error: Exception) -> str:
    if memory.ran_out(error):
        return "memory ran out"
    words = getattr(error, "strerror", None) or str(error) or type(error).__name__
    return words.splitlines()[0][:200]
