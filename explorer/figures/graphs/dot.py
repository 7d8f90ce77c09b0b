"""A diagram as DOT. The legend is the graph's label, so that it adds no nodes or edges."""

import html
from collections.abc import Iterable, Mapping
from functools import cache
from typing import NamedTuple

import graphviz

from explorer.figures.graphs.diagram import Diagram, Node
from explorer.figures.render import fonts, styles
from explorer.figures.render.options import FigureOptions
from explorer.figures.render.scene import DOUBLE, mark_set, text_width, wrapped
from explorer.figures.render.styles import FONT_SIZE, appearance_of

CLUSTERINGS = ("none", "spine", "both")
_TABLE = '<TABLE BORDER="0" CELLBORDER="0" CELLSPACING="0" CELLPADDING="{}">{}</TABLE>'
_CAPTION_ROOM = 460


class LayoutHints(NamedTuple):
    """Hints to keep the spine straight and at the right."""

    weight: int
    clustering: str
    """What stands in an unseen cluster: nothing, the spine, or both it and the other nodes."""
    main_path_last: bool
    """Graphviz starts from the order in which nodes and arcs are given, left to right."""
    effort: Mapping[str, str]
    """How hard Graphviz tries, as attributes of the graph."""


def to_dot(diagram: Diagram, style: str, hints: LayoutHints, options: FigureOptions) -> str:
    """Node k is named k and has the id nk; arc k has the id ak."""
    graph = graphviz.Digraph("auction")
    font = {"fontname": fonts.FAMILIES, "fontsize": str(FONT_SIZE)}
    graph.attr(nodesep="0.06" if diagram.compact else "0.14", ranksep="0.3", pad="0.05", **font)
    graph.attr(margin="0", newrank="true", **hints.effort)
    graph.attr("node", shape="box", margin="0.03,0.03", height="0.28", **font)
    plain_node, plain_arc = _of_node(mark_set(), style), _of_arc(mark_set(), style)
    graph.attr("node", **plain_node)
    graph.attr("edge", arrowsize="0.6", **font, **plain_arc)
    if options.width:
        graph.attr(size=f"{options.width / 72:.3f},1000")
    if options.legend:
        graph.attr(label=f"<{_legend(diagram, style, options)}>", labelloc="b")

    # A large graph has few looks, so each is put into words once, and only where it is not plain.
    @cache
    def node_look(marks: frozenset[str]) -> str:
        return _changes(_of_node(marks, style), plain_node)

    @cache
    def arc_look(label: str, marks: frozenset[str]) -> str:
        look = _of_arc(marks, style)
        if label:  # TeX's letters are a little wider than those that Graphviz measures
            room = sum(map(str.isalpha, label)) // 4 + (not diagram.compact)
            look["label"] = _text(f" {label}{' ' * room}")
        if diagram.left:
            look |= {"tailport": "e", "headport": "w"}
        if marks >= {styles.BOLD, styles.FALL}:  # or the line would fill the hollow head
            look["arrowsize"] = "1.1"
        if styles.BOLD in marks and diagram.main_path:
            look["weight"] = str(hints.weight)
        return _changes(look, plain_arc)

    def breadth(nodes: Iterable[Node]) -> float:
        return max((text_width(line) for node in nodes for line in diagram.lines(node)), default=0)

    # The boxes of a column are equally wide, or a slanting arc would pass behind a neighbour.
    sides = diagram.nodes[: diagram.left], diagram.nodes[diagram.left :]
    columns = [*map(breadth, sides)] if diagram.left else None
    last = set(diagram.main_path if hints.main_path_last else ())
    for k in sorted(range(len(diagram.nodes)), key=last.__contains__):
        lines, look = diagram.lines(diagram.nodes[k]), node_look(diagram.nodes[k].marks)
        text = columns[k >= diagram.left] if columns else max(map(text_width, lines))
        wide = (text + (5 if diagram.compact else 8)) / 72
        graph.body.append(f'\t{k} [label="{_text(*lines)}" id=n{k} width={wide:.2f}{look}]\n')
    _arrange(graph, diagram, hints.clustering)

    early: list[str] = graph.body
    late: list[str] = []
    for k, (a, b, label, marks) in enumerate(diagram.arcs):
        line = f"\t{a} -> {b} [id=a{k}{arc_look(label, marks)}]\n"
        (late if a in last and b in last else early).append(line)
    graph.body += late
    return "".join(graph)


def _of_node(marks: frozenset[str], style: str) -> dict[str, str]:
    look = appearance_of(marks | {styles.STATE}, style)
    return _of_any(marks, look) | {
        "style": "filled,rounded" + ",dotted" * bool(look.dashes),
        "fillcolor": str(look.fill),
        "peripheries": "2" if look.double else "1",
    }


