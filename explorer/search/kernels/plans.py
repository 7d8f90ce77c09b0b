"""Plans: all that the states of one profile have in common, worked out once and kept.

A plan is the number of sets, or −1 where the auction turns, and then batches of up to BATCH sets.
A batch is its numbers of sets and of gaps; for each set, the set and what one tick adds to the key;
and the gaps that bound its long steps. The twins are `rules.answers` and `auction.steps`.
"""

from collections.abc import Sequence

import numpy as np

from explorer.runtime.threads import Threads
from explorer.search.kernels import listing
from explorer.search.kernels.bids import Bids, demand_in_lanes, find_demand, value
from explorer.search.kernels.containers import HashTable, clear, extend, find, insert, pack
from explorer.search.kernels.gaps import find_gaps, uncancelled_step
from explorer.search.kernels.listing import FOR_STATE, TURNS, Lister, count_work
from explorer.search.kernels.listing import run as list_sets
from explorer.search.native.language import (
    HALVES,
    LANES,
    QUARTERS,
    Struct,
    Words,
    after,
    compiled,
    every_lane,
    high_bits,
    inlined,
    lesser_in,
    lowest,
    scratch,
    store_halves,
    store_quarters,
)

BATCH = 4 * LANES
GAP = 4
_WANTED, _OTHER, _LEAD, _BOUNDED = range(GAP)
"""A gap is lead − p[wanted] + p[other], and bounds the steps of the sets whose bits are set."""
_CACHE_WORDS = 1 << 21
_HALF = (1 << 32) - 1
"""The most that half a word holds."""
_FAR = 1 << 62


