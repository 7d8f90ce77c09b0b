"""A user's valuations, each as a table from bundles to values."""

import math
from collections.abc import Callable, Iterable, Mapping
from itertools import product
from typing import Any, TypeAlias

from explorer.auction import amounts
from explorer.auction.amounts import Amount
from explorer.auction.quantities import Bundle
from explorer.auction.validation import (
    as_list,
    checked_names,
    checked_supply,
    is_one_for_all,
    require_size,
    whole_number,
)
from explorer.runtime.errors import ExplorerError, brief, placed

MAX_ITEMS = 6
MAX_BUNDLES = 4096
"""At both limits, finding one bidder's bids takes some seconds."""

Valuation: TypeAlias = Mapping[Any, Any] | Callable[[Bundle], Any]
Table: TypeAlias = dict[Bundle, Amount]
"""A bundle that it lacks is never taken."""


def checked_valuations(
    valuations: Any, supply: Any, bidders: Iterable[object] | None, items: Iterable[object] | None
) -> tuple[tuple[str, ...], tuple[str, ...], Bundle, tuple[Table, ...]]:
    """The names of the bidders and of the items, the supply, and each bidder's table."""
    if isinstance(valuations, Mapping):
        if not all(isinstance(x, Mapping) or callable(x) for x in valuations.values()):
            raise ExplorerError("expected a valuation for each bidder, in a list or by name")
        names = checked_names("bidder", list(valuations), len(valuations)) if valuations else ()
        if bidders is not None and checked_names("bidder", bidders, len(names)) != names:
            raise ExplorerError("the valuations are by name, and the bidders have other names")
        bidders = names
        valuations = valuations.values()
    listed = as_list(valuations, "the valuations")
    if not listed:
        raise ExplorerError("the market holds no valuations")
    if odd := [x for x in listed if not (isinstance(x, Mapping) or callable(x))]:
        raise ExplorerError(
            f"{brief(odd[0])} is no valuation, which gives values by bundle. For rows, use values"
        )
    items = None if items is None else as_list(items, "the item names")
    if hasattr(supply, "items"):
        items = items or [name for name, _ in supply.items()]
    elif not is_one_for_all(supply):
        supply = as_list(supply, "the supply")
    m = _count_items(listed, items or supply)
    if not 0 < m <= MAX_ITEMS:
        raise ExplorerError(f"bundles serve 1 to {MAX_ITEMS} items, not {m:,}")
    require_size(len(listed), m)
    names = checked_names("bidder", bidders, len(listed))
    item_names = checked_names("item", items, m)
    units = checked_supply(supply, item_names)
    tables = []
    for name, valuation in zip(names, listed, strict=True):
        with placed(f"bidder {name}"):
            tables.append(_checked_table(valuation, units))
    return names, item_names, units, tuple(tables)


def _count_items(valuations: list[Any], by_item: object) -> int:
    """As many as there are names or supplies, or else as the first bundle has."""
    if isinstance(by_item, list):
        return len(by_item)
    for valuation in valuations:
        if isinstance(valuation, Mapping) and valuation:
            return len(_units(next(iter(valuation))))
    raise ExplorerError("the number of items is not known: give a supply for each, or their names")


def _checked_table(valuation: Valuation, supply: Bundle) -> Table:
    """The bundles in order, with exact values. A function is asked about all within the supply."""
    entries: Iterable[tuple[Any, Any]]
    if isinstance(valuation, Mapping):
        _require_few(len(valuation))
        entries = valuation.items()
    else:
        _require_few(math.prod(units + 1 for units in supply))
        bundles = product(*(range(units + 1) for units in supply))
        entries = ((bundle, _asked(valuation, bundle)) for bundle in bundles)
    listed: dict[Bundle, Amount | None] = {}
    for key, value in entries:
        bundle = _checked_bundle(key, len(supply))
        if bundle in listed:
            raise ExplorerError(f"the bundle {brief(key)} is repeated")
        if isinstance(value, float):  # a sum of floats has noise, which would pass for complements
            value = f"{value:.14g}"
        listed[bundle] = amounts.exact(value, f"bundle {brief(key)}")
    if listed.setdefault((0,) * len(supply), 0) != 0:
        raise ExplorerError("the empty bundle must have the value 0")
    return {bundle: value for bundle, value in sorted(listed.items()) if value is not None}


def _require_few(count: int) -> None:
    if count > MAX_BUNDLES:
        raise ExplorerError(f"{brief(count)} bundles are past the limit of {MAX_BUNDLES:,}")


def _asked(valuation: Callable[[Bundle], Any], bundle: Bundle) -> Any:
    try:
        return valuation(bundle)
    except Exception as error:
        cause = brief(error, 100)
        raise ExplorerError(f"the function raised {cause} for the bundle {bundle}") from error


def _units(key: object) -> list[Any]:
    """A file gives them as text, such as "1 0 2"."""
    if isinstance(key, str):
        return key.strip("()[] ").replace(",", " ").split()
    return list(key) if isinstance(key, tuple | list) else [key]


def _checked_bundle(key: object, items: int) -> Bundle:
    units = _units(key)
    if len(units) != items:
        raise ExplorerError(
            f"the bundle {brief(key)} must give the units of each item, {items} in all"
        )
    return tuple(whole_number(count, f"bundle {brief(key)}") for count in units)
