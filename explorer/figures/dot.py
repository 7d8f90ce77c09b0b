"""A diagram as DOT. The legend is the graph's label, so that it adds no nodes or edges."""

import html
from collections.abc import Mapping
from itertools import zip_longest
from typing import NamedTuple

import graphviz

from explorer.figures import diagram as marks
from explorer.figures.diagram import Diagram, look
from explorer.figures.fonts import FAMILY

FONT = f"{FAMILY},Times New Roman,Times,serif"
NODE_POINTS, ARC_POINTS = 14, 13
FENCES = ("none", "spine", "both")
_TABLE = '<TABLE BORDER="0" CELLBORDER="0" CELLSPACING="0" CELLPADDING="{}">{}</TABLE>'


class Nudge(NamedTuple):
    """Hints to keep the spine straight and at the right."""

    weight: int
    fence: str
    """What stands in an unseen cluster: nothing, the spine, or both it and the other nodes."""
    spine_last: bool
    """Graphviz starts from the order in which nodes and arcs are given, left to right."""
    effort: Mapping[str, str]
    """How hard Graphviz tries, as attributes of the graph."""


def to_dot(diagram: Diagram, style: str, nudge: Nudge, *, legend: bool = True) -> str:
    """Node k is named k, and has the id nk in SVG; arc k has the id ak."""
    graph = graphviz.Digraph("auction")
    font = {"fontname": FONT, "fontsize": str(NODE_POINTS)}
    graph.attr(nodesep="0.14", ranksep="0.3", pad="0.08", newrank="true", **font)
    graph.attr(margin="0", **nudge.effort)
    graph.attr("node", shape="box", margin="0.05,0.03", width="0", height="0.28", **font)
    graph.attr("edge", fontname=FONT, fontsize=str(ARC_POINTS), arrowsize="0.6")
    if legend:
        graph.attr(label=f"<{_legend(diagram, style)}>", labelloc="b")
    last = set(diagram.spine if nudge.spine_last else ())
    for k, node in sorted(enumerate(diagram.nodes), key=lambda x: x[0] in last):
        line, text, fill, width = look(node.marks, style)
        graph.node(
            str(k),
            _text(*node.lines),
            id=f"n{k}",
            style="filled,rounded" + ",dotted" * (marks.OPEN in node.marks),
            color=line,
            fontcolor=text,
            fillcolor=fill,
            penwidth=str(width),
            peripheries="2" if marks.P_MIN in node.marks else None,
            **{"class": " ".join(sorted(node.marks)) or None},
        )
    _arrange(graph, diagram, nudge.fence)
    for k, arc in sorted(enumerate(diagram.arcs), key=lambda x: last.issuperset(x[1][:2])):
        line, text, _, width = look(arc.marks, style)
        strokes = [mark for mark in (marks.DASHED, marks.BOLD) if mark in arc.marks]
        graph.edge(
            str(arc.source),
            str(arc.target),
            _text(f" {arc.label} ") if arc.label else None,
            id=f"a{k}",
            style=",".join(strokes) or "solid",
            color=line,
            fontcolor=text,
            penwidth=str(width),
            weight=str(nudge.weight) if marks.BOLD in arc.marks and diagram.spine else None,
            **{"class": " ".join(sorted(arc.marks)) or None},
        )
    return str(graph.source)


def _arrange(graph: graphviz.Digraph, diagram: Diagram, fence: str) -> None:
    numbers = range(len(diagram.nodes))
    if diagram.left:
        graph.attr(rankdir="LR", ranksep="1.3", nodesep="0.2", splines="false")
        for column in (numbers[: diagram.left], numbers[diagram.left :]):
            with graph.subgraph() as side:
                side.attr(rank="same")
                side.body.append(f"\t{' -> '.join(map(str, column))} [style=invis]\n")
    elif 1 < len(diagram.spine) < len(numbers):
        # Clusters stand in the order in which a search from the top or the bottom meets them, so
        # the spine's takes in only what lies between its first fork and its last junction.
        others = set(numbers).difference(diagram.spine)
        forks = [a for a, b, *_ in diagram.arcs if a not in others and b in others]
        joins = [b for a, b, *_ in diagram.arcs if a in others and b not in others]
        first, last = min(forks, default=-1), max(joins, default=len(numbers))
        sides = [[k for k in diagram.spine if first < k < last], sorted(others)]
        for k, members in reversed([*enumerate(sides[: FENCES.index(fence)])]):
            with graph.subgraph(name=f"cluster_{k}") as side:
                side.attr(style="invis", label="", margin="2")
                side.body.append(f"\t{' '.join(map(str, members))}\n")


def _text(*lines: str) -> str:
    """Graphviz reads backslashes and entities even in a plain label."""
    escaped = (line.replace("\\", "\\\\").replace("&", "&amp;") for line in lines)
    return str(graphviz.nohtml("\\n".join(escaped)))


def _legend(diagram: Diagram, style: str) -> str:
    def words(text: str, span: int) -> str:
        safe = html.escape(text).replace("\\", "\\\\").replace("]", "&#93;")
        return f'<TD ALIGN="LEFT" COLSPAN="{span}">{safe}</TD>'

    entries = [f"{_sample(m, style)}{words(f' {x}   ', 1)}" for m, x in diagram.legend()]
    half = (len(entries) + 1) // 2 if len(diagram.nodes) > 15 else len(entries)
    rows = ['<TD HEIGHT="6"></TD>', *(words(line, 4) for line in diagram.caption_lines())]
    rows += map("".join, zip_longest(entries[:half], entries[half:], fillvalue=""))
    return _TABLE.format(1, "".join(f"<TR>{row}</TR>" for row in rows))


def _sample(mark: str, style: str) -> str:
    """A swatch of table cells, which needs no font."""
    line, _, fill, width = look(frozenset([mark]), style)

    def cell(wide: int, high: float, more: str = "") -> str:
        return f'<TD FIXEDSIZE="TRUE" WIDTH="{wide}" HEIGHT="{high:.0f}" {more}></TD>'

    if mark in marks.NODE_MARKS:
        border = 'STYLE="dotted" ' * (mark == marks.OPEN) + f'BORDER="1" COLOR="{line}"'
        cells = cell(*(24, 6) if mark == marks.P_MIN else (30, 12), f'{border} BGCOLOR="{fill}"')
        if mark == marks.P_MIN:
            cells = f'<TD {border} CELLPADDING="1">{_TABLE.format(0, f"<TR>{cells}</TR>")}</TD>'
    elif mark == marks.DASHED:
        cells = cell(2, width).join([cell(6, width, f'BGCOLOR="{line}"')] * 4)
    else:
        cells = cell(30, width, f'BGCOLOR="{line}"')
    high = 12 if mark in marks.NODE_MARKS else round(width)
    fixed = _TABLE.replace("<TABLE", f'<TABLE FIXEDSIZE="TRUE" WIDTH="30" HEIGHT="{high}"')
    return f"<TD>{fixed.format(0, f'<TR>{cells}</TR>')}</TD>"
