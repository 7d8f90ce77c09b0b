"""Who demands what (Sections 2 and 3). Bidders and items are numbered from 0.

In a market with quantities, read "bid" for "bidder". Slots are explained at `of_slots`.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import groupby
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
    if economy.quantities.slots:
        rows = rows_of_slots(economy)
        return tuple([D for values, slots in rows for D in _slot_sets(values, len(slots), p)])
    return tuple([demand_set(values, p) for values in economy.values])


def demand_after_rise(economy: Economy, D: Demand, S: Items, q: Prices) -> Demand:
    """The same once S has risen to q. That concerns only those who demanded some of it."""
    if not economy.quantities.slots:
        pairs = zip(economy.values, D, strict=True)
        return tuple([old if S.isdisjoint(old) else demand_set(v, q) for v, old in pairs])
    after: list[Items] = []
    for values, slots in rows_of_slots(economy):
        old = D[slots.start : slots.stop]
        after += old if all(map(S.isdisjoint, old)) else _slot_sets(values, len(slots), q)
    return tuple(after)


def demanding_only(S: Items, D: Demand, quantities: Quantities = ONES) -> set[int]:
    """O(S, p): the bidders who demand only items of S."""
    if quantities.slots:
        ranked = _ranked(D, quantities)
        return {b for b, rank in ranked if NULL not in (rest := D[b] - S) and len(rest) <= rank}
    return {b for b, wanted in enumerate(D) if wanted <= S}


def demanding_some(S: Items, D: Demand, quantities: Quantities = ONES) -> set[int]:
    """U(S, p): the bidders who demand some item of S."""
    if quantities.slots:
        return {b for b, rank in _ranked(D, quantities) if len(D[b] & S) > rank or NULL in D[b] & S}
    return {b for b, wanted in enumerate(D) if wanted & S}


def above_reserve(economy: Economy, p: Prices) -> Items:
    """I⁺(p): the items priced above their reservation price."""
    return frozenset(i for i, r in enumerate(economy.reserve) if p[i] > r)


def excess(S: Items, D: Demand, quantities: Quantities = ONES) -> int:
    """f(S) = |O(S, p)| − |S|, or with quantities w(O(S, p)) − s(S)."""
    return quantities.w(demanding_only(S, D, quantities)) - quantities.s(S)


def slack(S: Items, D: Demand, quantities: Quantities = ONES) -> int:
    """g(S) = |S| − |U(S, p)|, or with quantities s(S) − w(U(S, p))."""
    return quantities.s(S) - quantities.w(demanding_some(S, D, quantities))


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


def rows_of_slots(economy: Economy) -> Iterator[tuple[tuple[int, ...], range]]:
    """The values of each row, and its slots."""
    first = 0
    for k in Counter(economy.quantities.slots).values():
        yield economy.values[first], range(first, first + k)
        first += k


def _slot_sets(values: Sequence[int], k: int, p: Prices) -> Iterator[Items]:
    """The j-th slot demands all that ties with the j-th best item, or else with the null item."""
    surplus = [*map(sub, values, p)]
    order = sorted(range(len(p)), key=surplus.__getitem__, reverse=True)
    rest = frozenset([NULL])
    for best, tied in groupby(order, surplus.__getitem__):
        if best <= 0:
            rest |= frozenset(tied if best == 0 else ())
            break
        wanted = frozenset(tied)
        yield from [wanted] * min(k, len(wanted))
        if (k := k - len(wanted)) <= 0:
            return
    yield from [rest] * k


def _ranked(D: Demand, quantities: Quantities) -> Iterator[tuple[int, int]]:
    """Each slot, and how many of its row choose from the same items before it."""
    rows, rank = quantities.slots, 0
    for b in range(len(D)):
        rank = rank + 1 if b and (rows[b], D[b]) == (rows[b - 1], D[b - 1]) else 0
        yield b, rank
