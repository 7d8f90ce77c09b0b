"""Signs that a table of four columns or more is a long one, though its headings do not say so.

Two of its columns then hold labels: both recur, and together they tell the rows apart. To read
such a table as a matrix would make items of the bidders' numbers and of their budgets.
"""

import re
from itertools import combinations, groupby
from typing import NamedTuple

from explorer.reading.tables.grid import ReadContext, Rows, TableCell, column_of, letters
from explorer.reading.tables.headings import (
    BIDDER,
    INDEX,
    ITEM,
    LOOSE_HEADINGS,
    METADATA,
    RESERVE,
    SUPPLY,
    VALUE,
    counts_up,
    is_textual,
)
from explorer.reading.tables.numerals import holds_number
from explorer.reading.tables.refusals import Advice
from explorer.reading.tables.selection import columns_option
from explorer.runtime.errors import ExplorerError, brief

_MOST_COLUMNS = 8
"""Labels are looked for in so many columns from the left."""


class _Labels(NamedTuple):
    """A column of words or of whole numbers, in which some recur."""

    position: int
    heading: str
    texts: list[str]
    distinct: int
    """How many different labels it has."""
    are_words: bool

    @property
    def is_grouped(self) -> bool:
        """Whether the rows of each label follow one another."""
        return sum(1 for _ in groupby(self.texts)) == self.distinct

    @property
    def names_bidders(self) -> bool:
        """Whether its heading says so."""
        return any(word.fullmatch(self.heading) for word in (BIDDER, INDEX, LOOSE_HEADINGS[0]))

    @property
    def names_items(self) -> bool:
        """Whether its heading says so."""
        return any(word.fullmatch(self.heading) for word in (ITEM, LOOSE_HEADINGS[1]))


_Pair = tuple[_Labels, _Labels]


def check(
    header: list[TableCell], body: Rows, kept: list[int], quantity: int | None, context: ReadContext
) -> None:
    """Refuse a table that is surely long, and warn of one that may be.

    `kept` are the columns that would be read as a matrix, and `quantity` that of the quantities.
    """
    kept = [k for k in kept if k != quantity]
    if len(header) < 4 or len(body) < 4 or context.layout or context.row_names is not None:
        return
    names = column_of(body, kept[0]) if kept else []
    if is_textual(names) and len({cell.text for cell in names}) == len(names):
        return  # each row has a name of its own
    if not (pair := _label_columns(header, body, quantity)):
        return
    first, second = pair
    used = {first.position, second.position}
    others = [k for k in range(len(header)) if k not in used and k != quantity]
    value = _value_column(header, body, others, pair)
    if value is None or {*kept} == {*used, value}:  # three columns are for `long_table` to judge
        return
    values = column_of(body, value)
    is_sure = _is_surely_long(pair, values, kept)
    if not (is_sure or _may_be_long(pair, values, kept, has_bids=quantity is not None)):
        return
    b, i = (second, first) if first.names_items or second.names_bidders else pair
    about_items = [k for k in others if any(x.fullmatch(header[k].text) for x in (RESERVE, SUPPLY))]
    positions = [b.position, i.position, value, *about_items]
    if quantity is not None:
        positions.append(quantity)
    options = {"columns": columns_option(header, positions)}
    if not i.are_words or about_items:
        options["layout"] = "long"
    shown = [brief(x.heading) if x.heading else letters(header[x.position].column) for x in (b, i)]
    lead = (
        f"the columns {shown[0]} and {shown[1]} look like the bidder and the item of a long table: "
        "if they are,"
    )
    advice = Advice.say(lead, **options)
    if is_sure:
        raise ExplorerError(advice.words)
    context.hint(advice)


