"""OpenDocument sheets.

They are read cell by cell, for a library would unfold every repetition, and would not tell of
merged cells or of formulas without a result.
"""

from decimal import Decimal
from typing import IO

from explorer.reading.sources import python_values, worksheets
from explorer.reading.sources.worksheets import ERROR, UNCALCULATED, Worksheet
from explorer.reading.tables.grid import MAX_CELLS, Grid, ReadContext, letters
from explorer.reading.tables.numerals import decimal
from explorer.runtime.errors import ExplorerError, brief

_CELLS = ("table-cell", "covered-table-cell")
_ROW_GROUPS = ("table-rows", "table-header-rows", "table-row-group")
_INLINE = ("span", "a", "s", "tab", "line-break", "date", "time", "sheet-name", "title")
_CHILDREN = {
    "file": dict.fromkeys(("document", "document-content", "body", "spreadsheet"), "file")
    | {"text": "file", "section": "file"}  # a table in a text document
    | {"automatic-styles": "styles", "table": "table"},
    "styles": {"style": "styles", "table-properties": "styles"},
    "table": dict.fromkeys(_ROW_GROUPS, "table") | {"table-row": "row"},
    "row": dict.fromkeys(_CELLS, "cell"),
    "cell": {"p": "text", "h": "text", "list": "cell", "list-item": "cell"},
    "text": dict.fromkeys(_INLINE, "text"),
}
"""For each kind of element, the tags that are read within it, and the kind of each."""
_DRAWINGS = ("shapes", "frame", "custom-shape", "rect", "ellipse", "caption", "g", "a", "control")


def grid(xml: IO[bytes], context: ReadContext) -> Grid:
    """The table on the one sheet that holds numbers, or on the sheet asked for."""
    book = _Book(context.sheet)
    worksheets.walk(xml, book.start, book.end, book.text)
    return worksheets.grid(worksheets.chosen(book.sheets, context), context)


class _Book:
    """Collects the sheets as the XML streams past.

    Only the elements of `_CHILDREN` are entered. A cell may also hold a text box, a picture with a
    title, or a chart with a table of its own, and none of those is its content.
    """

    def __init__(self, wanted: str | None) -> None:
        self.wanted = wanted
        self.room = MAX_CELLS
        self.sheets: list[Worksheet] = []
        self.row = self.column = self.height = 1
        self.cell: dict[str, str] = {}
        self.words: list[str] = []
        self.open: list[str] = ["file"]
        """The kind of each element that was entered and has not ended."""
        self.skipped = 0
        """How deep the parser is in an element that was not entered."""
        self.style = ""
        self.hiding_styles: set[str] = set()

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        kind = None if self.skipped else _CHILDREN[self.open[-1]].get(tag)
        if kind is None:
            if not self.skipped and self.sheets and tag in _DRAWINGS:
                self.sheets[-1].has_drawings = True
            self.skipped += 1
            return
        self.open.append(kind)
        own = {key.rpartition(":")[2]: value for key, value in attributes.items()}
        if tag == "style":
            self.style = own.get("name", "")
        elif tag == "table-properties" and own.get("display") == "false":
            self.hiding_styles.add(self.style)
        elif tag == "table":
            hidden = own.get("style-name") in self.hiding_styles or own.get("display") == "false"
            self.sheets.append(Worksheet(own.get("name", ""), hidden=hidden))
            self.row = 1
        elif tag == "table-row":
            self.column = 1
            self.height = max(1, int(own.get("number-rows-repeated", 1)))
        elif tag in _CELLS:
            failed = "error" in (x for key, x in attributes.items() if key.endswith("value-type"))
            self.cell = own | {"value-type": "error"} if failed else own
            self.words = []
        elif tag in ("p", "h", "s", "tab", "line-break"):
            self.text(" ")

    def text(self, text: str) -> None:
        if not self.skipped and self.open[-1] == "text":
            self.words.append(text)

    def end(self, tag: str) -> None:
        if self.skipped:
            self.skipped -= 1
            return
        self.open.pop()
        if tag == "table-row":
            self.row += self.height
        elif tag in _CELLS:
            width = max(1, int(self.cell.get("number-columns-repeated", 1)))
            if tag == "table-cell" and self.wanted in (None, self.sheets[-1].name):
                self._enter(self.sheets[-1], width)
            self.column += width

    def _enter(self, sheet: Worksheet, width: int) -> None:
        content = _content(self.cell, "".join(self.words).strip())
        if content == "":
            return
        rows = range(self.row, self.row + self.height)
        columns = range(self.column, self.column + width)
        # A repeated cell takes no room in the file, so it is charged more.
        self.room -= 1 if width == self.height == 1 else 4 * width * self.height
        if self.room < 0:
            raise ExplorerError(
                f"sheet {brief(sheet.name)}: cell {letters(self.column)}{self.row} is repeated up "
                f"to {letters(columns[-1])}{rows[-1]}, past the limit on values"
            )
        sheet.cells.update({(row, column): content for row in rows for column in columns})
        down = int(self.cell.get("number-rows-spanned", 1))
        across = int(self.cell.get("number-columns-spanned", 1))
        if down * across > 1:
            last = self.row + down - 1, self.column + across - 1
            sheet.merges.append(((self.row, self.column), last))


def _content(cell: dict[str, str], shown: str) -> str | Decimal:
    kind = cell.get("value-type")
    if "formula" in cell:
        if shown.startswith(("#", "Err:")):
            return ERROR
        if not shown and (kind is None or cell.get("value") == "0"):
            return UNCALCULATED
    if kind in ("float", "currency", "percentage"):
        return python_values.content(decimal(cell["value"]))
    return ERROR if kind == "error" else cell.get("date-value") or cell.get("string-value") or shown
