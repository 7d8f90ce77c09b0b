"""A market as its user knows it, and as the paper's model (Section 2) in whole ticks."""

import copy
import copyreg
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from operator import add, sub
from typing import Any, ClassVar, NamedTuple, TypeAlias, cast

from explorer.auction import amounts
from explorer.auction.amounts import Amount
from explorer.auction.extremes import MAXIMUM, MINIMUM, Extreme
from explorer.auction.quantities import ONES, Quantities, changed, quantities_of
from explorer.auction.validation import (
    MAX_BIDS,
    MAX_ITEMS_WITH_NEGATIVE_BIDS,
    LargestBundles,
    as_list,
    axis_names,
    checked_names,
    checked_quantity,
    checked_reserve,
    checked_supply,
    checked_text,
    checked_tick,
    checked_values,
    finite_amount,
    is_given,
    place_of_reserve,
    place_of_value,
    rows_of_frame,
    warn_of_units,
)
from explorer.auction.valuations.derivation import derived_bids, require_one_row_each
from explorer.auction.valuations.distinct import has_few_bids
from explorer.auction.valuations.tables import Table, Valuation, checked_valuations
from explorer.runtime.display import Displayed
from explorer.runtime.errors import ExplorerError, TooLarge, brief
from explorer.runtime.wording import plural, show_count

Prices: TypeAlias = tuple[int, ...]
"""A price vector in ticks, without the null item's zero."""


class Economy(NamedTuple):
    """The integers v and r, with a row for each bid. In the paper each bidder is one bid.

    An item that a bid never takes is valued just under its r.
    """

    values: tuple[tuple[int, ...], ...]
    reserve: Prices
    quantities: Quantities = ONES
    rows: tuple[int, ...] = ()
    """The market's row of each bid, if the bids were derived from the rows. Else they are those."""
    unscaled: Quantities | None = None
    """The market's own quantities, where `quantities` were scaled to lead `towards` p^max."""

    @classmethod
    def of(cls, market: "Market") -> "Economy":
        """The market in whole ticks."""
        require_market(market)
        return market._economy if market._has_quantities else cls.of_rows(market)

    @classmethod
    def of_rows(cls, market: "Market") -> "Economy":
        """The values of the market's own rows, without their quantities."""

        def ticks(amount: Amount | None, i: int, bidder: int | None = None) -> int:
            if type(amount) is int and market.tick == 1:
                return amount
            if amount is None:
                return r[i] - 1
            place = place_of_reserve(i) if bidder is None else place_of_value(bidder, i)
            return amounts.in_ticks(amount, market.tick, place)

        def row_in_ticks(row: tuple[Amount | None, ...], bidder: int | None = None) -> Prices:
            if market.tick == 1 and amounts.are_integers(row):
                return cast(Prices, row)
            quick = amounts.row_in_ticks(row, market.tick)
            return quick or tuple([ticks(x, i, bidder) for i, x in enumerate(row)])

        r = row_in_ticks(market.reserve)
        return cls(tuple([row_in_ticks(row, b) for b, row in enumerate(market.values)]), r)

    def __reduce_ex__(self, _: object) -> tuple[Any, ...]:
        """The stored hash of a user's code that holds a `State` is made of this."""
        fields = self[:2] if self.is_the_papers else self[: 5 if self.unscaled else 4]
        return copyreg.__newobj__, (Economy, *fields)  # type: ignore[attr-defined]

    @property
    def is_the_papers(self) -> bool:
        """Whether each row is one bid for one unit, and there is one of each item."""
        return self.quantities.are_ones and not self.rows

    @property
    def own_quantities(self) -> Quantities:
        """Those that a user may see."""
        return self.unscaled or self.quantities

    @property
    def quantity(self) -> tuple[int, ...]:
        """w, by bid."""
        return self.own_quantities.of_bids or (1,) * len(self.values)

    @property
    def supply(self) -> tuple[int, ...]:
        """s, by item."""
        return self.own_quantities.supply or (1,) * len(self.reserve)

    @property
    def extreme(self) -> Extreme:
        """The prices to which its sets in excess demand and in excess supply lead."""
        return MAXIMUM if self.unscaled else MINIMUM

    def towards(self, extreme: Extreme) -> "Economy":
        """The same bids, counted so that the paper's definitions lead to that extreme.

        For p^max each unit is cut into K = m + 1 parts, and each item lacks one part. So f(S) turns
        into K·f(S) + |S|, and g(S) into K·g(S) − |S|, which decides every tie and changes no other
        comparison. An item of supply 0 has no part to lack: see `require_p_max`.
        """
        if extreme == self.extreme:
            return self
        if self.unscaled:
            return self._replace(quantities=self.unscaled, unscaled=None)
        K = len(self.reserve) + 1
        of_bids, supply = [K * w for w in self.quantity], [K * s - 1 for s in self.supply]
        scaled = Quantities(tuple(of_bids), tuple(supply), self.quantities.slots)
        return self._replace(quantities=scaled, unscaled=self.quantities)

    def net(self, p: Prices) -> Prices:
        """p − r."""
        return tuple(map(sub, p, self.reserve))

    def gross(self, net: Iterable[int]) -> Prices:
        """The prices that lie so far above r."""
        return tuple(map(add, net, self.reserve))

    def net_values(self) -> list[list[int]]:
        """v − r, where every value that can never be demanded is −1."""
        return [[x if x >= 0 else -1 for x in map(sub, row, self.reserve)] for row in self.values]


