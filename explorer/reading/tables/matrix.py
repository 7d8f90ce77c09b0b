"""From a table to a market: its names, its values and its reservation prices."""

import re
from dataclasses import replace
from typing import Any, NamedTuple

from explorer.reading.tables import (
    blocks,
    long_table,
    no_numbers,
    quantities,
    remedies,
    reserves,
    selection,
    size_line,
    surveys,
    totals,
)
from explorer.reading.tables.grid import (
    NO_PAIR,
    FailedFormula,
    Grid,
    ReadContext,
    Rows,
    TableCell,
    column_of,
    letters,
    require_market_size,
    span,
)
from explorer.reading.tables.headings import (
    QUANTITY,
    RESERVE,
    SUMMARY,
    SUPPLY,
    filled,
)
from explorer.reading.tables.labels import names, where_names_are
from explorer.reading.tables.numerals import currency, note_gaps, read_numbers
from explorer.reading.tables.refusals import Advice, BadName, Misfit, NotANumber
from explorer.reading.tables.trimming import rectangle
from explorer.runtime.errors import ExplorerError, brief

_COMMENT = re.compile(r"\d (-?[\d.]{1,40}) (?:#|//|%) ?[^\W\d].{0,200} -?[\d.]++$")


class _Matrix(NamedTuple):
    """A rectangle of cells, once it is known where its names are."""

    rows: Rows
    top: int
    """The position of the first row of values: 1 under a header, else 0."""
    left: int
    """The position of the first column of values: 1 beside a column of names, else 0."""
    table: Grid

    def range_flag(self, rows: list[int], columns: list[int]) -> str:
        """The --range that holds just these rows and columns of values, if there is one."""
        whole = all(run and run == [*range(len(run))] for run in (rows, columns))
        if not whole or self.table.has_header or self.table.has_names:
            return ""
        height, width = self.top + len(rows), self.left + len(columns)
        return f"--range {span(cell for row in self.rows[:height] for cell in row[:width])}"

    def columns_flag(self, columns: list[int]) -> str:
        """The flag that keeps just these columns of values, if there is one."""
        if self.table.has_names or not self.top:
            return self.range_flag([*range(len(self.rows) - self.top)], columns)
        positions = [*range(self.left), *(self.left + i for i in columns)]
        return selection.columns_flag(self.rows[0], positions)


def market_fields(table: Grid, context: ReadContext) -> dict[str, Any]:
    """The arguments of the Market that the table describes."""
    table = reserves.with_reserve_renamed(selection.within_range(table, context), context)
    try:
        return _fields(table, context)
    except Misfit:
        if context.columns is None and no_numbers.is_mostly_words(table.rows):
            raise ExplorerError(no_numbers.cause([*filter(filled, table.rows)])) from None
        if table.rows_are_lines and not context.range:
            _refuse_comments(table.rows)
        raise


def _refuse_comments(rows: Rows) -> None:
    """A comment that ends in a number could be cells, and so is still in its row."""
    for row in rows:
        if found := _COMMENT.search(" ".join(cell.text for cell in row)):
            raise ExplorerError(
                f"line {row[0].row}: the comment after {found[1]} ends in a number, and so is "
                "read as cells: put it on a line of its own"
            )


