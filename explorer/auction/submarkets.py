"""A market with only some of its bidders or items, or with lower reservation prices."""

from collections.abc import Sequence
from functools import lru_cache
from typing import Any

from explorer.auction.market import (
    Economy,
    Market,
    has_quantities,
    in_unit,
    owner_numbers,
    states_quantity,
)


def arguments_of(market: Market) -> dict[str, Any]:
    """What `market_from` makes it from. Of the keys for quantities, it has those that it needs."""
    arguments = {key: getattr(market, key) for key in ("reserve", "items", "tick", "unit")}
    arguments["bidders"] = market.owners
    if market.valuations:
        return arguments | {"supply": market.supply, "valuations": market.valuations}
    arguments["values"] = market.values
    if has_quantities(market):
        arguments["supply"] = market.supply
    if states_quantity(market):
        arguments["quantity"] = market.quantity
    return arguments | {"distinct": True} if market.distinct else arguments


def market_from(arguments: dict[str, Any]) -> Market:
    """The market of these keyword arguments, which have either `values` or `valuations`."""
    return Market.from_bundles(**arguments) if "valuations" in arguments else Market(**arguments)


def with_bidders(market: Market, kept: Sequence[int]) -> dict[str, Any]:
    """The arguments of the market with just these bidders."""
    rows = [row for row, owner in enumerate(owner_numbers(market)) if owner in kept]
    return _picked(arguments_of(market), ("bidders", "values", "quantity", "valuations"), rows)


def with_items(market: Market, kept: Sequence[int]) -> dict[str, Any]:
    """The arguments of the market with just these items, in this order."""
    arguments = _picked(arguments_of(market), ("items", "reserve", "supply"), kept)
    if not market.valuations:
        return arguments | {"values": [[row[i] for i in kept] for row in market.values]}
    tables = [
        {
            tuple(x[i] for i in kept): value
            for x, value in table.items()
            if sum(x) == sum(x[i] for i in kept)
        }
        for table in market.valuations
    ]
    return arguments | {"valuations": tables}


@lru_cache(maxsize=64)
def economy_down_to(market: Market, depth: int) -> Economy:
    """The market's economy, but right for prices that lie up to so many ticks below r too.

    The usual one values what is never taken just under r, and derives bids only from r up.
    """
    reserve = Economy.of_rows(market).reserve
    floor = in_unit(market, [r - depth for r in reserve])
    lowered = market_from(arguments_of(market) | {"reserve": floor})
    return Economy.of(lowered)._replace(reserve=reserve)


def _picked(arguments: dict[str, Any], keys: Sequence[str], kept: Sequence[int]) -> dict[str, Any]:
    return arguments | {key: [arguments[key][k] for k in kept] for key in keys if key in arguments}
