"""The Walrasian equilibria, found without the auction.

An assignment of greatest welfare is supported by every Walrasian price vector (Shapley and
Shubik, 1972), so those are the solutions of that assignment's no-envy inequalities. p^min is the
least of them, and p^max the greatest.

The method for a large market is in `assignment.py`, and those for quantities are in `multi_unit/`.
"""

from collections import defaultdict, deque
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cache, cached_property
from operator import add, mul, sub

from explorer.auction import amounts
from explorer.auction.amounts import Amount
from explorer.auction.assignment import least_equilibrium
from explorer.auction.demand import rows_of_slots
from explorer.auction.extremes import MINIMUM
from explorer.auction.lattice import Inequality, needed_differences, the_plainer_way
from explorer.auction.market import (
    Economy,
    Market,
    Prices,
    has_quantities,
    in_unit,
    owner_numbers,
    prices_in_ticks,
    require_market,
    require_p_max,
)
from explorer.auction.multi_unit.lyapunov import Minimisers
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
    vcg: tuple[Amount, ...] | None = None
    """Each bidder's Vickrey payment, if that was asked for."""

    @property
    def bundles(self) -> tuple[Bundle, ...]:
        """For each bidder, the units that they get of each item."""
        nothing = (0,) * len(self.p_min)
        sales = (nothing if got is None else got for got in self.allocation)
        return tuple(changed(nothing, got) if isinstance(got, int) else got for got in sales)

    @cached_property
    def p_max(self) -> tuple[Amount | None, ...]:
        """The maximum Walrasian prices. An item of supply 0 has none."""
        reserve = prices_in_ticks(self.market, self.market.reserve)
        pairs = zip(_optimum(self).greatest_prices(), reserve, strict=True)
        return tuple(_amount(self.market, net, r) for net, r in pairs)

    @cached_property
    def inequalities(self) -> tuple[Inequality, ...]:
        """What cuts out all Walrasian prices: each price's range, then the differences that matter.

        >>> for inequality in solve(Market([[5, 3], [4, 4]])).inequalities:
        ...     print(*inequality)
        0 None 0 5
        1 None 0 4
        0 1 0 2
        """
        market = self.market
        ranges = enumerate(zip(self.p_min, self.p_max, strict=True))
        found = [Inequality(i, None, low, high) for i, (low, high) in ranges]
        free = [x.item for x in found if x.at_least != x.at_most]
        reserve = prices_in_ticks(market, market.reserve)

        def net(price: Amount, i: int) -> int:
            return amounts.in_ticks(price, market.tick, "a price") - reserve[i]

        least = [net(self.p_min[i], i) for i in free]
        greatest = [None if (p := self.p_max[i]) is None else net(p, i) for i in free]
        most = _optimum(self).differences(free)
        for a, b, *bounds in sorted(needed_differences(least, greatest, most)):
            i, j = free[a], free[b]
            low, high = (None if x is None else x + reserve[i] - reserve[j] for x in bounds)
            i, j, low, high = the_plainer_way(i, j, low, high)
            found.append(Inequality(i, j, _amount(market, low), _amount(market, high)))
        return tuple(found)

    def _stored_fields(self) -> dict[str, object]:
        """The stored hash of a user's code that holds it is made of these."""
        names = ["market", "p_min", "allocation", "surpluses", "welfare"]
        return {name: getattr(self, name) for name in names + ["vcg"] * bool(self.vcg)}


def _amount(market: Market, net: int | None, reserve: int = 0) -> Amount | None:
    return None if net is None else in_unit(market, [net + reserve])[0]


def solve(market: Market, *, vcg: bool = False) -> Equilibrium:
    """The Walrasian prices and an allocation, exactly. `vcg` adds the Vickrey payments.

    >>> found = solve(Market([[10], [6]], quantity=[2, 1], supply=2), vcg=True)
    >>> found.p_min, found.p_max, found.vcg
    ((6,), (10,), (6, 0))
    """
    require_market(market)
    found = _with_quantities(market) if has_quantities(market) else _of_unit_demand(market)
    return replace(found, vcg=vickrey_payments(found, range(len(market.bidders)))) if vcg else found


def _of_unit_demand(market: Market) -> Equilibrium:
    economy = Economy.of(market)
    v, r = economy.values, economy.reserve
    p, sold = minimum_equilibrium(economy)
    allocation = tuple(sold.get(b) for b in range(len(v)))
    surpluses = [0 if i is None else v[b][i] - p[i] for b, i in enumerate(allocation)]
    (welfare,) = in_unit(market, [sum(v[b][i] - r[i] for b, i in sold.items())])
    return Equilibrium(market, in_unit(market, p), allocation, in_unit(market, surpluses), welfare)


