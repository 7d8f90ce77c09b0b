"""One class for each type of figure: the formats that it has, and how its scene is built.

To add a type, subclass `SceneFigure`, or `GraphFigure` if Graphviz is to lay it out, and return it
from `Drawing._choose_figure`. Graphviz and matplotlib are slow to import, so the modules that need
them are imported where they are used.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, ClassVar

from explorer.api import figure_searches
from explorer.api.figure_searches import Highlight
from explorer.auction.auction import Auction
from explorer.auction.market import Market, Prices
from explorer.auction.path import Path
from explorer.auction.state import State, item_set
from explorer.figures.graphs import parts
from explorer.figures.graphs.cell_diagram import cell_diagram
from explorer.figures.graphs.demand_diagram import demand_diagram
from explorer.figures.graphs.diagram import Diagram
from explorer.figures.graphs.parts import GraphPart
from explorer.figures.graphs.price_diagram import Overlays, price_diagram
from explorer.figures.plots import (
    lengths_plot,
    plane,
    plane_cells,
    rounds_plot,
    study_plot,
)
from explorer.figures.render import fitting, svg, tikz
from explorer.figures.render.options import FigureOptions
from explorer.figures.render.scene import Scene
from explorer.reports import widths
from explorer.reports.labels import Labels, labels
from explorer.runtime.errors import ExplorerError, log
from explorer.runtime.memory import require_room
from explorer.search.cells.proof import ProofResult
from explorer.search.sweep.exploration import SweepResult
from explorer.search.sweep.path_totals import Lengths
from explorer.verify.studies.study import Study

if TYPE_CHECKING:
    from explorer.figures.graphs.laid_out import Layout
    from explorer.figures.render.painter import Page

PICTURES = ("svg", "pdf", "png")
PLOTS = (*PICTURES, "tex", "tikz")
PLOTS_BESIDE_TABLES = (*PICTURES, "tikz")
"""Those of a command whose .tex file is a table."""
_DOT = ("dot", "gv")
DIAGRAMS = (*PLOTS, *_DOT)


@dataclass(frozen=True)
class FigureSettings:
    """The options of `draw` that every type of figure takes."""

    style: str
    options: FigureOptions
    force: bool
    layout_seconds: int


@dataclass
class Figure(ABC):
    """Something to draw. What is slow to work out is kept, and serves every format."""

    settings: FigureSettings
    kinds: ClassVar[tuple[str, ...]]
    """The extensions that it can be written with."""

    @abstractmethod
    def content(self, kind: str) -> str | bytes:
        """The file of one of its `kinds`."""


class SceneFigure(Figure):
    """A figure that is one scene."""

    kinds: ClassVar[tuple[str, ...]] = PLOTS
    noun: ClassVar[str] = "plot"

    @abstractmethod
    def build_scene(self, options: FigureOptions) -> Scene:
        """The figure, before it has a format."""

    @cached_property
    def scene(self) -> Scene:
        """The result of `build_scene`, squeezed as little as the height allows."""
        return fitting.within_height(self.build_scene, self.settings.options)

    def content(self, kind: str) -> str | bytes:
        options = self.settings.options
        if not options.height:
            widths.warn_if_too_high(options.width, self.scene.printed_size.imag, self.noun)
        return _render(self.scene, self.settings.style, kind)


class GraphFigure(SceneFigure):
    """A diagram of nodes and arcs, which Graphviz lays out."""

    kinds: ClassVar[tuple[str, ...]] = DIAGRAMS
    noun: ClassVar[str] = "graph"

    @property
    @abstractmethod
    def market(self) -> Market:
        """The market whose names it shows."""

    @abstractmethod
    def diagram(self, names: Labels) -> Diagram:
        """The nodes and arcs."""

    @cached_property
    def _chosen(self) -> "Layout":
        """What all formats share. For a large DOT file, Graphviz does not have to run."""
        from explorer.figures.graphs.layout_choice import choose_layout

        options = self.settings.options
        layout = choose_layout(self._diagrams(), options, self.settings.layout_seconds)
        if layout.diagram.key and not options.legend:
            log.warning("Numbers stand for names, in the market's order: say so in your caption.")
        return layout

    @cached_property
    def layout(self) -> "Layout":
        """The one layout of all its pictures. One that was fitted to a size must not grow."""
        from explorer.figures.graphs import layout_choice

        options, layout = self.settings.options, self._chosen
        if not options.width and not options.height:
            layout = layout_choice.with_clear_labels(layout)
        if layout_choice.has_crossed_labels(layout):
            log.warning("Some arcs cross the labels of others. A label's own arc stops for it.")
        return layout

    def _diagrams(self) -> Iterator[Diagram]:
        """The diagram, and then the same with numbers for names, which may fit where it cannot."""
        usual, cramped = labels(self.market), labels(self.market, cramped=True)
        yield self.diagram(usual)
        if cramped.item_key != usual.item_key:
            yield self.diagram(cramped)

    def build_scene(self, options: FigureOptions) -> Scene:
        return self.layout.scene(options)

    def content(self, kind: str) -> str | bytes:
        if kind not in _DOT:
            return super().content(kind)
        from explorer.figures.graphs.dot import to_dot

        settings = self.settings
        return to_dot(self._chosen.diagram, settings.style, self._chosen.hints, settings.options)


@dataclass
class PriceGraphPart:
    """The states of a price graph that are to be drawn, as a graph or in the plane."""

    swept: SweepResult
    part: GraphPart
    highlight: Highlight | None

    @cached_property
    def states(self) -> list[int]:
        """Their numbers."""
        return self.part.states(self.swept.graph())

    @cached_property
    def _overlays(self) -> Overlays:
        return figure_searches.overlays(self.swept, self.states, self.highlight)

    def diagram(self, names: Labels) -> Diagram:
        """These states, and the arcs between them."""
        return price_diagram(self.swept.graph(), self.states, self._overlays, names)

    def size(self) -> tuple[int, int]:
        """How many states and arcs. The whole graph is not fetched just to be refused."""
        if not self.part.anchors:
            return self.swept.states, self.swept.arcs
        inside, graph = set(self.states), self.swept.graph()
        return len(inside), sum(len(inside.intersection(graph.successors(k))) for k in inside)


@dataclass
class PriceGraphFigure(GraphFigure):
    """The price graph of an exploration, or a part of it."""

    shown: PriceGraphPart
    kinds = (*DIAGRAMS, "html")

    @property
    def market(self) -> Market:
        return self.shown.swept.auction.market

    def diagram(self, names: Labels) -> Diagram:
        return self.shown.diagram(names)

    def content(self, kind: str) -> str | bytes:
        states, arcs = self.shown.size()
        _check_size(states, arcs, "state", parts.MAX_NODES, kind, force=self.settings.force)
        if kind != "html":
            return super().content(kind)
        from explorer.figures import html_page

        graph = self.shown.swept.graph()
        return html_page.of_prices(graph, self.shown.states, self.layout, self.settings.options)


@dataclass
class CellGraphFigure(GraphFigure):
    """The cell graph of a proof."""

    proof: ProofResult
    kinds = (*DIAGRAMS, "html")

    @property
    def market(self) -> Market:
        return self.proof.auction.market

    def diagram(self, names: Labels) -> Diagram:
        return cell_diagram(self.proof, names)

    def content(self, kind: str) -> str | bytes:
        proof = self.proof
        _check_size(
            proof.cells, proof.arcs, "cell", parts.MAX_NODES, kind, force=self.settings.force
        )
        if kind != "html":
            return super().content(kind)
        from explorer.figures import html_page

        return html_page.of_cells(proof, self.layout, self.settings.options)


@dataclass
class DemandGraphFigure(GraphFigure):
    """Who demands what at one state, with a set of items shaded."""

    state: State
    shaded: Iterable[int] | None
    noun = "figure"

    @property
    def market(self) -> Market:
        return self.state.market

    def diagram(self, names: Labels) -> Diagram:
        S = frozenset[int]() if self.shaded is None else item_set(self.market, self.shaded)
        return demand_diagram(self.state, S, names)


@dataclass
class PricePlane(SceneFigure):
    """The price graph of a market with two items, with each state at its own coordinates."""

    shown: PriceGraphPart

    def __post_init__(self) -> None:
        items = len(self.shown.swept.auction.start)
        if items != 2:
            raise ExplorerError(f"the price plane needs a market with two items, not {items}")

    @cached_property
    def _parts(self) -> tuple[list[Prices], Diagram, list[plane_cells.Region]]:
        """What the plane shows. To fit a height, its scene may be built many times."""
        auction, graph = self.shown.swept.auction, self.shown.swept.graph()
        points = [graph.point(k) for k in self.shown.states]
        regions = list(plane_cells.regions(auction, *plane.extent(auction, points)))
        return points, self.shown.diagram(labels(auction.market)), regions

    def build_scene(self, options: FigureOptions) -> Scene:
        return plane.plane(self.shown.swept.auction, *self._parts, options)

    def content(self, kind: str) -> str | bytes:
        states, arcs = self.shown.size()
        _check_size(states, arcs, "state", parts.MAX_POINTS, kind, force=self.settings.force)
        return super().content(kind)


@dataclass
class RoundsPlot(SceneFigure):
    """Each item's price over the rounds of a path."""

    path: Path

    def build_scene(self, options: FigureOptions) -> Scene:
        return rounds_plot.rounds(self.path, options)


