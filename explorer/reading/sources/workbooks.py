"""The sheets of xlsx files through openpyxl, and of ods files through calamine."""

import io
import re
import zipfile
from typing import Any
from xml.etree import ElementTree

from openpyxl.reader.excel import ExcelReader
from openpyxl.worksheet._reader import FORMULA_TAG, WorkSheetParser
from python_calamine import CalamineWorkbook, SheetVisibleEnum

from explorer.reading.cells import MAX_BYTES, MAX_CELLS, cell, require_cells
from explorer.reading.options import Reading, area
from explorer.reading.sources.sheets import ERROR, UNCALCULATED, Sheet
from explorer.runtime.errors import ExplorerError

_MAX_UNPACKED = 8 * MAX_BYTES
_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_ASIDES = re.compile(rb"(?s)<(draw:(?:frame|custom-shape)|office:annotation)\b[^>]*(?<!/)>.*?</\1>")
"""Text boxes, charts and remarks, which stand within cells."""
_MENDS = {
    b"purl.oclc.org/ooxml/spreadsheetml/": b"schemas.openxmlformats.org/spreadsheetml/2006/",
    b"purl.oclc.org/ooxml/officeDocument/": b"schemas.openxmlformats.org/officeDocument/2006/",
    b"<fill/>": b"<fill><patternFill/></fill>",
}
"""What Excel opens and openpyxl does not: Strict Open XML, and an empty style."""


def sheets(content: bytes, reading: Reading) -> list[Sheet]:
    """Those of a workbook, whose kind is told by what it holds."""
    if not content.startswith(b"PK"):
        return _of_ods(content)
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(member.file_size for member in archive.infolist()) > _MAX_UNPACKED:
            raise ExplorerError(f"the workbook unpacks past the limit of {_MAX_UNPACKED >> 20} MB")
        if any(name.endswith(".npy") for name in archive.namelist()):
            raise ExplorerError("an .npz archive is not read: save the matrix with numpy.save")
        if "content.xml" in archive.namelist():
            return _of_ods(archive.read("content.xml"))
        small = [x for x in archive.namelist() if x.endswith(("_rels/.rels", "styles.xml"))]
        if any(old in archive.read(name) for name in small for old in _MENDS):
            content = _packed({name: _mended(archive.read(name)) for name in archive.namelist()})
    return _of_xlsx(content, reading)


def _mended(xml: bytes) -> bytes:
    for old, new in _MENDS.items():
        xml = xml.replace(old, new)
    return xml


def _packed(members: dict[str, bytes]) -> bytes:
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        for name, member in members.items():
            archive.writestr(name, member)
    return file.getvalue()


class _Parser(WorkSheetParser):  # type: ignore[misc]
    """`load_workbook` would take a second pass for the formulas, and an object for each cell."""

    def parse_cell(self, element: Any) -> dict[str, Any]:
        is_formula = element.find(FORMULA_TAG) is not None and element.get("t") != "str"
        return {**super().parse_cell(element), "is_formula": is_formula}


def _of_xlsx(content: bytes, reading: Reading) -> list[Sheet]:
    reader = ExcelReader(io.BytesIO(content), read_only=True, data_only=True, keep_links=False)
    reader.read()
    book = reader.wb
    may_be_stale = b"fullCalcOnLoad" in reader.archive.read(reader.parser.workbook_part_name)
    found = [Sheet(x.title, is_hidden=x.sheet_state != "visible") for x in book.worksheets]
    for sheet in (x for x in found if reading.sheet in (None, x.name)):
        with book[sheet.name]._get_source() as xml:
            parser = _Parser(xml, reader.shared_strings, True, book.epoch, book._date_formats)
            formulas = _fill(sheet, parser, reading)
        # Libraries that write formulas store no result, or else 0 for each.
        are_stale = may_be_stale and not any(formulas.values())
        for place in (x for x, result in formulas.items() if result is None or are_stale):
            sheet.fail(*place, UNCALCULATED)
    return found


