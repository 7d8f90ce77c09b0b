"""A first line that gives the size: of a matrix, of triples, or of rows wrapped over lines."""

from itertools import accumulate, chain

from explorer.reading.cells import Rows, filled, from_pairs
from explorer.reading.options import Reading
from explorer.reading.tables import doubts
from explorer.reading.tables.numerals import is_textual, looks_numeric, whole_numbers
from explorer.reading.tables.roles import is_no_bid
from explorer.reading.tables.table import Row
from explorer.reading.words import Word, says
from explorer.runtime.errors import ExplorerError

_WHICH = "say which with --size-line or --no-size-line"


def applied(rows: list[Row], reading: Reading) -> list[Row]:
    """The rows without their size line, and as a matrix where the size says how to fold them."""
    first, *rest = rows
    size = whole_numbers(" ".join(first.cells[:9]).replace("x", " ").replace("×", " ").split())
    may_be_size = rest and 0 < len(size) <= 3 and 0 not in size and not any(first.cells[9:])
    if reading.size_line is False or reading.header or not (may_be_size or reading.size_line):
        return rows
    if may_be_size and (matrix := _triples(size, rows, reading) or _wrapped(size, rest, reading)):
        reading.note(f"line {first.number}, which gives the size", is_minor=True)
        reading.assume(header=True, row_names=True)
        reading.layout = "matrix"
        return [Row(k, cells) for k, cells in enumerate(matrix, first.number)]
    if not (may_be_size and _is_size_of(size, rest, reading)):
        if reading.size_line:
            raise ExplorerError(f"line {first.number} does not give the size of the table: mend it")
        return rows
    if len(first.cells) == len(rest[-1].cells) and not (
        reading.size_line or is_textual(rest[0].cells)
    ):
        reading.doubt(f"line {first.number} may be values, or may give the size: {_WHICH}")
        return rows
    reading.note(f"line {first.number}, which gives the size", is_minor=True)
    return rest


def _is_size_of(size: list[int], rows: list[Row], reading: Reading) -> bool:
    """Whether it is `n` or `n m`. It may or may not count quantities, supplies and reserves."""
    headings = rows[0].cells if is_textual(rows[0].cells) else []
    body = [row.cells for row in rows[bool(headings) :]]
    bids = [cells for cells in body if not is_no_bid(cells[0], reading)]
    if not bids:
        return False
    width = max(len(filled(cells)) for cells in bids) - is_textual(bids[-1][:1])
    items = width - any(says(heading, Word.QUANTITY) for heading in headings)
    return size[0] in (len(bids), len(body)) and size[1:] in ([], [width], [items])


def _triples(size: list[int], rows: list[Row], reading: Reading) -> Rows | None:
    """`n m count`, `n m` or `n`, and then a bidder's number, an item's and a value on each line."""
    lines = [row.cells for row in rows[1:]]
    if reading.layout == "matrix" or {*map(len, lines)} != {3}:
        return None
    bidders, items = (whole_numbers([line[k] for line in lines]) for k in (0, 1))
    is_told = reading.layout == "long" or bool(reading.size_line and len(size) == 3)
    if not bidders or not items or (size in ([len(lines)], [len(lines), 3]) and not is_told):
        return None
    n, m, base = size[0], size[:2][-1], min(1, *bidders, *items)
    if len(size) > 1 and min(items) - base >= n:  # the items are numbered after the bidders
        items = [item - n for item in items]
    pairs = {(b - base, i - base): x[2] for b, i, x in zip(bidders, items, lines, strict=True)}
    fits = max(bidders) - base < n and max(items) - base < m
    is_counted = size[2:] in ([], [len(lines)])
    is_dense = 3 * len(set(bidders)) >= 2 * n and 3 * len(set(items)) >= 2 * m
    if fits and is_counted and len(pairs) == len(lines):
        if is_told or (is_dense and (len(size) < 3 or doubts.may_be_triples(lines))):
            return from_pairs(range(base, n + base), range(base, m + base), pairs)
        if len(size) == 3 and len(lines) > 2 and is_dense:
            reading.doubt(f"line {rows[0].number} may be values, or the size of triples: {_WHICH}")
    elif len(size) == 3 and fits != is_counted and doubts.may_be_triples(lines):
        reading.doubt(
            f"line {rows[0].number} is not the size of the triples under it: mend it, or leave it "
            "out with --range and say --layout long; if it is data, say --no-size-line"
        )
    return None


def _wrapped(size: list[int], rows: list[Row], reading: Reading) -> Rows | None:
    """OR-Library's way: `n` or `n m`, and then the values row by row, with line ends anywhere."""
    n, m = size[0], size[-1]
    lengths = [len(row.cells) for row in rows]
    if len(size) > 2 or sum(lengths) != n * m or set(lengths) == {m} or reading.layout == "long":
        return None
    cells = [*chain.from_iterable(row.cells for row in rows)]
    is_plain = set(lengths) == {len(size)} or lengths == [n] * m  # or its size is `m n`
    ends_rows = set(accumulate(lengths)) >= set(range(m, n * m, m))
    fills_lines = len(set(lengths[:-1])) <= 1 and lengths[-1] <= lengths[0]
    is_wrapped = reading.size_line or (not is_plain and (ends_rows or fills_lines))
    if not is_wrapped or not all(map(looks_numeric, cells)):
        return None
    pairs = {divmod(k, m): cell for k, cell in enumerate(cells)}
    return from_pairs(range(1, n + 1), range(1, m + 1), pairs)
