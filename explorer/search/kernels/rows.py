"""Rows of one level: sorting them, and what they carry forward.

A row is a state's key, a word of lengths, and its count of paths in limbs. The low half of the
lengths is the shortest path, and the high half is LONGEST less the longest, so that one minimum
updates both. Limbs of path counts are added without carrying; `carry` settles them once a level.
"""

from explorer.search.kernels.constants import LIMB_BITS
from explorer.search.native.language import Words, compiled, inlined, lesser_halves, lowest

DIGITS = 1 << 11
LONGEST = (1 << 31) - 1
ONE_ARC = 1 - (1 << 32)


@inlined
def copy_row(row: Words, target: Words, width: int) -> None:
    """Every row has two words, and most have no more, so those are copied without a loop."""
    target[0], target[1] = row[0], row[1]
    for k in range(2, width):
        target[k] = row[k]


@inlined
def combine(into: Words, row: Words, words: int, width: int) -> None:
    """Add the paths of one row to those of another."""
    into[words] = lesser_halves(into[words], row[words])
    for k in range(words + 1, width):
        into[k] += row[k]


@inlined
def precedes(a: Words, b: Words, words: int) -> bool:
    """Whether one key comes before another."""
    k = 0
    while k + 1 < words and a[k] == b[k]:
        k += 1
    return bool(a[k] < b[k])


@inlined
def carry(row: Words, words: int, width: int) -> bool:
    """Settle the limbs, and return whether the last is still to spare."""
    for k in range(words + 1, width - 1):
        row[k + 1] += row[k] >> LIMB_BITS
        row[k] &= (1 << LIMB_BITS) - 1
    return bool(row[width - 1] == 0)


@compiled
def sort(pairs: Words, other: Words, count: int, counts: Words) -> bool:
    """Sort pairs stably by their first word. Return whether they end up in `other`."""
    if count < 32:
        for first in range(2, 2 * count, 2):
            k = first
            key = pairs[first]
            place = pairs[first + 1]
            while k and pairs[k - 2] > key:
                pairs[k] = pairs[k - 2]
                pairs[k + 1] = pairs[k - 1]
                k -= 2
            pairs[k], pairs[k + 1] = key, place
        return False
    moved = False
    varying = 0
    digits = DIGITS if count > 1024 else 512 if count > 256 else 128
    for k in range(count):
        varying |= pairs[2 * k] ^ pairs[0]
    while varying:
        shift = lowest(varying)
        total = 0
        varying &= ~((digits - 1) << shift)
        for digit in range(digits):
            counts[digit] = 0
        for k in range(count):
            counts[(pairs[2 * k] >> shift) & (digits - 1)] += 2
        for digit in range(digits):
            counts[digit], total = total, total + counts[digit]
        for k in range(count):
            key, place = pairs[2 * k], pairs[2 * k + 1]
            to = counts[(key >> shift) & (digits - 1)]
            counts[(key >> shift) & (digits - 1)] = to + 2
            other[to] = key
            other[to + 1] = place
        pairs, other = other, pairs
        moved = not moved
    return moved
