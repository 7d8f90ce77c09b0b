"""A first line that gives the size: of a matrix, of triples, or of rows wrapped over lines."""

import re
from collections.abc import Sequence
from itertools import accumulate, chain

from explorer.auction.validation import require_size
from explorer.reading.tables.grid import (
    Grid,
    ReadContext,
    Rows,
    TableCell,
    column_of,
    from_pairs,
    span,
)
from explorer.reading.tables.headings import counts_up, filled, has_long_values, is_textual
from explorer.reading.tables.numerals import looks_numeric
from explorer.reading.tables.quantities import is_about_items, quantity_position, without_column
from explorer.reading.tables.refusals import Advice, Misfit
from explorer.runtime.errors import ExplorerError


def to_matrix(table: Grid, context: ReadContext) -> Grid:
    """The matrix that the size line and the rest describe together; else the table as it is."""
    fixed = (
        table.values_only
        or table.has_header
        or table.has_names
        or context.header
        or context.row_names
    )
    if fixed or context.size_line is False or context.columns is not None:
        return table
    full = (row for row in table.rows if filled(row))
    first = next(full, [])
    size = _integers(filled(first))
    if not 0 < len(size) <= 3 or 0 in size:
        return table
    rows = [filled(row) for row in full]
    if not rows or any(x[-1].column - filled(first)[0].column != len(x) - 1 for x in rows):
        return table  # a row has gaps
    found = _triples(size, first[0].row, rows, context) if context.layout != "matrix" else None
    if not found and len(first) == len(size) < 3 and context.layout != "long" and table.separator:
        found = _wrapped(size, rows, context)
    return found._replace(separator=table.separator) if found else table


def counts_the_rest(rows: Rows) -> bool:
    """Whether the first row is `n` or `n m`, and the others hold that many values."""
    size = _integers(rows[0])
    return 0 < len(size) < 3 and size[0] * size[-1] == sum(map(len, rows[1:]))


def left_out(rows: Rows, context: ReadContext) -> Rows:
    """The rows of a matrix, without a first line of `n` or `n m`."""
    if context.size_line is False or len(rows) < 2 or (context.range and not context.size_line):
        return rows
    first, below = filled(rows[0]), rows[1:]
    number = first[0].row
    line = " ".join(cell.text for cell in first)
    size = re.fullmatch(r"([0-9]{1,9})(?: ?[ x×] ?([0-9]{1,9}))?", line)
    if not (size or context.size_line):
        _note_possible_size(rows, context)
        return rows
    bids = [row for row in below if not is_about_items(row[0].text, context)] or below
    row_of_bid = bids[-1]
    bids = without_column(bids, quantity_position(bids[0], context))
    height, width = _shape(bids)
    # A size may or may not count the quantities, the supplies and the reservation prices.
    shapes = (height, width), _shape(below)
    agrees = size and any((int(size[1]), int(size[2] or m)) == (n, m) for n, m in shapes)
    shape = f"the {height} × {width} table below it"
    if context.size_line and not agrees:
        raise ExplorerError(f"line {number} does not give the size of {shape}: mend it")
    if agrees and not context.size_line and len(rows[0]) == len(row_of_bid):
        padded = len(first) < len(rows[0])
        context.report_ambiguity(
            f"line {number} {'may be' if padded else 'is read as'} values, but may give the "
            "size: say which with --size-line or --no-size-line",
            refuse=padded,
        )
        return rows
    if agrees:
        context.remarks.append(f"line {number} gives the size, and is left out")
        return below
    if len(rows[0]) < len(below[0]) == len(below[-1]) and len(below) > 1:
        if counts_up(first) and counts_up(column_of(below, 0)):
            return rows
        raise Misfit(f"line {number} lacks a value, or is not the size of {shape}", number)
    _note_possible_size(rows, context)
    return rows


def _shape(rows: Rows) -> tuple[int, int]:
    """How many rows and columns of values there are, beside any names."""
    height = len(rows) - 1 if is_textual(rows[0]) else len(rows)
    width = max(len(filled(row)) for row in rows)
    return height, width - 1 if is_textual(filled(rows[-1])[:1]) else width


def _note_possible_size(rows: Rows, context: ReadContext) -> None:
    """A first row as long as the others may be a size that is off, or has more after it."""
    first, below = filled(rows[0]), rows[1:]
    size = _integers(first[:2]) if len(first) < 5 and context.layout != "long" else []
    if not size or len(below) < 2 or len(first) != len(below[-1]):
        return
    height, width = _shape(below)
    is_near = 2 * abs(size[0] - height) <= height and size[1:] in ([], [width])
    is_exact = size in ([height, width], [height, height]) and len(first) > 2
    long_values = sum(has_long_values([cell]) for row in below for cell in row)
    if (is_exact or (is_near and len(first) < 3)) and 4 * long_values >= 3 * height * width:
        context.warnings.append(
            f"line {first[0].row} is read as values, but may give the size: --range "
            f"{span(cell for row in below for cell in row)} leaves it out"
        )


def _integers(cells: Sequence[TableCell]) -> list[int]:
    """The cells as whole numbers if all are; else nothing."""
    texts = [cell.text for cell in cells]
    return [*map(int, texts)] if all(x.isdecimal() and len(x) < 10 for x in texts) else []


