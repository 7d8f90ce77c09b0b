"""The sets that may move at a profile. The twin is `auction.enumeration`.

The sweep and the cells both get their sets here: by matching, or else by asking the rule. Where
bids have quantities, `quantities` takes the place of matching.
"""

import threading
from functools import lru_cache

from explorer.auction.demand import NULL, Items, Profile
from explorer.auction.market import Economy
from explorer.auction.quantities import Quantities
from explorer.auction.rules import BuiltInRule, Listing
from explorer.auction.steps import Direction
from explorer.runtime.limits import Limits
from explorer.runtime.stops import Cause, Stopped
from explorer.runtime.threads import Threads
from explorer.search import kernels
from explorer.search.kernels.bids import Bids, items_of, words_of
from explorer.search.kernels.containers import Vector, extend
from explorer.search.kernels.quantities import MergedBids, excess, largest_within, merge
from explorer.search.native.language import (
    Struct,
    Words,
    after,
    call_python,
    compiled,
    inlined,
    lowest,
    scratch,
    size,
)
from explorer.search.rules import answers
from explorer.search.rules.answers import Asker, ListedAnswer

ASKED = 0
ALL, MINIMAL, LARGEST, SCANNED = map(int, Listing)
FOR_PROFILE, FOR_STATE, TURNS = range(3)
"""What an answer is good for; or that prices move the other way here."""
_RULE, _POLL, _OVERFLOW = range(3)
"""What the kernel can request of Python."""
_UNMATCHED = -1
_EXCLUDED = -2
"""In place of a bidder's item."""
_POLL_INTERVAL = 1 << 16


class Lister(Struct):
    """A rule, and the room to list its sets at the demand in `bids`."""

    bids: Bids
    listing: int
    direction: int
    first_direction: int
    """That of a two-way auction's first leg; else 0."""
    sets: Vector
    most_sets: int
    scope: int
    """Of the last answer: FOR_PROFILE, FOR_STATE or TURNS."""
    wanted: Words
    bidders: int
    """The demand sets that are being matched, and their number."""
    assigned: Words
    """Each of those bidders' item, by depth of the branching."""
    holder: Words
    via: Words
    """By item: the bidder who has it, and the one who labelled it."""
    merged: MergedBids
    """Only where bids have quantities."""
    until_poll: int
    """Matchings left before Python may look at the run's limits."""

    def __init__(
        self,
        bids: Bids,
        listing: int | None,
        direction: int,
        threads: Threads,
        asker: Asker | None = None,
    ) -> None:
        n, m = bids.bidders, bids.items
        super().__init__(threads=threads, sets=Vector(threads), until_poll=_POLL_INTERVAL)
        self.wanted = scratch(n + 1)
        self.assigned = scratch((m + 4) * n)
        self.holder = scratch(m)
        self.via = scratch(m)
        self.reset(bids, listing, direction, asker)

    def reset(self, bids: Bids, listing: int | None, direction: int, asker: Asker | None) -> None:
        """Take up a market of the same size, and a rule."""
        self.bids = bids
        if bids.weighted:
            self.merged = MergedBids(bids)
        self.listing = listing or ASKED
        self.direction = direction
        self.asker = asker
        self.last_answer: ListedAnswer | None = None
        self.most_sets = answers.MAX_SETS

    def on_request(self, request: int) -> None:
        """Ask the rule, or only see whether the run goes on."""
        self.threads.poll()
        if request == _OVERFLOW:
            raise Stopped(Cause.SETS, self.most_sets)
        if request == _RULE:
            assert self.asker
            listed = self.asker(self.bids.item_prices, self.bids.profile())
            if listed is not self.last_answer:  # neighbouring states mostly get the same one
                self._take(listed)

    def _take(self, listed: ListedAnswer) -> None:
        if listed.direction != self.direction:
            self.scope = TURNS
            self.sets.fill([])
        else:
            self.scope = FOR_STATE if listed.depends_on else FOR_PROFILE
            self.sets.fill(words_of(listed.sets, self.bids.items))
        self.last_answer = listed


