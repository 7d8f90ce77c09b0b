"""Expanding states: their demand, their sets, their steps, and their successors' rows."""

from typing import Any, NamedTuple

import numpy as np

from explorer.search.frontier import Ints
from explorer.search.kernels.jit import inlined, kernel
from explorer.search.kernels.levels import Levels, add, first_count, take
from explorer.search.kernels.rows import carry
from explorer.search.kernels.sets import Families, find
from explorer.search.kernels.words import NULL_BIT, Need, lowest, registers, size
from explorer.search.packing import Packing

_TRACED = 1 << 16


class Search(NamedTuple):
    """The market, the state at hand, and how far a worker has come."""

    values: Ints
    """Net values, by item and then by bidder."""
    fields: Ints
    spread: Ints
    prices: Ints
    best: Ints
    """Row i: each bidder's best surplus among the null item and the items before i."""
    wants: Ints
    """Row i: the items that give it. Neighbours in canonical order share the early rows."""
    row: Ints
    traced_states: Ints
    """Prices, then the number of arcs. No room here means that no graph is kept."""
    traced_arcs: Ints
    """The set and the length of the step."""
    at: Any


def new_search(values: Ints, packing: Packing, limbs: int, long: bool, trace: bool) -> Search:
    """A worker's scratch space."""
    m, n = values.shape
    at = registers(
        *("long", "level", "cursor", "end", "arc", "states", "arcs", "limit", "fuel"),
        *("traced_states", "traced_arcs"),
    )
    at["long"] = long
    return Search(
        values,
        packing.fields,
        packing.spread,
        prices=np.full(m, -1),
        best=np.zeros((m + 1, n), np.int64),
        wants=np.full((m + 1, n), NULL_BIT),
        row=np.empty(packing.words + 2 + limbs, np.int64),
        traced_states=np.empty((trace * _TRACED // 8, m + 1), np.int64),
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
    at, words, limbs = search.at[0], levels.at[0].words, levels.at[0].limbs
    while at.states < at.limit:
        if at.cursor == at.end:
            if not levels.at[0].levels or levels.heap[0] >= horizon:
                break
            count = first_count(levels)
            if count > len(rows):
                break
            at.level, at.cursor, at.end = levels.heap[0], 0, count
            take(levels, rows, scratch)
            if not carry(rows[:count], words):
                return Need.LIMBS
        if words == 1 and limbs == 0:  # the usual case gets code of its own
            need = _expand_row(search, families, levels, rows[at.cursor], np.int64(1), np.int64(0))
        else:
            need = _expand_row(search, families, levels, rows[at.cursor], words, limbs)
        if need != Need.NOTHING:
            return need
    return Need.NOTHING


@inlined
def _expand_row(
    search: Search, families: Families, levels: Levels, source: Ints, words: Any, limbs: Any
) -> Need:
    at, row, level = search.at[0], search.row, search.at[0].level
    long, tracing = at.long, len(search.traced_arcs) > 0
    if tracing and at.traced_states == len(search.traced_states):
        return Need.FLUSH
    _update_demand(search, source, level)
    cached = families.at[0].used
    entry = find(families, search.wants[-1])
    if not entry:
        return Need.FAMILIES
    sets = families.pool[entry + 1 : entry + 1 + families.pool[entry]]
    row[words], row[words + 1] = source[words] + 1, source[words + 1] + 1
    for k in range(words + 2, words + 2 + limbs):
        row[k] = source[k]
    for arc in range(at.arc, len(sets)):
        S = sets[arc]
        step = _long_step(search, S) if long else 1
        for w in range(words):
            row[w] = source[w] + step * _ones(search.spread, S, w)
        if tracing and at.traced_arcs == len(search.traced_arcs):
            need = Need.FLUSH
        else:
            need = add(levels, level + step * size(S), row, words, limbs)
        if need != Need.NOTHING:
            at.arc = arc
            return need
        if tracing:
            search.traced_arcs[at.traced_arcs, 0], search.traced_arcs[at.traced_arcs, 1] = S, step
            at.traced_arcs += 1
    if tracing:
        for i, price in enumerate(search.prices):
            search.traced_states[at.traced_states, i] = price
        search.traced_states[at.traced_states, -1] = len(sets)
        at.traced_states += 1
    at.cursor, at.arc, at.states, at.arcs = at.cursor + 1, 0, at.states + 1, at.arcs + len(sets)
    at.fuel -= len(families.profile) + len(sets) + 64 * (families.at[0].used - cached)
    if not len(sets):
        return Need.SINK
    return Need.PAUSE if at.fuel < 0 else Need.NOTHING


@inlined
def _update_demand(search: Search, key: Ints, level: int) -> None:
    values, prices, best, wants = search.values, search.prices, search.best, search.wants
    m, n = values.shape
    changed = False
    for i in range(m):
        word, shift, mask = search.fields[i, 0], search.fields[i, 1], search.fields[i, 2]
        price = (key[word] >> shift) & mask if i < m - 1 else level
        level -= price
        changed |= price != prices[i]
        if changed:
            prices[i] = price
            for b in range(n):
                surplus, top = values[i, b] - price, best[i, b]
                best[i + 1, b] = max(surplus, top)
                wants[i + 1, b] = wants[i, b] * (surplus <= top) | (surplus >= top) << i


@inlined
def _ones(spread: Ints, S: int, word: int) -> int:
    """What a key's word gains when the items of S rise by one."""
    total, byte = spread[word, 0, S & 255], 0
    while S > 255:
        S, byte = S >> 8, byte + 1
        total += spread[word, byte, S & 255]
    return int(total)


@inlined
def _long_step(search: Search, S: int) -> int:
    """Footnote 4, as in `auction.steps`."""
    values, prices = search.values, search.prices
    m, n = values.shape
    step = 1 << 62
    for b in range(n):
        if not search.wants[m, b] & ~S:
            rival, outside = 0, ~S & ~(-1 << m)
            while outside:
                i = lowest(outside)
                rival = max(rival, values[i, b] - prices[i])
                outside &= outside - 1
            step = min(step, search.best[m, b] - rival)
    return step
