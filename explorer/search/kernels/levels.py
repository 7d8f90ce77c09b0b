"""The states that wait to be expanded: one hash table of rows for each level that holds any.

Tables are cut from one arena and reused, so memory follows the frontier and not the graph. A heap
gives the next level, so empty levels cost nothing. A key's first word is never zero, which marks a
free slot.
"""

import numpy as np

from explorer.runtime.threads import Threads
from explorer.search.kernels.containers import GOLDEN, Vector, copy, digest, extend, same
from explorer.search.kernels.rows import DIGITS, combine, copy_row, sort
from explorer.search.native.language import (
    Struct,
    Words,
    after,
    bit_length,
    compiled,
    high_bits,
    inlined,
    scratch,
)

_TABLE = 4
_LEVEL, _START, _SHIFT, _COUNT = range(_TABLE)
"""A table: its level, its place in the arena, 64 less the log of its slots, and its rows."""
_NEAR = 8
"""So many levels ahead are expected to be as large as the last, and get tables to match."""


class Levels(Struct):
    """One worker's share of the frontier."""

    words: int
    width: int
    """The words of a key, and of a row."""
    arena: Vector
    """Its first two rows stay free, and stand for any table that is not there."""
    unused: Words
    """For each size, the first table that is not in use, which links to the next."""
    directory: Vector
    """A hash table of the tables, by level."""
    directory_shift: int
    heap: Vector
    run: Vector
    """The rows of the level last taken, in canonical order."""
    spare: Vector
    digits: Words
    taken_level: int
    taken_rows: int
    """The level last taken, and its size."""

    def __init__(self, words: int, width: int, threads: Threads) -> None:
        super().__init__(words=words, width=width, unused=scratch(64), digits=scratch(DIGITS))
        self.arena = Vector(threads, 4096 * width, 2 * width)
        self.heap = Vector(threads)
        self.directory = Vector(threads, 256 * _TABLE, 256 * _TABLE)
        self.directory_shift = 64 - 8
        self.run = Vector(threads, 512 * width)
        self.spare = Vector(threads, 2048)

    def all_rows(self) -> tuple[Words, Words]:
        """A copy of every row, and the level of each."""
        arena = self.arena.words[: self.arena.size].reshape(-1, self.width)
        tables = self.directory.words[: self.directory.size].reshape(-1, _TABLE)
        tables = tables[np.argsort(tables[:, _START])]
        self.arena.threads.limits.reserve(32 * self.width * int(tables[:, _COUNT].sum()))
        return arena[np.flatnonzero(arena[:, 0])], np.repeat(tables[:, _LEVEL], tables[:, _COUNT])


@inlined
def home(directory: Words, shift: int, level: int, mixed: int, width: int) -> int:
    """Where in the arena a key with this digest most likely is, found with no branch.

    An arc never leads to level 0, which is what a free place of the directory holds.
    """
    table = after(directory, _TABLE * high_bits(level * GOLDEN, shift))
    place = table[_START] + width * high_bits(mixed, table[_SHIFT])
    return int(place * (table[_LEVEL] == level))


@inlined
def locate(levels: Levels, level: int, place: Words) -> None:
    """Put in `place` where a level's table starts, and its shift."""
    table = _table(levels, level)
    place[0] = table[_START]
    place[1] = table[_SHIFT] if table[_START] else 63


@inlined
def add(levels: Levels, level: int, row: Words, words: int, width: int) -> None:
    """Add a row, merged with that of the same state if there is one."""
    table = _table(levels, level)
    if not table[_START] or high_bits(2 * table[_COUNT], 64 - table[_SHIFT]):
        table = _enlarge(levels, level)
    slot = _slot(after(levels.arena.words, table[_START]), table[_SHIFT], row, words, width)
    if slot[0]:
        combine(slot, row, words, width)
    else:
        copy_row(row, slot, width)
        table[_COUNT] += 1


@inlined
def rows_at(levels: Levels, level: int) -> int:
    """How many rows it holds of a level."""
    return int(_table(levels, level)[_COUNT])


@inlined
def _slot(rows: Words, shift: int, key: Words, words: int, width: int) -> Words:
    k = high_bits(digest(key, words), shift)
    while not same(after(rows, k * width), key, words) and rows[k * width]:
        k = (k + 1) & high_bits(-1, shift)
    return after(rows, k * width)


@inlined
def _table(levels: Levels, level: int) -> Words:
    tables = levels.directory.words
    k = high_bits(level * GOLDEN, levels.directory_shift)
    while tables[_TABLE * k + _LEVEL] != level and tables[_TABLE * k + _START]:
        k = (k + 1) & high_bits(-1, levels.directory_shift)
    return after(tables, _TABLE * k)


