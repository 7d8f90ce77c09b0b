"""Which columns of a table are the prices of a trace. The market says how many there must be."""

import re
from collections.abc import Sequence
from itertools import dropwhile, zip_longest

from explorer.auction import amounts
from explorer.auction.amounts import Amount
from explorer.auction.market import Market
from explorer.reading import adjustments
from explorer.reading.cells import Number, Rows, filled
from explorer.reading.options import Reading
from explorer.reading.tables import frame, numerals
from explorer.reading.tables.numerals import counts_up, looks_numeric, rises
from explorer.reading.tables.table import Label, Row, Table
from explorer.reading.words import Word, folded, says
from explorer.runtime.errors import ExplorerError, brief
from explorer.runtime.wording import show_count

_VECTOR = re.compile(r"(?<![A-Z])[(\[] *([-−]?\d[-−\d.,; ]*)[)\]]")
_OF_AN_ITEM = re.compile(r"(?:prices?(?:of)?|p)?[_.]?(?:item)?[_.]?[(\[{]?(.+?)[)\]}]?")
_UNIT = re.compile(r"(?<=\S) +[(\[].*[)\]]$")
_NAME_THEM = "head each column of prices with its item's name"


def prices_in(
    source: Rows, market: Market, start: Sequence[Amount], reading: Reading
) -> list[Sequence[Amount]]:
    """A row for the start and for each round. Rounds that are numbered from 1 imply the start."""
    if len(market.items) > 1 and all(len(filled(row)) < 2 for row in source):
        reading.is_freehand = False  # a cell such as `p = (0, 0, 8)` would pass for a footnote
    rows = frame.bare_rows(source, reading)
    is_headed = _is_headed(rows, market, start) if reading.header is None else reading.header
    table = _table(rows, is_headed=is_headed)
    prices = _by_name(table, market) or _of_vectors(rows, market) or _by_position(table, market)
    if not prices.rows:
        raise ExplorerError("the file holds no prices, only headings")
    found = _amounts(prices, reading)
    is_from_one = [row.name for row in prices.down[:2]] in (["1"], ["1", "2"])
    return [start, *found] if is_from_one and [*found[0]] != [*start] else found


def _is_headed(rows: list[Row], market: Market, start: Sequence[Amount]) -> bool:
    """Items are often called 1, 2 and so on. Then the start tells their names from prices."""
    top, below = (filled(rows[k].cells) if k < len(rows) else [] for k in (0, 1))
    numbers, next_numbers = ([*filter(looks_numeric, cells)] for cells in (top, below))
    first, m = [*map(amounts.text, start)], len(start)
    if next_numbers[-m:] != first == numbers[-m:]:
        return False
    if len(numbers) < m:
        return 2 * len(numbers) <= len(top) or set(market.items) <= set(top)
    is_labelled = sorted(numbers) == sorted(market.items) or counts_up(numbers)
    return len(numbers) == m and is_labelled and bool(below)


def _table(rows: list[Row], *, is_headed: bool) -> Table:
    headings, body = (rows[0].cells, rows[1:]) if is_headed else ([], rows)
    if body and all(len(row.cells) == len(headings) + 1 and row.cells[-1] for row in body):
        headings = ["", *headings]  # R and pandas leave out the corner
    columns = [*zip_longest(headings, *(row.cells for row in body), fillvalue="")]
    across = [Label(column[0], f"column {k}") for k, column in enumerate(columns, 1)]
    cells = [*zip(*(column[1:] for column in columns), strict=True)]
    return Table(cells, [Label("", f"row {row.number}") for row in body], across)


def _numbered(table: Table, prices: list[int], rounds: int | None) -> Table:
    """These columns. Each row is named by its round, if some column has those."""
    if rounds is not None:
        pairs = zip(table.column(rounds), table.down, strict=True)
        table = table._replace(down=[row._replace(name=number) for number, row in pairs])
    return table.with_columns(prices)


