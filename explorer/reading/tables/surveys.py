"""Exports of forms and surveys: which columns hold values, which names, and which neither."""

import re
from dataclasses import replace
from itertools import combinations
from typing import NamedTuple

from explorer.reading.tables import long_signs, long_table, selection
from explorer.reading.tables.grid import (
    FailedFormula,
    Grid,
    ReadContext,
    Rows,
    TableCell,
    column_of,
    listing,
)
from explorer.reading.tables.headings import (
    BIDDER,
    CORNER,
    INDEX,
    METADATA,
    MISTYPED,
    NAME,
    RESERVE,
    SUMMARY,
    SUPPLY,
    TIMESTAMP,
    counts_up,
    filled,
    filled_columns,
    first_filled,
    is_textual,
)
from explorer.reading.tables.numerals import is_absent, is_number
from explorer.reading.tables.quantities import quantity_position, without_column
from explorer.reading.tables.refusals import Advice
from explorer.reading.tables.survey_headers import (
    header_depth,
    merged_header,
    require_one_question,
    with_full_names,
    without_questions,
)
from explorer.runtime.errors import brief

_DATE_OR_TIME = re.compile(
    r"(\d{4}[-/.] ?\d\d?[-/.] ?\d\d?|\d\d?[-/.]\d\d?[-/.](\d\d|\d{4})|\d\d? \w{3,9} \d{4})"
    r"([ T,].*)?|\d\d?:\d\d(:[\d.]+)?( ?[AP]M)?"
)
_EMAIL = re.compile(r"[^@\s]+@[^@\s]+")
_ID_HEADING = re.compile(r".*(number|nummer|\bnr\.?|\bno\.|code|\bid_in_\w+)", re.IGNORECASE)


def wanted_columns(rows: Rows, table: Grid, context: ReadContext) -> tuple[Rows, bool]:
    """One header over the columns to read, and whether the first was chosen to name the rows."""
    depth = header_depth(rows, table, context)
    if depth == 1 and not table.has_names:
        rows = with_full_names(rows)
    headers, body = rows[:depth], rows[depth:]
    if depth > 1:
        first, last = headers[0][0].row, headers[-1][0].row
        context.warnings.append(f"rows {first} to {last} are read as one header")
    header = merged_header(headers) if headers else [x._replace(content="") for x in rows[0]]
    position = quantity_position(header if headers else rows[0], context)
    if context.columns is not None:
        kept, name = _requested_columns(header, headers, rows, context)
    elif table.values_only or table.has_names or not body:
        return rows, False
    elif headers and long_table.headed_columns(without_column([headers[0], *body], position)):
        return [headers[0], *body], False
    else:
        kept, name = _detected_beside(position, header, headers, body, context)
        bids = [row for row in body if not _special_label(row)]
        long_signs.check(header, bids, kept, position, context)
    left = [header[k] for k in sorted({*range(len(header))} - {*kept})]
    if left or (name and context.columns is None):
        notes = context.warnings if context.columns is None else context.remarks
        notes.append(selection.left_out_note(left, header, kept))
    if depth > 1 or any(METADATA.fullmatch(cell.text) for cell in left):
        context.captions.extend(header[k].text for k in kept)
        header = without_questions(header, [k for k in kept if k != name])
    body = [_relabelled(row, name) for row in body]
    rows = [header, *body] if headers else body
    if kept != [*range(len(header))]:
        rows = [[row[k] for k in kept] for row in rows]
    return rows, name is not None


def _requested_columns(
    header: list[TableCell], headers: Rows, rows: Rows, context: ReadContext
) -> tuple[list[int], int | None]:
    """The columns asked for, after one of names if they have none."""
    known = [header, *headers, without_questions(header)] if headers else []
    kept = selection.column_positions(known, rows[-1], context)
    position = quantity_position(header, context)
    if isinstance(context.quantity, str) and not context.transpose:
        named = replace(context, columns=[context.quantity])
        kept += set(selection.column_positions(known, rows[-1], named)) - set(kept)
    elif context.quantity is None and position is not None and position not in kept:
        lead = "the quantities are not among the columns asked for: to read them too,"
        context.hint(Advice.say(lead, quantity=header[position].text))
    body = rows[len(headers) :]
    if not (headers and body and _lacks_names([header[k] for k in kept], body, kept, context)):
        return kept, None
    name = _name_column([header, *headers], body, {*range(len(header))} - {*kept})
    if name is not None:
        kept = [name, *kept]
    return kept, name


