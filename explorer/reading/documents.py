"""Markets by key, in our own TOML and JSON or the product-mix auction's; and TOML settings."""

import difflib
import json
import re
import tomllib
from collections.abc import Callable, Collection, Mapping
from decimal import Decimal
from typing import Any

from explorer.auction.market import Market, has_quantities
from explorer.auction.validation import as_list, whole_number
from explorer.reading.cells import MAX_BYTES, parsing, require_cells
from explorer.reading.options import Reading, listing
from explorer.reading.sources.delimited import decode
from explorer.reading.sources.objects import without_repeats
from explorer.reading.tables import numerals
from explorer.runtime import files
from explorer.runtime.errors import ExplorerError, brief, placed

FORMAT = 1
FORMAT_WITH_QUANTITIES = 2
"""Of a market that has them, and of a result that holds one. Earlier releases refuse it."""
MARKET_FORMATS = (FORMAT, FORMAT_WITH_QUANTITIES)
_NAMES = ("bidders", "items", "unit")
_KEYS = (*_NAMES, "values", "reserve", "tick", "supply", "quantity", "distinct", "bundles")


def format_of(market: Market) -> int:
    """That of a file which holds the market."""
    return FORMAT_WITH_QUANTITIES if has_quantities(market) else FORMAT


def parse(text: str, language: str, decimal: Callable[[str], Decimal] = numerals.decimal) -> Any:
    """The value of a "toml" or a "json" text."""
    with parsing(language.upper()):
        if language == "json":
            return json.loads(text, parse_float=decimal, object_pairs_hook=without_repeats)
        # TOML is parsed too slowly to find out its size by parsing, and dotted keys most of all.
        require_cells(max(map(text.count, ",=\n")), 1)
        if re.search(r"""(?m)^[ \t\[]*+([\w"'-]++ *+\. *+){99}""", text):
            raise ExplorerError("a key is nested past the limit of 99 levels")
        return tomllib.loads(text, parse_float=decimal)


def read_settings(path: files.PathLike, keys: Collection[str] | None) -> dict[str, Any]:
    """A TOML file of ours, with no key but these if any are named."""
    content = files.read(path, MAX_BYTES)
    with placed(path):
        document = parse(decode(content).replace("\u00a0", " "), "toml")
        return known(document, keys or document)


def known(
    document: Mapping[str, Any], keys: Collection[str], formats: tuple[int, ...] = (FORMAT,)
) -> dict[str, Any]:
    """The entries of a document besides its format, if all are among the keys."""
    version = document.get("format", FORMAT)
    if version not in formats:
        ours = " or ".join(map(str, formats))
        raise ExplorerError(f"format {brief(version)} is not {ours}: it may need a newer release")
    for key in document:
        if key != "format" and key not in keys:
            close = difflib.get_close_matches(str(key)[:50], keys, 1)
            hint = f"did you mean {close[0]}?" if close else f"the keys are {', '.join(keys)}"
            raise ExplorerError(f"unknown key {brief(key)}: {hint}")
    return {key: value for key, value in document.items() if key != "format"}


def is_ours(document: Mapping[Any, Any]) -> bool:
    """Whether it is in our own format, if perhaps with a slip in a key or a key too many."""
    tables = document.get("bundles")
    members = tables.values() if isinstance(tables, Mapping) else tables
    if isinstance(members, Collection) and any(isinstance(x, Mapping) for x in members):
        return True
    if "values" not in document:
        return isinstance(document.get("format"), int)
    return not isinstance(document["values"], Mapping)


def market_fields(document: Mapping[str, Any]) -> dict[str, Any]:
    """The arguments of the Market that a document describes, for `market_from`."""
    fields = known(document, [*_KEYS, "counterexample"], MARKET_FORMATS)
    if "bundles" in fields:
        if others := [key for key in ("values", "quantity", "distinct") if key in fields]:
            raise ExplorerError(f"a market with bundles takes no {others[0]}")
    elif fields.get("values") is None:
        raise ExplorerError("the file has no key values, and so holds no values")
    for key in _NAMES:
        entries = fields.get(key) or []
        for name in entries if isinstance(entries, list | tuple) else [entries]:
            if type(name) not in (str, int):
                raise ExplorerError(f"{key} must be text, not {brief(name)}")
    arguments = {key: fields[key] for key in _KEYS if fields.get(key) is not None}
    if "bundles" in fields:
        arguments["valuations"] = arguments.pop("bundles", [])
    return arguments


def product_mix_fields(document: Mapping[str, Any], reading: Reading) -> dict[str, Any]:
    """The same for the product-mix auction, whose bidders and items are numbered from 1."""
    if "supply" not in document:
        raise ExplorerError("the file has the bidlists of a product-mix auction, but no supply")
    supply = as_list(document["supply"], "the supply")
    lists = as_list(document["bidlists"], "bidlists")
    for key, count in (("goods", len(supply)), ("bidders", len(lists))):
        if document.get(key, count) != count:
            raise ExplorerError(f"{key} is {brief(document[key])}, but the file has {count:,}")
    if unused := [key for key in document if key not in ("bidlists", "supply", "goods", "bidders")]:
        # That program's epsilon is for its own arithmetic. Ours is exact.
        reading.note(listing(unused), is_minor=set(unused) <= {"title", "date", "epsilon"})
    fields: dict[str, Any] = {"values": [], "quantity": [], "bidders": [], "supply": supply}
    for bidder, bids in enumerate(lists, start=1):
        no_bid = {"weight": 0, "vector": [None] * len(supply)}
        for k, bid in enumerate(as_list(bids, f"the bids of bidder {bidder}") or [no_bid]):
            place = f"bid {k + 1} of bidder {bidder}"
            if not isinstance(bid, Mapping) or bid.keys() != no_bid.keys():
                raise ExplorerError(f"{place} must have a weight and a vector, and no other key")
            if len(vector := as_list(bid["vector"], f"the vector of {place}")) != len(supply):
                raise ExplorerError(f"{place} has {len(vector)} values for {len(supply)} goods")
            fields["values"].append(vector)
            fields["quantity"].append(whole_number(bid["weight"], place, may_be_negative=True))
            fields["bidders"].append(bidder)
    return fields
