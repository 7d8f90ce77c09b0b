"""The minimum Walrasian equilibrium, found without the auction.

An assignment of greatest welfare is supported by every Walrasian price vector (Shapley and
Shubik, 1972), so p^min is the least solution of that assignment's no-envy inequalities.
"""

from collections import deque
from dataclasses import dataclass

from explorer.auction.amounts import Amount
from explorer.auction.market import Economy, Market, Prices, in_unit
from explorer.runtime.display import Displayed


@dataclass(frozen=True)
class Equilibrium(Displayed):
    """p^min and an allocation that it supports. An unsold item costs its reservation price."""

    market: Market
    p_min: tuple[Amount, ...]
    allocation: tuple[int | None, ...]
    """Each bidder's item, numbered from 0, or None."""
    surpluses: tuple[Amount, ...]
    """Each bidder's value for that item, less its price."""
    welfare: Amount
    """The sum, over items sold, of the buyer's value less the reservation price."""


def solve(market: Market) -> Equilibrium:
    """The minimum Walrasian equilibrium, exactly.

    >>> solve(Market([[5, 1], [4, 1], [0, 3]])).p_min
    (4, 1)
    """
    v, r = economy = Economy.of(market)
    p, sold = minimum_equilibrium(economy)
    allocation = tuple(sold.get(b) for b in range(len(v)))
    surpluses = [0 if i is None else v[b][i] - p[i] for b, i in enumerate(allocation)]
    (welfare,) = in_unit(market, [sum(v[b][i] - r[i] for b, i in sold.items())])
    return Equilibrium(market, in_unit(market, p), allocation, in_unit(market, surpluses), welfare)


def minimum_equilibrium(economy: Economy) -> tuple[Prices, dict[int, int]]:
    """p^min in ticks, and the item of each bidder who gets one."""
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
