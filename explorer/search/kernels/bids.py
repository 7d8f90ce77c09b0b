"""The market at one price vector. The twin is `auction.demand`."""

import math
from functools import lru_cache

import numpy as np

from explorer.auction.demand import NULL, Items, Profile
from explorer.auction.market import Economy, Prices
from explorer.auction.quantities import Quantities
from explorer.search.native.language import (
    LANES,
    WHOLE,
    Struct,
    Words,
    after,
    differ,
    every_lane,
    greater,
    inlined,
    load,
    marked_where_equal,
    minus,
    scratch,
    store,
)

FAR = 1 << 61
"""More than any gap between surpluses, and than any sum of quantities."""


class Bids(Struct):
    """Values, prices and demand.

    After the bidders comes the seller, whose net values are zero. The seller demands the null item
    and all that is not in I⁺(p), so the reserve bounds prices just as any bidder's ties do.
    """

    items: int
    bidders: int
    stride: int
    values: Words
    """By item, with `stride` words for each."""
    prices: Words
    demand: Words
    weighted: int
    signed: int
    """Whether any quantity or supply is not 1, and whether any quantity is negative."""
    quantity: Words
    supply: Words
    """Only if it is weighted. No bids can cancel the seller's quantity."""

    def __init__(self, economy: Economy, origin: Prices | None = None) -> None:
        n, m = len(economy.values), len(economy.reserve)
        rows = n + 2 if origin else n + 1
        stride = math.ceil(rows / LANES) * LANES
        values = np.zeros((m + 1, stride), np.int64)
        values.T[:n, :m] = economy.net_values()
        if origin:  # cells take it for one more bidder
            values[:m, n + 1] = origin
        super().__init__(items=m, bidders=n, stride=stride, values=values)
        self.prices = scratch(m + 1)
        self.demand = scratch(stride + 1)
        # Python reads these at each question to a rule, and a view is quicker than an array.
        self.item_prices, self._own_demand = self.prices[:m].data, self.demand[: n + 1].data
        self.quantities = quantities = economy.quantities
        if not quantities.are_ones:
            self.weighted = True
            self.signed = quantities.has_negative
            self.quantity = np.array([*quantities.of_bids, FAR], np.int64)
            self.supply = np.array(quantities.supply, np.int64)

    def profile(self) -> Profile:
        """The profile at hand."""
        return _profile_of(bytes(self._own_demand), len(self.item_prices), self.quantities)


@lru_cache(maxsize=1 << 10)
def _profile_of(demand: bytes, m: int, quantities: Quantities) -> Profile:
    *wanted, seller = np.frombuffer(demand, np.int64).tolist()
    return Profile(tuple([items_of(S, m) for S in wanted]), items_of(~seller, m), m, quantities)


@lru_cache(maxsize=1 << 14)
def items_of(word: int, m: int) -> Items:
    """The set that a word stands for, among m items."""
    return frozenset(NULL if i == m else i for i in range(m + 1) if word >> i & 1)


@lru_cache(maxsize=1 << 14)
def word_of(items: Items, m: int) -> int:
    """The word of a set. Its top bit is the sign."""
    word = sum([1 << (m if i == NULL else i) for i in items])
    return word - (word >> 63 << 64)


def words_of(sets: tuple[Items, ...], m: int) -> Words:
    """The words of a rule's sets. A short answer is remembered, since it mostly comes again."""
    return (_words_of if len(sets) <= 256 else _words_of.__wrapped__)(sets, m)


@lru_cache(maxsize=1 << 10)
def _words_of(sets: tuple[Items, ...], m: int) -> Words:
    return np.array([word_of(S, m) for S in sets], np.int64)


@inlined
def value(bids: Bids, bidder: int, item: int) -> int:
    """v − r."""
    return int(bids.values[item * bids.stride + bidder])


@inlined
def find_demand(bids: Bids) -> bool:
    """Everyone's demand at `prices`. Return whether it has changed."""
    return demand_in_lanes(bids, bids.values, bids.stride, WHOLE, 0, bids.demand)


@inlined
def demand_in_lanes(
    bids: Bids, values: Words, stride: int, bits: int, least: int, demand: Words
) -> bool:
    """The same for several bidders at once, with values and sets of so many bits.

    A bidder whose best surplus is under the `least` gets the empty set.
    """
    changed = False
    m = bids.items
    prices = bids.prices
    for b in range(0, stride, LANES):
        best = minus(every_lane(0), -least, bits)
        wanted = every_lane(0)
        for i in range(m):
            best = greater(best, minus(load(after(values, i * stride + b)), prices[i], bits), bits)
        for i in range(m + 1):
            surplus = minus(load(after(values, i * stride + b)), prices[i], bits)
            wanted = marked_where_equal(wanted, surplus, best, 1 << i, bits)
        changed |= differ(wanted, load(after(demand, b)))
        store(after(demand, b), wanted)
    return changed
