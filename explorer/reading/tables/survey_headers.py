"""The headers of exports: several rows of them, and whole questions where names would do."""

import re

from explorer.reading.tables import selection
from explorer.reading.tables.grid import Grid, ReadContext, Rows, TableCell, listing
from explorer.reading.tables.headings import CORNER, METADATA, MISTYPED, NAME, filled, is_textual
from explorer.reading.tables.numerals import is_absent
from explorer.runtime.errors import ExplorerError

_QUESTION = re.compile(r"(.+?) ?\[([^\[\]]+)\]|(.+) [-–] (.+)|(Q\d+)_\d+", re.DOTALL)
_FIRST_AND_LAST_NAME = [
    re.compile(x, re.IGNORECASE) for x in ("first[ _]?name|vorname", "last[ _]?name|nachname")
]
_GIVEN_AND_FAMILY_NAME = [
    re.compile(x, re.IGNORECASE)
    for x in ("(first|given|fore)[ _]?name|vorname", "(last|sur|family)[ _]?name|nachname")
]


def header_depth(rows: Rows, table: Grid, context: ReadContext) -> int:
    """How many rows hold headings. One that starts with a bidder's name is never among them."""
    first = rows[0]
    if table.has_header or table.has_names:
        return 1
    if context.header is False or table.values_only:
        return 1 if context.header else 0
    if not (context.header or is_textual(first) or first[0].is_empty or _is_heading(first[0])):
        return 0
    if len(rows) > 3 and any(cell.text.startswith('{"ImportId"') for cell in rows[2]):
        return 3  # Qualtrics
    count = 1
    for above, row in zip(rows, rows[1:-1][:3], strict=False):
        rest = filled(row[1:])
        starts = row[0].is_empty or _is_heading(row[0]) or row[0].text == first[0].text
        starts |= rows[-1][0].text.isdecimal() and rows[count + 1][0].text.isdecimal()
        spread = len(filled(above[1:])) < len(rest) == len(row) - 1
        words = is_textual(row) and not any(
            MISTYPED.fullmatch(x.text) or is_absent(x) for x in rest
        )
        no_units = (
            row[0].is_empty and all(map(is_absent, row)) and any(is_textual([x]) for x in rows[-1])
        )
        corner = CORNER.fullmatch(row[0].text) and row[0].text != first[0].text
        if not (no_units or ((starts or spread) and words and (rest or corner))):
            break
        count += 1
    return count


def _is_heading(cell: TableCell) -> bool:
    return any(word.fullmatch(cell.text) for word in (METADATA, CORNER, NAME))


def merged_header(headers: Rows) -> list[TableCell]:
    """The most telling row of headings, with its gaps filled from the others."""
    rows = [row for row in headers if not any(x.text.startswith("{") for x in row)] or headers

    def informativeness(row: list[TableCell]) -> tuple[bool, int]:
        return without_questions(row) != row, len({cell.text for cell in filled(row[1:])})

    gaps = len(filled(rows[0][1:])) < len(rows[0]) - 1
    best = rows[-1] if gaps and is_textual(rows[-1][1:]) else max(rows, key=informativeness)
    return [(filled(column) or column)[0] for column in zip(best, *rows, strict=True)]


def without_questions(header: list[TableCell], among: list[int] | None = None) -> list[TableCell]:
    """A form heads each item's column with the whole question, as in `Your bid [Attic]`."""
    ends = {}
    for k in among or range(len(header)):
        question = _QUESTION.fullmatch(header[k].text)
        if question and (item := question[2] or question[4]):
            ends[k] = item
    if len(set(ends.values())) < max(2, len(ends)):
        return header
    return [cell._replace(content=ends.get(k, cell.content)) for k, cell in enumerate(header)]


def with_full_names(rows: Rows) -> Rows:
    """Columns of first and of last names as one.

    Under other headings the given names serve alone, unless one recurs, or the three columns
    could pass for a long table.
    """

    def columns(halves: list[re.Pattern[str]]) -> list[list[int]]:
        found = [[k for k, x in enumerate(rows[0]) if half.fullmatch(x.text)] for half in halves]
        return found if [*map(len, found)] == [1, 1] else []

    if not (found := columns(_FIRST_AND_LAST_NAME) or columns(_GIVEN_AND_FAMILY_NAME)):
        return rows
    first, last = found
    recurs = len({row[first[0]].text for row in rows}) < len(rows)
    if not (columns(_FIRST_AND_LAST_NAME) or recurs or len(rows[0]) == 3):
        return rows
    names = ["Name", *(f"{row[first[0]].text} {row[last[0]].text}".strip() for row in rows[1:])]
    return [
        [x._replace(content=name) if k in first else x for k, x in enumerate(row) if k not in last]
        for name, row in zip(names, rows, strict=True)
    ]


def require_one_question(header: list[TableCell], name: list[int], values: list[int]) -> None:
    """Where one question asks for the items' values, the answers to others are no items."""
    groups: dict[str, list[int]] = {}
    for k in values:
        text = header[k].text
        if asked := _QUESTION.fullmatch(text):
            question = asked[1] or asked[3] or asked[5]
        else:
            question = " ".join(text.split()[:3]) if text.endswith("?") else str(k)
        groups.setdefault(question, []).append(k)
    largest, *others = sorted(groups.values(), key=len, reverse=True)
    if others and len(largest) > 1:
        raise ExplorerError(
            "several questions were answered with numbers, and "
            f"{listing([header[k].text for group in others for k in group], 5)} may be no items: "
            f"choose, as with {selection.columns_flag(header, name + largest)}"
        )
