"""Choosing among layouts. Graphviz can be nudged but not told, so a small diagram gets several
nudges, and the one with the fewest flaws is kept."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import product

import numpy as np

from explorer.figures.graphs import layout
from explorer.figures.graphs.diagram import Diagram
from explorer.figures.graphs.dot import CLUSTERINGS, LayoutHints, to_dot
from explorer.figures.graphs.layout import Geometry
from explorer.figures.render import legend, styles
from explorer.figures.render.legend import PAD, LegendEntry
from explorer.figures.render.options import FigureOptions
from explorer.figures.render.scene import Box, Item, Line, Point, Scene, Text
from explorer.figures.render.styles import FONT_SIZE
from explorer.reports import widths

_OPTIONS = list(product((2, 20), CLUSTERINGS, (False, True)))
_SHORT_SPAN, _LONG_SPAN = 300, 3000
_COMFORTABLE_TYPE = 7.75
"""In points. Once type is so large, a figure is squeezed no further."""
_BARE = FigureOptions(legend=False)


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
            [to_dot(self.diagram, "print", self.hints, _BARE)], self.seconds
        )
        return geometry

    @property
    def size(self) -> Point:
        """The width and height of the body."""
        return complex(*map(float, self.geometry["bb"].split(",")[2:])) + 2 * PAD * (1 + 1j)

    def items(self) -> Iterator[Item]:
        """Arc k and its label are named ak, and node k is named nk."""
        diagram, top = self.diagram, self.size.imag
        parts = [*self.geometry["objects"], *self.geometry.get("edges", ())]
        found = {part["id"]: part for part in parts if part.get("id")}

        def place(text: str) -> Point:
            x, y = map(float, text.removeprefix("e,").split(","))
            return complex(x + PAD, top - PAD - y)

        for k, arc in enumerate(diagram.arcs):
            tip, *spline = map(place, (edge := found[name := f"a{k}"])["pos"].split())
            yield Line([*spline, tip], arc.marks | {styles.ARC}, curved=True, arrow=True, name=name)
            if arc.label:
                marks = arc.marks & {styles.FADED} | {styles.LABEL}
                aside = 1.5 * (diagram.compact + (styles.BOLD in arc.marks))
                yield Text(place(edge["lp"]) + aside, arc.label, 0, marks, name=name)
        for k, node in enumerate(diagram.nodes):
            box = found[name := f"n{k}"]
            size = 72 * complex(float(box["width"]), float(box["height"]))
            yield Box(
                place(box["pos"]), size, diagram.lines(node), node.marks | {styles.STATE}, name=name
            )

    def scene(self, options: FigureOptions) -> Scene:
        """The finished figure."""
        meanings = dict(self.diagram.legend())
        body = Scene(self.size, [*self.items()], options.scale(self.size.real), meanings)
        entries = [LegendEntry([legend.sample(mark)], text) for mark, text in meanings.items()]
        return legend.with_legend(body, options, self.diagram.paragraphs(), entries)


def choose_layout(diagrams: Iterable[Diagram], options: FigureOptions, seconds: int) -> Layout:
    """The first diagram at its ease. For a width, it or a later one, squeezed until it fits."""

    def points(candidate: Layout) -> float:
        return FONT_SIZE * options.scale(candidate.size.real)

    fitting, narrowest = [], np.inf
    for diagram in (form for named in diagrams for form in named.narrower_forms()):
        ranked = _ranked(diagram, seconds)
        if not options.width:
            return ranked[0]
        narrowest = min(narrowest, *(candidate.size.real for candidate in ranked))
        fitting += [x for x in ranked if points(x) >= widths.SMALLEST_TYPE][:1]
        if fitting and points(fitting[-1]) >= _COMFORTABLE_TYPE:
            break
    if not fitting:
        assert options.width
        needed = narrowest * widths.SMALLEST_TYPE / FONT_SIZE
        raise widths.too_narrow("the graph", options.width, needed, ", or draw less of it")
    return max(fitting, key=points)


def _ranked(diagram: Diagram, seconds: int) -> list[Layout]:
    """The best keeps Sankaran's path at the right, and then lines off the labels."""
    if len(diagram.arcs) > _LONG_SPAN or (span := _span(diagram)) > _LONG_SPAN:
        hurried = {"splines": "line", "nslimit": "1", "mclimit": "0.3"}  # or it would take minutes
        return [Layout(diagram, LayoutHints(3, "none", True, hurried), seconds)]
    if span > _SHORT_SPAN or not diagram.main_path or len(diagram.arcs) < 2:
        return [Layout(diagram, LayoutHints(3, "both", True, {"nslimit": "10"}), seconds)]
    tried = [
        Layout(diagram, LayoutHints(*options, {"mclimit": "20"}), seconds) for options in _OPTIONS
    ]
    sources = [to_dot(diagram, "print", candidate.hints, _BARE) for candidate in tried]
    for candidate, geometry in zip(tried, layout.lay_out(sources, seconds), strict=True):
        candidate.geometry = geometry
    return sorted(tried, key=lambda candidate: flaws(diagram, candidate.geometry))


def _span(diagram: Diagram) -> int:
    """About how many ranks the arcs cross in all, which is what a layout's time depends on."""
    rank = [0] * len(diagram.nodes)
    for arc in diagram.arcs:
        rank[arc.target] = max(rank[arc.target], rank[arc.source] + 1)
    return sum(abs(rank[arc.target] - rank[arc.source]) for arc in diagram.arcs)


def flaws(diagram: Diagram, geometry: Geometry) -> tuple[int, int, float]:
    """The nodes right of the spine, the labels that a line crosses, and the length of all lines."""
    places = {x["id"]: x["pos"].split(",") for x in geometry["objects"] if "pos" in x}
    x, y = np.array([places[f"n{k}"] for k in range(len(diagram.nodes))], float).T
    upwards = sorted(diagram.main_path, key=y.__getitem__)
    beyond = int((x > np.interp(y, y[upwards], x[upwards]) + 1).sum())

    t = np.linspace(0, 1, 40)[:, None]
    bezier = np.hstack([(1 - t) ** 3, 3 * t * (1 - t) ** 2, 3 * t**2 * (1 - t), t**3])
    splines = [op["points"] for e in geometry["edges"] for op in e["_draw_"] if op["op"] == "b"]
    points = np.vstack([bezier @ s[k : k + 4] for s in splines for k in range(0, len(s) - 1, 3)])
    crossed = 0
    for text in (op for e in geometry["edges"] for op in e.get("_ldraw_", ()) if op["op"] == "T"):
        offsets = np.abs(points - text["pt"] - [0, 4])
        crossed += bool((offsets < [text["width"] / 2 - 3, 6]).all(axis=1).any())
    length = sum(np.linalg.norm(np.diff(spline, axis=0), axis=1).sum() for spline in splines)
    return beyond, crossed, float(length)
