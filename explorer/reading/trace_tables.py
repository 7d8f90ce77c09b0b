"""Which cells of a table are the prices of a trace. The market says how many there must be."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import groupby, product, takewhile, zip_longest
from string import ascii_lowercase
from typing import NamedTuple
from unicodedata import normalize

from explorer.auction.amounts import Amount
from explorer.auction.auction import Auction
from explorer.auction.market import Market
from explorer.reading import adjustments
from explorer.reading.cells import Number, Rows, filled
from explorer.reading.options import Reading
from explorer.reading.tables import frame, numerals
from explorer.reading.tables.numerals import counts_up, looks_numeric, rises, whole_numbers
from explorer.reading.tables.table import Label, Row, Table
from explorer.reading.words import Word, folded, says
from explorer.runtime.errors import ExplorerError, brief
from explorer.runtime.wording import show_count

_PRICE = r"[-−]?\d[\d.]*"
_ARROW = re.compile("->|=>|→|⇒|⟶")
_FORMS = ("price{}", "priceof{}", "priceofitem{}", "priceitem{}", "{}price", "p{}", "item{}", "{}")
"""Of the heading over an item's prices, in its letters and digits alone."""
_UNIT = re.compile(r"(?<=\S) +[(\[].*[)\]]$")
_NAME_THEM = "head each column of prices with its item's name"
_REMARK = "may be a round or a remark: write it like the other rows, or delete it"


class Listed(NamedTuple):
    """The rows of prices, and whether the table numbers them 1, 2 and so on."""

    rows: list[Sequence[Amount]]
    is_from_one: bool


def prices_in(source: Rows, auction: Auction, reading: Reading) -> Listed:
    """By the items' names, or as vectors, or else by their order."""
    market, start = auction.market, auction.amounts(auction.start)
    if len(market.items) > 1 and all(len(filled(row)) < 2 for row in source):
        reading.is_freehand = False  # a cell such as `p = (0, 0, 8)` would pass for a footnote
    rows, footnotes = frame.rows_and_footnotes(_without_unit(source, market.unit), reading)
    if not reading.is_trusted:
        _refuse_prices_in(footnotes, market)
    if reading.transpose:
        turned = zip_longest(*(row.cells for row in rows), fillvalue="")
        rows = [Row(k, [*cells]) for k, cells in enumerate(turned, 1) if any(cells)]
    rows = _without_totals(rows, reading)
    is_headed = _is_headed(rows, market, start) if reading.header is None else reading.header
    table = _table(rows, is_headed=is_headed, is_turned=bool(reading.transpose))
    columns = _by_name(table, market)
    is_split = any(re.match(r"[(\[]", label.name) for label in table.across)  # (loft | villa)
    if (is_split or not columns) and (split := _of_vectors(rows, table, market)):
        table, columns = split, _in_market_order(split, [*range(1, len(start) + 1)], market)
    columns = columns or _by_order(table, market)
    if not table.rows:
        raise ExplorerError("the file holds no prices, only headings")
    prices = _amounts(table.with_columns(columns), reading)
    if auction.rule_name:  # a function's round need not change a price
        others = [k for k in range(len(table.across)) if k not in columns]
        _refuse_remarks(table.with_columns(others), prices, start)
    return Listed(prices, _is_from_one(table, columns))


def _refuse_prices_in(footnotes: list[Row], market: Market) -> None:
    """A sentence with a price for each item may tell of one more round."""
    for row in footnotes:
        words = re.findall(rf"{_PRICE}|[^\W\d]+", line := " ".join(filled(row.cells)))
        runs = (len([*run]) for are_prices, run in groupby(words, looks_numeric) if are_prices)
        if max(runs, default=0) >= len(market.items):
            raise ExplorerError(f"row {row.number} ({brief(line)}) {_REMARK}")


def _refuse_remarks(rest: Table, prices: list[Sequence[Amount]], start: Sequence[Amount]) -> None:
    """A row before the start, or one that repeats the end, is in doubt if it is worded apart.

    The `rest` is all that stands beside the prices. A column that counts the rounds settles it.
    """
    of_rounds = (k for k, label in enumerate(rest.across) if says(label.name, Word.ROUND))
    if len(prices) < 2 or any(counts_up(rest.column(k)) for k in of_rounds):
        return
    words = [re.sub(r"[\W\d_]", "", folded("".join(row))) for row in rest.rows]
    if words[0] not in ("", words[1]) and tuple(prices[1]) == tuple(start):
        raise ExplorerError(f"{rest.down[0].place} {_REMARK}")
    if words[-1] not in ("", words[-2]) and prices[-1] == prices[-2]:
        raise ExplorerError(f"{rest.down[-1].place} {_REMARK}")


