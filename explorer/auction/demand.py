"""Who demands what (Sections 2 and 3). Bidders and items are numbered from 0.

In a market with quantities, read "bid" for "bidder".
"""

from collections.abc import Sequence
from operator import sub
from typing import NamedTuple, TypeAlias

from explorer.auction.market import Economy, Prices
from explorer.auction.quantities import ONES, Quantities

NULL = -1
"""The null item, which the paper calls 0."""

Items: TypeAlias = frozenset[int]
Demand: TypeAlias = tuple[Items, ...]
"""The demand profile: D_b(p) for every bidder b."""


def demand_set(values: Sequence[int], p: Prices) -> Items:
    """D_b(p): the items of greatest surplus, where the null item's surplus is zero.

    >>> sorted(demand_set([24, 8, 32], (0, 0, 8)))
    [0, 2]
    """
    surplus = [*map(sub, values, p)]
    best = max(surplus)
    if best < 0:
        return frozenset([NULL])
    if best and surplus.count(best) == 1:
        return frozenset([surplus.index(best)])
    items = [i for i, s in enumerate(surplus) if s == best]
    return frozenset(items if best else [*items, NULL])


def demand(economy: Economy, p: Prices) -> Demand:
    """D_b(p) for every bidder."""
    return tuple([demand_set(values, p) for values in economy.values])


def demanding_only(S: Items, D: Demand) -> set[int]:
    """O(S, p): the bidders who demand only items of S."""
    return {b for b, wanted in enumerate(D) if wanted <= S}


def demanding_some(S: Items, D: Demand) -> set[int]:
    """U(S, p): the bidders who demand some item of S."""
    return {b for b, wanted in enumerate(D) if wanted & S}


def above_reserve(economy: Economy, p: Prices) -> Items:
    """I⁺(p): the items priced above their reservation price."""
    return frozenset(i for i, r in enumerate(economy.reserve) if p[i] > r)


def excess(S: Items, D: Demand, quantities: Quantities = ONES) -> int:
    """f(S) = |O(S, p)| − |S|, or with quantities w(O(S, p)) − s(S)."""
    return quantities.w(demanding_only(S, D)) - quantities.s(S)


def slack(S: Items, D: Demand, quantities: Quantities = ONES) -> int:
    """g(S) = |S| − |U(S, p)|, or with quantities s(S) − w(U(S, p))."""
    return quantities.s(S) - quantities.w(demanding_some(S, D))


def merged(D: Demand, quantities: Quantities) -> dict[Items, int]:
    """The quantity of each demand set, where that is not 0. The quantities are not `ONES`."""
    totals: dict[Items, int] = {}
    for wanted, quantity in zip(D, quantities.of_bids, strict=True):
        totals[wanted] = totals.get(wanted, 0) + quantity
    return {wanted: quantity for wanted, quantity in totals.items() if quantity}


class Profile(NamedTuple):
    """All that the definitions see of a market and its prices."""

    demand: Demand
    raised: Items
    """I⁺(p)."""
    items: int
    quantities: Quantities = ONES


def profile_at(economy: Economy, p: Prices) -> Profile:
    """The profile at p."""
    return Profile(demand(economy, p), above_reserve(economy, p), len(p), economy.quantities)
