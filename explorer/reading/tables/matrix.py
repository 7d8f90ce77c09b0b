"""The one function that makes a market of rows of cells."""

import re
from collections.abc import Sequence
from functools import partial
from itertools import product
from typing import Any

from explorer.auction.amounts import Amount
from explorer.auction.validation import require_size, whole_number
from explorer.reading.cells import NEVER, Failed, Rows
from explorer.reading.options import Reading, and_more
from explorer.reading.tables import columns, doubts, frame, numerals
from explorer.reading.tables.roles import Role, doubt_of, roles_of
from explorer.reading.tables.table import PICK, Label, Table
from explorer.reading.words import spelt_alike
from explorer.runtime.errors import ExplorerError, brief


def market_fields(rows: Rows, reading: Reading) -> dict[str, Any]:
    """The arguments of the Market that the rows describe."""
    table = columns.matrix_in(frame.table_in(rows, reading), reading)
    down = roles_of(table.down, "supply", reading)
    across = roles_of(table.across, "quantity", reading)
    of_items = table.with_columns(_having(across, Role.VALUES))
    values = of_items.with_rows(_having(down, Role.VALUES))
    require_size(len(values.down), len(values.across))
    if not any(x for row in values.rows for x in row):
        raise ExplorerError("the file holds no values")
    prices = of_items.with_rows(_having(down, Role.VALUES) + _having(down, Role.RESERVE))
    used = [[k for k, x in enumerate(side) if x is not Role.LEFT_OUT] for side in (down, across)]
    numbers = table.with_rows(used[0]).with_columns(used[1])
    mark = reading.decimal or numerals.decimal_mark(numbers, reading)
    reading.may_have_noise = False
    amounts = numerals.amounts_in(prices, mark, reading)
    fields: dict[str, Any] = {"unit": doubts.currency_of(prices, reading)}
    if Role.RESERVE in down:
        fields["reserve"] = [price or 0 for price in amounts.pop()]
    if Role.UNITS in down:
        supplies = of_items.with_rows(_having(down, Role.UNITS))
        fields["supply"] = _units(supplies, "supply", mark, reading)
    if Role.UNITS in across:
        for b, i in product(_having(down, Role.RESERVE), _having(across, Role.UNITS)):
            if numerals.is_number(table.rows[b][i]):
                raise ExplorerError(f"{table.place(b, i)}: reservation prices have no quantity")
        bids = table.with_rows(_having(down, Role.VALUES)).with_columns(_having(across, Role.UNITS))
        fields["quantity"] = _units(bids, "quantity", mark, reading)
    has_bids = Role.UNITS in across or bool(reading.quantity)
    fields["bidders"] = _names(values.down, may_repeat=has_bids)
    fields["items"] = _names(values.across, may_repeat=False)
    _check_bundles(values.across, reading)
    doubts.check_captions(reading)
    doubts.check_meaning(amounts, [label.name for label in values.across], reading)
    _note_gaps(values, amounts, reading)
    return fields | {key: _unmarked(x) for key, x in reading.settings.items()} | {"values": amounts}


def _having(roles: list[Role], role: Role) -> list[int]:
    return [k for k, own in enumerate(roles) if own is role]


def _units(table: Table, kind: str, mark: str, reading: Reading) -> list[int]:
    """The numbers in the row of the "supply", or in the column of the "quantity"."""
    places = [(b, i) for b, row in enumerate(table.rows) for i in range(len(row))]
    for b, i in places:
        if numerals.is_absent(cell := table.rows[b][i]) or cell is NEVER:
            raise ExplorerError(f"{table.place(b, i)}: a {kind} is missing")
        if not numerals.is_number(cell):
            raise numerals.not_a_number(cell, table.place(b, i), f"a {kind} is a whole number")
    numbers = numerals.amounts_in(table, mark, reading)
    whole = partial(whole_number, may_be_negative=kind == "quantity")
    return [whole(numbers[b][i], f"{table.place(b, i)} (a {kind})") for b, i in places]


def _names(labels: list[Label], *, may_repeat: bool) -> list[str] | None:
    """The names, of which all or none must be there."""
    if not any(label.name for label in labels):
        return None
    names = spelt_alike([label.name for label in labels])
    first: dict[str, Label] = {}
    for label, name in zip(labels, names, strict=True):
        if isinstance(name, Failed):
            raise numerals.not_a_number(name, label.place)
        if not name:
            raise ExplorerError(f"{label.place}: a name is missing; {PICK}")
        if first.setdefault(name, label) is not label and not may_repeat:
            raise ExplorerError(
                f"{label.place}: the name {brief(label.name)} is repeated from {first[name].place}"
                ": give each its own, or for a long table say --layout long and its --columns"
            )
    return [*map(_unmarked, names)]


def _unmarked(text: str) -> str:
    """Without the apostrophe that keeps a spreadsheet from running it as a formula."""
    return re.sub(r"^'(?='*[-=+@])", "", text)


def _check_bundles(items: list[Label], reading: Reading) -> None:
    """An item that is named after several others may be meant as a bundle of them."""
    names = {label.name for label in items}
    for label in items:
        parts = {part.strip() for part in re.split(r"[+&]| and ", label.name)}
        if len(parts) > 1 and parts <= names and not reading.names(reading.keep, label.name):
            doubt_of(label, "item", reading, "in TOML or JSON what each of the bundles is worth")


def _note_gaps(values: Table, amounts: Sequence[Sequence[Amount | None]], reading: Reading) -> None:
    gapped = (b for b, row in enumerate(amounts) if type(None) in map(type, row))
    gaps = [(b, i) for b in gapped for i, x in enumerate(values.rows[b]) if numerals.is_absent(x)]
    if gaps:
        b, i = gaps[0]
        what = brief(values.rows[b][i]) if values.rows[b][i] else "empty"
        more = and_more(len(gaps) - 1)
        reading.note(f"{values.place(b, i)} ({what}){more}: that bidder never takes that item")
