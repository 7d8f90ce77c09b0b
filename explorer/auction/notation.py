"""The paper's notation for prices and sets, with the market's own names."""

from collections.abc import Iterable

from explorer.auction import amounts
from explorer.auction.amounts import Amount
from explorer.auction.demand import NULL
from explorer.auction.market import Market

NULL_NAME = "∅"


def show_prices(prices: Iterable[Amount]) -> str:
    """A price vector, such as (79, 46, 66)."""
    return f"({', '.join(map(amounts.text, prices))})"


def show_amounts(numbers: Iterable[Amount | None], missing: str = "–") -> list[str]:
    """Each amount in full, with `missing` where there is none."""
    return [missing if x is None else amounts.text(x) for x in numbers]


def item_names(market: Market, items: Iterable[int]) -> list[str | None]:
    """The names in market order, after None for the null item."""
    return [None if i == NULL else market.items[i] for i in sorted(items)]


def show_set(market: Market, items: Iterable[int], comma: str = ", ") -> str:
    """A set of items, such as {1, 3}."""
    return "{" + comma.join(name or NULL_NAME for name in item_names(market, items)) + "}"


def show_bidders(market: Market, bidders: Iterable[int]) -> str:
    """A set of bidders."""
    return "{" + ", ".join(market.bidders[b] for b in sorted(bidders)) + "}"


def show_count(count: int, noun: str) -> str:
    """A count with its noun, such as 1,012 states."""
    digits = f"{count:,}" if count < 10**15 else amounts.text(count)
    return f"{digits} {noun}{'s' * (count != 1)}"
