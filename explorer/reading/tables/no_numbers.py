"""What a table holds when it holds no numbers: answers in words, lists of choices, or nothing."""

import re

from explorer.reading.tables.grid import Rows, TableCell, listing
from explorer.reading.tables.headings import (
    MISTYPED,
    NEEDS_VALUES,
    RANKING,
    RANKINGS,
    VALUE,
    filled,
    is_textual,
    names_or_describes_bidders,
)
from explorer.reading.tables.numerals import is_absent, is_list, looks_numeric

_LIST = re.compile(r"(\[')?[^\W\d].*([,;|]| > ).*\w.*", re.DOTALL)
_MOST_ROWS = 200


def cause(rows: Rows) -> str:
    """Why there are no values in these rows."""
    rows = rows[:_MOST_ROWS]
    for k, heading in enumerate(rows[0] if len(rows) > 1 else ()):
        is_empty = not any(filled(row[k : k + 1]) for row in rows[1:])
        may_hold_values = VALUE.fullmatch(heading.text) or (k == 2 == len(rows[0]) - 1)
        if is_empty and heading.text and may_hold_values:
            return f"column {heading.column} ({listing([heading.text])}) is empty in every row"
    if any(RANKING.search(x.text[:300]) or " > " in x.text for row in rows[:3] for x in row):
        return RANKINGS
    answers = _answers(rows)
    words = [*dict.fromkeys(cell.text for row in answers for cell in row)]
    if not words:
        return _without_answers(rows)
    if any(map(is_list, words)):
        return f"the cells hold lists or tables, such as {listing(words[:1])}, and not one number"
    if "1st" in words:
        return RANKINGS
    if _are_choices(answers, has_header=len(answers) < len(rows)):
        return choices(words)
    return (
        f"the answers are words ({listing(words, 5)}), not numbers: put in the place of each what "
        "it is worth, or -inf for a pair that is not allowed"
    )


def choices(words: list[str]) -> str:
    """The cause for lists of items, of which these are some."""
    return (
        f"the file holds lists of choices in words ({listing(words, 3)}), or rankings, not values: "
        f"{NEEDS_VALUES}"
    )


def is_mostly_words(rows: Rows) -> bool:
    """Whether no column of answers is mostly numbers, so that the few there are must be slips."""
    columns: dict[int, list[bool]] = {}
    for row in _answers([row for row in rows[:_MOST_ROWS] if filled(row)]):
        for cell in row:
            is_word = not (looks_numeric(cell) or MISTYPED.fullmatch(cell.text))
            columns.setdefault(cell.column, []).append(is_word)
    words = sum(map(sum, columns.values()))
    return words > 2 and all(2 * sum(column) > len(column) for column in columns.values())


def _answers(rows: Rows) -> Rows:
    """The cells that stand where values would: under any header, and beside the names."""
    first = rows[0] if rows else []
    skipped = {k for k, cell in enumerate(first) if names_or_describes_bidders(cell.text)}
    if any(VALUE.fullmatch(cell.text) for cell in first):  # a long table
        skipped = {k for k, cell in enumerate(first) if not VALUE.fullmatch(cell.text)}
    recurs = {x.text for x in first[1:]} & {x.text for row in rows[1:] for x in row}
    has_header = bool(skipped) or (is_textual(first) and not recurs and not _has_list(first))
    if not skipped and any(len(row) > 1 for row in rows):
        skipped = {0}
    body = rows[1:] if has_header else rows
    return [[x for k, x in enumerate(row) if k not in skipped and not is_absent(x)] for row in body]


def _has_list(cells: list[TableCell]) -> bool:
    return any(_LIST.fullmatch(cell.text[:300]) for cell in cells)


def _are_choices(answers: Rows, *, has_header: bool) -> bool:
    """A bidder may give two items the same answer, but does not choose one item twice.

    Answers stand under the names of the items, one for each.
    """
    distinct = all(len({cell.text for cell in row}) == len(row) for row in answers)
    is_table = has_header and len(set(map(len, answers))) == 1
    return any(map(_has_list, answers)) or (distinct and not is_table)


def _without_answers(rows: Rows) -> str:
    cells = [cell.text for row in rows for cell in filled(row)]
    if not cells:
        return "the file holds no values"
    return f"the file holds no values, only names or words ({listing(cells, 3)})"
