"""Bundles that clear the market at Walrasian prices, for any valuations of substitutes.

Each bidder starts with some demanded bundle. Units then pass from items that are oversold to items
that are not, along shortest paths of swaps that leave every bundle demanded. That is an augmenting
path method for the intersection of polymatroids. The null item comes after the others.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import Protocol

import numpy as np

from explorer.auction.demand import Items, demand, merged
from explorer.auction.market import Economy, Market, Prices, owner_numbers
from explorer.auction.multi_unit.bundles import demanded_bundles
from explorer.auction.quantities import Bundle, Quantities


class _Holder(Protocol):
    """Someone with units, which stay among those that they demand."""

    units: list[int]

    def swaps(self, i: int) -> Iterable[tuple[int, int]]:
        """Items that can be taken in place of i, each with the most units that can."""


class _PlainBid:
    """A positive quantity of any of some items."""

    def __init__(self, wanted: Items, quantity: int, m: int) -> None:
        self._wanted = sorted(i % (m + 1) for i in wanted)
        self.units = [0] * (m + 1)
        self.units[self._wanted[0]] = quantity

    def swaps(self, i: int) -> Iterable[tuple[int, int]]:
        return [(j, self.units[i]) for j in self._wanted]


class _SignedBids:
    """One bidder's bids. They demand the x with x(S) ≤ w(U(S, p)) for every S."""

    def __init__(self, bids: dict[Items, int], m: int) -> None:
        self._tied = sorted({i % (m + 1) for wanted in bids for i in wanted})
        self._holds = np.indices((2,) * len(self._tied), sparse=True)
        """For each of those items, whether a set holds it. There is an axis for each."""
        self._most = np.zeros((2,) * len(self._tied), np.int64)
        self.units = [0] * (m + 1)
        for wanted, quantity in bids.items():
            items = sorted(i % (m + 1) for i in wanted)
            self._most += quantity * np.sign(sum(self._holds[self._tied.index(i)] for i in items))
            self.units[items[0]] += quantity

    def swaps(self, i: int) -> Iterator[tuple[int, int]]:
        if i not in self._tied:
            return
        held = sum(self.units[j] * holds for j, holds in zip(self._tied, self._holds, strict=True))
        without_i = (self._most - held).take([0], self._tied.index(i))
        for axis, j in enumerate(self._tied):
            if j != i:
                yield j, int(without_i.take([1], axis).min())


class _ListedBundles:
    """A bidder whose demanded bundles are listed."""

    def __init__(self, bundles: list[Bundle]) -> None:
        most = max(map(sum, bundles))
        self._bundles = {(*bundle, most - sum(bundle)) for bundle in bundles}
        self.units = list(max(self._bundles))

    def swaps(self, i: int) -> Iterator[tuple[int, int]]:
        for j in range(len(self.units)):
            x = list(self.units)
            while j != i and tuple(x) in self._bundles:
                x[i] -= 1
                x[j] += 1
            yield j, x[j] - self.units[j] - 1


def clearing_bundles(market: Market, p: Prices) -> list[Bundle]:
    """A demanded bundle for each bidder, such that only items at their reserve are left over."""
    economy, m = Economy.of(market), len(p)
    by_bidder = _holders(market, economy, p)
    at_reserve = frozenset(i for i in range(m) if p[i] == economy.reserve[i])
    seller = _PlainBid(at_reserve | {m}, sum(market.supply), m)
    holders = [seller, *(holder for own in by_bidder for holder in own)]
    oversold = [sum(x.units[i] for x in holders) - units for i, units in enumerate(market.supply)]
    oversold.append(-sum(oversold))
    while any(oversold):
        _augment(holders, oversold)
    return [tuple([sum(x.units[i] for x in own) for i in range(m)]) for own in by_bidder]


def _holders(market: Market, economy: Economy, p: Prices) -> list[list[_Holder]]:
    if market.valuations:
        bidders = range(len(market.bidders))
        return [[_ListedBundles(list(demanded_bundles(market, b, p)))] for b in bidders]
    rows = defaultdict(list)
    for row, owner in enumerate(owner_numbers(market)):
        rows[owner].append(row)
    D = demand(economy, p)
    found: list[list[_Holder]] = []
    for own in rows.values():
        quantities = Quantities(tuple(market.quantity[row] for row in own), market.supply)
        bids = merged(tuple(D[row] for row in own), quantities)
        if min(bids.values(), default=0) < 0:
            found.append([_SignedBids(bids, len(p))])
        else:
            found.append([_PlainBid(*bid, len(p)) for bid in bids.items()])
    return found


def _augment(holders: list[_Holder], oversold: list[int]) -> None:
    """Pass units along one shortest path."""
    queue = [i for i, units in enumerate(oversold) if units > 0]
    via: dict[int, tuple[int, _Holder, int] | None] = dict.fromkeys(queue)
    for i in queue:
        if oversold[i] < 0:
            break
        for holder in holders:
            for j, most in holder.swaps(i) if holder.units[i] else ():
                if most > 0 and j not in via:
                    via[j] = i, holder, most
                    queue.append(j)
    else:
        raise RuntimeError("no allocation clears the market at these prices")
    end = start = i
    path = []
    while step := via[start]:
        path.append((start, *step))
        start = step[0]
    units = min(oversold[start], -oversold[end], *(most for *_, most in path))
    oversold[start] -= units
    oversold[end] += units
    for taken, given_up, holder, _ in path:
        holder.units[taken] += units
        holder.units[given_up] -= units
