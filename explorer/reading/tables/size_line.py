"""Numbers under a line that gives their size: sparse triples, and rows wrapped over lines."""

from collections.abc import Sequence
from itertools import accumulate, chain

from explorer.auction.validation import require_size
from explorer.reading.tables.grid import Grid, ReadContext, Rows, TableCell, column_of, from_pairs
from explorer.reading.tables.headings import filled, has_long_values
from explorer.reading.tables.numerals import looks_numeric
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
    if max(bidders) - base >= n or max(items) - base >= m:
        return None
    if size == [len(rows)] and max(items) != len(rows):
        return None
    pairs = {(b - base, i - base): row[2] for b, i, row in zip(bidders, items, rows, strict=True)}
    told = context.layout == "long" or context.size_line
    apart = has_long_values(column_of(rows, 2))
    dense = 3 * len(set(bidders)) >= 2 * n and 3 * len(set(items)) >= 2 * m
    sure = dense and (len(size) < 3 or (len(rows) > 2 and (apart or len(rows) > 8)))
    if len(size) == 3 and size[2] != len(rows):
        whole = sure and len(pairs) == len(rows) > max(n, m) and size[2] <= n * m
        if context.size_line or (whole and not context.layout):
            raise ExplorerError(
                f"line {line} promises {size[2]:,} triples, but {len(rows):,} follow: "
                "if it is no size line, say --no-size-line"
            )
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
        raise ExplorerError(
            f"row {row[0].row}: the pair {row[0].text}, {row[1].text} is repeated"
            + ("" if told else "; if these are three items, say --layout matrix")
        )
    if not told:
        context.warnings.append(
            f"read as bidder, item and value under the size on line {line}; "
            "for three items say --layout matrix"
        )
    elif not (sure or context.size_line):
        context.warnings.append(f"line {line} is read as the size: if not, say --no-size-line")
    return from_pairs(range(base, n + base), range(base, m + base), pairs)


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
