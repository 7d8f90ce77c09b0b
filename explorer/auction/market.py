"""A market as its user knows it, and as the paper's model (Section 2) in whole ticks."""

import copy
from collections.abc import Iterable
from dataclasses import dataclass
from operator import add, sub
from typing import Any, NamedTuple, TypeAlias

from explorer.auction import amounts
from explorer.auction.amounts import Amount
from explorer.auction.validation import (
    as_list,
    axis_names,
    checked_names,
    checked_reserve,
    checked_text,
    checked_tick,
    checked_values,
    finite_amount,
    place_of_reserve,
    place_of_value,
)
from explorer.runtime.display import Displayed
from explorer.runtime.errors import ExplorerError, brief
from explorer.runtime.wording import plural

Prices: TypeAlias = tuple[int, ...]
"""A price vector in ticks, without the null item's zero."""


class Economy(NamedTuple):
    """The integers v and r. An item that a bidder never takes is valued just under its r."""

    values: tuple[tuple[int, ...], ...]
    reserve: Prices

    @classmethod
    def of(cls, market: "Market") -> "Economy":
        """The market in whole ticks."""
        if not isinstance(market, Market):
            raise ExplorerError(
                f"expected a Market, not {brief(market)}: see Market and read_market"
            )

        def ticks(amount: Amount | None, i: int, bidder: int | None = None) -> int:
            if type(amount) is int and market.tick == 1:
                return amount
            if amount is None:
                return r[i] - 1
            place = place_of_reserve(i) if bidder is None else place_of_value(bidder, i)
            return amounts.in_ticks(amount, market.tick, place)

        r: Prices = tuple(ticks(x, i) for i, x in enumerate(market.reserve))
        v = [[ticks(x, i, b) for i, x in enumerate(row)] for b, row in enumerate(market.values)]
        return cls(tuple(map(tuple, v)), r)

    def net(self, p: Prices) -> Prices:
        """p − r."""
        return tuple(map(sub, p, self.reserve))

    def gross(self, net: Iterable[int]) -> Prices:
        """The prices that lie so far above r."""
        return tuple(map(add, net, self.reserve))

    def net_values(self) -> list[list[int]]:
        """v − r, where every value that can never be demanded is −1."""
        return [[x if x >= 0 else -1 for x in map(sub, row, self.reserve)] for row in self.values]


@dataclass(frozen=True, init=False)
class Market(Displayed):
    """Unit-demand bidders (rows) and their values for items (columns).

    `values` is a list of rows, an array or a data frame. None or -inf means that the bidder
    never takes the item. `reserve` is one reservation price for all items, or one for each.
    `tick`, the size of a unit step, defaults to the finest decimal place in use.

    >>> market = Market([[2.4, 0.8], [0, 1.2]], items=["south", "east"])
    >>> market.tick, market.values[0]
    (Decimal('0.1'), (Decimal('2.4'), Decimal('0.8')))
    """

    values: tuple[tuple[Amount | None, ...], ...]
    reserve: tuple[Amount, ...]
    bidders: tuple[str, ...]
    items: tuple[str, ...]
    tick: Amount
    unit: str

    def __init__(
        self,
        values: Any,
        *,
        reserve: Any = None,
        bidders: Iterable[object] | None = None,
        items: Iterable[object] | None = None,
        tick: Amount | float | str | None = None,
        unit: str = "",
    ) -> None:
        if hasattr(values, "columns") and hasattr(values, "index"):
            bidders = axis_names(values.index) if bidders is None else bidders
            items = axis_names(values.columns) if items is None else items
            values = zip(*(values.iloc[:, i].array for i in range(values.shape[1])), strict=True)
        rows = checked_values(values)
        floor = checked_reserve(reserve, len(rows[0]))
        step = checked_tick(tick, [*rows, floor])
        self.__dict__.update(
            values=rows,
            reserve=floor,
            bidders=checked_names("bidder", bidders, len(rows)),
            items=checked_names("item", items, len(floor)),
            tick=step,
            unit=checked_text("the unit", unit),
        )
        if tick is not None:
            Economy.of(self)  # it refuses what is no multiple of the tick

    def __str__(self) -> str:
        n, m = len(self.bidders), len(self.items)
        size = f"{n} {plural('bidder', n)} × {m} {plural('item', m)}"
        return f"{size}, tick {amounts.text(self.tick)} {self.unit}".rstrip()


def with_names(market: Market, bidders: tuple[str, ...], items: tuple[str, ...]) -> Market:
    """The market under other names. Nothing is checked again, which is slow in a large one."""
    renamed = copy.copy(market)
    object.__setattr__(renamed, "bidders", bidders)
    object.__setattr__(renamed, "items", items)
    return renamed


def in_unit(market: Market, ticks: Iterable[int]) -> tuple[Amount, ...]:
    """Ticks as amounts in the market's own unit."""
    return tuple(amounts.times(int(count), market.tick) for count in ticks)


def feasible_prices(market: Market, prices: Iterable[object], kind: str = "") -> Prices:
    """A user's price vector in ticks, if it is feasible: p ≥ r."""
    given = as_list(prices, f"{kind}prices")
    if len(given) != len(market.items):
        raise ExplorerError(
            f"expected one {kind}price for each item, {len(market.items)} in all, not {len(given)}"
        )
    ticks = []
    for name, price, floor in zip(market.items, given, market.reserve, strict=True):
        place = f"{kind}price of item {name}"
        amount = finite_amount(price, place)
        if amount < floor:
            raise ExplorerError(f"{place}: {amount} is below its reservation price {floor}")
        ticks.append(amounts.in_ticks(amount, market.tick, place))
    return tuple(ticks)