@dataclass
class LengthsPlot(SceneFigure):
    """How many paths have each length."""

    lengths: Lengths

    def build_scene(self, options: FigureOptions) -> Scene:
        return lengths_plot.lengths(self.lengths, options)


@dataclass
class StudyPlot(SceneFigure):
    """The means of a study, or how the figures of its markets are spread."""

    study: Study
    plot: str
    log: bool

    def build_scene(self, options: FigureOptions) -> Scene:
        return study_plot.PLOTS[self.plot](self.study, options, self.log)


@dataclass
class Slides(Figure):
    """One path of an auction, with a page for each round."""

    source: SweepResult | Auction
    which_path: Highlight
    kinds = ("pdf",)

    @cached_property
    def _pages(self) -> list["Page"]:
        from explorer.figures.slides import slides

        settings = self.settings
        path = figure_searches.one_path(self.source, self.which_path)
        if len(path) > parts.MAX_SLIDES and not settings.force:
            raise ExplorerError(
                f"the path would take {len(path):,} slides: use long steps, or --force"
            )
        name = figure_searches.path_name(self.which_path)
        auction, route, offers = figure_searches.replay_path(self.source, path)
        return slides(auction, route, offers, name, settings.options, settings.layout_seconds)

    def content(self, kind: str) -> bytes:
        from explorer.figures.render import painter

        return painter.to_pdf(self._pages, self.settings.style)


def _render(scene: Scene, style: str, kind: str) -> str | bytes:
    if kind in ("tex", "tikz"):
        return tikz.to_tikz(scene, style, standalone=kind == "tex")
    if kind == "svg":
        return svg.to_svg(scene, style)
    from explorer.figures.render import painter

    if kind == "png":
        return painter.to_png(scene, style)
    return painter.to_pdf([painter.Page.of(scene)], style)


def _check_size(nodes: int, arcs: int, noun: str, most: int, kind: str, *, force: bool) -> None:
    """Refuse a graph that is too large to hold or to read, and warn of one that is nearly so."""
    require_room(700 * (nodes + arcs), "the drawing")
    if kind in _DOT:
        if nodes > most:
            log.warning("The DOT file has %s nodes: a viewer may hang on it.", f"{nodes:,}")
    elif not force:
        parts.require_readable(nodes, arcs, noun, most)
        if nodes > most // 2:
            log.warning("A drawing of %d %ss is read by zooming in, or in parts.", nodes, noun)
