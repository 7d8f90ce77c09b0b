"""What may be done about a cell that does not fit a matrix: a word, or a name that is repeated."""

from collections.abc import Iterator

from explorer.reading.tables.grid import Grid, Rows, TableCell, column_of, span
from explorer.reading.tables.headings import (
    BUNDLES,
    FORBIDDEN,
    MISTYPED,
    RESERVE,
    SUMMARY,
    SUPPLY,
    VALUE,
    filled,
    is_textual,
)
from explorer.reading.tables.numerals import holds_number, is_absent, is_list
from explorer.reading.tables.refusals import Advice, Misfit
from explorer.reading.tables.selection import columns_option


def as_names(cell: TableCell, rows: Rows) -> Iterator[Advice]:
    """The first row or the first column, which holds this cell that is no number, may be names."""
    across, down = rows[0][1:], column_of(rows[1:], 0)
    row_is_names = cell in rows[0] and _may_be_names(cell, rows[0])
    column_is_names = cell in column_of(rows, 0) and _may_be_names(cell, [rows[0][0], *down])
    both = Advice.say("if the first row and column hold names,", header=True, row_names=True)
    if row_is_names and column_is_names and not _words(across + down):
        yield both  # only the corner is a word
    if row_is_names and (_words(across) or not _words(down)):
        yield Advice.say("if the first row holds names,", header=True)
    if column_is_names:
        yield Advice.say("if the first column holds names,", row_names=True)
    if row_is_names or column_is_names:
        yield both


def for_word(misfit: Misfit, rows: Rows, top: int, left: int, table: Grid) -> Iterator[Advice]:
    """It may be a name. Or its column, and any other without a number, may be no item."""
    place = misfit.row, misfit.column
    cell = next((x for row in rows for x in row if (x.row, x.column) == place), None)
    if table.has_names or cell is None or is_list(cell.text):
        return
    yield from as_names(cell, rows)
    kept = [k for k in range(len(rows[0])) if k < left or not _all_words(column_of(rows[top:], k))]
    has_rows = len(rows) > top + 1  # one cell alone is likelier a slip
    if has_rows and len(kept) > left and all(rows[top][k].column != cell.column for k in kept):
        columns = columns_option(_headings(rows, top), kept)
        yield Advice.say("if its column is no item,", columns=columns)


def for_bad_name(misfit: Misfit, rows: Rows, top: int, left: int, table: Grid) -> Iterator[Advice]:
    """The market can do without names, unless one of them tells what its row or column is."""
    header = rows[0] if top else []
    if len(header) > left + 1 and VALUE.fullmatch(header[-1].text):
        yield Advice(BUNDLES, {})
    is_heading = any((x.row, x.column) == (misfit.row, misfit.column) for x in header)
    names = header[left:] if is_heading else column_of(rows[top:], 0)
    telling = (word.fullmatch(x.text) for x in names for word in (RESERVE, SUMMARY, SUPPLY))
    if table.has_names or any(telling):
        return
    if is_heading:
        cells = (cell for row in rows[top:] for cell in row)
        yield Advice.say("to number the columns instead,", range=span(cells))
        return
    lead = "to number the rows instead,"
    options = {"columns": columns_option(_headings(rows, top), range(left, len(rows[0])))}
    if not top:
        yield Advice.say(lead, **options)
    elif is_textual(header[left:]):
        yield Advice.say(lead, **options, row_names=False)
    else:
        yield Advice.say(lead, **options, row_names=False, header=True)


def _headings(rows: Rows, top: int) -> list[TableCell]:
    return rows[0] if top else [cell._replace(content="") for cell in rows[0]]


def _words(cells: list[TableCell]) -> list[TableCell]:
    return [cell for cell in cells if not (holds_number(cell) or is_absent(cell))]


def _all_words(cells: list[TableCell]) -> bool:
    return bool(_words(cells)) and not any(map(holds_number, cells))


def _may_be_names(cell: TableCell, line: list[TableCell]) -> bool:
    """A lone slip among numbers is no sign of names, and nor is a word for a forbidden pair."""
    words = {x.text for x in _words(line) if not x.text.startswith("\\")}
    if cell is not line[0]:  # the corner is a word in any table with a header
        words -= {line[0].text}
    if len(words) > 1 and 2 * len(words) >= len(filled(line)):
        return True
    return not (FORBIDDEN.fullmatch(cell.text) or MISTYPED.fullmatch(cell.text))
