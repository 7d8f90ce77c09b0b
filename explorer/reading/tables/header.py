"""The rows of headings over a table, as one heading for each column."""

import re
from collections import Counter

from explorer.reading.cells import filled
from explorer.reading.options import Reading
from explorer.reading.tables import doubts
from explorer.reading.tables.numerals import (
    NOT_ALLOWED,
    are_mistyped,
    counts_up,
    is_absent,
    is_number,
    is_textual,
    looks_numeric,
    rises,
)
from explorer.reading.tables.table import Label, Row
from explorer.reading.words import Word, says
from explorer.runtime.errors import ExplorerError

_QUESTION = re.compile(r"(.+?) ?\[([^\[\]]+)\]|(.+) [-–] (.+)", re.DOTALL)
_MOST_ROWS = 4
_STACKED = ["", "", "0"]
"""The headings under which pandas saves a `stack()`."""


def is_corner(cell: str) -> bool:
    """Whether the cell is a heading for the names under it."""
    return says(cell, Word.BIDDER, Word.NAME, Word.ID, Word.ITEM, Word.CORNER)


def split(rows: list[Row], reading: Reading) -> tuple[list[str], list[Row]]:
    """The headings, if there are any, and the rows under them."""
    if not (_is_header(rows, reading) if reading.header is None else reading.header):
        return [], rows
    depth = 1
    while reading.is_freehand and depth < min(_MOST_ROWS, len(rows) - 1) and _goes_on(rows, depth):
        depth += 1
    headings = _merged(rows[:depth], reading) if depth > 1 else rows[0].cells
    if headings == _STACKED:
        headings = ["bidder", "item", "value"]
    reading.is_form = depth > 1 or any(says(heading, Word.TIMESTAMP) for heading in headings)
    return headings, rows[depth:]


def _is_header(rows: list[Row], reading: Reading) -> bool:
    """Whether the first row holds names. If those are numbers, only its corner can tell."""
    corner, *across = rows[0].cells
    down = [row.cells[0] for row in rows[1:]]
    if is_textual(filled(across) or [corner]) or rows[0].cells == _STACKED:
        if is_number(corner) and not is_textual(down):
            cause = f"row {rows[0].number} has a number beside words"
            raise ExplorerError(f"{cause}: {NOT_ALLOWED}, or say --header if they are names")
        return True
    if not down or (corner in down and is_textual([corner])):
        return False
    if (is_corner(corner) and "(" not in corner) or says(corner, Word.TIMESTAMP):
        return True
    question = "say which with --header or --no-header"
    if says(corner, Word.PARTY, Word.BIDDER, Word.VALUE) or (
        says(corner, Word.FIRST_LABEL) and len(corner) > 1
    ):
        if rises(across) or says(across[0], Word.ITEM, Word.SECOND_LABEL):
            return True
        reading.doubt(f"row {rows[0].number} may be the items' names, or a bid: {question}")
    if not corner:
        are_names = any(down) and not any(map(is_number, down))
        if reading.row_names or are_names or (counts_up(across) and counts_up(down)):
            return True
        if rises(across) and rises(down):
            reading.doubt(f"row {rows[0].number} may be names or values: {question}")
    if len(rows[1].cells) == len(rows[0].cells) + 1 and counts_up(rows[0].cells):
        return is_textual(down) or counts_up(down)  # pandas prints no corner
    numbers = rows[0].cells if looks_numeric(corner) else across
    if doubts.may_be_labels(numbers, (row.cells[1:] for row in rows[1:])):
        shown = ", ".join(numbers[:3]) + "…" * (len(numbers) > 3)
        reading.doubt(f"the first row ({shown}) may be values or names: {question}")
    return False


def _goes_on(rows: list[Row], depth: int) -> bool:
    """Whether that row holds headings too. One that starts with a bidder's name never does."""
    above, row = rows[depth - 1].cells, rows[depth].cells
    if len(row) != len(above):
        return False
    if not row[0] and all(map(is_absent, row)):  # dashes, for no units
        return is_textual(rows[-1].cells[:1])
    if not is_textual(row) or any(x and are_mistyped([x]) for x in row[1:]):
        return False
    starts_so = row[0] in ("", rows[0].cells[0]) or row[0].startswith('{"ImportId"')
    starts_so = starts_so or is_corner(row[0]) or says(row[0], Word.TIMESTAMP, Word.EMAIL)
    fills_gaps = len(filled(above[1:])) < len(filled(row[1:])) == len(row) - 1
    return starts_so or fills_gaps or looks_numeric(rows[-1].cells[0])


def _merged(rows: list[Row], reading: Reading) -> list[str]:
    """The last row that tells most columns apart, with its gaps filled from the others."""
    worded = [row for row in rows if not any(x.startswith("{") for x in row.cells)] or rows
    best = max(reversed(worded), key=lambda row: len(set(filled(row.cells[1:]))))
    for row in rows:
        if row is not best:
            reading.captions += row.cells
            reading.note(f"row {row.number}, a further row of headings", is_minor=True)
    columns = zip(best.cells, *(row.cells for row in worded), strict=True)
    return [max(column, key=lambda x: (says(x, Word.NAME), bool(x))) for column in columns]


def labels(headings: list[str], first: int, reading: Reading) -> list[Label]:
    """A form heads each item's column with the whole question, as in `Your bid [Attic]`."""
    found = [Label(name, f"column {k}") for k, name in enumerate(headings, first)]
    asked = {k: x for k, name in enumerate(headings) if (x := _QUESTION.fullmatch(name))}
    asked = {k: x for k, x in asked.items() if not says(x[0], Word.ASIDE, Word.FORM_FIELD)}
    questions = Counter(x[1] or x[3] for x in asked.values()).most_common(1)
    is_form = reading.is_form or any(says(heading, Word.EMAIL) for heading in headings)
    if not (is_form and questions and questions[0][1] > 1):
        return found
    reading.captions.append(questions[0][0])
    for k, x in asked.items():
        if (x[1] or x[3]) == questions[0][0]:
            found[k] = Label(x[2] or x[4], found[k].place, x[0])
    return found


def with_corner(headings: list[str], bids: list[Row], reading: Reading) -> list[str]:
    """The header is one cell short. R and pandas leave out the corner over the rows' names."""
    down = [row.cells[0] for row in bids]
    if not (reading.header or reading.row_names or is_textual(down) or counts_up(down)):
        reading.doubt(
            f"the header has one name fewer than row {bids[0].number} has cells: say --row-names "
            "if the first column holds names, or leave out a title with --range"
        )
    return ["", *headings]
