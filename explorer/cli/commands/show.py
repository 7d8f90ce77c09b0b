"""show: print a market as it was read."""

import logging
from collections.abc import Sequence
from typing import Any

import click

from explorer.api import kinds
from explorer.auction.market import Market
from explorer.cli import market_options, options, outputs, terminal, views
from explorer.cli.help_layout import SectionedCommand
from explorer.cli.options import Options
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
    kinds.MARKETS,
    "Write the market as a market file (.toml, .json, .csv) or as a table (.tex, .md).",
)
@options.width
@options.as_json
@market_options.one_market
def show(market: Market, output: Sequence[str], page: Options, as_json: bool) -> int:
    """Print a market as it was read: names, values, reservation prices and tick.

    Use it to check a new file, or to convert one. Notes name whatever in the file was left out.

    Example: explorer show houses
    Example: explorer show houses -o houses.csv
    """
    written = outputs.write(output, outputs.writer_of(market, page))
    if as_json:
        terminal.say_json(market_document(market))
        return written
    terminal.say(views.title(market), "", views.market_table(market, with_reserve=True))
    if market.unit:
        terminal.say("", f"Values and reservation prices are in {market.unit}.")
    return written
