"""A diagram as DOT, for Graphviz to lay out and for the user to keep."""

from collections.abc import Iterable, Mapping
from functools import cache
from typing import NamedTuple

import graphviz

from explorer.figures.graphs.diagram import Diagram, Node, label_size
from explorer.figures.render import fonts, styles
from explorer.figures.render.options import DOWN, RIGHT, FigureOptions
from explorer.figures.render.scene import LINE_HEIGHT, Marks, mark_set, text_width, wrapped
from explorer.figures.render.styles import FONT_SIZE, Appearance, appearance_of

_GAPS = {
    (DOWN, False): (0.12, 0.18),
    (DOWN, True): (0.08, 0.17),
    (RIGHT, False): (0.18, 0.22),
    (RIGHT, True): (0.18, 0.18),
}
"""The inches between nodes and between ranks, by direction and whether a diagram is compact."""
_LABEL_MARGIN = 3.5
"""Around a label's node. Other arcs may run along its edge, and only its own arc enters."""
_LEAST_HEIGHT, _CAPTION_WIDTH = 21.6, 460
_LOOKS = {
    styles.P_MIN: "double frame",
    styles.WRONG: "black",
    styles.OPEN: "dotted",
    styles.RISE: "filled head",
    styles.FALL: "hollow head",
}
"""The marks whose names do not say how they look."""


class LayoutHints(NamedTuple):
    """Hints to Graphviz to keep the main path straight and at the right."""

    weight: int
    """Of the arcs of the main path."""
    effort: Mapping[str, str]
    """How hard Graphviz tries, as attributes of the graph."""
    main_path_last: bool = False
    """Graphviz starts from the order in which nodes and arcs are given, left to right."""
    clusters: bool = False
    """Whether the main path and the other nodes stand in two invisible clusters."""
    spacing: float = 1
    """How many times the usual gap to leave between ranks. The gap between nodes grows less."""


def to_dot(diagram: Diagram, hints: LayoutHints, options: FigureOptions | None = None) -> str:
    """Node k is named k and has the id nk; arc k has the id ak.

    Without options it is for our own layout. Its boxes are then empty, so no font can sway that.
    """
    graph = graphviz.Digraph("auction")
    style = options.style if options else "print"
    font = {"fontname": fonts.FAMILIES, "fontsize": str(FONT_SIZE)}
    nodesep, ranksep = _GAPS[diagram.direction, diagram.compact]
    graph.attr(nodesep=f"{nodesep * hints.spacing**0.5:.2f}", pad="0.05", **font)
    graph.attr(ranksep=f"{ranksep * hints.spacing:.2f}")
    if diagram.direction == RIGHT:
        graph.attr(rankdir="LR")
    graph.attr(margin="0", newrank="true", **hints.effort)
    graph.attr("node", shape="box", margin="0.03,0", **font)
    graph.attr("node", **_node_attributes(mark_set(), style))
    graph.attr("edge", arrowsize="0.6", **font, **_arc_attributes(mark_set(), style))
    graph.attr("edge", decorate="true")  # a line joins a label to its arc
    if options and (options.width or options.height):
        width, height = (f"{x / 72:.3f}" if x else "1000" for x in (options.width, options.height))
        graph.attr(size=f"{width},{height}")
    if options and options.legend:
        graph.body.append(f'\tlabelloc=b label="{_legend(diagram, options)}"\n')

    last = set(diagram.main_path) if hints.main_path_last else set()
    graph.body += _node_statements(diagram, style, last, empty=not options)
    if diagram.first_column:
        _add_columns(graph, diagram)
    elif hints.clusters and 1 < len(diagram.main_path) < len(diagram.nodes):
        _add_clusters(graph, diagram)
    graph.body += _arc_statements(diagram, style, last, hints.weight)
    return "".join(graph)


def _legend(diagram: Diagram, options: FigureOptions) -> str:
    """The caption, and what each mark means. Graphviz can draw no samples, so they are named."""
    room = options.width / options.largest_scale if options.width else _CAPTION_WIDTH
    marks = (f"{_LOOKS.get(mark, mark)}: {words}" for mark, words in diagram.legend().items())
    lines = (line for text in (*diagram.paragraphs(), *marks) for line in wrapped(text, room))
    return "".join(f"{_escaped(line)}\\l" for line in ("", *lines))


