"""Smaller markets than one whose bidders are given by tables of bundles."""

from collections.abc import Iterator
from typing import Any

from explorer.auction import amounts
from explorer.auction.market import Market
from explorer.auction.submarkets import arguments_of, with_bidders, with_items


def weight(market: Market) -> tuple[int, int]:
    """First its size, then its bundles and numbers."""
    values = [value for table in market.valuations or () for value in table.values()]
    ticks = (amounts.in_ticks(x, market.tick, "a value") for x in (*values, *market.reserve))
    size = len(market.bidders) + len(market.items)
    return size, len(values) + sum(map(abs, ticks)) + sum(market.supply)


def reductions(market: Market) -> Iterator[tuple[dict[str, Any], list[int]]]:
    """The arguments of each, which may be refused, and the items that it keeps."""
    bidders, items = list(range(len(market.bidders))), list(range(len(market.items)))
    for b in bidders:
        yield with_bidders(market, [k for k in bidders if k != b]), items
    for i in items:
        kept = [k for k in items if k != i]
        yield with_items(market, kept), kept
    arguments = arguments_of(market)
    yield arguments | {"reserve": 0}, items
    for i, units in enumerate(market.supply):
        for fewer in (units // 2, units - 1):
            yield (
                arguments | {"supply": [*market.supply[:i], fewer, *market.supply[i + 1 :]]},
                items,
            )
    tables = market.valuations or ()
    for b, table in enumerate(tables):
        smaller = {x: value for x, value in table.items() if sum(x) < market.quantity[b]}
        yield arguments | {"valuations": [*tables[:b], smaller, *tables[b + 1 :]]}, items
    halved = [{x: _half(value, market.tick) for x, value in table.items()} for table in tables]
    yield arguments | {"valuations": halved}, items


def _half(value: amounts.Amount, tick: amounts.Amount) -> amounts.Amount:
    return amounts.times(amounts.in_ticks(value, tick, "a value") // 2, tick)
