"""Markets, states, paths and equilibria as rows for people to read, wherever they are shown."""

from collections.abc import Iterable, Iterator, Mapping
from copy import copy
from dataclasses import replace
from decimal import Decimal
from itertools import pairwise, zip_longest
from operator import sub

from explorer.auction import amounts
from explorer.auction.amounts import Amount
from explorer.auction.equilibrium import Equilibrium, best_surpluses, holding
from explorer.auction.extremes import MINIMUM, Extreme
from explorer.auction.market import (
    Market,
    Prices,
    has_quantities,
    in_unit,
    prices_in_ticks,
    states_quantity,
    with_names,
)
from explorer.auction.memories import show_memory
from explorer.auction.notation import NULL_NAME, show_bundle, show_prices, show_set
from explorer.auction.path import Path, directions_of, moved_sets
from explorer.auction.state import State, economy_and_prices, extreme_of, surpluses
from explorer.auction.steps import Directions
from explorer.reports import set_lists
from explorer.reports.demand_text import ROOM, demands_bundles, show_demands
from explorer.reports.labels import labels, priced, row_names, show_amounts, show_move, show_p_max
from explorer.reports.tabular import Table, Value
from explorer.runtime.wording import show_share

SURPLUS_COLUMNS = 12
"""Past so many items, only each bidder's best surplus is shown."""


def as_read(market: Market, missing: str, *, with_reserve: bool = False) -> Table:
    """All its numbers, under their full names. Reservation prices of 0 may be left out."""
    head = ["bidder", *market.items]
    totals: list[list[Value]] = [["supply", *market.supply]] if has_quantities(market) else []
    if with_reserve or any(market.reserve):
        totals.append(["reserve", *market.reserve])
    rows: list[list[Value]]
    if market.valuations:
        tables = zip(market.bidders, market.valuations, strict=True)
        rows = [[name, *x, value] for name, table in tables for x, value in table.items() if any(x)]
        return Table([*head, "value"], rows + [[*row, None] for row in totals])
    rows = [
        [name, *_dashed(row, missing)]
        for name, row in zip(market.owners, market.values, strict=True)
    ]
    if states_quantity(market):
        head.insert(1, "quantity")
        for row, units in zip_longest(rows + totals, market.quantity):
            row.insert(1, units)
    return Table(head, rows + totals)


def of_market(market: Market) -> Table:
    """The values, and any quantities, supplies and reservation prices."""
    names = labels(market)
    table = as_read(with_names(market, market.bidders, names.market.items), "–")
    notes = [f"Values in {market.unit}."] if market.unit else []
    if market.distinct:
        notes.append("Each bidder wants that many different items.")
    return replace(table, notes=notes + _run_on(names.item_key))


def shows_each_item(market: Market, most_items: int = SURPLUS_COLUMNS) -> bool:
    """Whether the table of demand has a column for each item, or only one for the best surplus."""
    return len(market.items) <= most_items and not market.valuations


def of_demand(state: State, most_items: int = SURPLUS_COLUMNS, room: int = ROOM) -> Table:
    """Each row's surpluses and demand, and any supplies."""
    names, left = labels(state.market), surpluses(state)
    market, columns = names.market, names.market.items
    if not shows_each_item(market, most_items):
        columns = ("best surplus",)
        left = [[max([0, *filter(None, row)])] for row in left]
        if demands_bundles(market):
            left = [[x] for x in in_unit(market, best_surpluses(*economy_and_prices(state)))]
    demands = show_demands(state, market, room=room)
    rows: list[list[Value]] = [
        [name, *_dashed(row), wanted]
        for name, row, wanted in zip(row_names(market), left, demands, strict=True)
    ]
    if has_quantities(market) and shows_each_item(market, most_items):
        rows.append(["supply", *market.supply, ""])
    title = f"Surplus and demand at {show_prices(state.prices)}"
    return Table(["bidder", *columns, "demands"], rows, _run_on(names.key), title=title)


def of_sets(state: State, limit: int) -> Table:
    """The same, over at most `limit` sets of each family."""
    table, market = of_demand(state), labels(state.market).market
    titles = set_lists.titles(state)
    families = [
        f"{titles[name]}: {' '.join(set_lists.show_family(market, family, limit))}"
        for name, family in set_lists.listing(state, limit + 1).items()
    ]
    key = [] if extreme_of(state) is MINIMUM else set_lists.key(state)  # they are not the paper's
    return replace(table, notes=[*families, *key, *table.notes])


def moves(path: Path, market: Market, comma: str = ", ") -> list[str]:
    """The last column of a table of rounds, with its head. A verb that all share goes there."""
    pairs = [(a.state, b.state) for a, b in pairwise(path)]
    usual = (directions_of(path) or Directions.ASCENDING).legs[0]
    ways, *others = {() if b.label else (*moved_sets(a, b),) for a, b in pairs} or [(usual,)]
    if others or len(ways) != 1:
        return ["move", *(show_move(market, a, b, comma) for a, b in pairs), ""]
    return [ways[0].verb, *(show_set(market, S, comma) for _, S in path[:-1]), ""]


def memories(path: Path) -> list[list[str]]:
    """For the head and for each round: a cell with the memory, unless no state has one."""
    if all(state.memory is None for state, _ in path):
        return [[]] * (len(path) + 1)
    return [["memory"], *([show_memory(state.memory)] for state, _ in path)]


