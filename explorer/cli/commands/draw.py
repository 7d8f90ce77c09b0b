"""draw: write a figure."""

from collections.abc import Sequence
from typing import Any

import click

from explorer.api import drawing, figure_searches
from explorer.api.figure_searches import NAMED_PATHS
from explorer.api.names import find_specification
from explorer.auction.market import Market
from explorer.auction.state import State
from explorer.cli import market_options, options, page_options, terminal
from explorer.figures.graphs import layout, parts
from explorer.figures.render.inks import STYLES
from explorer.reports.saved_results import load_path
from explorer.runtime.errors import log
from explorer.runtime.stops import Status

_PATHS = "shortest, longest, wrong-sink, a rule, or a saved path (.json)"


@click.command(short_help="Draw the graph, a part of it, its cells, a path, slides or the demand.")
@market_options.one_market
@options.outputs("Write .svg, .pdf, .png, .dot, .tex (a document), .tikz or .html.", required=True)
@options.rule
@options.step()
@options.auction
@page_options.figure
@click.option(
    "--style",
    type=click.Choice([*STYLES, "color"]),
    default="print",
    show_default=True,
    help="Black and white, or colours that are safe for colour-blind readers.",
)
@click.option("--highlight", metavar="PATH", help=f"Fade all but {_PATHS}.")
@click.option("--between", type=options.PRICES, nargs=2, help="Only the paths between two states.")
@click.option("--around", type=options.PRICES, help="Only the states near this one.")
@click.option("--radius", type=options.NATURAL, help="How near, in arcs.  [default: 2]")
@click.option("--plane", is_flag=True, help="The price plane of two items, with its cells.")
@click.option("--cells", is_flag=True, help="The cell graph.")
@click.option("--sizes", is_flag=True, help="Count the price vectors of each cell.")
@click.option("--slides", metavar="PATH", help="A PDF page for each round of such a path.")
@click.option("--rounds", metavar="PATH", help=f"The prices along {_PATHS}.")
@click.option("--at", type=options.PRICES, help="The demand graph at these prices.")
@click.option("--mark", metavar="ITEMS", help="Draw the demand graph with this set marked.")
@click.option("--force", is_flag=True, help=f"Draw more than {parts.MAX_NODES} states.")
@click.option(
    "--layout-seconds",
    type=options.POSITIVE,
    default=layout.SECONDS,
    show_default=True,
    help="The time that Graphviz may take.",
)
def draw(market: Market, output: Sequence[str], **look: Any) -> None:
    """Draw a figure. By default it is the price graph, as in the paper's Figure 1.

    \b
    Example: explorer draw example1 --highlight shortest --width 3.4in -o figure.pdf
    """
    how = {key: look.pop(key) for key in ("rule", "step", "auction", "start", "trust_code")}
    cells, sizes, rounds, at, mark = map(look.pop, ("cells", "sizes", "rounds", "at", "mark"))
    if sum(map(bool, (cells, rounds, at or mark, look["plane"], look["slides"]))) > 1:
        raise click.UsageError("choose one of --plane, --cells, --rounds, --slides and --at")
    if sizes and not cells:
        raise click.UsageError("--sizes needs --cells")
    if look["radius"] is not None and not look["around"]:
        raise click.UsageError("--radius needs --around")
    look["radius"] = 2 if look["radius"] is None else look["radius"]
    for file in output:
        drawing.kind_of(file, (*drawing.DIAGRAMS, "html"))
    look["style"] = look["style"].replace("color", "colour")
    look["highlight"], look["slides"], rounds = (
        load_path(name) if name and name.endswith(".json") else name
        for name in (look["highlight"], look["slides"], rounds)
    )
    whole = look["force"] or all(file.lower().endswith((".dot", ".gv")) for file in output)
    subject: Any
    with terminal.progress():
        auction = find_specification(**how).apply(market)
        if cells:
            subject = figure_searches.prove_to_draw(auction, whole=whole, sizes=sizes)
        elif rounds:
            subject = figure_searches.one_path(auction, rounds)
        elif look["slides"]:
            subject = auction
        elif at or mark:
            subject = State(market, at) if at else auction.state(auction.start)
            look["mark"] = mark and options.item_set(market, mark)
        else:
            part = parts.GraphPart(look["between"], look["around"], look["radius"])
            if look["highlight"] in [*NAMED_PATHS] and part.anchors:  # such a path needs it all
                part, whole = parts.GraphPart(), True
            subject = figure_searches.sweep_to_draw(auction, part, look["plane"], whole=whole)
    figure = drawing.Drawing(subject, **look)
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
            log.warning("Not every path of rule %s ends at p^min.", how["rule"])
