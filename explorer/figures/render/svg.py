"""A scene as SVG. Each state and arc is a group, with its marks as classes."""

from html import escape
from itertools import groupby

from explorer.figures.render import fonts
from explorer.figures.render.scene import BASELINE, Line, Point, Scene, Text, primitives
from explorer.figures.render.styles import FONT_SIZE, Appearance

_ANCHORS = {"left": "start", "center": "middle", "right": "end"}
_ROLES = {"n": "node", "a": "edge", "k": "key"}
"""By the first letter of an item's name."""


def to_svg(scene: Scene, style: str) -> str:
    """An element that serves as a file and within a page. It carries the glyphs that it uses."""
    size = scene.size
    printed = scene.printed_size
    lines = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{printed.real:.2f}pt" '
        f'height="{printed.imag:.2f}pt" viewBox="0 0 {size.real:.2f} {size.imag:.2f}" '
        f'font-family="{fonts.FAMILIES}" font-size="{FONT_SIZE}" stroke-linejoin="round">',
        f'<rect width="{size.real:.2f}" height="{size.imag:.2f}" fill="#ffffff"/>',
    ]
    for name, group in groupby(scene.items, lambda item: item.name):
        items = list(group)
        parts = [_element(*part) for item in items for part in primitives(item, style)]
        if name:
            role = _ROLES[name[0]]
            classes = role if role == "key" else " ".join([role, *sorted(items[0].marks)])
            parts = [f'<g id="{name}" class="{classes}">{"".join(parts)}</g>']
        lines += parts
    return fonts.embedded("\n".join([*lines, "</svg>\n"]))


def _element(item: Line | Text, appearance: Appearance) -> str:
    return _text(item, appearance) if isinstance(item, Text) else _path(item, appearance)


def _text(text: Text, appearance: Appearance) -> str:
    turn = f' transform="rotate(-90 {_pair(text.at)})"' if text.vertical else ""
    words = escape(fonts.in_order(text.words), quote=False)
    return (
        f'<text x="{text.at.real:.1f}" y="{text.at.imag + BASELINE:.1f}" fill="{appearance.text}" '
        f'text-anchor="{_ANCHORS[text.align]}"{turn}>{words}</text>'
    )


def _path(line: Line, appearance: Appearance) -> str:
    first, *rest = map(_pair, line.points)
    route = f"M{first}{'C' if line.curved else 'L'}{' '.join(rest)}{'Z' if line.closed else ''}"
    fill = appearance.fill if line.closed else None
    dashes = ""
    if appearance.dashes:
        dashes = f' stroke-dasharray="{" ".join(map(str, appearance.dashes))}"'
    return (
        f'<path d="{route}" fill="{fill or "none"}" stroke="{appearance.line or "none"}" '
        f'stroke-width="{appearance.width:g}"{dashes}/>'
    )


def _pair(point: Point) -> str:
    return f"{point.real:.1f},{point.imag:.1f}"
