"""Whether a table's first row and first column hold names, and what those names are."""

import re
from collections.abc import Sequence

from explorer.reading.tables import remedies
from explorer.reading.tables.grid import (
    SAY_ENCODING,
    Grid,
    ReadContext,
    Rows,
    TableCell,
    column_of,
    span,
)
from explorer.reading.tables.headings import (
    CORNER,
    INDEX,
    ITEM,
    counts_up,
    filled,
    first_spellings,
    has_long_values,
    is_textual,
    rising_labels,
)
from explorer.reading.tables.numerals import holds_number, looks_numeric, not_a_number
from explorer.reading.tables.refusals import Advice, BadName, Doubt
from explorer.reading.tables.selection import columns_option
from explorer.runtime.errors import ExplorerError, brief
from explorer.runtime.wording import at_most


def where_names_are(rows: Rows, table: Grid, context: ReadContext) -> tuple[bool, bool]:
    """Whether the first row holds names, and whether the first column does."""
    if table.values_only:
        return bool(context.header), bool(context.row_names)
    corner = rows[0][0]
    across, down = rows[0][1:], column_of(rows[1:], 0)
    header = table.has_header or context.header
    named = context.row_names
    # A corner such as "bidder", or an empty one beside labels, heads both a row and a column.
    counted = counts_up(across, 1) and counts_up(down, 1)
    labelled = header or named or is_textual(across) or is_textual(down) or counted
    heads_both = bool(across and down) and bool(
        labelled if corner.is_empty else CORNER.fullmatch(corner.text)
    )
    if (
        header is None
        and corner.is_empty
        and not labelled
        and rising_labels(across)
        and rising_labels(down)
    ):
        raise ExplorerError(
            f"{corner.place} is empty: say --header if it is the corner between names, or "
            "--no-header if it is a value that is never taken"
        )
    if header is None:
        header = heads_both or is_textual(across) or (is_textual([corner]) and not across)
    if named is None:
        column = is_textual(down if header else [corner, *down])
        named = bool(across) and (heads_both or column)
    if context.header is None and not header:
        _check_first_values(rows[0][1:] if named else rows[0], "row", "header", rows, context)
    if context.row_names is None and not named and across and not table.has_header:
        _check_first_values(
            down if header else [corner, *down], "column", "row-names", rows, context
        )
    if named and context.row_names is None and not context.transpose:
        _check_item_corner(corner, down, context)
    if header and context.row_names is None:
        _refuse_later_names(rows[0], named=named)
    if named and not header and table.separator == ",":
        _check_name_endings([corner, *down], context)
    return header, named


def _check_item_corner(corner: TableCell, down: list[TableCell], context: ReadContext) -> None:
    """In `house,flat` over numbers, the first word is likelier an item than a corner."""
    if ITEM.fullmatch(corner.text) and all(map(holds_number, down)) and not counts_up(down, 1):
        context.warnings.append(
            f"the numbers under {brief(corner.text)} are read as names: if they are values, say "
            "--no-row-names"
        )


def _refuse_later_names(header: list[TableCell], *, named: bool) -> None:
    """Only the first column may name the rows."""
    for k, cell in enumerate(header):
        if k and INDEX.fullmatch(cell.text):
            others = [x for x in range(len(header)) if x != k]
            columns = columns_option(header, [k, *others[1:]] if named else [k, *others])
            raise Doubt(
                f"{cell.place}: the column {brief(cell.text)} seems to hold names",
                advice=[
                    Advice.say("if it does,", columns=columns),
                    Advice.say("if it is an item,", row_names=named),
                ],
            )


def _check_first_values(
    cells: list[TableCell], kind: str, flag: str, rows: Rows, context: ReadContext
) -> None:
    """The first row or column is about to be read as values."""
    if words := [cell for cell in filled(cells) if not looks_numeric(cell)]:
        refusal = not_a_number(words[0])
        refusal.advice += remedies.as_names(words[0], rows)
        raise refusal
    has_more = len(rows) > 1 and len(rows[1]) > 1
    if (
        has_more
        and kind == "row"
        and cells
        and cells[0].column == 1
        and all(x.text == "NA" for x in cells)
    ):
        raise Doubt(
            f"{cells[0].place}: the first row may be missing names or missing values",
            advice=[
                Advice.say("if names,", range=span(cell for row in rows[1:] for cell in row)),
                Advice.say("if values,", header=False),
            ],
        )
    if has_more and (counts_up(cells) or counts_up(cells, 3, anywhere=True)):
        shown = ", ".join(at_most(3, (cell.text for cell in cells), "…"))
        refuse = counts_up(cells, 3) and any(has_long_values(row[1:]) for row in rows[1:])
        reads = "may be values or" if refuse else "is read as values, but may be"
        context.report_ambiguity(
            f"the first {kind} ({shown}) {reads} names: say which with --{flag} or --no-{flag}",
            refuse=refuse,
        )


def _check_name_endings(cells: list[TableCell], context: ReadContext) -> None:
    """In `Ann 24, 8, 32` the first value has no comma before it."""
    parts = [cell.text.rpartition(" ") for cell in cells]
    numbered = all(stem and looks_numeric(TableCell(end, 0, 0)) for stem, _, end in parts)
    if numbered and len({stem for stem, _, _ in parts}) > 1 and context.row_names is None:
        raise ExplorerError(
            f"{cells[0].place}: the number in {brief(cells[0].text)} may be a value: put a comma "
            "before it, or say --row-names if it belongs to the name"
        )


def names(cells: Sequence[TableCell], *, may_repeat: bool = False) -> list[str]:
    """The names in the cells, of which none may be missing."""
    if len(cells) > 1 and not filled(cells):
        raise BadName(f"{span(cells)} is empty, and holds no names", cells[0].row, cells[0].column)
    spelling = first_spellings(cell.text for cell in cells)
    seen: dict[str, TableCell] = {}
    for cell in cells:
        if re.search("[\x80-\x84\x86-\x9f]", cell.text):
            raise ExplorerError(f"{cell.place}: {brief(cell.text)} is garbled: {SAY_ENCODING}")
        if cell.is_empty:
            raise BadName(f"{cell.place}: a name is missing", cell.row, cell.column)
        if (first := seen.setdefault(spelling[cell.text], cell)) is not cell and not may_repeat:
            cause = f"the name {brief(cell.text)} is repeated"
            if cell.row or cell.column:
                cause = f"{cell.place}: {cause} from {first.place}"
            raise BadName(f"{cause}: give each its own", cell.row, cell.column)
    # An apostrophe is a spreadsheet's mark of text.
    return [re.sub(r"^'(?='*[-=+@])", "", spelling[cell.text]) for cell in cells]
