"""The cells of a long table as a matrix, once it is known what its columns are."""

from typing import TypeAlias

from explorer.reading.tables.grid import Grid, ReadContext, Rows, TableCell, from_pairs
from explorer.reading.tables.headings import RESERVE, SUMMARY, first_spellings
from explorer.reading.tables.quantities import is_about_items, note_corner
from explorer.runtime.errors import ExplorerError, brief

_Line: TypeAlias = tuple[str, int]
"""A row of the matrix: a bidder, and a number for the bid if they have several."""


def as_grid(
    body: Rows,
    places: tuple[int, int, int],
    others: dict[str, int],
    header: list[TableCell],
    context: ReadContext,
) -> Grid:
    """`places` are the columns of bidder, item and value. A pair without a row is never taken."""
    b, i, v = places
    body = _spelt_alike(_without_summaries(body, places, context), (b, i))
    q = others.get("quantity")
    separate = q is not None and _are_separate_bids(body, (b, i, q), context)
    found: dict[tuple[_Line, str], TableCell] = {}
    quantities: dict[_Line, TableCell] = {}
    for k, row in enumerate(body):
        line = "reserve" if RESERVE.fullmatch(row[b].text) else row[b].text, 0
        if q is not None and not is_about_items(row[b].text, context):
            line = row[b].text, k if separate else 0
            quantities[line] = row[q]
        elif q is not None:
            note_corner([row[b], row[q]], 1, context)
        if (first := found.setdefault((line, row[i].text), row[v])) is not row[v]:
            pair = f"{brief(row[b].text)} and {brief(row[i].text)}"
            raise ExplorerError(
                f"row {row[v].row}: the pair {pair} is repeated from row {first.row}: keep one"
            )
        for key, noun in (("reserve", "reservation price"), ("supply", "supply")):
            if key in others and not (cell := row[others[key]]).is_empty:
                name = key if key == "reserve" else header[others[key]].text
                if (first := found.setdefault(((name, 0), row[i].text), cell)).text != cell.text:
                    raise ExplorerError(f"{cell.place}: row {first.row} has another {noun}")
    lines = {line: k for k, line in enumerate(dict.fromkeys(line for line, _ in found))}
    items = list(dict.fromkeys(item for _, item in found))
    if all(item.isdecimal() for item in items):
        items.sort(key=lambda item: item.zfill(20))
    across = {name: k for k, name in enumerate(items)}
    pairs = {(lines[line], across[item]): cell for (line, item), cell in found.items()}
    if q is not None:
        pairs |= {(lines[line], len(items)): cell for line, cell in quantities.items()}
        items.append("quantity")
    return from_pairs([name for name, _ in lines], items, pairs)


def _spelt_alike(body: Rows, labels: tuple[int, int]) -> Rows:
    """The rows, with one spelling for each name."""
    for k in labels:
        spelling = first_spellings(row[k].text for row in body)
        if any(name != first for name, first in spelling.items()):
            body = [
                [*row[:k], row[k]._replace(content=spelling[row[k].text]), *row[k + 1 :]]
                for row in body
            ]
    return body


def _without_summaries(body: Rows, places: tuple[int, int, int], context: ReadContext) -> Rows:
    """Any other row must name a bidder and an item."""
    b, i, v = places
    kept = []
    for row in body:
        if not (row[b].is_empty or row[i].is_empty):
            kept.append(row)
        elif any(SUMMARY.fullmatch(cell.text) for cell in row):
            context.warnings.append(f"row {row[v].row} sums up others, and is left out")
        else:
            empty = row[b] if row[b].is_empty else row[i]
            raise ExplorerError(f"{empty.place}: a name is missing")
    return kept


def _are_separate_bids(body: Rows, places: tuple[int, int, int], context: ReadContext) -> bool:
    """They are, unless each bidder has one quantity throughout, and no item twice."""
    b, i, q = places
    rows = [row for row in body if not is_about_items(row[b].text, context)]
    bidders = {row[b].text for row in rows}
    quantity_varies = len({(row[b].text, row[q].text) for row in rows}) > len(bidders)
    item_repeats = len({(row[b].text, row[i].text) for row in rows}) < len(rows)
    separate = quantity_varies or item_repeats
    if separate:
        context.warnings.append("each row is read as a bid for so many units of its own item")
    elif len(rows) > len(bidders):
        context.warnings.append(
            "each bidder's quantity is read as the units that they want in all: for so many of "
            "each item, give a table with a column for each item and a row for each bid"
        )
    return separate
