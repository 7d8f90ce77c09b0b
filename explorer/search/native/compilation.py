"""The compiling process, as the run that started it sees it."""

import os
import subprocess
import sys
import sysconfig
import threading
from contextlib import suppress
from pathlib import Path

from explorer.runtime.processes import cause_of_failure
from explorer.search.native import index_checks, object_files

_INTERRUPTED = (-2, 0xC000013A)
"""How a child ends on Ctrl-C, on Unix and on Windows."""
_IMPORT_ROOT = str(Path(__file__).parents[3])
"""The folder that holds the package `explorer`."""


class Compilation:
    """One child that runs `compiler`. A thread takes in what it prints.

    With a `target` it writes its code there, and may outlive the run, for the next one to use.
    Without one it prints its code and ends with the run, so that a kill leaves nothing behind.
    """

    def __init__(self, module: str, check: str | None, target: Path | None) -> None:
        command = [sys.executable, "-P", "-m", "explorer.search.native.compiler", module]
        command += ["--target", str(target)] if target else ["--parent", str(os.getpid())]
        if check:
            command += ["--check", check]
        self.code: bytes | None = None
        """What it printed, once it has ended."""
        self._errors = b""
        self._child = subprocess.Popen(
            command,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            env=_environment(),
        )
        self._reader = threading.Thread(target=self._read, daemon=True)
        self._reader.start()

    def _read(self) -> None:
        printed, self._errors = self._child.communicate()
        for line in printed.splitlines():  # a library may print something too
            with suppress(ValueError):
                self.code = self.code or object_files.if_whole(bytes.fromhex(line.decode()))

    @property
    def is_running(self) -> bool:
        """Whether its result is still to come."""
        return self._reader.is_alive()

    @property
    def was_interrupted(self) -> bool:
        """Whether Ctrl-C ended it, so that another try may succeed."""
        return self._child.returncode in _INTERRUPTED

    @property
    def failure(self) -> str:
        """Why it gave no code."""
        return cause_of_failure(self._child.returncode, self._errors)


def _environment() -> dict[str, str]:
    """Settings for a user's own numba code are not meant for ours."""
    environment = {key: x for key, x in os.environ.items() if not key.startswith("NUMBA_")}
    environment["NUMBA_OPT"] = "0"
    environment["OPENBLAS_NUM_THREADS"] = "1"
    # The variable may have changed since this process read it.
    environment[index_checks.VARIABLE] = "1" if index_checks.ENABLED else "0"
    environment["PYTHONPATH"] = os.pathsep.join(_import_path())
    return environment


def _import_path() -> list[str]:
    """This process's own. The standard library is first, or an old backport would hide a module."""
    folders = [str(folder) for folder in sys.path if folder]
    if _IMPORT_ROOT not in folders:
        folders.insert(0, _IMPORT_ROOT)
    return [sysconfig.get_path("stdlib"), *folders]
