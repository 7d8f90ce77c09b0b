"""From what the user asks to draw to a type of figure, and from that to files."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import KW_ONLY, dataclass
from functools import cached_property, partial
from typing import TYPE_CHECKING, TypeAlias

from explorer.api import figure_searches, kinds
from explorer.api.figure_searches import Highlight
from explorer.api.figure_types import GraphFigure, PlotFigure, SceneFigure, Slides
from explorer.api.traces import Audit
from explorer.auction.arguments import item_set
from explorer.auction.auction import Auction
from explorer.auction.market import Prices
from explorer.auction.path import Path, is_path
from explorer.auction.set_auction import SetAuction
from explorer.auction.state import State
from explorer.figures import notebook
from explorer.figures.graphs import layout, parts
from explorer.figures.graphs.cell_diagram import cell_diagram
from explorer.figures.graphs.demand_diagram import demand_diagram
from explorer.figures.graphs.diagram import Diagram
from explorer.figures.graphs.parts import GraphPart
from explorer.figures.graphs.price_diagram import Overlays, price_diagram
from explorer.figures.plane import cells as plane_cells
from explorer.figures.plane import scene as plane
from explorer.figures.render.options import DIRECTIONS, FigureOptions
from explorer.figures.render.scene import Scene
from explorer.figures.render.styles import STYLES
from explorer.reports import html
from explorer.reports.labels import Labels, labels
from explorer.runtime import files
from explorer.runtime.display import as_html
from explorer.runtime.errors import ExplorerError, brief, log, require_choice, require_whole
from explorer.runtime.memory import require_room
from explorer.search.cells.proof import Proof
from explorer.search.graphs.exploration import Exploration
from explorer.search.graphs.lengths import Lengths
from explorer.search.runs.run import Run
from explorer.verify.studies.study import Study

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from explorer.figures.graphs.laid_out import Layout
    from explorer.figures.plots.canvas import Plot

Subject: TypeAlias = Exploration | Proof | Run | Audit | Path | Lengths | State | Study
STUDY_PLOTS = ("means", "box", "histogram")
_NOTEBOOK_NODES = 120


@dataclass
class Drawing:
    """One figure, which is searched for and laid out once however many formats it is written in."""

    subject: Subject | Auction
    """A bare auction serves only for slides."""
    style: str = "print"
    _: KW_ONLY
    width: str | None = None
    height: str | None = None
    min_font: float | str | None = None
    direction: str | None = None
    legend: bool = True
    highlight: Highlight | None = None
    between: Sequence[Iterable[object]] | None = None
    around: Iterable[object] | None = None
    radius: int = 2
    plane: bool = False
    slides: Highlight | None = None
    mark: Iterable[int] | None = None
    plot: str = "means"
    log: bool = False
    force: bool = False
    layout_seconds: int = layout.SECONDS

    def __post_init__(self) -> None:
        require_choice("style", self.style, STYLES)
        require_choice("plot", self.plot, STUDY_PLOTS)
        if (self.plot != "means" or self.log) and not isinstance(self.subject, Study):
            raise ExplorerError("plot and log apply to a study only")
        require_whole("radius", self.radius, least=0)
        require_whole("layout_seconds", self.layout_seconds)
        if self.between is not None and len(self.between) != 2:
            raise ExplorerError("between takes two price vectors")
        if self.direction is not None:
            require_choice("direction", self.direction, DIRECTIONS)
        self._options = FigureOptions.of(
            self.width,
            self.height,
            self.min_font,
            style=self.style,
            legend=self.legend,
            direction=self.direction,
        )
        self._part = GraphPart(self.between, self.around, self.radius)
        self.figure = self._choose_figure()
        if self.direction and not (isinstance(self.figure, GraphFigure) and self.figure.page):
            log.warning("Only a graph of states or cells has a direction: this figure ignores it.")

    def _choose_figure(self) -> PlotFigure | SceneFigure | GraphFigure | Slides:
        """The type of figure that the subject and the options ask for."""
        subject, options = self.subject, self._options
        graph_figure = partial(GraphFigure, options, self.layout_seconds)
        needs_price_graph = self.highlight or self._part.anchors or self.plane
        if self.slides is not None:
            if needs_price_graph or not isinstance(subject, Exploration | Auction):
                raise ExplorerError("slides show one path of a price graph, and take no other view")
            return Slides(options, self.layout_seconds, subject, self.slides, self.force)
        if isinstance(subject, Exploration):
            shown = self._shown = _PriceGraphPart(subject, self._part, self.highlight)
            if self.plane:
                if (items := len(subject.start)) != 2:
                    raise ExplorerError(
                        f"the price plane needs a market with two items, not {items}"
                    )
                return SceneFigure(options, shown.plane)
            return graph_figure(subject.market, shown.diagram, partial(shown.page, options))
        if needs_price_graph:
            raise ExplorerError("highlight, between, around and plane apply to a price graph only")
        if isinstance(subject, Proof):
            page = partial(_page_of_cells, subject, options)
            return graph_figure(subject.market, partial(cell_diagram, subject), page)
        if isinstance(subject, State):
            S = frozenset[int]() if self.mark is None else item_set(subject.market, self.mark)
            return graph_figure(subject.market, partial(demand_diagram, subject, S))
        return PlotFigure(options, self._plot())

    def _plot(self) -> "Plot":
        from explorer.figures.plots import means, paths, spread

        subject = self.subject.path if isinstance(self.subject, Run) else self.subject
        if isinstance(subject, Study):
            if not subject.means:
                raise ExplorerError("the study finished no market, so it has no means to draw")
            plots = means.means, spread.boxes, spread.histograms
            return plots[STUDY_PLOTS.index(self.plot)](subject, self.style, self.log)
        if isinstance(subject, Lengths):
            return paths.lengths(subject, self.style)
        if isinstance(subject, Audit):
            return paths.rounds(subject.path, self.style, subject.fault)
        if isinstance(subject, tuple) and is_path(subject):
            return paths.rounds(subject, self.style)
        raise ExplorerError(f"cannot draw {brief(subject)}: give a result, a path or a state")

    def content(self, kind: str) -> str | bytes:
        """The file of one of the figure's formats."""
        self._check(kind)
        return self.figure.content(kind)

    def for_matplotlib(self) -> "Figure":
        """What its PDF would show."""
        self._check("pdf")
        return self.figure.for_matplotlib()

    def write(self, path: files.PathLike) -> None:
        """Write the format that the extension names."""
        files.write(path, self.content(kinds.kind_of(path, self.figure.formats)))

    def _check(self, kind: str) -> None:
        if isinstance(self.subject, Proof):
            self._check_size(self.subject.cells, self.subject.arcs, "cell", kind)
        elif isinstance(self.subject, Exploration) and self.slides is None:
            self._check_size(*self._shown.size(), "state", kind)

    def _check_size(self, nodes: int, arcs: int, noun: str, kind: str) -> None:
        """Refuse a graph that is too large to hold or to read, and warn of one nearly so."""
        require_room(700 * (nodes + arcs), "the drawing")
        most = parts.MAX_POINTS if self.plane else parts.MAX_NODES
        if kind in kinds.DOT:
            if nodes > most:
                log.warning("The DOT file has %s nodes: a viewer may hang on it.", f"{nodes:,}")
        elif not self.force:
            parts.require_readable(nodes, arcs, noun, most)
            if nodes > most // 2:
                log.warning("A drawing of %d %ss is read by zooming in, or in parts.", nodes, noun)