def _fill(sheet: Sheet, parser: Any, reading: Reading) -> dict[tuple[int, int], Any]:
    """Enter all that the parser finds, and return the results of the formulas."""
    formulas: dict[tuple[int, int], Any] = {}
    count = 0
    for b, row in parser.parse():
        sheet.enter(b, {x["column"]: cell(x["value"]) for x in row})
        formulas |= {(b, x["column"]): x["value"] for x in row if x["is_formula"]}
        for x in (x for x in row if x["data_type"] == "e"):
            sheet.fail(b, x["column"], ERROR)
        if parser.row_dimensions.get(str(b), {}).get("hidden") in ("1", "true"):
            sheet.hidden_rows.add(b)
        count += len(sheet.cells.get(b, ()))
        require_cells(count, count if reading.range else len(sheet.cells))
    for x in parser.column_dimensions.values():
        if x.get("hidden") in ("1", "true"):
            sheet.hidden_columns.append(range(int(x["min"]), int(x["max"]) + 1))
    sheet.merged = [area(x.ref) for x in getattr(parser.merged_cells, "mergeCell", ())]
    return formulas


def _of_ods(xml: bytes) -> list[Sheet]:
    """calamine takes only a whole archive, so the content is packed anew."""
    found = _layouts(xml := _ASIDES.sub(b"", xml))
    kind = b"application/vnd.oasis.opendocument.spreadsheet"
    members = {"mimetype": kind, "META-INF/manifest.xml": b"<manifest/>", "content.xml": xml}
    book = CalamineWorkbook.from_filelike(io.BytesIO(_packed(members)))
    for sheet, about in zip(found, book.sheets_metadata, strict=True):
        sheet.name, sheet.is_hidden = about.name, about.visible != SheetVisibleEnum.Visible
        loaded = book.get_sheet_by_name(about.name)
        top, left = loaded.start or (0, 0)
        for b, row in enumerate(loaded.to_python(), top + 1):
            sheet.enter(b, {i: cell(x) for i, x in enumerate(row, left + 1) if x != ""})
    return found


def _layouts(xml: bytes) -> list[Sheet]:
    """The sheets' hidden, merged and failed cells, of which calamine says nothing.

    It also unfolds every repetition, so the extent is checked here.
    """
    found = [Sheet("")]
    b, i, top, width = 1, 1, 0, 0
    for _, element in ElementTree.iterparse(io.BytesIO(xml)):
        is_hidden = element.get(f"{_TABLE}visibility", "visible") != "visible"
        if element.tag == f"{_TABLE}table-column":
            across = _span(i, element, "columns-repeated")
            found[-1].hidden_columns += [across] * is_hidden
            i = across.stop
        elif element.tag == f"{_TABLE}table-row":
            down = _span(b, element, "rows-repeated")
            if last := _look_over(element, b, found[-1]):
                top, width = top or b, max(width, last)
                if (down.stop - top) * width > MAX_CELLS or b > MAX_CELLS:
                    raise ExplorerError(
                        f"row {down[-1]} lies past the limit of {MAX_CELLS:,} cells"
                    )
                found[-1].hidden_rows.update(down if is_hidden else ())
            b = down.stop
            element.clear()
        elif element.tag == f"{_TABLE}table":
            found.append(Sheet(""))
            b, i, top, width = 1, 1, 0, 0
    return found[:-1]


def _look_over(row: ElementTree.Element, b: int, sheet: Sheet) -> int:
    """Enter the row's merged cells and failed formulas. Return its last column that is filled."""
    i, last = 1, 0
    for element in row:
        kinds = [x for key, x in element.items() if key.endswith("value-type")]
        if f"{_TABLE}formula" in element.attrib:
            shown = "".join(element.itertext()).strip()
            if "error" in kinds or shown.startswith(("#", "Err:")):
                sheet.fail(b, i, ERROR)
            elif not shown and (not kinds or "0" in element.attrib.values()):
                sheet.fail(b, i, UNCALCULATED)
        down, across = _span(b, element, "rows-spanned"), _span(i, element, "columns-spanned")
        sheet.merged += [(down, across)] * (len(down) * len(across) > 1)
        i = _span(i, element, "columns-repeated").stop
        last = i - 1 if kinds or len(element) else last
    return last


def _span(first: int, element: ElementTree.Element, attribute: str) -> range:
    return range(first, first + int(element.get(f"{_TABLE}number-{attribute}", 1)))