class _Kinds(NamedTuple):
    """The positions of the columns that may hold something other than values."""

    metadata: set[int]
    naming: set[int]
    stamps: set[int]
    """Times and e-mail addresses."""
    texts: set[int]
    blank: set[int]


def _kinds(columns: Rows, headers: Rows) -> _Kinds:
    """Tell the columns apart by their headings and by their filled cells."""
    every = range(len(columns))
    metadata = {k for k in every if any(METADATA.fullmatch(row[k].text) for row in headers)}
    naming = {k for k in every if any(_names_bidders(row[k]) for row in headers)}
    stamps = {k for k in every if columns[k] and all(map(_is_stamp, columns[k]))}
    stamps |= {k for k in every if any(TIMESTAMP.fullmatch(row[k].text) for row in headers)}
    texts = {k for k in every if _is_text(columns[k], k in metadata or k in naming)} - stamps
    may_be_blank = metadata | naming if headers else {k - 1 for k in texts if k > 0}
    blank = {k for k in may_be_blank if not columns[k]}
    return _Kinds(metadata, naming, stamps, texts, blank)


def _detected_beside(
    position: int | None, header: list[TableCell], headers: Rows, body: Rows, context: ReadContext
) -> tuple[list[int], int | None]:
    """`_detected_columns` for a table that may have quantities, at that position. They are kept."""
    if position is None or len(header) == 1:
        return _detected_columns(header, headers, body, context)
    (head,), heads, rest = (without_column(x, position) for x in ([header], headers, body))
    others = [k for k in range(len(header)) if k != position]
    found, named = _detected_columns(head, heads, rest, context)
    kept, name = [others[k] for k in found], None if named is None else others[named]
    is_form = any(TIMESTAMP.fullmatch(cell.text) for cell in header)
    if is_form and name is not None and len({row[name].text for row in body}) < len(body):
        context.warnings.append("a name comes twice, and each answer is read as a further bid")
    place = sum(1 for k in kept if k < position or k == name)
    if kept and is_textual(column_of(body, kept[0])):  # names stay first
        place = max(place, 1)
    return [*kept[:place], position, *kept[place:]], name


def _detected_columns(
    header: list[TableCell], headers: Rows, body: Rows, context: ReadContext
) -> tuple[list[int], int | None]:
    """The columns to keep, and which of them names the bidders if that had to be chosen."""
    every = set(range(len(header)))
    body = [row for row in body if not _special_label(row)] or body
    columns = filled_columns(body)
    metadata, naming, stamps, texts, blank = _kinds(columns, headers)
    if not headers and not stamps - {0} and (len(body) < 2 or len(every - blank) < 4):
        return sorted(every - blank), None
    is_export = bool(stamps - {0} or metadata & (stamps | (texts - {0})))
    out = stamps | texts | blank
    if not is_export and out <= {0} - blank:
        return sorted(every), None
    if is_export:  # its own columns may hold numbers, or nothing
        out |= metadata | {k for k in every if all(map(is_absent, columns[k]))}
    first_name = min(texts - metadata, default=0)
    naming |= {k for k in every if _ID_HEADING.fullmatch(header[k].text)}
    naming |= {k for k in range(first_name) if counts_up(columns[k], anywhere=True)}
    values = sorted(every - out - naming)
    if not values:
        return sorted(every), None
    labels = sorted((texts - metadata) | (naming - out))
    name = _name_column(headers or [header], body, every - {*values})
    long = _long_columns(columns, labels, values, len(body))
    if long and (name in long or not _names_each_row(name, header, body)):
        return long, None
    names = [] if name is None or context.row_names is False else [name]
    if is_export and headers:
        require_one_question(headers[0], names, values)
    if names and headers:
        answers = sorted(texts - metadata - naming - {*names})
        _note_doubtful_items(header, names[0], values, answers, context)
    return names + values, (name if names else None)


def _names_each_row(name: int | None, header: list[TableCell], body: Rows) -> bool:
    """Whether that column is headed as the bidders' names, and has another in each row."""
    if name is None or not any(word.fullmatch(header[name].text) for word in (BIDDER, NAME)):
        return False
    return len({row[name].text for row in body}) == len(body)


