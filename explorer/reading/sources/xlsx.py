"""Excel workbooks. calamine gives the values, but not what is wrong with them, nor their extent."""

import io
import re
import zipfile
from collections.abc import Sequence
from decimal import Decimal
from typing import TYPE_CHECKING

from explorer.reading.sources import python_values, worksheets
from explorer.reading.sources.worksheets import ERROR, UNCALCULATED, Place, Worksheet, walk
from explorer.reading.tables.grid import (
    MAX_CELLS,
    FailedFormula,
    Grid,
    ReadContext,
    column_number,
    letters,
    require_cells,
)
from explorer.reading.tables.selection import area

if TYPE_CHECKING:
    from python_calamine import CalamineWorkbook

_ADDRESS = re.compile(r"\$?([A-Za-z]{1,3})\$?([0-9]{1,9})")
_NUMBER, _TEXT = Decimal(0), "text"
"""Stand for a cell's content until calamine has given it."""


def grid(content: bytes, archive: zipfile.ZipFile, context: ReadContext) -> Grid:
    """The table on the one sheet that holds numbers, or on the sheet asked for."""
    from python_calamine import CalamineWorkbook

    files, found, stale = _contents(archive)
    scanners = {sheet.name: _CellScanner(sheet) for sheet in found}
    for name, scanner in scanners.items():
        if context.sheet in (None, name):
            with archive.open(files[name]) as xml:
                walk(xml, scanner.start, scanner.end, scanner.text)
            scanner.mark_zeros(stale=stale)
            require_cells(sum(len(sheet.cells) for sheet in found) // 2)
    book = CalamineWorkbook.from_filelike(io.BytesIO(content))

    # Numbers may be kept as text, which only loading shows.
    texts = [sheet for sheet in found if sheet.cells and not sheet.holds_numbers()]
    for sheet in sorted(texts, key=lambda sheet: len(sheet.cells), reverse=True)[:10]:
        if worksheets.extent([*sheet.cells]) <= 100_000 + 20 * len(sheet.cells):
            _load(book, sheet)
    sheet = worksheets.chosen(found, context)
    if any(mark is _NUMBER or mark is _TEXT for mark in sheet.cells.values()):
        _load(book, sheet)
    within = area(context.range)
    zeros = [
        x for x in scanners[sheet.name].zeros if x[0] in within.rows and x[1] in within.columns
    ]
    if zeros:
        context.warnings.append(
            f"the formula in {letters(zeros[0][1])}{zeros[0][0]} gives 0, and may never have been "
            "calculated: if so, recalculate the workbook and save it"
        )
    return worksheets.grid(sheet, context)


def _load(book: "CalamineWorkbook", sheet: Worksheet) -> None:
    """Put the values in the place of the marks that stand for them."""
    worksheets.require_compact(sheet, MAX_CELLS)
    loaded = book.get_sheet_by_name(sheet.name)
    top, left = loaded.start or (0, 0)
    rows = loaded.to_python()
    cells: dict[Place, str | Decimal] = {}
    for (row, column), mark in sheet.cells.items():
        if isinstance(mark, FailedFormula):
            cells[row, column] = mark
        elif (content := python_values.content(_at(rows, row - top - 1, column - left - 1))) != "":
            cells[row, column] = content
    sheet.cells = cells


def _at(rows: Sequence[Sequence[object]], row: int, column: int) -> object:
    cells = rows[row] if 0 <= row < len(rows) else []
    return cells[column] if 0 <= column < len(cells) else None


def _contents(archive: zipfile.ZipFile) -> tuple[dict[str, str], list[Worksheet], bool]:
    """Each sheet's file, the sheets, and whether the writer left calculating to the reader."""
    elements: list[tuple[str, dict[str, str]]] = []
    for name in ("xl/workbook.xml", "xl/_rels/workbook.xml.rels"):
        with archive.open(name) as xml:
            walk(xml, lambda tag, attributes: elements.append((tag, attributes)))
    targets = {x["Id"]: x["Target"] for tag, x in elements if tag == "Relationship"}
    members = {name.lower(): name for name in archive.namelist()}
    files, found = {}, []
    for entry in (x for tag, x in elements if tag == "sheet"):
        target = next(targets[x] for key, x in entry.items() if key.endswith(":id")).lower()
        files[entry["name"]] = members.get(target.lstrip("/")) or members[f"xl/{target}"]
        found.append(Worksheet(entry["name"], hidden=entry.get("state", "visible") != "visible"))
    stale = any(x.get("fullCalcOnLoad") in ("1", "true") for _, x in elements)
    return files, found, stale


def _place(address: str) -> Place:
    column, row = next(_ADDRESS.finditer(address)).groups()
    return int(row), column_number(column)


class _CellScanner:
    """Fills a sheet with where its cells are and of what kind, and with its merged ranges."""

    def __init__(self, sheet: Worksheet) -> None:
        self.sheet = sheet
        self.row = self.column = 0
        self.kind = self.value = ""
        self.formula = self.in_value = self.calculated = False
        self.zeros: list[Place] = []

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        self.in_value = tag in ("v", "t")
        if tag == "c":
            address = attributes.get("r")
            self.row, self.column = _place(address) if address else (self.row, self.column + 1)
            self.kind = attributes.get("t", "n")
            self.value = ""
            self.formula = False
        elif tag == "f":
            self.formula = True
        elif tag == "row":
            self.row = int(attributes.get("r", self.row + 1))
            self.column = 0
        elif tag == "drawing":
            self.sheet.has_drawings = True
        elif tag == "mergeCell":
            first, _, last = attributes["ref"].partition(":")
            self.sheet.merges.append((_place(first), _place(last or first)))

    def text(self, text: str) -> None:
        if self.in_value:
            self.value = text

    def end(self, tag: str) -> None:
        self.in_value = False
        if tag != "c":
            return
        cells = self.sheet.cells
        place = (self.row, self.column)
        if self.kind == "e":
            cells[place] = ERROR
        elif self.formula and not self.value and self.kind != "str":
            cells[place] = UNCALCULATED
        elif self.value or self.kind in ("inlineStr", "str"):
            cells[place] = _NUMBER if self.kind == "n" else _TEXT
            if self.formula and self.value in ("0", "0.0"):
                self.zeros.append(place)
            else:
                self.calculated |= self.formula
        require_cells(len(cells))

    def mark_zeros(self, *, stale: bool) -> None:
        """Libraries that write formulas store 0 as the result. Keep the zeros still in doubt."""
        if stale and not self.calculated:
            self.sheet.cells.update(dict.fromkeys(self.zeros, UNCALCULATED))
        if stale != self.calculated or (len(self.zeros) < 2 and not stale):
            self.zeros = []
