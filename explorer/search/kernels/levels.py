"""The states that wait to be expanded: one hash table of rows for each level that holds any.

Tables are cut from one arena and reused, so memory follows the frontier and not the graph. A heap
gives the next level, so empty levels cost nothing. The first word of a key is never zero, and zero
marks an empty slot.
"""

from typing import Any, NamedTuple

import numpy as np

from explorer.search.frontier import Ints
from explorer.search.kernels.jit import helper, inlined, kernel
from explorer.search.kernels.machine import lowest, prefetch
from explorer.search.kernels.rows import DIGITS, combine, sort
from explorer.search.kernels.words import Need, copy, digest_of, index, registers, same, scatter

_TABLE = ("level", "start", "slots", "count")


class Levels(NamedTuple):
    """One worker's share of the frontier."""

    arena: Ints
    directory: Any
    """A hash table of the tables, by level. An entry without slots is empty."""
    heap: Ints
    free: Ints
    """For each power of two, the first unused table of that size, which links to the next."""
    digits: Ints
    at: Any


def new_levels(words: int, limbs: int) -> Levels:
    """An empty frontier."""
    at = registers("words", "limbs", "used", "levels")
    at[0] = words, limbs, 1, 0
    arena, free = np.zeros((1 << 10, words + 2 + limbs), np.int64), np.zeros(64, np.int64)
    heap, digits = np.empty(64, np.int64), np.empty(DIGITS, np.int64)
    return Levels(arena, registers(*_TABLE, count=256), heap, free, digits, at)


def with_larger_arena(levels: Levels) -> Levels:
    """The same frontier with twice the room for tables."""
    used = levels.at["used"][0]
    arena = np.zeros((2 * len(levels.arena), levels.arena.shape[1]), np.int64)
    arena[:used] = levels.arena[:used]
    return levels._replace(arena=arena)


def with_larger_directory(levels: Levels) -> Levels:
    """The same frontier with twice the room for levels."""
    directory = registers(*_TABLE, count=2 * len(levels.directory))
    relist(levels.directory, directory)
    return levels._replace(directory=directory, heap=np.tile(levels.heap, 2))


@kernel
def relist(old: Any, new: Any) -> None:
    """Enter the tables of one directory in another."""
    for k in range(len(old)):
        if old[k].slots:
            new[_entry(new, old[k].level)] = old[k]


@kernel
def add_all(levels: Levels, rows: Ints, row_levels: Ints) -> tuple[Need, int]:
    """Add rows until room runs out, and return how many went in."""
    for k in range(len(rows)):
        need = add(levels, row_levels[k], rows[k], levels.at[0].words, levels.at[0].limbs)
        if need != Need.NOTHING:
            return need, k
    return Need.NOTHING, len(rows)


@inlined
def add(levels: Levels, level: int, row: Ints, words: int, limbs: int) -> Need:
    """Add a row, merged with that of the same state if there is one."""
    table = levels.directory[_entry(levels.directory, level)]
    if 2 * table.count >= table.slots:
        need = _enlarge(levels, table, level)
        if need != Need.NOTHING:
            return need
    slot = levels.arena[_slot(levels.arena, table.start, table.slots, row, words)]
    if slot[0]:
        combine(slot, row, words, limbs, 0)
    else:
        for k in range(words + 2 + limbs):
            slot[k] = row[k]
        table.count += 1
    return Need.NOTHING


@inlined
def expect(levels: Levels, level: int, key: Ints, words: int) -> tuple[int, int]:
    """Where in the arena to look for a key, and where to give up. The fetch starts at once."""
    table = levels.directory[_entry(levels.directory, level)]
    home = table.start + scatter(digest_of(key, words), max(table.slots, 4))
    prefetch(levels.arena.ctypes.data + home * levels.arena.strides[0])
    return home, table.start + table.slots


