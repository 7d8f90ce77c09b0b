"""The paper's notation for a price vector and a set of items, as in (0, 0, 8) and {1, 3}."""

from collections.abc import Iterable

from explorer.auction import amounts
from explorer.auction.amounts import Amount
from explorer.auction.demand import NULL
from explorer.auction.market import Market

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


def listed_name(name: str) -> str:
    """A name in a list. One that could be taken for two, or for the null item, is quoted."""
    return '"' + name.replace('"', '""') + '"' if "," in name or name == NULL_NAME else name
