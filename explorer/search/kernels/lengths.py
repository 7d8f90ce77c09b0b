"""Counting the paths of a graph by length. The twin is in `graphs.lengths`.

A state's row counts the paths from the start to it. After its head come the limbs of those counts:
the lowest limb for each length, then the next, and so on. Zeros follow each, to fill the lanes.
"""

import numpy as np

from explorer.runtime.threads import Threads
from explorer.search.kernels.containers import Vector, extend
from explorer.search.native.language import (
    LANES,
    Struct,
    Words,
    after,
    bit_length,
    compiled,
    inlined,
    load,
    plus,
    scratch,
    store,
)

_HEAD = 4
_SHORTEST, _SPAN, _LIMBS, _ROOM = range(_HEAD)
"""The least length, how many lengths and limbs there are, and the log of the row's words."""


class LengthCounter(Struct):
    """A graph in which every arc leads to a later state, and the rows that are still needed."""

    first: Words
    sources: Words
    """Where the arcs into each state start, and the state that each arc leaves."""
    uses_left: Words
    places: Words
    """By state: how many of its successors have no row yet, and where its own row is."""
    arena: Vector
    unused: Words
    """For each size, the first row that is not in use, which links to the next."""
    limb_bits: int
    """So few that the limbs of all of a state's predecessors can be added in a word."""
    done: int
    end: int
    """The states that have had their rows, and the first that gets none in this call."""

    def __init__(self, first: Words, sources: Words, threads: Threads) -> None:
        states = len(first) - 1
        super().__init__(first=first, sources=sources, unused=scratch(64), done=1)
        self.uses_left = np.bincount(sources, minlength=states).astype(np.int64)
        self.places = np.ones(states, np.int64)
        self.limb_bits = 62 - int(np.diff(first).max()).bit_length()
        self.arena = Vector(threads)
        self.arena.fill([0, 0, 1, 1, 4, 1, *[0] * 11])  # at place 1: one path of no arcs

    def counts(self, state: int) -> dict[int, int]:
        """The row of a state that is done, and still needed."""
        row = self.arena.words[self.places[state] :]
        shortest, span, limbs, _ = row[:_HEAD].tolist()
        table = row[_HEAD : _HEAD + limbs * (span + LANES)].reshape(limbs, -1)
        return {
            length: sum(limb << k * self.limb_bits for k, limb in enumerate(column))
            for length, column in enumerate(table.T[:span].tolist(), shortest)
        }


@compiled
def run(counter: LengthCounter) -> None:
    """Give the states up to `end` their rows."""
    for state in range(counter.done, counter.end):
        sources = after(counter.sources, counter.first[state])
        count = counter.first[state + 1] - counter.first[state]
        counter.places[state] = _new_row(counter, sources, count)
        row = after(counter.arena.words, counter.places[state])
        for k in range(count):
            place = counter.places[sources[k]]
            before = after(counter.arena.words, place)
            _add(row, before)
            counter.uses_left[sources[k]] -= 1
            if not counter.uses_left[sources[k]]:
                before[0] = counter.unused[before[_ROOM]]
                counter.unused[before[_ROOM]] = place
        _carry(row, counter.limb_bits)
    counter.done = counter.end


@inlined
def _new_row(counter: LengthCounter, sources: Words, count: int) -> int:
    """The place of a row of zeros that fits the paths by way of these, with a limb to spare."""
    shortest = 1 << 62
    end = limbs = 0
    for k in range(count):
        before = after(counter.arena.words, counter.places[sources[k]])
        shortest = min(shortest, before[_SHORTEST] + 1)
        end = max(end, before[_SHORTEST] + 1 + before[_SPAN])
        limbs = max(limbs, before[_LIMBS] + 1)
    words = _HEAD + limbs * (end - shortest + LANES)
    room = bit_length(words - 1)
    place = counter.unused[room]
    if place:
        counter.unused[room] = counter.arena.words[place]
    else:
        place = counter.arena.size
        extend(counter.arena, 1 << room)
    row = after(counter.arena.words, place)
    for k in range(words):
        row[k] = 0
    row[_SHORTEST], row[_SPAN], row[_LIMBS], row[_ROOM] = shortest, end - shortest, limbs, room
    return int(place)


@inlined
def _add(row: Words, before: Words) -> None:
    span = before[_SPAN]
    source = after(before, _HEAD)
    target = after(row, _HEAD + before[_SHORTEST] + 1 - row[_SHORTEST])
    for _ in range(before[_LIMBS]):
        for k in range(0, span, LANES):
            store(after(target, k), plus(load(after(target, k)), load(after(source, k))))
        source = after(source, span + LANES)
        target = after(target, row[_SPAN] + LANES)


@inlined
def _carry(row: Words, bits: int) -> None:
    """Settle the limbs, and drop the last if it is not needed."""
    stride = row[_SPAN] + LANES
    limbs = after(row, _HEAD)
    last = (row[_LIMBS] - 1) * stride
    for k in range(last):
        limbs[k + stride] += limbs[k] >> bits
        limbs[k] &= (1 << bits) - 1
    used = 0
    for k in range(last, last + stride):
        used |= limbs[k]
    row[_LIMBS] -= not used
