"""Where "draw this" becomes the searches that a figure needs, and then the figure."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import KW_ONLY, dataclass
from functools import cached_property
from typing import TYPE_CHECKING

from explorer.api import figure_searches
from explorer.api.figure_searches import Highlight
from explorer.auction.auction import Auction
from explorer.auction.path import Path
from explorer.auction.state import State, item_set
from explorer.figures import notebook
from explorer.figures.graphs import layout, parts
from explorer.figures.graphs.cell_diagram import cell_diagram
from explorer.figures.graphs.demand_diagram import demand_diagram
from explorer.figures.graphs.diagram import Diagram
from explorer.figures.graphs.parts import GraphPart
from explorer.figures.graphs.price_diagram import price_diagram
from explorer.figures.render.options import FigureOptions
from explorer.figures.render.scene import Scene
from explorer.figures.render.styles import STYLES
from explorer.reports import html, widths
from explorer.reports.labels import labels
from explorer.runtime import files
from explorer.runtime.errors import ExplorerError, brief, log, require_choice, require_whole
from explorer.runtime.memory import require_room
from explorer.search.cells.proof import ProofResult
from explorer.search.sweep.exploration import SweepResult
from explorer.verify.studies.study import Study

if TYPE_CHECKING:
    from explorer.figures.graphs.layout_choice import Layout
    from explorer.figures.render.painter import Page

PICTURES = ("svg", "pdf", "png")
PLOTS = (*PICTURES, "tex", "tikz")
DIAGRAMS = (*PLOTS, "dot", "gv")
_NOTEBOOK_NODES = 120


def kind_of(path: files.PathLike, kinds: Sequence[str]) -> str:
    """The format that a file's extension names, which must be one of these."""
    kind = files.path_of(path).suffix.lower().removeprefix(".")
    if kind not in kinds:
        raise ExplorerError(f"cannot write {path}: the name must end in .{', .'.join(kinds)}")
    return kind


def is_path(subject: object) -> bool:
    """Whether it is a tuple of rounds."""
    return isinstance(subject, tuple) and bool(subject) and hasattr(subject[0], "state")


