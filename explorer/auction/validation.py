"""What a `Market` accepts: its limits on size, and the checks of each of its arguments."""

import sys
from collections import Counter
from collections.abc import Collection, Iterable, Mapping
from decimal import Decimal
from typing import Any

from explorer.auction import amounts
from explorer.auction.amounts import Amount
from explorer.runtime.errors import ExplorerError, brief, log

MAX_BIDDERS = 10_000
MAX_ITEMS = 2_000
MAX_VALUES = 1_000_000
MAX_UNITS = 10**12
"""Of a quantity or a supply. Any sum of them then fits in a machine word."""
MAX_ITEMS_WITH_NEGATIVE_BIDS = 16
"""Of a market with negative bids, where the sets of items are all listed."""
MAX_BIDS = 250_000
"""Of the bids that stand for bundles, or for wanting different items."""


def require_size(bidders: int, items: int) -> None:
    """Refuse a market past the limits on size."""
    if bidders > MAX_BIDDERS or items > MAX_ITEMS or bidders * items > MAX_VALUES:
        raise ExplorerError(
            f"{bidders:,} bidders × {items:,} items is past the limits of {MAX_BIDDERS:,} "
            f"bidders, {MAX_ITEMS:,} items and {MAX_VALUES:,} values"
        )


def place_of_value(bidder: int, item: int) -> str:
    """How a refusal names one value."""
    return f"row {bidder + 1}, column {item + 1}"


def place_of_reserve(item: int) -> str:
    """How a refusal names one reservation price."""
    return f"reservation price {item + 1}"


def as_list(value: Any, what: str) -> list[Any]:
    """A user's sequence. Text, dicts and sets are none."""
    if type(value) is list or not isinstance(value, str | bytes | Mapping | set):
        try:
            return list(value)
        except TypeError:
            pass
    raise ExplorerError(f"{what} must be a list, not {brief(value)}")


def finite_amount(value: object, place: str) -> Amount:
    """An amount that may not be left out."""
    amount = amounts.exact(value, place)
    if amount is None:
        raise ExplorerError(f"{place} must be a finite number")
    return amount


def rows_of_frame(frame: Any) -> Any:
    """A data frame's rows. Columns of several types are taken apart, so that each keeps its own."""
    if len({*frame.dtypes}) == 1 and _is_whole_array(array := frame.to_numpy()):
        return array
    return zip(*(frame.iloc[:, i].array for i in range(frame.shape[1])), strict=True)


def _is_whole_array(values: Any) -> bool:
    """Whether it is a numpy matrix that holds only whole numbers, each just as it would print."""
    numpy = sys.modules.get("numpy")
    if not numpy or type(values) is not numpy.ndarray or values.ndim != 2 or not values.size:
        return False
    if values.dtype == numpy.float64:
        return bool((abs(values) < 2**53).all() and (values == values.round()).all())
    return values.dtype.kind in "iu"


def _whole_rows(array: Any) -> list[list[int]]:
    rows: list[list[int]] = (array.astype("int64") if array.dtype.kind == "f" else array).tolist()
    return rows


def listed_rows(values: Any) -> list[list[Any]]:
    """Whatever holds rows, as lists."""
    if _is_whole_array(values):
        return _whole_rows(values)
    values = values.A if type(values).__name__ == "matrix" else values
    return [as_list(row, f"row {b + 1}") for b, row in enumerate(as_list(values, "the values"))]


def checked_values(values: Any) -> tuple[tuple[Amount | None, ...], ...]:
    """The values as a rectangle of exact amounts."""
    if _is_whole_array(values):
        require_size(*values.shape)
        return tuple(map(tuple, _whole_rows(values)))
    rows = listed_rows(values)
    if not any(rows):
        raise ExplorerError("the market holds no values")
    require_size(len(rows), len(rows[0]))
    for b, row in enumerate(rows):
        if len(row) != len(rows[0]):
            raise ExplorerError(f"row {b + 1} has length {len(row)}, but row 1 has {len(rows[0])}")
    return tuple(tuple(amounts.exact_row(row) or _exact(row, b)) for b, row in enumerate(rows))


def _exact(row: list[Any], bidder: int) -> list[Amount | None]:
    return [amounts.exact(x, place_of_value(bidder, i)) for i, x in enumerate(row)]


def checked_reserve(reserve: Any, count: int) -> tuple[Amount, ...]:
    """A reservation price for each of `count` items."""
    if reserve is None:
        return (0,) * count
    if is_one_for_all(reserve):
        reserve = [reserve] * count
    prices = as_list(reserve, "the reservation prices")
    if len(prices) != count:
        raise ExplorerError(f"expected one reservation price, or {count}, not {len(prices)}")
    return tuple(finite_amount(x, place_of_reserve(i)) for i, x in enumerate(prices))


def whole_number(value: object, place: str, *, may_be_negative: bool = False) -> int:
    """A number of units."""
    number = amounts.exact(value, place)
    if not isinstance(number, int) or (number < 0 and not may_be_negative):
        kind = "whole number" if may_be_negative else "whole number from 0 up"
        raise ExplorerError(f"{place}: {brief(value)} is not a {kind}")
    if abs(number) > MAX_UNITS:
        raise ExplorerError(f"{place}: {brief(value)} is past the limit of 10^12 units")
    return number


