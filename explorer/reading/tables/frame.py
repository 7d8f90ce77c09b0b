"""Finding the table in a source's rows: within --range, under its titles and over its footnotes."""

import re
from collections import Counter

from explorer.auction.validation import MAX_BIDDERS, require_size
from explorer.reading.cells import Rows, filled
from explorer.reading.options import Reading, area
from explorer.reading.tables import header, size_line
from explorer.reading.tables.numerals import is_textual, looks_numeric
from explorer.reading.tables.roles import holds_quantities, is_no_bid
from explorer.reading.tables.table import PICK, Label, Row, Table
from explorer.reading.words import OF_NAMES, Word, says
from explorer.runtime.errors import ExplorerError, brief
from explorer.runtime.wording import show_count

_CAPTION = re.compile(r"(table|example|market|figure) \d.*|%.*|.*[=:]", re.IGNORECASE)
_FOOTNOTE = re.compile(r"[*†(].*|[^:]*: .*|(\S+ ){3,}.*", re.DOTALL)
_ENDS_IN_NUMBER = re.compile(r"(?!\w+ \d$).* -?\d[\d.,]*+(?<! (19|20)\d\d)")
_MOST_TITLES = 20
_SETTINGS = ("format", "tick", "unit")


def table_in(source: Rows, reading: Reading) -> Table:
    """The table under its headings. Only its rows of reserves, supplies or totals have names."""
    rows, first_column = _within_range(source, reading)
    if len(rows[-1].cells) > 2 * MAX_BIDDERS:
        require_size(len(rows), len(rows[-1].cells))
    if reading.is_freehand:
        rows = _without_settings(rows, reading)
        rows = size_line.applied(_without_notes(rows, reading), reading)
    headings, rows = header.split(rows, reading)
    if not rows:
        raise ExplorerError(f"the file holds no values, only names ({_shown(headings)})")
    # A taller table can only be a long one, whose names are judged once it is a matrix.
    is_tall = len(rows) > 2 * MAX_BIDDERS
    names = ["" if is_tall and row is not rows[-1] else _own_name(row, reading) for row in rows]
    bids = [row for row, name in zip(rows, names, strict=True) if not name] or rows
    headings = _fitted(headings, bids, reading)
    down = [Label(name, f"row {row.number}") for name, row in zip(names, rows, strict=True)]
    across = header.labels(headings, first_column, reading)
    pairs = zip(rows, names, strict=True)
    return Table([_cells(row, name, headings, reading) for row, name in pairs], down, across)


def rows_and_footnotes(source: Rows, reading: Reading) -> tuple[list[Row], list[Row]]:
    """The rows of any table, with its headings but without its titles, and the lines under it."""
    rows, _ = _within_range(source, reading)
    kept = _without_notes(rows, reading) if reading.is_freehand else rows
    return kept, [row for row in rows if row.number > kept[-1].number]


def _without_notes(rows: list[Row], reading: Reading) -> list[Row]:
    return _without_titles(_without_footnotes(rows, reading), reading)


def _within_range(source: Rows, reading: Reading) -> tuple[list[Row], int]:
    """The rows that hold anything, and the number of their first column."""
    down, across = area(reading.range)
    rows = [Row(k, cells) for k, cells in enumerate(source, 1) if k in down and any(cells)]
    if reading.range is not None:
        reading.note(f"all but {reading.range}", is_minor=True)
        lengths = [len(row.cells) for row in rows]
        if lengths and lengths[0] + 1 == lengths[-1] and is_textual(rows[0].cells):
            rows[0] = Row(rows[0].number, ["", *rows[0].cells])  # R leaves out the corner
        rows = [Row(k, cells[across.start - 1 : across.stop - 1]) for k, cells in rows]
    if not (rows := [row for row in rows if any(row.cells)]):
        raise ExplorerError(f"{reading.range or 'the file'} holds no values")
    margin = min(next(k for k, cell in enumerate(row.cells) if cell) for row in rows)
    return [Row(k, cells[margin:]) for k, cells in rows] if margin else rows, across.start + margin


def _without_settings(rows: list[Row], reading: Reading) -> list[Row]:
    """Last rows such as `tick,5`. With `format,1` the file is our own, and raises no doubt."""
    while rows[1:] and len(pair := filled(rows[-1].cells)) == 2 and pair[0] in _SETTINGS:
        if pair[0] == "unit" and looks_numeric(pair[1]):
            break
        reading.settings[pair[0]] = pair[1]
        rows = rows[:-1]
    if (version := reading.settings.pop("format", None)) not in (None, "1"):
        raise ExplorerError(f"format {brief(version)} is not 1: it may need a newer release")
    reading.is_trusted |= version is not None
    return rows


def _without_titles(rows: list[Row], reading: Reading) -> list[Row]:
    bids = (row for row in reversed(rows) if any(map(looks_numeric, row.cells)))
    width = len(next((row for row in bids if not _own_name(row, reading)), rows[-1]).cells)
    top = 0
    while top + 1 < len(rows) and _is_title(rows[top : top + _MOST_TITLES], width, reading):
        _leave_out(rows[top], reading, is_title=True)
        top += 1
    rows = rows[top:]
    if len(rows) > 2 and _own_name(rows[0], reading) and is_textual(rows[1].cells):
        return [rows[1], rows[0], *rows[2:]]  # the supplies may stand above the items' names
    return rows