@dataclass
class _PriceGraphPart:
    """The states of a price graph that are to be drawn, as a graph or in the plane."""

    swept: Exploration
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

    @cached_property
    def _in_the_plane(self) -> tuple[list[Prices], Diagram, list[plane_cells.Region]]:
        auction, graph = self.swept.searched, self.swept.graph()
        points = [graph.point(k) for k in self.states]
        regions = []
        if isinstance(auction, SetAuction):  # in no other does a cell say what happens in it
            regions = list(plane_cells.regions(auction, *plane.extent(auction, points)))
        return points, self.diagram(labels(auction.market)), regions

    def plane(self, options: FigureOptions) -> Scene:
        """Each state of a market with two items at its own coordinates."""
        return plane.plane(self.swept.searched, *self._in_the_plane, options)

    def page(self, options: FigureOptions, laid_out: "Layout") -> str:
        """The interactive page."""
        from explorer.figures import html_page

        return html_page.of_prices(self.swept.graph(), self.states, laid_out, options)


def _page_of_cells(proof: Proof, options: FigureOptions, laid_out: "Layout") -> str:
    from explorer.figures import html_page

    return html_page.of_cells(proof, laid_out, options)


@as_html.register
def _in_notebook(result: Exploration | Proof) -> str:
    """A summary, with the drawing if it is small."""
    size, noun = (result.cells, "cell") if isinstance(result, Proof) else (result.states, "state")
    summary = notebook.summary(result.searched, result.status, size, noun, result.arcs)
    if size <= _NOTEBOOK_NODES and result.arcs <= 3 * _NOTEBOOK_NODES:
        with suppress(ExplorerError):
            summary += str(Drawing(result, "colour", layout_seconds=10).content("svg"))
    return f"<div {html.NO_MATHS}>{summary}</div>"
