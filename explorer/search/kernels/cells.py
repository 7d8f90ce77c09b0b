"""Cells as difference-bound matrices, and their successors. docs/cells.md explains the method.

A cell's key is every bidder's demand set, then I⁺(p). In its matrix, d[i, j] is the least upper
bound on p_i − p_j, and index m is the null item, whose price is zero.
"""

from typing import Any, NamedTuple

import numpy as np

from explorer.search.frontier import Ints
from explorer.search.kernels.jit import helper, inlined, kernel
from explorer.search.kernels.machine import lowest
from explorer.search.kernels.sets import Families, find, largest
from explorer.search.kernels.words import (
    NULL_BIT,
    Need,
    copy,
    digest_of,
    index,
    registers,
    same,
    scatter,
)

UNBOUNDED = 1 << 61
"""A bound of over half of this is no bound."""


class Table(NamedTuple):
    """Keys in the order in which they came, and a hash table of their numbers, counted from 1."""

    keys: Ints
    slots: Ints
    used: Ints


class Splitter(NamedTuple):
    """The market, and the room to split one cell."""

    values: Ints
    """Net values by bidder, with a last column for the null item."""
    bounds: Ints
    keys: Ints
    """With `bounds`, a stack of parts of the cell, and the keys of where they go."""
    resume: Ints
    near: Any
    """The pairs of a bidder and an item whose surplus gap can be 1."""
    tests: Ints
    """Those of them that matter to the set at hand."""
    arcs: Ints
    """Source, set and target. No room here means that arcs are only counted."""
    at: Any


def new_table(width: int, room: int) -> Table:
    """An empty table for a power of two of keys."""
    keys = np.empty((room, width), np.int64)
    return Table(keys, np.zeros(4 * room, np.int64), np.zeros(1, np.int64))


def new_splitter(values: Ints) -> Splitter:
    """A worker's scratch space."""
    n, size = values.shape
    return Splitter(
        values,
        bounds=np.empty((size + 1, size, size), np.int64),
        keys=np.empty((size + 1, n + 1), np.int64),
        resume=np.empty(size + 1, np.int64),
        near=registers("bidder", "wanted", "item", "bit", "limit", count=n * size),
        tests=np.empty(n * size, np.int64),
        arcs=np.empty((0, 3), np.int64),
        at=registers("cursor", "end", "next_set", "near", "arcs", "fuel"),
    )


@kernel
def enter(table: Table, keys: Ints) -> None:
    """Add the keys that are new. There must be room for all."""
    for k in range(len(keys)):
        _enter(table, keys[k])


@inlined
def _slot(table: Table, key: Ints) -> int:
    k = scatter(digest_of(key, len(key)), len(table.slots))
    while table.slots[k] and not same(key, table.keys[index(table.slots[k] - 1)], len(key)):
        k = (k + 1) & (len(table.slots) - 1)
    return k


@helper
def _enter(table: Table, key: Ints) -> None:
    k = _slot(table, key)
    if not table.slots[k]:
        copy(key, table.keys[table.used[0]])
        table.used[0] += 1
        table.slots[k] = table.used[0]


@kernel
def describe(values: Ints, key: Ints, d: Ints) -> None:
    """Fill in the matrix of a cell."""
    n, m = len(values), len(d) - 1
    for i in range(m + 1):
        for j in range(m + 1):
            d[i, j] = UNBOUNDED * (i != j)
    for i in range(m):
        d[m, i], d[i, m] = (-1, UNBOUNDED) if key[n] >> i & 1 else (0, 0)
    for b in range(n):
        a = min(lowest(key[b]), m)
        for j in range(m + 1):
            tied = key[b] & _bit(j, m) != 0
            d[a, j] = min(d[a, j], values[b, a] - values[b, j] - (not tied))
            if tied:
                d[j, a] = min(d[j, a], values[b, j] - values[b, a])
    for k in range(m + 1):
        for i in range(m + 1):
            for j in range(m + 1):
                d[i, j] = min(d[i, j], d[i, k] + d[k, j])


@inlined
def _bit(item: int, m: int) -> int:
    return 1 << item if item < m else NULL_BIT


