"""The bidders at one price vector: what each demands, and how far a set can rise."""

from typing import NamedTuple

import numpy as np

from explorer.search.frontier import Ints
from explorer.search.kernels.jit import inlined
from explorer.search.kernels.machine import LANES, lowest, offer
from explorer.search.kernels.words import NULL_BIT, index

BATCH = 63
"""Arcs are followed this many at a time, so that a word can stand for any of them."""
_FAR = 1 << 62


class Bids(NamedTuple):
    """The state at hand."""

    values: Ints
    """Net values, by item and then by bidder. Bidders who want nothing fill the last lanes."""
    prices: Ints
    best: Ints
    """Row i: each bidder's best surplus among the null item and the items before i."""
    wants: Ints
    """Row i: the items that give it. Neighbours in canonical order share the early rows."""
    steps: Ints
    holding: Ints
    gaps: Ints
    bounded: Ints


def new_bids(values: Ints) -> Bids:
    """Bids at no price vector yet, with unit steps."""
    values = np.hstack([values, np.full((len(values), -values.shape[1] % LANES), -1)])
    m, n = values.shape
    return Bids(
        values,
        prices=np.full(m, -1),
        best=np.zeros((m + 1, n), np.int64),
        wants=np.full((m + 1, n), NULL_BIT),
        steps=np.ones(BATCH, np.int64),
        holding=np.empty(m, np.int64),
        gaps=np.empty(n * (m + 1), np.int64),
        bounded=np.empty(n * (m + 1), np.int64),
    )


@inlined
def update_demand(bids: Bids, fields: Ints, key: Ints, level: int) -> None:
    """Move to the prices of a key. The last row of `wants` is then the demand."""
    values, prices, best, wants = bids.values, bids.prices, bids.best, bids.wants
    m, width = values.shape
    changed = False
    for i in range(m):
        price = (key[index(fields[i, 0])] >> fields[i, 1]) & fields[i, 2] if i < m - 1 else level
        level -= price
        changed |= price != prices[i]
        if changed:
            prices[i] = price
            for b in range(0, width, LANES):
                offer(values[i, b:], best[i, b:], wants[i, b:], price, 1 << i, width)


@inlined
def long_steps(bids: Bids, sets: Ints, count: int) -> None:
    """Footnote 4 for a batch of sets at once.

    The gap between a bidder's best surplus and that of an item bounds the step of every set that
    holds the bidder's demand and not the item. The least gaps are handed out first.
    """
    values, holding, gaps, bounded = bids.values, bids.holding, bids.gaps, bids.bounded
    m, n = values.shape
    for i in range(m):
        holders = 0
        for a in range(count):
            holders |= (sets[a] >> i & 1) << a
        holding[i] = holders
    left, pairs = ~(-1 << count), 0
    for b in range(n):
        wanted, best = bids.wants[m, b], bids.best[m, b]
        only = left if wanted > 0 else 0
        while wanted > 0:
            only &= holding[lowest(wanted)]
            wanted &= wanted - 1
        if only:
            for i in range(m):
                gaps[index(pairs)] = best - values[i, b] + bids.prices[i]
                bounded[index(pairs)] = only & ~holding[i]
                pairs += only & ~holding[i] != 0
            gaps[pairs], bounded[pairs] = best, only
            pairs += 1
    while left:
        least, settled = _FAR, 0
        for k in range(pairs):
            least = min(least, gaps[k] + _FAR * (bounded[k] & left == 0))
        for k in range(pairs):
            settled |= bounded[k] * (gaps[k] == least)
        settled, left = settled & left, left & ~settled
        while settled:
            bids.steps[lowest(settled)] = least
            settled &= settled - 1
