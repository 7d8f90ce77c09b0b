"""A cell as bounds on differences of prices, and its successors. The twin is `cells.bounds`.

A key packs the demand sets of the bidders, of the seller, and of the origin: the items whose price
has not moved. Prices that ties hold together are one *class*, so a matrix has a row for each class
and not for each item. Class 0 is that of the null item.
"""

import math

from explorer.runtime.threads import Threads
from explorer.search.kernels.bids import Bids, value
from explorer.search.kernels.containers import (
    HashTable,
    Vector,
    clear,
    copy,
    extend,
    find,
    insert,
    pack,
)
from explorer.search.native.language import (
    Struct,
    Words,
    after,
    compiled,
    high_bits,
    inlined,
    lowest,
    scratch,
)

UNBOUNDED = 1 << 61
"""A bound of over half of this is no bound."""
_PAIR = 7
_DEMAND, _ITEM, _WANTED, _OTHER, _LIMIT, _WORD, _BIT = range(_PAIR)
"""A bidder's demand and another item; their classes, and the difference of those at which the item
is one tick behind; and where in the key the bidder would gain it."""


class Splitter(Struct):
    """One thread's room to expand the cells from `first` to `end`."""

    bids: Bids
    direction: int
    first: int
    end: int
    length: int
    """The words of a key."""
    known: HashTable
    """Threads only read it. Between their turns, one of them inserts the `incoming` ones."""
    incoming: Vector
    new: HashTable
    cell: int
    classes: int
    class_of: Words
    offset: Words
    """By item: its price less that of its class."""
    bounds: Words
    keys: Words
    """Stacks of the parts of the cell, and of where each goes. The first matrix is the whole."""
    near: Words
    near_count: int
    """The pairs of a bidder and an item that can be one tick behind."""
    tests: Words
    test_count: int
    """Those of them that matter to the set at hand."""
    moved_demand: Words
    arcs: int
    keeps_arcs: int
    kept_arcs: Vector
    """Source, target and set."""
    events: Vector
    """Cell, kind and set."""

    def __init__(
        self, bids: Bids, direction: int, known: HashTable, keeps_arcs: bool, threads: Threads
    ) -> None:
        rows = bids.bidders + 2
        nodes = bids.items + 1
        super().__init__(
            bids=bids,
            direction=direction,
            known=known,
            keeps_arcs=keeps_arcs,
            new=HashTable(threads),
        )
        self.length = math.ceil(rows / (64 // nodes))
        self.class_of = scratch(2 * nodes)
        self.offset = scratch(nodes)
        self.bounds = scratch((nodes + 2) * nodes**2)
        self.keys = scratch((nodes + 2) * rows)
        self.near = scratch(_PAIR * (rows * nodes + 1))
        self.tests = scratch(rows * nodes + 1)
        self.moved_demand = scratch(rows)
        self.incoming = Vector(threads)
        self.kept_arcs = Vector(threads)
        self.events = Vector(threads)


@compiled
def begin(splitter: Splitter) -> None:
    """Insert the incoming cells, which are entries of other tables, and forget the last slice."""
    for k in range(0, splitter.incoming.size, 1 + splitter.length):
        entry = after(splitter.incoming.words, k)
        entry[0] = insert(splitter.known, after(entry, 1), splitter.length)
    splitter.incoming.size = 0
    if splitter.end:
        clear(splitter.new)


@compiled
def add_event(splitter: Splitter, kind: int, S: int) -> None:
    """Tell Python something about the cell at hand."""
    entry = extend(splitter.events, 3)
    entry[0], entry[1], entry[2] = splitter.cell, kind, S


@compiled
def _unpack(splitter: Splitter) -> None:
    """Put the demand of the cell at hand in `bids`."""
    key = after(splitter.known.entries.words, 2 + splitter.cell * (1 + splitter.length))
    demand = splitter.bids.demand
    bits = splitter.bids.items + 1
    shift = 0
    for b in range(splitter.bids.bidders + 2):
        if shift + bits > 64:
            key = after(key, 1)
            shift = 0
        demand[b] = key[0] >> shift & high_bits(-1, 64 - bits)
        shift += bits


@compiled
def load_cell(splitter: Splitter, cell: int) -> None:
    """Make it the cell at hand: find its demand, matrix, least prices and near pairs."""
    splitter.cell = cell
    _unpack(splitter)
    _find_classes(splitter)
    bids = splitter.bids
    class_of = splitter.class_of
    offset = splitter.offset
    d = splitter.bounds
    k = splitter.classes
    m = bids.items
    origin = bids.bidders + 1
    for i in range(k * k):
        d[i] = UNBOUNDED
    for i in range(k):
        d[i * k + i] = 0
    for b in range(origin + 1):
        a = lowest(bids.demand[b])
        rest = high_bits(-1, 63 - m) & ~bids.demand[b]
        lead = value(bids, b, a) - offset[a]
        while rest:
            j = lowest(rest)
            rest &= rest - 1
            place = class_of[a] * k + class_of[j]
            gap = lead - value(bids, b, j) + offset[j]
            if b == origin and splitter.direction < 0:  # a price that has moved is below it
                place = class_of[j] * k
                gap = -gap
            d[place] = min(d[place], gap - 1)
    for i in range(k):
        tighten(d, d, k, i, i, 0)
    for i in range(m):
        bids.prices[i] = offset[i] - d[class_of[i]]
    count = 0
    per_word = 64 // (m + 1)
    for b in range(origin):
        wanted = bids.demand[b]
        a = lowest(wanted)
        rest = high_bits(-1, 63 - m) & ~wanted
        lead = value(bids, b, a) - offset[a] - 1
        row = after(d, class_of[a] * k)
        while rest and not (splitter.direction > 0 and wanted >> m):
            j = lowest(rest)
            rest &= rest - 1
            if row[class_of[j]] == lead - value(bids, b, j) + offset[j]:
                pair = after(splitter.near, _PAIR * count)
                count += 1
                pair[_DEMAND] = wanted
                pair[_ITEM] = 1 << j
                pair[_LIMIT] = row[class_of[j]]
                pair[_WANTED] = class_of[a]
                pair[_OTHER] = class_of[j]
                pair[_WORD] = b // per_word
                pair[_BIT] = 1 << (b % per_word * (m + 1) + j)
    splitter.near_count = count


@inlined
def _find_classes(splitter: Splitter) -> None:
    """A class is known by its last item at first, so that the null item's has no offset."""
    bids, class_of, offset = splitter.bids, splitter.class_of, splitter.offset
    nodes = bids.items + 1
    last = after(class_of, nodes)
    for i in range(nodes):
        last[i] = i
        offset[i] = 0
    for b in range(bids.bidders + 2):
        a = lowest(bids.demand[b])
        rest = bids.demand[b] & (bids.demand[b] - 1)
        while rest:
            j = lowest(rest)
            rest &= rest - 1
            old, new = min(last[a], last[j]), max(last[a], last[j])
            apart = value(bids, b, a) - value(bids, b, j) + offset[j] - offset[a]
            apart = apart if old == last[a] else -apart
            for i in range(old + 1 if old != new else 0):
                offset[i] += apart * (last[i] == old)
                last[i] = new if last[i] == old else last[i]
    count = 0
    for i in range(nodes - 1, -1, -1):
        class_of[i] = count if last[i] == i else class_of[last[i]]
        count += last[i] == i
    splitter.classes = count


@compiled
def tighten(d: Words, tighter: Words, k: int, a: int, b: int, bound: int) -> None:
    """Add p_a − p_b ≤ bound, which must leave some prices. The two matrices may be one."""
    for i in range(k):
        through = d[i * k + a] + bound
        for j in range(k):
            tighter[i * k + j] = min(d[i * k + j], through + d[b * k + j])


@compiled
def follow(splitter: Splitter, S: int) -> None:
    """Find every cell that the one at hand enters when S moves by a tick."""
    bids = splitter.bids
    moved = splitter.moved_demand
    count = 0
    rising = S if splitter.direction > 0 else ~S
    origin = bids.bidders + 1
    for b in range(origin):
        moved[b] = bids.demand[b] & ~rising or bids.demand[b]
    moved[origin] = bids.demand[origin] & ~S
    pack(moved, origin + 1, bids.items + 1, after(splitter.keys, splitter.length))
    for t in range(0, _PAIR * splitter.near_count, _PAIR):
        splitter.tests[count] = t
        count += splitter.near[t + _DEMAND] & ~rising | splitter.near[t + _ITEM] & rising == 0
    splitter.test_count = count
    _split(splitter, S, splitter.bounds, 1, 0)


@compiled
def _split(splitter: Splitter, S: int, d: Words, depth: int, first: int) -> None:
    """Each step down the stack fixes one more difference of prices, so the stack is short."""
    k = splitter.classes
    length = splitter.length
    tests = splitter.test_count
    key = after(splitter.keys, depth * length)
    own = after(splitter.bounds, depth * k * k)
    for t in range(first, tests):
        pair = after(splitter.near, splitter.tests[t])
        a, j, limit = pair[_WANTED], pair[_OTHER], pair[_LIMIT]
        if d[a * k + j] == limit and -d[j * k + a] == limit:
            key[pair[_WORD]] |= pair[_BIT]
        elif d[a * k + j] == limit:
            copy(key, after(key, length), length)
            key[length + pair[_WORD]] |= pair[_BIT]
            if t + 1 < tests:
                tighten(d, after(own, k * k), k, j, a, -limit)
                tighten(d, own, k, a, j, limit - 1)
            _split(splitter, S, after(own, k * k), depth + 1, t + 1)
            d = own
    place = find(splitter.known, key, length)
    if not place:
        insert(splitter.new, key, length)
    splitter.arcs += 1
    if splitter.keeps_arcs:  # a new cell goes by its place among the new ones, below zero
        arc = extend(splitter.kept_arcs, 3)
        arc[0] = splitter.cell
        arc[1] = place or -find(splitter.new, key, length)
        arc[2] = S
