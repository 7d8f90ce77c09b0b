"""The minimum Walrasian equilibrium, found without the auction.

An assignment of greatest welfare is supported by every Walrasian price vector (Shapley and
Shubik, 1972), so p^min is the least solution of that assignment's no-envy inequalities.
The method for a large market is in `assignment.py`, and those for quantities are in `multi_unit/`.
"""

from collections import deque
from dataclasses import dataclass
from operator import add, mul, sub

from explorer.auction.amounts import Amount
from explorer.auction.market import Economy, Market, Prices, has_quantities, in_unit, owner_numbers
from explorer.auction.multi_unit.transportation import Transportation
from explorer.auction.quantities import Bundle, changed
from explorer.runtime.display import Displayed

MAX_LISTED_VALUES = 10_000
"""Up to so many values, lists are about as quick as arrays."""


@dataclass(frozen=True)
class Equilibrium(Displayed):
    """p^min and an allocation that it supports. An unsold item costs its reservation price."""

    market: Market
    p_min: tuple[Amount, ...]
    allocation: tuple[int | None, ...] | tuple[Bundle, ...]
    """Each bidder's item, numbered from 0, or None. With quantities, it is `bundles`."""
    surpluses: tuple[Amount, ...]
    """Each bidder's value for what they get, less its price."""
    welfare: Amount
    """The sum of the buyers' values, less the reservation prices of what is sold."""

    @property
    def bundles(self) -> tuple[Bundle, ...]:
        """For each bidder, the units that they get of each item."""
        nothing = (0,) * len(self.p_min)
        sales = (nothing if got is None else got for got in self.allocation)
        return tuple(changed(nothing, got) if isinstance(got, int) else got for got in sales)


def solve(market: Market) -> Equilibrium:
    """The minimum Walrasian equilibrium, exactly.

    >>> solve(Market([[5, 1], [4, 1], [0, 3]])).p_min
    (4, 1)
    """
    economy = Economy.of(market)
    if has_quantities(market):
        return _with_quantities(market, economy)
    v, r = economy.values, economy.reserve
    p, sold = minimum_equilibrium(economy)
    allocation = tuple(sold.get(b) for b in range(len(v)))
    surpluses = [0 if i is None else v[b][i] - p[i] for b, i in enumerate(allocation)]
    (welfare,) = in_unit(market, [sum(v[b][i] - r[i] for b, i in sold.items())])
    return Equilibrium(market, in_unit(market, p), allocation, in_unit(market, surpluses), welfare)


def minimum_prices(market: Market, economy: Economy) -> Prices:
    """p^min in ticks. The economy is the market's, or has higher reservation prices."""
    if economy.quantities.are_ones:
        return minimum_equilibrium(economy)[0]
    if market.distinct or not economy.quantities.has_negative:
        return economy.gross(_transportation(market, economy).least_prices())
    from explorer.auction.multi_unit.lyapunov import least_minimiser

    return economy.gross(least_minimiser(economy.net_values(), economy.quantity, economy.supply))


def _transportation(market: Market, economy: Economy) -> Transportation:
    """Bidders who want different items are taken as they are, and not by their derived bids."""
    if not market.distinct:
        return Transportation(
            economy.net_values(), economy.quantity, economy.supply, distinct=False
        )
    rows = Economy.of_rows(market)._replace(reserve=economy.reserve)
    return Transportation(rows.net_values(), market.quantity, market.supply, distinct=True)


