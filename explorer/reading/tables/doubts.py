"""The doubts that rest on the numbers: labels, triples, units beside money, costs and ranks."""

import re
from collections.abc import Iterable, Sequence

from explorer.auction.amounts import Amount
from explorer.reading.cells import filled
from explorer.reading.options import Reading, flag
from explorer.reading.tables.numerals import CURRENCY, counts_up, whole_numbers
from explorer.reading.tables.table import Table
from explorer.reading.words import Word, mentions, says
from explorer.runtime.errors import ExplorerError, brief

NEEDS_VALUES = "an auction needs what each bidder would pay"
RANKINGS = f"the file holds rankings, not values: {NEEDS_VALUES}"
_OF_OPTIONS = {"reserve": (Word.RESERVE, Word.LIKE_RESERVE), "supply": (Word.SUPPLY,)}
_Values = Sequence[Sequence[Amount | None]]


def may_be_labels(cells: Sequence[str], others: Iterable[Sequence[str]]) -> bool:
    """Whether a first row or column counts up for longer than values are likely to."""
    if len(cells) < 2 or not counts_up(cells):
        return False
    has_long_values = any(len(cell.lstrip("-")) > 1 for row in others for cell in row)
    return has_long_values or len(cells) > (2 if cells[0].startswith("0") else 3)


def may_be_triples(rows: Sequence[Sequence[str]]) -> bool:
    """Whether two columns number bidders and items, with no pair twice, and a third does not."""
    if len(rows) < 3 or len(rows[0]) < 3:
        return False
    bidders, items = (whole_numbers([row[k] for row in rows]) for k in (0, 1))
    for labels in (set(bidders), set(items)):
        if not 1 < len(labels) < len(rows) or max(labels) - min(labels) >= len(labels):
            return False
    pairs = [*zip(bidders, items, strict=True)]
    is_full = pairs == sorted(pairs) and len(pairs) == len(set(bidders)) * len(set(items))
    texts = {cell for row in rows for cell in row[:2]}
    is_unlike = 3 * sum(row[2] not in texts for row in rows) > 2 * len(rows)
    return len(set(pairs)) == len(pairs) and (is_full or is_unlike)


def currency_of(table: Table, reading: Reading) -> str:
    """The one currency of the amounts. A column without it, beside money, may count units."""
    lines = [" ".join(row) for row in table.rows]
    signs = [x for line in lines if re.search(r"[^-\d., ]", line) for x in CURRENCY.findall(line)]
    if len(units := [*dict.fromkeys(signs)]) > 1:
        raise ExplorerError(f"some values are in {units[0]}, and others in {units[1]}")
    bare, has_money = [], False
    for label, cells in zip(table.across, zip(*table.rows[:20], strict=True), strict=True):
        count = sum(bool(CURRENCY.search(cell)) for cell in cells) if units else 0
        is_money = 2 * count > len(filled(cells)) or bool(CURRENCY.search(label.name))
        has_money |= is_money
        if not (count or is_money or reading.names(reading.keep, label.name)):
            bare += [label] * any(cell.strip("-0") and "inf" not in cell for cell in cells)
    if has_money and bare and reading.quantity is None:
        name = bare[0].name or bare[0].place.split()[-1]
        reading.doubt(
            f"{bare[0]} has no currency as others do: say {flag('quantity', name)} if it counts "
            f"units, or {flag('keep', name) if bare[0].name else '--no-quantity'} if it is an item"
        )
    return units[0] if units else ""


def check_captions(reading: Reading) -> None:
    """Doubt a title or a comment such as `Reserve price: 20`."""
    for caption in (x for x in reading.captions if not mentions(x, Word.COSTS)):
        subject = re.match(r"\W*(\D+?)( is| are| of)?\W+\d", caption[:100])
        for option, words in _OF_OPTIONS.items():
            if subject and says(subject[1], *words) and getattr(reading, option) is None:
                reading.doubt(
                    f"{brief(caption)} is outside the table, and may give the {option}: give that "
                    f"with --{option}, or delete the line"
                )


def check_meaning(values: _Values, items: list[str], reading: Reading) -> None:
    """Doubt numbers that are called costs or ranks, or that look like ranks."""
    if reading.subtract_from is not None or reading.as_values:
        return
    captions = reading.captions + items if len(items) == 1 else [*reading.captions]
    for word in (Word.COSTS, Word.RANKS):
        captions += items[:1] if all(mentions(item, word) for item in items) else []
    if said := next((x for x in captions if mentions(x, Word.COSTS)), None):
        reading.doubt(
            f"the table looks like costs ({brief(said)}): say --subtract-from N to take N less "
            "each cost, or --as-values if more is better"
        )
    if reading.may_be_ranks and sum(says(item, Word.ORDINAL) for item in items) > 1:
        reading.doubt(f"{RANKINGS}; if its columns are items, say --as-values")
    if reading.may_be_ranks and _are_ranks(values, items, captions, reading):
        reading.doubt(
            f"the numbers look like rankings, not values: say --subtract-from {len(items) + 1} to "
            "turn ranks into points, or --as-values if more is better"
        )


def _are_ranks(values: _Values, items: list[str], captions: list[str], reading: Reading) -> bool:
    """Ranks may have ties if they are called so. Else nearly all rows must be 1, 2, 3… mixed."""
    m = len(items)
    rows = [sorted(filter(None, row)) for row in values[:100]]
    if max(max(row, default=0) for row in rows) < 2:
        return False
    if any(mentions(x, Word.RANKS) for x in captions):
        return all(1 <= x <= max(m, len(values)) for row in rows for x in row)
    strict = [row for row in rows if row == [*range(1, len(row) + 1)]]
    if any(mentions(x, Word.PREFERENCES) for x in captions):
        return 2 * len(strict) >= len(rows)
    is_saved = items == [*map(str, range(1, m + 1))] and "bidder" in captions  # with no names
    is_bare = not (reading.is_freehand or any(items))
    is_no_chance = sum(len(row) for row in strict if len(row) > 2) >= 8
    return is_no_chance and 4 * len(strict) >= 3 * len(rows) and not (is_saved or is_bare)
