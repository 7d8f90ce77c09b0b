"""A table's row of supplies and its column of quantities."""

import re
from collections.abc import Sequence

from explorer.auction.validation import whole_number
from explorer.reading.tables.grid import ReadContext, Rows, TableCell, letters, listing
from explorer.reading.tables.headings import MAYBE_UNITS, QUANTITY, RESERVE, SUPPLY, same_name
from explorer.reading.tables.numerals import holds_number
from explorer.reading.tables.refusals import Advice, Misfit, quoted
from explorer.reading.tables.selection import number_of_column
from explorer.reading.tables.totals import RowOrColumn
from explorer.runtime.errors import ExplorerError, brief


def names_supply(label: str, context: ReadContext) -> bool:
    """Whether the row of this name holds the supplies."""
    return _is_named(label, context.supply, SUPPLY)


def names_quantity(heading: str, context: ReadContext) -> bool:
    """Whether the column under this heading holds the quantities."""
    return _is_named(heading, context.quantity, QUANTITY)


def is_about_items(label: str, context: ReadContext) -> bool:
    """Whether the row of this name holds supplies or reservation prices, and so is no bid."""
    return names_supply(label, context) or bool(RESERVE.fullmatch(label))


def counts_units(heading: str) -> Advice:
    """The advice for a column that may hold the quantities."""
    return Advice.say(f"if {brief(heading)} counts units,", quantity=heading)


def note_corner(row: Sequence[TableCell], position: int, context: ReadContext) -> None:
    """Name a number in the column of quantities, in the row of supplies or reservation prices."""
    if holds_number(corner := row[position]):
        others = [cell.text for cell in row[1:] if cell is not corner]
        is_total = all(x.isdecimal() and len(x) < 30 for x in others) and corner.text == str(
            sum(map(int, others))
        )
        notes = context.remarks if is_total else context.warnings
        notes.append(f"{corner.place} is left out, since {brief(row[0].text)} has no quantity")


def refuse_word_for_units(
    misfit: Misfit, rows: Rows, position: int | None, context: ReadContext
) -> None:
    """What may be written for a value is no help for a quantity or a supply."""
    for row in rows:
        for k, cell in enumerate(row):
            is_refused = (cell.row, cell.column) == (misfit.row, misfit.column)
            if is_refused and (k == position or names_supply(row[0].text, context)):
                kind = "supply" if k != position else "quantity"
                raise ExplorerError(
                    f"{cell.place}: {brief(cell.text)} is not a number: a {kind} is a whole number"
                )


def _is_named(text: str, chosen: str | bool | None, usual: re.Pattern[str]) -> bool:
    if isinstance(chosen, str):
        return same_name(text, chosen)
    return chosen is not False and bool(usual.fullmatch(text))


def with_supply_marked(bidders: list[RowOrColumn], context: ReadContext) -> list[RowOrColumn]:
    """The lines of the bidders, among which that of the supplies `counts_units`."""
    found = [line for line in bidders if names_supply(line.label, context)]
    if isinstance(context.supply, str) and not found:
        raise ExplorerError(
            f"no row is named {brief(context.supply)}: --supply takes a row's name, or numbers"
        )
    if len(found) > 1:
        labels = listing([line.label for line in found])
        raise ExplorerError(f"the rows {labels} may each hold the supplies: keep one of them")
    for line in found:
        if context.supply is True:
            context.warnings.append(f"--supply takes the place of the row {brief(line.label)}")
        elif context.supply is None and line.label.casefold().rstrip(":") != "supply":
            context.warnings.append(
                f"{brief(line.label)} is read as the supply of each item: if it is not, say "
                "--no-supply"
            )
    for line in bidders:
        if context.supply is not False and line not in found and MAYBE_UNITS.fullmatch(line.label):
            otherwise = "--range leaves it out" if found or context.supply else "say --no-supply"
            context.warnings.append(
                f"{brief(line.label)} is read as a bidder: say --supply {quoted(line.label)} if it "
                f"is the units of each item, or else {otherwise}"
            )
            lead = f"if {brief(line.label)} is the supply,"
            context.hints.append(Advice.say(lead, supply=line.label))
    return [line._replace(counts_units=True) if line in found else line for line in bidders]