def _triples(size: list[int], line: int, rows: Rows, context: ReadContext) -> Grid | None:
    """`n m count`, `n m` or `n`, and then a bidder's number, an item's and a value on each line."""
    if any(len(row) != 3 for row in rows):
        return None
    bidders, items = _integers(column_of(rows, 0)), _integers(column_of(rows, 1))
    n = size[0]
    m = size[1] if len(size) > 1 else n
    sizes_a_matrix = size in ([len(rows)], [len(rows), 3])
    if not bidders or not items or (sizes_a_matrix and not context.layout):
        return None
    base = min(1, *bidders, *items)
    if len(size) > 1 and min(items) - base >= n:  # the items are numbered after the bidders
        items = [item - n for item in items]
    pairs = {(b - base, i - base): row[2] for b, i, row in zip(bidders, items, rows, strict=True)}
    if max(bidders) - base >= n or max(items) - base >= m:
        shape = max(bidders) - base + 1, max(items) - base + 1
        full = len(pairs) == len(rows) > 3 and 2 * len(rows) >= shape[0] * shape[1]
        if full and size[2:] == [len(rows)] and min(shape) > 1:
            cause = f"line {line} gives the size {n} × {m}, but the triples below it have more"
            _doubt_count(cause, rows, context, refuse=has_long_values(column_of(rows, 2)))
        return None
    if size == [len(rows)] and max(items) != len(rows):
        return None
    told = context.layout == "long" or context.size_line
    apart = has_long_values(column_of(rows, 2))
    dense = 3 * len(set(bidders)) >= 2 * n and 3 * len(set(items)) >= 2 * m
    sure = dense and (len(size) < 3 or (len(rows) > 2 and (apart or len(rows) > 8)))
    if len(size) == 3 and size[2] != len(rows):
        is_no_triple = base == 0 or (n - 1, m - 1) in pairs
        whole = sure and len(pairs) == len(rows) > max(n, m) and (size[2] <= n * m or is_no_triple)
        cause = f"line {line} promises {size[2]:,} triples, but {len(rows):,} follow"
        if whole or context.size_line or (dense and len(pairs) == len(rows) > 3):
            _doubt_count(cause, rows, context, refuse=whole)
        return None
    if not (told or sure):  # any matrix of three columns could start so
        if len(size) == 3 and len(pairs) == len(rows) > 1:
            context.warnings.append(
                f"line {line} is read as values, but may be the size of a list of triples: "
                "say which with --layout matrix or --layout long"
            )
        return None
    if len(pairs) < len(rows):
        seen = zip(bidders, items, rows, strict=True)
        row = next(row for b, i, row in seen if pairs[b - base, i - base] is not row[2])
        raise Misfit(
            f"row {row[0].row}: the pair {row[0].text}, {row[1].text} is repeated: keep one",
            advice=[] if told else [Advice.say("if these are three items,", layout="matrix")],
        )
    if not told:
        context.warnings.append(
            f"read as bidder, item and value under the size on line {line}; "
            "for three items say --layout matrix"
        )
    elif not (sure or context.size_line):
        context.warnings.append(f"line {line} is read as the size: if not, say --no-size-line")
    return from_pairs(range(base, n + base), range(base, m + base), pairs)


def _doubt_count(cause: str, rows: Rows, context: ReadContext, *, refuse: bool) -> None:
    """A size line that is wrong must not pass for a triple, or for a row of values."""
    options: dict[str, object] = {"range": span(x for row in rows for x in row), "layout": "long"}
    if _integers(rows[0])[2:] == [len(rows) - 1]:  # the first triple could be a size too
        options["size_line"] = False
    advice = Advice.say("to read the triples as they stand,", **options)
    if context.size_line or (refuse and not context.layout):
        raise ExplorerError(f"{cause}: mend it; {advice.words}")
    context.hint(advice._replace(lead=f"{cause}, so it is read as data; {advice.lead}"))


def _wrapped(size: list[int], rows: Rows, context: ReadContext) -> Grid | None:
    """OR-Library's way: `n` or `n m`, and then the values row by row, with line ends anywhere."""
    n, m = size[0], size[-1]
    lengths = [len(row) for row in rows]
    if sum(lengths) != n * m or set(lengths) == {m}:
        return None
    if not context.size_line and (set(lengths) == {len(size)} or lengths == [n] * m):
        return None  # a plain table, or one whose size is given the other way round
    cells = [*chain.from_iterable(rows)]
    by_rows = set(accumulate(lengths)) >= set(range(m, n * m, m))
    filled_lines = len(set(lengths[:-1])) <= 1 and lengths[-1] <= lengths[0]
    if not (by_rows or filled_lines or context.size_line) or not all(map(looks_numeric, cells)):
        return None
    require_size(n, m)
    if context.subtract_from is None:
        context.warnings.append(
            f"read as {n} rows of {m} values wrapped over lines; "
            "if they are costs, as in OR-Library, see --subtract-from"
        )
    return from_pairs(
        range(1, n + 1), range(1, m + 1), {divmod(k, m): x for k, x in enumerate(cells)}
    )
