"""From a table to a market: its names, its values and its reservation prices."""

from typing import Any

from explorer.auction.market import require_size
from explorer.errors import ExplorerError, brief
from explorer.formats import long_table
from explorer.formats.naming import names, where_names_are
from explorer.formats.numerals import currency, read_numbers
from explorer.formats.table import Reading, Table
from explorer.formats.trimming import rectangle
from explorer.formats.words import RESERVE, SUSPECT


def market_fields(table: Table, reading: Reading) -> dict[str, Any]:
    """The arguments of the Market that the table describes."""
    rows, reserve = rectangle(table, reading)
    if long_table.is_long(rows, table, reading):
        return long_table.market_fields(rows, table, reading)

    header, named = where_names_are(rows, table, reading)
    across = names(rows[0][named:]) if header else None
    down = names([row[0] for row in rows[header:]]) if named else None
    body = [row[named:] for row in rows[header:]]
    if not body or not body[0]:
        raise ExplorerError("the file holds no values")
    if reading.transpose:
        body, across, down = [*map(list, zip(*body, strict=True))], down, across
    if any(RESERVE.fullmatch(name) for name in across or ()):
        raise ExplorerError("an item is named like reservation prices: check --transpose")
    for b in reversed([b for b, name in enumerate(down or ()) if RESERVE.fullmatch(name)]):
        if reserve or not down:
            raise ExplorerError(f"row {body[b][0].row}: reservation prices are given twice")
        reserve, _ = body.pop(b), down.pop(b)
    for name in filter(SUSPECT.fullmatch, [*(down or ()), *(across or ())]):
        reading.warnings.append(f"{brief(name)} is read as a bidder or an item")

    n, m = len(body), len(body[0] if body else reserve)
    require_size(n, m)
    cells = [cell for row in body for cell in row]
    floors = [cell._replace(content="0") if cell.is_empty else cell for cell in reserve]
    numbers = read_numbers(cells + floors, table.separator, reading)
    return {
        "values": [numbers[b * m : (b + 1) * m] for b in range(n)],
        "reserve": numbers[n * m :] or None,
        "bidders": down,
        "items": across,
        "unit": currency(cells),
    }
