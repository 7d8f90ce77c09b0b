"""A diagram that Graphviz has laid out, and the `Scene` that it becomes.

Graphviz puts a label somewhere beside its arc, and often nearer to another. So here each label is
laid out as a node on its arc: the line stops for it, and other arcs go round it.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from math import inf

from explorer.figures.graphs import layout
from explorer.figures.graphs.diagram import Diagram, label_size
from explorer.figures.graphs.dot import LayoutHints, to_dot
from explorer.figures.graphs.flaws import Flaws, measure
from explorer.figures.graphs.layout import Geometry
from explorer.figures.render import legend, styles
from explorer.figures.render.legend import PAD
from explorer.figures.render.options import FigureOptions
from explorer.figures.render.scene import Box, Item, Line, Point, Scene, Text
from explorer.reports.widths import ARTICLE_HEIGHT

_SCALE_STEP = 0.985


@dataclass
class Layout:
    """A diagram with the one layout that all of its pictures share."""

    diagram: Diagram
    hints: LayoutHints
    seconds: int

    @property
    def source(self) -> str:
        """What Graphviz is given."""
        return to_dot(self.diagram.with_label_nodes(), self.hints)

    @cached_property
    def geometry(self) -> Geometry:
        """Where Graphviz puts everything. A DOT file can be written without this."""
        (geometry,) = layout.lay_out([self.source], self.seconds)
        return geometry

    @property
    def size(self) -> Point:
        """The width and height of the body."""
        _, _, width, height = map(float, self.geometry["bb"].split(","))
        return complex(width + 2 * PAD, height + 2 * PAD)

    def items(self) -> Iterator[Item]:
        """The lines and the label of arc k are named ak, and node k is named nk."""
        diagram = self.diagram
        height = self.size.imag
        parts = [*self.geometry["objects"], *self.geometry.get("edges", ())]
        by_name = {part["id"]: part for part in parts if part.get("id")}

        def places(name: str) -> list[Point]:
            pairs = (text.removeprefix("e,").split(",") for text in by_name[name]["pos"].split())
            return [complex(float(x) + PAD, height - PAD - float(y)) for x, y in pairs]

        labels = 0
        for k, arc in enumerate(diagram.arcs):
            name, marks = f"a{k}", arc.marks | {styles.ARC}
            tip, *spline = places(name)
            if not arc.label:
                yield Line([*spline, tip], marks, curved=True, arrow=True, name=name)
                continue
            (middle,) = places(f"n{len(diagram.nodes) + labels}")
            before = places(f"a{len(diagram.arcs) + labels}")
            labels += 1
            before += _up_to_label(before[-1], middle, arc.label)
            after = _up_to_label(spline[0], middle, arc.label)[::-1] + spline
            yield Line(before, marks, curved=True, name=name)
            yield Line([*after, tip], marks, curved=True, arrow=True, name=name)
            marks = (arc.marks & {styles.FADED}) | {styles.LABEL}
            yield Text(middle, arc.label, marks=marks, name=name)
        for k, node in enumerate(diagram.nodes):
            name = f"n{k}"
            size = 72 * complex(float(by_name[name]["width"]), float(by_name[name]["height"]))
            (middle,) = places(name)
            yield Box(middle, size, diagram.lines(node), node.marks | {styles.STATE}, name=name)

    @cached_property
    def flaws(self) -> Flaws:
        """What is wrong with it."""
        return measure(self.diagram, list(self.items()))

    def scale(self, options: FigureOptions) -> float:
        """The largest at which the figure fits, or 0 if the type would be too small."""
        if options.width and not options.height:  # type shrinks a little if it then fits a page
            page = max(ARTICLE_HEIGHT, 1.5 * options.width)
            if (scale := self.scale(replace(options, height=page))) >= options.comfortable_scale:
                return scale
        scale = min(options.largest_scale, (options.width or inf) / self.size.real)
        while scale >= options.smallest_scale:
            if self._framed([], scale, options).printed_size.imag <= (options.height or inf):
                return scale
            if scale == options.smallest_scale:
                break
            scale = max(options.smallest_scale, scale * _SCALE_STEP)
        return 0

    def least_size(self, options: FigureOptions) -> Point:
        """The points that the figure needs with the smallest type, at no less than its width."""
        scale = options.smallest_scale
        if options.width:
            options = replace(options, width=max(options.width, self.size.real * scale))
        size = self._framed([], scale, options).printed_size
        return complex(options.width or size.real, size.imag)

    def scene(self, options: FigureOptions) -> Scene:
        """The finished figure."""
        return self._framed(list(self.items()), self.scale(options), options)

    def _framed(self, items: list[Item], scale: float, options: FigureOptions) -> Scene:
        """A body of this layout's size, over its caption and legend."""
        meanings = self.diagram.legend()
        body = Scene(self.size, items, scale, meanings)
        entries = legend.entries_for(meanings)
        return legend.with_legend(body, options, self.diagram.paragraphs(), entries)


def _up_to_label(end: Point, middle: Point, label: str) -> list[Point]:
    """A straight piece of a spline, from its end on the edge of a label's node to the label."""
    half, offset = label_size(label) / 2, end - middle
    stop = middle + offset / max(1, abs(offset.real) / half.real, abs(offset.imag) / half.imag)
    return [end + (stop - end) * k / 3 for k in (1, 2, 3)]