def listed(profile: Profile, rule: BuiltInRule, direction: Direction) -> list[Items]:
    """What the kernels list for a built-in rule, so that a claim can test that."""
    m = profile.items
    seller = frozenset([NULL, *range(m)]) - profile.raised
    lister = _cached_lister(len(profile.demand), m, profile.quantities, threading.get_ident())
    lister.listing = rule.listing or ASKED
    lister.direction = direction
    lister.bids.demand[: lister.bids.bidders + 1] = words_of((*profile.demand, seller), m)
    kernels.LISTING(lister)
    return [items_of(S, m) for (S,) in lister.sets.drain(1).tolist()]


@lru_cache(maxsize=64)
def _cached_lister(bidders: int, items: int, quantities: Quantities, thread: int) -> Lister:
    """Setting one up takes several times as long as a listing."""
    limits = Limits()
    kernels.LISTING.wait(limits)
    bids = Bids(Economy(((0,) * items,) * bidders, (0,) * items, quantities))
    return Lister(bids, None, Direction.UP, Threads(1, limits))


@compiled
def run(lister: Lister) -> None:
    """Fill in `sets` and `scope`."""
    if lister.listing == ASKED:
        call_python(lister, _RULE)
        return
    lister.sets.size = 0
    lister.scope = FOR_PROFILE
    first = lister.first_direction
    if first and _in_other_leg(lister, first):
        lister.scope = TURNS
    elif lister.listing == SCANNED:
        _scan(lister, movable(lister, lister.direction))
    else:
        top = largest(lister, lister.direction, movable(lister, lister.direction))
        if top and lister.listing == LARGEST:
            _found(lister, top)
        elif top and lister.listing == MINIMAL:
            list_minimal(lister, 1, top, 0)
            _sort(lister.sets.words, lister.sets.size)
        elif top:
            list_all(lister, 1, top, 0)


@inlined
def _in_other_leg(lister: Lister, first: int) -> bool:
    """A two-way auction is in its first leg exactly where some set may move that way."""
    in_first_leg = largest(lister, first, movable(lister, first)) != 0
    return in_first_leg != (first == lister.direction)


@inlined
def movable(lister: Lister, direction: int) -> int:
    """Every item may rise, and those of I⁺(p) may fall."""
    every = ~(-1 << lister.bids.items)
    return every if direction > 0 else every & ~lister.bids.demand[lister.bids.bidders]


@compiled
def largest(lister: Lister, direction: int, allowed: int) -> int:
    """The largest set of allowed items in ED(p), or for a fall in ES(p). It starts a matching."""
    if lister.bids.weighted:
        merge(lister.merged, direction, allowed)
        count_work(lister, lister.bids.bidders >> 4)
        return within(lister, direction, 0, allowed)
    demand = lister.bids.demand
    count = 0
    for b in range(lister.bids.bidders):
        lister.wanted[count] = demand[b] & allowed
        lister.assigned[count] = _UNMATCHED
        takes_part = demand[b] & ~allowed == 0 if direction > 0 else demand[b] & allowed != 0
        count += takes_part
    lister.bidders = count
    return within(lister, direction, 0, allowed)


@compiled
def list_all(lister: Lister, depth: int, top: int, fixed: int) -> None:
    """Add the family's sets that lie in `top` and hold the fixed items."""
    _found(lister, top)
    rest = top & ~fixed
    while rest:
        item = rest & -rest
        smaller = within(lister, lister.direction, depth, top ^ item)
        if smaller and not fixed & ~smaller:
            list_all(lister, depth + 1, smaller, fixed)
        rest ^= item
        fixed |= item


@compiled
def list_minimal(lister: Lister, depth: int, top: int, fixed: int) -> None:
    """The same for its minimal sets. They are connected, and so grow by a neighbour at a time."""
    direction = lister.direction
    inside = 0
    while not inside:
        near = next_to(lister, fixed, top) if fixed else top
        if not near:
            return
        item = near & -near
        smaller = within(lister, direction, depth, top ^ item)
        if smaller and not fixed & ~smaller:
            list_minimal(lister, depth + 1, smaller, fixed)
        fixed |= item
        inside = within(lister, direction, depth, fixed)
    rest = fixed
    while rest and inside == fixed and not within(lister, direction, depth, fixed ^ (rest & -rest)):
        rest &= rest - 1
    if not rest:
        _found(lister, fixed)


