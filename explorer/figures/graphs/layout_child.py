"""Run by `layout` as a script: it lays out every .dot file of a folder."""

import faulthandler
import os
import signal
import sys
from pathlib import Path


def register_with_core_text(folder: Path) -> None:
    """On macOS Graphviz asks Core Text for fonts. Give it ours, for this process only."""
    from ctypes import CDLL, c_bool, c_char_p, c_long, c_uint32, c_void_p

    def framework(name: str) -> CDLL:
        return CDLL(f"/System/Library/Frameworks/{name}.framework/{name}")

    url_of = framework("CoreFoundation").CFURLCreateFromFileSystemRepresentation
    url_of.argtypes = [c_void_p, c_char_p, c_long, c_bool]
    url_of.restype = c_void_p
    register = framework("CoreText").CTFontManagerRegisterFontsForURL
    register.argtypes = [c_void_p, c_uint32, c_void_p]
    register.restype = c_bool
    this_process = 1  # kCTFontManagerScopeProcess
    for pattern in ("STIXGeneral*.ttf", "DejaVu*.ttf"):
        for path in map(os.fsencode, sorted(folder.glob(pattern))):
            register(url_of(None, path, len(path), False), this_process, None)


def main(folder: str, seconds: str, fonts: str) -> None:
    """Lay out k.dot as k.out."""
    # Python's handlers and threads would wait for Graphviz. This timer is in C, on every system,
    # and ends a child whose parent and cleaner were both killed.
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, signal.SIG_DFL)
    faulthandler.dump_traceback_later(int(seconds) + 2, exit=True)
    if sys.platform == "darwin":
        register_with_core_text(Path(fonts))
    import pygraphviz

    for source in Path(folder).glob("*.dot"):
        graph = pygraphviz.AGraph(string=source.read_text(encoding="utf-8"))
        graph.draw(str(source.with_suffix(".out")), format="json", prog="dot")


if __name__ == "__main__":
    main(*sys.argv[1:])
