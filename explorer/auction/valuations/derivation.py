"""The bids that a market's rows stand for. What is no valuation of substitutes is refused."""

from collections import defaultdict
from collections.abc import Sequence
from operator import mul
from typing import Protocol

from explorer.auction import amounts
from explorer.auction.amounts import Amount
from explorer.auction.quantities import Bundle
from explorer.auction.validation import MAX_BIDS, MAX_ITEMS_WITH_NEGATIVE_BIDS
from explorer.auction.valuations import distinct, substitutes
from explorer.auction.valuations.bid import NEVER, Bid
from explorer.auction.valuations.substitutes import FailedExchange, NetTable
from explorer.auction.valuations.tables import Table
from explorer.auction.valuations.validity import negative_tie
from explorer.runtime.errors import ExplorerError, placed


class Rows(Protocol):
    """What is needed here of a `Market`."""

    @property
    def values(self) -> tuple[tuple[Amount | None, ...], ...]: ...
    @property
    def owners(self) -> tuple[str, ...]: ...
    @property
    def items(self) -> tuple[str, ...]: ...
    @property
    def tick(self) -> Amount: ...
    @property
    def quantity(self) -> tuple[int, ...]: ...
    @property
    def distinct(self) -> bool: ...
    @property
    def valuations(self) -> tuple[Table, ...] | None: ...


def derived_bids(
    market: Rows, reserve: Sequence[int], net_values: list[list[int]]
) -> tuple[list[Bid], tuple[int, ...]]:
    """The bids, and the row of each unless they are the rows themselves. Amounts are in ticks."""
    nothing = Bid((NEVER,) * len(reserve), 0)
    own = [
        Bid(tuple(values), quantity) if quantity else nothing
        for values, quantity in zip(net_values, market.quantity, strict=True)
    ]
    if market.valuations:
        by_row = _of_tables(market, market.valuations, reserve)
    elif market.distinct:
        by_row = [distinct.distinct_bids(*bid) for bid in own]
    else:
        _require_valid(market)
        return own, ()
    pairs = [(bid, row) for row, bids in enumerate(by_row) for bid in bids or [nothing]]
    return [bid for bid, _ in pairs], tuple(row for _, row in pairs)


def _require_valid(market: Rows) -> None:
    if min(market.quantity) >= 0:
        return
    if len(market.items) > MAX_ITEMS_WITH_NEGATIVE_BIDS:
        raise ExplorerError(
            f"a market with negative bids may have at most {MAX_ITEMS_WITH_NEGATIVE_BIDS} items, "
            f"not {len(market.items):,}"
        )
    by_owner = defaultdict(list)
    for name, row, quantity in zip(market.owners, market.values, market.quantity, strict=True):
        ticks = [None if x is None else amounts.in_ticks(x, market.tick, "a value") for x in row]
        by_owner[name].append((tuple(ticks), quantity))
    for name, own in by_owner.items():
        with placed(f"bidder {name}"):
            if min(quantity for _, quantity in own) >= 0 or not (tie := negative_tie(tuple(own))):
                continue
            names = [*(f"item {item}" for item in market.items), "the null item"]
            first, second = (names[i] for i in tie.items)
            prices = ", ".join(amounts.text(amounts.times(p, market.tick)) for p in tie.prices)
            hint = ". Give all of a bidder's bids one name" if len(own) == 1 else ""
            raise ExplorerError(
                f"the bids are not valid: at prices ({prices}), those that demand both {first} and "
                f"{second} add up to the negative quantity {tie.quantity}{hint}"
            )


def require_one_row_each(market: Rows) -> None:
    """Refuse rows that cannot be wishes for different items."""
    seen = set()
    for name, quantity in zip(market.owners, market.quantity, strict=True):
        if name in seen or quantity < 0:
            raise ExplorerError(
                f"bidder {name} has several rows or a negative quantity, and so cannot be read as "
                "wanting different items (distinct)"
            )
        seen.add(name)


def net_table(table: Table, tick: Amount, p: Sequence[int]) -> NetTable:
    """The table in ticks, less each bundle's cost at these prices."""
    return {
        bundle: amounts.in_ticks(value, tick, f"bundle {bundle}") - sum(map(mul, bundle, p))
        for bundle, value in table.items()
    }


def _of_tables(market: Rows, tables: tuple[Table, ...], reserve: Sequence[int]) -> list[list[Bid]]:
    """The bids serve from one tick below the reserve, so that they have the ties at the reserve."""
    by_row = []
    count = 0
    for name, table in zip(market.owners, tables, strict=True):
        with placed(f"bidder {name}"):
            net = net_table(table, market.tick, [price - 1 for price in reserve])
            if missing := substitutes.missing_part(net):
                whole, part = map(_shown, missing)
                raise ExplorerError(
                    f"the items are not substitutes: the bundle {whole} has a value, but its part "
                    f"{part} has none"
                )
            if failed := substitutes.failed_exchange(net):
                raise ExplorerError(f"the items are not substitutes: {_in_words(failed, table)}")
        bids = substitutes.table_bids(net)
        by_row.append([Bid(tuple([v - 1 for v in values]), units) for values, units in bids])
        count += len(by_row[-1])
        if count > MAX_BIDS:
            raise ExplorerError(f"the valuations take more than the limit of {MAX_BIDS:,} bids")
    return by_row


def _shown(bundle: Bundle) -> str:
    return f"({', '.join(map(str, bundle))})"


def _in_words(failed: FailedExchange, table: Table) -> str:
    def worth(pair: tuple[Bundle, Bundle]) -> str:
        values = (amounts.text(table[bundle]) if bundle in table else "-inf" for bundle in pair)
        return f"{' and '.join(map(_shown, pair))} are worth {' + '.join(values)}"

    after = ", and ".join(map(worth, failed.exchanges))
    return f"the bundles {worth(failed.bundles)}, but the same units as {after}, which is less"
