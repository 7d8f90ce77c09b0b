"""A table that lies under a key of a JSON or TOML document. --sheet names the key."""

import difflib
import re
from collections.abc import Iterator, Mapping
from typing import Any

from explorer.reading.sources.python_values import has_number, members
from explorer.reading.tables.grid import ReadContext, listing
from explorer.reading.tables.headings import FIELDS, flags_for
from explorer.reading.tables.refusals import Advice, Wrapped

_MOST_DEPTH = 3
_OF_VALUES = re.compile(
    r"(\w*[_ ])?(val(ue|uation)s?|bids|utilit(y|ies)|scores|weights|costs|matrix|table|data)",
    re.IGNORECASE,
)


def chosen(document: Mapping[Any, Any], context: ReadContext) -> Any:
    """What lies under the key that --sheet names, if that is a table. Else None."""
    if context.sheet is None:
        return None
    for path, part in _tables(document, ()):
        if ".".join(path) == context.sheet:
            _note_the_rest(document, path, context)
            context.captions.append(path[-1])
            return part
    return None


def refuse_wrapped(document: Mapping[Any, Any]) -> None:
    """Refuse a document that is no table itself, and not ours, if it has a table under a key."""
    if _is_ours(document) or _is_adjacency(document):
        return
    paths = [path for path, _ in _tables(document, ())]
    named = [path for path in paths if _OF_VALUES.fullmatch(path[-1])]
    if not paths or (_is_columns(document) and not named):
        return
    # A key that leads to one such as "values" is tried first, and an outer one before an inner.
    paths.sort(key=lambda path: (all(x[: len(path)] != path for x in named), len(path)))
    outer = [path[0] for path in paths if len(path) == 1]
    lead = "to read it," if len(outer) == 1 else "choose one, or for the likeliest"
    raise Wrapped(
        f"the file is no table itself, but has {'one' if len(outer) == 1 else 'tables'} under "
        f"{listing(outer, 5)}",
        advice=(Advice.say(lead, sheet=".".join(path)) for path in paths),
    )


def _tables(
    document: Mapping[Any, Any], above: tuple[str, ...]
) -> Iterator[tuple[tuple[str, ...], Any]]:
    """Each part that has numbers two levels or more below it, after the keys that lead to it."""
    for key, part in document.items():
        if any(members(row) and has_number(row) for row in members(part)):
            yield (path := (*above, str(key))), part
            if isinstance(part, Mapping) and len(path) < _MOST_DEPTH:
                yield from _tables(part, path)


def _is_ours(document: Mapping[Any, Any]) -> bool:
    """Whether it is in our own format, but for a slip in a key or a key too many."""
    if "values" not in document or isinstance(document["values"], Mapping):
        return "bundles" in document
    known = [key for key in (*FIELDS, "format", "counterexample") if key != "values"]
    others = [str(key)[:50] for key in document if key != "values"]
    return not others or any(difflib.get_close_matches(key, known, cutoff=0.8) for key in others)


def _is_adjacency(document: Mapping[Any, Any]) -> bool:
    """networkx has a dict of attributes for each pair, in the place of a value."""
    if any(_OF_VALUES.fullmatch(str(key)) for key in document):
        return False
    if not all(isinstance(row, Mapping) for row in document.values()):
        return False
    cells = [cell for row in document.values() for cell in row.values()]
    return all(isinstance(x, Mapping) and (len(x) == 1 or "weight" in x) for x in cells)


def _is_columns(document: Mapping[Any, Any]) -> bool:
    """A data frame may have a column of lists beside those of its names and its values."""
    parts = document.values()
    has_names = any(all(isinstance(x, str) for x in members(part)) for part in parts)
    same_keys = all(isinstance(part, Mapping) for part in parts)
    return same_keys and has_names and len({tuple(part) for part in parts}) == 1


def _note_the_rest(
    document: Mapping[Any, Any], path: tuple[str, ...], context: ReadContext
) -> None:
    rest: dict[str, Any] = {}
    for step in path:
        parts = {str(key): part for key, part in document.items()}
        document = parts.pop(step)
        rest |= parts
    if numeric := [key for key, part in rest.items() if has_number(part)]:
        context.warnings.append(f"left out {listing(numeric)}{flags_for(numeric)}")
    if words := [key for key in rest if key not in numeric]:
        context.remarks.append(f"left out {listing(words)}")