def of_path(path: Path, *, cramped: bool = False, limit: int | None = None) -> Table:
    """Each round's prices, demand sets and chosen set, in at most `limit` rows."""
    names = labels(path[0].state.market, cramped=cramped)
    market = names.market
    comma = "," if max(map(len, market.items)) < 3 else ", "
    head, *chosen = moves(path, market, comma)
    memory_head, *remembered = memories(path)
    # A copy of a state takes its demand with it when it goes, and a long path has much of that.
    rows: Iterator[list[Value]] = (
        [k, show_prices(state.prices), *memory, *show_demands(copy(state), market, comma), move]
        for k, ((state, _), memory, move) in enumerate(
            zip(path[:limit], remembered, chosen, strict=False)
        )
    )
    demands = [f"D({name})" for name in row_names(market)]
    notes = [f"{priced(market)}. D(b) is the demand set of bidder b.", *_run_on(names.key)]
    return Table(["round", "prices", *memory_head, *demands, head], rows, notes, ">")


def of_lengths(lengths: Mapping[int, int]) -> Table:
    """How many paths have each number of rounds, and their share of all."""
    total = sum(lengths.values())
    rows: list[list[Value]] = [
        [rounds, paths, show_share(paths, total)] for rounds, paths in lengths.items()
    ]
    return Table(["rounds", "paths", "share"], rows, align=">>>")


def of_equilibrium(equilibrium: Equilibrium, extreme: Extreme = MINIMUM) -> Table:
    """Who gets what, at which price and surplus, and any Vickrey payment; then what is unsold."""
    market = equilibrium.market
    p = prices_in_ticks(market, equilibrium.p_min if extreme is MINIMUM else equilibrium.p_max)
    (welfare,) = show_amounts([equilibrium.welfare])
    prices = f"{extreme.adjective.capitalize()} Walrasian prices {show_prices(in_unit(market, p))}"
    title = f"{prices}, welfare {welfare}"
    if any(market.reserve):
        title += " (buyers' values less reservation prices)"
    head = ["bundle", "pays"] if has_quantities(market) else ["item", "price"]
    head, rows = ["bidder", *head, "surplus"], [*_sales(equilibrium, p), *_unsold(equilibrium, p)]
    if equilibrium.vcg:
        head.append("Vickrey payment")
        payments: list[Value] = [*equilibrium.vcg, *[""] * (len(rows) - len(market.bidders))]
        rows = [[*row, payment] for row, payment in zip(rows, payments, strict=True)]
    return Table(head, rows, title=title)


def of_solution(equilibrium: Equilibrium) -> Table:
    """The same by itself, with p^max and the unit in notes."""
    note = f"The maximum Walrasian prices are {show_p_max(equilibrium.p_max)}."
    return with_unit(replace(of_equilibrium(equilibrium), notes=[note]), equilibrium.market)


def with_values(allocation: Table) -> Table:
    """The same with a column for what each purchase is worth to its buyer."""

    def value(price: Value, surplus: Value) -> Value:
        if isinstance(price, int | Decimal) and isinstance(surplus, int | Decimal):
            return amounts.total(price, surplus)
        return ""

    rows = [[who, what, value(*paid[:2]), *paid] for who, what, *paid in allocation.rows]
    return replace(
        allocation, head=[*allocation.head[:2], "value", *allocation.head[2:]], rows=rows
    )


def with_unit(table: Table, market: Market) -> Table:
    """A table of amounts, with a first note that gives their unit if the market has one."""
    if not market.unit:
        return table
    return replace(table, notes=[f"Amounts are in {market.unit}.", *table.notes])


def _sales(equilibrium: Equilibrium, p: Prices) -> Iterator[list[Value]]:
    """Every Walrasian price vector supports the allocation."""
    market = equilibrium.market
    least = prices_in_ticks(market, equilibrium.p_min)
    sales = zip(market.bidders, equilibrium.allocation, equilibrium.surpluses, strict=True)
    for name, got, surplus in sales:
        if not (units := holding(got)):
            yield [name, NULL_NAME, "", surplus]
            continue
        pays, at_least = (sum(x * prices[i] for i, x in units.items()) for prices in (p, least))
        left = amounts.in_ticks(surplus, market.tick, "a surplus") + at_least - pays
        what = show_bundle(market, got) if isinstance(got, tuple) else market.items[min(units)]
        yield [name, what, *in_unit(market, [pays, left])]


def _unsold(equilibrium: Equilibrium, p: Prices) -> list[list[Value]]:
    market = equilibrium.market
    if not has_quantities(market):
        sold, prices = set(equilibrium.allocation), enumerate(in_unit(market, p))
        return [["(unsold)", market.items[i], price, ""] for i, price in prices if i not in sold]
    unsold = tuple(map(sub, market.supply, map(sum, zip(*equilibrium.bundles, strict=True))))
    return [["(unsold)", show_bundle(market, unsold), "", ""]] if any(unsold) else []


def _run_on(key: list[str]) -> list[str]:
    return [f"Key: {'; '.join(key)}."] if key else []


def _dashed(row: Iterable[Amount | None], missing: str = "–") -> list[str | Amount]:
    return [missing if x is None else x for x in row]
