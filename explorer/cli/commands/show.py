"""show: print a market as it was read."""

import logging
from collections.abc import Sequence
from typing import Any

import click

from explorer.api.files import save
from explorer.auction.market import Market
from explorer.cli import market_options, options, page_options, terminal, views
from explorer.reports.market_files import market_document
from explorer.runtime.errors import log


class _Talkative(click.Command):
    """Also tells what other commands pass over in silence, such as titles and comments."""

    def invoke(self, ctx: click.Context) -> Any:
        level = log.level
        log.setLevel(logging.INFO)
        try:
            return super().invoke(ctx)
        finally:
            log.setLevel(level)


@click.command(cls=_Talkative, short_help="Print the table as it was read.")
@options.outputs("Write it as .toml, .json or .csv, or as a table in .tex or .md.")
@page_options.width
@options.as_json
@market_options.one_market
def show(market: Market, output: Sequence[str], width: str | None, as_json: bool) -> None:
    """Print the market as it was read: names, values, reservation prices and tick.

    \b
    Example: explorer show houses
    """
    for file in output:
        save(market, file, width=width)
        terminal.note(f"Wrote {file}")
    if as_json:
        terminal.say_json(market_document(market))
        return
    terminal.say(market, "", views.market_table(market, with_reserve=True))
