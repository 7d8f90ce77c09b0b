"""Rows: the states of one level with what the sweep carries forward; sorting and merging them.

A row is `words` words of key, the shortest and the longest distance from r, and the path count in
`limbs` limbs of 32 bits. Limbs are added without carrying, and `carry` settles them once a level.
"""

from explorer.search.frontier import LIMB_BITS, Ints
from explorer.search.kernels.jit import helper, inlined, kernel
from explorer.search.kernels.machine import lowest
from explorer.search.kernels.words import copy

DIGITS = 1 << 11


@inlined
def combine(into: Ints, row: Ints, words: int, limbs: int, arcs: int) -> None:
    """Add the paths of `row`, made longer by `arcs`, to those of another row."""
    into[words] = min(into[words], row[words] + arcs)
    into[words + 1] = max(into[words + 1], row[words + 1] + arcs)
    for k in range(words + 2, words + 2 + limbs):
        into[k] += row[k]


@kernel
def carry(rows: Ints, words: int) -> bool:
    """Settle the limbs, and return whether every row has its last limb to spare."""
    last, spare = rows.shape[1] - 1, True
    if last > words + 1:
        for row in rows:
            for k in range(words + 2, last):
                row[k + 1] += row[k] >> LIMB_BITS
                row[k] &= (1 << LIMB_BITS) - 1
            spare &= row[last] == 0
    return spare


@kernel
def merge(a: Ints, b: Ints, merged: Ints, words: int) -> int:
    """Merge two sorted runs of rows, and return how many states they hold."""
    i = j = count = 0
    while i < len(a) or j < len(b):
        order = -1 if j == len(b) else int(i == len(a))
        for w in range(words):
            order = order or a[i, w] - b[j, w]
        copy(a[i] if order <= 0 else b[j], merged[count])
        if order == 0:
            combine(merged[count], b[j], words, a.shape[1] - words - 2, 0)
        i, j, count = i + (order <= 0), j + (order >= 0), count + 1
    return count


@helper
def sort(pairs: Ints, spare: Ints, counts: Ints) -> bool:
    """Sort pairs stably by their first word. Return whether they end up in `spare`."""
    n = len(pairs)
    if n < 32:
        for k in range(1, n):
            key, place = pairs[k, 0], pairs[k, 1]
            while k and pairs[k - 1, 0] > key:
                pairs[k, 0], pairs[k, 1] = pairs[k - 1, 0], pairs[k - 1, 1]
                k -= 1
            pairs[k, 0], pairs[k, 1] = key, place
        return False
    moved, varying, digits = False, 0, DIGITS if n > DIGITS else 128
    for k in range(n):
        varying |= pairs[k, 0] ^ pairs[0, 0]
    while varying:
        shift = lowest(varying)
        varying &= ~((digits - 1) << shift)
        for digit in range(digits):
            counts[digit] = 0
        for k in range(n):
            counts[(pairs[k, 0] >> shift) & (digits - 1)] += 1
        total = 0
        for digit in range(digits):
            counts[digit], total = total, total + counts[digit]
        for k in range(n):
            digit = (pairs[k, 0] >> shift) & (digits - 1)
            spare[counts[digit], 0], spare[counts[digit], 1] = pairs[k, 0], pairs[k, 1]
            counts[digit] += 1
        pairs, spare, moved = spare, pairs, not moved
    return moved
