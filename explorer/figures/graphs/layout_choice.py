"""Choosing a diagram's layout, and turning it into a `Scene`.

Graphviz takes hints but no orders, so a small diagram is laid out with several sets of hints, and
the layout with the fewest flaws is kept.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import product
from typing import NamedTuple

import numpy as np

from explorer.figures.graphs import layout
from explorer.figures.graphs.diagram import Diagram
from explorer.figures.graphs.dot import LayoutHints, to_dot
from explorer.figures.graphs.layout import Geometry
from explorer.figures.render import legend, styles
from explorer.figures.render.legend import PAD
from explorer.figures.render.options import FigureOptions
from explorer.figures.render.scene import Box, Item, Line, Point, Scene, Text
from explorer.figures.render.styles import FONT_SIZE
from explorer.reports import widths

_HINTS_TO_TRY = [
    LayoutHints(weight, clusters, main_path_last, {"mclimit": "20"})
    for weight, clusters, main_path_last in product((2, 20), (0, 1, 2), (False, True))
]
_QUICK_HINTS = LayoutHints(weight=3, clusters=2, main_path_last=True, effort={"nslimit": "10"})
_QUICKEST_HINTS = LayoutHints(
    weight=3,
    clusters=0,
    main_path_last=True,
    effort={"splines": "line", "nslimit": "1", "mclimit": "0.3"},  # or it would take minutes
)
_SHORT_SPAN = 300
_LONG_SPAN = 3000
_COMFORTABLE_TYPE = 7.75
"""In points. Once type is so large, a figure is squeezed no further."""
_BODY_ONLY = FigureOptions(legend=False)


@dataclass
class Layout:
    """A diagram with the one layout that all of its formats share."""

    diagram: Diagram
    hints: LayoutHints
    seconds: int

    @cached_property
    def geometry(self) -> Geometry:
        """Where Graphviz puts everything. DOT can be written without this."""
        (geometry,) = layout.lay_out(
            [to_dot(self.diagram, "print", self.hints, _BODY_ONLY)], self.seconds
        )
        return geometry

    @property
    def size(self) -> Point:
        """The width and height of the body."""
        _, _, width, height = map(float, self.geometry["bb"].split(","))
        return complex(width + 2 * PAD, height + 2 * PAD)

    def items(self) -> Iterator[Item]:
        """Arc k and its label are named ak, and node k is named nk."""
        diagram = self.diagram
        height = self.size.imag
        parts = [*self.geometry["objects"], *self.geometry.get("edges", ())]
        by_name = {part["id"]: part for part in parts if part.get("id")}

        def place(text: str) -> Point:
            x, y = map(float, text.removeprefix("e,").split(","))
            return complex(x + PAD, height - PAD - y)

        for k, arc in enumerate(diagram.arcs):
            name = f"a{k}"
            edge = by_name[name]
            tip, *spline = map(place, edge["pos"].split())
            yield Line([*spline, tip], arc.marks | {styles.ARC}, curved=True, arrow=True, name=name)
            if arc.label:
                marks = (arc.marks & {styles.FADED}) | {styles.LABEL}
                shift = 1.5 if diagram.compact else 0
                if styles.BOLD in arc.marks:
                    shift += 1.5
                yield Text(place(edge["lp"]) + shift, arc.label, marks=marks, name=name)
        for k, node in enumerate(diagram.nodes):
            name = f"n{k}"
            box = by_name[name]
            size = 72 * complex(float(box["width"]), float(box["height"]))
            marks = node.marks | {styles.STATE}
            yield Box(place(box["pos"]), size, diagram.lines(node), marks, name=name)

    def scene(self, options: FigureOptions) -> Scene:
        """The finished figure."""
        meanings = self.diagram.legend()
        body = Scene(self.size, list(self.items()), options.scale_for(self.size.real), meanings)
        entries = legend.entries_for(meanings)
        return legend.with_legend(body, options, self.diagram.paragraphs(), entries)


def choose_layout(diagrams: Iterable[Diagram], options: FigureOptions, seconds: int) -> Layout:
    """The best layout of the first diagram. To fit a width, it is squeezed, and then later ones."""

    def type_size(candidate: Layout) -> float:
        return FONT_SIZE * options.scale_for(candidate.size.real)

    fitting = []
    narrowest = np.inf
    for form in (form for diagram in diagrams for form in diagram.narrower_forms()):
        ranked = _ranked(form, seconds)
        if not options.width:
            return ranked[0]
        narrowest = min(narrowest, *(candidate.size.real for candidate in ranked))
        readable = [x for x in ranked if type_size(x) >= widths.SMALLEST_TYPE]
        if readable:
            fitting.append(readable[0])
            if type_size(readable[0]) >= _COMFORTABLE_TYPE:
                break
    if not fitting:
        assert options.width
        needed = narrowest * widths.SMALLEST_TYPE / FONT_SIZE
        raise widths.too_narrow("the graph", options.width, needed, ", or draw less of it")
    return max(fitting, key=type_size)


def _ranked(diagram: Diagram, seconds: int) -> list[Layout]:
    """Layouts, with the fewest flaws first. A large diagram gets only one."""
    if len(diagram.arcs) > _LONG_SPAN or _span(diagram) > _LONG_SPAN:
        return [Layout(diagram, _QUICKEST_HINTS, seconds)]
    if _span(diagram) > _SHORT_SPAN or not diagram.main_path or len(diagram.arcs) < 2:
        return [Layout(diagram, _QUICK_HINTS, seconds)]
    tried = [Layout(diagram, hints, seconds) for hints in _HINTS_TO_TRY]
    sources = [to_dot(diagram, "print", hints, _BODY_ONLY) for hints in _HINTS_TO_TRY]
    for candidate, geometry in zip(tried, layout.lay_out(sources, seconds), strict=True):
        candidate.geometry = geometry
    return sorted(tried, key=lambda candidate: flaws(diagram, candidate.geometry))


def _span(diagram: Diagram) -> int:
    """About how many ranks the arcs cross in all, which is what a layout's time depends on."""
    rank = [0] * len(diagram.nodes)
    for arc in diagram.arcs:
        rank[arc.target] = max(rank[arc.target], rank[arc.source] + 1)
    return sum(abs(rank[arc.target] - rank[arc.source]) for arc in diagram.arcs)