@dataclass
class Drawing:
    """One figure, which is searched for and laid out once however many formats it is written in."""

    subject: SweepResult | ProofResult | Path | State | Study | Auction
    """A bare auction serves only for slides."""
    style: str = "print"
    _: KW_ONLY
    width: str | None = None
    legend: bool = True
    highlight: Highlight | None = None
    between: Sequence[Iterable[object]] | None = None
    around: Iterable[object] | None = None
    radius: int = 2
    plane: bool = False
    slides: Highlight | None = None
    mark: Iterable[int] | None = None
    force: bool = False
    layout_seconds: int = layout.SECONDS

    def __post_init__(self) -> None:
        require_choice("style", self.style, STYLES)
        require_whole("radius", self.radius, least=0)
        require_whole("layout_seconds", self.layout_seconds)
        if self.between is not None and len(self.between) != 2:
            raise ExplorerError("between takes two price vectors")
        self._options = FigureOptions(
            None if self.width is None else widths.points(self.width), self.legend
        )
        self._graph_part, subject = GraphPart(self.between, self.around, self.radius), self.subject
        of_a_graph = self.highlight or self._graph_part.anchors or self.plane
        if self.slides is not None:
            if of_a_graph or not isinstance(subject, SweepResult | Auction):
                raise ExplorerError("slides show one path of a price graph, and take no other view")
        elif not isinstance(subject, SweepResult):
            if of_a_graph:
                raise ExplorerError(
                    "highlight, between, around and plane apply to a price graph only"
                )
            if not isinstance(subject, ProofResult | State | Study) and not is_path(subject):
                raise ExplorerError(
                    f"cannot draw {brief(subject)}: give a result, a path or a state"
                )
        elif self.plane and (m := len(subject.auction.start)) != 2:
            raise ExplorerError(f"the price plane needs a market with two items, not {m}")

    @property
    def kinds(self) -> Sequence[str]:
        """The extensions that it can be written with."""
        if self.slides is not None:
            return ("pdf",)
        if self.plane or isinstance(self.subject, Study | tuple):
            return PICTURES if isinstance(self.subject, Study) else PLOTS
        return DIAGRAMS if isinstance(self.subject, State) else (*DIAGRAMS, "html")

    def write(self, path: files.PathLike) -> None:
        """Write the format that the extension names."""
        files.write(path, self.content(kind_of(path, self.kinds)))

    def content(self, kind: str) -> str | bytes:
        """The file of one of its `kinds`."""
        from explorer.figures import html_page
        from explorer.figures.graphs import dot
        from explorer.figures.render import svg, tikz

        subject, style = self.subject, self.style
        if isinstance(subject, Study):
            from explorer.figures.plots import study_plot

            return study_plot.study(subject, style, kind, self._options)
        self._require_size(kind)
        if kind in ("dot", "gv"):
            return dot.to_dot(self._arranged.diagram, style, self._arranged.hints, self._options)
        if kind == "html" and isinstance(subject, SweepResult):
            return html_page.of_prices(subject.graph(), self._part, self._arranged, self._options)
        if kind == "html" and isinstance(subject, ProofResult):
            return html_page.of_cells(subject, self._arranged, self._options)
        if self.slides is None:
            widths.question_height(self._options.width, self.scene.size.imag * self.scene.scale)
        if kind in ("tex", "tikz"):
            return tikz.to_tikz(self.scene, style, standalone=kind == "tex")
        if kind == "svg":
            return svg.to_svg(self.scene, style)
        from explorer.figures.render import painter

        if kind == "png":
            return painter.to_png(self.scene, style)
        return painter.to_pdf(
            [painter.Page.of(self.scene)] if self.slides is None else self._pages, style
        )

    @cached_property
    def scene(self) -> Scene:
        """The figure, before it has a format."""
        from explorer.figures.plots import plane, rounds_plot
        from explorer.figures.plots.plane_cells import regions

        if isinstance(subject := self.subject, tuple):
            return rounds_plot.rounds(subject, self._options)
        if not (self.plane and isinstance(subject, SweepResult)):
            return self._arranged.scene(self._options)
        auction, states = subject.auction, [*map(subject.graph().point, self._part)]
        cells = [*regions(auction, *plane.extent(auction, states))]
        return plane.plane(auction, states, self.diagram, cells, self._options)

    @cached_property
    def diagram(self) -> Diagram:
        """The nodes and arcs."""
        return next(self._diagrams())

    @cached_property
    def _arranged(self) -> "Layout":
        from explorer.figures.graphs.layout_choice import choose_layout

        arranged = choose_layout(self._diagrams(), self._options, self.layout_seconds)
        if arranged.diagram.key and not self.legend:
            log.warning("Numbers stand for names, in the market's order: say so in your caption.")
        return arranged

    def _diagrams(self) -> Iterator[Diagram]:
        """The diagram, and then the same with numbers for names, which may fit where it cannot."""
        subject = self.subject
        assert isinstance(subject, SweepResult | ProofResult | State)
        market = subject.market if isinstance(subject, State) else subject.auction.market
        if isinstance(subject, SweepResult):
            overlays = figure_searches.overlays(subject, self._part, self.highlight)
        usual, cramped = labels(market), labels(market, cramped=True)
        for names in [usual] + [cramped] * (cramped.item_key != usual.item_key):
            if isinstance(subject, SweepResult):
                yield price_diagram(subject.graph(), self._part, overlays, names)
            elif isinstance(subject, ProofResult):
                yield cell_diagram(subject, names)
            else:
                S = frozenset[int]() if self.mark is None else item_set(market, self.mark)
                yield demand_diagram(subject, S, names)

    @cached_property
    def _part(self) -> list[int]:
        assert isinstance(self.subject, SweepResult)
        return self._graph_part.states(self.subject.graph())

    @cached_property
    def _pages(self) -> list["Page"]:
        from explorer.figures.slides import slides

        source = self.subject
        assert isinstance(source, SweepResult | Auction) and self.slides is not None
        path = figure_searches.one_path(source, self.slides)
        if len(path) > parts.MAX_SLIDES and not self.force:
            raise ExplorerError(
                f"the path would take {len(path):,} slides: use long steps, or --force"
            )
        name = figure_searches.path_name(self.slides)
        return slides(
            *figure_searches.replay_path(source, path), name, self._options, self.layout_seconds
        )

    def _require_size(self, kind: str) -> None:
        most = parts.MAX_POINTS if self.plane else parts.MAX_NODES
        if isinstance(subject := self.subject, ProofResult):
            nodes, arcs, noun = subject.cells, subject.arcs, "cell"
        elif isinstance(subject, SweepResult) and self.slides is None:
            nodes, arcs, noun = subject.states, subject.arcs, "state"
            if self._graph_part.anchors:
                nodes, inside, graph = len(self._part), set(self._part), subject.graph()
                arcs = sum(len(inside.intersection(graph.successors(k))) for k in inside)
        else:
            return
        require_room(700 * (nodes + arcs), "the drawing")
        if kind in ("dot", "gv"):
            if nodes > most:
                log.warning("The DOT file has %s nodes: a viewer may hang on it.", f"{nodes:,}")
        elif not self.force:
            parts.require_readable(nodes, arcs, noun, most)
            if nodes > most // 2:
                log.warning("A drawing of %d %ss is read by zooming in, or in parts.", nodes, noun)


def in_notebook(result: SweepResult | ProofResult) -> str:
    """A summary, with the drawing if it is small."""
    size, noun = (
        (result.cells, "cell") if isinstance(result, ProofResult) else (result.states, "state")
    )
    summary = notebook.summary(result.auction, result.status, size, noun, result.arcs)
    if size <= _NOTEBOOK_NODES and result.arcs <= 3 * _NOTEBOOK_NODES:
        with suppress(ExplorerError):
            summary += str(Drawing(result, "colour", layout_seconds=10).content("svg"))
    return f"<div {html.NO_MATHS}>{summary}</div>"
