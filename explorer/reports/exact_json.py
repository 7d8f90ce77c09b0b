"""JSON whose numbers are exact. The standard library would write a decimal as a float."""

import json
from collections.abc import Callable, Iterator, Mapping
from decimal import Decimal
from typing import Any

from explorer.auction import amounts
from explorer.runtime.errors import ExplorerError, brief


def dumps(value: object) -> str:
    """One line of JSON.

    >>> dumps({"p": (Decimal("0.10"), 7), "name": None})
    '{"p": [0.10, 7], "name": null}'
    """
    if type(value) is int:
        return str(value)
    if isinstance(value, Decimal):
        return amounts.text(value)
    if isinstance(value, Mapping):
        return "{" + ", ".join([f"{dumps(k)}: {dumps(v)}" for k, v in value.items()]) + "}"
    if isinstance(value, list | tuple):
        return "[" + ", ".join(map(dumps, value)) + "]"
    return json.dumps(value, ensure_ascii=False)


def pieces(document: Mapping[str, object]) -> Iterator[str]:
    """A document with a line for each key, and one for each entry of an iterator."""
    for k, (key, value) in enumerate(document.items()):
        yield f"{',' if k else '{'}\n{dumps(key)}: "
        if isinstance(value, Iterator):
            yield "["
            yield from (f"{',' if n else ''}\n {dumps(entry)}" for n, entry in enumerate(value))
            yield "\n]"
        else:
            yield dumps(value)
    yield "\n}\n"


def loads(text: str, decimal: Callable[[str], Decimal] = Decimal) -> Any:
    """The value of a JSON text."""
    try:
        return json.loads(text, parse_float=decimal, object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        raise ExplorerError(f"line {error.lineno}, column {error.colno}: {error.msg}") from None


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    entries: dict[str, Any] = {}
    for key, value in pairs:
        if key in entries:
            raise ExplorerError(f"the key {brief(key)} is repeated")
        entries[key] = value
    return entries
