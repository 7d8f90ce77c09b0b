"""Fonts: the one that matplotlib ships, so that none need be installed, and then the system's."""

import base64
import html
import io
import logging
import re
from contextlib import suppress
from importlib.util import find_spec
from pathlib import Path

from explorer.runtime.errors import log

FAMILY = "STIXGeneral"
FAMILIES = f"{FAMILY},Times New Roman,Times,serif"
_NO_TEXT_FONTS = ("Last Resort", "cm", "STIXNonUni")
"""These have boxes or other signs in the places of characters."""
_RIGHT_TO_LEFT = "[\u0590-\u08ff\ufb1d-\ufdff\ufe70-\ufefc]"
_BEFORE_A_NAME = re.compile(rf"^(?=[\W\d]*{_RIGHT_TO_LEFT})|(?<=[,;:+])(?= {_RIGHT_TO_LEFT})")


def in_order(line: str) -> str:
    """The line, with marks that keep a list of Hebrew or Arabic names running from the left.

    Within the line they stand before a space, since matplotlib's PDF shifts what follows one.
    """
    return _BEFORE_A_NAME.sub("\N{LEFT-TO-RIGHT MARK}", line)


def embedded(svg: str) -> str:
    """The drawing with the glyphs that it was laid out with, which a viewer may lack."""
    from fontTools import subset
    from fontTools.ttLib import TTFont

    logging.getLogger("fontTools").setLevel(logging.ERROR)
    package = find_spec("matplotlib")  # to import it would take longer than the drawing
    assert package and package.origin
    path = Path(package.origin).with_name("mpl-data") / "fonts" / "ttf" / f"{FAMILY}.ttf"
    font = TTFont(path, recalcTimestamp=False)
    subsetter = subset.Subsetter()
    subsetter.populate(text=html.unescape(" ".join(re.findall(r">([^<]*)</text>", svg))))
    subsetter.subset(font)
    font.save(file := io.BytesIO())
    source = f"url(data:font/ttf;base64,{base64.b64encode(file.getvalue()).decode()})"
    start = svg.index(">", svg.index("<svg")) + 1
    face = f"<style>@font-face {{ font-family: {FAMILY}; src: {source}; }}</style>"
    return svg[:start] + face + svg[start:]


def covering(text: str) -> dict[str, bool]:
    """The families needed beyond the usual one, and whether each is TrueType.

    Characters that no font has are reported.
    """
    from matplotlib import font_manager

    missing = {c for c in text if c > "ſ" and c not in "–−∅∞€"}  # the usual has the rest
    if not missing:
        return {}
    manager, families = font_manager.fontManager, {}
    for path in {*font_manager.findSystemFonts()} - {font.fname for font in manager.ttflist}:
        with suppress(RuntimeError, OSError):  # it came after matplotlib made its list
            manager.addfont(path)
    upright = {(x.name != FAMILY, x.name, x.fname) for x in manager.ttflist if x.style == "normal"}
    for _, name, path in sorted(upright):
        if not missing or name in families or name.startswith(_NO_TEXT_FONTS):
            continue
        with suppress(RuntimeError, OSError, ValueError):  # it has been removed since
            if any(map(font_manager.get_font(path).get_char_index, map(ord, missing))):
                wanted = font_manager.FontProperties(family=[name])
                font = font_manager.get_font(manager.findfont(wanted, fallback_to_default=False))
                missing = {c for c in missing if not font.get_char_index(ord(c))}
                families[name] = "glyf" in _tables(str(font.fname))
    if missing:
        shown = ", ".join(sorted(missing)[:12])
        log.warning("No font here has %s, so PDF and PNG cannot show it: SVG and HTML can.", shown)
    return families


def _tables(path: str) -> list[str]:
    from fontTools.ttLib import TTFont

    with TTFont(path, fontNumber=0, lazy=True) as font:
        return list(font.keys())
