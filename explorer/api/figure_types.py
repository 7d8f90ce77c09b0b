"""The types of figure: a plot, the plane, a graph that Graphviz lays out, and slides.

What is slow to work out is kept, and serves every format. Graphviz and matplotlib are slow to
import, so the modules that need them are imported where they are used.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

from explorer.api import figure_searches, kinds
from explorer.api.figure_searches import Highlight
from explorer.auction.auction import Auction
from explorer.auction.market import Market
from explorer.figures.graphs import parts
from explorer.figures.graphs.diagram import Diagram
from explorer.figures.render import svg, tikz
from explorer.figures.render.options import FigureOptions
from explorer.figures.render.scene import Scene
from explorer.figures.render.styles import FONT_SIZE
from explorer.reports.labels import Labels, labels
from explorer.runtime.errors import ExplorerError, log
from explorer.search.graphs.exploration import Exploration

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from explorer.figures.graphs.laid_out import Layout
    from explorer.figures.plots.canvas import Canvas, Plot
    from explorer.figures.render.painter import Page


@dataclass
class PlotFigure:
    """A plot on the axes of matplotlib."""

    options: FigureOptions
    plot: "Plot"
    formats = kinds.PLOTS

    def _canvas(self, *, for_tex: bool = False) -> "Canvas":
        from explorer.figures.plots.canvas import Canvas

        canvas = Canvas(self.plot, self.options, for_tex=for_tex)
        self.options.warn_if_too_high(canvas.points.imag, "plot")
        return canvas

    def content(self, kind: str) -> str | bytes:
        """The file of one of its `formats`."""
        return self._canvas(for_tex=kind in ("tex", "tikz")).content(kind)

    def for_matplotlib(self) -> "Figure":
        """A new figure."""
        from explorer.figures.render import painter

        with painter.matplotlib_settings(self.plot.text()):
            return self._canvas().figure()


@dataclass
class SceneFigure:
    """A figure that is one scene of our own."""

    options: FigureOptions
    build: Callable[[FigureOptions], Scene]
    noun: str = "plot"
    formats = kinds.PLOTS

    @cached_property
    def scene(self) -> Scene:
        """The figure before it has a format."""
        scene = self.build(self.options)
        self.options.warn_if_too_high(scene.printed_size.imag, self.noun)
        return scene

    def content(self, kind: str) -> str | bytes:
        """The file of one of its `formats`."""
        scene, style = self.scene, self.options.style
        if kind in ("tex", "tikz"):
            return tikz.to_tikz(scene, style, standalone=kind == "tex")
        if kind == "svg":
            return svg.to_svg(scene, style)
        from explorer.figures.render import painter

        with painter.matplotlib_settings(scene.text()):
            figure = painter.painted(painter.Page.of(scene), style)
            return painter.saved(figure, kind, FONT_SIZE * scene.scale)

    def for_matplotlib(self) -> "Figure":
        """A new figure, which has no axes."""
        from explorer.figures.render import painter

        with painter.matplotlib_settings(self.scene.text()):
            return painter.painted(painter.Page.of(self.scene), self.options.style)


@dataclass
class GraphFigure:
    """A diagram of nodes and arcs, with the names of a market."""

    options: FigureOptions
    layout_seconds: int
    market: Market
    diagram: Callable[[Labels], Diagram]
    page: Callable[["Layout"], str] | None = None
    """Its interactive page, if it has one."""

    def __post_init__(self) -> None:
        self.formats = kinds.FIGURES if self.page else kinds.DIAGRAMS
        noun = "graph" if self.page else "figure"
        self.picture = SceneFigure(self.options, lambda options: self.layout.scene(options), noun)

    @cached_property
    def _chosen(self) -> "Layout":
        """What all formats share. For a large DOT file, Graphviz does not have to run."""
        from explorer.figures.graphs.layout_choice import choose_layout

        layout = choose_layout(self._diagrams(), self.options, self.layout_seconds)
        if layout.diagram.key and not self.options.legend:
            log.warning("Numbers stand for names, in the market's order: say so in your caption.")
        return layout

    @cached_property
    def layout(self) -> "Layout":
        """The one layout of all its pictures. One that was fitted to a size must not grow."""
        from explorer.figures.graphs import layout_choice

        layout = self._chosen
        if not self.options.width and not self.options.height:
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

    def content(self, kind: str) -> str | bytes:
        """The file of one of its `formats`."""
        if kind == "html" and self.page:
            return self.page(self.layout)
        if kind not in kinds.DOT:
            return self.picture.content(kind)
        from explorer.figures.graphs.dot import to_dot

        return to_dot(self._chosen.diagram, self._chosen.hints, self.options)

    def for_matplotlib(self) -> "Figure":
        """That of its picture."""
        return self.picture.for_matplotlib()


@dataclass
class Slides:
    """One path of an auction, with a page for each round."""

    options: FigureOptions
    layout_seconds: int
    source: Exploration | Auction
    which_path: Highlight
    force: bool
    formats = ("pdf",)

    @cached_property
    def _pages(self) -> list["Page"]:
        from explorer.figures.slides import slides

        path = figure_searches.one_path(self.source, self.which_path)
        if len(path) > parts.MAX_SLIDES and not self.force:
            raise ExplorerError(
                f"the path would take {len(path):,} slides: use long steps, or --force"
            )
        name = figure_searches.path_name(self.which_path, path)
        auction, route, offers = figure_searches.replay_path(self.source, path)
        return slides(auction, route, offers, name, self.options, self.layout_seconds)

    def content(self, kind: str) -> bytes:
        """The PDF."""
        from explorer.figures.render import painter

        return painter.to_pdf(self._pages, self.options.style)

    def for_matplotlib(self) -> "Figure":
        """They are no one figure."""
        raise ExplorerError("slides are several pages: use draw, and write a .pdf")
