"""From a table to a market: which rows are titles, sizes, names, values and reservation prices."""

import re
from collections import Counter
from collections.abc import Sequence
from typing import Any, TypeAlias

from explorer.auction.market import require_size
from explorer.errors import ExplorerError, brief
from explorer.formats import long_table
from explorer.formats.numerals import currency, looks_numeric, read_numbers
from explorer.formats.table import Cell, Reading, Table
from explorer.formats.words import CORNER, RESERVE, TOTAL, counts_up, stands_out

Rows: TypeAlias = list[list[Cell]]


def market_fields(table: Table, reading: Reading) -> dict[str, Any]:
    """The arguments of the Market that the table describes."""
    rows = [row for row in table.rows if not all(cell.is_empty for cell in row)]
    if not table.bare:
        rows = _without_size_line(_without_titles(rows, table.separator), reading)
    if not rows or not any(looks_numeric(cell) for row in rows for cell in row):
        raise ExplorerError("the file holds no values")
    rows, reserve = _squared(rows, table, reading)
    if long_table.is_long(rows, table.bare, reading):
        return long_table.market_fields(rows, table.separator, reading)

    header, named = _where_names_are(rows, table.bare, reading)
    across = _names(rows[0][named:]) if header else None
    down = _names([row[0] for row in rows[header:]]) if named else None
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
    for name in filter(TOTAL.fullmatch, [*(down or ()), *(across or ())]):
        reading.warnings.append(f"{brief(name)} is read as a bidder or an item, not as a summary")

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


def _is_wordy(cells: Sequence[Cell]) -> bool:
    return not any(map(looks_numeric, cells))


def _filled(row: Sequence[Cell]) -> list[Cell]:
    return [cell for cell in row if not cell.is_empty]


def _without_titles(rows: Rows, separator: str) -> Rows:
    """A title is a lone text above a wider table, or text above the header."""
    width = len(rows[-1]) if rows else 0
    for k, row in enumerate(rows[:-1]):
        words, below = _filled(row), _filled(rows[k + 1])
        fits = len(row) in (width, width - 1)
        if looks_numeric(words[0]):
            return rows[k:]
        if separator == " ":
            is_title = _is_wordy(below) or (_is_wordy(words) and not fits)
        elif len(words) == 1:
            is_title = _is_wordy(below) or len(below) > 2 or (row[0] == words[0] and width > 1)
        else:
            is_title = _is_wordy(below) and (_is_wordy(words) or not fits) and len(below) > 1
        if not is_title:
            return rows[k:]
    return rows[-1:]


def _without_size_line(rows: Rows, reading: Reading) -> Rows:
    """A first line of `n` or `n m`."""
    if reading.size_line is False or len(rows) < 2:
        return rows
    first, below = _filled(rows[0]), rows[1:]
    line = " ".join(cell.text for cell in first)
    size = re.fullmatch(r"([0-9]{1,9})(?: ?[ x×] ?([0-9]{1,9}))?", line)
    height = len(below) - _is_wordy(below[0])
    width = max(len(_filled(row)) for row in below) - _is_wordy(_filled(below[-1])[:1])
    agrees = size and int(size[1]) == height and int(size[2] or width) == width
    if reading.size_line and not agrees:
        raise ExplorerError(
            f"line {first[0].row} does not give the size of the {height} × {width} table below it"
        )
    if agrees and not reading.size_line and len(rows[0]) == len(below[-1]):
        reading.doubt(
            f"line {first[0].row} is read as values, but may give the size: "
            "say which with --size-line or --no-size-line",
            grave=False,
        )
        return rows
    if size and not agrees and len(rows[0]) < len(below[0]) == len(below[-1]) and len(below) > 1:
        raise ExplorerError(
            f"line {first[0].row} lacks a value, or gives a size other than that of the "
            f"{height} × {width} table below it"
        )
    return below if agrees else rows


