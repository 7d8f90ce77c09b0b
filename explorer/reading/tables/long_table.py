"""Long tables, which have a row for each bidder, item and value."""

from itertools import zip_longest
from typing import NamedTuple

from explorer.auction.validation import require_size
from explorer.reading.cells import NEVER
from explorer.reading.options import Reading, flag, listing
from explorer.reading.tables.numerals import CURRENCY, is_absent, looks_numeric, not_a_number
from explorer.reading.tables.roles import holds_quantities, is_no_bid, is_of_items
from explorer.reading.tables.table import Column, Kind, Label, Table
from explorer.reading.words import OF_NAMES, Word, says, spelt_alike
from explorer.runtime.errors import ExplorerError, brief

_OF_BIDDERS = *OF_NAMES, Word.EMAIL, Word.FIRST_LABEL
_OF_ITEMS = Word.ITEM, Word.SECOND_LABEL
_OF_VALUES = Word.VALUE, Word.LIKE_VALUE


class Long(NamedTuple):
    """The columns of a long table. `of_items` are any of reservation prices and of supplies."""

    bidder: Column
    item: Column
    value: Column
    quantity: list[Column]
    of_items: list[Column]


def columns_of(columns: list[Column], reading: Reading) -> Long | None:
    """Those of a long table, if a flag or the headings say that it is one, or its names recur."""
    if reading.layout == "matrix":
        return None
    quantity = [x for x in columns if holds_quantities(x.name, reading)][:1]
    sender = _best(columns, *_OF_BIDDERS)  # it may be a form's column of addresses
    rest = [x for x in columns if x not in quantity and (x.kind is not Kind.RECORD or x is sender)]
    of_items = [x for x in rest if is_of_items(x.name, reading)]
    rest = [x for x in rest if x not in of_items and (x.name or any(x.cells))]
    rest = [x for x in rest if x.name or x.kind is not Kind.IDS or x.recurs]
    headed = [_best(rest, *words) for words in (_OF_BIDDERS, _OF_ITEMS, _OF_VALUES)]
    is_plain = _best(rest, Word.BIDDER) and _best(rest, Word.ITEM)
    if reading.columns and reading.layout and len(rest) == 3 and not is_plain:
        headed = [*rest]
    free = [x for x in rest if x not in headed]
    numbers = [x for x in free if x.kind is Kind.NUMBERS]
    numbers = [x for x in numbers if not says(x.name, *_OF_BIDDERS, *_OF_ITEMS)]
    if len(rest) != 3:  # of three columns, those without a heading of ours come in order
        labels = [x for x in free if x.kind is Kind.TEXT]
        missing = headed[:2].count(None)
        free = labels[:missing] + numbers * (len(labels) >= missing and len(numbers) == 1)
    bidder, item, value = (x or (free.pop(0) if free else None) for x in headed)
    if not (bidder and item and value):
        has_items = item and item is headed[1] and item.kind is Kind.TEXT
        if reading.layout or (has_items and bidder and bidder.recurs):
            raise ExplorerError("name the columns of this long table: --columns BIDDER,ITEM,VALUE")
        return None
    others = [x for x in numbers if x not in (bidder, item, value)]
    long = Long(bidder, item, value, quantity, of_items)
    if not (reading.layout or _is_long(long, headed, bool(others), reading)):
        return None
    for other in others:
        _check_other(other, value, reading)
    return long


def _best(columns: list[Column], *words: Word) -> Column | None:
    """The column under the first of these words. A name beats an id, unless two share it."""
    for word in words:
        if found := [x for x in columns if says(x.name, word)]:
            if word in _OF_VALUES or len(found) == 1:
                return found[0]
            return max(found, key=lambda x: (len(set(x.cells)), x.kind is Kind.TEXT))
    return None


def _is_long(long: Long, headed: list[Column | None], has_others: bool, reading: Reading) -> bool:
    """A matrix too may have the items `House` and `Price`, or a column of text beside its names."""
    bidder, item, value = long[:3]
    is_plain = says(item.name, Word.ITEM) and says(value.name, Word.VALUE)
    has_names = item.kind is not Kind.NUMBERS or is_plain or item.name.casefold() == "item"
    if all(headed):
        is_sure = (has_names and not has_others) or (bidder.recurs and (has_names or item.recurs))
    elif value.kind is Kind.NUMBERS:
        is_sure = has_names and bidder.recurs and (item.recurs or any(headed[:2]))
        is_sure &= not says(item.name, *OF_NAMES)
    else:
        return False
    is_aside = says(item.name, Word.LIKE_RECORD) or (has_others and not headed[1])
    if item.kind is bidder.kind is Kind.TEXT and not (is_sure or is_aside):
        reading.doubt(
            f"{item.label} holds words, and may name the items of a long table: say "
            "--layout long with --columns BIDDER,ITEM,VALUE if it does, or else --layout matrix"
        )
    return is_sure


