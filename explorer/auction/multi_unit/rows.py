"""The demand of a market's own rows, where the search works with bids derived from them."""

from collections import Counter
from collections.abc import Iterable

from explorer.auction.demand import NULL, Demand
from explorer.auction.market import Economy


def units_by_row(economy: Economy, bids: Iterable[int]) -> dict[int, int]:
    """The quantity of some bids, for each row of the market where that is not 0."""
    units = Counter[int]()
    quantity = economy.quantity
    for b in bids:
        units[economy.rows[b] if economy.rows else b] += quantity[b]
    return {row: total for row, total in sorted(units.items()) if total}


def rows_of(economy: Economy, bids: set[int]) -> set[int]:
    """The rows for which these bids stand."""
    return set(units_by_row(economy, bids)) if economy.rows else bids


def demand_by_row(economy: Economy, D: Demand) -> Demand:
    """The items of which a row may take some, and the null item if it may take nothing."""
    if not economy.rows:
        return D
    units = [Counter[int]() for _ in range(economy.rows[-1] + 1)]
    for row, wanted, quantity in zip(economy.rows, D, economy.quantity, strict=True):
        for item in wanted - {NULL}:
            units[row][item] += quantity
    needy = units_by_row(economy, [b for b, wanted in enumerate(D) if NULL not in wanted])
    return tuple(
        frozenset(+own if row in needy else [*+own, NULL]) for row, own in enumerate(units)
    )
