"""The standard streams, which may be closed, or in an encoding that lacks our signs."""

import codecs
import errno
import io
import os
import sys

_STAND_INS = {
    "∅": ("Ø", "null"),
    "−": ("-",),
    "–": ("-",),
    "×": ("x",),
    "…": ("...",),
    "⁺": ("+",),
    "≤": ("<=",),
    "≥": (">=",),
    "∞": ("inf",),
    "∩": ("&",),
    "⊆": ("<=",),
}
"""For each sign, what may be printed in its place. The last is ASCII."""


def prepare() -> None:
    """Make a closed stream an empty one, and have the others print whatever they are given."""
    for name, mode in (("stdin", "r"), ("stdout", "w"), ("stderr", "w")):
        if (stream := getattr(sys, name)) is None:
            setattr(sys, name, os.fdopen(os.open(os.devnull, os.O_RDWR), mode, errors="replace"))
        elif mode == "w" and isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors=_standing_in(stream.encoding))


def _standing_in(encoding: str) -> str:
    """Register a handler of what this encoding lacks, and return its name."""

    def handle(error: UnicodeError) -> tuple[str, int]:
        assert isinstance(error, UnicodeEncodeError)
        sign = error.object[error.start]
        fitting = (x for x in _STAND_INS.get(sign, ()) if x.encode(encoding, "ignore"))
        return next(fitting, ascii(sign)[1:-1]), error.start + 1

    codecs.register_error(name := f"stand-ins in {encoding}", handle)
    return name


def is_closed_pipe(error: OSError) -> bool:
    """Whether the reader of our output has gone. Windows calls that an invalid argument."""
    as_on_windows = error.errno == errno.EINVAL and error.filename is None
    return isinstance(error, BrokenPipeError) or (sys.platform == "win32" and as_on_windows)
