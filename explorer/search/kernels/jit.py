"""How kernels are compiled, and where their machine code is kept."""

import atexit
import hashlib
import os
import shutil
import tempfile
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import platformdirs
from numba.core import event

from explorer import files
from explorer.errors import log
from explorer.search.watch import Watch

_F = TypeVar("_F", bound=Callable[..., Any])
_OPTIONS = {"nogil": True, "_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}


def kernel(function: _F) -> _F:
    """Compile a function that Python calls, and keep its code on disk."""
    users, numba.config.CACHE_DIR = numba.config.CACHE_DIR, _cache_folder()
    try:
        return cast(_F, numba.njit(cache=True, **_OPTIONS)(function))
    finally:
        numba.config.CACHE_DIR = users


def helper(function: _F) -> _F:
    """Compile a function that only kernels call."""
    return cast(_F, numba.njit(no_cpython_wrapper=True, **_OPTIONS)(function))


def inlined(function: _F) -> _F:
    """Compile a helper into its callers, where its constant arguments fold away."""
    return cast(_F, numba.njit(forceinline=True, no_cpython_wrapper=True, **_OPTIONS)(function))


def prepare(watch: Watch, function: Any, *arguments: object) -> None:
    """Load or compile a kernel for such arguments now, and say so if it must be compiled."""
    if not function.signatures:
        # Of several processes that start together, one compiles and the others load its code.
        turn = files.claimed(Path(_cache_folder()), wait=True)
        with turn, event.install_listener("numba:run_pass", _Notice(watch)):
            function.compile(tuple(map(numba.typeof, arguments)))


class _Notice(event.Listener):  # type: ignore[misc]
    """Between the compiler's passes is the one place where Ctrl-C can be raised cleanly."""

    given = False

    def __init__(self, watch: Watch) -> None:
        self._watch = watch

    def on_start(self, _: object) -> None:
        self._watch.heed()
        if not _Notice.given:
            _Notice.given = True
            log.warning("Compiling the search for this machine. It takes a moment, only this once.")

    def on_end(self, _: object) -> None:
        pass


@cache
def _cache_folder() -> str:
    """A writable folder named after all the sources: numba alone misses an edit to a helper."""
    sources = b"".join(path.read_bytes() for path in sorted(Path(__file__).parent.glob("*.py")))
    root = os.environ.get("NUMBA_CACHE_DIR") or platformdirs.user_cache_dir("auction-explorer")
    folder = Path(root, hashlib.sha256(sources).hexdigest()[:16])
    with suppress(OSError):
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
        return str(folder)
    log.warning("Cannot write in %s, so compiled code is not kept: set NUMBA_CACHE_DIR.", root)
    spare = tempfile.mkdtemp(prefix="auction-explorer-")
    atexit.register(shutil.rmtree, spare, ignore_errors=True)
    return spare