@inlined
def _tighten(d: Ints, tighter: Ints, a: int, b: int, bound: int) -> None:
    """Add p_a − p_b ≤ bound, which must leave some prices, and keep every bound least."""
    for i in range(len(d)):
        through = d[i, index(a)] + bound
        for j in range(len(d)):
            tighter[i, j] = min(d[i, j], through + d[index(b), j])


@kernel
def close(splitter: Splitter, families: Families, known: Table, new: Table, flaws: Ints) -> Need:
    """Expand the known cells from the cursor on, and put their unknown successors in `new`.

    `flaws` gets, for each cell, a weakly underdemanded set or 0, and whether it has no arcs.
    """
    at, n = splitter.at[0], len(splitter.values)
    while at.cursor < at.end:
        key = known.keys[at.cursor]
        # By Hall's theorem, WUD is empty just if I⁺ would be in excess demand with nothing else.
        for b in range(n):
            families.profile[b] = key[b] & key[n] or -1
        flaws[at.cursor, 0] = key[n] & ~largest(families, key[n])
        entry = find(families, key)
        if not entry:
            return Need.FAMILIES
        flaws[at.cursor, 1] = families.pool[entry] == 0
        _survey(splitter, key)
        while at.next_set < families.pool[entry]:
            arcs = _raise(splitter, known, new, families.pool[entry + 1 + at.next_set])
            if arcs < 0:
                return Need.CELLS
            at.next_set, at.arcs, at.fuel = at.next_set + 1, at.arcs + arcs, at.fuel - arcs
            if at.fuel < 0:
                return Need.PAUSE
        at.cursor, at.next_set = at.cursor + 1, 0
    return Need.NOTHING


@inlined
def _survey(splitter: Splitter, key: Ints) -> None:
    values, d, count = splitter.values, splitter.bounds[0], 0
    describe(values, key, d)
    for b in range(len(values)):
        if key[b] > 0:
            a = lowest(key[b])
            for j in range(len(d)):
                limit, bit = values[b, a] - values[b, j] - 1, _bit(j, len(d) - 1)
                if d[a, j] == limit:
                    pair = splitter.near[count]
                    pair.bidder, pair.wanted, pair.item, pair.bit, pair.limit = b, a, j, bit, limit
                    count += 1
    splitter.at[0].near = count


@inlined
def _raise(splitter: Splitter, known: Table, new: Table, S: int) -> int:
    """Find every cell that the cell at hand enters when S rises by one; -1 if `new` fills up."""
    at, bounds, keys, near = splitter.at[0], splitter.bounds, splitter.keys, splitter.near
    source, n = known.keys[at.cursor], len(splitter.values)
    for b in range(n):
        keys[1, b] = source[b] & ~S or source[b]
    keys[1, n] = source[n] | S
    tests = arcs = 0
    for k in range(at.near):
        splitter.tests[index(tests)] = k
        tests += (source[index(near[k].bidder)] & ~S | near[k].bit & S) == 0
    # Each step down the stack fixes one more difference of prices, so it holds at most m of them.
    depth, t, pristine = 1, 0, True
    while depth:
        while t < tests:
            pair, d = near[index(splitter.tests[t])], bounds[0 if pristine else index(depth)]
            a, j, t = index(pair.wanted), index(pair.item), t + 1
            if d[a, j] == pair.limit:
                if -d[j, a] < pair.limit:
                    copy(keys[depth], keys[depth + 1])
                    if t < tests:
                        _tighten(d, bounds[depth + 1], j, a, -pair.limit)  # the gap is 1
                        _tighten(d, bounds[depth], a, j, pair.limit - 1)  # or else it is more
                    splitter.resume[depth], depth, pristine = t, depth + 1, False
                keys[depth, index(pair.bidder)] |= pair.bit
        target = known.slots[_slot(known, keys[depth])]
        if not target:
            if new.used[0] == len(new.keys):
                return -1
            _enter(new, keys[depth])
        if len(splitter.arcs):
            arc = splitter.arcs[at.arcs + arcs]
            arc[0], arc[1], arc[2] = at.cursor, S, target - 1
        arcs, depth = arcs + 1, depth - 1
        t = splitter.resume[depth]
    return arcs