def _is_title(rows: list[Row], width: int, reading: Reading) -> bool:
    """Whether the first of the rows is one. Where spaces part the cells, a title has many."""
    row, below, words = rows[0].cells, rows[1].cells, filled(rows[0].cells)
    if len(words) > 2 and _own_name(rows[0], reading):
        return False
    if reading.separator == " " and not looks_numeric(row[0]):
        if _CAPTION.fullmatch(" ".join(row)) and below[0] != row[0]:
            return True
        is_headed = header.is_corner(row[0]) and 2 < len(row) < width + 3 and not is_textual(below)
        if len(row) in (width, width - 1) or is_headed:
            return is_textual(below) and not header.is_corner(row[0]) and len(below) >= width - 1
        return is_textual(row) or is_textual(below) or looks_numeric(below[0]) > (len(row) > width)
    if len(words) == 1 and not looks_numeric(words[0]):
        return is_textual(below) or width > 2 or (width == 2 and bool(row[0]))
    # Any other is a title only if it is short, and stands above the headings.
    headings = next((x.cells for x in rows[1:-1] if len(filled(x.cells)) >= max(2, width - 1)), [])
    is_short = len(row) < len(headings) or (len(words) < len(filled(headings)) and len(words) < 3)
    is_size = all(x.isdecimal() and len(x) < 4 for x in words)
    return width > 1 and is_textual(headings) and is_short and bool(row[0]) and not is_size


def _without_footnotes(rows: list[Row], reading: Reading) -> list[Row]:
    """Sentences under the table. A bare name there is a bidder whose values are missing."""
    end = len(rows)
    while end > max(1, len(rows) - 5 * _MOST_TITLES):
        cells = filled(rows[end - 1].cells)
        numbers = sum(map(looks_numeric, cells))
        is_sentence = 3 * numbers < len(cells) and not all(map(looks_numeric, cells[-2:]))
        is_worded = is_sentence if reading.separator == " " else not numbers
        is_apart = len(cells) == 1 or len(rows[end - 1].cells) != len(rows[end - 2].cells)
        is_apart |= reading.separator == " "
        if not (is_worded and is_apart and _FOOTNOTE.fullmatch(" ".join(cells))):
            break
        end -= 1
    for row in rows[end:]:
        _leave_out(row, reading, is_title=False)
    return rows[:end]


def _leave_out(row: Row, reading: Reading, *, is_title: bool) -> None:
    line = " ".join(filled(row.cells))
    reading.captions.append(line)
    is_minor = is_title and not _ENDS_IN_NUMBER.fullmatch(line[-100:])
    reading.note(f"row {row.number} ({brief(line)})", is_minor=is_minor)


def _own_name(row: Row, reading: Reading) -> str:
    """The name of a row that is no bid. It may stand in any column, but no other word does."""
    name, *rest = filled(row.cells[:20]) or [""]
    is_special = not name.isdecimal() and is_no_bid(name, reading)
    return name if is_special and not any(is_textual([cell]) for cell in rest) else ""


def _fitted(headings: list[str], bids: list[Row], reading: Reading) -> list[str]:
    """A heading for each column. The table is as wide as most of its rows."""
    lengths = Counter(len(row.cells) for row in bids)
    width = max(lengths, key=lambda length: (lengths[length], length == len(headings), length))
    while width > max(1, len(headings)) and not any(any(x.cells[width - 1 :]) for x in bids):
        width -= 1  # each row ends in a separator
    has_corner = headings and says(headings[0], *OF_NAMES)
    if len(headings) == width - 1 > 0 and not (has_corner and is_textual(bids[0].cells[:1])):
        return header.with_corner(headings, bids, reading)
    if 0 < len(headings) < width:
        raise ExplorerError(
            f"the header ({_shown(headings)}) has {show_count(len(headings), 'cell')} where row "
            f"{bids[0].number} has {width}: a name is missing; {PICK}"
        )
    return headings or [""] * width


def _cells(row: Row, name: str, headings: list[str], reading: Reading) -> list[str]:
    """The row with a cell for each heading. One that is no bid may lack its quantity."""
    cells, width = row.cells, len(headings)
    if name and len(cells) == width + 1 and (cells[-1] or not any(headings)):
        return cells[1:]  # only such rows have names
    if name and len(cells) == width - 1:
        for k, heading in enumerate(headings[1:], 1):
            if holds_quantities(heading, reading):
                return [*cells[:k], "", *cells[k:]]
    lacking = headings[len(cells) :]
    may_lack = any(headings) and all(not x or says(x, Word.ASIDE, Word.EMAIL) for x in lacking)
    if any(cells[width:]) or (lacking and not may_lack):
        raise ExplorerError(
            f"{'line' if reading.separator else 'row'} {row.number} has "
            f"{show_count(len(cells), 'cell')} where the table has {width}: "
            f"{'a value is missing' if lacking else 'there is a value too many'}; {PICK}"
        )
    return cells if len(cells) == width else [*cells[:width], *[""] * len(lacking)]


def _shown(cells: list[str]) -> str:
    return brief(" ".join(filled(cells[:20])))
