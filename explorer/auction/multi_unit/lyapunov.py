"""p^min where bids are negative, as the least minimiser of the Lyapunov function.

L(p) = s·p + Σ w · max(0, max(v − p)). This works from its values alone: it knows no demand set and
no family, and shares no code with the auction. Sets move both ways, in strides that are halved down
to one tick. It ends only where no rise of a set lowers L and every fall raises it, which for valid
bids holds at p^min and nowhere else.
"""

from collections import Counter
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray


def least_minimiser(
    values: list[list[int]], quantity: Sequence[int], supply: Sequence[int]
) -> list[int]:
    """Values and prices are net.

    >>> least_minimiser([[10], [6]], quantity=[2, 1], supply=[2])
    [6]
    """
    p = [0] * len(supply)
    for power in reversed(range(max(1, *map(max, values)).bit_length())):
        stride = 2**power
        while any(move := _best_move(_changes(values, quantity, supply, p, stride), p)):
            p = [price + stride * way for price, way in zip(p, move, strict=True)]
    return p


def _changes(
    values: list[list[int]],
    quantity: Sequence[int],
    supply: Sequence[int],
    p: list[int],
    stride: int,
) -> NDArray[Any]:
    """What each rise adds to L. There is an axis for each item, with 1 where it rises.

    The last is for the null item, since to raise a set that holds it is to lower the other items.
    """
    items = range(len(p) + 1)
    terms = Counter[frozenset[int]]()
    for i, units in enumerate([*supply, sum(quantity) - sum(supply)]):
        terms[frozenset([i])] += stride * units
    for row, units in zip(values, quantity, strict=True):
        # A bid loses as much as all of its best items rise, up to its lead over the next one.
        surplus = [*(value - price for value, price in zip(row, p, strict=True)), 0]
        order = sorted(items, key=surplus.__getitem__, reverse=True)
        lost = 0
        for count in range(1, len(order) + 1):
            lead = surplus[order[0]] - surplus[order[count]] if count < len(order) else stride
            terms[frozenset(order[:count])] -= units * (min(lead, stride) - lost)
            lost = min(lead, stride)
            if lost == stride:
                break
    fits = sum(map(abs, terms.values())) < 2**63
    table = np.zeros((2,) * len(items), np.int64 if fits else object)
    for S, term in terms.items():
        table[tuple([int(i in S) for i in items])] = term
    for axis in items:
        table = table.cumsum(axis)
    return table


def _best_move(changes: NDArray[Any], p: list[int]) -> list[int]:
    """For each item 1, −1 or 0. Of equally good moves, the first leaves the lowest prices."""
    rises = changes[..., 0]
    if rises.min() < 0:
        return [*map(int, np.unravel_index(rises.argmin(), rises.shape))]
    falls = changes[..., 1][tuple(slice(None) if price else slice(1, None) for price in p)]
    stays = np.unravel_index(falls.argmin(), falls.shape)
    return [-1 if price and not stay else 0 for price, stay in zip(p, stays, strict=True)]
