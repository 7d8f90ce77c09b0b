"""solve: p^min and an allocation, without the auction."""

from collections.abc import Sequence

import click

from explorer.auction import equilibrium
from explorer.auction.market import Market
from explorer.cli import market_options, options, page_options, terminal, views
from explorer.cli.help_layout import SectionedCommand
from explorer.cli.terminal import say, table
from explorer.reports import json_objects, tabular


@click.command(
    cls=SectionedCommand, short_help="Find p^min and an allocation, without running an auction."
)
@options.outputs("Write the allocation as a table: .tex, .md or .csv.")
@page_options.width
@options.as_json
@market_options.one_market
def solve(market: Market, output: Sequence[str], width: str | None, as_json: bool) -> None:
    """Find the minimum Walrasian prices, p^min, an allocation, and the bidders' surpluses.

    They are computed directly, without an auction. If several allocations clear the market, one of
    them is shown.

    Example: explorer solve houses -o allocation.tex
    Example: explorer solve courses --distinct
    """
    if output:  # the writers are slow to load, and most runs write nothing
        from explorer.api import drawing, files

        for file in output:
            drawing.kind_of(file, tabular.KINDS)
    result = equilibrium.solve(market)
    for file in output:
        files.save(result, file, width=width)
        terminal.note(f"Wrote {file}")
    if as_json:
        terminal.say_json(json_objects.about(market) | json_objects.of_equilibrium(result))
    else:
        welfare = f"{views.money(market, result.welfare)} (buyers' values less reservation prices)"
        rows = [("p^min", views.prices(market, result.p_min)), ("welfare", welfare)]
        say(market, "", table(rows), "", views.allocation_table(result))