class Flaws(NamedTuple):
    """What is wrong with a layout, the worst first, so that less is better."""

    nodes_right_of_main_path: int
    crossed_labels: int
    length_of_arcs: float


def flaws(diagram: Diagram, geometry: Geometry) -> Flaws:
    """Measure a layout."""
    places = {x["id"]: x["pos"].split(",") for x in geometry["objects"] if "pos" in x}
    x, y = np.array([places[f"n{k}"] for k in range(len(diagram.nodes))], float).T
    upwards = sorted(diagram.main_path, key=lambda k: y[k])
    main_path_x = np.interp(y, y[upwards], x[upwards])
    nodes_at_right = int((x > main_path_x + 1).sum())

    edges = geometry["edges"]
    splines = [op["points"] for edge in edges for op in edge["_draw_"] if op["op"] == "b"]
    labels = [op for edge in edges for op in edge.get("_ldraw_", ()) if op["op"] == "T"]
    t = np.linspace(0, 1, 40)[:, None]
    bezier = np.hstack([(1 - t) ** 3, 3 * t * (1 - t) ** 2, 3 * t**2 * (1 - t), t**3])
    points = np.vstack([bezier @ s[k : k + 4] for s in splines for k in range(0, len(s) - 1, 3)])
    crossed = 0
    for label in labels:
        offsets = np.abs(points - label["pt"] - [0, 4])
        if (offsets < [label["width"] / 2 - 3, 6]).all(axis=1).any():
            crossed += 1
    length = sum(np.linalg.norm(np.diff(spline, axis=0), axis=1).sum() for spline in splines)
    return Flaws(nodes_at_right, crossed, float(length))