class Planner(Struct):
    """A bounded table from profile to plan."""

    lister: Lister
    plans: HashTable
    long: int
    collapses_null: int
    """Whether a bidder who demands the null item matters no further, as to a built-in rise."""
    is_current: int
    """Whether the plan last given serves for as long as the demand stays the same."""
    quarter_values: Words
    quarter_stride: int
    """In a small market: its values as in `Bids`, but four in a word. Else the stride is 0."""
    words: int
    fields: Words
    """By item: the word of the key that holds its price, its shift and its mask."""
    key: Words
    holding: Words
    """By item: the sets of a batch that it rises with. To a fall, all the others rise."""
    leaders: Words
    """Pairs of a bidder and the items whose gain may end a long step."""
    steps: Words
    bid_gaps: Words
    """Room for `find_gaps`. Where bids are signed, a plan has no gaps of its own."""

    def __init__(self, lister: Lister, words: int, threads: Threads) -> None:
        n, m = lister.bids.bidders + 1, lister.bids.items + 1
        super().__init__(lister=lister, words=words)
        self.plans = HashTable(threads)
        self.key = scratch(n + LANES)
        self.holding = scratch(m)
        self.leaders = scratch(2 * n)
        self.steps = scratch(BATCH)
        self.bid_gaps = scratch(lister.bids.stride + LANES)

    def start(self, legs: Sequence[int], fields: Words, *, long: bool) -> None:
        """Forget all plans, and make them for the lister's rule in an auction with these legs."""
        lister = self.lister
        lister.first_direction = legs[0] if len(legs) > 1 else 0
        self.long = long
        self.fields = fields
        self.collapses_null = (
            lister.listing != listing.ASKED and lister.direction > 0 and legs[0] > 0
        )
        self.plans.forget()
        self.steps[:] = 1

    def size_numbers(self, widest_gap: int) -> None:
        """A market is small if every set, and every gap between surpluses, fits a quarter word."""
        bids = self.lister.bids
        is_small = max(widest_gap, 1 << bids.items) < 1 << QUARTERS - 1
        self.quarter_stride = is_small * LANES * (bids.bidders // BATCH + 1)
        if is_small:
            values = np.zeros((bids.items + 1, 4 * self.quarter_stride), np.int16)
            values[:, : bids.stride] = bids.values
            self.quarter_values = values.view(np.int64)


@inlined
def plan_at_prices(planner: Planner, last_plan: Words) -> Words:
    """The plan at the prices in the lister's bids. Mostly it is that of the state before."""
    bids, key = planner.lister.bids, planner.key
    if not planner.quarter_stride:
        return current_plan(planner) if find_demand(bids) or not planner.is_current else last_plan
    values, stride, least = planner.quarter_values, planner.quarter_stride, planner.collapses_null
    if not demand_in_lanes(bids, values, stride, QUARTERS, least, key) and planner.is_current:
        return last_plan
    planner.is_current = True
    length = bids.bidders // 4 + 1
    place = find(planner.plans, key, length)
    if not place:
        find_demand(bids)
        place = _new_plan(planner, length)
    return after(planner.plans.entries.words, place)


@inlined
def current_plan(planner: Planner) -> Words:
    """The plan for the demand in the lister's bids. It lasts until the next call."""
    bids, plans = planner.lister.bids, planner.plans
    demand = bids.demand
    rows = bids.bidders + 1
    null = 1 << bids.items
    key = planner.key
    collapsed = null if planner.collapses_null else 0
    for b in range(rows):
        key[b] = null if demand[b] & collapsed else demand[b]
    length = pack(key, rows, bids.items + 1, key)
    planner.is_current = True
    place = find(plans, planner.key, length) or _new_plan(planner, length)
    return after(plans.entries.words, place)


@compiled
def _new_plan(planner: Planner, length: int) -> int:
    lister, entries, words = planner.lister, planner.plans.entries, planner.words
    list_sets(lister)
    if entries.size > _CACHE_WORDS:
        clear(planner.plans)
    if lister.scope == FOR_STATE:  # the plan is not kept, so it needs no key
        place = entries.size
    else:
        place = insert(planner.plans, planner.key, length)
    extend(entries, 1)[0] = -1 if lister.scope == TURNS else lister.sets.size
    leaders = _find_leaders(planner) if planner.long and not lister.bids.signed else 0
    for first in range(0, lister.sets.size, BATCH):
        sets = after(lister.sets.words, first)
        count = min(BATCH, lister.sets.size - first)
        head = entries.size
        batch = extend(entries, 2 + count * (1 + words))
        batch[0], batch[1] = count, 0
        for k in range(count):
            move = after(batch, 2 + k * (1 + words))
            rest = sets[k]
            for w in range(1 + words):
                move[w] = 0 if w else rest
            while rest and words:
                field = after(planner.fields, 3 * lowest(rest))
                rest &= rest - 1
                move[1 + field[0]] += (field[2] & 1) << field[1]
        if leaders:
            gaps = _add_gaps(planner, sets, count, leaders)
            entries.words[head + 1] = gaps
    if lister.scope == FOR_STATE:
        entries.size = place
        planner.is_current = False
    return place


@compiled
def _add_gaps(planner: Planner, sets: Words, count: int, leaders: int) -> int:
    """Footnote 4: a step ends when a bidder who demands only rising items gains another."""
    bids, entries, holding = planner.lister.bids, planner.plans.entries, planner.holding
    demand = bids.demand
    every = high_bits(-1, 64 - count)
    start = entries.size
    for i in range(bids.items + 1):
        holding[i] = 0 if planner.lister.direction > 0 else every
        for k in range(count):
            holding[i] ^= (sets[k] >> i & 1) << k
    for k in range(leaders):
        b, others = planner.leaders[2 * k], planner.leaders[2 * k + 1]
        only = every
        rest = demand[b]
        while rest:
            only &= holding[lowest(rest)]
            rest &= rest - 1
        while only and others:
            wanted, other = lowest(demand[b]), lowest(others)
            others &= others - 1
            if only & ~holding[other]:
                gap = extend(entries, GAP)
                gap[_LEAD] = value(bids, b, wanted) - value(bids, b, other)
                gap[_WANTED] = wanted
                gap[_OTHER] = other
                gap[_BOUNDED] = only & ~holding[other]
    return (entries.size - start) // GAP


@compiled
def _find_leaders(planner: Planner) -> int:
    """List the bidders who are the first to gain some item, with those items. Return how many."""
    bids, leaders = planner.lister.bids, planner.leaders
    count = 0
    for b in range(bids.bidders + 1):
        items = high_bits(-1, 63 - bids.items) & ~bids.demand[b]
        for k in range(count):
            items ^= _gained_sooner(bids, leaders[2 * k], b, items & leaders[2 * k + 1])
        if items:
            for k in range(count):
                shared = items & leaders[2 * k + 1]
                leaders[2 * k + 1] ^= _gained_sooner(bids, b, leaders[2 * k], shared)
            leaders[2 * count], leaders[2 * count + 1] = b, items
            count += 1
    return count


@inlined
def _gained_sooner(bids: Bids, rival: int, b: int, items: int) -> int:
    """Those items that a rival gains no later than b, in every rise in which b gains them."""
    if bids.demand[rival] & ~bids.demand[b]:
        return 0
    wanted = lowest(bids.demand[rival])
    margin = value(bids, rival, wanted) - value(bids, b, wanted)
    sooner = 0
    while items:
        i = lowest(items)
        items &= items - 1
        sooner |= (value(bids, rival, i) - value(bids, b, i) >= margin) << i
    return sooner


@inlined
def find_steps(planner: Planner, gaps: Words, gap_count: int, set_count: int) -> None:
    """The long steps of a batch, many at once in parts of words. One past those is found alone."""
    prices = planner.lister.bids.prices
    low = every_lane(-1)
    high = every_lane(-1)
    if planner.quarter_stride:
        for k in range(gap_count):
            gap = after(gaps, GAP * k)
            low = lesser_in(gap[_BOUNDED], low, _width(gap, prices), QUARTERS)
        store_quarters(planner.steps, low)
        return
    for k in range(gap_count):
        gap = after(gaps, GAP * k)
        now = min(_width(gap, prices), _HALF)
        low = lesser_in(gap[_BOUNDED], low, now, HALVES)
        high = lesser_in(gap[_BOUNDED] >> 2 * LANES, high, now, HALVES)
    store_halves(planner.steps, low)
    store_halves(after(planner.steps, 2 * LANES), high)
    for a in range(set_count):
        if planner.steps[a] != _HALF:
            continue
        step = _FAR
        for k in range(gap_count):
            gap = after(gaps, GAP * k)
            step = min(step, _width(gap, prices) | _FAR * (~gap[_BOUNDED] >> a & 1))
        planner.steps[a] = step


@inlined
def _width(gap: Words, prices: Words) -> int:
    return int(gap[_LEAD] - prices[gap[_WANTED]] + prices[gap[_OTHER]])


@compiled
def find_signed_steps(planner: Planner, moves: Words, set_count: int) -> None:
    """The long steps of a batch where bids are signed. Which of them cancel depends on prices."""
    bids = planner.lister.bids
    for a in range(set_count):
        count_work(planner.lister, bids.bidders >> 2)
        find_gaps(bids, moves[a * (1 + planner.words)], planner.bid_gaps)
        planner.steps[a] = uncancelled_step(bids, planner.bid_gaps, planner.lister.direction)
