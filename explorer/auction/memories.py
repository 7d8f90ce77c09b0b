"""What an auction remembers, in the few types that figures can show and files can hold."""

from collections.abc import Hashable, Set
from numbers import Integral

from explorer.auction import amounts
from explorer.auction.notation import show_prices
from explorer.auction.state import State, ticks_of


def plain(memory: object) -> Hashable:
    """The memory in None, truth values, integers, text, tuples and frozensets. Else its text.

    >>> from fractions import Fraction
    >>> plain((None, Fraction(1, 3), frozenset({2})))
    (None, '1/3', frozenset({2}))
    """
    if memory is None or isinstance(memory, bool):
        return memory
    if isinstance(memory, tuple):
        return tuple(map(plain, memory))
    if isinstance(memory, Set):
        return frozenset(map(plain, memory))
    if isinstance(memory, Integral):
        return int(memory)
    text = str(memory)
    return text if text.isprintable() else ascii(text)


def show_memory(memory: object) -> str:
    """On one line, and the same in every run.

    >>> show_memory(("Ann", None, frozenset({10, 2})))
    '(Ann, –, {2, 10})'
    """
    match plain(memory):
        case None:
            return "–"
        case tuple(members):
            return f"({', '.join(map(show_memory, members))})"
        case frozenset(members):
            return "{" + ", ".join(map(show_memory, in_order(members))) + "}"
        case bool(truth):
            return str(truth)
        case int(number):
            return amounts.text(number)
        case text:
            return str(text).strip() or '""'


def in_order(members: Set[Hashable]) -> list[Hashable]:
    """The members of a set, numbers first."""
    return sorted(members, key=lambda x: (0, x) if isinstance(x, int) else (1, show_memory(x)))


def are_alike(state: State, other: State) -> bool:
    """Whether two states are the same, though one of them may come from a file."""
    return ticks_of(state) == ticks_of(other) and plain(state.memory) == plain(other.memory)


def show_state(state: State) -> str:
    """Its prices, and any memory."""
    memory = "" if state.memory is None else f" with the memory {show_memory(state.memory)[:60]}"
    return f"{show_prices(state.prices)}{memory}"
