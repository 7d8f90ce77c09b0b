"""Other processes: following a parent, why a child failed, and commands for the user's shell."""

import os
import re
import shlex
import sys
import threading
import time
from collections.abc import Iterable
from contextlib import suppress


def end_with(parent: int) -> None:
    """End this process when that one ends. On Windows `getppid` would never tell."""
    import psutil

    def follow() -> None:
        with suppress(psutil.NoSuchProcess):
            process = psutil.Process(parent)
            while process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
                time.sleep(0.5)
        os._exit(1)

    threading.Thread(target=follow, daemon=True).start()


def cause_of_failure(status: int, errors: bytes) -> str:
    """The last line that a child wrote as an error, unless a signal ended it."""
    lines = errors.decode(errors="replace").strip().splitlines()
    if status < 0:
        return f"it was ended by signal {-status}"
    return lines[-1].strip()[:300] if lines else f"it ended with status {status}"


def command_line(words: Iterable[str]) -> str:
    """A command to paste into this system's shell. cmd and PowerShell both take double quotes."""
    return " ".join(map(_for_windows if sys.platform == "win32" else shlex.quote, words))


def _for_windows(word: str) -> str:
    if re.fullmatch(r"[\w./\\:+-]+", word):
        return word
    escaped = re.sub(r'(\\*)("|\Z)', lambda x: x[1] * 2 + x[2] * 2, word)
    return f'"{escaped}"'
