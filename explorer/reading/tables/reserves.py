"""A table's row of reservation prices, where it has another name than the usual ones."""

from explorer.reading.tables.grid import Grid, ReadContext
from explorer.reading.tables.headings import MAYBE_RESERVE, same_name
from explorer.reading.tables.refusals import Advice, quoted
from explorer.reading.tables.totals import RowOrColumn
from explorer.runtime.errors import ExplorerError, brief


def with_reserve_renamed(table: Grid, context: ReadContext) -> Grid:
    """The table, in which the row that `--reserve` names is called "reserve"."""
    name = context.reserve
    if name is None:
        return table
    rows = [
        [cell._replace(content="reserve") if same_name(cell.text, name) else cell for cell in row]
        for row in table.rows
    ]
    if rows == [list(row) for row in table.rows] and not same_name(name, "reserve"):
        raise no_such_row(name)
    return table._replace(rows=rows)


def no_such_row(name: str) -> ExplorerError:
    """The refusal of a name that the source lacks."""
    return ExplorerError(f"no row is named {brief(name)}: --reserve takes a row's name, or prices")


def note_lookalikes(bidders: list[RowOrColumn], context: ReadContext) -> None:
    """Warn of each bidder whose name may stand for the reservation prices."""
    for line in bidders:
        if line.may_hold_values and MAYBE_RESERVE.fullmatch(line.label):
            context.warnings.append(
                f"{brief(line.label)} is read as a bidder: say --reserve {quoted(line.label)} if "
                "it is the reservation prices"
            )
            lead = f"if {brief(line.label)} is the reservation prices,"
            context.hints.append(Advice.say(lead, reserve=line.label))