def _without_totals(rows: list[Row], reading: Reading) -> list[Row]:
    """Closing rows that are called Total, Mean or the like are left out, as in a market."""
    for k in range(len(rows) - 1, 0, -1):
        name = re.split(r"[\d(\[=]", " ".join(filled(rows[k].cells)))[0].strip()
        if not says(name, Word.TOTAL):
            return rows[: k + 1]
        label = Label(name, f"{'column' if reading.transpose else 'row'} {rows[k].number}")
        if _letters(name) == "all":  # a total to pandas, and to a student the set that rose
            raise ExplorerError(f"{label} {_REMARK}")
        reading.note(str(label))
    return rows[:1]


def _without_unit(source: Rows, unit: str) -> Rows:
    """Amounts may have the market's own, as `300 k€` does."""

    def bare(cell: str) -> str:
        number = cell.removesuffix(unit).strip()
        return number if number != cell and numerals.is_number(number) else cell

    return [[*map(bare, row)] for row in source] if unit else source


def _is_headed(rows: list[Row], market: Market, start: Sequence[Amount]) -> bool:
    """Items are often called 1, 2 and so on. Then the start tells their names from prices."""
    top, below = (filled(rows[k].cells) if k < len(rows) else [] for k in (0, 1))
    numbers, next_numbers = ([*filter(looks_numeric, cells)] for cells in (top, below))
    if says(top[0], Word.ROUND) and below[:1] != top[:1]:
        return True
    if whole_numbers(next_numbers[-(m := len(start)) :]) != [*start] == whole_numbers(numbers[-m:]):
        return False
    if len(numbers) < m:
        return 2 * len(numbers) <= len(top) or set(market.items) <= set(top)
    are_counted = counts_up(numbers) and all(map(str.isdecimal, numbers))
    return len(numbers) == m and bool(below) and (are_counted or {*numbers} == {*market.items})


def _table(rows: list[Row], *, is_headed: bool, is_turned: bool) -> Table:
    headings, body = (rows[0].cells, rows[1:]) if is_headed else ([], rows)
    if body and all(len(row.cells) == len(headings) + 1 and row.cells[-1] for row in body):
        headings = ["", *headings]  # R and pandas leave out the corner
    down, across = ("column", "row") if is_turned else ("row", "column")
    columns = [*zip_longest(headings, *(row.cells for row in body), fillvalue="")]
    return Table(
        [*zip(*(column[1:] for column in columns), strict=True)],
        [Label("", f"{down} {row.number}") for row in body],
        [Label(column[0], f"{across} {k}") for k, column in enumerate(columns, 1)],
    )


def _by_name(table: Table, market: Market) -> list[int]:
    """The column of each item, if all have one, and their headings are of one form."""
    for form, spelt in product(_FORMS, (folded, _letters)):
        headings = [spelt(label.name) for label in table.across]
        wanted, times = [form.format(spelt(item)) for item in market.items], Counter(headings)
        if len({*wanted} - {""}) == len(wanted) and all(times[name] == 1 for name in wanted):
            return [*map(headings.index, wanted)]
    return []


def _letters(name: str) -> str:
    return re.sub(r"[\W_]", "", folded(_UNIT.sub("", name)))


def _of_vectors(rows: list[Row], table: Table, market: Market) -> Table | None:
    """Where rows hold prices as in (0, 0, 8): each vector's prices, between the words around it."""
    m = len(market.items)
    vector = re.compile(rf"[(\[] *({_PRICE}(?:[,; ]+{_PRICE}){{{m - 1}}}) *[)\]]{'$' * (m == 1)}")
    lines = [(normalize("NFKC", " ".join(filled(row.cells))), f"row {row.number}") for row in rows]
    headed = [k for k, label in enumerate(table.across) if folded(label.name) == "prices"]
    if headed and all(map(vector.search, table.column(k := headed[0]))):  # as in our own tables
        pairs = zip(table.rows, table.down, strict=True)
        lines = [(" ".join(row[: k + 1]), label.place) for row, label in pairs]
    above = [text for text, _ in takewhile(lambda line: not vector.search(line[0]), lines)]
    lines = lines[len(above) :]
    if 2 * sum(bool(vector.search(text)) for text, _ in lines) < max(1, len(table.rows)):
        return None
    cells: Rows = []
    down = []
    for text, place in lines:
        before, *parts = vector.split(text)
        if not parts:
            raise ExplorerError(f"{place}: {brief(text)} has no vector of {show_count(m, 'price')}")
        if not all(map(_ARROW.search, parts[1:-1:2])):
            raise ExplorerError(f"{place} has several vectors: give it one, or join them by arrows")
        found = [[before, *map(Number, re.split("[,; ]+", x)), parts[-1]] for x in parts[::2]]
        if found[1:] and cells and found[0][1:-1] == cells[-1][1:-1]:  # from where the last row led
            del found[0]
        cells += found
        down += [Label("", place)] * len(found)
    lists = (re.split("[,; ]+", x) for text in above for x in re.findall(r"\((.+?)\)", text))
    names = next((x for x in lists if len(x) == m), [""] * m)  # as in the heading (p1, p2, p3)
    return Table(cells, down, [Label(x, f"price {k}") for k, x in enumerate(["", *names, ""])])