def _squared(rows: Rows, table: Table, reading: Reading) -> tuple[Rows, list[Cell]]:
    """Rows of one length without empty margins, and a labelled row of reservation prices."""
    lengths = Counter(map(len, rows))
    width = max(lengths, key=lambda length: (lengths[length], length))
    reserve: list[Cell] = []
    for row in rows:
        if len(row) == width + 1 and RESERVE.fullmatch(row[0].text) and not reading.transpose:
            rows, reserve = [other for other in rows if other is not row], row[1:]
            break
    first = rows[0]
    down = [row[0] for row in rows[1:]]
    heads = _is_wordy(first) or (counts_up(first) and (counts_up(down) or _is_wordy(down)))
    if len(first) == width - 1 and not table.bare and (heads or reading.header):
        rows[0] = [Cell("", first[0].row, 0), *first]  # R and pandas leave the corner out
    for row in rows:
        if len(row) < width or _filled(row[width:]):
            fault = "a value is missing" if len(row) < width else "a value too many"
            kind = "line" if table.separator else "row"
            raise ExplorerError(
                f"{kind} {row[0].row} has {len(row)} of the {width} cells of the others: {fault}"
            )
    used = [i for i in range(width) if any(not row[i].is_empty for row in rows)]
    if not _is_wordy(rows[0]):
        used = [*range(used[0], used[-1] + 1)]
    return [[row[i] for i in used] for row in rows], reserve


def _where_names_are(rows: Rows, bare: bool, reading: Reading) -> tuple[bool, bool]:
    """Whether the first row holds names, and whether the first column does."""
    if bare:
        return bool(reading.header), bool(reading.row_names)
    corner, across, down = rows[0][0], rows[0][1:], [row[0] for row in rows[1:]]
    wordy_across, wordy_down = (bool(_filled(x)) and _is_wordy(x) for x in (across, down))
    # A corner such as "bidder", or an empty one beside labels, heads both a row and a column.
    labelled = wordy_across or wordy_down or (counts_up(across, 1) and counts_up(down, 1))
    heads_both = bool(across and down) and (
        labelled if corner.is_empty else bool(CORNER.fullmatch(corner.text))
    )
    wordy_corner = not corner.is_empty and not looks_numeric(corner)
    header, named = reading.header, reading.row_names
    if header is None:
        header = heads_both or wordy_across or (wordy_corner and not across)
    if named is None:
        only_row = wordy_corner and not header and not down
        named = bool(across) and (heads_both or only_row or wordy_down)
    values = [cell for row in rows[1:] for cell in row[1:]]
    if reading.header is None and not header:
        _question(rows[0][named:], "row", "header", values, reading)
    if reading.row_names is None and not named and across:
        _question([row[0] for row in rows[header:]], "column", "row-names", values, reading)
    return header, named


def _question(cells: list[Cell], kind: str, flag: str, rest: list[Cell], reading: Reading) -> None:
    """The first row or column is about to be read as values."""
    words = [cell for cell in _filled(cells) if not looks_numeric(cell)]
    if words:
        raise ExplorerError(
            f"{words[0].place}: {brief(words[0].text)} is not a number; "
            f"if the first {kind} holds names, say --{flag}"
        )
    if counts_up(cells) and rest:
        shown = ", ".join(cell.text for cell in cells[:3]) + ", …" * (len(cells) > 3)
        grave = len(cells) > 2 and stands_out(rest)
        reads = "may be values or" if grave else "is read as values, but may be"
        reading.doubt(
            f"the first {kind} ({shown}) {reads} names: say which with --{flag} or --no-{flag}",
            grave=grave,
        )


def _names(cells: Sequence[Cell]) -> list[str]:
    seen: dict[str, Cell] = {}
    for cell in cells:
        if cell.is_empty:
            raise ExplorerError(f"{cell.place}: a name is missing")
        if (first := seen.setdefault(cell.text, cell)) is not cell:
            raise ExplorerError(
                f"{cell.place}: the name {brief(cell.text)} is repeated from {first.place}"
            )
    return [re.sub(r"^'(?='*[-=+@])", "", name) for name in seen]  # a spreadsheet's mark of text
