"""The size that a print states. If the table has another, a part was lost in copying it."""

import re
from collections.abc import Iterable

from explorer.reading.tables.grid import ReadContext, Rows
from explorer.reading.tables.headings import filled, is_textual
from explorer.runtime.errors import brief
from explorer.runtime.wording import show_count

_SIZE = re.compile(
    r"(?<![\w.])(\d{1,9})(?: rows)? ?[×x,] ?(\d{1,9})(?![\w.])"
    r"|(?<![\w.])(\d{1,9}) (?:rows?|stored elements)\b"
)
_BLOCK = re.compile(r"\d{1,9}")


def check(lines: Iterable[str], rows: Rows, context: ReadContext) -> None:
    """Warn if one of the lines that decorate the table gives it another size."""
    full = [row for row in rows if filled(row)]
    if not full:
        return
    body = [row for row in full if len(row) == len(full[-1]) and not is_textual(row)]
    width = sum(any(not row[k].is_empty for row in full[-1:] + body) for k in range(len(full[-1])))
    for line in lines:
        if size := _SIZE.search(line):
            # The rows' names or numbers may make one column more.
            widths = (width, width - 1) if size[2] else ()
            if int(size[1] or size[3]) != len(body) or (widths and int(size[2]) not in widths):
                context.warnings.append(
                    f"the print says {brief(line.strip(), 60)}, but {show_count(len(body), 'row')} "
                    f"of {show_count(width, 'cell')} are there: see that all of it was copied"
                )


def check_blocks(headings: list[str], widths: list[int], context: ReadContext) -> None:
    """The same for MATLAB's blocks, which are headed `Columns 1 through 4` and so on."""
    first = 1
    for heading, width in zip(headings, widths, strict=True):
        numbers = [*map(int, _BLOCK.findall(heading))]
        if (numbers[0], numbers[-1]) != (first, first + width - 1):
            context.warnings.append(
                f"the block {brief(heading.strip())} is read as the columns {first} to "
                f"{first + width - 1}: see that all of it was copied"
            )
            return
        first += width
