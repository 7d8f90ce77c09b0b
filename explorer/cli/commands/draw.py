"""draw: write a figure."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from typing import Any

import click

from explorer.api import drawing, figure_searches, figure_types
from explorer.api.figure_searches import NAMED_PATHS
from explorer.auction.market import Market
from explorer.auction.path import Path
from explorer.auction.state import State
from explorer.cli import market_options, options, page_options, terminal
from explorer.cli.help_layout import Section, SectionedCommand
from explorer.cli.option_groups import AuctionOptions, PageOptions, grouped
from explorer.figures.graphs import layout, parts
from explorer.figures.graphs.parts import GraphPart
from explorer.reports.saved_results import load_path
from explorer.runtime.errors import log
from explorer.runtime.stops import Status


@dataclass(frozen=True)
class _View:
    """The options that say what is drawn."""

    highlight: str | None
    between: tuple[list[str], list[str]] | None
    around: list[str] | None
    radius: int | None
    plane: bool
    cells: bool
    sizes: bool
    slides: str | None
    rounds: str | None
    at: list[str] | None
    mark: str | None

    def __post_init__(self) -> None:
        views = self.cells, self.rounds, self.at or self.mark, self.plane, self.slides
        if sum(map(bool, views)) > 1:
            raise click.UsageError("choose one of --plane, --cells, --rounds, --slides and --at")
        if self.sizes and not self.cells:
            raise click.UsageError("--sizes needs --cells")
        if self.radius is not None and not self.around:
            raise click.UsageError("--radius needs --around")

    @property
    def part(self) -> GraphPart:
        """The part of a price graph."""
        return GraphPart(self.between, self.around, 2 if self.radius is None else self.radius)


@click.command(
    cls=SectionedCommand, short_help="Draw the graph of all paths, one path, the demand, or slides."
)
@Section.SHOW.option(
    "--highlight",
    metavar="PATH",
    help="Fade all but one path. PATH is shortest, longest, wrong-sink (a path that misses "
    "p^min), the name of a rule, or a saved path (.json).",
)
@Section.SHOW.option(
    "--between",
    type=options.PRICES,
    nargs=2,
    metavar="FROM TO",
    help="Draw only the paths between two price vectors, such as 33,0,24 45,12,32.",
)
@Section.SHOW.option(
    "--around", type=options.PRICES, help="Draw only the part of the graph near these prices."
)
@Section.SHOW.option(
    "--radius",
    type=options.NATURAL,
    help="With --around, draw what lies within this many rounds. The default is 2.",
)
@Section.SHOW.option(
    "--plane",
    is_flag=True,
    help="Draw the paths of a market with two items in the plane of their prices.",
)
@Section.SHOW.option(
    "--cells",
    is_flag=True,
    help="Draw a node for each cell (a region of prices in which demand is the same), not for "
    "each price vector.",
)
@Section.SHOW.option(
    "--sizes", is_flag=True, help="With --cells, show how many price vectors each cell holds."
)
@Section.SHOW.option(
    "--slides",
    metavar="PATH",
    help="Make a PDF with a slide for each round of one path, given as for --highlight.",
)
@Section.SHOW.option(
    "--rounds",
    metavar="PATH",
    help="Plot each item's price, round by round, along one path, given as for --highlight.",
)
@Section.SHOW.option("--at", type=options.PRICES, help="Draw who demands what at these prices.")
@Section.SHOW.option(
    "--mark",
    metavar="ITEMS",
    help="Draw who demands what, and mark this set of items, such as 2,3.",
)
@options.rule
@options.step()
@options.auction
@options.outputs(
    "Write the figure as a picture (.svg, .pdf, .png), TikZ to include (.tikz), a LaTeX "
    "document (.tex), Graphviz source (.dot) or an interactive page (.html).",
    required=True,
)
@page_options.graph_figure
@page_options.style("print")
@Section.OUTPUT.option(
    "--force",
    is_flag=True,
    help=f"Draw the graph even if it has more than {parts.MAX_NODES} nodes.",
)
@Section.LIMITS.option(
    "--layout-seconds",
    type=options.POSITIVE,
    default=layout.SECONDS,
    show_default=True,
    help="Let Graphviz spend at most this many seconds arranging the graph.",
)
@market_options.one_market
@grouped(chosen=AuctionOptions, page=PageOptions, view=_View)
def draw(
    market: Market,
    chosen: AuctionOptions,
    page: PageOptions,
    view: _View,
    output: Sequence[str],
    style: str,
    force: bool,
    layout_seconds: int,
) -> None:
    """Draw a figure for a paper or a lecture.

    By default it is the graph of all paths, as in the paper's Figure 1: a node for each price
    vector that the auction can reach, and an arc for each move. See docs/guides/figures.md.

    Example: explorer draw example1 --highlight shortest --width 3.4in -o figure.pdf
    Example: explorer draw example1 --rounds dgs -o prices.png
    """
    for file in output:
        drawing.kind_of(file, (*figure_types.DIAGRAMS, "html"))
    highlight, slides, rounds = map(_path_or_name, (view.highlight, view.slides, view.rounds))
    # A search stops at the size that can be read, unless the user insists or will lay it out.
    whole = force or all(file.lower().endswith((".dot", ".gv")) for file in output)
    subject: Any
    with terminal.progress():
        auction = chosen.specification().apply(market)
        if view.cells:
            subject = figure_searches.prove_to_draw(auction, whole=whole, sizes=view.sizes)
        elif rounds:
            subject = figure_searches.one_path(auction, rounds)
        elif slides:
            subject = auction
        elif view.at or view.mark:
            subject = State(market, view.at) if view.at else auction.state(auction.start)
        else:
            part = view.part
            if view.highlight in NAMED_PATHS and part.anchors:  # such a path needs it all
                part, whole = GraphPart(), True
            subject = figure_searches.sweep_to_draw(auction, part, view.plane, whole=whole)
    figure = drawing.Drawing(
        subject,
        style=style,
        **asdict(page),
        highlight=highlight,
        between=view.between,
        around=view.around,
        radius=view.part.radius,
        plane=view.plane,
        slides=slides,
        mark=options.item_set(market, view.mark) if view.mark else None,
        force=force,
        layout_seconds=layout_seconds,
    )
    for file in output:
        drawing.kind_of(file, figure.kinds)
    terminal.say(market)
    for file in output:
        with terminal.progress():
            figure.write(file)
        terminal.say(f"Wrote {file}")
    if getattr(subject, "status", None) == Status.VIOLATED:
        if auction.wrong_side:
            log.warning("No path ends at p^min: %s.", auction.wrong_side)
        else:
            log.warning("Not every path of rule %s ends at p^min.", chosen.rule)
    elif isinstance(rounds, str) and subject[-1].state.prices != auction.amounts(auction.target):
        log.warning("This path does not end at p^min.")


def _path_or_name(given: str | None) -> Path | str | None:
    return load_path(given) if given and given.endswith(".json") else given