@inlined
def probe(arena: Ints, k: int, end: int, key: Ints, words: int) -> int:
    """The first slot from k on that is empty or holds the key, or else `end` or more."""
    while k < end and not same(key, arena[index(k)], words) and arena[index(k), 0]:
        k += 1
    return index(k)


@inlined
def _slot(arena: Ints, start: int, slots: int, key: Ints, words: int) -> int:
    end = start + slots
    k = probe(arena, start + scatter(digest_of(key, words), slots), end, key, words)
    return k if k < end else probe(arena, start, end, key, words)


@inlined
def _entry(directory: Any, level: int) -> int:
    k = index(scatter(level, len(directory)))
    while directory[k].level != level and directory[k].slots:
        k = index((k + 1) & (len(directory) - 1))
    return k


@helper
def _enlarge(levels: Levels, table: Any, level: int) -> Need:
    """Give a level its first table, or one of twice the size."""
    arena, at = levels.arena, levels.at[0]
    slots = max(4, 2 * table.slots)
    if not table.slots and at.levels == len(levels.heap):
        return Need.DIRECTORY
    start = levels.free[lowest(slots)]
    if start:
        levels.free[lowest(slots)] = arena[start, 1]
    elif at.used + slots <= len(arena):
        start, at.used = at.used, at.used + slots
    else:
        return Need.ARENA
    if table.slots:
        for row in arena[table.start : table.start + table.slots]:
            if row[0]:
                copy(row, arena[_slot(arena, start, slots, row, at.words)])
                row[0] = 0
        _release(levels, table)
    else:
        _push(levels.heap, at.levels, level)
        at.levels += 1
    table.level, table.start, table.slots = level, start, slots
    return Need.NOTHING


@inlined
def _release(levels: Levels, table: Any) -> None:
    levels.arena[table.start, 1] = levels.free[lowest(table.slots)]
    levels.free[lowest(table.slots)] = table.start


@kernel
def first_count(levels: Levels) -> int:
    """How many states the lowest level holds."""
    return int(levels.directory[_entry(levels.directory, levels.heap[0])].count)


@kernel
def take(levels: Levels, rows: Ints, scratch: Ints) -> None:
    """Move the lowest level to `rows` in canonical order. `scratch` has 2 × (count + 1) pairs."""
    arena, at = levels.arena, levels.at[0]
    entry = _entry(levels.directory, levels.heap[0])
    table, count = levels.directory[entry], 0
    for k in range(table.start, table.start + table.slots):
        scratch[0, count, 1] = k
        count += arena[k, 0] != 0
    pairs, spare = scratch[0][:count], scratch[1][:count]
    for word in range(at.words - 1, -1, -1):
        for k in range(count):
            pairs[k, 0] = arena[pairs[k, 1], word]
        if sort(pairs, spare, levels.digits):
            pairs, spare = spare, pairs
    for k in range(count):
        copy(arena[pairs[k, 1]], rows[k])
        arena[pairs[k, 1], 0] = 0
    _release(levels, table)
    _unlist(levels.directory, entry)
    at.levels -= 1
    _pop(levels.heap, at.levels)


@inlined
def _unlist(directory: Any, hole: int) -> None:
    """Empty an entry, and move up those that a search would no longer find behind it."""
    k, mask = hole, len(directory) - 1
    while directory[(k + 1) & mask].slots:
        k = (k + 1) & mask
        if (k - scatter(directory[k].level, len(directory))) & mask >= (k - hole) & mask:
            directory[hole] = directory[k]
            hole = k
    directory[hole].slots = directory[hole].count = 0


@inlined
def _push(heap: Ints, k: int, level: int) -> None:
    while k and heap[(k - 1) // 2] > level:
        heap[k] = heap[(k - 1) // 2]
        k = (k - 1) // 2
    heap[k] = level


@inlined
def _pop(heap: Ints, left: int) -> None:
    k = 0
    while 2 * k + 1 < left:
        child = 2 * k + 1
        child += child + 1 < left and heap[child + 1] < heap[child]
        heap[k], k = heap[child], child
    _push(heap, k, heap[left])
