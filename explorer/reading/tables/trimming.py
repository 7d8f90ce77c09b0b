"""Finding the rectangle of a table among titles, a size line, and empty rows and columns.

A row that could be a header or values is never dropped in silence.
"""

import re
from collections import Counter

from explorer.reading.tables import no_numbers, size_line
from explorer.reading.tables.grid import Grid, ReadContext, Rows, TableCell, column_of, span
from explorer.reading.tables.headings import (
    BIDDER,
    CORNER,
    INDEX,
    MELTED,
    METADATA,
    RESERVE,
    ROW_NUMBERS,
    SUPPLY,
    counts_up,
    filled,
    first_filled,
    is_textual,
    rising_labels,
)
from explorer.reading.tables.numerals import looks_numeric
from explorer.reading.tables.quantities import is_about_items, names_supply, quantity_position
from explorer.reading.tables.refusals import Advice, Doubt, OddLength
from explorer.runtime.errors import ExplorerError, brief
from explorer.runtime.wording import show_count

_CAPTION = re.compile(r"(table|example|market|figure) \d.*|%.*|.*[=:]", re.IGNORECASE)
_PRICES = re.compile(rf"(?:{RESERVE.pattern})\W+\d", re.IGNORECASE)
_SUPPLIES = re.compile(rf"(?:{SUPPLY.pattern})\W+\d", re.IGNORECASE)
_VALUES = re.compile(r"( -?\d[\d.,]*+(?<!,)){2}(?<! (19|20)\d\d)$")
"""A title that is like any of these may be data."""
_FOOTNOTE = re.compile(r"[*†(].*|[^:]*: .*|(\S+ ){3,}.*", re.DOTALL)


def rectangle(table: Grid, context: ReadContext) -> tuple[Rows, Rows]:
    """Rows of one length, and those of reservation prices and supplies if only they have names."""
    rows = table.rows if table.has_header else [row for row in table.rows if first_filled(row)]
    body = rows[1:] if table.has_header else rows
    if not any(looks_numeric(cell) for row in body for cell in row):
        raise ExplorerError(no_numbers.cause(rows))
    if not table.values_only and not table.has_header:
        rows = _without_titles(_with_header_first(rows, context), table, context)
        rows = _without_footnotes(rows, table, context)
        rows = size_line.left_out(rows, context)
    rows, apart = _with_equal_lengths(rows, table, context)
    if context.columns is None:
        rows = _with_names_first(_without_index(rows, context))
    return rows, apart


def _with_header_first(rows: Rows, context: ReadContext) -> Rows:
    """The supplies may stand above the names of the items."""
    is_supply = not context.transpose and names_supply(filled(rows[0])[0].text, context)
    has_numbers = len(rows) > 2 and len(rows[0]) == len(rows[1]) and not is_textual(rows[0])
    if is_supply and has_numbers and is_textual(rows[1]):
        return [rows[1], rows[0], *rows[2:]]
    return rows


def _without_titles(rows: Rows, table: Grid, context: ReadContext) -> Rows:
    k = 0
    width = max(len(rows[-1]), len(_bids(rows, context)[-1]))
    while k + 1 < len(rows) and _is_title(rows[k], rows[k + 1], width, table, context):
        k += 1
    for title in rows[:k]:
        line = " ".join(cell.text for cell in filled(title))
        context.captions.append(line)
        note = f"row {title[0].row} ({brief(line)}) is left out as a title"
        if _PRICES.match(line[:100]):
            context.warnings.append(f"{note}: for reservation prices see --reserve")
        elif _SUPPLIES.match(line[:100]):
            context.warnings.append(f"{note}: for supplies see --supply")
        elif _VALUES.search(line[-100:]):
            context.warnings.append(note)
        else:
            context.remarks.append(note)
    return rows[k:]


def _without_footnotes(rows: Rows, table: Grid, context: ReadContext) -> Rows:
    """Sentences under the table. A bare name there is a bidder whose values are missing."""
    end = len(rows)
    while end > 1 and context.range is None:
        cells = filled(rows[end - 1])
        line = " ".join(cell.text for cell in cells)
        numbers = sum(map(looks_numeric, cells))
        worded = 3 * numbers < len(cells) if table.separator == " " else not numbers
        alone = len(cells) == 1 or (worded and len(rows[end - 1]) != len(rows[0]))
        if not alone or looks_numeric(cells[0]) or not _FOOTNOTE.fullmatch(line):
            break
        end -= 1
    if end < len(rows):
        line = " ".join(cell.text for cell in filled(rows[end]))
        below = " and those below" if end + 1 < len(rows) else ""
        context.warnings.append(f"left out row {rows[end][0].row} ({brief(line)}){below}")
    return rows[:end]


def _is_title(
    row: list[TableCell], below: list[TableCell], width: int, table: Grid, context: ReadContext
) -> bool:
    words = filled(row)
    line = " ".join(cell.text for cell in row)
    above_header = is_textual(below) and len(filled(below)) > 1
    if looks_numeric(words[0]):  # a date or a year; a small number may be the size
        return len(words) == 1 and above_header and len(line.strip()) > 3
    if table.separator == " ":
        if _CAPTION.fullmatch(line) and below[0].text != row[0].text:
            return True
        if len(row) not in (width, width - 1):
            return (
                is_textual(row)
                or is_textual(below)
                or (looks_numeric(below[0]) and len(row) < width)
            )
        if len(row) < width and is_textual(row) and context.header is False:
            return True
        return is_textual(row) and is_textual(below) and not CORNER.fullmatch(row[0].text)
    if len(words) > 1:
        return above_header and len(row) < len(below)
    if len(row) == len(below) > 1 and not is_textual(below) and is_textual(below[:1]):
        if words[0] == row[0]:
            context.warnings.append(f"row {row[0].row} is read as a title, not as a bidder")
        return words[0] == row[0]
    return is_textual(below) or len(below) > 2 or (row[0] == words[0] and width > 1)