@dataclass(frozen=True, init=False, repr=False, eq=False)
class Market(Displayed):
    """Bidders (rows) and their values for items (columns).

    `values` is a list of rows, an array or a data frame. None or -inf means that the bidder
    never takes the item. `reserve` is one reservation price for all items, or one for each.
    `tick`, the size of a unit step, defaults to the finest decimal place in use.

    >>> market = Market([[2.4, 0.8], [0, 1.2]], items=["south", "east"])
    >>> market.tick, market.values[0]
    (Decimal('0.1'), (Decimal('2.4'), Decimal('0.8')))

    By default there is one unit of each item, and each bidder wants one. `supply` gives the units
    of each item. With `quantity` a row is a bid for so many units, and rows with one name in
    `bidders` are one bidder's bids. With `distinct` each bidder wants that many different items.

    >>> market = Market([[6, 4], [9, 0], [5, 5]], bidders="Ann Ann Bo".split(), quantity=[2, 1, 4])
    >>> market.bidders, market.owners, market.supply
    (('Ann', 'Bo'), ('Ann', 'Ann', 'Bo'), (1, 1))
    """

    values: tuple[tuple[Amount | None, ...], ...]
    reserve: tuple[Amount, ...]
    bidders: tuple[str, ...]
    items: tuple[str, ...]
    tick: Amount
    unit: str
    supply: tuple[int, ...]
    quantity: tuple[int, ...]
    distinct: bool
    valuations: ClassVar[tuple[Table, ...] | None] = None
    """A market that was made `from_bundles` has its own: each bidder's values by bundle."""
    _owners: ClassVar[tuple[str, ...] | None] = None
    _has_quantities: ClassVar[bool] = False

    def __init__(
        self,
        values: Any,
        *,
        reserve: Any = None,
        bidders: Iterable[object] | None = None,
        items: Iterable[object] | None = None,
        tick: Amount | float | str | None = None,
        unit: str = "",
        supply: Any = None,
        quantity: Any = None,
        distinct: bool = False,
    ) -> None:
        if hasattr(values, "columns") and hasattr(values, "index"):
            bidders = axis_names(values.index) if bidders is None else bidders
            items = axis_names(values.columns) if items is None else items
            if supply is None and quantity is None:
                warn_of_units(values)
            values = rows_of_frame(values)
        if not isinstance(distinct, Hashable) or distinct not in (True, False):
            raise ExplorerError(f"distinct must be true or false, not {brief(distinct)}")
        rows = checked_values(values)
        floor = checked_reserve(reserve, len(rows[0]))
        step = checked_tick(tick, [*rows, floor])
        owners = checked_names("bidder", bidders, len(rows), may_repeat=is_given(quantity))
        item_names = checked_names("item", items, len(floor))
        self.__dict__.update(
            values=rows,
            reserve=floor,
            bidders=tuple(dict.fromkeys(owners)),
            items=item_names,
            tick=step,
            unit=checked_text("the unit", unit),
            supply=checked_supply(supply, item_names),
            quantity=checked_quantity(quantity, owners),
            distinct=False,
        )
        if owners != self.bidders:
            self.__dict__.update(_owners=owners)
        if states_quantity(self):
            self.__dict__.update(distinct=bool(distinct))
        if states_quantity(self) or set(self.supply) != {1}:
            self.__dict__.update(_has_quantities=True)
        if self.distinct:
            require_one_row_each(self)
        if min(self.quantity) < 0:
            Economy.of(self)  # it refuses bids that are not valid
        elif tick is not None:
            Economy.of_rows(self)  # it refuses what is no multiple of the tick

    @classmethod
    def from_bundles(
        cls,
        valuations: Iterable[Valuation] | Mapping[Any, Valuation],
        supply: Any = None,
        *,
        reserve: Any = None,
        bidders: Iterable[object] | None = None,
        items: Iterable[object] | None = None,
        tick: Amount | float | str | None = None,
        unit: str = "",
    ) -> "Market":
        """A market of bidders who have any valuations of substitutes, in a list or by name.

        A valuation is a dict or a function from a bundle, the units of each item, to its value.
        A function is asked about every bundle within the supply. A bundle that a dict lacks, or
        whose value is None, is never taken. The market's `values` are those of single units, and
        its `quantity` is the size of each bidder's largest bundle.

        >>> market = Market.from_bundles([{(1,): 10, (2,): 17}, lambda x: 6 * x[0]], supply=[2])
        >>> market.values, market.valuations[1]
        (((10,), (6,)), {(0,): 0, (1,): 6, (2,): 12})
        """
        names, item_names, units, tables = checked_valuations(valuations, supply, bidders, items)
        floor = checked_reserve(reserve, len(units))
        single_units = [changed((0,) * len(units), i) for i in range(len(units))]
        market = cls(
            [[table.get(bundle) for bundle in single_units] for table in tables],
            reserve=floor,
            bidders=names,
            items=item_names,
            tick=checked_tick(tick, [floor, *(table.values() for table in tables)]),
            unit=unit,
        )
        largest = LargestBundles(max(map(sum, table)) for table in tables)
        market.__dict__.update(supply=units, quantity=largest, valuations=tables)
        market.__dict__.update(_has_quantities=True)
        Economy.of(market)  # it refuses what is not of substitutes
        return market

    @property
    def owners(self) -> tuple[str, ...]:
        """The name of each row's bidder."""
        return self._owners or self.bidders

    @cached_property
    def _economy(self) -> Economy:
        """A market with quantities keeps its own, for its bids take long to find and to check."""
        return _with_quantities(self)

    def _stored_fields(self) -> dict[str, Any]:
        """All that it is. The stored hash of a user's code that holds it is made of these."""
        names = ["values", "reserve", "bidders", "items", "tick", "unit"]
        if self._has_quantities:
            names += ["supply", "quantity", "distinct", "owners", "valuations"]
        return {name: getattr(self, name) for name in names}

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Market):
            return NotImplemented
        return self is other or self._stored_fields() == other._stored_fields()

    def __hash__(self) -> int:
        return hash((self.values, self.reserve, self.bidders, self.items, self.tick, self.unit))

    def __repr__(self) -> str:
        fields = (f"{name}={value!r}" for name, value in self._stored_fields().items())
        return f"Market({', '.join(fields)})"

    def __str__(self) -> str:
        n, m = len(self.bidders), len(self.items)
        size = f"{n} {plural('bidder', n)} × {m} {plural('item', m)}"
        words = f"{size}, tick {amounts.text(self.tick)} {self.unit}".rstrip()
        if self._has_quantities:
            words += f", {show_count(sum(self.supply), 'unit')} for sale"
        return f"{words}, at most one of an item to each bidder" if self.distinct else words


