"""The Walrasian prices where bids are negative, as the minimisers of the Lyapunov function.

L(p) = s·p + Σ w · max(0, max(v − p)). This works from its values alone: it knows no demand set and
no family, and shares no code with the auction. Sets move both ways, in strides that are halved down
to one tick. It ends only where no rise of a set lowers L and every fall raises it, which for valid
bids holds at p^min and nowhere else.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from operator import mul, sub
from typing import Any

import numpy as np
from numpy.typing import NDArray

from explorer.auction.extremes import MAXIMUM
from explorer.auction.market import Economy


@dataclass(frozen=True)
class Minimisers:
    """It answers as a `Transportation` does. Values and prices are net."""

    economy: Economy

    def least_prices(self) -> list[int]:
        """p^min."""
        return least_minimiser(self._values, self.economy.quantity, self.economy.supply)

    def greatest_prices(self) -> list[int | None]:
        """p^max, but for any item of supply 0."""
        return self._highest_over(None)

    def differences(self, items: Sequence[int]) -> list[list[int | None]]:
        """The most that p_i − p_j can be, among some items."""
        columns = [self._highest_over(j) for j in items]
        return [[column[i] for column in columns] for i in items]

    def welfare_added(self, rows: Sequence[int]) -> int:
        """How much less the best allocation is worth without these rows of the market."""
        of_bids = self.economy.rows or range(len(self._values))
        pairs = zip(of_bids, self.economy.quantity, strict=True)
        return self._welfare - self._least_of_L([0 if row in rows else w for row, w in pairs])

    @cached_property
    def _values(self) -> list[list[int]]:
        return self.economy.net_values()

    @cached_property
    def _welfare(self) -> int:
        return self._least_of_L(self.economy.quantity)

    def _least_of_L(self, quantity: Sequence[int]) -> int:
        """By duality it is the greatest welfare."""
        p = least_minimiser(self._values, quantity, self.economy.supply)
        best = (max(0, *map(sub, row, p)) for row in self._values)
        return sum(map(mul, self.economy.supply, p)) + sum(map(mul, quantity, best))

    def _highest_over(self, j: int | None) -> list[int | None]:
        """The most by which each price can lie above that of item j, or of the null item.

        Among the minimisers, a little less supply of the other items favours just those prices.
        """
        scaled = self.economy.towards(MAXIMUM).quantities
        supply = [max(0, units) for units in scaled.supply]
        if j is not None:  # it gets all that the items lack, and one part of the null item
            supply[j] += 1 + sum(map(bool, self.economy.supply))
        p = least_minimiser(self._values, scaled.of_bids, supply)
        base = 0 if j is None else p[j]
        return [
            x - base if units else None for x, units in zip(p, self.economy.supply, strict=True)
        ]


def least_minimiser(
    values: list[list[int]], quantity: Sequence[int], supply: Sequence[int]
) -> list[int]:
    """Values and prices are net.

    >>> least_minimiser([[10], [6]], quantity=[2, 1], supply=[2])
    [6]
    """
    p = [0] * len(supply)
    for power in reversed(range(max(1, *map(max, values)).bit_length())):
        stride = 2**power
        while any(move := _best_move(_changes(values, quantity, supply, p, stride), p)):
            p = [price + stride * way for price, way in zip(p, move, strict=True)]
    return p


def _changes(
    values: list[list[int]],
    quantity: Sequence[int],
    supply: Sequence[int],
    p: list[int],
    stride: int,
) -> NDArray[Any]:
    """What each rise adds to L. There is an axis for each item, with 1 where it rises.

    The last is for the null item, since to raise a set that holds it is to lower the other items.
    """
    items = range(len(p) + 1)
    terms = Counter[frozenset[int]]()
    for i, units in enumerate([*supply, sum(quantity) - sum(supply)]):
        terms[frozenset([i])] += stride * units
    for row, units in zip(values, quantity, strict=True):
        # A bid loses as much as all of its best items rise, up to its lead over the next one.
        surplus = [*(value - price for value, price in zip(row, p, strict=True)), 0]
        order = sorted(items, key=surplus.__getitem__, reverse=True)
        lost = 0
        for count in range(1, len(order) + 1):
            lead = surplus[order[0]] - surplus[order[count]] if count < len(order) else stride
            terms[frozenset(order[:count])] -= units * (min(lead, stride) - lost)
            lost = min(lead, stride)
            if lost == stride:
                break
    fits = sum(map(abs, terms.values())) < 2**63
    table = np.zeros((2,) * len(items), np.int64 if fits else object)
    for S, term in terms.items():
        table[tuple([int(i in S) for i in items])] = term
    for axis in items:
        table = table.cumsum(axis)
    return table


def _best_move(changes: NDArray[Any], p: list[int]) -> list[int]:
    """For each item 1, −1 or 0. Of equally good moves, the first leaves the lowest prices."""
    rises = changes[..., 0]
    if rises.min() < 0:
        return [*map(int, np.unravel_index(rises.argmin(), rises.shape))]
    falls = changes[..., 1][tuple(slice(None) if price else slice(1, None) for price in p)]
    stays = np.unravel_index(falls.argmin(), falls.shape)
    return [-1 if price and not stay else 0 for price, stay in zip(p, stays, strict=True)]