def _with_equal_lengths(rows: Rows, table: Grid, context: ReadContext) -> tuple[Rows, Rows]:
    """Bring all rows to the commonest length, or refuse one that does not fit."""
    rows = _with_even_ends(rows)
    lengths = Counter(map(len, _bids(rows, context)))
    width = max(lengths, key=lambda length: (lengths[length], length))
    rows, apart = _with_item_rows_fitted(rows, width, context)
    if len(rows[0]) == width - 1 and not table.values_only:
        rows = _with_corner(rows, context)
    for row in rows:
        if len(row) < width or filled(row[width:]):
            problem = "a value is missing" if len(row) < width else "a value too many"
            kind = "line" if table.rows_are_lines else "row"
            cells = show_count(len(row), "cell")
            cause = f"{kind} {row[0].row} has {cells} where others have {width}: {problem}"
            lacks_corner = row is rows[0] and len(row) == width - 1 and is_textual(rows[-1][:1])
            advice = [Advice.say("if it holds names,", header=True)] if lacks_corner else []
            raise OddLength(cause, row[0].row, advice=advice)
    used = [i for i in range(width) if any(not row[i].is_empty for row in rows)]
    if not is_textual(rows[0]):
        used = [*range(used[0], used[-1] + 1)]
    if len(used) == width:
        return [row[:width] for row in rows], apart
    return [[row[i] for i in used] for row in rows], apart


def _bids(rows: Rows, context: ReadContext) -> Rows:
    """All but the rows of reservation prices and of supplies, whose lengths may be others."""
    if context.transpose:
        return rows
    return [row for row in rows if not is_about_items(row[0].text, context)] or rows


def _with_item_rows_fitted(rows: Rows, width: int, context: ReadContext) -> tuple[Rows, Rows]:
    """Those rows may lack a cell for the quantity. They stand apart if no others have names."""
    position = quantity_position(rows[0], context)
    starts_with_quantity = position == 0 and not any(is_textual(row[1:2]) for row in rows[1:])
    fitted, apart = [], []
    for row in rows:
        if context.transpose or not is_about_items(row[0].text, context):
            fitted.append(row)
        elif len(row) == (width if starts_with_quantity else width + 1):
            apart.append(row)
        elif position and len(row) + 1 == width == len(rows[0]):
            fitted.append([*row[:position], TableCell("", row[0].row, 0), *row[position:]])
        else:
            fitted.append(row)
    return fitted, apart


def _with_even_ends(rows: Rows) -> Rows:
    """Drop an empty cell that ends each row, and restore those of a last column of comments."""
    header = rows[0]
    if all(len(row) > len(header) and row[-1].is_empty for row in rows[1:]):
        rows = [header, *(row[:-1] for row in rows[1:])]
    needed = len(header)
    while needed > 1 and METADATA.fullmatch(header[needed - 1].text) and is_textual(header):
        needed -= 1
    if all(is_textual(row[needed:]) or not filled(row[needed:]) for row in rows):
        rows = [_padded(row, len(header)) if len(row) >= needed else row for row in rows]
    return rows


def _with_corner(rows: Rows, context: ReadContext) -> Rows:
    """The first row is one cell short. R and pandas leave the corner out of a header."""
    first, down = rows[0], column_of(rows[1:], 0)
    labelled = is_textual(down) or counts_up(down, 1)
    if context.header or (labelled and (is_textual(first) or counts_up(first))):
        return [[TableCell("", first[0].row, 0), *first], *rows[1:]]
    if is_textual(first):
        names, title = "if the first column holds names,", "if the row is a title,"
        raise Doubt(
            f"row {first[0].row} has one name fewer than there are columns",
            advice=[
                Advice.say(names, header=True),
                Advice.say(names, header=True, row_names=True),
                Advice.say(title, header=False),
                Advice.say(title, range=span(cell for row in rows[1:] for cell in row)),
            ],
        )
    return rows


def _padded(row: list[TableCell], width: int) -> list[TableCell]:
    return row + [TableCell("", row[0].row, k + 1) for k in range(len(row), width)]


def _without_index(rows: Rows, context: ReadContext) -> Rows:
    """R and pandas number the rows even of a table that has its own column of names."""
    if len(rows[0]) < 3 or rows[0][0].text not in ("", "Unnamed: 0"):
        return rows
    numbers, names = column_of(rows[1:], 0), column_of(rows[1:], 1)
    heading = rows[0][1].text
    own = INDEX.fullmatch(heading) or MELTED.fullmatch(heading) or is_textual(names)
    if not (own and rising_labels(numbers)):
        return rows
    context.remarks.append(ROW_NUMBERS)
    return [row[1:] for row in rows]


def _with_names_first(rows: Rows) -> Rows:
    """A column headed "bidder" may stand anywhere."""
    found = [k for k, cell in enumerate(rows[0]) if BIDDER.fullmatch(cell.text)]
    if len(found) != 1 or rows[0][0].is_empty or CORNER.fullmatch(rows[0][0].text):
        return rows
    (k,) = found
    return [[row[k], *row[:k], *row[k + 1 :]] for row in rows]
