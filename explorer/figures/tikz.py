"""A diagram as TikZ, at the positions that Graphviz finds."""

import json
import unicodedata
from collections.abc import Iterator
from typing import Any

from explorer.errors import log
from explorer.figures import diagram as marks
from explorer.figures import dot, layout
from explorer.figures.arrangement import best_nudge
from explorer.figures.diagram import Diagram, look

_SCALE = 0.74
"""Graphviz's 14 points of Times take the room of about 10 points of Computer Modern."""
_LARGEST = 15_000
"""TeX has no length of over 16,383 points."""
_SIGNS = {c: f"\\{c}" for c in "&%$#_"} | {
    "{": r"$\{$",
    "}": r"$\}$",
    "\\": r"$\backslash$",
    "<": "$<$",
    ">": "$>$",
    "|": "$|$",
    "~": r"\~{}",
    "^": r"\^{}",
    '"': r"\texttt{\char34}",
    "`": r"\`{}",
    "-": "{-}",
    "∅": r"$\emptyset$",
    "∞": r"$\infty$",
    "–": "--",
    "€": r"\texteuro{}",
    "×": r"$\times$",
}
_OWN_LETTERS = "øØæÆœŒßłŁ£¥"
_ACCENTS = "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327"
_FALLBACK = r"\providecommand\explorerchar[2]{\ifdefined\Umathchar#1\else[U+#2]\fi}%"
_STANDALONE = r"""\documentclass{article}
\usepackage{tikz}
\ifdefined\pdfpagewidth\else\let\pdfpagewidth\pagewidth\let\pdfpageheight\pageheight\fi
\begin{document}
\setbox0=\hbox{%
PICTURE}
\pdfpagewidth=\dimexpr\wd0+8pt \pdfpageheight=\dimexpr\ht0+8pt
\hoffset=\dimexpr4pt-1in \voffset=\dimexpr4pt-1in
\shipout\box0
\end{document}
"""


def to_tikz(diagram: Diagram, style: str, seconds: int, *, standalone: bool) -> str:
    """A tikzpicture, or a whole document. Neither needs any package but tikz."""
    source = dot.to_dot(diagram, style, best_nudge(diagram, seconds), legend=False)
    geometry = json.loads(layout.render(source, "json", seconds), strict=False)
    scale = min(_SCALE, _LARGEST / max(map(float, geometry["bb"].split(","))))
    nodes = {x["id"]: x for x in geometry["objects"] if "pos" in x}
    edges = {x["id"]: x for x in geometry.get("edges", ()) if x.get("id")}
    lines = [
        rf"\begin{{tikzpicture}}[x={scale:.3f}pt, y={scale:.3f}pt, >=latex, font=\small,",
        r"  arc/.style={font=\footnotesize, anchor=west, inner sep=2pt},",
        r"  state/.style={draw, rounded corners=3pt, align=center, inner sep=1.5pt}]",
    ]
    for k, arc in enumerate(diagram.arcs):
        edge = edges[f"a{k}"]
        lines.append(rf"\draw[->, {_options(arc.marks, style)}] {_curve(edge)};")
        if arc.label:
            ink = _colour(look(arc.marks, style).text)
            words = tex(arc.label)
            (x, y), wide = map(float, edge["lp"].split(",")), edge["_ldraw_"][-1]["width"]
            lines.append(rf"\node[arc, text={ink}] at ({x - wide / 2:.1f},{y}) {{{words}}};")
    for k, node in enumerate(diagram.nodes):
        words = r"\\{}".join(map(tex, node.lines))
        options = _options(node.marks, style, node=True)
        box = nodes[f"n{k}"]
        wide, high = (f"{72 * scale * float(box[side]):.1f}pt" for side in ("width", "height"))
        options += f", minimum width={wide}, minimum height={high}"
        lines.append(rf"\node[state, {options}] at ({box['pos']}) {{{words}}};")
    lines += [*_legend(diagram, style), r"\end{tikzpicture}%", ""]
    if foreign := sorted({c for c in diagram.text() if not _is_native(c)}):
        shown = ", ".join(foreign[:12])
        log.warning("pdflatex cannot show %s and prints code points: use LuaLaTeX or SVG.", shown)
        lines.insert(0, _FALLBACK)
    picture = "\n".join(lines)
    return _STANDALONE.replace("PICTURE", picture) if standalone else picture


def tex(text: str) -> str:
    r"""Text that TeX prints as it is.

    >>> print(tex("50%_x"))
    50\%\_x
    """
    return "".join(
        _SIGNS.get(c, c) if _is_native(c) else rf"\explorerchar{{{c}}}{{{ord(c):04X}}}"
        for c in text
    )


def _is_native(c: str) -> bool:
    base, *accents = list(unicodedata.normalize("NFD", c))
    accented = c <= "ž" and base.isascii() and all(accent in _ACCENTS for accent in accents)
    return accented or c in _SIGNS or c in _OWN_LETTERS


def _colour(code: str) -> str:
    red, green, blue = bytes.fromhex(code[1:])
    named = {"#000000": "black", "#ffffff": "white"}
    return named.get(code, f"{{rgb,255:red,{red};green,{green};blue,{blue}}}")


def _options(these: frozenset[str], style: str, *, node: bool = False) -> str:
    line, text, fill, width = look(these, style)
    options = [f"draw={_colour(line)}", f"line width={width * 0.55:.2f}pt"]
    options += [f"fill={_colour(fill)}", f"text={_colour(text)}"] * node
    strokes = {marks.DASHED: "dashed", marks.OPEN: "dotted", marks.P_MIN: "double"}
    return ", ".join(options + [stroke for mark, stroke in strokes.items() if mark in these])


def _curve(edge: dict[str, Any]) -> str:
    """Graphviz gives the arrow's tip first, then the points of a Bézier spline."""
    tip, start, *rest = (f"({point.removeprefix('e,')})" for point in edge["pos"].split())
    rest[-1] = tip
    pieces = zip(rest[::3], rest[1::3], rest[2::3], strict=True)
    return start + "".join(f" .. controls {a} and {b} .. {end}" for a, b, end in pieces)


def _legend(diagram: Diagram, style: str) -> Iterator[str]:
    yield r"\begin{scope}[x=1pt, y=-12pt, every node/.style={anchor=west}]"
    lines = diagram.caption_lines()
    for y, line in enumerate(lines, start=1):
        yield rf"\node at (-3,{y}) {{{tex(line)}}};"
    for y, (mark, text) in enumerate(diagram.legend(), start=len(lines) + 1):
        node = mark in marks.NODE_MARKS
        shape = f"(0,{y - 0.3}) rectangle (22,{y + 0.3})" if node else f"(0,{y}) -- (22,{y})"
        options = _options(frozenset([mark]), style, node=node)
        yield rf"\draw[{options}] {shape}; \node at (24,{y}) {{{tex(text)}}};"
    yield r"\end{scope}"
