"""From a table to a market: its names, its values and its reservation prices."""

import re
from dataclasses import replace
from typing import Any

from explorer.auction.validation import require_size
from explorer.reading.tables import long_table, selection, size_line, surveys, totals
from explorer.reading.tables.grid import NO_PAIR, Entry, Fault, Grid, Reading, Rows, letters, span
from explorer.reading.tables.headings import RESERVE, SUMMARY, filled
from explorer.reading.tables.naming import names, where_names_are
from explorer.reading.tables.numerals import LEAVE_OUT, currency, note_gaps, read_numbers
from explorer.reading.tables.trimming import rectangle
from explorer.runtime.errors import ExplorerError, brief

_COMMENT = re.compile(r"\d (-?[\d.]{1,40}) (?:#|//|%) ?[^\W\d].{0,200} -?[\d.]++$")


def market_fields(table: Grid, reading: Reading) -> dict[str, Any]:
    """The arguments of the Market that the table describes."""
    try:
        return _fields(selection.cut(table, reading), reading)
    except ExplorerError as error:
        free = not (table.bare or table.headed or table.labelled or reading.range)
        cause = str(error).removesuffix(LEAVE_OUT)
        if free and table.by_line and cause.startswith(("row ", "line ")):
            _refuse_comments(table.rows)
        block = selection.first_block(table.rows) if free and "--" not in cause else None
        if block and _is_readable(table, replace(reading, range=block)):
            raise ExplorerError(f"{cause}; to read the first block, say --range {block}") from None
        raise


def _refuse_comments(rows: Rows) -> None:
    """A comment that ends in a number could be cells, and so is still in its row."""
    for row in rows:
        if found := _COMMENT.search(" ".join(cell.text for cell in row)):
            raise ExplorerError(
                f"line {row[0].row}: the comment after {found[1]} ends in a number, and so is "
                "read as cells: put it on a line of its own"
            )


def _is_readable(table: Grid, reading: Reading) -> bool:
    try:
        return bool(market_fields(table, reading))
    except ExplorerError:
        return False


def _fields(table: Grid, reading: Reading) -> dict[str, Any]:
    if table.settled:
        reading = replace(reading, transpose=False, columns=None)
    if table.part and reading.columns is None:
        _require_sound(table.rows)
    table = size_line.unfolded(table, reading)
    rows, reserve = (table.rows, []) if table.labelled else rectangle(table, reading)
    named = False
    if not reserve:
        rows, named = surveys.wanted_columns(rows, table, reading)
    elif reading.columns is not None:
        raise ExplorerError("only the row of reservation prices has a name: use --range")
    if table.part and reading.columns is not None:
        _require_sound(rows)
    if named:
        reading = replace(reading, row_names=True, layout=reading.layout or "matrix")
    if not table.labelled and long_table.is_long(rows, table, reading):
        table, reserve = long_table.widened(rows, table, reading), []
        rows, reading = table.rows, replace(reading, transpose=False, columns=None)
    header, named = (True, True) if table.labelled else where_names_are(rows, table, reading)
    if header:
        reading.captions.extend(cell.text for cell in rows[0])
    if len(rows) <= header or len(rows[0]) <= named:
        raise ExplorerError("the file holds no values")
    return _matrix(rows, reserve, (header, named), table, reading)


def _require_sound(rows: Rows) -> None:
    """A workbook's cell without a value is refused, unless it only sums up others."""
    faults = [(row, cell) for row in rows for cell in row if isinstance(cell.content, Fault)]
    spared = {x.column for row in rows[:10] if faults for x in row[1:] if SUMMARY.fullmatch(x.text)}
    cells = [
        cell
        for row, cell in faults
        if cell.column not in spared and not SUMMARY.fullmatch(filled(row)[0].text)
    ]
    if cells:
        more = f" (as do others in {span(cells)})" * (len(cells) > 1)
        cause, _, remedy = cells[0].text.partition(":")
        address = f"{letters(cells[0].column)}{cells[0].row}"
        raise ExplorerError(f"cell {address} at {cells[0].place} {cause}{more}:{remedy}")


def _is_extra(name: Entry) -> bool:
    return name.is_empty or bool(SUMMARY.fullmatch(name.text) or RESERVE.fullmatch(name.text))


def _matrix(
    rows: Rows, reserve: list[Entry], ends: tuple[bool, bool], table: Grid, reading: Reading
) -> dict[str, Any]:
    header, named = ends
    across = rows[0][named:] if header else []
    down = [row[0] for row in rows[header:]] if named else []
    body = [row[named:] for row in rows[header:]]
    n, m = len(body), len(body[0])
    size = n - sum(map(_is_extra, down)), m - sum(map(_is_extra, across))
    require_size(*(size[::-1] if reading.transpose else size))
    numbers = read_numbers([x for row in body for x in row] + reserve, table.separator, reading)
    values, floors = [numbers[b * m : (b + 1) * m] for b in range(n)], numbers[n * m :]

    def flag(heights: list[int], widths: list[int]) -> str:
        """The range that holds just these rows and columns, if there is one."""
        kept = [rows[b] for b in [0] * header + [b + header for b in heights]]
        cells = [row[i] for row in kept for i in [0] * named + [i + named for i in widths]]
        whole = all(run and run == [*range(len(run))] for run in (heights, widths))
        return f"--range {span(cells)}" if whole and not (table.headed or table.labelled) else ""

    def columns_flag(widths: list[int]) -> str:
        positions = [0] * named + [i + named for i in widths]
        if table.labelled or not header:
            return flag([*range(n)], widths)
        return selection.columns_flag(rows[0], positions)

    lines = [totals.Line(down[b] if named else None, body[b], values[b]) for b in range(n)]
    turned = zip(zip(*body, strict=True), zip(*values, strict=True), strict=True)
    columns = [totals.Line(across[i] if header else None, *x) for i, x in enumerate(turned)]
    if not table.bare:
        lines, columns = totals.without(lines, columns, flag, columns_flag, reading)
    bidders, items = (columns, lines) if reading.transpose else (lines, columns)
    if any(RESERVE.fullmatch(item.label) for item in items):
        raise ExplorerError("an item is named like reservation prices: check --transpose")
    for line in [line for line in bidders if RESERVE.fullmatch(line.label)]:
        if floors:
            raise ExplorerError(f"row {line.cells[0].row}: reservation prices are given twice")
        floors = [*line.numbers]
        bidders.remove(line)

    for item in items[:1]:
        if item.name and not filled(item.cells):
            reading.warnings.append(
                f"the item {brief(item.label)} has no values at all: if that is no item, "
                "leave it out with --columns or --range"
            )
    pairs = (pair for line in bidders for pair in zip(line.cells, line.numbers, strict=True))
    gaps = [cell for cell, number in pairs if number is None and cell is not NO_PAIR]
    _require_sound([[cell] for cell in gaps if isinstance(cell.content, Fault)])
    note_gaps(gaps, reading)
    return {
        "values": [line.numbers for line in bidders],
        "reserve": [price or 0 for price in floors] or None,
        "bidders": names([line.name for line in bidders if line.name]) or None,
        "items": names([line.name for line in items if line.name]) or None,
        "unit": currency([cell for line in bidders for cell in line.cells]),
    }
