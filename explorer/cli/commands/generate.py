"""generate: write one random market."""

from collections.abc import Sequence

import click

from explorer.api import kinds
from explorer.api.files import save
from explorer.cli import options, terminal
from explorer.cli.campaign_options import drawn, random_markets, sizes
from explorer.cli.help_layout import Section, SectionedCommand
from explorer.cli.options import Options
from explorer.reports.market_files import market_text


@click.command(cls=SectionedCommand, short_help="Write a random market to a file.")
@random_markets
@sizes
@Section.MARKETS.option(
    "--index",
    type=options.NATURAL,
    default=0,
    show_default=True,
    help="Write the market with this number, counted from 0, among those that the seed gives.",
)
@options.outputs(
    kinds.MARKETS, "Write the market as .toml, .json or .csv. By default it is printed as TOML."
)
@options.as_json
def generate(which: Options, index: int, output: Sequence[str], as_json: bool) -> None:
    """Draw one random market, and print it or write it to a file.

    With the same options, `explorer verify` and `explorer study` draw the same markets. So --index
    gives you a market that one of their reports names by its number.

    Example: explorer generate --bidders 6 --items 4 --max-value 100 -o market.toml
    """
    market = drawn(which, index + 1)[index]
    for file in output:
        save(market, file)
        terminal.note(f"Wrote {file}: {market}")
    if as_json or not output:
        click.echo(market_text(market, "json" if as_json else "toml"), nl=False)