def _node_statements(diagram: Diagram, style: str, last: set[int], *, empty: bool) -> list[str]:
    defaults = _node_attributes(mark_set(), style)

    @cache  # a large graph has few combinations of marks
    def attributes_of(marks: Marks) -> str:
        return _show_changes(_node_attributes(marks, style), defaults)

    def widest_line(nodes: Iterable[Node]) -> float:
        return max((text_width(line) for node in nodes for line in diagram.lines(node)), default=0)

    # The boxes of a column are equally wide, or a slanting arc would pass behind a neighbour.
    column_widths: list[float] = []
    if diagram.first_column:
        for column in diagram.nodes[: diagram.first_column], diagram.nodes[diagram.first_column :]:
            column_widths += [widest_line(column)] * len(column)
    padding = (5 if diagram.compact else 8) + (3 if diagram.stacked else 0)

    early: list[str] = []
    late: list[str] = []
    for k, node in enumerate(diagram.nodes):
        if styles.LABEL in node.marks:  # only its room is wanted
            room = (label_size(*node.lines) + 2 * _LABEL_MARGIN * (1 + 1j)) / 72
            attributes = f'label="" id=n{k} width={room.real:.2f} height={room.imag:.2f}'
        else:
            lines = diagram.lines(node)
            width = column_widths[k] if column_widths else max(map(text_width, lines))
            height = max(_LEAST_HEIGHT, len(lines) * LINE_HEIGHT + (2 if diagram.stacked else 4))
            attributes = f'label="{"" if empty else _escaped(*lines)}" id=n{k}'
            attributes += f" width={(width + padding) / 72:.2f} height={height / 72:.2f}"
            attributes += attributes_of(node.marks)
        statements = late if k in last else early
        statements.append(f"\t{k} [{attributes}]\n")
    return early + late


def _arc_statements(diagram: Diagram, style: str, last: set[int], weight: int) -> list[str]:
    defaults = _arc_attributes(mark_set(), style)

    @cache  # a large graph has few combinations of a label and marks
    def attributes_of(label: str, marks: Marks) -> str:
        attributes = _arc_attributes(marks, style)
        if label:
            attributes["label"] = _escaped(f" {label}{'' if diagram.compact else ' '}")
        if diagram.first_column:
            attributes |= {"tailport": "e", "headport": "w"}
        if marks >= {styles.BOLD, styles.FALL}:  # or the line would fill the hollow head
            attributes["arrowsize"] = "1.1"
        pull = weight if styles.BOLD in marks and diagram.main_path else 1
        if styles.LABEL in marks:
            attributes["arrowhead"] = "none"
            if diagram.direction == RIGHT:  # or labels would stand among the nodes, and widen those
                pull += 1
        if pull > 1:
            attributes["weight"] = str(pull)
        return _show_changes(attributes, defaults)

    early: list[str] = []
    late: list[str] = []
    for k, (source, target, label, marks) in enumerate(diagram.arcs):
        statements = late if source in last and target in last else early
        statements.append(f"\t{source} -> {target} [id=a{k}{attributes_of(label, marks)}]\n")
    return early + late


def _node_attributes(marks: Marks, style: str) -> dict[str, str]:
    appearance = appearance_of(marks | {styles.STATE}, style)
    return _common_attributes(marks, appearance) | {
        "style": "filled,rounded,dotted" if appearance.dashes else "filled,rounded",
        "fillcolor": str(appearance.fill),
        "peripheries": "2" if appearance.double else "1",
    }


def _arc_attributes(marks: Marks, style: str) -> dict[str, str]:
    appearance = appearance_of(marks | {styles.ARC}, style)
    strokes = ",".join(mark for mark in (styles.DASHED, styles.BOLD) if mark in marks)
    return _common_attributes(marks, appearance) | {
        "style": strokes or "solid",
        "arrowhead": "empty" if appearance.hollow else "normal",
    }


def _common_attributes(marks: Marks, appearance: Appearance) -> dict[str, str]:
    return {
        "color": str(appearance.line),
        "fontcolor": appearance.text,
        "penwidth": f"{appearance.width:g}",
        "class": " ".join(sorted(marks)),
    }


def _show_changes(attributes: dict[str, str], defaults: dict[str, str]) -> str:
    return "".join(f' {key}="{x}"' for key, x in attributes.items() if x != defaults.get(key))


def _add_columns(graph: graphviz.Digraph, diagram: Diagram) -> None:
    ranksep = "0.6" if diagram.compact else "1.3"
    graph.attr(rankdir="LR", ranksep=ranksep, nodesep="0.2", splines="false")
    for column in range(diagram.first_column), range(diagram.first_column, len(diagram.nodes)):
        with graph.subgraph() as subgraph:
            subgraph.attr(rank="same")
            subgraph.body.append(f"\t{' -> '.join(map(str, column))} [style=invis]\n")


def _add_clusters(graph: graphviz.Digraph, diagram: Diagram) -> None:
    # Clusters stand in the order in which a search from the top or the bottom meets them, so the
    # main path's takes in only what lies between its first fork and its last junction.
    place = {k: position for position, k in enumerate(diagram.main_path)}
    forks = [place[a] for a, b, *_ in diagram.arcs if a in place and b not in place]
    joins = [place[b] for a, b, *_ in diagram.arcs if a not in place and b in place]
    middle = diagram.main_path[min(forks, default=-1) + 1 : max(joins, default=None)]
    clusters = [middle, [k for k in range(len(diagram.nodes)) if k not in place]]
    for k in (1, 0):
        with graph.subgraph(name=f"cluster_{k}") as subgraph:
            subgraph.attr(style="invis", label="", margin="2")
            subgraph.body.append(f"\t{' '.join(map(str, clusters[k]))}\n")


def _escaped(*lines: str) -> str:
    """Graphviz reads backslashes and entities even in a plain label. An empty line crashes it."""
    escaped = (x.replace("\\", "\\\\").replace('"', '\\"').replace("&", "&amp;") for x in lines)
    return "\\n".join(line or " " for line in escaped)
