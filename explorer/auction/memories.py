"""What an auction remembers, in the few types that figures can show and files can hold."""

from collections.abc import Hashable, Set
from decimal import Decimal
from numbers import Integral
from typing import Any

from explorer.auction import amounts
from explorer.auction.notation import show_prices
from explorer.auction.state import State, ticks_of

_DEEPEST = 32
"""A memory that holds the one before is as deep as its path is long, too deep for recursion."""


def plain(memory: object, depth: int = 0) -> Hashable:
    """The memory in None, truth values, amounts, text, tuples and frozensets. Else its text.

    >>> from fractions import Fraction
    >>> plain((None, Fraction(1, 3), frozenset({2})))
    (None, '1/3', frozenset({2}))
    """
    if isinstance(memory, tuple | Set):
        if depth == _DEEPEST:
            return show_memory(memory)
        members = [plain(member, depth + 1) for member in memory]
        return tuple(members) if isinstance(memory, tuple) else frozenset(members)
    if isinstance(memory, bool | None) or (isinstance(memory, Decimal) and memory.is_finite()):
        return memory
    if isinstance(memory, Integral):
        return int(memory)
    text = str(memory)
    return text if text.isprintable() else ascii(text)


def show_memory(memory: object) -> str:
    """On one line, and the same in every run.

    >>> show_memory(("Ann", None, frozenset({10, 2})))
    '(Ann, –, {2, 10})'
    """
    pieces = []
    waiting = [("", memory, "")]  # each value with what is written before it and after it
    while waiting:
        before, value, after = waiting.pop()
        if not isinstance(value, tuple | Set):
            pieces += [before, _show_single(plain(value)), after]
            continue
        (left, right), members = (
            ("()", value) if isinstance(value, tuple) else ("{}", in_order(value))
        )
        pieces += [before, left, "" if members else right + after]
        for k in reversed(range(len(members))):
            waiting.append(
                (", " if k else "", members[k], right + after if k == len(members) - 1 else "")
            )
    return "".join(pieces)


def _show_single(value: object) -> str:
    if isinstance(value, int | Decimal) and not isinstance(value, bool):
        return amounts.text(value)
    return "–" if value is None else str(value).strip() or '""'


def in_order(members: Set[Any]) -> list[Any]:
    """The members of a set, numbers first."""
    return sorted(
        members, key=lambda x: (0, x) if type(x) in (int, Decimal) else (1, show_memory(x))
    )


def are_alike(state: State, other: State) -> bool:
    """Whether two states are the same, though one of them may come from a file."""
    return ticks_of(state) == ticks_of(other) and plain(state.memory) == plain(other.memory)


def show_state(state: State) -> str:
    """Its prices, and any memory."""
    memory = "" if state.memory is None else f" with the memory {show_memory(state.memory)[:60]}"
    return f"{show_prices(state.prices)}{memory}"
