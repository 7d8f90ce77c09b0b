"""JSON whose numbers are exact. The standard library would write a decimal as a float."""

import json
from collections.abc import Iterator, Mapping
from decimal import Decimal

from explorer.auction import amounts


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
    """A document with a line for each key, and one for each entry of an iterator.

    A function stands for what it returns once all before it has been written.
    """
    for k, (key, value) in enumerate(document.items()):
        yield f"{',' if k else '{'}\n{dumps(key)}: "
        if isinstance(value, Iterator):
            yield "["
            yield from (f"{',' if n else ''}\n {dumps(entry)}" for n, entry in enumerate(value))
            yield "\n]"
        else:
            yield dumps(value() if callable(value) else value)
    yield "\n}\n"
