"""Markets in our own format, as TOML or JSON, and the other TOML files that users write."""

import difflib
import json
import re
import tomllib
from collections.abc import Callable, Collection, Mapping
from decimal import Decimal
from itertools import accumulate
from typing import Any

from explorer.auction.market import Market, has_quantities
from explorer.auction.validation import MAX_VALUES, require_size
from explorer.reading import syntax_errors
from explorer.reading.tables import numerals
from explorer.reading.tables.delimited import decode
from explorer.reading.tables.grid import MAX_BYTES, MAX_NESTING, ReadContext, require_cells
from explorer.reading.tables.headings import FIELDS
from explorer.runtime import files
from explorer.runtime.errors import ExplorerError, brief, placed

FORMAT = 1
FORMAT_WITH_QUANTITIES = 2
"""Of a market that has them, and of a result that holds one. Earlier releases refuse it."""
MARKET_FORMATS = (FORMAT, FORMAT_WITH_QUANTITIES)
_TEXT = re.compile(r""""(?:[^"\\\n]|\\.)*+"?|'[^'\n]*+'?|#.*""")


def format_of(market: Market) -> int:
    """That of a file which holds the market."""
    return FORMAT_WITH_QUANTITIES if has_quantities(market) else FORMAT


def parse(text: str, language: str) -> Any:
    """A TOML or JSON text, once it is known to be of a size and depth that parse quickly."""
    require_cells(text.count(",") + text.count("["))
    if language == "toml":
        _require_within_limits(text)
    structure = _TEXT.sub("s", text)
    steps = (1 if bracket in "[{" else -1 for bracket in re.findall(r"[\[\]{}]", structure))
    dotted = re.search(rf"(\.[\w \t-]*+){{{MAX_NESTING}}}", structure)
    if dotted or max(accumulate(steps), default=0) > MAX_NESTING:
        raise ExplorerError(f"the file is nested past the limit of {MAX_NESTING} levels")
    try:
        if language == "json":
            return parse_json(text, numerals.decimal)
        return tomllib.loads(text, parse_float=numerals.decimal)
    except tomllib.TOMLDecodeError as error:
        place = re.search(r"line (\d+), column (\d+)", str(error))
        if place and (cause := syntax_errors.cause(text, int(place[1]), int(place[2]), "toml")):
            raise ExplorerError(f"{place[0]}: {cause}") from None
        raise ExplorerError(f"not TOML: {str(error)[:200]}") from None
    except ExplorerError:
        raise
    except (ValueError, ArithmeticError, RecursionError):
        raise ExplorerError("a number or a nesting in the file is far past the limits") from None


def _require_within_limits(text: str) -> None:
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
        text = decode(content, ReadContext())
        document = parse(text, "toml")
        return known(document, keys or document, text)


def known(
    document: Mapping[str, Any],
    keys: Collection[str],
    text: str = "",
    formats: tuple[int, ...] = (FORMAT,),
) -> dict[str, Any]:
    """The entries of a document besides its format, if all are among the keys."""
    version = document.get("format", FORMAT)
    if version not in formats:
        ours = " or ".join(map(str, formats))
        raise ExplorerError(f"format {brief(version)} is not {ours}: it may need a newer release")
    for key in document:
        if key != "format" and key not in keys:
            use = re.search(rf"""(^|[\s"'\[{{]){re.escape(key[:50])}["']?[ \t]*[=:.\]]""", text)
            place = ""
            if use:
                line = text.count("\n", 0, use.end()) + 1
                place = f"line {line}: "
            close = difflib.get_close_matches(key[:50], keys, 1)
            hint = (
                f"did you mean {close[0]}?"
                if close
                else f"delete it, for the keys are {', '.join(keys)}"
            )
            raise ExplorerError(f"{place}unknown key {brief(key)}: {hint}")
    return {key: value for key, value in document.items() if key != "format"}


def market_fields(document: Mapping[str, Any], text: str = "") -> dict[str, Any]:
    """The arguments of the Market that a document describes, for `market_from`."""
    fields = known(document, [*FIELDS, "counterexample"], text, MARKET_FORMATS)
    if "bundles" in fields:
        if others := [key for key in ("values", "quantity", "distinct") if key in fields]:
            raise ExplorerError(f"a market with bundles takes no {others[0]}")
    elif "values" not in fields:
        raise ExplorerError("the file has no key values, and so holds no values")
    for key in ("bidders", "items", "unit"):
        entries = fields.get(key) or []
        for name in entries if isinstance(entries, list | tuple) else [entries]:
            if type(name) not in (str, int):
                raise ExplorerError(f"{key} must be text, not {brief(name)}")
    arguments = {key: fields[key] for key in FIELDS if fields.get(key) is not None}
    if "bundles" in fields:
        arguments["valuations"] = arguments.pop("bundles", [])
    return arguments


def parse_json(text: str, decimal: Callable[[str], Decimal] = Decimal) -> Any:
    """The value of a JSON text."""
    try:
        return json.loads(text, parse_float=decimal, object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        cause = syntax_errors.cause(text, error.lineno, error.colno, "json") or error.msg
        raise ExplorerError(f"line {error.lineno}, column {error.colno}: {cause}") from None


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    entries: dict[str, Any] = {}
    for key, value in pairs:
        if key in entries:
            raise ExplorerError(f"the key {brief(key)} is repeated")
        entries[key] = value
    return entries
