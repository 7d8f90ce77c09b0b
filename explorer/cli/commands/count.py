"""count: the size of the unit-step graph, by cells."""

from typing import Any

import click

from explorer.api import searches
from explorer.auction.market import Market
from explorer.cli import market_options, options, terminal, views
from explorer.cli.help_layout import Section, SectionedCommand
from explorer.cli.terminal import say, table, verdict
from explorer.reports import json_objects
from explorer.runtime.stops import Status
from explorer.runtime.wording import show_count
from explorer.search.cells.count import Count


@click.command(
    cls=SectionedCommand, short_help="Count the price vectors that unit steps reach, however many."
)
@Section.AUCTION.option(
    "--rule",
    metavar="RULE",
    help="Which sets of items the auctioneer may choose in a round. Only these rules can be "
    "counted, and the default is ed.\n"
    "ed: any set in excess demand.\n"
    "dgs or mod: any minimal overdemanded set.",
)
@options.auction
@options.cell_limits
@options.as_json
@market_options.one_market
def count(market: Market, as_json: bool, **how: Any) -> int:
    """Count the price vectors that unit steps can reach, and the moves between them.

    The report calls these states and arcs. The count is exact, and works on cells: regions of
    prices in which demand is the same. It visits no single state, so the values can be very large.
    See docs/cells.md.

    Example: explorer count example1 --tick 0.000001
    """
    with terminal.progress():
        result = searches.count(market, **how)
    if as_json:
        terminal.say_json(json_objects.of_search(result))
    else:
        _say_count(result)
    return terminal.STATUS[Status.INCOMPLETE] if result.stopped else 0


def _say_count(result: Count) -> None:
    rows = [("cells", f"{result.cells:,} so far" if result.stopped else views.cells(result.cells))]
    if result.states is not None and result.arcs is not None:
        rows[:0] = [("states", views.count(result.states)), ("arcs", views.count(result.arcs))]
        unknown = "not known; under this rule, `explorer explore --step unit` finds it"
        shortest = unknown if result.shortest is None else show_count(result.shortest, "round")
        rows += [("shortest", shortest)]
    rows += [views.goal(result.searched)]
    rows += [("seconds", f"{result.seconds:.3f}")]
    say(
        views.title(result.market),
        views.heading(result.searched),
        "",
        table(rows),
        "",
    )
    if result.stopped:
        say(verdict(result.status, f"{result.stopped}; there is no total", "unit"))
    else:
        say(verdict(result.status, "the count is exact, given the paper's theorems", "unit"))
        say("To check this market without assuming them, run `explorer prove`.")
