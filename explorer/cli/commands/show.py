"""show: print a market as it was read."""

import logging
from collections.abc import Sequence
from typing import Any

import click

from explorer.api.files import save
from explorer.auction.market import Market
from explorer.cli import market_options, options, page_options, terminal, views
from explorer.cli.help_layout import SectionedCommand
from explorer.reports.market_files import market_document
from explorer.runtime.errors import log


class _Talkative(SectionedCommand):
    """Also tells what other commands pass over in silence, such as titles and comments."""

    def invoke(self, ctx: click.Context) -> Any:
        level = log.level
        log.setLevel(logging.INFO)
        try:
            return super().invoke(ctx)
        finally:
            log.setLevel(level)


@click.command(
    cls=_Talkative, short_help="Print a market, to check that its file was read as you meant."
)
@options.outputs(
    "Write the market as a market file (.toml, .json, .csv) or as a table (.tex, .md)."
)
@page_options.width
@options.as_json
@market_options.one_market
def show(market: Market, output: Sequence[str], width: str | None, as_json: bool) -> None:
    """Print a market as it was read: names, values, reservation prices and tick.

    Use it to check a new file, or to convert one. Notes name whatever in the file was left out.

    Example: explorer show houses
    Example: explorer show houses -o houses.csv
    """
    for file in output:
        save(market, file, width=width)
        terminal.note(f"Wrote {file}")
    if as_json:
        terminal.say_json(market_document(market))
        return
    terminal.say(market, "", views.market_table(market, with_reserve=True))
    if market.unit:
        terminal.say("", f"Values and reservation prices are in {market.unit}.")
