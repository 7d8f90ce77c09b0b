"""solve: the Walrasian prices, an allocation and Vickrey payments, without the auction."""

from collections.abc import Sequence

import click

from explorer.api import kinds
from explorer.auction import equilibrium
from explorer.auction.equilibrium import Equilibrium
from explorer.auction.market import Market
from explorer.auction.notation import show_set
from explorer.cli import market_options, options, outputs, terminal, views
from explorer.cli.help_layout import Section, SectionedCommand
from explorer.cli.options import Options
from explorer.cli.terminal import filled, say, table
from explorer.reports import json_objects
from explorer.reports.labels import show_p_max


@click.command(
    cls=SectionedCommand,
    short_help="Find p^min, p^max and an allocation, without running an auction.",
)
@Section.SHOW.option(
    "--vcg",
    is_flag=True,
    help="Add each bidder's Vickrey payment: their value for what they get, less what they add to "
    "the welfare.",
)
@Section.SHOW.option(
    "--inequalities",
    is_flag=True,
    help="Add the inequalities that cut out all Walrasian prices.",
)
@options.outputs(kinds.TABLES, "Write the allocation as a table: .tex, .md or .csv.")
@options.width
@options.as_json
@market_options.one_market
def solve(
    market: Market,
    vcg: bool,
    inequalities: bool,
    output: Sequence[str],
    page: Options,
    as_json: bool,
) -> int:
    """Find the lowest and the highest Walrasian prices, p^min and p^max, and who gets what.

    They are computed directly, without an auction. If several allocations clear the market, one of
    them is shown, with what each bidder pays at p^min.

    Example: explorer solve houses -o allocation.tex

    Example: explorer solve courses --distinct --vcg
    """
    result = equilibrium.solve(market, vcg=vcg)
    written = outputs.write(output, outputs.writer_of(result, page))
    if as_json:
        report = json_objects.about(market) | json_objects.of_equilibrium(result)
        if inequalities:
            report["inequalities"] = json_objects.of_inequalities(market, result.inequalities)
        terminal.say_json(report)
        return written
    _say(result)
    if inequalities:
        unit = f", in {market.unit}" if market.unit else ""
        say("", f"The Walrasian prices are those that meet all of these{unit}:")
        say(*(f"  {views.inequality(market, x)}" for x in result.inequalities))
    return written


def _say(result: Equilibrium) -> None:
    market = result.market
    welfare = f"{views.money(market, result.welfare)} (buyers' values less reservation prices)"
    rows = [
        ("p^min", views.prices(market, result.p_min)),
        ("p^max", views.with_unit(market, show_p_max(result.p_max))),
        ("welfare", welfare),
    ]
    say(views.title(market), "", table(rows), "")
    if unbounded := [i for i, price in enumerate(result.p_max) if price is None]:
        say(filled(f"An item of supply 0 has no highest price: {show_set(market, unbounded)}."), "")
    say("At p^min:", views.allocation_table(result, with_values=True))
