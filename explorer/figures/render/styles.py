"""The style sheet, which says how each mark looks.

A mark is a label on an item of a scene, like a class in CSS. An item can have several, and each
changes some of its `Appearance`. Marks become classes in SVG and DOT, and styles in TikZ.

Colours come from Okabe and Ito's palette, and never carry a meaning alone.
"""

from functools import cache
from typing import Any, NamedTuple

STYLES = ("print", "colour")
FONT_SIZE = 14
"""The size of all type, in the units of a scene. A scene's scale turns those into points."""

STATE, ARC, LABEL, TEXT, AXIS = "state", "arc", "label", "text", "axis"
REGION, HATCH, WALRASIAN = "region", "hatch", "walrasian"
SHADED, P_MIN, WRONG, OPEN, START = "shaded", "pmin", "wrong", "open", "start"
NODE_MARKS = (SHADED, P_MIN, WRONG, OPEN, START)
DASHED, BOLD, SOLID, FALL, RISE = "dashed", "bold", "solid", "fall", "rise"
CHOSEN, FADED, MARKER = "chosen", "faded", "marker"

COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000")
_TINTS = ("#dcedf8", "#fcecc9", "#d5efe7", "#f6e4ee", "#fbf8cf", "#ececec")
_SHADES = ("#8fc1e3", "#eebd62", "#7cc7b2", "#dba2c2", "#d6cd5c", "#b5b5b5")
RISING = tuple(f"rising {k + 1}" for k in range(len(_TINTS)))
FALLING = tuple(f"falling {k + 1}" for k in range(len(_SHADES)))
LINE_OPACITY, TEXT_OPACITY = 0.28, 0.5
"""Of what is faded."""


class Appearance(NamedTuple):
    """Colours as #rrggbb, and lengths in a scene's units."""

    line: str | None = None
    fill: str | None = None
    text: str = "#000000"
    width: float = 1.0
    dashes: tuple[float, ...] = ()
    double: bool = False
    hollow: bool = False
    """Of an arrow's head."""
    faded: bool = False


@cache
def style_sheet(style: str) -> dict[str, dict[str, Any]]:
    """What each mark changes of an `Appearance`. Later marks override earlier ones."""

    def by_style(in_print: str | None, in_colour: str, key: str = "line") -> dict[str, Any]:
        chosen = in_colour if style == "colour" else in_print
        return {key: chosen} if chosen else {}

    marks: dict[str, dict[str, Any]] = {
        TEXT: {},
        LABEL: {},
        AXIS: {"line": "#000000", "width": 1.0},
        REGION: {"line": "#888888", "width": 0.5},
        HATCH: {"line": "#888888", "width": 0.6},
        WALRASIAN: by_style("#dadada", "#f0e442", "fill") | {"line": "#000000", "width": 1.8},
        STATE: by_style("#000000", "#333333") | {"fill": "#ffffff", "width": 1.0},
        ARC: by_style("#000000", "#333333") | {"width": 1.0},
        SOLID: {},
        RISE: {},
        FALL: {"hollow": True},
        DASHED: by_style(None, COLOURS[0]) | {"dashes": (5, 3)},
        CHOSEN: {"width": 1.6},
        BOLD: by_style(None, COLOURS[1]) | {"width": 3.0},
        START: {},
        SHADED: by_style("#d4d4d4", "#f9e3b0", "fill"),
        P_MIN: by_style(None, "#b3e2d5", "fill") | {"double": True},
        OPEN: {"dashes": (1, 2.5)},
        WRONG: {"fill": "#000000", "text": "#ffffff"},
    }
    for rising, falling, tint, shade in zip(RISING, FALLING, _TINTS, _SHADES, strict=True):
        marks[rising] = by_style("#f4f4f4", tint, "fill")
        marks[falling] = by_style("#c2c2c2", shade, "fill")
    marks[MARKER] = {"dashes": (), "double": False, "width": 1.0}
    marks[FADED] = {"faded": True}
    return marks


@cache
def appearance_of(marks: frozenset[str], style: str) -> Appearance:
    """How an item with these marks looks."""
    appearance = Appearance()
    for mark, changes in style_sheet(style).items():
        if mark in marks:
            appearance = appearance._replace(**changes)
    if not appearance.faded:
        return appearance
    return appearance._replace(
        line=_paled(appearance.line, LINE_OPACITY) if appearance.line else None,
        fill=_paled(appearance.fill, LINE_OPACITY) if appearance.fill else None,
        text="#404040" if WRONG in marks else _paled(appearance.text, TEXT_OPACITY),
    )


def _paled(colour: str, opacity: float) -> str:
    return "#" + bytes(round(255 - (255 - x) * opacity) for x in bytes.fromhex(colour[1:])).hex()
