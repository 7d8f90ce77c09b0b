"""Long tables: one row for each bidder, item and value."""

from typing import Any

from explorer.auction.market import require_size
from explorer.errors import ExplorerError, brief
from explorer.formats.numerals import currency, looks_numeric, read_numbers
from explorer.formats.table import Cell, Reading
from explorer.formats.words import BIDDER, ITEM, RESERVE, VALUE, counts_up, stands_out


def is_long(rows: list[list[Cell]], bare: bool, reading: Reading) -> bool:
    """Whether the headings say so, or two columns of names stand before one of numbers."""
    if reading.layout or bare:
        return reading.layout == "long"
    if _headed_columns(rows[0]):
        return True
    if len(rows[0]) != 3:
        return False
    body = rows if looks_numeric(rows[0][2]) else rows[1:]
    if body and all(row[1].text and not looks_numeric(row[1]) for row in body):
        return True
    pairs = [(row[0].text, row[1].text) for row in body]
    bidders, items = ({row[k].text: row[k] for row in body} for k in (0, 1))
    repeats = 1 < len(bidders) < len(pairs) > len(items) > 1 and len(set(pairs)) == len(pairs)
    labels = [sorted(x.values(), key=lambda c: c.text.zfill(9)) for x in (bidders, items)]
    if repeats and counts_up(labels[1]) and (counts_up(labels[0]) or not looks_numeric(body[0][0])):
        whole = len(pairs) == len(bidders) * len(items)
        if whole or pairs == sorted(pairs, key=lambda pair: [x.zfill(9) for x in pair]):
            reading.doubt(
                "the three columns may be bidder, item and value, not three items: "
                "say which with --layout long or --layout matrix",
                grave=stands_out([row[2] for row in body]),
            )
    return False


def market_fields(rows: list[list[Cell]], separator: str, reading: Reading) -> dict[str, Any]:
    """The arguments of the Market. A pair without a row is never taken."""
    columns = _headed_columns(rows[0])
    for k, heading in enumerate(rows[0]):
        if k not in (columns or range(3)) and (k or heading.text):
            raise ExplorerError(f"{heading.place}: a long table has only bidder, item and value")
    if len(rows[0]) < 3:
        raise ExplorerError("a long table needs three columns: bidder, item and value")
    headed = bool(columns) or not (rows[0][2].is_empty or looks_numeric(rows[0][2]))
    b, i, v = columns or range(3)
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


def _headed_columns(header: list[Cell]) -> list[int]:
    """Where the columns bidder, item and value are, if each is named once."""
    found = [
        [k for k, cell in enumerate(header) if word.fullmatch(cell.text)]
        for word in (BIDDER, ITEM, VALUE)
    ]
    return [places[0] for places in found] if all(len(places) == 1 for places in found) else []