def minimum_prices(market: Market, economy: Economy) -> Prices:
    """p^min in ticks. The economy is the market's, or has higher reservation prices."""
    economy = economy.towards(MINIMUM)
    if economy.quantities.are_ones:
        return minimum_equilibrium(economy)[0]
    if market.distinct:
        rows = Economy.of_rows(market)._replace(reserve=economy.reserve)
        return economy.gross(_transportation(market, rows).least_prices())
    if economy.quantities.has_negative:
        return economy.gross(Minimisers(economy).least_prices())
    solved = Transportation.solved(economy, economy.quantity, economy.supply, distinct=False)
    return economy.gross(solved.least_prices())


def maximum_prices(market: Market) -> Prices:
    """p^max in ticks, of a market that has it."""
    require_p_max(market)
    return prices_in_ticks(market, solve(market).p_max)


def _transportation(market: Market, rows: Economy) -> Transportation:
    """Bidders who want different items are taken as they are, and not by derived bids."""
    return Transportation.solved(rows, market.quantity, market.supply, distinct=market.distinct)


def _has_plain_rows(market: Market) -> bool:
    """Whether a `Transportation` takes them."""
    return not market.valuations and min(market.quantity) >= 0


def _with_quantities(market: Market) -> Equilibrium:
    owners, rows = owner_numbers(market), Economy.of_rows(market)
    if _has_plain_rows(market):
        solved = _transportation(market, rows)
        p, by_row = rows.gross(solved.least_prices()), solved.bundles()
        gains = [sum(map(mul, x, map(sub, v, p))) for x, v in zip(by_row, rows.values, strict=True)]
        bundles = [(0,) * len(p)] * len(market.bidders)
        for owner, bundle in zip(owners, by_row, strict=True):
            bundles[owner] = tuple(map(add, bundles[owner], bundle))
    else:
        from explorer.auction.multi_unit.allocation import clearing_bundles

        p = minimum_prices(market, Economy.of(market))
        bundles, gains = clearing_bundles(market, p), best_surpluses(Economy.of(market), p)
    surpluses = [0] * len(market.bidders)
    for owner, gain in zip(owners, gains, strict=True):
        surpluses[owner] += gain
    net = rows.net(p)
    revenue = sum(sum(map(mul, bundle, net)) for bundle in bundles)
    (welfare,) = in_unit(market, [sum(surpluses) + revenue])
    return Equilibrium(
        market, in_unit(market, p), tuple(bundles), in_unit(market, surpluses), welfare
    )


def _optimum(found: Equilibrium) -> Transportation | Minimisers:
    """What can say more of the equilibria of its market."""
    market = found.market
    if not _has_plain_rows(market):
        return Minimisers(Economy.of(market))
    rows = Economy.of_rows(market)
    if market.owners != market.bidders:  # the allocation does not say which row gets what
        return _transportation(market, rows)
    return Transportation.given(
        rows,
        market.quantity,
        market.supply,
        map(holding, found.allocation),
        rows.net(prices_in_ticks(market, found.p_min)),
        distinct=market.distinct,
    )


def holding(got: int | Bundle | None) -> dict[int, int]:
    """An entry of an allocation, as units by item."""
    return {got: 1} if isinstance(got, int) else {i: x for i, x in enumerate(got or ()) if x}


def vickrey_payments(found: Equilibrium, bidders: Iterable[int]) -> tuple[Amount, ...]:
    """Each bidder's value for what they get, less what they add to the welfare.

    For one who wants a single unit, that is its price at p^min (Leonard, 1983).
    """
    market = found.market
    p, rows = prices_in_ticks(market, found.p_min), defaultdict(list)
    for row, owner in enumerate(owner_numbers(market)):
        rows[owner].append(row)
    optimum = cache(lambda: _optimum(found))

    def payment(b: int) -> int:
        got = holding(found.allocation[b])
        price = sum(units * p[i] for i, units in got.items())
        if not got or [market.quantity[row] for row in rows[b]] == [1]:
            return price
        surplus = amounts.in_ticks(found.surpluses[b], market.tick, "a surplus")
        return price + surplus - optimum().welfare_added(rows[b])

    return in_unit(market, map(payment, bidders))


def best_surpluses(economy: Economy, p: Prices) -> list[int]:
    """What each row of the market gains at p, from all of its units together."""
    if economy.quantities.slots:
        ranked = ((sorted(map(sub, v, p)), len(slots)) for v, slots in rows_of_slots(economy))
        return [sum(x for x in surplus[-k:] if x > 0) for surplus, k in ranked]
    rows = economy.rows or range(len(economy.values))
    totals = [0] * (rows[-1] + 1)
    for row, values, quantity in zip(rows, economy.values, economy.quantity, strict=True):
        totals[row] += quantity * max(0, *map(sub, values, p))
    return totals


def minimum_equilibrium(economy: Economy) -> tuple[Prices, dict[int, int]]:
    """In the paper's case: p^min in ticks, and the item of each bidder who gets one."""
    if len(economy.values) * len(economy.reserve) > MAX_LISTED_VALUES:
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
