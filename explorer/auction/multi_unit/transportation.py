"""An allocation of greatest welfare, and what follows from it, without any auction.

It serves bids of positive quantity, and bidders who want different items. Units are given out along
shortest paths between items, on which each item's holder takes the next one in its place. The
Walrasian prices are those at which no holder would make such a swap.

Values and prices are net. The null item comes after the others, and the seller, whose values are 0,
after the rows.
"""

from collections.abc import Iterable, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple, Self

import numpy as np

from explorer.auction.assignment import Numbers, net_values
from explorer.auction.lattice import shortest_distances
from explorer.auction.market import Economy
from explorer.auction.quantities import Bundle

_ENDLESS = 1 << 61
"""The seller's units of the null item."""


class _Transfer(NamedTuple):
    """A row gains units of an item, or loses them if they are negative."""

    row: int
    item: int
    units: int


class Transportation:
    """Rows, the units that they hold, and prices at which none of them would swap one."""

    def __init__(self, rows: Economy, *, distinct: bool) -> None:
        """Nobody holds anything yet. If the rows are `distinct`, none will get an item twice."""
        net = net_values(rows.values, rows.reserve)
        self._seller, self._null = net.shape
        self._scale = 2 * self._null + 4
        """Amounts are multiplied by this, so that a path's length has room to count its steps."""
        self._far = 8 * self._scale * (int(net.max()) + 2)
        self._values = np.zeros(np.add(net.shape, 1), np.int64 if self._far < 1 << 60 else object)
        self._values[:-1, :-1] = net
        self._values *= self._scale
        self._offers = self._values.copy() if distinct else self._values
        """The same for a further unit, which a row may be barred from."""
        self._units = np.zeros(self._values.shape[::-1], np.int64)
        """By item and row."""
        self._units[self._null, self._seller] = _ENDLESS
        self._prices = np.zeros_like(self._values[0])
        self._known_losses: dict[int, Numbers] = {}

    @classmethod
    def solved(
        cls, rows: Economy, quantity: Sequence[int], supply: Sequence[int], *, distinct: bool
    ) -> Self:
        """The best allocation, by successive shortest paths."""
        self = cls(rows, distinct=distinct)
        spare = np.array([*supply, _ENDLESS])
        # With the highest bids first, most of the others find at once that they get nothing.
        for row in np.argsort(-self._values[:-1].max(axis=1), kind="stable").tolist():
            left = quantity[row]
            while left:
                path = self._shortest_path(self._prices - self._offers[row], spare > 0)
                most = 1 if self._takes_once(row, path[0]) else left
                transfers = self._swaps(path, most, spare, row)
                self._apply(transfers)
                left -= transfers[0].units
        self._units[:-1, self._seller] = spare[:-1]
        self._known_losses.clear()
        return self

    @classmethod
    def given(
        cls,
        rows: Economy,
        quantity: Sequence[int],
        supply: Sequence[int],
        holdings: Iterable[Mapping[int, int]],
        prices: Sequence[int],
        *,
        distinct: bool,
    ) -> Self:
        """An equilibrium that is known: each row's units by item, and its prices."""
        self = cls(rows, distinct=distinct)
        for row, own in enumerate(holdings):
            units = {**own, self._null: quantity[row] - sum(own.values())}
            self._apply(_Transfer(row, item, count) for item, count in units.items() if count)
        self._units[:-1, self._seller] = supply - self._units[:-1].sum(axis=1)
        self._prices[:-1] = [self._scale * price for price in prices]
        return self

    def bundles(self) -> list[Bundle]:
        """What each row gets."""
        return [*map(tuple, self._units[:-1, :-1].T.tolist())]

    def least_prices(self) -> list[int]:
        """Each falls until it would tempt some holder."""
        falls = shortest_distances(self._leads(), self._null, self._far)
        return self._amounts(self._prices - falls)[:-1]

    def greatest_prices(self) -> list[int | None]:
        """Each rises until some holder would swap it. One that nobody holds has no greatest."""
        rises = shortest_distances(self._leads().T.copy(), self._null, self._far)
        prices = self._amounts(self._prices + rises)[:-1]
        return [p if held.any() else None for p, held in zip(prices, self._units, strict=False)]

    def differences(self, items: Sequence[int]) -> list[list[int | None]]:
        """Bounds on p_i − p_j among some items. With each price's range, they say all."""
        losses = (self._amounts(self._losses(i)[items]) for i in items)
        return [[x if x * self._scale < self._far // 2 else None for x in row] for row in losses]

    def welfare_added(self, rows: Sequence[int]) -> int:
        """How much less the best allocation is worth without these rows.

        Their units go to the others, along shortest paths from whoever holds the null item.
        """
        before = self._prices.copy(), self._known_losses.copy()
        items, places = np.nonzero(self._units[:, rows])
        own = ((rows[k], i) for i, k in zip(items.tolist(), places.tolist(), strict=True))
        done = [_Transfer(row, i, -int(self._units[i, row])) for row, i in own]
        spare = self._units[:, rows].sum(axis=1)
        spare[self._null] = 0
        self._apply(done)
        start = np.full_like(self._prices, self._far)
        start[self._null] = 0
        while spare.any():
            transfers = self._swaps(self._shortest_path(start, spare > 0), _ENDLESS, spare)
            self._apply(transfers)
            done += transfers
        self._apply(_Transfer(row, i, -units) for row, i, units in reversed(done))
        self._prices, self._known_losses = before
        change = sum(units * int(self._values[row, i]) for row, i, units in done)
        return -change // int(self._scale)

    def _amounts(self, scaled: Numbers) -> list[int]:
        return [*map(int, scaled // self._scale)]

    def _losses(self, item: int) -> Numbers:
        """For each item, the least value that a holder of this one would lose by a swap."""
        if (losses := self._known_losses.get(item)) is None:
            holders = self._units[item].nonzero()[0]
            swaps = self._values[holders, item, None] - self._offers[holders]
            losses = self._known_losses[item] = swaps.min(axis=0, initial=self._far)
        return losses

    def _leads(self) -> Numbers:
        """The same for all items, in surplus at the prices. None is negative."""
        losses = np.array([self._losses(item) for item in range(self._null + 1)])
        return np.asarray(losses - self._prices[:, None] + self._prices)

    def _shortest_path(self, start: Numbers, ends: Numbers) -> list[int]:
        """Dijkstra's, from items at these distances to an end. The prices rise to support it.

        Of paths of one length the one with fewest steps is taken, which bounds their number.
        """
        step = np.where(ends, 1, 2)
        distance, entering = start + step, self._prices + step
        waiting = entering.copy()
        prices, is_end = self._prices.tolist(), ends.tolist()
        lengths: dict[int, int] = {}
        while not is_end[item := int(distance.argmin())]:
            lengths[item] = length = distance.item(item)
            distance[item] = waiting[item] = self._far
            onward = self._losses(item) + waiting
            onward += length - prices[item]
            np.minimum(distance, onward, out=distance)
        path, whole = [item], distance.item(item)
        rest = whole - entering.item(item)
        for before, length in reversed(lengths.items()):
            if length - prices[before] + self._known_losses[before].item(path[-1]) == rest:
                path.append(before)
                rest = length - entering.item(before)
        rises = whole // self._scale - np.array([*lengths.values()], start.dtype) // self._scale
        self._prices[[*lengths]] += rises * self._scale
        return path[::-1]

    def _swaps(
        self, path: list[int], most: int, spare: Numbers, row: int | None = None
    ) -> list[_Transfer]:
        """As many units as can pass along a path, which come out of `spare`.

        First the `row` takes the first item, if there is a row.
        """
        moves = [] if row is None else [(row, path[0], 1)]
        units = min(most, int(spare[path[-1]]))
        for given_up, taken in pairwise(path):
            holders = self._units[given_up].nonzero()[0]
            losses = self._values[holders, given_up] - self._offers[holders, taken]
            holder = int(holders[losses.argmin()])
            moves += [(holder, taken, 1), (holder, given_up, -1)]
            most = 1 if self._takes_once(holder, taken) else int(self._units[given_up, holder])
            units = min(units, most)
        spare[path[-1]] -= units
        return [_Transfer(holder, item, sign * units) for holder, item, sign in moves]

    def _takes_once(self, row: int, item: int) -> bool:
        return self._offers is not self._values and row != self._seller and item != self._null

    def _apply(self, transfers: Iterable[_Transfer]) -> None:
        for row, item, units in transfers:
            self._units[item, row] += units
            self._known_losses.pop(item, None)
            if self._takes_once(row, item):
                self._offers[row, item] = -self._far if units > 0 else self._values[row, item]
                for held in self._units[:, row].nonzero()[0].tolist():
                    self._known_losses.pop(held, None)
