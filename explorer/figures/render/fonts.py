"""Fonts: those that matplotlib ships, so that none need be installed, and then the system's."""

import base64
import html
import io
import logging
import os
import re
from contextlib import suppress
from importlib.util import find_spec
from pathlib import Path

import platformdirs

from explorer.runtime.errors import log

FAMILY = "STIXGeneral"
FAMILIES = f"{FAMILY},Times New Roman,Times,serif"
_SYSTEM = (
    *("/usr/share/fonts", "/usr/local/share/fonts", "~/.fonts", "~/.local/share/fonts"),
    *("/System/Library/Fonts", "/Library/Fonts", "~/Library/Fonts"),
    *("$WINDIR/Fonts", "$LOCALAPPDATA/Microsoft/Windows/Fonts"),
)
_SUFFIXES = (".ttf", ".otf", ".ttc", ".otc")
_NO_TEXT_FONTS = ("LastResort", "cm", "STIXNonUni")
"""These have boxes or other signs in the places of characters."""


def folders() -> list[Path]:
    """Where fonts are looked for."""
    spec = find_spec("matplotlib")
    assert spec and spec.origin
    shipped = Path(spec.origin).parent / "mpl-data" / "fonts" / "ttf"
    places = map(os.path.expandvars, map(os.path.expanduser, _SYSTEM))
    return [shipped, *map(Path, filter(os.path.isdir, places))]


def environment(scratch: Path) -> dict[str, str]:
    """The variables that make Graphviz look in these folders. macOS heeds none: see the child."""
    places = "".join(f"<dir>{html.escape(str(place))}</dir>" for place in folders())
    cache = f"<cachedir>{html.escape(str(_cache_folder() or scratch))}</cachedir>"
    settings = scratch / "fonts.conf"
    settings.write_bytes(f"<fontconfig>{places}{cache}</fontconfig>".encode(errors="replace"))
    # On Windows, Pango asks the system and not Fontconfig unless it is told to.
    return {"FONTCONFIG_FILE": str(settings), "PANGOCAIRO_BACKEND": "fontconfig"}


def _cache_folder() -> Path | None:
    """Where Fontconfig may keep its index."""
    with suppress(OSError):
        folder = platformdirs.user_cache_path("auction-explorer") / "fonts"
        folder.mkdir(parents=True, exist_ok=True)
        return folder
    return None


def embedded(svg: bytes) -> bytes:
    """The drawing with the glyphs that it was laid out with, which a viewer may lack."""
    from fontTools import subset
    from fontTools.ttLib import TTFont

    logging.getLogger("fontTools").setLevel(logging.ERROR)
    font = TTFont(folders()[0] / f"{FAMILY}.ttf", recalcTimestamp=False)
    subsetter = subset.Subsetter()
    subsetter.populate(text=html.unescape(" ".join(re.findall(r">([^<]*)</text>", svg.decode()))))
    subsetter.subset(font)
    file = io.BytesIO()
    font.save(file)
    source = f"url(data:font/ttf;base64,{base64.b64encode(file.getvalue()).decode()})"
    face = f"<style>@font-face {{ font-family: {FAMILY}; src: {source}; }}</style>"
    start = svg.index(b">", svg.index(b"<svg")) + 1
    return svg[:start] + face.encode() + svg[start:]


def covering(text: str, kind: str) -> list[str]:
    """The families needed beyond the usual one. Characters that no font has are reported."""
    missing = {c for c in text if c > "ſ" and c not in "–−∅∞€"}  # the usual font has the rest
    families = []
    if missing:
        for family, paths in _installed_families().items():
            if missing and (found := _shown_by(family, paths, missing)):
                missing -= found
                families.append(family)
    if missing:
        shown = ", ".join(sorted(missing)[:12])
        log.warning(
            "No font here has %s, so the %s cannot show it: SVG and HTML can.", shown, kind.upper()
        )
    return families


def _installed_families() -> dict[str, list[Path]]:
    """The files of each family, as they are now."""
    from matplotlib.ft2font import FT2Font

    families: dict[str, list[Path]] = {}
    for path in (path for folder in folders() for path in sorted(folder.rglob("*"))):
        if path.suffix.lower() in _SUFFIXES and not path.name.startswith(_NO_TEXT_FONTS):
            with suppress(RuntimeError, OSError):
                families.setdefault(FT2Font(str(path)).family_name, []).append(path)
    return families


def _shown_by(family: str, paths: list[Path], characters: set[str]) -> set[str]:
    """Those that matplotlib will paint, once it knows these files.

    It lists the system's fonts only once, and so misses any that were installed later.
    """
    from matplotlib import font_manager
    from matplotlib.ft2font import FT2Font

    def found_in(path: object) -> set[str]:
        font = FT2Font(str(path))
        return {c for c in characters if font.get_char_index(ord(c))}

    with suppress(RuntimeError, OSError, ValueError):  # a font of bitmaps, for one
        if any(map(found_in, paths)):
            known = {entry.fname for entry in font_manager.fontManager.ttflist}
            for path in paths:
                if str(path) not in known:
                    font_manager.fontManager.addfont(path)
            wanted = font_manager.FontProperties(family=[family], style="normal", weight="normal")
            return found_in(font_manager.findfont(wanted, fallback_to_default=False))
    return set()
