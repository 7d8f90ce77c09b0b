"""A scene as SVG. Each state and arc is a group, with its marks as classes."""

from html import escape
from itertools import groupby

from explorer.figures.render import fonts
from explorer.figures.render.scene import BASELINE, Box, Line, Point, Scene, Text, primitives
from explorer.figures.render.styles import FONT_SIZE, Appearance

_ANCHORS = {-1: "start", 0: "middle", 1: "end"}


def to_svg(scene: Scene, style: str) -> str:
    """An element that serves as a file and within a page. It carries the glyphs that it uses."""
    size, printed = scene.size, scene.size * scene.scale
    lines = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{printed.real:.2f}pt" '
        f'height="{printed.imag:.2f}pt" viewBox="0 0 {size.real:.2f} {size.imag:.2f}" '
        f'font-family="{fonts.FAMILIES}" font-size="{FONT_SIZE}" stroke-linejoin="round">',
        f'<rect width="{size.real:.2f}" height="{size.imag:.2f}" fill="#ffffff"/>',
    ]
    for name, group in groupby(scene.items, lambda item: item.name):
        first, *_ = items = [*group]
        parts = [_element(*stroke) for item in items for stroke in primitives(item, style)]
        if name:
            classes = " ".join(["node" if isinstance(first, Box) else "edge", *sorted(first.marks)])
            parts = [f'<g id="{name}" class="{classes}">{"".join(parts)}</g>']
        lines += parts
    return fonts.embedded("\n".join([*lines, "</svg>\n"]).encode()).decode()


def _element(item: Line | Text, appearance: Appearance) -> str:
    if isinstance(item, Text):
        turn = f' transform="rotate(-90 {_pair(item.at)})"' * item.vertical
        return (
            f'<text x="{item.at.real:.1f}" y="{item.at.imag + BASELINE:.1f}" fill="{appearance.text}" '
            f'text-anchor="{_ANCHORS[item.side]}"{turn}>{escape(item.words, quote=False)}</text>'
        )
    first, *rest = map(_pair, item.points)
    route = f"M{first}{'C' if item.curved else 'L'}{' '.join(rest)}{'Z' * item.closed}"
    fill = (item.closed and appearance.fill) or "none"
    dashes = f' stroke-dasharray="{" ".join(map(str, appearance.dashes))}"' * bool(
        appearance.dashes
    )
    return (
        f'<path d="{route}" fill="{fill}" stroke="{appearance.line or "none"}" '
        f'stroke-width="{appearance.width:g}"{dashes}/>'
    )


def _pair(point: Point) -> str:
    return f"{point.real:.1f},{point.imag:.1f}"
