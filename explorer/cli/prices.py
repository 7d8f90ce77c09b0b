"""solve and sets."""

from typing import Any

import click

from explorer.auction import amounts, equilibrium, survey
from explorer.auction.enumeration import largest_in_excess_demand
from explorer.auction.families import MAX_SCANNED_ITEMS, Family
from explorer.auction.market import Market
from explorer.auction.notation import item_names, show_prices, show_set
from explorer.auction.state import State
from explorer.cli import options, terminal, views
from explorer.cli.terminal import say, table
from explorer.formats import reports

_FAMILIES = {
    "overdemanded": "OD",
    "minimal_overdemanded": "MOD",
    "excess_demand": "ED",
    "weakly_underdemanded": "WUD",
}


@click.command(short_help="Find p^min and an allocation, without the auction.")
@options.one_market
@options.as_json
def solve(market: Market, as_json: bool) -> None:
    """Find the minimum Walrasian prices, an allocation and the bidders' surpluses.

    \b
    Example: explorer solve houses
    """
    result = equilibrium.solve(market)
    if as_json:
        terminal.say_json(reports.about(market) | reports.of_equilibrium(result))
    else:
        rows = [("p^min", show_prices(result.p_min)), ("welfare", amounts.text(result.welfare))]
        say(market, "", table(rows), "", views.allocation_table(result))


@click.command(short_help="Show demand and the families of sets at some prices.")
@options.one_market
@click.option("--at", type=options.PRICES, help="The prices.  [default: the reservation prices]")
@click.option("--why", metavar="ITEMS", help="Explain one set, given by names or positions.")
@click.option(
    "--limit", type=options.POSITIVE, default=1000, show_default=True, help="Sets in each family."
)
@options.as_json
def sets(market: Market, at: list[str] | None, why: str | None, limit: int, as_json: bool) -> None:
    """Show the demand sets, OD, MOD, ED, WUD and the largest set in ED.

    \b
    Example: explorer sets example1 --at 0,0,8 --why 1,3
    """
    state, S = State(market, at), None if why is None else options.item_set(market, why)
    families, largest = survey.listing(state, limit + 1), largest_in_excess_demand(state.demand)
    cut = [name for name, family in families.items() if family and len(family) > limit]
    if as_json:
        report: dict[str, Any] = {"prices": state.prices}
        report["demand"] = [item_names(market, wanted) for wanted in state.demand]
        for name, family in families.items():
            report[name] = family and [item_names(market, T) for T in family[:limit]]
        report |= {"largest": item_names(market, largest), "truncated": cut}
        terminal.say_json(reports.about(market) | report | {"why": S and reports.of_why(state, S)})
        return

    def listed(name: str, family: Family | None) -> str:
        if family is None:
            return f"not listed for more than {MAX_SCANNED_ITEMS} items"
        shown = " ".join(show_set(market, T) for T in family[:limit]) or "none"
        return shown + " … (see --limit)" * (name in cut)

    rows = [(_FAMILIES[name], listed(name, family)) for name, family in families.items()]
    rows.append(("largest in ED", show_set(market, largest) if largest else "none"))
    say(market, f"at {show_prices(state.prices)}", "", views.demand_table(state), "", table(rows))
    if S:
        say("", views.why(state, S))