@inlined
def next_to(lister: Lister, fixed: int, top: int) -> int:
    """The other items of `top` that are demanded with a fixed one, by a bid that counts there."""
    demand = lister.bids.demand
    outside = ~top if lister.direction > 0 else 0
    near = 0
    for b in range(lister.bids.bidders):
        near |= demand[b] if (demand[b] & fixed != 0) & (demand[b] & outside == 0) else 0
    return near & top & ~fixed


@compiled
def _sort(sets: Words, count: int) -> None:
    """Shell's sort, as the plain twin of the cell search takes them: from the first set on."""
    gap = count
    while gap > 1:
        gap = (gap + 1) // 3 | 1
        for first in range(gap, count):
            k, S = first, sets[first]
            while k >= gap and _holds_first_difference(sets[k - gap], S):
                sets[k] = sets[k - gap]
                k -= gap
            sets[k] = S


@inlined
def _holds_first_difference(S: int, T: int) -> bool:
    return S >> lowest(S ^ T) & 1 != 0


@compiled
def _found(lister: Lister, S: int) -> None:
    if lister.sets.size == lister.most_sets:
        call_python(lister, _OVERFLOW)
    extend(lister.sets, 1)[0] = S


@compiled
def _scan(lister: Lister, allowed: int) -> None:
    """OD(p), or for a fall WUD(p), by trying every subset."""
    demand = lister.bids.demand
    S = allowed & -allowed
    while S:
        if lister.bids.weighted:
            too_many = excess(lister.bids, lister.direction, S) > 0
        else:
            only = some = 0
            for b in range(lister.bids.bidders):
                only += demand[b] & ~S == 0
                some += demand[b] & S != 0
            too_many = (only if lister.direction > 0 else some) > size(S)
        if too_many == (lister.direction > 0):
            _found(lister, S)
        S = (S - allowed) & allowed
    if allowed >> 10:
        call_python(lister, _POLL)


@inlined
def count_work(lister: Lister, matchings: int) -> None:
    """After the work of so many small matchings, Python may look at the run's limits."""
    lister.until_poll -= matchings
    if lister.until_poll <= 0:
        lister.until_poll = _POLL_INTERVAL
        call_python(lister, _POLL)


@compiled
def within(lister: Lister, direction: int, depth: int, allowed: int) -> int:
    """Algorithms 1 and 2, from the assignment at `depth`. They leave theirs at the next depth."""
    weighted = lister.bids.weighted
    count_work(lister, 1 + lister.merged.count if weighted else 1)
    if weighted:
        return largest_within(lister.merged, direction, allowed)
    n = lister.bidders
    wanted = lister.wanted
    holder = lister.holder
    via = lister.via
    before, assigned = after(lister.assigned, depth * n), after(lister.assigned, (depth + 1) * n)
    taken = labelled = 0
    for b in range(n):
        i = before[b]
        left_out = wanted[b] & ~allowed != 0 if direction > 0 else wanted[b] & allowed == 0
        if left_out:
            i = _EXCLUDED
        elif i >= 0 and allowed >> i & 1:
            holder[i] = b
            taken |= 1 << i
        else:
            i = _UNMATCHED
        assigned[b] = i
    for start in range(n):
        if assigned[start] != _UNMATCHED:
            continue
        # No augmenting path ever passes through the items that a failed search labelled.
        b = start
        seen = labelled
        queue = 0
        free = allowed & ~taken
        while not wanted[b] & free:
            new = wanted[b] & allowed & ~seen
            seen |= new
            queue |= new
            while new:
                via[lowest(new)] = b
                new &= new - 1
            if not queue:
                labelled = seen
                break
            b = holder[lowest(queue)]
            queue &= queue - 1
        if wanted[b] & free:
            i = lowest(wanted[b] & free)
            taken |= 1 << i
            while i >= 0:
                holder[i] = b
                assigned[b], i = i, assigned[b]
                b = via[max(i, 0)]
    return labelled if direction > 0 else allowed & ~labelled
