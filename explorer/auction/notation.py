"""The paper's notation for a price vector and a set of items, as in (0, 0, 8) and {1, 3}."""

from collections.abc import Iterable

from explorer.auction import amounts
from explorer.auction.amounts import Amount
from explorer.auction.demand import NULL
from explorer.auction.market import Market
from explorer.auction.quantities import Bundle

NULL_NAME = "∅"


def show_prices(prices: Iterable[Amount]) -> str:
    """A price vector, such as (79, 46, 66)."""
    return f"({', '.join(map(amounts.text, prices))})"


def item_names(market: Market, items: Iterable[int]) -> list[str | None]:
    """The names in market order, after None for the null item."""
    return [None if i == NULL else market.items[i] for i in sorted(items)]


def show_set(market: Market, items: Iterable[int], comma: str = ", ") -> str:
    """A set of items, such as {1, 3}."""
    names = (listed_name(name) if name else NULL_NAME for name in item_names(market, items))
    return "{" + comma.join(names) + "}"


def listed_name(name: str, marks: str = ",") -> str:
    """A name in a list. One that holds a mark of the list, or is the null item's, is quoted."""
    is_odd = name == NULL_NAME or any(mark in name for mark in marks)
    return '"' + name.replace('"', '""') + '"' if is_odd else name


def show_bundle(market: Market, bundle: Bundle, plus: str = " + ", *, short: bool = False) -> str:
    """Units of items. A name that could be taken for a count is marked.

    >>> market = Market([[1, 1, 1]], items=["A", "B", "7"])
    >>> show_bundle(market, (2, 1, 3)), show_bundle(market, (2, 1, 3), "+", short=True)
    ('2×A + B + 3×item 7', '2×A+B+3×#7')
    """
    parts = []
    for name, units in zip(market.items, bundle, strict=True):
        shown = listed_name(name, ",+×")
        if name.isdecimal() and not short:
            shown = f"item {name}"
        elif name.isdecimal() and units > 1:
            shown = f"#{name}"
        if units:
            parts.append(shown if units == 1 else f"{units}×{shown}")
    return plus.join(parts) or NULL_NAME