def _by_order(table: Table, market: Market) -> list[int]:
    """The columns of numbers, but for those that number the rows."""
    m, columns = len(market.items), map(table.column, range(len(table.across)))
    numeric = [
        k
        for k, cells in enumerate(map(filled, columns))
        if cells and 2 * sum(map(looks_numeric, cells)) >= len(cells)
        if not says(table.across[k].name, Word.ROUND, Word.CORNER)
    ]
    if len(numeric) == m + 1 and _numbers_the_rows(table, numeric):
        del numeric[0]
    if len(numeric) != m:
        raise ExplorerError(
            f"the table has {show_count(len(numeric), 'column')} of prices, but the market has "
            f"{show_count(m, 'item')}: {_NAME_THEM}"
        )
    return _in_market_order(table, numeric, market)


def _in_market_order(table: Table, numeric: list[int], market: Market) -> list[int]:
    """A column for each item. Their headings must name the items, or say nothing of them."""
    names = [table.across[k].name for k in numeric]
    marks, items = _what_differs(names), _what_differs([*market.items])
    if sorted(marks) == sorted({*items}):
        return [numeric[marks.index(item)] for item in items]
    are_words = counts_up(market.items) and not any(re.search(r"\d", name) for name in names)
    if any(names) and not are_words and not _are_in_sequence(marks):
        raise ExplorerError(f"the headings do not say which item is in which column: {_NAME_THEM}")
    return numeric


def _numbers_the_rows(table: Table, numeric: list[int]) -> bool:
    """Whether the first of these columns does. One with a heading must stand apart by it."""
    first, *others = (table.across[k].name for k in numeric)
    if not first:
        return rises(table.column(numeric[0]))
    is_apart = "price" not in folded(first) and _are_in_sequence(_what_differs(others))
    return is_apart and counts_up(table.column(numeric[0]))


def _what_differs(names: list[str]) -> list[str]:
    """Each name without the start and the end that all share, as 1 and 2 of `Good 1`, `Good 2`."""
    marks = [*map(_letters, names)]
    for _ in ("start", "end") if names[1:] else ():
        shared = takewhile(lambda letters: len({*letters}) == 1, zip(*marks, strict=False))
        first = len([*shared])
        marks = [mark[first:][::-1] for mark in marks]
    return marks


def _are_in_sequence(marks: list[str]) -> bool:
    return len(marks) == 1 or counts_up(marks) or marks == [*ascii_lowercase[: len(marks)]]


def _is_from_one(table: Table, prices: list[int]) -> bool:
    """Whether some other column counts the rows from 1, and none from 0."""
    firsts = set()
    for k, label in enumerate(table.across):
        if k not in prices and (k < min(prices) or says(label.name, Word.ROUND)):
            numbers = ["".join(re.findall(r"\d+", cell)[:1]) for cell in table.column(k)]
            firsts |= {int(numbers[0])} if counts_up(numbers) else set()
    return firsts == {1}


def _amounts(prices: Table, reading: Reading) -> list[Sequence[Amount]]:
    for b, row in enumerate(prices.rows):
        for i, cell in enumerate(row):
            if not (cell.isdecimal() or numerals.is_number(cell)) or re.search("(?i)inf|∞", cell):
                fault = f"{brief(cell)} is not a price" if cell else "a price is missing"
                raise ExplorerError(f"{prices.place(b, i)}: {fault}")
    mark = reading.decimal or numerals.decimal_mark(prices, reading)
    return adjustments.without_noise(numerals.amounts_in(prices, mark, reading), reading)
