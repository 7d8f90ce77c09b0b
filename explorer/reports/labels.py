"""Names and amounts as tables and figures show them."""

from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

from explorer.auction import amounts
from explorer.auction.amounts import Amount
from explorer.auction.market import Market, with_names
from explorer.auction.notation import listed_name, show_set
from explorer.auction.path import moved_sets
from explorer.auction.state import State
from explorer.auction.validation import MAX_BIDDERS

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
    items, bidders, lengths = market.items, market.bidders, [*map(len, market.items)]
    item_key: list[str] = []
    bidder_key: list[str] = []
    long = cramped or max(lengths) > _LONGEST_ITEM or sum(lengths) > _LONGEST_SET
    if long and max(lengths) > max(3, len(str(len(items)))):
        items, item_key = _numbered("item", items)
    if max(map(len, bidders)) > (len(str(MAX_BIDDERS)) if cramped else _LONGEST_BIDDER):
        bidders, bidder_key = _numbered("bidder", bidders)
    return Labels(with_names(market, bidders, items), item_key, bidder_key)


def _numbered(kind: str, names: tuple[str, ...]) -> tuple[tuple[str, ...], list[str]]:
    """Positions from 1, and the lines that say what each stands for."""
    positions = tuple(str(k + 1) for k in range(len(names)))
    return positions, [f"{kind} {k}: {name}" for k, name in zip(positions, names, strict=True)]


def priced(market: Market) -> str:
    """What the numbers of a price vector are."""
    unit, names = f" in {market.unit}" if market.unit else "", market.items
    counted = len(names) > 5 and are_numbered(names)
    listed = f"1 to {len(names)}" if counted else ", ".join(map(listed_name, names))
    return f"Prices of items {listed}{unit}"


def show_move(market: Market, before: State, after: State, comma: str = ", ") -> str:
    """A round by its label, or else as in "raise {1} and lower {2, 3}"."""
    sets = moved_sets(before, after).items()
    words = " and ".join(f"{way.verb} {show_set(market, S, comma)}" for way, S in sets)
    return after.label or words or "keep the prices"


def show_fraction(number: Fraction) -> str:
    """Such as 1/3 or 1, with all its digits."""
    parts = number.as_integer_ratio()
    return "/".join(map(amounts.text, parts[: 1 if number.denominator == 1 else 2]))


def show_amounts(numbers: Iterable[Amount | None], missing: str = "–") -> list[str]:
    """Each amount in full, with `missing` where there is none."""
    return [missing if x is None else amounts.text(x) for x in numbers]


def show_p_max(prices: Iterable[Amount | None]) -> str:
    """A price vector in which an item of supply 0 has no bound."""
    return f"({', '.join(show_amounts(prices, '∞'))})"


def show_bidders(market: Market, bidders: Iterable[int]) -> str:
    """A set of bidders."""
    return "{" + ", ".join(listed_name(market.bidders[b]) for b in sorted(bidders)) + "}"


def row_names(market: Market) -> list[str]:
    """Each row's bidder, with its quantity unless all are 1 or there is a table of bundles."""
    if market.valuations or set(market.quantity) == {1}:
        return list(market.owners)
    pairs = zip(market.owners, market.quantity, strict=True)
    return [f"{name} ×{str(units).replace('-', '−')}" for name, units in pairs]


def show_units(market: Market, units: Mapping[int, int]) -> str:
    """Some bidders, each with a number of units."""
    return ", ".join(f"{listed_name(market.bidders[b])} ({count:,})" for b, count in units.items())


def are_numbered(names: Sequence[str]) -> bool:
    """Whether they are 1, 2, 3 and so on, as in a market that was given no names."""
    return all(name == str(k + 1) for k, name in enumerate(names))