def is_one_for_all(given: object) -> bool:
    """Whether a single number was given, where there might be a list."""
    return isinstance(given, str) or not isinstance(given, Iterable)


class _NotGiven(tuple[int, ...]):
    """Ones that nobody gave. They fit any size, as when `dataclasses.replace` drops a bidder."""


class LargestBundles(tuple[int, ...]):
    """The quantities of a market with tables of bundles. They make no market without the tables."""


def is_given(units: object) -> bool:
    """Whether a supply or a quantity is more than the default."""
    return units is not None and not isinstance(units, _NotGiven)


def checked_supply(supply: Any, items: tuple[str, ...]) -> tuple[int, ...]:
    """The units of each item."""
    if not is_given(supply):
        return _NotGiven([1] * len(items))
    pairs = zip(_one_for_each(supply, items, "supply", "items"), items, strict=True)
    return tuple(whole_number(units, f"the supply of item {name}") for units, name in pairs)


def checked_quantity(quantity: Any, owners: tuple[str, ...]) -> tuple[int, ...]:
    """The units that each row bids for."""
    if not is_given(quantity):
        return _NotGiven([1] * len(owners))
    if isinstance(quantity, LargestBundles):
        raise ExplorerError("this would lose the tables of bundles: use Market.from_bundles")
    return tuple(
        whole_number(units, f"the quantity of row {b + 1}", may_be_negative=True)
        for b, units in enumerate(_one_for_each(quantity, owners, "quantity", "rows"))
    )


def _one_for_each(given: Any, names: tuple[str, ...], what: str, of_what: str) -> list[Any]:
    """From one number, a list, a dict by name, or a series, which goes by name if it has those."""
    if is_one_for_all(given):
        return [given] * len(names)
    if hasattr(given, "items"):
        by_name = {str(name): units for name, units in given.items()}
        if by_name.keys() == set(names) and len(given) == len(by_name):
            return [by_name[name] for name in names]
        if isinstance(given, Mapping):
            odd = min(by_name.keys() ^ set(names), default="")
            raise ExplorerError(
                f"the {what} must name all {of_what} and no others: see {brief(odd)}"
            )
    listed = as_list(given, f"the {what}")
    if len(listed) != len(names):
        raise ExplorerError(
            f"expected one {what} for all {of_what}, or one for each of {len(names)}, "
            f"not {len(listed)}"
        )
    return listed


def warn_of_units(frame: Any) -> None:
    """A `Market` takes all of a data frame as values, whatever its labels say."""
    rows = [x for x in frame.index if str(x).lower() in ("supply", "seats", "capacity", "copies")]
    if found := rows + [x for x in frame.columns if str(x).lower() == "quantity"]:
        log.warning("Market takes %s as values: read_market reads it as units.", brief(found[0]))


def checked_tick(tick: object, rows: Iterable[Collection[Amount | None]]) -> Amount:
    """The tick that was given, or else the finest decimal place in the rows."""
    if tick is None:
        finest = 0
        for row in rows:
            written = 0 if amounts.are_integers(row) else amounts.written_places(row)
            if written is None or written > finest:
                finest = max(finest, *(amounts.places(x or 0) for x in row))
        if finest > 9:
            log.warning("The values need %d decimal places: round them if that is noise.", finest)
        return Decimal(f"1e-{finest}") if finest else 1
    step = finite_amount(tick, "the tick")
    if step <= 0:
        raise ExplorerError(f"the tick must be positive, not {amounts.text(step)}")
    return amounts.times(1, step)


def axis_names(axis: Any) -> list[object] | None:
    """The labels of a data frame's rows or columns, unless they only count them."""
    return None if type(axis).__name__ == "RangeIndex" else list(axis)


def checked_text(what: str, value: object) -> str:
    """One line of text that every output format can hold."""
    text = " ".join(str(value).split())
    if any(c < " " or "\x7f" <= c <= "\x9f" or "\ud800" <= c <= "\udfff" for c in text) or (
        {"\ufffe", "\uffff"} & set(text)
    ):
        raise ExplorerError(f"{what} holds a control character: {brief(text)}")
    return text


def checked_names(
    kind: str, names: Iterable[object] | None, count: int, *, may_repeat: bool = False
) -> tuple[str, ...]:
    """Names for the bidders or the items; by default their numbers from 1."""
    if names is None:
        return tuple(map(str, range(1, count + 1)))
    given = as_list(names, f"the {kind} names")
    texts = tuple(checked_text(f"the name of {kind} {k + 1}", name) for k, name in enumerate(given))
    if len(texts) != count:
        raise ExplorerError(f"expected one name for each {kind}, {count} in all, not {len(texts)}")
    if "" in texts:
        raise ExplorerError(f"{kind} {texts.index('') + 1} has no name")
    name, uses = Counter(texts).most_common(1)[0]
    if uses > 1 and not may_repeat:
        first, second, *_ = (k + 1 for k, text in enumerate(texts) if text == name)
        raise ExplorerError(f"{kind}s {first} and {second} are both named {brief(name)}")
    return texts
