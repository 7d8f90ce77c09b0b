"""NumPy's .npy files."""

import io
from typing import Any

from explorer.auction.validation import require_size
from explorer.reading.tables.grid import require_cells
from explorer.reading.tables.numerals import NOT_ALLOWED
from explorer.runtime.errors import ExplorerError


def array(data: bytes) -> Any:
    """The matrix in a .npy file. It is sized before it is loaded, and pickles are refused."""
    import numpy as np
    from numpy.lib import format as npy

    file = io.BytesIO(data)
    try:
        if npy.read_magic(file) == (1, 0):
            shape, _, kind = npy.read_array_header_1_0(file)
        else:
            shape, _, kind = npy.read_array_header_2_0(file)
        if len(shape) != 2 or kind.kind not in "iuf":
            raise ExplorerError(f"expected a matrix of numbers, not {kind} of shape {shape}")
        require_size(min(shape), min(shape))
        require_cells(4 * max(shape[0] * shape[1], *shape))
        values = np.load(file := io.BytesIO(data), allow_pickle=False)
        if file.read(1):
            raise ExplorerError("more follows the first array: save one matrix to a file")
        missing = np.argwhere(np.isnan(values))
        if len(missing) > 0:
            b, i = missing[0]
            raise ExplorerError(f"row {b + 1}, column {i + 1} is NaN: {NOT_ALLOWED}")
        return values
    except ExplorerError:
        raise
    except Exception:  # numpy has no one error for damage
        raise ExplorerError("the .npy file is damaged") from None
