"""Run by `scratch` as a script: it cleans up after a process that was killed.

Its argument is a folder, and its input is the ids of processes. That input ends when the process
that wrote it ends, however that came about.
"""

import os
import shutil
import signal
import sys
import time
from contextlib import suppress


def main(folder: str) -> None:
    """Wait for the end of the input. Then end the processes, and remove the folder."""
    for process in map(int, sys.stdin.read().split()):
        with suppress(OSError):
            os.kill(process, signal.SIGTERM)
    for _ in range(50):  # a process takes a moment to end, and may write until then
        time.sleep(0.1)
        shutil.rmtree(folder, ignore_errors=True)
        if not os.path.exists(folder):  # noqa: PTH110 (it never raises)
            break


if __name__ == "__main__":
    main(sys.argv[1])
