"""Other processes: following a parent, and why a child failed."""

import os
import threading
import time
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
