"""prove: check every path of one market, by cells."""

from collections.abc import Sequence
from typing import Any

import click

from explorer.api import kinds, searches
from explorer.auction.market import Market
from explorer.cli import market_options, options, outputs, terminal, views
from explorer.cli.help_layout import Section, SectionedCommand
from explorer.cli.options import Options
from explorer.cli.terminal import say, table, verdict
from explorer.reports import json_objects
from explorer.runtime.stops import Status
from explorer.runtime.wording import show_count
from explorer.search.cells.proof import Proof


@click.command(
    cls=SectionedCommand,
    short_help="Prove that every path ends at p^min, however large the values.",
)
@options.rule
@options.auction
@options.outputs(
    (*kinds.FIGURES, *kinds.GRAPHS),
    "Write the graph of the cells as a figure (.svg, .pdf, .png, .tex, .tikz, .dot), an "
    "interactive page (.html) or data (.json, .graphml).",
)
@Section.OUTPUT.option(
    "--sizes", is_flag=True, help="In those files, give the number of price vectors in each cell."
)
@options.style("print")
@options.graph_figure
@options.force("Draw the graph even if it is too large to read.")
@options.as_json
@options.cell_limits
@market_options.one_market
def prove(market: Market, output: Sequence[str], page: Options, as_json: bool, **how: Any) -> int:
    """Prove that in one market every path with unit steps ends at p^min.

    p^min is the minimum Walrasian price vector. The proof works on cells: regions of prices in
    which demand is the same. So its time hardly depends on the size of the values, but a rule of
    your own may read only demand, not prices or values. See docs/cells.md. For a proof in every
    market of a size, use `explorer verify --all-profiles`.

    Example: explorer prove example1 --rule dgs
    Example: explorer prove --values "9000000 5000000; 7000000 6500000; 8000000 0"
    """
    with terminal.progress():
        result = searches.prove(market, **how)
    if as_json:
        terminal.say_json(json_objects.of_search(result))
    else:
        _say_proof(result)
    written = outputs.write_graph(result, output, page)
    return terminal.STATUS[result.status] or written


def _say_proof(result: Proof) -> None:
    market, auction = result.market, result.searched
    rows = [("cells", views.cells(result.cells)), ("arcs", f"{result.arcs:,} (between cells)")]
    rows += [views.goal(auction), ("seconds", f"{result.seconds:.3f}")]
    say(views.title(market), views.heading(auction), "", table(rows), "")
    terminal.say_assumed(result.assumptions)
    if fault := result.violation:
        where = views.prices(market, fault.prices)
        say(verdict(Status.VIOLATED, f"at {where}, {fault.reason}", "unit"))
    elif result.stopped:
        say(verdict(Status.INCOMPLETE, f"{result.stopped}; nothing is proved", "unit"))
    else:
        say(
            verdict(result.status, f"every path ends at {auction.target}", "unit"),
            f"Every price vector that it can reach in steps of {views.money(market, market.tick)} "
            f"lies in one of {show_count(result.cells, 'cell')}.",
        )
        if auction.is_the_papers:
            say(f"No cell has a set that is {auction.extreme.underdemanded}.")
        say(f"The only cell in which the auction stops is the single point {auction.target}.")
        if not auction.rule.sound:
            say("This proof covers unit steps only. To check long steps, run `explorer explore`.")
            say("It covers this market only.")
            if auction.economy.is_the_papers:
                say("To cover every market of a size, run `explorer verify --all-profiles`.")
    if fault and result.stopped:
        say(f"The figures are those so far: {result.stopped}.")