def with_quantity_marked(items: list[RowOrColumn], context: ReadContext) -> list[RowOrColumn]:
    """The lines of the items, among which that of the quantities `counts_units`."""
    found = [line for line in items if names_quantity(line.label, context)]
    if isinstance(context.quantity, str) and not found:
        found = [_by_position(items, context.quantity, context)]
    if len(found) > 1:
        labels = listing([line.label for line in found])
        raise Misfit(
            f"the columns {labels} may each hold the quantities",
            advice=(counts_units(line.label) for line in found),
        )
    if found and context.quantity is True:
        context.warnings.append(f"--quantity takes the place of the column {brief(found[0].label)}")
    if found and found[0] not in (items[0], items[-1]) and items[0].label:
        context.warnings.append(
            f"{brief(items[0].label)} stands before the quantities, but is read as an item: if it "
            "names the bidders say --row-names, and else --columns leaves it out"
        )
        context.hints.append(Advice.say("if the first column holds names,", row_names=True))
    for line in items:
        if (
            context.quantity is not False
            and line not in found
            and MAYBE_UNITS.fullmatch(line.label)
        ):
            turn = "--transpose if the rows are items, " if SUPPLY.fullmatch(line.label) else ""
            otherwise = "--columns leaves it out" if found or context.quantity else "--no-quantity"
            context.warnings.append(
                f"{brief(line.label)} is read as an item: say --quantity {quoted(line.label)} if "
                f"it is the units that each bidder wants (with --distinct, different items), {turn}"
                f"or else {otherwise}"
            )
            context.hints.append(counts_units(line.label))
    return [line._replace(counts_units=True) if line in found else line for line in items]


def _by_position(items: list[RowOrColumn], name: str, context: ReadContext) -> RowOrColumn:
    number = None if context.transpose else number_of_column(name)
    for line in items:
        if number and line.cells[-1].column == number:
            if name.isdecimal():
                context.warnings.append(
                    f"column {letters(number)} is read as the quantities: to give each bidder "
                    f"{name}, say --quantity each={name}"
                )
            return line
    known = listing([line.label for line in items if line.label]) or "a letter"
    raise ExplorerError(
        f"there is no column {brief(name)} for --quantity: choose from {known}, or say each=N"
    )


def units_in(
    line: RowOrColumn, across: Sequence[RowOrColumn], kind: str, *, has_both: bool
) -> list[int]:
    """The numbers of the line, which the others cross. `kind` is "supply" or "quantity".

    Unless the table `has_both` already, a gap may be where the other kind crosses it.
    """
    units = []
    for cell, number, other in zip(line.cells, line.numbers, across, strict=True):
        place = cell.place if cell.row or cell.column else brief(other.label)
        if number is None:
            option = "quantity" if kind == "supply" else "supply"
            lead = f"if {brief(other.label)} counts units too,"
            advice = (
                [Advice.say(lead, **{option: other.label})] if other.label and not has_both else []
            )
            raise Misfit(f"{place}: a {kind} is missing", advice=advice)
        units.append(
            whole_number(number, f"{place} (a {kind})", may_be_negative=kind == "quantity")
        )
    return units


def quantity_position(header: Sequence[TableCell], context: ReadContext) -> int | None:
    """Where the quantities are, in a table whose rows are the bids. `header` is its first row."""
    if context.transpose:
        return None
    found = [k for k, cell in enumerate(header) if names_quantity(cell.text, context)]
    if isinstance(context.quantity, str) and (number := number_of_column(context.quantity)):
        found += [k for k, cell in enumerate(header) if cell.column == number]
    return found[0] if found else None


def without_column(rows: Rows, position: int | None) -> Rows:
    """The rows without the quantities, if they have any."""
    return rows if position is None else [[*row[:position], *row[position + 1 :]] for row in rows]