def _with_quantities(market: Market) -> Economy:
    own = Economy.of_rows(market)
    net = own.net_values()
    if market.distinct and not has_few_bids(net, market.quantity):
        return of_slots(market, own)
    bids, rows = derived_bids(market, own.reserve, net)
    quantities = quantities_of([bid.quantity for bid in bids], market.supply)
    return Economy(tuple(own.gross(bid.values) for bid in bids), own.reserve, quantities, rows)


def of_slots(market: Market, own: Economy) -> Economy:
    """A bidder who wants k different items has k slots: for the best item, the next, and so on.

    That serves any number of items. Unlike derived bids, it is of no use to kernels and cells.
    `own` has the market's rows as they are.
    """
    counts = (max(1, min(k, len(market.items))) for k in market.quantity)
    rows = tuple([row for row, count in enumerate(counts) for _ in range(count)])
    of_bids = tuple([min(1, market.quantity[row]) for row in rows])
    nothing = tuple([r - 1 for r in own.reserve])
    values = tuple([own.values[row] if market.quantity[row] else nothing for row in rows])
    return Economy(values, own.reserve, Quantities(of_bids, market.supply, rows), rows)


def require_bids(economy: Economy, job: str) -> None:
    """Refuse a job that `of_slots` cannot serve."""
    if economy.quantities.slots:
        raise TooLarge(
            f"where bidders want several different items, {job} at most "
            f"{MAX_ITEMS_WITH_NEGATIVE_BIDS} items and {MAX_BIDS:,} bids that stand for them: "
            "solve, run and explore take more"
        )


