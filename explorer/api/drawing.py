"""From what the user asks to draw to a type of figure, and from that to files."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import KW_ONLY, dataclass

from explorer.api import figure_types
from explorer.api.figure_searches import Highlight
from explorer.api.figure_types import Figure, FigureSettings, PriceGraphPart
from explorer.auction.auction import Auction
from explorer.auction.path import Path
from explorer.auction.state import State
from explorer.figures import notebook
from explorer.figures.graphs import layout
from explorer.figures.graphs.parts import GraphPart
from explorer.figures.plots import study_plot
from explorer.figures.render.options import DIRECTIONS, FigureOptions
from explorer.figures.render.styles import STYLES
from explorer.reports import html, widths
from explorer.runtime import files
from explorer.runtime.errors import ExplorerError, brief, log, require_choice, require_whole
from explorer.search.cells.proof import ProofResult
from explorer.search.sweep.exploration import SweepResult
from explorer.search.sweep.path_totals import Lengths
from explorer.verify.studies.study import Study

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

    subject: SweepResult | ProofResult | Path | State | Study | Lengths | Auction
    """A bare auction serves only for slides."""
    style: str = "print"
    _: KW_ONLY
    width: str | None = None
    height: str | None = None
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
        require_choice("plot", self.plot, tuple(study_plot.PLOTS))
        if (self.plot != "means" or self.log) and not isinstance(self.subject, Study):
            raise ExplorerError("plot and log apply to a study only")
        require_whole("radius", self.radius, least=0)
        require_whole("layout_seconds", self.layout_seconds)
        if self.between is not None and len(self.between) != 2:
            raise ExplorerError("between takes two price vectors")
        width = None if self.width is None else widths.points(self.width)
        height = None if self.height is None else widths.points(self.height, "height")
        if self.direction is not None:
            require_choice("direction", self.direction, DIRECTIONS)
        options = FigureOptions(width, self.legend, height, self.direction)
        settings = FigureSettings(self.style, options, self.force, self.layout_seconds)
        self.figure = self._choose_figure(settings)
        can_turn = figure_types.PriceGraphFigure | figure_types.CellGraphFigure
        if self.direction and not isinstance(self.figure, can_turn):
            log.warning("Only a graph of states or cells has a direction: this figure ignores it.")

    def _choose_figure(self, settings: FigureSettings) -> Figure:
        """The type of figure that the subject and the options ask for."""
        subject = self.subject
        part = GraphPart(self.between, self.around, self.radius)
        needs_price_graph = self.highlight or part.anchors or self.plane
        if self.slides is not None:
            if needs_price_graph or not isinstance(subject, SweepResult | Auction):
                raise ExplorerError("slides show one path of a price graph, and take no other view")
            return figure_types.Slides(settings, subject, self.slides)
        if isinstance(subject, SweepResult):
            shown = PriceGraphPart(subject, part, self.highlight)
            if self.plane:
                return figure_types.PricePlane(settings, shown)
            return figure_types.PriceGraphFigure(settings, shown)
        if needs_price_graph:
            raise ExplorerError("highlight, between, around and plane apply to a price graph only")
        if isinstance(subject, ProofResult):
            return figure_types.CellGraphFigure(settings, subject)
        if isinstance(subject, State):
            return figure_types.DemandGraphFigure(settings, subject, self.mark)
        if isinstance(subject, Study):
            return figure_types.StudyPlot(settings, subject, self.plot, self.log)
        if isinstance(subject, Lengths):
            return figure_types.LengthsPlot(settings, subject)
        if isinstance(subject, tuple) and is_path(subject):
            return figure_types.RoundsPlot(settings, subject)
        raise ExplorerError(f"cannot draw {brief(subject)}: give a result, a path or a state")

    @property
    def kinds(self) -> Sequence[str]:
        """The extensions that it can be written with."""
        return self.figure.kinds

    def write(self, path: files.PathLike) -> None:
        """Write the format that the extension names."""
        files.write(path, self.figure.content(kind_of(path, self.kinds)))


def in_notebook(result: SweepResult | ProofResult) -> str:
    """A summary, with the drawing if it is small."""
    if isinstance(result, ProofResult):
        size, noun = result.cells, "cell"
    else:
        size, noun = result.states, "state"
    summary = notebook.summary(result.auction, result.status, size, noun, result.arcs)
    if size <= _NOTEBOOK_NODES and result.arcs <= 3 * _NOTEBOOK_NODES:
        with suppress(ExplorerError):
            summary += str(Drawing(result, "colour", layout_seconds=10).figure.content("svg"))
    return f"<div {html.NO_MATHS}>{summary}</div>"
