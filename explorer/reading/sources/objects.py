"""Dicts, records and data frames, whether they come from Python or from JSON."""

import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import Any

from explorer.auction.validation import axis_names, listed_rows
from explorer.reading.sources import python_values
from explorer.reading.tables import no_numbers
from explorer.reading.tables.grid import Grid, ReadContext, TableCell, from_pairs, listing
from explorer.reading.tables.headings import BIDDER, CORNER, ITEM, NAME, first_spellings, is_textual
from explorer.runtime.errors import ExplorerError, brief


def from_frame(frame: Any) -> Grid:
    """A data frame as the table that it would be saved as. Its first row of data is row 1."""
    if frame.index.nlevels > 1:
        frame = frame.reset_index()
    columns = [frame.iloc[:, i].array for i in range(frame.shape[1])]
    return from_rows(
        [*zip(*columns, strict=True)], axis_names(frame.columns), axis_names(frame.index)
    )


def from_rows(body: list[Any], head: Any, index: Any) -> Grid:
    """The same from its parts. Axes that only count are None."""
    body = listed_rows(body)
    if head is None:
        width = max(map(len, body), default=0)
        named = bool(body) and _is_text(body[0][:1])
        head = ["bidder", *range(1, width)] if named else [*range(1, width + 1)]
    rows = python_values.cells(listed_rows([head, *body]), first_row=0)
    if index:
        names = python_values.cells(
            ([name] for name in ["", *listed_rows([index])[0]]), first_row=0
        )
        if len(names) != len(rows):
            raise ExplorerError(f"expected one name for each row, not {len(names) - 1}")
        rows = [[name._replace(column=0), *row] for (name,), row in zip(names, rows, strict=True)]
    if not all(rows):
        raise ExplorerError("the table holds no values")
    return Grid(rows, has_header=True)


def from_records(records: list[Any]) -> Grid:
    """One object for each row, all with the same keys."""
    records = [*_spelt_alike(dict(enumerate(records))).values()]
    keys = list(records[0])
    for k, record in enumerate(records):
        if odd := record.keys() ^ records[0].keys():
            shown = listing(sorted(map(str, odd)), 3)
            raise ExplorerError(f"record {k + 1} has other keys than record 1: see {shown}")
    return from_rows([[record[key] for key in keys] for record in records], keys, None)


def has_names(rows: Sequence[Any]) -> bool:
    """Whether a list of rows has a header, or a name at the start of each row."""
    if not rows or not all(isinstance(row, list | tuple) and row for row in rows):
        return False
    return any(_is_text(line) for line in (rows[0], [row[0] for row in rows]))


def is_table(document: Mapping[Any, Any]) -> bool:
    """Whether the entries are rows or columns, or the keys are pairs."""
    parts = document.values()
    return bool(parts) and (
        all(isinstance(key, tuple) and len(key) == 2 for key in document)
        or all(isinstance(part, Mapping) for part in parts)
        or all(
            isinstance(x, list | tuple) and not any(isinstance(y, list | dict) for y in x)
            for x in parts
        )
    )


