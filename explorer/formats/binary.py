"""Workbooks and NumPy arrays. A small file can promise a huge table, so it is sized first."""

import io
import re
import zipfile
from collections.abc import Iterable
from contextlib import suppress
from decimal import Decimal
from numbers import Real
from typing import Any

from explorer.auction import amounts
from explorer.auction.market import require_size
from explorer.errors import ExplorerError, brief
from explorer.formats.numerals import looks_numeric
from explorer.formats.table import MAX_BYTES, Cell, Reading, Rows, Table, require_cells

_CELL = re.compile(rb"""<(?:\w+:)?c\s[^<>]*?\br\s*=\s*["']([A-Za-z]+)(\d+)["']""")
_FAULTS = {
    rb"""\st=["']e["']""": "holds an error, not a number",
    rb"</(?:\w+:)?f>(?:<v ?/>|<v></v>)?</(?:\w+:)?c>": "holds a formula that was never calculated",
}


def cells(rows: Iterable[Iterable[object]], first_row: int = 1) -> Rows:
    """Typed values as cells. Numbers stay numbers, so no decimal mark is in doubt."""
    return [
        [Cell(_content(x), b + first_row, i + 1) for i, x in enumerate(row)]
        for b, row in enumerate(rows)
    ]


def _content(value: object) -> str | Decimal:
    if isinstance(value, Real | Decimal) and not isinstance(value, bool):
        with suppress(ExplorerError):  # its text is refused later, with its place
            amount = amounts.exact(value, "")
            return Decimal("-inf" if amount is None else amount)
    return "" if value is None else brief(value) if type(value) is int else str(value).strip()


def workbook(content: bytes, reading: Reading) -> Table:
    """The one sheet of an xlsx workbook that holds numbers, or the sheet asked for."""
    from python_calamine import CalamineWorkbook

    try:
        faults = _survey(zipfile.ZipFile(io.BytesIO(content)))
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        if reading.sheet is not None and reading.sheet not in book.sheet_names:
            names = ", ".join(map(brief, book.sheet_names[:10]))
            raise ExplorerError(f"no sheet is named {brief(reading.sheet)}: choose from {names}")
        names_read = book.sheet_names if reading.sheet is None else [reading.sheet]
        sheets = {
            name: cells(book.get_sheet_by_name(name).to_python(skip_empty_area=False))
            for name in names_read
        }
        full = [name for name in sheets if any(looks_numeric(x) for r in sheets[name] for x in r)]
        if len(full) > 1:
            names = ", ".join(map(brief, full[:10]))
            raise ExplorerError(f"several sheets hold numbers ({names}): choose one with --sheet")
        rows = sheets[full[0]] if full else []
    except (ExplorerError, KeyboardInterrupt):
        raise
    except BaseException:  # a panic in calamine is no Exception
        raise ExplorerError("the file is damaged, or is not an xlsx workbook") from None
    # calamine gives such cells as empty, which would mean that the item is never taken.
    for cell in (cell for row in rows for cell in row if cell.is_empty):
        if fault := faults.get((cell.row, cell.column)):
            raise ExplorerError(f"{cell.place} {fault}")
    return Table(rows)


def _survey(archive: zipfile.ZipFile) -> dict[tuple[int, int], str]:
    """Check the size of the sheets, and find the cells that have no value for a bad reason."""
    archive.getinfo("xl/workbook.xml")
    if sum(member.file_size for member in archive.infolist()) > 8 * MAX_BYTES:
        raise ExplorerError(f"the workbook unpacks to more than the limit of {MAX_BYTES >> 17} MB")
    faults: dict[tuple[int, int], str] = {}
    for name in archive.namelist():
        xml, height, width = archive.read(name), 0, 0
        for cell in _CELL.finditer(xml):
            start = xml.index(b">", cell.end())
            if xml[start - 1 : start] == b"/":
                continue
            row, column = int(cell[2]), 0
            for letter in cell[1].upper()[:8]:
                column = 26 * column + letter - 64
            height, width = max(height, row), max(width, column)
            require_cells(height * width)
            element = xml[cell.start() : xml.find(b"c>", start, start + 10_000) + 2]
            for pattern, fault in _FAULTS.items():
                if re.search(pattern, element):
                    faults[row, column] = fault
    return faults


def array(content: bytes) -> Any:
    """The matrix in a .npy file. Pickles are refused."""
    import numpy as np
    from numpy.lib import format as npy

    file = io.BytesIO(content)
    try:
        old = npy.read_magic(file) == (1, 0)
        shape, _, kind = (npy.read_array_header_1_0 if old else npy.read_array_header_2_0)(file)
        if len(shape) != 2 or kind.kind not in "iuf":
            raise ExplorerError(f"expected a matrix of numbers, not {kind} of shape {shape}")
        require_size(min(shape), min(shape))
        require_cells(4 * max(shape[0] * shape[1], *shape))
        return np.load(io.BytesIO(content), allow_pickle=False)
    except ExplorerError:
        raise
    except Exception:  # numpy has no one error for damage
        raise ExplorerError("the .npy file is damaged") from None
