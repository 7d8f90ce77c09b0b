"""A list and a hash table of words."""

import numpy as np

from explorer.runtime.threads import Threads
from explorer.search.native.language import (
    Struct,
    Words,
    after,
    call_python,
    compiled,
    high_bits,
    inlined,
    lowest,
)

GOLDEN = 0x9E3779B97F4A7C15 - (1 << 64)
"""2^64 over the golden ratio. The high bits of its multiples are evenly spread."""
_PLACE = (1 << 40) - 1


class Vector(Struct):
    """A list of words. When it grows it moves, so an address within it does not last."""

    words: Words
    size: int
    capacity: int

    def __init__(self, threads: Threads, capacity: int = 64, size: int = 0) -> None:
        super().__init__(
            words=np.zeros(capacity, np.int64), capacity=capacity, size=size, threads=threads
        )

    def on_request(self, request: int) -> None:
        """Make room for so many words, within the run's limit on memory."""
        self.threads.poll()
        self.threads.limits.reserve(8 * max(request, self.capacity) * self.threads.size)
        # Words cost nothing until they are used, so small vectors grow in leaps and seldom move.
        leap = min(64 * self.capacity, 1 << 22)
        words = np.zeros(max(request, 2 * self.capacity, leap), np.int64)
        words[: self.size] = self.words[: self.size]
        self.words = words
        self.capacity = len(words)

    def drain(self, width: int) -> Words:
        """Take the words out, as rows."""
        rows = self.words[: self.size].reshape(-1, width).copy()
        self.size = 0
        return rows

    def fill(self, words: Words | list[int]) -> None:
        """Hold these words and no others."""
        if len(words) > self.capacity:
            self.on_request(len(words))
        self.words[: len(words)] = words
        self.size = len(words)


@inlined
def extend(vector: Vector, count: int) -> Words:
    """Lengthen it, and return the new words. Those never used before are zero."""
    used = vector.size
    if used + count > vector.capacity:
        call_python(vector, used + count)
    vector.size = used + count
    return after(vector.words, used)


@inlined
def copy(source: Words, target: Words, count: int) -> None:
    """The first `count` words."""
    for k in range(count):
        target[k] = source[k]


@inlined
def same(a: Words, b: Words, count: int) -> bool:
    """Whether the first `count` words agree."""
    difference = 0
    for k in range(count):
        difference |= a[k] ^ b[k]
    return difference == 0


@inlined
def digest(words: Words, count: int) -> int:
    """One word whose high bits depend on all of these."""
    mixed = 0
    for k in range(count):
        mixed = ((mixed ^ high_bits(mixed, 29)) + words[k]) * GOLDEN
    return mixed


@inlined
def pack(fields: Words, count: int, bits: int, packed: Words) -> int:
    """Put small numbers side by side, none across two words. Return how many words they take."""
    length = word = shift = 0
    for k in range(count):
        if shift + bits > 64:
            packed[length] = word
            length += 1
            word = 0
            shift = 0
        word |= fields[k] << shift
        shift += bits
    packed[length] = word
    return length + 1


class HashTable(Struct):
    """A hash table whose keys are runs of words. Whole keys are compared, never just digests."""

    entries: Vector
    """In the order of insertion: the key's length, the key, and whatever was put after it."""
    slots: Vector
    """Each holds the place of an entry, under some bits of its digest."""
    spare: Vector
    count: int

    def __init__(self, threads: Threads) -> None:
        slots = Vector(threads, 256, 256)
        spare = Vector(threads, 0)
        super().__init__(entries=Vector(threads, 1024, 1), slots=slots, spare=spare)

    def forget(self) -> None:
        """`clear`, from Python, which cannot tell if a kernel swapped `slots` and `spare`."""
        self.entries.size = 1
        self.count = 0
        for vector in (self.slots, self.spare):
            vector.words[: vector.size] = 0


@inlined
def _slot(table: HashTable, key: Words, length: int, mixed: int) -> Words:
    slots = table.slots.words
    entries = table.entries.words
    mask = table.slots.size - 1
    k = high_bits(mixed, 64 - lowest(mask + 1))
    while slots[k]:
        entry = after(entries, slots[k] & _PLACE)
        tagged = high_bits(slots[k] ^ (mixed << 24), 40) == 0
        if tagged and entry[0] == length and same(after(entry, 1), key, length):
            break
        k = (k + 1) & mask
    return after(slots, k)


@compiled
def find(table: HashTable, key: Words, length: int) -> int:
    """The place in `entries` just after the key, or 0 if it is not there."""
    slot = _slot(table, key, length, digest(key, length))[0]
    return (slot & _PLACE) + 1 + length if slot else 0


@compiled
def insert(table: HashTable, key: Words, length: int) -> int:
    """The same, once the key is there. The caller extends `entries` by a new key's value."""
    if 2 * table.count >= table.slots.size:
        _rehash(table)
    mixed = digest(key, length)
    slot = _slot(table, key, length, mixed)
    if not slot[0]:
        slot[0] = (mixed << 24) & ~_PLACE | table.entries.size
        entry = extend(table.entries, 1 + length)
        entry[0] = length
        copy(key, after(entry, 1), length)
        table.count += 1
    return int(slot[0] & _PLACE) + 1 + length


@compiled
def clear(table: HashTable) -> None:
    """Forget every entry."""
    table.entries.size = 1
    table.count = 0
    slots = table.slots.words
    for k in range(table.slots.size):
        slots[k] = 0


@compiled
def _rehash(table: HashTable) -> None:
    old, new = table.slots, table.spare
    new.size = 0
    mask = 2 * old.size - 1
    slots = extend(new, mask + 1)
    for k in range(mask + 1):
        slots[k] = 0
    for k in range(old.size):
        if old.words[k]:
            entry = after(table.entries.words, old.words[k] & _PLACE)
            home = high_bits(digest(after(entry, 1), entry[0]), 64 - lowest(mask + 1))
            while slots[home]:
                home = (home + 1) & mask
            slots[home] = old.words[k]
    table.slots = new
    table.spare = old