def _label_columns(header: list[TableCell], body: Rows, quantity: int | None) -> _Pair | None:
    """The likeliest two that tell the rows apart. Words are likelier labels than numbers."""
    found = []
    for k in range(min(len(header), _MOST_COLUMNS)):
        cells = column_of(body, k)
        texts = [cell.text for cell in cells]
        count = len(set(texts))
        if k == quantity or "" in texts or not 1 < count < len(texts):
            continue
        are_words = is_textual(cells)
        if (are_words or all(map(str.isdecimal, texts))) and not METADATA.fullmatch(header[k].text):
            found.append(_Labels(k, header[k].text, texts, count, are_words))
    pairs = [
        (x, y)
        for x, y in combinations(found, 2)
        if len(set(zip(x.texts, y.texts, strict=True))) == len(body)
        and 3 * min(x.distinct, y.distinct) <= 2 * len(body)
    ]
    return max(pairs, key=lambda pair: sum(x.are_words for x in pair), default=None)


def _value_column(header: list[TableCell], body: Rows, among: list[int], pair: _Pair) -> int | None:
    """A budget goes with the bidder, and a rent with the item. A value goes with both."""

    def merit(k: int) -> tuple[bool, bool]:
        cells = column_of(body, k)
        texts = [cell.text for cell in cells]
        varies = all(len(set(zip(x.texts, texts, strict=True))) > x.distinct for x in pair)
        words = re.split(r"[\W_]+", header[k].text)
        called_so = any(map(VALUE.fullmatch, words)) or "offer" in header[k].text.lower()
        is_whole = not any(cell.is_empty for cell in cells)
        return called_so, varies and is_whole and not counts_up(cells, anywhere=True)

    numeric = [k for k in among[:_MOST_COLUMNS] if any(map(holds_number, column_of(body, k)))]
    return max(numeric, key=lambda k: merit(k)[::-1], default=None)


def _is_surely_long(pair: _Pair, values: list[TableCell], kept: list[int]) -> bool:
    """Whether the labels can hardly be values that recur by chance."""
    first, second = pair
    height = len(values)
    if first.are_words and second.are_words:
        return any(x.position == kept[0] and 2 * x.distinct <= height for x in pair)
    is_complete = first.distinct * second.distinct == height
    if not (first.are_words or second.are_words):
        return first.names_bidders and second.names_items and (is_complete or first.is_grouped)
    numbers, words = (second, first) if first.are_words else pair
    if 3 * numbers.distinct > 2 * height or numbers.names_items:
        return False
    if numbers.names_bidders or (words.heading and not numbers.heading):
        return True
    is_regular = (is_complete or numbers.is_grouped) and 2 * numbers.distinct <= height
    stand_first = numbers.position == kept[0] and second.position == first.position + 1
    return is_regular and stand_first and height > 5 and _differ(values, numbers)


def _may_be_long(pair: _Pair, values: list[TableCell], kept: list[int], *, has_bids: bool) -> bool:
    """Whether that is likely enough for a note."""
    first, second = pair
    height = len(values)
    numbers = [x for x in pair if not x.are_words]
    if not numbers or second.names_items or all(x.names_bidders for x in numbers):
        return True
    if first.are_words and first.position == kept[0]:  # a bidder recurs in a matrix of bids too
        return not has_bids
    if has_bids and not second.are_words:
        return False
    if not all(_leads(x, kept) and _differ(values, x) for x in numbers):
        return False
    if len(numbers) == 1:
        is_next = second.position == first.position + 1 and first.is_grouped
        return 3 * numbers[0].distinct <= 2 * height or is_next
    return first.is_grouped and 2 * first.distinct <= height and 3 * second.distinct <= 2 * height


def _leads(labels: _Labels, kept: list[int]) -> bool:
    """Whether it stands where labels do, before the values."""
    return labels.position in kept[:2]


def _differ(values: list[TableCell], labels: _Labels) -> bool:
    """Whether the values are mostly other numbers than the labels."""
    texts = set(labels.texts)
    return 2 * sum(cell.text in texts for cell in values) < len(values)
