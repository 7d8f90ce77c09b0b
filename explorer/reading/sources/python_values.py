"""Turning Python values into the cells of a table."""

import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from decimal import Decimal
from numbers import Real
from typing import Any

from explorer.auction import amounts
from explorer.reading.tables.grid import Rows, TableCell
from explorer.runtime.errors import ExplorerError, brief


def cells(rows: Iterable[Iterable[object]], first_row: int = 1) -> Rows:
    """Typed values as cells. Numbers stay numbers, so no decimal mark is in doubt."""
    return [
        [TableCell(content(x), b + first_row, i + 1) for i, x in enumerate(row)]
        for b, row in enumerate(rows)
    ]


def members(value: object) -> list[Any]:
    """What a dict or a list holds. Anything else holds nothing."""
    if isinstance(value, Mapping):
        return [*value.values()]
    return [*value] if isinstance(value, list | tuple) else []


def has_number(value: object) -> bool:
    """Whether it is a number, even as text, or holds one at any depth."""
    if isinstance(value, str):
        return bool(re.fullmatch(r"-?\d[\d.]*", value))
    if isinstance(value, Real | Decimal):
        return not isinstance(value, bool)
    return any(map(has_number, members(value)))


def content(value: object) -> str | Decimal:
    """What a cell holds for the value."""
    if type(value) is str:
        return value.strip()
    if isinstance(value, Real | Decimal) and not isinstance(value, bool):
        with suppress(ExplorerError):  # its text is refused later, with its place
            amount = amounts.exact(value, "")
            return Decimal("-inf" if amount is None else amount)
    if value is None:
        return ""
    return brief(value) if type(value) is int else str(value).strip()
