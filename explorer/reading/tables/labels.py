"""Whether a table's first row and first column hold names, and what those names are."""

import re
from collections.abc import Sequence

from explorer.reading.tables.grid import Entry, Grid, Reading, Rows, column_of, span
from explorer.reading.tables.headings import (
    CORNER,
    INDEX,
    counts_up,
    filled,
    is_wordy,
    serials,
    stands_out,
)
from explorer.reading.tables.numerals import looks_numeric
from explorer.runtime.errors import ExplorerError, brief
from explorer.runtime.wording import at_most


def where_names_are(rows: Rows, table: Grid, reading: Reading) -> tuple[bool, bool]:
    """Whether the first row holds names, and whether the first column does."""
    if table.bare:
        return bool(reading.header), bool(reading.row_names)
    corner = rows[0][0]
    across, down = rows[0][1:], column_of(rows[1:], 0)
    header = table.headed or reading.header
    named = reading.row_names
    # A corner such as "bidder", or an empty one beside labels, heads both a row and a column.
    counted = counts_up(across, 1) and counts_up(down, 1)
    labelled = header or named or is_wordy(across) or is_wordy(down) or counted
    heads_both = bool(across and down) and bool(
        labelled if corner.is_empty else CORNER.fullmatch(corner.text)
    )
    if header is None and corner.is_empty and not labelled and serials(across) and serials(down):
        raise ExplorerError(
            f"{corner.place} is empty: say --header if it is the corner between names, or "
            "--no-header if it is a value that is never taken"
        )
    values = [cell for row in rows[1:] for cell in row[1:]]
    if header is None:
        header = heads_both or is_wordy(across) or (is_wordy([corner]) and not across)
    if named is None:
        column = is_wordy(down if header else [corner, *down])
        named = bool(across) and (heads_both or column)
    if reading.header is None and not header:
        _question(rows[0][1:] if named else rows[0], "row", "header", values, reading)
    if reading.row_names is None and not named and across and not table.headed:
        _question(down if header else [corner, *down], "column", "row-names", values, reading)
    if header and reading.row_names is None:
        _refuse_later_names(across, "--row-names" if named else "--no-row-names")
    if named and not header and table.separator == ",":
        _question_endings([corner, *down], reading)
    return header, named


def _refuse_later_names(headings: list[Entry], flag: str) -> None:
    """Only the first column may name the rows."""
    for cell in headings:
        if INDEX.fullmatch(cell.text):
            raise ExplorerError(
                f"{cell.place}: the column {brief(cell.text)} seems to hold names: put it first "
                f"or leave it out with --columns, or say {flag}"
            )


def _question(
    cells: list[Entry], kind: str, flag: str, rest: list[Entry], reading: Reading
) -> None:
    """The first row or column is about to be read as values."""
    if words := [cell for cell in filled(cells) if not looks_numeric(cell)]:
        raise ExplorerError(
            f"{words[0].place}: {brief(words[0].text)} is not a number; "
            f"if the first {kind} holds names, say --{flag}"
        )
    if (
        rest
        and kind == "row"
        and cells
        and cells[0].column == 1
        and all(x.text == "NA" for x in cells)
    ):
        raise ExplorerError(
            f"{cells[0].place}: the first row may be missing names or missing values: "
            "say which with --header or --no-header"
        )
    if rest and (counts_up(cells) or counts_up(cells, 3, anywhere=True)):
        shown = ", ".join(at_most(3, (cell.text for cell in cells), "…"))
        grave = counts_up(cells, 3) and stands_out(rest)
        reads = "may be values or" if grave else "is read as values, but may be"
        reading.doubt(
            f"the first {kind} ({shown}) {reads} names: say which with --{flag} or --no-{flag}",
            grave=grave,
        )


def _question_endings(cells: list[Entry], reading: Reading) -> None:
    """In `Ann 24, 8, 32` the first value has no comma before it."""
    parts = [cell.text.rpartition(" ") for cell in cells]
    numbered = all(stem and looks_numeric(Entry(end, 0, 0)) for stem, _, end in parts)
    if numbered and len({stem for stem, _, _ in parts}) > 1 and reading.row_names is None:
        raise ExplorerError(
            f"{cells[0].place}: the number in {brief(cells[0].text)} may be a value: put a comma "
            "before it, or say --row-names if it belongs to the name"
        )


def names(cells: Sequence[Entry]) -> list[str]:
    """The names in the cells, each present and none repeated."""
    if len(cells) > 1 and not filled(cells):
        raise ExplorerError(
            f"{span(cells)} is empty, and holds no names: leave it out with --range"
        )
    seen: dict[str, Entry] = {}
    for cell in cells:
        if re.search("[\x80-\x84\x86-\x9f]", cell.text):
            raise ExplorerError(f"{cell.place}: {brief(cell.text)} is garbled: see --encoding")
        if cell.is_empty:
            raise ExplorerError(f"{cell.place}: a name is missing")
        if (first := seen.setdefault(cell.text, cell)) is not cell:
            raise ExplorerError(
                f"{cell.place}: the name {brief(cell.text)} is repeated from {first.place}"
                if cell.row or cell.column
                else f"the name {brief(cell.text)} is repeated"
            )
    return [re.sub(r"^'(?='*[-=+@])", "", name) for name in seen]  # a spreadsheet's mark of text
