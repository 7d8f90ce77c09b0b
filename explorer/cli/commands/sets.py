"""sets: the demand and the families of sets at some prices."""

from collections.abc import Sequence
from typing import Any

import click

from explorer.api.drawing import kind_of
from explorer.api.names import find_specification
from explorer.auction.market import Market
from explorer.auction.notation import item_names, show_prices
from explorer.auction.state import State, profile_of
from explorer.auction.steps import Direction
from explorer.cli import market_options, options, page_options, terminal, views
from explorer.cli.terminal import say
from explorer.reports import json_objects, set_lists, table_files, tabular, widths
from explorer.reports.labels import labels
from explorer.runtime import files


@click.command(short_help="Show demand and the families of sets at some prices.")
@market_options.one_market
@click.option("--at", type=options.PRICES, help="The prices.  [default: the start]")
@options.auction
@click.option("--why", metavar="ITEMS", help="Explain one set, given by names or positions.")
@click.option(
    "--limit",
    type=options.POSITIVE,
    default=table_files.LISTED_SETS,
    show_default=True,
    help="Sets in each family.",
)
@options.outputs("Write the table as .tex, .csv or .md.")
@page_options.width
@options.as_json
def sets(
    market: Market, why: str | None, limit: int, output: Sequence[str], as_json: bool, **how: Any
) -> None:
    """Show the demand sets, OD, MOD, ED, WUD, ES, and the minimal and largest sets of ED and ES.

    --why explains a rise or a fall, whichever the auction makes at those prices.

    \b
    Example: explorer sets example1 --at 0,0,8 --why 1,3
    """
    kinds = [kind_of(file, tabular.KINDS) for file in output]
    state, direction = _situation(market, how["at"], how["auction"], how["start"])
    S = None if why is None else options.item_set(market, why)
    families = set_lists.listing(state, limit + 1)
    cut = [name for name, family in families.items() if family and len(family) > limit]
    for file, kind in zip(output, kinds, strict=True):
        width = how["width"] and widths.points(how["width"])
        files.write(file, table_files.text(state, kind, width, limit))
        terminal.note(f"Wrote {file}")
    if as_json:
        report: dict[str, Any] = {"prices": state.prices}
        report["demand"] = [item_names(market, wanted) for wanted in state.demand]
        for name, family in families.items():
            report[name] = family and [item_names(market, T) for T in family[:limit]]
            if name.startswith("largest"):
                report[name] = report[name] and report[name][0]
        report |= {
            "auction": how["auction"],
            "falling": direction is Direction.DOWN,
            "truncated": cut,
        }
        terminal.say_json(
            json_objects.about(market) | report | {"why": S and json_objects.of_why(state, S)}
        )
        return
    short, rows = labels(market).market, []
    for name, family in families.items():
        shown = " ".join(set_lists.show_family(short, family, limit))
        rows.append((set_lists.TITLES[name], shown + " (see --limit)" * (name in cut)))
    where = f"at {show_prices(state.prices)}"
    if how["auction"] != "ascending":
        moving = families["largest" if direction is Direction.UP else "largest_in_excess_supply"]
        action = f"{direction.verb}s a set" if moving else "ends"
        where += f", where the {how['auction']} auction {action}"
    say(market, where, *views.key(market), "", views.demand_table(state), "", views.fitted(rows))
    if S:
        say("", views.why(state, S, direction))


def _situation(
    market: Market, at: list[str] | None, name: str, start: list[str] | None
) -> tuple[State, Direction]:
    """The state, and which way the auction moves there."""
    if name == "ascending" and start is None:  # this needs no p^min, which can take a while
        return State(market, at), Direction.UP
    auction = find_specification(auction=name, start=start).apply(market)
    state = auction.state(auction.start) if at is None else State(market, at)
    return state, auction.direction(profile_of(state))
