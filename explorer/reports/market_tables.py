"""Markets, states, paths and equilibria as rows for people to read, wherever they are shown."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from itertools import pairwise

from explorer.auction.amounts import Amount
from explorer.auction.equilibrium import Equilibrium
from explorer.auction.market import Market
from explorer.auction.notation import NULL_NAME, show_prices, show_set
from explorer.auction.path import Path, direction_of, directions_of
from explorer.auction.state import State, surpluses
from explorer.auction.steps import Directions
from explorer.reports import set_lists
from explorer.reports.labels import labels, named_rows, priced, show_amounts
from explorer.reports.tabular import Table, Value
from explorer.runtime.wording import show_share

SURPLUS_COLUMNS = 12
"""Past so many items, only each bidder's best surplus is shown."""


def of_market(market: Market) -> Table:
    """The values, and any reservation prices."""
    names = labels(market)
    rows = [[name, *_dashed(row)] for name, row in named_rows(market)]
    notes = [f"Values in {market.unit}."] if market.unit else []
    return Table(["bidder", *names.market.items], rows, notes + _run_on(names.item_key))


def of_demand(state: State, most_items: int = SURPLUS_COLUMNS) -> Table:
    """Each bidder's surpluses and demand set."""
    names, left = labels(state.market), surpluses(state)
    market, columns = names.market, names.market.items
    if len(columns) > most_items:
        columns = ("best surplus",)
        left = [[max([0, *filter(None, row)])] for row in left]
    rows = [
        [name, *_dashed(row), show_set(market, wanted)]
        for name, row, wanted in zip(market.bidders, left, state.demand, strict=True)
    ]
    title = f"Surplus and demand at {show_prices(state.prices)}"
    return Table(["bidder", *columns, "demands"], rows, _run_on(names.key), title=title)


def of_sets(state: State, limit: int) -> Table:
    """The same, over at most `limit` sets of each family."""
    table, market = of_demand(state), labels(state.market).market
    families = [
        f"{set_lists.TITLES[name]}: {' '.join(set_lists.show_family(market, family, limit))}"
        for name, family in set_lists.listing(state, limit + 1).items()
    ]
    return replace(table, notes=[*families, *table.notes])


def verbs(path: Path) -> list[str]:
    """Whether each round raises or lowers. The last does neither."""
    return [direction_of(a.state, b.state).verb for a, b in pairwise(path)] + [""]


def moves(path: Path, market: Market, comma: str = ", ") -> list[str]:
    """The last column of a table of rounds, with its head."""
    directions = directions_of(path) or Directions.ASCENDING
    each = verbs(path)
    head, *others = dict.fromkeys(each[:-1] or [directions.legs[0].verb])
    column = ["move" if others else head]
    for verb, (_, S) in zip(each, path, strict=True):
        if not verb:
            column.append("")
        elif others:
            column.append(f"{verb} {show_set(market, S, comma)}")
        else:
            column.append(show_set(market, S, comma))
    return column


def of_path(path: Path, *, cramped: bool = False, limit: int | None = None) -> Table:
    """Each round's prices, demand sets and chosen set, in at most `limit` rows."""
    names = labels(path[0].state.market, cramped=cramped)
    market = names.market
    comma = "," if max(map(len, market.items)) < 3 else ", "
    head, *chosen = moves(path, market, comma)
    rows: list[list[str | Amount]] = [
        [k, show_prices(state.prices), *(show_set(market, D, comma) for D in state.demand), move]
        for k, ((state, _), move) in enumerate(zip(path[:limit], chosen, strict=False))
    ]
    demands = [f"D({name})" for name in market.bidders]
    notes = [f"{priced(market)}. D(b) is the demand set of bidder b.", *_run_on(names.key)]
    return Table(["round", "prices", *demands, head], rows, notes)


def of_lengths(lengths: Mapping[int, int]) -> Table:
    """How many paths have each number of rounds, and their share of all."""
    total = sum(lengths.values())
    rows: list[list[Value]] = [
        [rounds, paths, show_share(paths, total)] for rounds, paths in lengths.items()
    ]
    return Table(["rounds", "paths", "share"], rows, align=">>>")


def of_equilibrium(equilibrium: Equilibrium) -> Table:
    """Who gets what, at which price and surplus; then what is unsold."""
    market, p = equilibrium.market, equilibrium.p_min
    rows: list[list[str | Amount]] = [
        [name, NULL_NAME, "", surplus] if i is None else [name, market.items[i], p[i], surplus]
        for name, i, surplus in zip(
            market.bidders, equilibrium.allocation, equilibrium.surpluses, strict=True
        )
    ]
    unsold = sorted(set(range(len(p))).difference(equilibrium.allocation))
    rows += [["(unsold)", market.items[i], p[i], ""] for i in unsold]
    (welfare,) = show_amounts([equilibrium.welfare])
    title = f"Minimum Walrasian prices {show_prices(p)}, welfare {welfare}"
    return Table(["bidder", "item", "price", "surplus"], rows, title=title)


def _run_on(key: list[str]) -> list[str]:
    return [f"Key: {'; '.join(key)}."] if key else []


def _dashed(row: Iterable[Amount | None]) -> list[str | Amount]:
    return ["–" if x is None else x for x in row]
