"""The command `explorer`, and `python -m explorer`."""

import gc
import os
import signal
import sys
from contextlib import suppress


def _give_up(*_: object) -> None:
    """An exception would not do: numpy, half imported, turns it into another."""
    try:
        os.write(2, b"Error: interrupted\n")
    finally:
        os._exit(3)


def main() -> None:
    """Import the commands, and run one. Ctrl-C is one line from the very start."""
    before = signal.getsignal(signal.SIGINT)
    if before is signal.default_int_handler:  # a background job ignores it
        signal.signal(signal.SIGINT, _give_up)
    # numpy's BLAS threads, which we never use, would spin for a tenth of a second in each process.
    os.environ.setdefault("OPENBLAS_THREAD_TIMEOUT", "16")
    gc.disable()  # modules last as long as the process, so they need never be searched for cycles
    import explorer.cli

    with suppress(Exception):  # whatever is wrong, `main` meets it again and says so
        explorer.cli.explorer.commands[sys.argv[1]]
    gc.freeze()
    gc.enable()
    signal.signal(signal.SIGINT, before)
    explorer.cli.main()


if __name__ == "__main__":
    main()
