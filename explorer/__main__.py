"""The command `explorer`, and `python -m explorer`."""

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
    import explorer.cli

    with suppress(Exception):  # whatever is wrong, `main` meets it again and says so
        explorer.cli.explorer.commands[sys.argv[1]]
    signal.signal(signal.SIGINT, before)
    explorer.cli.main()


if __name__ == "__main__":
    main()
