"""What all kernels share: 64-bit words as sets of items, and the reasons to return early.

Item i is bit i of a set. The null item is the sign bit, which leaves room for 63 items.
"""

from enum import IntEnum
from typing import Any

import numpy as np
from llvmlite import ir
from numba.core import cgutils, types
from numba.cpython.unsafe.numbers import trailing_zeros
from numba.extending import intrinsic

from explorer.search.kernels.jit import inlined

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


def _size(_: Any, word: Any) -> Any:
    return word(word), lambda _, builder, __, args: builder.ctpop(args[0])


def _prefetch(_: Any, address: Any) -> Any:
    def emit(context: Any, builder: Any, _: Any, args: Any) -> Any:
        pointer = builder.inttoptr(args[0], cgutils.voidptr_t)
        signature = ir.FunctionType(ir.VoidType(), [pointer.type, *[cgutils.int32_t] * 3])
        hint = builder.module.declare_intrinsic("llvm.prefetch", [pointer.type], signature)
        builder.call(hint, [pointer, *map(cgutils.int32_t, (1, 3, 1))])  # to write, soon, data
        return context.get_dummy_value()

    return types.none(address), emit


prefetch = intrinsic(_prefetch)
"""Start to fetch the memory at an address. Any address is harmless."""
size = intrinsic(_size)
"""The number of items in a set."""
lowest = trailing_zeros
"""The first item of a set that is not empty."""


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