def _note_doubtful_items(
    header: list[TableCell], name: int, values: list[int], answers: list[int], context: ReadContext
) -> None:
    """A year or a group describes the bidder. `answers` are the columns of words."""
    if len(values) == 1 and len(answers) > 1:
        context.warnings.append(
            f"only {brief(header[values[0]].text)} holds numbers, and is read as the one item: the "
            f"answers under {listing([header[k].text for k in answers], 3)} are words"
        )
    before, after = [k for k in values if k < name], [k for k in values if k > name]
    if before and after:
        context.warnings.append(
            f"{listing([header[k].text for k in before], 3)} before the names is read as an item: "
            f"if it is none, say {selection.columns_flag(header, [name, *after])}"
        )


def _names_bidders(heading: TableCell) -> bool:
    return bool(INDEX.fullmatch(heading.text) or NAME.fullmatch(heading.text))


def _is_stamp(cell: TableCell) -> bool:
    return bool(_DATE_OR_TIME.fullmatch(cell.text) or _EMAIL.fullmatch(cell.text))


def _is_text(column: list[TableCell], expected: bool) -> bool:
    """Values that are all mistyped in one way, as in `12k`, are not text to be left out."""
    if expected:
        return not all(is_absent(x) or is_number(x.text) for x in column)
    return is_textual(column) and not all(MISTYPED.fullmatch(cell.text) for cell in column)


def _special_label(row: list[TableCell]) -> TableCell | None:
    """The label of a row of totals, reserves or supplies, which may stand in any column."""
    label = first_filled(row)
    if label and any(word.fullmatch(label.text) for word in (SUMMARY, RESERVE, SUPPLY)):
        return label
    return None


def _relabelled(row: list[TableCell], name: int | None) -> list[TableCell]:
    """The row with its label, such as `Total`, in the column of names if that is empty."""
    if name is None or not row[name].is_empty:
        return row
    return [*row[:name], _special_label(row) or row[name], *row[name + 1 :]]


def _long_columns(columns: Rows, labels: list[int], values: list[int], height: int) -> list[int]:
    """Two columns of labels that tell the rows apart only together, and the one of numbers."""
    if len(values) != 1:
        return []
    texts = {k: [cell.text for cell in columns[k]] for k in labels if len(columns[k]) == height}
    repeating = [k for k in texts if len(set(texts[k])) < height]
    if (
        len(columns) == 3
        and len(labels) == 2
        and (repeating or all(is_textual(columns[k]) for k in labels))
    ):
        return [*labels, *values]
    for b, i in combinations(repeating[:10], 2):
        if len(set(zip(texts[b], texts[i], strict=True))) == height:
            return [b, i, *values]
    return []


def _name_column(headers: Rows, body: Rows, among: set[int]) -> int | None:
    """The column that names the bidders best. A name that is repeated is refused later."""
    body = [row for row in body if not _special_label(row)] or body
    ranks = {}
    for k in sorted(among):
        column = column_of(body, k)
        headings = [row[k].text for row in headers]
        if len(filled(column)) < len(column) or any(
            isinstance(x.content, FailedFormula) for x in column
        ):
            continue
        distinct = len({cell.text for cell in column}) == len(column)
        own = any(BIDDER.fullmatch(x) or NAME.fullmatch(x) for x in headings)
        plain = is_textual(column) and not any(map(METADATA.fullmatch, headings))
        signs = (  # the surest first
            own and is_textual(column) and not _is_stamp(column[0]),
            own and not _is_stamp(column[0]),
            plain and (distinct or k == 0) and not _is_stamp(column[0]),
            all(_EMAIL.fullmatch(cell.text) for cell in column),
            distinct and any(map(INDEX.fullmatch, headings)),
            distinct and k == 0 and is_textual(column),
        )
        if any(signs):
            ranks[k] = signs.index(True), not distinct
    return min(ranks, key=lambda k: ranks[k], default=None)


def _lacks_names(
    header: list[TableCell], body: Rows, kept: list[int], context: ReadContext
) -> bool:
    """Whether --columns gives only the items, so that the bidders' names are still to be found."""
    if context.row_names is not None or context.layout == "long":
        return False
    rows = [header, *([row[k] for k in kept] for row in body)]
    return not (
        any(map(_names_bidders, header))
        or CORNER.fullmatch(header[0].text)
        or header[0].is_empty
        or long_table.headed_columns(without_column(rows, quantity_position(header, context)))
        or any(is_textual(column_of(body, k)) for k in kept)
    )
