"""A scene as TikZ. Each mark is a style, `auction NAME`, to which an author's own is added."""

from collections.abc import Iterator
from typing import Any

from explorer.figures.render import styles
from explorer.figures.render.scene import (
    CORNER_RADIUS,
    DOUBLE_GAP,
    Box,
    Item,
    Line,
    Point,
    Scene,
    Text,
)
from explorer.figures.render.styles import FONT_SIZE
from explorer.reading.documents import FORMAT
from explorer.reports.tex import prelude, tex

_LARGEST = 15_000
"""TeX has no length of over 16,383 points."""
_ANCHORS = {"left": ", anchor=west", "center": "", "right": ", anchor=east"}
_HOLLOW = r"""\pgfarrowsdeclare{hollow}{hollow}{%
  \pgfarrowsleftextend{0pt}\pgfarrowsrightextend{6.4pt}}{%
  \pgfsetdash{}{0pt}\pgfsetlinewidth{0.5pt}\pgfpathmoveto{\pgfqpoint{0pt}{2.6pt}}%
  \pgfpathlineto{\pgfqpoint{5.8pt}{0pt}}\pgfpathlineto{\pgfqpoint{0pt}{-2.6pt}}\pgfpathclose
  \pgfsetfillcolor{white}\pgfusepathqfillstroke}%"""
"""TikZ's own is in a library, which a fragment cannot load."""
_STANDALONE = r"""\documentclass{article}
\usepackage{tikz}
\ifdefined\pdfpagewidth\else\let\pdfpagewidth\pagewidth\let\pdfpageheight\pageheight\fi
\begin{document}
\setbox0=\hbox{%
PICTURE}
\pdfpagewidth=\wd0 \pdfpageheight=\ht0 \hoffset=-1in \voffset=-1in
\shipout\box0
\end{document}
"""


def to_tikz(scene: Scene, style: str, *, standalone: bool) -> str:
    """A tikzpicture, or a whole document. Neither needs any package but tikz."""
    scale = min(scene.scale, _LARGEST / max(scene.size.real, scene.size.imag))
    used = {styles.TEXT}.union(*{item.marks for item in scene.items})
    marks = {mark: change for mark, change in styles.style_sheet(style).items() if mark in used}
    lines = [
        r"% To restyle it, say in your preamble: \tikzset{auction text/.style={font=\sffamily}}"
    ]
    if styles.FALL in used:
        lines.append(_HOLLOW)
    lines.append(r"\noindent\begin{tikzpicture}[x=1bp, y=-1bp, line join=round,")
    for mark, change in marks.items():
        options = ", ".join([*_fixed_options(mark, scale), *_options(change, scale)])
        meaning = f" % {scene.meanings[mark]}" if mark in scene.meanings else ""
        lines.append(f"  auction {mark}/.prefix style={{{options}}},{meaning}")
    lines += ["]", rf"\useasboundingbox (0,0) rectangle {_place(scene.size * scale - 0.01)};"]
    for item in scene.items:
        applied = ", ".join(f"auction {mark}" for mark in marks if mark in item.marks)
        lines.append(_command(item, applied, scale))
    picture = "\n".join([*lines, r"\end{tikzpicture}%", ""])
    return document(picture, scene.text(), standalone=standalone)


def document(picture: str, text: str, *, standalone: bool) -> str:
    """The file of a picture that shows this text."""
    picture = "\n".join([f"% auction-explorer figure, format {FORMAT}", *prelude(text), picture])
    return _STANDALONE.replace("PICTURE", picture) if standalone else picture


def _font_scale(scale: float) -> float:
    """Type is the 10 pt design scaled, which is narrower than the small ones and has every size."""
    return FONT_SIZE * scale * 1.00375 / 10


def _fixed_options(mark: str, scale: float) -> list[str]:
    return {
        styles.TEXT: [
            r"node font=\fontsize{10}{12}\selectfont",
            "inner sep=0pt",
            f"scale={_font_scale(scale):.4f}",
        ],
        styles.LABEL: ["auction text"],
        styles.ARC: [">=latex"],
    }.get(mark, [])


def _options(change: dict[str, Any], scale: float) -> Iterator[str]:
    for key, option in (("line", "draw"), ("fill", "fill"), ("text", "text")):
        if key in change:
            yield f"{option}={_colour(change[key])}"
    if "width" in change:
        yield f"line width={change['width'] * scale:.2f}bp"
    if dashes := change.get("dashes"):
        parts = (f"{'off' if k % 2 else 'on'} {x * scale:.1f}bp" for k, x in enumerate(dashes))
        yield f"dash pattern={' '.join(parts)}"
    elif "dashes" in change:
        yield "solid"
    if "double" in change:
        yield f"double distance={2 * scale:.1f}bp" if change["double"] else "double=none"
    if "hollow" in change:
        yield ">=hollow"
    if "faded" in change:
        yield f"opacity={styles.LINE_OPACITY}, text opacity={styles.TEXT_OPACITY}, text=black"


def _colour(code: str) -> str:
    red, green, blue = bytes.fromhex(code[1:])
    named = {"#000000": "black", "#ffffff": "white"}
    return named.get(code, f"{{rgb,255:red,{red};green,{green};blue,{blue}}}")


def _place(point: Point) -> str:
    return f"({point.real:.2f},{point.imag:.2f})"


def _command(item: Item, applied: str, scale: float) -> str:
    """`applied` lists the item's TikZ styles."""
    if isinstance(item, Line):
        return _line(item, applied, scale)
    if isinstance(item, Box):
        return _box(item, applied, scale)
    return _text(item, applied, scale)


def _line(line: Line, applied: str, scale: float) -> str:
    points = line.points
    if line.arrow:  # TikZ draws the head, so the line runs on to the tip
        points = [*points[:-2], points[-1]]
        applied += ", ->"
    start, *rest = (_place(point * scale) for point in points)
    if line.curved:
        pieces = zip(rest[::3], rest[1::3], rest[2::3], strict=True)
        route = "".join(f" .. controls {a} and {b} .. {end}" for a, b, end in pieces)
    else:
        route = "".join(f" -- {end}" for end in rest)
        if line.closed:
            route += " -- cycle"
    return rf"\path[{applied}] {start}{route};"


def _text(text: Text, applied: str, scale: float) -> str:
    applied += _ANCHORS[text.align]
    if text.vertical:
        applied += ", rotate=90"
    return rf"\node[{applied}] at {_place(text.at * scale)} {{\strut {tex(text.words)}}};"


def _box(box: Box, applied: str, scale: float) -> str:
    at = _place(box.at * scale)
    if box.disc:
        return rf"\path[{applied}] {at} circle[radius={box.size.real * scale / 2:.2f}bp];"
    size = box.size
    if styles.P_MIN in box.marks:  # TikZ puts a double line on both sides of the frame
        size -= DOUBLE_GAP * (1 + 1j)
    size = size * scale / _font_scale(scale)
    frame = f"minimum width={size.real:.1f}bp, minimum height={size.imag:.1f}bp"
    frame += f", rounded corners={CORNER_RADIUS * scale:.1f}bp"
    if len(box.lines) > 1:
        frame += ", align=center"
    name = f" ({box.name})" if box.name else ""
    words = r"\\".join(map(tex, box.lines))
    return rf"\node[auction text, {frame}, {applied}]{name} at {at} {{{words}}};"
