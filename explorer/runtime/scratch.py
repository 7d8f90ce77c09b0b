"""A temporary folder that is removed even if this process is killed."""

import subprocess
import sys
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import IO, NamedTuple

_CLEANER = Path(__file__).with_name("cleaner.py")


class Scratch(NamedTuple):
    """The folder, and the input of the process that would clean up."""

    folder: Path
    cleaner: IO[bytes]

    def run(
        self, command: Sequence[str], environment: dict[str, str], seconds: int
    ) -> tuple[int, bytes]:
        """The exit status and the error output of a child, which cannot outlive this process."""
        quiet = subprocess.DEVNULL
        with subprocess.Popen(
            command, stdin=quiet, stdout=quiet, stderr=subprocess.PIPE, env=environment
        ) as child:
            try:
                self.cleaner.write(b"%d\n" % child.pid)
                errors = child.communicate(timeout=seconds)[1]
            finally:
                child.kill()
        return child.returncode, errors


@contextmanager
def scratch_folder() -> Iterator[Scratch]:
    """The cleaner has a session of its own, so a signal to our whole group does not reach it."""
    folder = tempfile.TemporaryDirectory(prefix="auction-explorer-", ignore_cleanup_errors=True)
    with (
        folder,
        subprocess.Popen(
            [sys.executable, "-I", "-S", _CLEANER, folder.name],
            bufsize=0,
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            start_new_session=True,
        ) as cleaner,
    ):
        try:
            assert cleaner.stdin
            yield Scratch(Path(folder.name), cleaner.stdin)
        finally:
            folder.cleanup()
            cleaner.kill()
