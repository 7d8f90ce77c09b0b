"""Which rows look like a table by themselves. For one that is refused, this is the last resort."""

from collections import Counter
from collections.abc import Iterator
from itertools import groupby, takewhile

from explorer.reading.tables.grid import ReadContext, Rows, TableCell, and_more, span
from explorer.reading.tables.headings import (
    FORBIDDEN,
    MISTYPED,
    RESERVE,
    SUMMARY,
    SUPPLY,
    filled,
    first_filled,
    is_textual,
)
from explorer.reading.tables.numerals import holds_number, looks_numeric


def candidates(rows: Rows, refused_row: int) -> Iterator[Rows]:
    """Blocks of the rows, the likeliest first.

    `refused_row` is the one that did not fit, and 0 if the refusal was not of that kind.
    """
    full = [row for row in rows if first_filled(row)]
    if block := _set_apart(full):
        yield block
    if refused_row and len(run := _longest_run(full)) > 1:
        above = [row for row in full if row[0].row < run[0][0].row]
        header = [row for row in above[-1:] if _may_head(row, run)]
        under_another = any(_may_head(row, run) for row in above[-2:-1])
        if header and header[0][0].row == refused_row and (under_another or len(above) == 1):
            header = []
        block = [*header, *run]
        if len(block) < len(full):
            yield block


def note_short_ends(rows: Rows, top: int, context: ReadContext) -> None:
    """A spreadsheet pads the lines around a table, so that they pass for bidders with gaps."""
    body = rows[top:]
    whole = [k for k, row in enumerate(body) if not row[-1].is_empty]
    if len(whole) < 2 or len(whole) != whole[-1] - whole[0] + 1 or (top and whole[0]):
        return
    inside = body[whole[0] : whole[-1] + 1]
    around = body[: whole[0]] + body[whole[-1] + 1 :]
    named_so = (x.fullmatch(row[0].text) for row in around for x in (RESERVE, SUPPLY, SUMMARY))
    if around and not any(named_so) and all(len(filled(row)) == len(row) for row in inside):
        context.warnings.append(
            f"row {around[0][0].row}{and_more(len(around) - 1)} may be no part of the table: to "
            f"read the rest, say --range {span(x for row in rows[:top] + inside for x in row)}"
        )


def width(row: list[TableCell]) -> int:
    """How many cells it has, less those with which a spreadsheet pads a short line."""
    count = len(filled(row))
    return len(row) if 2 * count > len(row) else count


def _set_apart(full: Rows) -> Rows:
    """The first table, if empty rows or columns set it apart from something else."""
    seeds = (k for k, row in enumerate(full) if sum(map(looks_numeric, row)) > 1)
    if (top := next(seeds, None)) is None:
        return []
    seed = next(filter(looks_numeric, full[top])).column
    start = full[top][0].row
    block = [row for k, row in enumerate(full[top:]) if row[0].row == start + k]
    is_last = top + len(block) == len(full)
    if len(block) == 1:  # rather a size line, or a row of a double-spaced table
        return []
    header = [row for row in full[:top][-1:] if is_textual(row) and len(filled(row)) > 1]
    used = {cell.column for row in header + block for cell in filled(row)}
    runs = range(seed, 0, -1), range(seed, max(used) + 1)
    near = {column for run in runs for column in takewhile(used.__contains__, run)}
    if near == used and is_last:
        return []
    cut = ([cell for cell in row if cell.column in near] for row in header + block)
    return [row for row in cut if first_filled(row)]


def _longest_run(full: Rows) -> Rows:
    """Consecutive rows of the width that holds the most cells.

    A row that is only a cell off does not end a run, since it is likelier a slip than a boundary.
    """
    cells_by_width: Counter[int] = Counter()
    for row in full:
        if any(map(holds_number, row)) and (count := width(row)) > 1:
            cells_by_width[count] += count
    if not cells_by_width:
        return []
    ((usual, _),) = cells_by_width.most_common(1)

    def may_belong(row: list[TableCell]) -> bool:
        is_heading = all(map(_is_name, filled(row))) and len({x.text for x in row}) == len(row)
        return abs(width(row) - usual) <= 1 and not is_heading

    runs = [[*run] for belongs, run in groupby(full, may_belong) if belongs]
    return max((_trimmed(run, usual) for run in runs), key=len, default=[])


def _trimmed(run: Rows, usual: int) -> Rows:
    """The run without the rows at its ends that have another width, or words in other places."""
    fitting = [row for row in run if width(row) == usual]
    if not fitting:
        return []
    model = fitting[len(fitting) // 2]

    def fits(row: list[TableCell]) -> bool:
        starts = (row[0], model[0])
        starts_unlike = any(map(holds_number, starts)) and any(map(_is_name, starts))
        differences = _numbers_at(row) ^ _numbers_at(model)
        return width(row) == usual and len(differences) <= 1 and not starts_unlike

    first = next(k for k, row in enumerate(run) if fits(row))
    last = next(k for k in reversed(range(len(run))) if fits(run[k]))
    return run[first : last + 1]


def _is_name(cell: TableCell) -> bool:
    """Whether it is a word, and no slip for a number."""
    return is_textual([cell]) and not any(x.fullmatch(cell.text) for x in (FORBIDDEN, MISTYPED))


def _numbers_at(row: list[TableCell]) -> set[int]:
    return {k for k, cell in enumerate(row) if not _is_name(cell)}


def _may_head(row: list[TableCell], run: Rows) -> bool:
    """R and pandas leave the corner out of a header."""
    return width(row) in (width(run[0]), width(run[0]) - 1) and is_textual(row)
