"""What all kernels share: 64-bit words as sets of items, and the reasons to return early.

Item i is bit i of a set. The null item is the sign bit, which leaves room for 63 items.
"""

from enum import IntEnum
from typing import Any

import numpy as np

from explorer.search.kernels.jit import inlined
from explorer.search.kernels.machine import lowest

NULL_BIT = -(1 << 63)
GOLDEN = 0x9E3779B97F4A7C15 - (1 << 64)
"""2^64 over the golden ratio. The high bits of its multiples are evenly spread."""


class Need(IntEnum):
    """What a kernel wants from Python before it goes on."""

    NOTHING = 0
    PAUSE = 1
    SINK = 2
    ARENA = 3
    DIRECTORY = 4
    FAMILIES = 5
    LIMBS = 6
    FLUSH = 7
    CELLS = 8


def registers(*names: str, count: int = 1) -> Any:
    """Records of named integers, all zero, that a kernel can change in place."""
    return np.zeros(count, np.dtype([(name, np.int64) for name in names], align=True))


@inlined
def index(k: int) -> int:
    """Tell the compiler that an index is not negative, so that it need not count from the end."""
    return k & ~NULL_BIT


@inlined
def scatter(digest: int, slots: int) -> int:
    """Where a digest falls in a table whose size is a power of two."""
    return int((digest * GOLDEN) >> (64 - lowest(slots))) & (slots - 1)


@inlined
def digest_of(words: Any, count: int) -> int:
    """One word that depends on the first `count`."""
    digest = 0
    for k in range(count):
        digest = (digest ^ (digest >> 29)) * GOLDEN + words[k]
    return digest


@inlined
def same(a: Any, b: Any, count: int) -> bool:
    """Whether the first `count` words agree."""
    difference = 0
    for k in range(count):
        difference |= a[k] ^ b[k]
    return difference == 0


@inlined
def copy(source: Any, target: Any) -> None:
    """Start `target` with the words of `source`."""
    for k in range(len(source)):
        target[k] = source[k]