def _fields(table: Grid, context: ReadContext) -> dict[str, Any]:
    if table.options_applied:
        context = replace(context, transpose=False, columns=None)
    if table.sheet_label and context.columns is None:
        _refuse_failed_formulas(table.rows)
    table = size_line.to_matrix(table, context)
    rows, apart = (table.rows, []) if table.has_names else rectangle(table, context)
    named = False
    if not apart:
        rows, named = surveys.wanted_columns(rows, table, context)
    elif context.columns is not None:
        what = "reservation prices" if RESERVE.fullmatch(apart[0][0].text) else "supplies"
        raise ExplorerError(f"only the row of {what} has a name, so no columns can be picked")
    if table.sheet_label and context.columns is not None:
        _refuse_failed_formulas(rows)
    if named:
        context = replace(context, row_names=True, layout=context.layout or "matrix")
    position = None if table.has_names else quantities.quantity_position(rows[0], context)
    if not table.has_names and long_table.is_long_beside(position, rows, table, context):
        context.long_tables.append(table)
        table = long_table.to_matrix(rows, table, context, position)
        rows, apart = table.rows, []
        quantity = context.quantity
        if position is not None and isinstance(quantity, str):
            quantity = None  # its column now has the usual heading
        context = replace(context, transpose=False, columns=None, quantity=quantity)
    elif position is not None:
        rows = [_without_corner(row, position, context) for row in rows]
        if position == 0 and context.row_names is None:
            context = replace(context, row_names=False)
    header, named = (True, True) if table.has_names else where_names_are(rows, table, context)
    if header:
        context.captions.extend(cell.text for cell in rows[0])
    if header and named and re.search(r"\b\d", rows[0][0].text):
        context.remarks.append(f"the corner ({brief(rows[0][0].text)}) is left out")
    matrix = _Matrix(rows, top=int(header), left=int(named), table=table)
    if len(rows) <= matrix.top or len(rows[0]) <= matrix.left:
        raise ExplorerError("all of the table is read as names, so it holds no values")
    if not (table.has_names or table.has_header or table.values_only or context.range):
        blocks.note_short_ends(rows, matrix.top, context)
    try:
        return _matrix_fields(matrix, apart, context)
    except NotANumber as misfit:
        position = quantities.quantity_position(rows[0], context)
        quantities.refuse_word_for_units(misfit, rows + apart, position, context)
        misfit.advice += remedies.for_word(misfit, rows, matrix.top, matrix.left, table)
        raise
    except BadName as misfit:
        misfit.advice += remedies.for_bad_name(misfit, rows, matrix.top, matrix.left, table)
        raise


def _without_corner(row: list[TableCell], position: int, context: ReadContext) -> list[TableCell]:
    """Supplies and reserves have no quantity. Their row may have its name, a total or NaN there."""
    if row[0].is_empty and quantities.is_about_items(row[position].text, context):
        row = [row[0]._replace(content=row[position].content), *row[1:]]
    if not position or not quantities.is_about_items(row[0].text, context):
        return row
    quantities.note_corner(row, position, context)
    return [*row[:position], row[position]._replace(content=""), *row[position + 1 :]]


def _refuse_failed_formulas(rows: Rows) -> None:
    """A workbook's cell without a value is refused, unless it only sums up others."""
    faults = [
        (row, cell) for row in rows for cell in row if isinstance(cell.content, FailedFormula)
    ]
    if not faults:
        return
    spared = {x.column for row in rows[:10] for x in row[1:] if SUMMARY.fullmatch(x.text)}
    cells = [
        cell
        for row, cell in faults
        if cell.column not in spared and not SUMMARY.fullmatch(filled(row)[0].text)
    ]
    if cells:
        more = f" (as do others in {span(cells)})" if len(cells) > 1 else ""
        cause, _, remedy = cells[0].text.partition(":")
        address = f"{letters(cells[0].column)}{cells[0].row}"
        raise ExplorerError(f"cell {address} at {cells[0].place} {cause}{more}:{remedy}")


def _is_extra(name: TableCell) -> bool:
    """Whether the row or column of this name may turn out to be no bidder or item."""
    return name.is_empty or any(
        x.fullmatch(name.text) for x in (SUMMARY, RESERVE, SUPPLY, QUANTITY)
    )


