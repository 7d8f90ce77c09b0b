"""The part of a table that the user picks, with --range and --columns."""

import csv
import re
import sys
import unicodedata
from collections.abc import Sequence
from typing import NamedTuple

from explorer.reading.tables.grid import (
    Grid,
    ReadContext,
    Rows,
    TableCell,
    column_number,
    letters,
    listing,
)
from explorer.reading.tables.headings import filled, is_textual
from explorer.reading.tables.numerals import looks_numeric
from explorer.reading.tables.refusals import quoted
from explorer.runtime.errors import ExplorerError, brief
from explorer.runtime.wording import plural

_ADDRESS = r"\$?([A-Za-z]{1,3})?\$?([1-9][0-9]{0,8})?"


class Area(NamedTuple):
    """The numbers of the rows and columns in a range."""

    rows: range
    columns: range


def area(text: str | None) -> Area:
    """A range as spreadsheets write it. What it does not say is open.

    >>> area("b2:D5")
    Area(rows=range(2, 6), columns=range(2, 5))
    """
    found = re.fullmatch(f"{_ADDRESS}:{_ADDRESS}", ":" if text is None else str(text).strip())
    if not found or (text is not None and not (found[1] or found[2])):
        raise ExplorerError(f"{brief(text)} is not a range such as B2:D5, B:D or 2:5")
    end = sys.maxsize - 1
    top, bottom = sorted((int(found[2] or 1), int(found[4] or end)))
    left, right = sorted((column_number(found[1] or "A"), column_number(found[3] or "") or end))
    return Area(range(top, bottom + 1), range(left, right + 1))


def within_range(table: Grid, context: ReadContext) -> Grid:
    """The cells within the range."""
    if context.range is None:
        return table
    if table.has_header or table.has_names:
        raise ExplorerError("this format has no cells for --range to count: use --columns")
    within = area(context.range)
    rows = [row for row in table.rows if filled(row) and row[0].row in within.rows]
    if len(rows) > 1 and len(rows[0]) + 1 == len(rows[1]) == len(rows[-1]) and is_textual(rows[0]):
        header = [TableCell("", rows[0][0].row, 0), *rows[0]]  # R and pandas leave the corner out
        rows[0] = [cell._replace(column=cell.column + 1) for cell in header]
    rows = [[cell for cell in row if cell.column in within.columns] for row in rows]
    if not any(looks_numeric(cell) for row in rows for cell in row):
        raise ExplorerError(f"the range {context.range} holds no values")
    context.remarks.append(f"all but {context.range} is left out")
    return table._replace(rows=rows)


def column_positions(headers: Rows, last: list[TableCell], context: ReadContext) -> list[int]:
    """The positions of the columns asked for: by heading, else by letter or by number."""
    numbers = [cell.column for cell in last]
    if sorted(set(numbers)) != sorted(numbers) or 0 in numbers:  # the format has no places
        numbers = [*range(1, len(last) + 1)]

    def headed(name: str) -> list[int]:
        for fold in (str, _folded):
            cells = (pair for header in headers for pair in enumerate(header))
            if hits := {k for k, cell in cells if fold(" ".join(cell.text.split())) == fold(name)}:
                return sorted(hits)
        return []

    def position(name: str) -> int:
        hits = headed(name)
        if len(hits) > 1:
            places = " or ".join(letters(numbers[k]) for k in hits[:3])
            raise ExplorerError(f"several columns are headed {brief(name)}: say {places}")
        if hits:
            return hits[0]
        number = number_of_column(name)
        if number is None or number not in numbers:
            known = listing([x.text for x in filled(headers[0])]) + ", or " if headers else ""
            ends = f"{letters(min(numbers))} to {letters(max(numbers))}"
            raise ExplorerError(f"there is no column {brief(name)}: choose from {known}{ends}")
        return numbers.index(number)

    positions: list[int] = []
    for name in requested_columns(context):
        first, colon, final = name.partition(":")
        if colon and final and not headed(name):
            low, high = sorted((position(first.strip()), position(final.strip())))
            positions += range(low, high + 1)
        else:
            positions.append(position(name))
    if len(set(positions)) < len(positions):
        raise ExplorerError("--columns names a column twice")
    return positions


def _folded(name: str) -> str:
    return unicodedata.normalize("NFC", name).casefold()


def number_of_column(name: str) -> int | None:
    """The column that is called `3` or `C`."""
    if re.fullmatch("[0-9]{1,9}", name):
        return int(name)
    return column_number(name) if re.fullmatch("[A-Za-z]{1,3}", name) else None


def requested_columns(context: ReadContext) -> list[str]:
    """The names given to --columns. One that holds a comma stands in double quotes."""
    given = context.columns
    if isinstance(given, str):
        given = next(csv.reader([" ".join(given.split())[:100_000]], skipinitialspace=True), [])
    names = []
    if given is not None and hasattr(given, "__iter__"):
        names = [" ".join(str(x).split()) for x in given]
    if not names or not all(names):
        raise ExplorerError(
            f"--columns takes names such as Name,Attic or A,C:E, not {brief(given)}"
        )
    return names


def columns_flag(header: Sequence[TableCell], positions: Sequence[int]) -> str:
    """The flag that picks these columns."""
    return f"--columns {quoted(columns_option(header, positions))}"


def columns_option(header: Sequence[TableCell], positions: Sequence[int]) -> str:
    """Its value: their headings if those are short and plain, and else their letters."""
    names = [header[k].text for k in positions]
    texts = [cell.text for cell in header]
    plain = all(re.fullmatch(r'[^-,:"][^,:"]*', x) for x in names) and len("".join(names)) < 80
    if plain and all(texts.count(name) == 1 for name in names):
        return ",".join(names)
    numbers = [header[k].column for k in positions]
    if any(cell.column == 0 for cell in header):  # a data frame's index is its first column
        numbers = [k + 1 for k in positions]
    names = [*map(letters, numbers)]
    if {*map(str.casefold, names)} & {*map(str.casefold, texts)}:  # a heading would be meant
        names = [*map(str, numbers)]
    for start in (0, 1) if len(names) > 3 else ():
        if numbers[start:] == [*range(numbers[start], numbers[-1] + 1)]:
            return ",".join([*names[:start], f"{names[start]}:{names[-1]}"])
    return ",".join(names)


def left_out_note(
    headings: Sequence[TableCell], header: Sequence[TableCell], kept: Sequence[int]
) -> str:
    """A note of the columns that are not read, and of how to choose otherwise."""
    names = [cell.text or letters(cell.column) for cell in headings]
    note = f"left out the {plural('column', len(names))} {listing(names)}: " if names else ""
    return f"{note}what is read is {columns_flag(header, kept)}"