def _check_other(other: Column, value: Column, reading: Reading) -> None:
    """Doubt a further column of numbers that may be units, reserves or the real values."""
    words = Word.BEARING, Word.VALUE, Word.LIKE_UNITS, Word.LIKE_RESERVE
    in_money = {bool(CURRENCY.search("".join(x.cells[:9]))) for x in (other, value)}
    is_firm = says(value.name, Word.VALUE) and len(in_money) == 1
    if says(other.name, *words) or not (is_firm or says(other.name, Word.LIKE_RECORD, Word.PHONE)):
        reading.doubt(
            f"{other.label} may bear on the prices: give its name to --quantity, --supply or "
            f"--reserve, or say {flag('leave-out', other.name)} if the values are "
            f"{brief(value.name)}; else pick those with --columns"
        )


def as_matrix(table: Table, long: Long, reading: Reading) -> Table:
    """The matrix, in which a pair without a row is never taken."""
    reading.layout = "long"
    reading.captions.append(long.value.name)
    kept = [k for k in range(len(table.rows)) if _is_pair(table, k, long, reading)]
    table = table.with_rows(kept)
    bidders, items = (spelt_alike(table.column(x.position)) for x in long[:2])
    both = sorted(x for x in set(bidders) & set(items) if not x.isdecimal())
    is_headed = says(long.bidder.name, *OF_NAMES, Word.EMAIL)
    is_told = is_headed or any(map(str.__eq__, bidders, items))
    if both and not is_told:  # an undirected graph lists its pairs either way round
        reading.doubt(
            f"{listing(both, 3)} is both a bidder and an item: put the bidder first in each pair, "
            "under the heading bidder"
        )
    if reading.transpose:
        bidders, items = items, bidders
    units = table.column(long.quantity[0].position) if long.quantity else []
    real = {name for name in set(bidders) if not is_no_bid(name, reading)}
    apart = _are_separate([x for x in zip(bidders, items, units, strict=False) if x[0] in real])
    bids = [(name, k if apart and name in real else 0) for k, name in enumerate(bidders)]
    names = [*dict.fromkeys(items)]
    if all(map(str.isdecimal, names)):
        names.sort(key=lambda name: name.zfill(20))
    require_size(len(set(bids)), len(names))
    found: dict[tuple[str, int], dict[str, int]] = {}
    for k, (bid, item) in enumerate(zip(bids, items, strict=True)):
        if (first := found.setdefault(bid, {}).setdefault(item, k)) != k:
            raise ExplorerError(
                f"{table.down[k].place}: the pair {brief(bid[0])} and {brief(item)} is repeated "
                f"from {table.down[first].place}: keep one, or pick other columns with --columns"
            )
    if not any(values := table.column(long.value.position)):
        raise ExplorerError(f"{long.value.label} holds no values")
    rows = [[values[own[x]] if x in own else NEVER for x in names] for own in found.values()]
    rows += [_by_item(table, x, items, names) for x in long.of_items]
    down = [Label(name, f"bidder {brief(name)}") for name, _ in found]
    across = [Label(name, f"item {brief(name)}") for name in names]
    for column in long.quantity:
        across.append(column.label)
        for row, own in zip_longest(rows, found.values()):
            row.append(units[min(own.values())] if own else "")
    return Table(rows, down + [x.label for x in long.of_items], across)


def _is_pair(table: Table, k: int, long: Long, reading: Reading) -> bool:
    """Whether the row has a bidder, an item and a value. Only a total may lack a name."""
    row = table.rows[k]
    if not (row[long.bidder.position] and row[long.item.position]):
        if not says(table.down[k].name, Word.TOTAL):
            raise ExplorerError(f"{table.down[k].place}: a name is missing")
        reading.note(str(table.down[k]))
        return False
    if not (looks_numeric(value := row[long.value.position]) or is_absent(value)):
        raise not_a_number(value, table.place(k, long.value.position))
    return True


def _are_separate(rows: list[tuple[str, str, str]]) -> bool:
    """Whether each row is a bid: some bidder's quantity varies, or they name an item twice."""
    varies = len({(bidder, units) for bidder, _, units in rows}) > len({row[0] for row in rows})
    return varies or len({row[:2] for row in rows}) < len(rows)


def _by_item(table: Table, column: Column, items: list[str], names: list[str]) -> list[str]:
    """The reservation prices or the supplies, which an item's rows may repeat or leave empty."""
    found: dict[str, str] = {}
    for k, (item, cell) in enumerate(zip(items, table.column(column.position), strict=True)):
        if cell and found.setdefault(item, cell) != cell:
            place = table.place(k, column.position)
            raise ExplorerError(f"{place}: {brief(item)} has another {brief(column.name)} above")
    return [found.get(name, "") for name in names]
