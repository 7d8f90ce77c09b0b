"""The values that a claim gave `holds` to report, as JSON and as text."""

from collections.abc import Iterable, Mapping, Set
from decimal import Decimal

import numpy as np

from explorer.auction import amounts
from explorer.auction.arguments import as_items
from explorer.auction.market import Market
from explorer.auction.notation import item_names, show_prices, show_set
from explorer.auction.path import Round
from explorer.auction.state import State


def as_json(market: Market, value: object) -> object:
    """A value as JSON can hold it. A state is its prices, and a set of items their names."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, Round):
        return {"prices": value.state.prices, "set": item_names(market, value.items)}
    if isinstance(value, State):
        return value.prices
    if isinstance(value, Set) and (items := as_items(market, value)) is not None:
        return item_names(market, items)
    if isinstance(value, Mapping):
        return {as_text(market, key): as_json(market, entry) for key, entry in value.items()}
    if isinstance(value, list | tuple | Set):
        return [as_json(market, member) for member in _in_order(market, value)]
    exact = isinstance(value, int | str | None) or (
        isinstance(value, Decimal) and value.is_finite()
    )
    return value if exact else as_text(market, value)


def as_text(market: Market, value: object) -> str:
    """A value on one line.

    >>> market = Market([[1, 2]], items=["loft", "flat"])
    >>> as_text(market, [State(market, [0, 1]), {"sold": {1}}, 7])
    '[(0, 1), {sold: {flat}}, 7]'
    """
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, State):
        return show_prices(value.prices)
    if isinstance(value, Set) and (items := as_items(market, value)) is not None:
        return show_set(market, items)
    if isinstance(value, Mapping):
        pairs = (f"{as_text(market, key)}: {as_text(market, x)}" for key, x in value.items())
        return "{" + ", ".join(pairs) + "}"
    if isinstance(value, list | tuple | Set):
        if value and all(isinstance(member, Round) for member in value):
            return " → ".join(show_prices(state.prices) for state, _ in value)
        members = ", ".join(as_text(market, member) for member in _in_order(market, value))
        brackets = "[]" if isinstance(value, list) else "()" if isinstance(value, tuple) else "{}"
        return brackets[0] + members + brackets[1]
    if type(value) is int or (isinstance(value, Decimal) and value.is_finite()):
        return amounts.text(value)
    return " ".join(str(value).split())


def _in_order(market: Market, members: Iterable[object]) -> Iterable[object]:
    if isinstance(members, Set):
        return sorted(members, key=lambda member: as_text(market, member))
    return members
