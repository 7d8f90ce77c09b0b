"""solve: p^min and an allocation, without the auction."""

from collections.abc import Sequence

import click

from explorer.api import kinds
from explorer.auction import equilibrium
from explorer.auction.market import Market
from explorer.cli import market_options, options, outputs, terminal, views
from explorer.cli.help_layout import SectionedCommand
from explorer.cli.options import Options
from explorer.cli.terminal import say, table
from explorer.reports import json_objects


@click.command(
    cls=SectionedCommand, short_help="Find p^min and an allocation, without running an auction."
)
@options.outputs(kinds.TABLES, "Write the allocation as a table: .tex, .md or .csv.")
@options.width
@options.as_json
@market_options.one_market
def solve(market: Market, output: Sequence[str], page: Options, as_json: bool) -> int:
    """Find the minimum Walrasian prices, p^min, and who gets what for which value.

    They are computed directly, without an auction. If several allocations clear the market, one of
    them is shown.

    Example: explorer solve houses -o allocation.tex
    Example: explorer solve courses --distinct
    """
    result = equilibrium.solve(market)
    written = outputs.write(output, outputs.writer_of(result, page))
    if as_json:
        terminal.say_json(json_objects.about(market) | json_objects.of_equilibrium(result))
    else:
        welfare = f"{views.money(market, result.welfare)} (buyers' values less reservation prices)"
        rows = [("p^min", views.prices(market, result.p_min)), ("welfare", welfare)]
        say(
            views.title(market),
            "",
            table(rows),
            "",
            views.allocation_table(result, with_values=True),
        )
    return written
