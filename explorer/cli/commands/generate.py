"""generate: write one random market."""

from collections.abc import Sequence

import click

from explorer.api.files import save
from explorer.cli import options, terminal
from explorer.cli.campaign_options import MarketOptions, random_markets, sizes
from explorer.cli.option_groups import grouped
from explorer.reports.market_files import market_text


@click.command(short_help="Write a random market.")
@random_markets
@sizes
@click.option(
    "--index", type=options.NATURAL, default=0, show_default=True, help="Which of the seed's."
)
@options.outputs("Write .toml, .json or .csv.  [default: TOML on standard output]")
@options.as_json
@grouped(which=MarketOptions)
def generate(which: MarketOptions, index: int, output: Sequence[str], as_json: bool) -> None:
    """Write market number --index of the campaign that has the same options.

    \b
    Example: explorer generate --bidders 6 --items 4 --max-value 100 --seed 1 -o market.toml
    """
    market = which.random(index + 1)[index]
    for file in output:
        save(market, file)
        terminal.note(f"Wrote {file}: {market}")
    if as_json or not output:
        click.echo(market_text(market, "json" if as_json else "toml"), nl=False)