def _matrix_fields(matrix: _Matrix, apart: Rows, context: ReadContext) -> dict[str, Any]:
    rows, columns, extra = _read_values(matrix, apart, context)
    bidders, items = (columns, rows) if context.transpose else (rows, columns)
    marked = quantities.with_supply_marked(bidders + extra, context)
    bidders, extra = marked[: len(bidders)], marked[len(bidders) :]
    items = quantities.with_quantity_marked(items, context)
    reserves.note_lookalikes(bidders, context)
    if not matrix.table.values_only:
        rows, columns = (items, bidders) if context.transpose else (bidders, items)
        rows, columns = totals.without_summaries(
            rows, columns, matrix.range_flag, matrix.columns_flag, context
        )
        bidders, items = (columns, rows) if context.transpose else (rows, columns)
    if any(RESERVE.fullmatch(item.label) for item in items):
        raise Misfit(
            "an item is named like reservation prices",
            advice=[Advice.say("if the rows are the items,", transpose=True)],
        )
    no_bids = {k for k, line in enumerate(bidders) if not line.may_hold_values}
    no_items = {k for k, line in enumerate(items) if line.counts_units}
    about_items = [*extra, *(bidders[k].without(no_items) for k in sorted(no_bids))]
    of_quantities = [items[k].without(no_bids) for k in no_items]
    bidders = [line.without(no_items) for line in bidders if line.may_hold_values]
    items = [line for line in items if not line.counts_units]
    fields = _of_items(about_items, items, has_quantities=bool(of_quantities))
    for line in of_quantities:
        fields["quantity"] = quantities.units_in(
            line, bidders, "quantity", has_both="supply" in fields
        )
    _report_missing_values(bidders, items, context)
    has_bids = bool(no_items or context.quantity)
    return fields | {
        "values": [line.numbers for line in bidders],
        "bidders": names([line.name for line in bidders if line.name], may_repeat=has_bids) or None,
        "items": names([line.name for line in items if line.name]) or None,
        "unit": next(filter(None, (currency(line.cells) for line in bidders)), ""),
    }


def _of_items(
    lines: list[totals.RowOrColumn], items: list[totals.RowOrColumn], *, has_quantities: bool
) -> dict[str, Any]:
    """The reservation prices and the supplies, from the lines that hold them."""
    fields: dict[str, Any] = {"reserve": None}
    for line in lines:
        if line.counts_units and len(line.cells) != len(items):
            raise ExplorerError(
                f"row {line.cells[0].row} has {len(line.cells)} supplies for {len(items)} items"
            )
        if line.counts_units:
            fields["supply"] = quantities.units_in(line, items, "supply", has_both=has_quantities)
        elif fields["reserve"]:
            raise ExplorerError(f"row {line.cells[0].row}: reservation prices are given twice")
        else:
            fields["reserve"] = [price or 0 for price in line.numbers]
    return fields


def _read_values(
    matrix: _Matrix, apart: Rows, context: ReadContext
) -> tuple[list[totals.RowOrColumn], list[totals.RowOrColumn], list[totals.RowOrColumn]]:
    """The rows, the columns and the rows that stand apart, read under one decimal mark."""
    top, left = matrix.top, matrix.left
    across = matrix.rows[0][left:] if top else []
    down = column_of(matrix.rows[top:], 0) if left else []
    body = [row[left:] for row in matrix.rows[top:]]
    n, m = len(body), len(body[0])
    require_market_size(n - sum(map(_is_extra, down)), m - sum(map(_is_extra, across)), context)
    numbers = read_numbers(body + [row[1:] for row in apart], matrix.table.separator, context)
    values = numbers[:n]
    rows = [totals.RowOrColumn(down[b] if left else None, body[b], values[b]) for b in range(n)]
    cells_by_column = [*zip(*body, strict=True)]
    values_by_column = [*zip(*values, strict=True)]
    columns = [
        totals.RowOrColumn(across[i] if top else None, cells_by_column[i], values_by_column[i])
        for i in range(m)
    ]
    rest = zip(apart, numbers[n:], strict=True)
    extra = [totals.RowOrColumn(row[0], row[1:], amounts) for row, amounts in rest]
    return rows, columns, extra


def _report_missing_values(
    bidders: list[totals.RowOrColumn], items: list[totals.RowOrColumn], context: ReadContext
) -> None:
    if items and items[0].name and not filled(items[0].cells):
        context.warnings.append(
            f"the item {brief(items[0].label)} has no values at all: if that is no item, "
            "leave it out with --columns or --range"
        )
    gapped = (line for line in bidders if None in line.numbers)
    pairs = (pair for line in gapped for pair in zip(line.cells, line.numbers, strict=True))
    gaps = [cell for cell, number in pairs if number is None and cell is not NO_PAIR]
    _refuse_failed_formulas([[cell] for cell in gaps if isinstance(cell.content, FailedFormula)])
    note_gaps(gaps, context)