def require_p_max(market: Market) -> None:
    """Refuse a market whose Walrasian prices have no greatest."""
    if 0 in market.supply:
        raise ExplorerError(
            f"item {market.items[market.supply.index(0)]} has a supply of 0, so it has no highest "
            "price, and there is no p^max: leave it out of the market"
        )


def require_market(market: object) -> None:
    """Refuse anything else."""
    if not isinstance(market, Market):
        raise ExplorerError(f"expected a Market, not {brief(market)}: see Market and read_market")


def has_quantities(market: Market) -> bool:
    """Whether it is any but the paper's: one unit of each item, and one bid for one unit each."""
    return market._has_quantities


def states_quantity(market: Market) -> bool:
    """Whether its rows need a quantity: some is not 1, or some bidder has several rows."""
    return not market.valuations and (set(market.quantity) != {1} or market._owners is not None)


def is_unit_demand(market: Market) -> bool:
    """Whether no bidder wants more than one unit, whatever the supplies."""
    return {*market.quantity} <= {0, 1} and market.owners == market.bidders


def owner_numbers(market: Market) -> list[int]:
    """The number of each row's bidder."""
    number = {name: k for k, name in enumerate(market.bidders)}
    return [number[name] for name in market.owners]


def with_names(market: Market, bidders: tuple[str, ...], items: tuple[str, ...]) -> Market:
    """The market under other names. Nothing is checked again, which is slow in a large one."""
    renamed = copy.copy(market)
    renamed.__dict__.update(bidders=bidders, items=items)
    if market._owners:
        renamed.__dict__.update(_owners=tuple([bidders[k] for k in owner_numbers(market)]))
    return renamed


def in_unit(market: Market, ticks: Iterable[int]) -> tuple[Amount, ...]:
    """Ticks as amounts in the market's own unit."""
    if market.tick == 1:
        return tuple(map(int, ticks))
    return tuple(amounts.times(int(count), market.tick) for count in ticks)


def prices_in_ticks(market: Market, prices: Iterable[object], kind: str = "") -> Prices:
    """A user's price vector in ticks."""
    given = as_list(prices, f"{kind}prices")
    if len(given) != len(market.items):
        raise ExplorerError(
            f"expected one {kind}price for each item, {len(market.items)} in all, not {len(given)}"
        )
    ticks = []
    for name, price in zip(market.items, given, strict=True):
        place = f"{kind}price of item {name}"
        ticks.append(amounts.in_ticks(finite_amount(price, place), market.tick, place))
    return tuple(ticks)


def feasible_prices(market: Market, prices: Iterable[object], kind: str = "") -> Prices:
    """The same, if it is feasible: p ≥ r."""
    p = prices_in_ticks(market, prices, kind)
    for name, price, floor in zip(market.items, in_unit(market, p), market.reserve, strict=True):
        if price < floor:
            raise ExplorerError(
                f"{kind}price of item {name}: {amounts.text(price)} is below its reservation "
                f"price {floor}"
            )
    return p