def _rounds_column(table: Table, prices: Sequence[int] = ()) -> int | None:
    headed = (k for k, label in enumerate(table.across) if says(label.name, Word.ROUND))
    return next((k for k in headed if k not in prices), None)


def _by_name(table: Table, market: Market) -> Table | None:
    """The prices, if each item heads a column, as in `price loft`, `loft` or `p(loft)`."""
    items = [*map(folded, market.items)]
    exact = [folded(label.name) for label in table.across]
    ours = [name.removeprefix("price") if name.startswith("price") else "" for name in exact]
    for names in (ours, exact, [*map(_item_in, table.across)]):
        if all(names.count(item) == 1 for item in items):
            prices = [*map(names.index, items)]
            return _numbered(table, prices, _rounds_column(table, prices))
    return None


def _item_in(label: Label) -> str:
    heading = _OF_AN_ITEM.fullmatch(folded(_UNIT.sub("", label.name)))
    return heading[1] if heading else ""


def _of_vectors(rows: list[Row], market: Market) -> Table | None:
    """The prices, if the rows hold them as in (0, 0, 8). A single row may hold them all."""
    lines = [(" ".join(row.cells), f"row {row.number}") for row in rows]
    if len(lines) == 1:
        lines = [(vector[0], lines[0][1]) for vector in _VECTOR.finditer(lines[0][0])]
    found = [(_VECTOR.search(line), line, place) for line, place in lines]
    found = [*dropwhile(lambda entry: not entry[0], found)]  # the headings
    if 2 * sum(bool(vector) for vector, _, _ in found) < max(1, len(lines)):
        return None
    cells, down, m = [], [], len(market.items)
    for vector, line, place in found:
        if not vector or len(prices := re.findall("[^,; ]+", vector[1])) != m:
            raise ExplorerError(f"{place}: {brief(line)} has no vector of {show_count(m, 'price')}")
        cells.append([*map(Number, prices)])
        down.append(Label("".join(re.findall(r"\d+", line[: vector.start()])), place))
    return Table(cells, down, [Label(item, f"item {item}") for item in market.items])


def _by_position(table: Table, market: Market) -> Table:
    """The prices, as the columns of numbers in their order. One before them may number the rows."""
    m, rounds = len(market.items), _rounds_column(table)
    columns = [filled(table.column(k)) if k != rounds else [] for k in range(len(table.across))]
    numeric = [k for k, x in enumerate(columns) if x and 2 * sum(map(looks_numeric, x)) >= len(x)]
    if len(numeric) == m + 1 and rises(columns[numeric[0]]):
        rounds, *numeric = numeric if rounds is None else [rounds, *numeric[1:]]
    if len(numeric) != m:
        raise ExplorerError(
            f"the table has {show_count(len(numeric), 'column')} of prices, but the market has "
            f"{show_count(m, 'item')}: {_NAME_THEM}"
        )
    items, labels = [*map(folded, market.items)], [table.across[k] for k in numeric]
    names = [name if (name := folded(x.name)) in items else _item_in(x) for x in labels]
    for label, name, item in zip(labels, names, items, strict=True):
        if name in items and name != item and not counts_up(names):
            raise ExplorerError(f"{label} is out of the market's order: {_NAME_THEM}")
    return _numbered(table, numeric, rounds)


def _amounts(prices: Table, reading: Reading) -> list[Sequence[Amount]]:
    for b, row in enumerate(prices.rows):
        for i, cell in enumerate(row):
            if not (cell.isdecimal() or numerals.is_number(cell)) or "inf" in cell.lower():
                fault = f"{brief(cell)} is not a price" if cell else "a price is missing"
                raise ExplorerError(f"{prices.place(b, i)}: {fault}")
    mark = reading.decimal or numerals.decimal_mark(prices, reading)
    return adjustments.without_noise(numerals.amounts_in(prices, mark, reading), reading)