def _of_arc(marks: frozenset[str], style: str) -> dict[str, str]:
    look = appearance_of(marks | {styles.ARC}, style)
    primitives = ",".join(mark for mark in (styles.DASHED, styles.BOLD) if mark in marks)
    head = "empty" if look.hollow else "normal"
    return _of_any(marks, look) | {"style": primitives or "solid", "arrowhead": head}


def _of_any(marks: frozenset[str], look: styles.Appearance) -> dict[str, str]:
    colours = {"color": str(look.line), "fontcolor": look.text}
    return colours | {"penwidth": f"{look.width:g}", "class": " ".join(sorted(marks))}


def _changes(look: dict[str, str], plain: dict[str, str]) -> str:
    return "".join(f' {key}="{x}"' for key, x in look.items() if x != plain.get(key))


def _arrange(graph: graphviz.Digraph, diagram: Diagram, clustering: str) -> None:
    numbers = range(len(diagram.nodes))
    if diagram.left:
        ranksep = "0.6" if diagram.compact else "1.3"
        graph.attr(rankdir="LR", ranksep=ranksep, nodesep="0.2", splines="false")
        for column in (numbers[: diagram.left], numbers[diagram.left :]):
            with graph.subgraph() as side:
                side.attr(rank="same")
                side.body.append(f"\t{' -> '.join(map(str, column))} [style=invis]\n")
    elif clustering != "none" and 1 < len(diagram.main_path) < len(numbers):
        # Clusters stand in the order in which a search from the top or the bottom meets them, so
        # the spine's takes in only what lies between its first fork and its last junction.
        others = set(numbers).difference(diagram.main_path)
        forks = [a for a, b, *_ in diagram.arcs if a not in others and b in others]
        joins = [b for a, b, *_ in diagram.arcs if a in others and b not in others]
        first, last = min(forks, default=-1), max(joins, default=len(numbers))
        sides = [[k for k in diagram.main_path if first < k < last], sorted(others)]
        for k, members in reversed([*enumerate(sides[: CLUSTERINGS.index(clustering)])]):
            with graph.subgraph(name=f"cluster_{k}") as side:
                side.attr(style="invis", label="", margin="2")
                side.body.append(f"\t{' '.join(map(str, members))}\n")


def _text(*lines: str) -> str:
    """Graphviz reads backslashes and entities even in a plain label."""
    escaped = (x.replace("\\", "\\\\").replace('"', '\\"').replace("&", "&amp;") for x in lines)
    return "\\n".join(escaped)


def _legend(diagram: Diagram, style: str, options: FigureOptions) -> str:
    def words(text: str) -> str:
        safe = html.escape(text).replace("\\", "\\\\").replace("]", "&#93;")
        return f'<TD ALIGN="LEFT">{safe}</TD>'

    def table(rows: list[str]) -> str:
        return _TABLE.format(1, "".join(f"<TR>{row}</TR>" for row in rows))

    room = options.width / options.largest_scale if options.width else _CAPTION_ROOM
    rows = ['<TD HEIGHT="6"></TD>']
    rows += [words(line) for text in diagram.paragraphs() for line in wrapped(text, room)]
    if entries := [_sample(mark, style) + words(f" {text}") for mark, text in diagram.legend()]:
        rows.append(f"<TD>{table(entries)}</TD>")
    return table(rows)


def _sample(mark: str, style: str) -> str:
    """A swatch of table cells, which needs no font."""
    if mark in (styles.FALL, styles.RISE):
        return f"<TD>{'&#9661;' if mark == styles.FALL else '&#9660;'}</TD>"
    boxed = mark in styles.NODE_MARKS
    look = appearance_of(mark_set(styles.STATE if boxed else styles.ARC, mark), style)

    def cell(wide: float, high: float, more: str = "") -> str:
        return f'<TD FIXEDSIZE="TRUE" WIDTH="{wide:.0f}" HEIGHT="{high:.0f}" {more}></TD>'

    if boxed:
        border = 'STYLE="dotted" ' * bool(look.dashes) + f'BORDER="1" COLOR="{look.line}"'
        inset = 2 * DOUBLE * look.double
        cells = cell(30 - inset, 12 - inset, f'{border} BGCOLOR="{look.fill}"')
        if look.double:
            cells = f'<TD {border} CELLPADDING="1">{_TABLE.format(0, f"<TR>{cells}</TR>")}</TD>'
    elif look.dashes:
        cells = cell(2, look.width).join([cell(6, look.width, f'BGCOLOR="{look.line}"')] * 4)
    else:
        cells = cell(30, look.width, f'BGCOLOR="{look.line}"')
    high = 12 if boxed else round(look.width)
    fixed = _TABLE.replace("<TABLE", f'<TABLE FIXEDSIZE="TRUE" WIDTH="30" HEIGHT="{high}"')
    return f"<TD>{fixed.format(0, f'<TR>{cells}</TR>')}</TD>"
