"""Small pieces of English that many messages share."""

import sys
from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
from itertools import islice
from typing import TypeVar

_T = TypeVar("_T")


def plural(noun: str, count: int) -> str:
    """The noun as it follows that count."""
    return noun if count == 1 else f"{noun}s"


def show_count(count: int, noun: str) -> str:
    """A count with its noun, such as 1,012 states."""
    digits = f"{count:,}" if count < 10**15 else format(Decimal(count), "f")
    return f"{digits} {plural(noun, count)}"


def show_share(part: int, whole: int) -> str:
    """A percentage to one place. Only none is 0, and only all is 100.

    >>> [show_share(part, 30_000) for part in (0, 1, 10_000, 29_999, 30_000)]
    ['0.0%', '<0.1%', '33.3%', '>99.9%', '100.0%']
    """
    tenths = round(Fraction(1000 * part, whole))
    if tenths == 0 and part:
        return "<0.1%"
    if tenths == 1000 and part < whole:
        return ">99.9%"
    return f"{tenths // 10}.{tenths % 10}%"


def at_most(count: int, entries: Iterable[_T], ellipsis: _T) -> list[_T]:
    """The first entries, and then the ellipsis if there are more.

    >>> at_most(2, "abc", "…"), at_most(3, "abc", "…")
    (['a', 'b', '…'], ['a', 'b', 'c'])
    """
    shown = list(islice(entries, min(count + 1, sys.maxsize)))
    return [*shown[:count], ellipsis] if len(shown) > count else shown
