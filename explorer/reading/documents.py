"""Markets in our own format, as TOML or JSON, and the other TOML files that users write."""

import difflib
import re
import tomllib
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from itertools import accumulate
from typing import Any

from explorer.auction import amounts
from explorer.auction.market import MAX_VALUES, Market, require_size
from explorer.reading.tables import numerals
from explorer.reading.tables.delimited import decode
from explorer.reading.tables.grid import MAX_BYTES, MAX_NESTING, Reading, require_cells
from explorer.reports import exact_json
from explorer.runtime import files
from explorer.runtime.errors import ExplorerError, brief

FORMAT = 1
FIELDS = ("values", "reserve", "bidders", "items", "tick", "unit")
_TEXT = re.compile(r""""(?:[^"\\\n]|\\.)*+"?|'[^'\n]*+'?|#.*""")


@contextmanager
def placed(source: object) -> Iterator[None]:
    """Start every refusal in the block with the name of what is being read."""
    try:
        yield
    except ExplorerError as error:
        raise type(error)(f"{source}: {error}") from None


def parse(text: str, language: str) -> Any:
    """A TOML or JSON text, once it is known to be of a size and depth that parse quickly."""
    require_cells(text.count(",") + text.count("["))
    if language == "toml":
        _require_modest(text)
    structure = _TEXT.sub("s", text)
    steps = (1 if bracket in "[{" else -1 for bracket in re.findall(r"[\[\]{}]", structure))
    dotted = re.search(rf"(\.[\w \t-]*+){{{MAX_NESTING}}}", structure)
    if dotted or max(accumulate(steps), default=0) > MAX_NESTING:
        raise ExplorerError(f"the file is nested past the limit of {MAX_NESTING} levels")
    try:
        if language == "json":
            return exact_json.loads(text, numerals.decimal)
        return tomllib.loads(text, parse_float=numerals.decimal)
    except tomllib.TOMLDecodeError as error:
        raise ExplorerError(f"not TOML: {str(error)[:200]}") from None
    except ExplorerError:
        raise
    except (ValueError, ArithmeticError, RecursionError):
        raise ExplorerError("a number or a nesting in the file is far past the limits") from None


def _require_modest(text: str) -> None:
    """TOML is parsed too slowly to find out its size by parsing."""
    if max(map(text.count, ",=\n")) > 1.1 * MAX_VALUES:
        raise ExplorerError(f"the file is past the limit of {MAX_VALUES:,} values")
    text = re.sub(r"#.*", "", text)
    if start := re.search(r"""(?m)^[ \t]*["']?values["']?\s*=\s*\[""", text):
        table = re.split(r"\]\s*+,?\s*+\]", text[start.end() :], maxsplit=1)[0]
        first = table.partition("]")[0].strip().removesuffix(",")
        require_size(table.count("["), first.count(",") + 1)


def read_settings(path: files.PathLike, keys: Collection[str] | None) -> dict[str, Any]:
    """A TOML file of ours, with no key but these if any are named."""
    content = files.read(path, MAX_BYTES)
    with placed(path):
        text = decode(content, Reading())
        document = parse(text, "toml")
        return known(document, keys or document, text)


def known(document: Mapping[str, Any], keys: Collection[str], text: str = "") -> dict[str, Any]:
    """The entries of a document besides its format, if all are among the keys."""
    version = document.get("format", FORMAT)
    if version != FORMAT:
        raise ExplorerError(f"format {brief(version)} is not {FORMAT}: it may need a newer release")
    for key in document:
        if key != "format" and key not in keys:
            use = re.search(rf"""(^|[\s"'\[{{]){re.escape(key[:50])}["']?[ \t]*[=:.\]]""", text)
            place = f"line {text.count(chr(10), 0, use.end()) + 1}: " if use else ""
            close = difflib.get_close_matches(key[:50], keys, 1)
            hint = f"did you mean {close[0]}?" if close else f"the keys are {', '.join(keys)}"
            raise ExplorerError(f"{place}unknown key {brief(key)}: {hint}")
    return {key: value for key, value in document.items() if key != "format"}


def market_fields(document: Mapping[str, Any], text: str = "") -> dict[str, Any]:
    """The arguments of the Market that a document describes."""
    fields = known(document, [*FIELDS, "counterexample"], text)
    if "values" not in fields:
        raise ExplorerError("the file holds no values")
    for key in ("bidders", "items", "unit"):
        entries = fields.get(key) or []
        for name in entries if isinstance(entries, list | tuple) else [entries]:
            if type(name) not in (str, int):
                raise ExplorerError(f"{key} must be text, not {brief(name)}")
    return {key: fields[key] for key in FIELDS if fields.get(key) is not None}


def market_document(market: Market) -> dict[str, Any]:
    """The market for a JSON file. A value that is never taken is null."""
    return {
        "format": FORMAT,
        "bidders": market.bidders,
        "items": market.items,
        "values": [[*map(_safe, row)] for row in market.values],
        "reserve": [*map(_safe, market.reserve)],
        "tick": _safe(market.tick),
        "unit": market.unit,
    }


def _safe(amount: amounts.Amount | None) -> object:
    """An amount that would be taken for a float written out in full goes in quotes."""
    if amount is None or numerals.decimal(amounts.text(amount)) == amount:
        return amount
    return amounts.text(amount)


def market_toml(market: Market, counterexample: Mapping[str, object] | None = None) -> str:
    """The market as a TOML file, without the entries that it could leave out."""
    document, plain = (
        market_document(market),
        market_document(Market(market.values, tick=market.tick)),
    )
    rows = [
        ["-inf" if x is None else exact_json.dumps(x) for x in row] for row in document["values"]
    ]
    usual = market.tick == 1  # all the values are then whole
    lines = [
        f"{key} = {_toml(value)}"
        for key, value in document.items()
        if key == "format" or value != plain[key] or (key == "tick" and not usual)
    ]
    lines += ["values = [", *(f"    [{', '.join(row)}]," for row in rows), "]"]
    if counterexample:
        entries = (f"{key} = {_toml(x)}" for key, x in counterexample.items() if x is not None)
        lines += ["", "[counterexample]", *entries]
    return "\n".join([*lines, ""])


def _toml(value: object) -> str:
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{_toml(k)} = {_toml(v)}" for k, v in value.items()) + "}"
    return exact_json.dumps(value)
