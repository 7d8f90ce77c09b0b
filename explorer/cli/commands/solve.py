"""solve: p^min and an allocation, without the auction."""

import click

from explorer.auction import amounts, equilibrium
from explorer.auction.market import Market
from explorer.auction.notation import show_prices
from explorer.cli import market_options, options, terminal, views
from explorer.cli.terminal import say, table
from explorer.reports import json_objects


@click.command(short_help="Find p^min and an allocation, without the auction.")
@options.as_json
@market_options.one_market
def solve(market: Market, as_json: bool) -> None:
    """Find the minimum Walrasian prices, an allocation and the bidders' surpluses.

    \b
    Example: explorer solve houses
    """
    result = equilibrium.solve(market)
    if as_json:
        terminal.say_json(json_objects.about(market) | json_objects.of_equilibrium(result))
    else:
        rows = [("p^min", show_prices(result.p_min)), ("welfare", amounts.text(result.welfare))]
        say(market, "", table(rows), "", views.allocation_table(result))
