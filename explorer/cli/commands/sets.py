"""sets: the demand and the families of sets at some prices."""

from collections.abc import Sequence

import click

from explorer.api import kinds
from explorer.api.names import find_specification, state_of
from explorer.auction.extremes import EXTREMES
from explorer.auction.market import Market
from explorer.auction.state import State
from explorer.auction.steps import NAMED_DIRECTIONS, Direction
from explorer.cli import market_options, options, outputs, terminal, views
from explorer.cli.help_layout import Section, SectionedCommand
from explorer.cli.options import Options
from explorer.cli.terminal import say
from explorer.reports import json_objects, set_lists, table_files, widths
from explorer.reports.labels import labels
from explorer.reports.why import explanation
from explorer.runtime import files
from explorer.runtime.ownership import Output

_CLEARING = {
    True: "These prices are Walrasian: they clear the market.",
    False: "These prices are not Walrasian: they do not clear the market.",
}


@click.command(
    cls=SectionedCommand, short_help="Show demand, and the sets in excess demand, at some prices."
)
@Section.SHOW.option(
    "--at",
    type=options.PRICES,
    help="Show demand at these prices, such as 0,0,8. The default is the start of the auction.",
)
@Section.SHOW.option(
    "--why",
    metavar="ITEMS",
    help="Explain why this set is or is not in excess demand, or in excess supply where the "
    "auction lowers prices. Give the items' names or positions, such as 1,3.",
)
@Section.SHOW.option(
    "--limit",
    type=options.POSITIVE,
    default=table_files.LISTED_SETS,
    show_default=True,
    help="List at most this many sets of each kind. In a large market, a higher limit also "
    "lets the search for them go on for longer.",
)
@options.auction_and_start
@Section.AUCTION.option(
    "--target",
    type=click.Choice([*EXTREMES]),
    default="min",
    show_default=True,
    help="Show the sets that lead to p^min, or those that lead to p^max. For p^max a set may rise "
    "where demand just equals supply, and may not fall there.",
)
@options.outputs(kinds.TABLES, "Write the table as .tex, .csv or .md.")
@options.width
@options.as_json
@market_options.one_market
def sets(
    market: Market,
    auction: str,
    start: list[str] | None,
    target: str,
    at: list[str] | None,
    why: str | None,
    limit: int,
    output: Sequence[str],
    page: Options,
    as_json: bool,
) -> int:
    """Show what each bidder demands at some prices, and which sets of items may move there.

    It lists the sets that are overdemanded (OD), minimal overdemanded (MOD), in excess demand
    (ED), weakly underdemanded (WUD) and in excess supply (ES), and says whether the prices are
    Walrasian.

    Example: explorer sets example1 --at 0,0,8 --why 1,3
    """
    state, direction = _situation(market, at, auction, start, target)
    S = None if why is None else options.item_set(market, why)
    families = set_lists.listing(state, limit + 1)
    listed = {name: family for name, family in families.items() if family is not None}
    truncated = [name for name, (sets, gave_up) in listed.items() if gave_up or len(sets) > limit]
    room = widths.Room.of(page["width"], min_font=page["min_font"])

    def write(file: Output) -> None:
        files.write(file, table_files.pieces(state, kinds.kind_of(file, kinds.TABLES), room, limit))

    written = outputs.write(output, write)
    if as_json:
        report = json_objects.about(market) | json_objects.of_sets(state, families, limit)
        report["auction"], report["falling"] = auction, direction is Direction.DOWN
        report["target"] = state.extreme
        report["truncated"], report["why"] = truncated, S and json_objects.of_why(state, S)
        report["unfinished"] = [name for name, family in listed.items() if family.gave_up]
        terminal.say_json(report)
        return written
    short, titles, rows = labels(market).market, set_lists.titles(state), []
    for name, family in families.items():
        shown = " ".join(set_lists.show_family(short, family, limit))
        if name in truncated:
            shown += " (see --limit)"
        rows.append((titles[name], shown))
    where = f"at {views.prices(market, state.prices)}"
    if auction in NAMED_DIRECTIONS and auction != "ascending":
        moving = listed["largest" if direction is Direction.UP else "largest_in_excess_supply"].sets
        action = f"{direction.verb}s a set" if moving else "ends"
        where += f", where the {auction} auction {action}"
    say(
        views.title(market),
        where,
        *views.key(market),
        "",
        views.demand_table(state),
        "",
        views.fitted(rows),
    )
    say("", _CLEARING[state.is_walrasian], *set_lists.key(state))
    if S:
        say("", explanation(state, S, direction))
    return written


def _situation(
    market: Market, at: list[str] | None, name: str, start: list[str] | None, target: str
) -> tuple[State, Direction]:
    """The state, and which way the auction moves there."""
    if name == "ascending" and start is None:  # this needs no p^min, which can take a while
        return State(market, at).towards(target), Direction.UP
    auction = find_specification(auction=name, start=start, target=target).apply(market)
    return auction.sets_to_show(state_of(auction, at).towards(target))
