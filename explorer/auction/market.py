"""A market as its user knows it, and as the paper's model (Section 2) in whole ticks."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from decimal import Decimal
from operator import add, sub
from typing import Any, NamedTuple, TypeAlias

from explorer.auction import amounts
from explorer.auction.amounts import Amount
from explorer.reports.html import html_table
from explorer.runtime.errors import ExplorerError, brief, log

Prices: TypeAlias = tuple[int, ...]
"""A price vector in ticks, without the null item's zero."""

MAX_BIDDERS = 10_000
MAX_ITEMS = 2_000
MAX_VALUES = 1_000_000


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

        def ticks(x: Amount, b: int, i: int) -> int:
            if type(x) is int and market.tick == 1:
                return x
            return amounts.in_ticks(x, market.tick, _place(b, i) if b >= 0 else _reserve_place(i))

        r = tuple(ticks(x, -1, i) for i, x in enumerate(market.reserve))
        rows = enumerate(market.values)
        v = [[r[i] - 1 if x is None else ticks(x, b, i) for i, x in enumerate(w)] for b, w in rows]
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
class Market:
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
        rows = _rows(values)
        floor = _reserve(reserve, len(rows[0]))
        step = _tick(tick, [*rows, floor])
        self.__dict__.update(
            values=rows,
            reserve=floor,
            bidders=_names("bidder", bidders, len(rows)),
            items=_names("item", items, len(floor)),
            tick=step,
            unit=_text("the unit", unit),
        )
        if tick is not None:
            Economy.of(self)  # it refuses what is no multiple of the tick

    def __str__(self) -> str:
        n, m = len(self.bidders), len(self.items)
        size = f"{n} bidder{'s' * (n != 1)} × {m} item{'s' * (m != 1)}"
        return f"{size}, tick {amounts.text(self.tick)} {self.unit}".rstrip()

    def _repr_html_(self) -> str:
        rows = [*zip(self.bidders, self.values, strict=True)]
        rows += [("reserve", self.reserve)] * any(self.reserve)
        texts = ([name, *("–" if x is None else amounts.text(x) for x in xs)] for name, xs in rows)
        return html_table(str(self), ["", *self.items], texts)


def in_unit(market: Market, ticks: Iterable[int]) -> tuple[Amount, ...]:
    """Ticks as amounts in the market's own unit."""
    return tuple(amounts.times(int(count), market.tick) for count in ticks)


def feasible_prices(market: Market, prices: Iterable[object], kind: str = "") -> Prices:
    """A user's price vector in ticks, if it is feasible: p ≥ r."""
    given = _listed(prices, f"{kind}prices")
    if len(given) != len(market.items):
        raise ExplorerError(
            f"expected one {kind}price for each item, {len(market.items)} in all, not {len(given)}"
        )
    ticks = []
    for name, price, floor in zip(market.items, given, market.reserve, strict=True):
        place = f"{kind}price of item {name}"
        amount = _finite(price, place)
        if amount < floor:
            raise ExplorerError(f"{place}: {amount} is below its reservation price {floor}")
        ticks.append(amounts.in_ticks(amount, market.tick, place))
    return tuple(ticks)


def require_size(bidders: int, items: int) -> None:
    """Refuse a market past the limits on size."""
    if bidders > MAX_BIDDERS or items > MAX_ITEMS or bidders * items > MAX_VALUES:
        raise ExplorerError(
            f"{bidders:,} bidders × {items:,} items is past the limits of {MAX_BIDDERS:,} "
            f"bidders, {MAX_ITEMS:,} items and {MAX_VALUES:,} values"
        )


def _place(bidder: int, item: int) -> str:
    return f"row {bidder + 1}, column {item + 1}"


def _reserve_place(item: int) -> str:
    return f"reservation price {item + 1}"


def _listed(value: Any, what: str) -> list[Any]:
    if not isinstance(value, str | bytes | Mapping | set):
        try:
            return list(value)
        except TypeError:
            pass
    raise ExplorerError(f"{what} must be a list, not {brief(value)}")


def _finite(value: object, place: str) -> Amount:
    amount = amounts.exact(value, place)
    if amount is None:
        raise ExplorerError(f"{place} must be a finite number")
    return amount


def listed_rows(values: Any) -> list[list[Any]]:
    """Whatever holds rows, as lists."""
    values = values.A if type(values).__name__ == "matrix" else values
    return [_listed(row, f"row {b + 1}") for b, row in enumerate(_listed(values, "the values"))]


def _rows(values: Any) -> tuple[tuple[Amount | None, ...], ...]:
    rows = listed_rows(values)
    if not any(rows):
        raise ExplorerError("the market holds no values")
    require_size(len(rows), len(rows[0]))
    for b, row in enumerate(rows):
        if len(row) != len(rows[0]):
            raise ExplorerError(f"row {b + 1} has length {len(row)}, but row 1 has {len(rows[0])}")
    return tuple(
        tuple(row if amounts.are_plain(row) else _exact(row, b)) for b, row in enumerate(rows)
    )


def _exact(row: list[Any], bidder: int) -> list[Amount | None]:
    return [amounts.exact(x, _place(bidder, i)) for i, x in enumerate(row)]


def _reserve(reserve: Any, count: int) -> tuple[Amount, ...]:
    if reserve is None:
        return (0,) * count
    if isinstance(reserve, str) or not isinstance(reserve, Iterable):
        reserve = [reserve] * count
    prices = _listed(reserve, "the reservation prices")
    if len(prices) != count:
        raise ExplorerError(f"expected one reservation price, or {count}, not {len(prices)}")
    return tuple(_finite(x, _reserve_place(i)) for i, x in enumerate(prices))


def _tick(tick: object, rows: Iterable[Iterable[Amount | None]]) -> Amount:
    if tick is None:
        fractions = [x for row in rows for x in row if isinstance(x, Decimal)]
        finest = max(map(amounts.places, fractions), default=0)
        if finest > 9:
            log.warning("The values need %d decimal places: round them if that is noise.", finest)
        return Decimal(f"1e-{finest}") if finest else 1
    step = _finite(tick, "the tick")
    if step <= 0:
        raise ExplorerError(f"the tick must be positive, not {amounts.text(step)}")
    return amounts.times(1, step)


def axis_names(axis: Any) -> list[object] | None:
    """The labels of a data frame's rows or columns, unless they only count them."""
    return None if type(axis).__name__ == "RangeIndex" else list(axis)


def _text(what: str, value: object) -> str:
    """One line of text that every output format can hold."""
    text = " ".join(str(value).split())
    if any(c < " " or "\x7f" <= c <= "\x9f" or "\ud800" <= c <= "\udfff" for c in text) or (
        {"\ufffe", "\uffff"} & set(text)
    ):
        raise ExplorerError(f"{what} holds a control character: {brief(text)}")
    return text


def _names(kind: str, names: Iterable[object] | None, count: int) -> tuple[str, ...]:
    if names is None:
        return tuple(map(str, range(1, count + 1)))
    given = _listed(names, f"the {kind} names")
    texts = tuple(_text(f"the name of {kind} {k + 1}", name) for k, name in enumerate(given))
    if len(texts) != count:
        raise ExplorerError(f"expected one name for each {kind}, {count} in all, not {len(texts)}")
    if "" in texts:
        raise ExplorerError(f"{kind} {texts.index('') + 1} has no name")
    name, uses = Counter(texts).most_common(1)[0]
    if uses > 1:
        first, second, *_ = (k + 1 for k, text in enumerate(texts) if text == name)
        raise ExplorerError(f"{kind}s {first} and {second} are both named {brief(name)}")
    return texts
