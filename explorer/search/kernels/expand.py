"""Expanding states: from a row to its sets, and from each set to a successor's row."""

from typing import Any, NamedTuple

import numpy as np

from explorer.search.frontier import Ints
from explorer.search.kernels.bids import BATCH, Bids, long_steps, new_bids, update_demand
from explorer.search.kernels.jit import helper, inlined, kernel
from explorer.search.kernels.levels import Levels, add, expect, first_count, probe, take
from explorer.search.kernels.machine import size
from explorer.search.kernels.rows import carry, combine
from explorer.search.kernels.sets import Families, find
from explorer.search.kernels.words import Need, copy, index, registers
from explorer.search.packing import Packing

_TRACED = 1 << 16
_QUEUE = 192
"""Arcs wait until there are this many, so that their cache misses overlap."""


class Search(NamedTuple):
    """The market, the state at hand, and how far a worker has come."""

    bids: Bids
    fields: Ints
    spread: Ints
    row: Ints
    keys: Ints
    arcs: Any
    """The queue: each arc's source row, its successor's key and level, and the slots to look in."""
    traced_states: Ints
    """Prices, then the number of arcs. No room here means that no graph is kept."""
    traced_arcs: Ints
    """The set and the length of the step."""
    at: Any


def new_search(values: Ints, packing: Packing, limbs: int, long: bool, trace: bool) -> Search:
    """A worker's scratch space."""
    at = registers(
        *("long", "level", "cursor", "end", "arc", "states", "arcs", "limit", "fuel"),
        *("entry", "queued", "missed", "traced_states", "traced_arcs"),
    )
    at["long"] = long
    return Search(
        new_bids(values),
        packing.fields,
        packing.spread,
        row=np.empty(packing.words + 2 + limbs, np.int64),
        keys=np.empty((_QUEUE + BATCH, packing.words), np.int64),
        arcs=registers("source", "level", "home", "end", "missed", count=_QUEUE + BATCH),
        traced_states=np.empty((trace * _TRACED // 8, len(values) + 1), np.int64),
        traced_arcs=np.empty((trace * _TRACED, 2), np.int64),
        at=at,
    )


@kernel
def expand(
    search: Search, families: Families, levels: Levels, rows: Ints, scratch: Ints, horizon: int
) -> Need:
    """Expand `rows` from the cursor on, then the levels below `horizon` while they fit in `rows`.

    Narrow levels would cost more to hand out than to expand.
    """
    if levels.at[0].words == 1 and not levels.at[0].limbs:  # the usual case gets code of its own
        return _expand(search, families, levels, rows, scratch, horizon, np.int64(1), np.int64(0))
    words, limbs = levels.at[0].words, levels.at[0].limbs
    return _expand(search, families, levels, rows, scratch, horizon, words, limbs)


@inlined
def _expand(
    search: Search,
    families: Families,
    levels: Levels,
    rows: Ints,
    scratch: Ints,
    horizon: int,
    words: Any,
    limbs: Any,
) -> Need:
    at = search.at[0]
    while True:
        need = _deliver(search, levels, rows, words, limbs)
        if need != Need.NOTHING or at.states == at.limit:
            return need
        if at.fuel < 0:
            return Need.PAUSE
        if at.cursor == at.end:
            if not levels.at[0].levels or levels.heap[0] >= horizon:
                return Need.NOTHING
            count = first_count(levels)
            if count > len(rows):
                return Need.NOTHING
            at.level, at.cursor, at.end = levels.heap[0], 0, count
            take(levels, rows, scratch)
            if not carry(rows[:count], words):
                return Need.LIMBS
        while at.queued < _QUEUE and at.cursor < at.end and at.states < at.limit and at.fuel >= 0:
            need = _queue_arcs(search, families, levels, rows[index(at.cursor)], words)
            if need != Need.NOTHING:
                return need


@inlined
def _queue_arcs(search: Search, families: Families, levels: Levels, row: Ints, words: Any) -> Need:
    """Queue the next batch of a state's arcs, and start to fetch their successors' slots."""
    at, bids, cached = search.at[0], search.bids, families.at[0].used
    tracing = len(search.traced_arcs) > 0
    if tracing and max(at.traced_arcs + BATCH, 8 * at.traced_states + 8) > _TRACED:
        return Need.FLUSH
    if not at.arc:
        update_demand(bids, search.fields, row, at.level)
        at.entry = find(families, bids.wants[-1])
        if not at.entry:
            return Need.FAMILIES
    degree, sets = families.pool[at.entry], families.pool[index(at.entry + 1 + at.arc) :]
    count, level, source, first = min(BATCH, degree - at.arc), at.level, at.cursor, at.queued
    if at.long:
        long_steps(bids, sets, count)
    for a in range(count):
        S, step, k = sets[a], bids.steps[a], index(first + a)
        for w in range(words):
            search.keys[k, w] = row[w] + step * _ones(search.spread, S, w)
        arc = search.arcs[k]
        arc.source, arc.level = source, level + step * size(S)
        arc.home, arc.end = expect(levels, arc.level, search.keys[k], words)
    at.arc, at.queued = at.arc + count, first + count
    if tracing:
        _trace(search, sets, count, degree)
    if at.arc < degree:
        return Need.NOTHING
    at.cursor, at.arc, at.states, at.arcs = source + 1, 0, at.states + 1, at.arcs + degree
    at.fuel -= len(families.profile) + degree + 64 * (families.at[0].used - cached)
    return Need.NOTHING if degree else Need.SINK


@inlined
def _deliver(search: Search, levels: Levels, rows: Ints, words: Any, limbs: Any) -> Need:
    """Carry the queued arcs' paths to their successors.

    Known successors go first, since adding a new one may move the slots that were fetched.
    """
    at, arena, arcs, keys, row = search.at[0], levels.arena, search.arcs, search.keys, search.row
    missed = at.missed
    for k in range(at.queued):
        slot = probe(arena, arcs[k].home, arcs[k].end, keys[k], words)
        if slot < arcs[k].end and arena[slot, 0]:
            combine(arena[slot], rows[index(arcs[k].source)], words, limbs, 1)
        else:
            arcs[index(missed)].missed = k
            missed += 1
    at.queued, at.missed = 0, missed
    while at.missed:
        k = index(arcs[at.missed - 1].missed)
        source = rows[index(arcs[k].source)]
        for w in range(words + 2 + limbs):
            row[w] = keys[k, w] if w < words else source[w] + (w < words + 2)
        need = add(levels, arcs[k].level, row, words, limbs)
        if need != Need.NOTHING:
            return need
        at.missed -= 1
    return Need.NOTHING


@helper
def _trace(search: Search, sets: Ints, count: int, degree: int) -> None:
    at = search.at[0]
    for a in range(count):
        search.traced_arcs[at.traced_arcs, 0] = sets[a]
        search.traced_arcs[at.traced_arcs, 1] = search.bids.steps[a]
        at.traced_arcs += 1
    if at.arc == degree:
        copy(search.bids.prices, search.traced_states[at.traced_states])
        search.traced_states[at.traced_states, -1] = degree
        at.traced_states += 1


@inlined
def _ones(spread: Ints, S: int, word: int) -> int:
    """What a key's word gains when the items of S rise by one."""
    total, byte = spread[word, 0, S & 255], 0
    while S > 255:
        S, byte = S >> 8, byte + 1
        total += spread[word, byte, S & 255]
    return int(total)
