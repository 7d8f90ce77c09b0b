"""What xlsx and ods share: choosing a sheet and making a `Grid` of it.

A small file can promise a huge table, so each size is checked before the cells are built.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from decimal import Decimal
from typing import IO
from xml.parsers import expat

from explorer.auction.validation import MAX_VALUES
from explorer.reading.tables.grid import (
    MAX_CELLS,
    FailedFormula,
    Grid,
    ReadContext,
    TableCell,
    letters,
    span,
)
from explorer.reading.tables.headings import is_textual
from explorer.reading.tables.numerals import looks_numeric
from explorer.reading.tables.selection import area
from explorer.runtime.errors import ExplorerError, brief
from explorer.runtime.wording import at_most

ERROR = FailedFormula("holds an error, not a number: mend its formula")
UNCALCULATED = FailedFormula(
    "holds a formula that was never calculated: open the workbook in a spreadsheet program, "
    "recalculate it and save it"
)
Place = tuple[int, int]
_CHEAP_CELLS = 100_000
"""So many cells cost little, however few of them are filled."""


@dataclass
class Worksheet:
    """The filled cells by row and column, and the first and last cell of each merged range."""

    name: str
    hidden: bool = False
    has_drawings: bool = False
    cells: dict[Place, str | Decimal] = field(default_factory=dict)
    merges: list[tuple[Place, Place]] = field(default_factory=list)

    def holds_numbers(self) -> bool:
        """Whether it could be the market."""
        return any(looks_numeric(TableCell(content, 0, 0)) for content in self.cells.values())


def walk(
    xml: IO[bytes],
    start: Callable[[str, dict[str, str]], None],
    end: Callable[[str], None] | None = None,
    text: Callable[[str], None] | None = None,
) -> None:
    """Stream an XML file past the handlers, which see names without their prefixes."""

    def refuse(*_: object) -> None:
        raise expat.ExpatError("no workbook declares entities")

    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.EntityDeclHandler = refuse
    parser.StartElementHandler = lambda tag, attributes: start(tag.rpartition(":")[2], attributes)
    if end:
        parser.EndElementHandler = lambda tag: end(tag.rpartition(":")[2])
    parser.CharacterDataHandler = text
    parser.ParseFile(xml)


def chosen(sheets: list[Worksheet], context: ReadContext) -> Worksheet:
    """The one visible sheet that holds numbers, or the sheet asked for."""
    full = [sheet for sheet in sheets if context.sheet is None and sheet.holds_numbers()]
    likely = [sheet for sheet in full if not sheet.hidden] or full
    if not likely and any(sheet.cells for sheet in sheets):  # its table will be refused, with why
        likely = [max(sheets, key=lambda sheet: len(sheet.cells))]
    if context.range is None:
        for sheet in likely:
            require_compact(sheet, _CHEAP_CELLS)
    names = {x.name: x for x in sheets if x.cells or context.sheet is not None}
    return names[context.choose("sheet", names, [sheet.name for sheet in likely])]


def extent(places: list[Place]) -> int:
    """How many cells the least range holds that has them all."""
    rows, columns = ([place[k] for place in places] or [1] for k in (0, 1))
    return (max(rows) - min(rows) + 1) * (max(columns) - min(columns) + 1)


def require_compact(sheet: Worksheet, room: int) -> None:
    """Refuse a sheet whose cells lie so far apart that it is nearly all empty."""
    places = [*sheet.cells]
    rows, columns = ({place[k] for place in places} for k in (0, 1))
    if extent(places) <= max(room, min(MAX_CELLS, 20 * len(rows) * len(columns))):
        return
    top, left = min(rows), min(columns)
    row, column = max(places, key=lambda x: (x[0] - top + 1) * (x[1] - left + 1))
    if extent(places) <= 20 * len(rows) * len(columns):
        raise ExplorerError(f"sheet {brief(sheet.name)} is past the limit of {MAX_CELLS:,} cells")
    remedy = " or give the table's --range" if extent(places) <= MAX_CELLS else ""
    raise ExplorerError(
        f"sheet {brief(sheet.name)}: cell {letters(column)}{row} lies far from the others, past "
        f"the limit on empty cells: delete it{remedy}"
    )


def grid(sheet: Worksheet, context: ReadContext) -> Grid:
    """The rows that hold anything, as far as the range takes them in."""
    within = area(context.range)
    if sheet.has_drawings:
        context.remarks.append("text boxes, pictures and charts are left out")
    _spread_merges(sheet, context)
    cells = {x: y for x, y in sheet.cells.items() if x[0] in within.rows and x[1] in within.columns}
    require_compact(Worksheet(sheet.name, cells=cells), _CHEAP_CELLS)
    used = {column for _, column in cells} or {1}
    columns = range(min(used), max(used) + 1)
    numbers = sorted({row for row, _ in cells})
    if len(columns) > 20 and len(numbers) * len(columns) > 1.1 * MAX_VALUES:  # no long table
        raise ExplorerError(
            f"sheet {brief(sheet.name)} has {len(numbers):,} rows of {len(columns):,} cells, past "
            f"the limit of {MAX_VALUES:,} values: give the --range of a part"
        )
    rows = [[TableCell(cells.get((b, i), ""), b, i) for i in columns] for b in numbers]
    return Grid(rows, sheet_label=f"sheet {brief(sheet.name)}")


def _spread_merges(sheet: Worksheet, context: ReadContext) -> None:
    """A merged number stands for each of its cells, and a merged name for each of its rows."""
    cells = sheet.cells
    room = _CHEAP_CELLS + len(cells)
    spread = []
    for (top, left), (bottom, right) in sheet.merges:
        first = TableCell(cells.get((top, left), ""), top, left)
        room -= max(1, bottom - top + 1) * max(1, right - left + 1)
        if room < 0:
            raise ExplorerError(f"sheet {brief(sheet.name)} has too many merged cells: split them")
        below = [TableCell(cells.get((bottom + 1, x), ""), 0, 0) for x in range(left, right + 1)]
        is_title = right > left and is_textual(below[1:])
        if first.is_empty or is_title or (right > left and not looks_numeric(first)):
            continue
        for row in range(top, bottom + 1):
            cells.update({(row, column): first.content for column in range(left, right + 1)})
        if looks_numeric(first):
            spread.append(span([first, TableCell("", bottom, right)]))
    if spread:
        context.warnings.append(
            f"the merged cells {', '.join(at_most(5, spread, '…'))} are read as "
            "holding their number in each cell"
        )
