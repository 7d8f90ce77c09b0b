"""What xlsx and ods share: choosing a sheet, and its hidden, merged and far cells."""

from dataclasses import dataclass, field
from itertools import chain

from explorer.reading.cells import Failed, Rows, require_cells
from explorer.reading.options import Reading, area
from explorer.reading.tables.numerals import is_textual, looks_numeric
from explorer.runtime.errors import ExplorerError, brief

ERROR = "holds an error, not a number: mend its formula"
UNCALCULATED = (
    "holds a formula that was never calculated: open the workbook in a spreadsheet program, "
    "recalculate it and save it"
)
_CHEAP_CELLS = 100_000
"""So many cells cost little, however few of them are filled."""


@dataclass
class Sheet:
    """The filled cells by row and column, both from 1."""

    name: str
    is_hidden: bool = False
    cells: dict[int, dict[int, str]] = field(default_factory=dict)
    merged: list[tuple[range, range]] = field(default_factory=list)
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: list[range] = field(default_factory=list)

    def enter(self, row: int, cells: dict[int, str]) -> None:
        """Add those of a row's cells that are filled. One that has failed stays so."""
        if found := {i: cell for i, cell in cells.items() if cell}:
            self.cells[row] = found | self.cells.get(row, {})

    def fail(self, row: int, column: int, cause: str) -> None:
        """Mark a cell that has no value."""
        self.cells.setdefault(row, {})[column] = Failed(f"cell {_address(row, column)} {cause}")


def rows(sheets: list[Sheet], reading: Reading) -> Rows:
    """The table on the one visible sheet that holds numbers, or on the sheet asked for."""
    full = [
        x for x in sheets if any(map(looks_numeric, chain(*map(dict.values, x.cells.values()))))
    ]
    likely = [x for x in full if not x.is_hidden] or full or [x for x in sheets if x.cells][:1]
    for sheet in likely if reading.range is None else ():
        _require_compact(sheet)
    named = {x.name: x for x in sheets if x.cells or reading.sheet is not None}
    sheet = named[reading.choose("sheet", named, [x.name for x in likely])]
    _spread_merged(sheet)
    down, across = area(reading.range)
    within = ((b, {i: x for i, x in row.items() if i in across}) for b, row in sheet.cells.items())
    sheet.cells = {b: row for b, row in within if row and b in down}
    _require_compact(sheet)
    _apply_hidden(sheet, reading)
    width = max(map(max, filter(None, sheet.cells.values())), default=0)
    require_cells(len(sheet.cells) * width)
    found: Rows = [[]] * max(sheet.cells, default=0)
    for b, row in sheet.cells.items():
        found[b - 1] = [row.get(i, "") for i in range(1, width + 1)]
    return found


def _require_compact(sheet: Sheet) -> None:
    """Refuse a sheet whose cells lie so far apart that it is nearly all empty."""
    down, across = sheet.cells.keys(), {i for row in sheet.cells.values() for i in row}
    if not across:
        return
    top, left = min(down), min(across)
    extent = (max(down) - top + 1) * (max(across) - left + 1)
    if extent > max(_CHEAP_CELLS, 20 * len(down) * len(across)):
        ends = ((b, max(row)) for b, row in sheet.cells.items())
        far = max(ends, key=lambda x: (x[0] - top + 1) * (x[1] - left + 1))
        raise ExplorerError(
            f"sheet {brief(sheet.name)}: cell {_address(*far)} lies far from the others, past the "
            "limit on empty cells: delete it, or give the table's --range"
        )


def _spread_merged(sheet: Sheet) -> None:
    """A merged number stands for each of its cells, and a merged name for each of its rows."""
    if sum(len(down) * len(across) for down, across in sheet.merged) > 10 * _CHEAP_CELLS:
        raise ExplorerError(f"sheet {brief(sheet.name)} has too many merged cells: split them")
    for down, across in sheet.merged:
        first = sheet.cells.get(down.start, {}).get(across.start, "")
        below = [sheet.cells.get(down.stop, {}).get(i, "") for i in across[1:]]
        if first and (len(across) == 1 or (looks_numeric(first) and not is_textual(below))):
            for b in down:
                sheet.cells.setdefault(b, {}).update(dict.fromkeys(across, first))


def _apply_hidden(sheet: Sheet, reading: Reading) -> None:
    """A row may be hidden because it is withdrawn, or only because a filter is on."""
    used = {i for row in sheet.cells.values() for i in row}
    down = sorted(sheet.hidden_rows & sheet.cells.keys())
    across = sorted(i for i in used if any(i in span for span in sheet.hidden_columns))
    if reading.hidden or not (down or across):
        return
    place = f"row {down[0]}" if down else f"column {_address(1, across[0])[:-1]}"
    if reading.hidden is None:
        raise ExplorerError(
            f"sheet {brief(sheet.name)}: {place} is hidden: say --hidden to read the hidden rows "
            "and columns, or --no-hidden to leave them out"
        )
    reading.note(f"the hidden rows and columns, from {place} on", is_minor=True)
    for b in down:
        del sheet.cells[b]
    for b, row in sheet.cells.items():
        sheet.cells[b] = {i: x for i, x in row.items() if i not in across}


def _address(row: int, column: int) -> str:
    from openpyxl.utils.cell import get_column_letter

    return f"{get_column_letter(column)}{row}"