@compiled
def _enlarge(levels: Levels, level: int) -> Words:
    """Give a level its first table, or a larger one."""
    if 4 * _TABLE * levels.heap.size >= levels.directory.size:
        _grow_directory(levels)
    table = _table(levels, level)
    width = levels.width
    old = table[_START]
    shift = 62
    if old:
        shift = table[_SHIFT] - (2 if table[_SHIFT] > 50 else 1)
    if level - levels.taken_level <= _NEAR:
        shift = min(shift, 63 - bit_length(levels.taken_rows))
    start = levels.unused[shift]
    if start:
        levels.unused[shift] = levels.arena.words[start + 1]
    else:
        start = levels.arena.size
        extend(levels.arena, width << (64 - shift))
    if old:
        if width == 2:  # the usual case gets code of its own
            _move_rows(levels, table, start, shift, 1, 2)
        else:
            _move_rows(levels, table, start, shift, levels.words, width)
        _release(levels, table)
    else:
        extend(levels.heap, 1)
        _sift(levels.heap.words, levels.heap.size - 1, level)
    table[_LEVEL], table[_START], table[_SHIFT] = level, start, shift
    return table


@inlined
def _move_rows(
    levels: Levels, table: Words, start: int, shift: int, words: int, width: int
) -> None:
    arena = levels.arena.words
    pairs = _find_rows(levels, table, width)
    for k in range(table[_COUNT]):
        row = after(arena, pairs[2 * k + 1])
        copy_row(row, _slot(after(arena, start), shift, row, words, width), width)
        row[0] = 0


@inlined
def _find_rows(levels: Levels, table: Words, width: int) -> Words:
    """A pair of words for each row, the second of which is its place. As many are spare."""
    arena = levels.arena.words
    levels.spare.size = 0
    pairs = extend(levels.spare, 4 * table[_COUNT] + 2)
    count = 0
    place = table[_START]
    for _ in range(1 << (64 - table[_SHIFT])):
        pairs[2 * count + 1] = place
        count += arena[place] != 0
        place += width
    return pairs


@inlined
def _release(levels: Levels, table: Words) -> None:
    levels.arena.words[table[_START] + 1] = levels.unused[table[_SHIFT]]
    levels.unused[table[_SHIFT]] = table[_START]


@compiled
def _grow_directory(levels: Levels) -> None:
    """Double the directory."""
    count = levels.directory.size
    levels.spare.size = 0
    old = extend(levels.spare, count)
    for k in range(count):
        old[k] = levels.directory.words[k]
        levels.directory.words[k] = 0
    extend(levels.directory, count)
    levels.directory_shift -= 1
    for k in range(0, count, _TABLE):
        if old[k + _START]:
            copy(after(old, k), _table(levels, old[k + _LEVEL]), _TABLE)


@compiled
def take(levels: Levels) -> None:
    """Move the lowest level to `run`."""
    level = levels.heap.words[0]
    width = levels.width
    arena = levels.arena.words
    table = _table(levels, level)
    count = table[_COUNT]
    pairs = _find_rows(levels, table, width)
    levels.taken_level, levels.taken_rows = level, count
    other = after(pairs, 2 * count + 2)
    for word in range(levels.words - 1, -1, -1):
        for k in range(count):
            pairs[2 * k] = arena[pairs[2 * k + 1] + word]
        if sort(pairs, other, count, levels.digits):
            pairs, other = other, pairs
    levels.run.size = 0
    rows = extend(levels.run, count * width)
    for k in range(count):
        copy_row(after(arena, pairs[2 * k + 1]), after(rows, k * width), width)
        arena[pairs[2 * k + 1]] = 0
    _release(levels, table)
    _drop_lowest(levels, level)


@inlined
def _drop_lowest(levels: Levels, level: int) -> None:
    """Drop the lowest level from the directory and the heap."""
    tables = levels.directory.words
    shift = levels.directory_shift
    k = high_bits(level * GOLDEN, shift)
    mask = high_bits(-1, shift)
    while tables[_TABLE * k + _LEVEL] != level:
        k = (k + 1) & mask
    hole = k
    k = (k + 1) & mask
    while tables[_TABLE * k + _START]:  # move up those that a search would no longer find
        if (k - high_bits(tables[_TABLE * k + _LEVEL] * GOLDEN, shift)) & mask >= (k - hole) & mask:
            copy(after(tables, _TABLE * k), after(tables, _TABLE * hole), _TABLE)
            hole = k
        k = (k + 1) & mask
    for k in range(_TABLE):
        tables[_TABLE * hole + k] = 0

    heap = levels.heap.words
    left = levels.heap.size - 1
    k = 0
    while 2 * k + 1 < left:
        child = 2 * k + 1
        child += child + 1 < left and heap[child + 1] < heap[child]
        heap[k] = heap[child]
        k = child
    _sift(heap, k, heap[left])
    levels.heap.size = left


@inlined
def _sift(heap: Words, k: int, level: int) -> None:
    while k and heap[(k - 1) >> 1] > level:
        heap[k] = heap[(k - 1) >> 1]
        k = (k - 1) >> 1
    heap[k] = level
