"""draw: write a figure."""

from collections.abc import Sequence
from typing import Any

import click

from explorer.api import drawing, figure_searches, kinds
from explorer.api.figure_searches import NAMED_PATHS
from explorer.api.names import find_specification, state_of
from explorer.auction.market import Market
from explorer.auction.path import Path
from explorer.cli import market_options, options, terminal, views
from explorer.cli.help_layout import Section, SectionedCommand
from explorer.cli.options import Options
from explorer.figures.graphs import layout, parts
from explorer.figures.graphs.parts import GraphPart
from explorer.reports.saved_results import load_path
from explorer.runtime.errors import log
from explorer.runtime.stops import Status


@click.command(
    cls=SectionedCommand, short_help="Draw the graph of all paths, one path, the demand, or slides."
)
@Section.SHOW.option(
    "--highlight",
    metavar="PATH",
    into="view",
    help="Fade all but one path. PATH is shortest, longest, wrong-sink (a path that misses "
    "the target, or never ends), the name of a rule, or a saved path (.json).",
)
@Section.SHOW.option(
    "--between",
    type=options.PRICES,
    nargs=2,
    metavar="FROM TO",
    into="view",
    help="Draw only the paths between two price vectors, such as 33,0,24 45,12,32.",
)
@Section.SHOW.option(
    "--around",
    type=options.PRICES,
    into="view",
    help="Draw only the part of the graph near these prices.",
)
@Section.SHOW.option(
    "--radius",
    type=options.NATURAL,
    into="view",
    help="With --around, draw what lies within this many rounds. The default is 2.",
)
@Section.SHOW.option(
    "--plane",
    is_flag=True,
    into="view",
    help="Draw the paths of a market with two items in the plane of their prices.",
)
@Section.SHOW.option(
    "--cells",
    is_flag=True,
    into="view",
    help="Draw a node for each cell (a region of prices in which demand is the same), not for "
    "each price vector.",
)
@Section.SHOW.option(
    "--sizes",
    is_flag=True,
    into="view",
    help="With --cells, show how many price vectors each cell holds.",
)
@Section.SHOW.option(
    "--slides",
    metavar="PATH",
    into="view",
    help="Make a PDF with a slide for each round of one path, given as for --highlight.",
)
@Section.SHOW.option(
    "--rounds",
    metavar="PATH",
    into="view",
    help="Plot each item's price, round by round, along one path, given as for --highlight.",
)
@Section.SHOW.option(
    "--at", type=options.PRICES, into="view", help="Draw who demands what at these prices."
)
@Section.SHOW.option(
    "--mark",
    metavar="ITEMS",
    into="view",
    help="Draw who demands what, and mark this set of items, such as 2,3.",
)
@options.rule
@options.step()
@options.auction
@options.outputs(
    kinds.FIGURES,
    "Write the figure as a picture (.svg, .pdf, .png), TikZ to include (.tikz), a LaTeX "
    "document (.tex), Graphviz source (.dot) or an interactive page (.html).",
    required=True,
)
@options.graph_figure
@options.style("print")
@options.force(f"Draw the graph even if it has more than {parts.MAX_NODES} nodes.")
@Section.LIMITS.option(
    "--layout-seconds",
    type=options.POSITIVE,
    default=layout.SECONDS,
    show_default=True,
    into="page",
    help="Let Graphviz spend at most this many seconds arranging the graph.",
)
@market_options.one_market
def draw(market: Market, view: Options, output: Sequence[str], page: Options, **how: Any) -> None:
    """Draw a figure for a paper or a lecture.

    By default it is the graph of all paths, as in the paper's Figure 1: a node for each price
    vector that the auction can reach, and an arc for each move. See docs/guides/figures.md.

    Example: explorer draw example1 --highlight shortest --width 3.4in -o figure.pdf
    Example: explorer draw example1 --rounds dgs -o prices.png
    """
    cells, sizes, at, mark = (view.pop(key) for key in ("cells", "sizes", "at", "mark"))
    if sum(map(bool, (cells, view["rounds"], at or mark, view["plane"], view["slides"]))) > 1:
        raise click.UsageError("choose one of --plane, --cells, --rounds, --slides and --at")
    if sizes and not cells:
        raise click.UsageError("--sizes needs --cells")
    if view["radius"] is None:
        view["radius"] = drawing.Drawing.radius
    elif not view["around"]:
        raise click.UsageError("--radius needs --around")
    view |= {key: _path_or_name(view[key]) for key in ("highlight", "slides", "rounds")}
    rounds, part = view.pop("rounds"), GraphPart(view["between"], view["around"], view["radius"])
    # A search stops at the size that can be read, unless the user insists or will lay it out.
    whole = page["force"] or all(file.lower().endswith(kinds.DOT) for file in output)
    subject: Any
    with terminal.progress():
        specification = find_specification(**how)
        auction = specification.apply(market)
        if cells:
            specification.require_cells("--cells")
            of_sets = specification.of_sets(market, auction)
            subject = figure_searches.prove_to_draw(of_sets, whole=whole, sizes=sizes)
        elif rounds:
            subject = figure_searches.one_path(auction, rounds)
        elif view["slides"]:
            subject = auction
        elif at or mark:
            subject = state_of(auction, at)
        else:
            if part.anchors and view["highlight"] in NAMED_PATHS:  # such a path needs it all
                part, whole = GraphPart(), True
            subject = figure_searches.sweep_to_draw(auction, part, view["plane"], whole=whole)
    figure = drawing.Drawing(subject, **view, **page, mark=mark and options.item_set(market, mark))
    for file in output:
        kinds.kind_of(file, figure.figure.formats)
    terminal.say(views.title(market))
    for file in output:
        with terminal.progress():
            figure.write(file)
        terminal.say(f"Wrote {file}")
    if getattr(subject, "status", None) == Status.VIOLATED:
        if auction.wrong_side:
            log.warning("No path ends at %s: %s.", auction.target, auction.wrong_side)
        else:
            who = (
                f"rule {how['rule'] or 'ed'}"
                if auction.rule_name
                else f"the auction {auction.name}"
            )
            log.warning("Not every path of %s ends %s.", who, auction.target.where)
    elif isinstance(rounds, str) and not auction.meets_target(subject[-1].state):
        log.warning("This path does not end %s.", auction.target.where)


def _path_or_name(given: str | None) -> Path | str | None:
    return load_path(given) if given and given.endswith(".json") else given
