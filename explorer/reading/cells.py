"""What a source gives: rows of cells, each of them text. And the limits on how many there are."""

import warnings
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager, suppress
from decimal import Decimal
from numbers import Real
from typing import TypeAlias

from explorer.auction import amounts
from explorer.auction.validation import MAX_VALUES, require_size
from explorer.runtime.errors import ExplorerError, brief

MAX_BYTES = 32 << 20
MAX_CELLS = 4 * MAX_VALUES
"""A long table takes three cells for a value, and perhaps an index."""
_WIDEST_LONG_TABLE = 20

Rows: TypeAlias = list[list[str]]
"""Empty rows are kept, so that a message can count rows as the user's editor does."""
Pairs: TypeAlias = dict[tuple[int, int], str]
"""The cells of a sparse format, by the positions of bidder and item."""


class Number(str):
    """A number from a format that has numbers, so that its decimal mark is in no doubt."""


class Failed(str):
    """Why a workbook's cell has no value. That matters only if the cell is used."""


NEVER = Number("-inf")


def cell(value: object, gap: str = "") -> str:
    """The cell for a Python value. `gap` stands for None."""
    if isinstance(value, str):
        return value if isinstance(value, Number) else value.strip()
    if isinstance(value, Real | Decimal) and not isinstance(value, bool):
        with suppress(ExplorerError):  # its text is refused later, with its place
            amount = amounts.exact(value, "")
            return NEVER if amount is None else Number(amount)
    return gap if value is None else brief(value) if type(value) is int else str(value)


def cells(values: Iterable[object], gap: str = "") -> list[str]:
    """The cells for a row of Python values."""
    row = [*values]
    return [*map(str, row)] if amounts.are_plain(row) else [cell(x, gap) for x in row]


def filled(row: Iterable[str]) -> list[str]:
    """The cells that hold anything."""
    return [*filter(None, row)]


def from_pairs(bidders: Collection[object], items: Collection[object], pairs: Pairs) -> Rows:
    """A sparse format's table, with its names. A pair that it lacks is never taken."""
    require_size(len(bidders), len(items))
    rows = [["", *map(str, items)], *([str(name), *[NEVER] * len(items)] for name in bidders)]
    for (b, i), value in pairs.items():
        rows[b + 1][i + 1] = value
    return rows


def require_cells(count: int, height: int = MAX_CELLS) -> None:
    """Refuse a table that holds too many values, before its cells are built.

    If its `height` shows it to be too wide for a long table, nearly each cell is a value.
    """
    if count > (1.1 * MAX_VALUES if count > _WIDEST_LONG_TABLE * height else MAX_CELLS):
        raise ExplorerError(f"the table is past the limit of {MAX_VALUES:,} values")


@contextmanager
def parsing(kind: str) -> Iterator[None]:
    """Refuse with a library's own message. None of them has one error for a damaged file."""
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except (ExplorerError, KeyboardInterrupt, SystemExit, MemoryError):
        raise
    except BaseException as error:  # a panic in Rust is no Exception
        raise ExplorerError(f"not {kind}: {' '.join(str(error)[:200].split())}") from None
