"""The paper's notation for prices and sets, with the market's own names."""

import copy
from collections.abc import Iterable
from typing import NamedTuple

from explorer.auction import amounts
from explorer.auction.amounts import Amount
from explorer.auction.demand import NULL
from explorer.auction.market import MAX_BIDDERS, Market

NULL_NAME = "∅"
_LONGEST_ITEM, _LONGEST_SET, _LONGEST_BIDDER = 12, 36, 20


class Labels(NamedTuple):
    """Names that are short enough for a table or a figure."""

    market: Market
    """The market with positions from 1 in place of long names."""
    item_key: list[str]
    bidder_key: list[str]

    @property
    def key(self) -> list[str]:
        """What each position stands for."""
        return self.item_key + self.bidder_key


def labels(market: Market, *, cramped: bool = False) -> Labels:
    """The names, or positions if some are long. Where it is `cramped`, any word is long.

    >>> labels(Market([[1, 2]], items=["loft", "Two-bedroom flat"])).key
    ['item 1: loft', 'item 2: Two-bedroom flat']
    """
    short, lengths = copy.copy(market), [*map(len, market.items)]

    def number(kind: str, wanted: bool) -> list[str]:
        if not wanted:
            return []
        names = getattr(market, f"{kind}s")
        vars(short)[f"{kind}s"] = tuple(str(k + 1) for k in range(len(names)))
        return [f"{kind} {k + 1}: {name}" for k, name in enumerate(names)]

    long = cramped or max(lengths) > _LONGEST_ITEM or sum(lengths) > _LONGEST_SET
    item_key = number("item", long and max(lengths) > max(3, len(str(len(lengths)))))
    longest = len(str(MAX_BIDDERS)) if cramped else _LONGEST_BIDDER
    return Labels(short, item_key, number("bidder", max(map(len, market.bidders)) > longest))


def priced(market: Market) -> str:
    """What the numbers of a price vector are."""
    unit, names = f" in {market.unit}" if market.unit else "", market.items
    counted = len(names) > 5 and all(name == str(k + 1) for k, name in enumerate(names))
    listed = f"1 to {len(names)}" if counted else ", ".join(map(_member, names))
    return f"Prices of items {listed}{unit}"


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
    names = (_member(name) if name else NULL_NAME for name in item_names(market, items))
    return "{" + comma.join(names) + "}"


def show_bidders(market: Market, bidders: Iterable[int]) -> str:
    """A set of bidders."""
    return "{" + ", ".join(_member(market.bidders[b]) for b in sorted(bidders)) + "}"


def _member(name: str) -> str:
    """A name in a list. One that could be taken for two, or for the null item, is quoted."""
    return '"' + name.replace('"', '""') + '"' if "," in name or name == NULL_NAME else name


def show_count(count: int, noun: str) -> str:
    """A count with its noun, such as 1,012 states."""
    digits = f"{count:,}" if count < 10**15 else amounts.text(count)
    return f"{digits} {noun}{'s' * (count != 1)}"
