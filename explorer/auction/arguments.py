"""What a user's code gives a `State`, checked: sets of items, prices, memories and labels."""

from collections.abc import Hashable, Iterable, Mapping, Set
from contextlib import suppress
from decimal import Decimal
from numbers import Integral
from typing import Any, cast

from explorer.auction import amounts
from explorer.auction.demand import NULL, Items
from explorer.auction.market import Market, Prices, prices_in_ticks
from explorer.auction.notation import show_set
from explorer.auction.validation import checked_text
from explorer.runtime.errors import ExplorerError, Incomplete, brief

PRICE_LIMIT = 10**amounts.MAX_DIGITS


class Unbounded(Incomplete):
    """Prices have grown past all that we count with."""


def next_prices(market: Market, prices: tuple[Any, ...]) -> Prices:
    """In ticks. Prices that grow for ever are no fault of the input, but meet a limit."""
    finite = (x for x in prices if type(x) is int or (type(x) is Decimal and x.is_finite()))
    if not all(-PRICE_LIMIT < x < PRICE_LIMIT for x in finite):
        raise Unbounded(f"a price has grown past the limit of 10^{amounts.MAX_DIGITS}")
    quick = len(prices) == len(market.items) and amounts.row_in_ticks(prices, market.tick)
    return quick or prices_in_ticks(market, prices)


def checked_memory(memory: Hashable) -> Hashable:
    """States are told apart by it."""
    try:
        hash(memory)
    except TypeError:
        raise ExplorerError(
            f"the memory {brief(memory)} cannot be hashed: make it of tuples and frozensets, and "
            "not of lists, dicts or sets"
        ) from None
    return memory


def checked_label(market: Market, label: object) -> str | None:
    """A set of items is called as reports call it."""
    if type(label) is str and label.isprintable():
        return label.strip() or None
    if isinstance(label, Set) and (items := as_items(market, label)) is not None:
        return show_set(market, items)
    return checked_text("the label", label) or None


def item_set(market: Market, items: object, *, loose: bool = False) -> Items:
    """A user's set of items, if it is one. A `loose` one may be empty, or hold the null item."""
    numbers = range(NULL if loose else 0, len(market.items))
    if type(items) is frozenset and items and all(type(i) is int and i in numbers for i in items):
        return items
    # A dict is no set: its values, such as signed steps, would go unheeded.
    is_listed = isinstance(items, Iterable) and not isinstance(items, Mapping)
    members: list[Any] = list(cast(Iterable[Any], items)) if is_listed else [None]
    whole = (
        type(i) is int or (isinstance(i, Integral) and not isinstance(i, bool)) for i in members
    )
    if not (members or loose) or not all(whole) or not all(i in numbers for i in members):
        kind = "set" if loose else "non-empty set"
        raise ExplorerError(f"{brief(items)} is not a {kind} of item numbers 0 to {numbers[-1]}")
    return frozenset(map(int, members))


def as_items(market: Market, value: object) -> Items | None:
    """The value as a set of items, if it could be one."""
    if not isinstance(value, str):
        with suppress(ExplorerError, TypeError):
            return item_set(market, value, loose=True)
    return None