def from_mapping(
    document: Mapping[Any, Any], context: ReadContext, *, by_column: bool = False
) -> Grid:
    """A dict of dicts or of lists. Its keys are the bidders, unless a data frame made it."""
    if not isinstance(next(iter(document.values())), Mapping | list | tuple):
        rows = [[*pair, value] for pair, value in document.items()]
        return from_rows(rows, ["bidder", "item", "value"], None)
    listed = not isinstance(next(iter(document.values())), Mapping)
    lines = _spelt_alike({x: dict(enumerate(y, 1)) if listed else y for x, y in document.items()})
    outer = [*lines]
    inner = _merged([[*line] for line in lines.values()])
    complete = all(len(line) == len(inner) for line in lines.values())
    if listed and all(_is_text(line) for line in document.values()):
        first_list = [*map(str, next(iter(document.values())))]
        raise ExplorerError(no_numbers.choices(first_list))
    if listed and not complete:
        short = min(lines, key=lambda key: len(lines[key]))
        raise ExplorerError(
            f"{brief(short)} has {len(lines[short])} values where others have {len(inner)}"
        )
    counted = listed or [*map(str, inner)] == [*map(str, range(len(inner)))]
    labels = any(_is_text(line.values()) for line in lines.values())
    if complete and (labels or _heads_names(str(outer[0]))):
        body = [[line[key] for line in lines.values()] for key in inner]
        return from_rows(body, outer, None if counted else inner)
    first = next(iter(lines.values()))
    if any(isinstance(x, str) and is_textual([TableCell(x, 0, 0)]) for x in first.values()):
        return from_rows(
            [[line.get(key) for key in inner] for line in lines.values()], inner, outer
        )
    by_column = _outer_are_items(outer, inner, context, default=by_column and complete)
    position = {key: k for k, key in enumerate(inner)}
    pairs = {}
    attributes: dict[str, None] = {}
    for k, line in enumerate(lines.values()):
        for key, value in line.items():
            b, i = (position[key], k) if by_column else (k, position[key])
            if isinstance(value, Mapping) and len(value) == 1:  # networkx's {"weight": 3}
                ((attribute, value),) = value.items()
                attributes[str(attribute)] = None
            if value is not None:
                pairs[b, i] = TableCell(python_values.content(value), b + 1, i + 1)
    if len(attributes) > 1:
        raise ExplorerError(f"the pairs carry {listing(attributes)}: give all of them the same")
    context.captions.extend(attributes)
    return from_pairs(inner, outer, pairs) if by_column else from_pairs(outer, inner, pairs)


def require_distinct_keys(keys: Iterable[Any]) -> None:
    """Refuse a key that comes twice."""
    seen = set()
    for key in keys:
        if key in seen:
            raise ExplorerError(f"the key {brief(key)} is repeated")
        seen.add(key)


def _spelt_alike(lines: dict[Any, Mapping[Any, Any]]) -> dict[Any, Mapping[Any, Any]]:
    """The lines, with one spelling for each of their keys."""
    spelling = first_spellings(x for line in lines.values() for x in line if isinstance(x, str))
    if all(name == first for name, first in spelling.items()):
        return lines
    for line in lines.values():
        require_distinct_keys(spelling.get(key, key) for key in line)
    return {x: {spelling.get(key, key): y for key, y in line.items()} for x, line in lines.items()}


def _outer_are_items(
    outer: list[Any], inner: list[Any], context: ReadContext, *, default: bool
) -> bool:
    """Whether the outer keys are the items. Where no names say so, warn of taking the default."""
    if _called(outer, BIDDER) or _called(inner, ITEM):
        return False
    if _called(outer, ITEM) or _called(inner, BIDDER):
        return True
    if not context.transpose:
        role = "the items, as pandas writes them" if default else "the bidders"
        context.warnings.append(
            f"the outer keys ({listing([*map(str, outer)], 3)}) are read as {role}: "
            "--transpose swaps the sides"
        )
    return default


def _is_text(values: Iterable[object]) -> bool:
    return is_textual(python_values.cells([values])[0])


def _heads_names(key: str) -> bool:
    return bool(CORNER.fullmatch(key) or NAME.fullmatch(key)) and not ITEM.fullmatch(key)


def _called(keys: Collection[object], word: re.Pattern[str]) -> bool:
    """Whether the keys read like `bidder 1`, `bidder 2`."""
    stems = (re.fullmatch(r"([^\W\d_]+)[ _-]?(\d+|[A-Z])", str(key)[:50]) for key in keys)
    return all(stem and word.fullmatch(stem[1]) for stem in stems)


def _merged(orders: list[list[Any]]) -> list[Any]:
    """All the keys, in an order that follows each row's as far as it can."""
    merged: list[Any] = []
    seen = set()
    for order in sorted(orders, key=len, reverse=True):
        for k in reversed([k for k, key in enumerate(order) if key not in seen]):
            small = len(merged) < 10_000 and k + 1 < len(order)
            merged.insert(merged.index(order[k + 1]) if small else len(merged), order[k])
            seen.add(order[k])
    numbered = all(str(key).isdecimal() for key in merged) and len(set(map(len, orders))) > 1
    return sorted(merged, key=lambda key: str(key).zfill(20)) if numbered else merged
