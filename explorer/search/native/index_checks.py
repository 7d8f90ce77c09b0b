"""The mode in which kernels check every index. Set EXPLORER_CHECK_INDICES=1 before Python starts.

In it `Words` is still one word, which kernels may store and swap as ever, but it is a *handle* and
no address: the number of an array in the high bits, and a position in the low bits. A table gives
each number's address and length for as long as the array lives. `pointers` compiles every read
and write to a look-up there, and one that misses the array raises IndexError instead.

The bound is the whole array. So nothing is caught that stays inside one: a row that runs into the
next, or the room of a `Vector` past its size. Nor is the address of a `Struct` checked.
"""

import ctypes
import itertools
import os
import weakref
from typing import Any

from numpy.typing import NDArray

VARIABLE = "EXPLORER_CHECK_INDICES"
ENABLED = os.environ.get(VARIABLE) == "1"

POSITION_BITS = 44
POSITION_MASK = (1 << POSITION_BITS) - 1
ORIGIN = 1 << (POSITION_BITS - 1)
"""The position of an array's first word. It is midway, so that a handle can point before it."""
_ARRAYS = 1 << (64 - POSITION_BITS)

TABLE = (ctypes.c_int64 * (2 * _ARRAYS if ENABLED else 0))()
"""For each number, the address and then the length of its array; zeros if there is none."""
_serial = itertools.count()


def handle_of(words: NDArray[Any]) -> int:
    """Enter an array in the table, and return the handle of its first word."""
    if words.dtype != "int64" or not words.flags.c_contiguous:
        raise TypeError("a kernel's arrays must be of int64, and contiguous")
    for _ in range(_ARRAYS):
        # Numbers are used in turn, so a handle that outlives its array does not soon stand for
        # another. 0 is not used, so a field that was never set stands for none.
        number = next(_serial) % _ARRAYS
        if number and not TABLE[2 * number]:
            TABLE[2 * number] = words.ctypes.data
            TABLE[2 * number + 1] = words.size
            weakref.finalize(words, _forget, number).atexit = False
            return number << POSITION_BITS | ORIGIN
    raise MemoryError("too many arrays to check their indices")


def _forget(number: int) -> None:
    TABLE[2 * number + 1] = 0
    TABLE[2 * number] = 0


def error(function: str, handle: int, index: int, count: int) -> IndexError:
    """What to raise where a function was refused `count` words at that index of a handle."""
    number = handle >> POSITION_BITS
    address, length = TABLE[2 * number : 2 * number + 2]
    if not address:
        return IndexError(f"{function} used index {index} of an array that is gone or was not set")
    first = (handle & POSITION_MASK) - ORIGIN + index
    reached = f"word {first}" if count == 1 else f"words {first} to {first + count - 1}"
    return IndexError(f"{function} used index {index}: {reached} of an array of {length}")
