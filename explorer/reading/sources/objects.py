"""Lists, dicts, records, arrays and data frames, whether from Python, JSON or pasted code."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from explorer.auction.validation import as_list, axis_names, listed_rows, rows_of_frame
from explorer.reading.cells import NEVER, Rows, cells, require_cells
from explorer.reading.options import Reading, flag, listing
from explorer.reading.tables.doubts import NEEDS_VALUES
from explorer.reading.tables.numerals import counts_up, is_textual
from explorer.reading.words import Word, are_called, says, spelt_alike
from explorer.runtime.errors import ExplorerError, brief

_DEEPEST_KEY = 3


def rows(data: Any, reading: Reading) -> Rows:
    """The table that an object holds."""
    if hasattr(data, "iloc") and hasattr(data, "columns"):
        frame = data.reset_index() if data.index.nlevels > 1 else data
        body = listed_rows(rows_of_frame(frame))
        return _frame(body, axis_names(frame.columns), axis_names(frame.index), reading)
    if isinstance(data, Mapping):
        if reading.sheet is not None:
            return rows(under_key(data, reading), reading)
        return _mapping(data, reading)
    if isinstance(data, list) and data and all(isinstance(x, Mapping) for x in data):
        keys, lines = _aligned(data, gap="")
        if odd := next((k for k, x in enumerate(data, 1) if len(x) < len(keys)), None):
            raise ExplorerError(f"record {odd} lacks some of the keys {listing(keys, 9)}")
        return _frame(lines, keys, None, reading)
    return _frame(data, None, None, reading)


def _frame(body: Any, head: Any, index: Any, reading: Reading) -> Rows:
    """A data frame from its parts. Axes that only count are None."""
    require_cells(getattr(body, "size", 0), 1)
    lines = listed_rows(body)
    require_cells(sum(map(len, lines)), len(lines))
    found = [cells(row, gap=NEVER) for row in lines]
    if head is None and index is None:
        head = [x for x in found[0] if x is not NEVER] if found else []
        if not (is_textual(head) or is_textual([row[0] for row in found if row][1:] or head[:1])):
            reading.assume_bare()
        elif found[0][:1] == [NEVER]:
            found[0][0] = ""  # None for a corner
        return found
    reading.assume(header=True)
    width = max(map(len, found), default=0)
    across = cells(range(1, width + 1) if head is None else as_list(head, "the columns"))
    down = None if index is None else cells(as_list(index, "the index"))
    if len(across) != width or len(down or found) != len(found):
        raise ExplorerError(f"expected a name for each of {len(found)} rows and {width} columns")
    if not down:
        return [across, *found]
    return [["", *across], *([name, *row] for name, row in zip(down, found, strict=True))]


def without_repeats(pairs: Iterable[tuple[Any, Any]]) -> dict[Any, Any]:
    """A dict of keys that come only once. Python would keep the last in silence."""
    entries = {}
    for key, value in pairs:
        if key in entries:
            raise ExplorerError(f"the key {brief(key)} is repeated")
        entries[key] = value
    return entries


def under_key(document: Mapping[Any, Any], reading: Reading) -> Any:
    """What lies under the key that --sheet names."""
    tables = dict(_tables(document, ""))
    path = reading.choose("key", tables, tables)
    if others := [str(key) for key in document if not f"{path}.".startswith(f"{key}.")]:
        reading.note(f"the keys {listing(others)}")
    reading.sheet = None
    return tables[path]


def _tables(document: Mapping[Any, Any], above: str) -> Iterator[tuple[str, Any]]:
    """Each part that has two levels or more below it, after the keys that lead to it."""
    for key, part in document.items():
        if any(map(_members, _members(part))):
            if isinstance(part, Mapping) and above.count(".") < _DEEPEST_KEY - 1:
                yield from _tables(part, f"{above}{key}.")
            yield f"{above}{key}", part


def _members(value: Any) -> list[Any]:
    if isinstance(value, Mapping):
        return [*value.values()]
    is_array = getattr(value, "shape", ()) != ()
    return [*value] if is_array or isinstance(value, list | tuple) else []


def _mapping(document: Mapping[Any, Any], reading: Reading) -> Rows:
    """A dict of dicts or of lists, or by pairs of names, or one of the forms that pandas saves."""
    keys = document.keys()
    if {"columns", "data"} <= keys <= {"columns", "index", "data"}:
        return _frame(document["data"], document["columns"], document.get("index"), reading)
    if keys in ({"schema", "data"}, {"values"}):
        return rows(document.get("data", document.get("values")), reading)
    if keys and all(isinstance(key, tuple) and len(key) == 2 for key in keys):
        triples = [[*pair, value] for pair, value in document.items()]
        return _frame(triples, ["bidder", "item", "value"], None, reading)
    document = {name: _without_attributes(line, reading) for name, line in document.items()}
    if tables := [*dict(_tables(document, ""))]:
        way = flag("sheet", tables[0] if len(tables) == 1 else "KEY")
        raise ExplorerError(f"the file is no table, but has one under {listing(tables)}: say {way}")
    outer, inner = cells(document), None
    if all(isinstance(line, Mapping) for line in document.values()):
        inner, lines = _aligned([*document.values()], gap=NEVER)
    else:
        lines = [cells(_members(line), gap=NEVER) for line in document.values()]
    if lines and all(map(is_textual, lines)):
        raise ExplorerError(f"the answers are words ({listing(lines[0], 3)}): {NEEDS_VALUES}")
    if len({*map(len, lines)}) > 1 or not all(lines):
        short = outer[lines.index(min(lines, key=len))]
        raise ExplorerError(f"{brief(short)} does not have a value for each item")
    if _are_columns(outer, inner or [], lines, reading):
        index = None if not inner or counts_up(inner) else inner
        return _frame([*zip(*lines, strict=True)], outer, index, reading)
    return _frame(lines, inner, outer, reading)


def _are_columns(outer: list[str], inner: list[str], lines: Rows, reading: Reading) -> bool:
    """The outer keys are the bidders, unless one heads their names, or they are called items."""
    has_labels = any(says(x, Word.NAME, Word.ID) or x.lower() == "bidder" for x in outer)
    if any(map(is_textual, lines)) or has_labels or any(says(x, Word.BIDDER) for x in outer[:1]):
        return len(outer) > 1
    if are_called(outer, Word.BIDDER) or are_called(inner, Word.ITEM):
        return False
    if are_called(outer, Word.ITEM) or are_called(inner, Word.BIDDER):
        return True
    if counts_up(inner) and reading.transpose is None:
        raise ExplorerError(
            f"the inner keys ({listing(inner, 3)}) may number the rows, as pandas writes them: say "
            "--transpose if the outer keys are the items, or --no-transpose if the bidders"
        )
    return False


def _without_attributes(line: Any, reading: Reading) -> Any:
    """networkx has `{"weight": 3}` for each pair, in the place of its value."""
    pairs = line.values() if isinstance(line, Mapping) else ()
    match [*{tuple(x) if isinstance(x, Mapping) else () for x in pairs}]:
        case [[str(key)]] if says(key, Word.VALUE, Word.LIKE_VALUE):
            reading.captions.append(key)
            return {name: x[key] for name, x in line.items()}
    return line


def _aligned(lines: list[Mapping[Any, Any]], gap: str) -> tuple[list[str], Rows]:
    """All the keys, in an order that follows each line's as far as it can, and the lines' cells."""
    spellings = dict.fromkeys(key for line in lines for key in line)
    name = dict(zip(spellings, spelt_alike(cells(spellings)), strict=True))
    require_cells(len(lines) * len(name), len(lines))
    named = [without_repeats((name[key], x) for key, x in line.items()) for line in lines]
    keys: list[str] = []
    for order in sorted(map(list, named), key=len, reverse=True):
        new = set(order).difference(keys)
        for k in reversed([k for k, key in enumerate(order) if key in new]):
            keys.insert(keys.index(order[k + 1]) if k + 1 < len(order) else len(keys), order[k])
    if all(map(str.isdecimal, keys)) and len({*map(len, named)}) > 1:
        keys.sort(key=lambda key: key.zfill(20))
    return keys, [cells(map(line.get, keys), gap) for line in named]
