"""Long tables: one row for each bidder, item and value."""

from typing import Any

from explorer.auction.market import require_size
from explorer.errors import ExplorerError, brief
from explorer.formats.numerals import currency, read_numbers
from explorer.formats.table import Cell, Reading, Rows, Table
from explorer.formats.words import (
    BIDDER,
    ITEM,
    MELTED,
    RESERVE,
    VALUE,
    counts_up,
    is_wordy,
    stands_out,
)


def is_long(rows: Rows, table: Table, reading: Reading) -> bool:
    """Whether the headings say so, or two columns of names stand before one of numbers."""
    if reading.layout or table.bare:
        return reading.layout == "long"
    if None not in _headed_columns(rows[0]):
        return True
    if len(rows[0]) != 3:
        return False
    b, i, v = _columns(rows[0])
    body = rows[_is_headed(rows, table) :]
    if is_wordy([row[i] for row in body]) and not is_wordy([row[v] for row in body]):
        return True
    pairs = [(row[b].text, row[i].text) for row in body]
    bidders, items = ({row[k].text: row[k] for row in body} for k in (b, i))
    if not (1 < len(bidders) < len(pairs) > len(items) > 1 and len(set(pairs)) == len(pairs)):
        return False
    if any(BIDDER.fullmatch(cell.text) or MELTED.fullmatch(cell.text) for cell in rows[0]):
        return True
    labels = [sorted(x.values(), key=lambda c: c.text.zfill(30)) for x in (bidders, items)]
    counted = counts_up(labels[1]) and (counts_up(labels[0]) or is_wordy(labels[0]))
    in_order = pairs == sorted(pairs, key=lambda pair: [x.zfill(30) for x in pair])
    if len(pairs) == len(bidders) * len(items) or (counted and in_order):
        reading.doubt(
            "the three columns may be bidder, item and value, not three items: "
            "say which with --layout long or --layout matrix",
            grave=(counted or len(pairs) > 4) and stands_out([row[v] for row in body]),
        )
    return False


def market_fields(rows: Rows, table: Table, reading: Reading) -> dict[str, Any]:
    """The arguments of the Market. A pair without a row is never taken."""
    if len(rows[0]) < 3:
        raise ExplorerError("a long table needs three columns: bidder, item and value")
    b, i, v = _columns(rows[0])
    for k, heading in enumerate(rows[0]):
        if k not in (b, i, v) and (k or heading.text):
            raise ExplorerError(f"{heading.place}: a long table has only bidder, item and value")
    headed, separator = _is_headed(rows, table), table.separator
    b, i = (i, b) if reading.transpose else (b, i)
    found: dict[tuple[str, str], Cell] = {}
    for row in rows[headed if reading.header is None else reading.header :]:
        if row[b].is_empty or row[i].is_empty:
            raise ExplorerError(f"row {row[b].row}: a name is missing")
        bidder = "" if RESERVE.fullmatch(row[b].text) else row[b].text
        if (first := found.setdefault((bidder, row[i].text), row[v])) is not row[v]:
            pair = f"{brief(row[b].text)} and {brief(row[i].text)}"
            raise ExplorerError(
                f"row {row[v].row}: the pair {pair} is repeated from row {first.row}"
            )
    bidders = [*dict.fromkeys(bidder for bidder, _ in found if bidder)]
    items = [*dict.fromkeys(item for _, item in found)]
    if all(item.isdecimal() for item in items):
        items.sort(key=lambda item: item.zfill(20))
    require_size(len(bidders), len(items))
    cells = list(found.values())
    value = dict(zip(found, read_numbers(cells, separator, reading), strict=True))
    return {
        "values": [[value.get((bidder, item)) for item in items] for bidder in bidders],
        "reserve": [value.get(("", item), 0) for item in items],
        "bidders": bidders,
        "items": items,
        "unit": currency(cells),
    }


def _is_headed(rows: Rows, table: Table) -> bool:
    value = rows[0][_columns(rows[0])[2]]
    return table.headed or is_wordy([value])


def _headed_columns(header: list[Cell]) -> list[int | None]:
    """Where the columns bidder, item and value are, as far as each is named once."""
    found = [
        [k for k, cell in enumerate(header) if word.fullmatch(cell.text)]
        for word in (BIDDER, ITEM, VALUE)
    ]
    return [places[0] if len(places) == 1 else None for places in found]


def _columns(header: list[Cell]) -> list[int]:
    """The same, with the other columns in their order for those that are not named."""
    headed = _headed_columns(header)
    others = (k for k in range(len(header)) if k not in headed)
    return [next(others) if k is None else k for k in headed]