def _with_quantities(market: Market, economy: Economy) -> Equilibrium:
    owners = owner_numbers(market)
    if market.valuations or min(market.quantity) < 0:
        from explorer.auction.multi_unit.allocation import clearing_bundles

        p = minimum_prices(market, economy)
        bundles = clearing_bundles(market, p)
    else:
        solved = _transportation(market, economy)
        p = economy.gross(solved.least_prices())
        bundles = [(0,) * len(p)] * len(market.bidders)
        for owner, bundle in zip(owners, solved.bundles(), strict=True):
            bundles[owner] = tuple(map(add, bundles[owner], bundle))
    surpluses = [0] * len(market.bidders)
    for row, surplus in enumerate(best_surpluses(economy, p)):
        surpluses[owners[row]] += surplus
    net = economy.net(p)
    revenue = sum(sum(map(mul, bundle, net)) for bundle in bundles)
    (welfare,) = in_unit(market, [sum(surpluses) + revenue])
    return Equilibrium(
        market, in_unit(market, p), tuple(bundles), in_unit(market, surpluses), welfare
    )


def best_surpluses(economy: Economy, p: Prices) -> list[int]:
    """What each row of the market gains at p, from all of its units together."""
    rows = economy.rows or range(len(economy.values))
    totals = [0] * (rows[-1] + 1)
    for row, values, quantity in zip(rows, economy.values, economy.quantity, strict=True):
        totals[row] += quantity * max(0, *map(sub, values, p))
    return totals


def minimum_equilibrium(economy: Economy) -> tuple[Prices, dict[int, int]]:
    """In the paper's case: p^min in ticks, and the item of each bidder who gets one."""
    if len(economy.values) * len(economy.reserve) > MAX_LISTED_VALUES:
        from explorer.auction.assignment import least_equilibrium

        prices, sold = least_equilibrium(economy.values, economy.reserve)
        return economy.gross(prices), sold
    net = economy.net_values()
    gains = [[v if v > 0 else 0 for v in row] for row in net]
    if len(net) <= len(economy.reserve):
        pairs = _best_assignment(gains)
    else:
        pairs = [(b, i) for i, b in _best_assignment([*map(list, zip(*gains, strict=True))])]
    sold = {b: i for b, i in pairs if net[b][i] >= 0}
    return economy.gross(_least_prices(net, sold)), sold


def _least_prices(net: list[list[int]], sold: dict[int, int]) -> list[int]:
    """The least q ≥ 0 at which no bidder prefers another item: Bellman-Ford on longest paths."""
    q = [0] * len(net[0])
    buyer = {i: b for b, i in sold.items()}
    queue, queued = deque(range(len(net))), set(range(len(net)))
    while queue:
        b = queue.popleft()
        queued.remove(b)
        surplus = net[b][sold[b]] - q[sold[b]] if b in sold else 0
        for i, value in enumerate(net[b]):
            if value - surplus > q[i]:
                q[i] = value - surplus
                if buyer[i] not in queued:
                    queue.append(buyer[i])
                    queued.add(buyer[i])
    return q


def _best_assignment(gains: list[list[int]]) -> list[tuple[int, int]]:
    """Give each row its own column, for the greatest total: successive shortest paths."""
    columns = range(len(gains[0]))
    row_dual, column_dual = [max(row) for row in gains], [0 for _ in columns]
    row_of: dict[int, int] = {}
    column_of: dict[int, int] = {}
    for start, first in enumerate(gains):
        distance = [row_dual[start] + column_dual[j] - first[j] for j in columns]
        via = [start for _ in columns]
        # Unassigned columns come first, so that ties end the search early.
        unreached = sorted(columns, key=row_of.__contains__)
        reached = []
        while (end := min(unreached, key=distance.__getitem__)) in row_of:
            unreached.remove(end)
            reached.append(end)
            row = row_of[end]
            base, gain = distance[end] + row_dual[row], gains[row]
            for j in unreached:
                if (length := base + column_dual[j] - gain[j]) < distance[j]:
                    distance[j], via[j] = length, row
        row_dual[start] -= distance[end]
        for j in reached:
            column_dual[j] += distance[end] - distance[j]
            row_dual[row_of[j]] -= distance[end] - distance[j]
        column: int | None = end
        while column is not None:
            row = row_of[column] = via[column]
            column_of[row], column = column, column_of.get(row)
    return list(column_of.items())
