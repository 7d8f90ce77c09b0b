"""Arrays that hold integers exactly, however large those are."""

from collections.abc import Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from explorer.search.kernels.constants import LIMB_BITS

Ints: TypeAlias = NDArray[Any]
"""An array of int64, or of Python integers where some do not fit in that."""


def integers(numbers: Sequence[Any], *shape: int) -> Ints:
    """An array that holds the numbers exactly."""
    try:
        return np.array(numbers, np.int64).reshape(len(numbers), *shape)
    except OverflowError:
        return np.array(numbers, object).reshape(len(numbers), *shape)


def from_limbs(limbs: Sequence[int]) -> int:
    """The number that limbs stand for, settled or not."""
    return sum(limb << (LIMB_BITS * k) for k, limb in enumerate(limbs))


def to_limbs(numbers: Sequence[int]) -> Ints:
    """Numbers as rows of limbs."""
    size = max(numbers, default=0).bit_length() // LIMB_BITS + 1
    data = b"".join(number.to_bytes(size * LIMB_BITS // 8, "little") for number in numbers)
    return np.frombuffer(data, "<u4").reshape(len(numbers), size).astype(np.int64)
