"""The largest set of a family where bids have quantities, in place of the matching of `listing`.

The twins are `auction.multi_unit.flows` and `auction.multi_unit.transforms`.
"""

from explorer.search.kernels.bids import Bids
from explorer.search.native.language import (
    Struct,
    Words,
    after,
    compiled,
    inlined,
    lowest,
    scratch,
    size,
)

_NO_ITEM = -1


class MergedBids(Struct):
    """The bids that count towards the sets of some items, with one entry for each demand set."""

    bids: Bids
    entries: Words
    count: int
    """Each is a demand set and its quantity, which is not 0. There is room for one word more."""
    signed: int
    scored: int
    best: Words
    """If some entry is negative: for each set of `scored` items, the best score of a subset."""
    flow: Words
    holds: Words
    """By entry: its units of each item, and the set of which it has any."""
    spare: Words
    taker: Words
    given_up: Words
    """By item: its spare units; the entry that labelled it, and what that would give up."""

    def __init__(self, bids: Bids) -> None:
        m = bids.items
        most = min(bids.bidders, 2**m)
        super().__init__(bids=bids, entries=scratch(2 * most + 1))
        self.best = scratch(2**m if bids.signed else 1)
        self.flow = scratch(most * m)
        self.holds = scratch(most)
        self.spare = scratch(m)
        self.taker = scratch(m)
        self.given_up = scratch(m)


@inlined
def _takes_part(wanted: int, direction: int, allowed: int) -> bool:
    return wanted & ~allowed == 0 if direction > 0 else wanted & allowed != 0


@compiled
def excess(bids: Bids, direction: int, S: int) -> int:
    """f(S), or for a fall −g(S)."""
    total = 0
    for b in range(bids.bidders):
        if _takes_part(bids.demand[b], direction, S):
            total += bids.quantity[b]
    for i in range(bids.items):
        total -= bids.supply[i] * (S >> i & 1)
    return int(total)


@compiled
def merge(merged: MergedBids, direction: int, allowed: int) -> None:
    """Take up the demand at hand, for sets of the allowed items."""
    bids = merged.bids
    entries = merged.entries
    end = 0
    for b in range(bids.bidders):
        if _takes_part(bids.demand[b], direction, allowed):
            k = 0
            entries[end] = bids.demand[b] & allowed
            while entries[k] != entries[end]:
                k += 2
            if k == end:
                entries[k + 1] = 0
                end += 2
            entries[k + 1] += bids.quantity[b]
    merged.count = 0
    merged.signed = 0
    merged.scored = 0 if direction > 0 else allowed
    for k in range(0, end, 2):
        if entries[k + 1]:
            merged.scored |= entries[k]
            merged.signed |= entries[k + 1] < 0
            entries[2 * merged.count] = entries[k]
            entries[2 * merged.count + 1] = entries[k + 1]
            merged.count += 1
    if merged.signed:
        _find_best_scores(merged, direction)


@compiled
def largest_within(merged: MergedBids, direction: int, allowed: int) -> int:
    """The largest set of ED(p), or of ES(p), among some of the items that `merge` allowed."""
    if not merged.signed:
        labelled = _fill(merged, direction, allowed)
        return labelled if direction > 0 else allowed & ~labelled
    S = allowed & merged.scored
    needed = 0
    rest = S
    while rest:
        item = rest & -rest
        if merged.best[S ^ item] < merged.best[S]:
            needed |= item
        rest ^= item
    return needed


@compiled
def _find_best_scores(merged: MergedBids, direction: int) -> None:
    """In a fall a set's size counts too, for less than a unit: so the greatest maximiser wins."""
    best = merged.best
    every = merged.scored
    unit = size(every) + 1
    S = every
    best[0] = 0
    while S:
        best[S] = 0
        S = (S - 1) & every
    for k in range(merged.count):
        best[merged.entries[2 * k]] += unit * merged.entries[2 * k + 1]
    for i in range(merged.bids.items):
        if every >> i & 1:
            best[1 << i] -= unit * merged.bids.supply[i] + (direction < 0)
    _over_subsets(best, every, True)
    S = every if direction < 0 else 0
    while every ^ S < S:  # g(S) is f of the other items, less a constant
        best[S], best[every ^ S] = best[every ^ S], best[S]
        S = (S - 1) & every
    _over_subsets(best, every, False)


@inlined
def _over_subsets(table: Words, every: int, adds: bool) -> None:
    """For each subset of `every`, the sum or else the maximum of its subsets' entries."""
    rest = every
    while rest:
        item = rest & -rest
        rest ^= item
        others = every ^ item
        S = others
        for _ in range(1 << size(others)):
            both = table[S] + table[S | item] if adds else max(table[S], table[S | item])
            table[S | item] = both
            S = (S - 1) & others


@compiled
def _fill(merged: MergedBids, direction: int, allowed: int) -> int:
    """Give out as much as can be, and return the items that the entries left short can reach."""
    m = merged.bids.items
    free = 0
    for i in range(m):
        merged.spare[i] = merged.bids.supply[i]
        if merged.spare[i] and allowed >> i & 1:
            free |= 1 << i
    labelled = 0
    for start in range(merged.count):
        merged.holds[start] = 0
        left = merged.entries[2 * start + 1]
        while left and _takes_part(merged.entries[2 * start], direction, allowed):
            seen = _label(merged, start, allowed & ~labelled, free)
            if not seen & free:  # no later augmenting path can pass through these items
                labelled |= seen
                break
            end = lowest(seen & free)
            left -= _augment(merged, end, left)
            if not merged.spare[end]:
                free ^= 1 << end
    return labelled


@inlined
def _label(merged: MergedBids, start: int, allowed: int, free: int) -> int:
    """Breadth-first search for a free item. It returns the items that it labelled."""
    seen = merged.entries[2 * start] & allowed
    _mark(merged, seen, start, _NO_ITEM)
    frontier = seen
    while frontier and not seen & free:
        before = seen
        for k in range(start):
            if merged.holds[k] & frontier:
                new = merged.entries[2 * k] & allowed & ~seen
                _mark(merged, new, k, lowest(merged.holds[k] & frontier))
                seen |= new
        frontier = seen ^ before
    return int(seen)


@inlined
def _mark(merged: MergedBids, items: int, taker: int, given_up: int) -> None:
    while items:
        merged.taker[lowest(items)] = taker
        merged.given_up[lowest(items)] = given_up
        items &= items - 1


@inlined
def _augment(merged: MergedBids, end: int, most: int) -> int:
    """Pass as many units along the path as it allows. A flow counts only for an item held."""
    m = merged.bids.items
    units = min(most, merged.spare[end])
    i = end
    while merged.given_up[i] != _NO_ITEM:
        units = min(units, merged.flow[merged.taker[i] * m + merged.given_up[i]])
        i = merged.given_up[i]
    merged.spare[end] -= units
    i = end
    while i != _NO_ITEM:
        k = merged.taker[i]
        flow = after(merged.flow, k * m)
        flow[i] = units + (flow[i] if merged.holds[k] >> i & 1 else 0)
        merged.holds[k] |= 1 << i
        i = merged.given_up[i]
        if i != _NO_ITEM:
            flow[i] -= units
            if not flow[i]:
                merged.holds[k] ^= 1 << i
    return int(units)
