"""A market as a TOML, JSON or CSV file that reads back as the same market."""

from collections.abc import Mapping
from typing import Any

from explorer.auction import amounts
from explorer.auction.market import Market
from explorer.auction.submarkets import arguments_of
from explorer.reading.documents import format_of
from explorer.reading.formats import from_bytes
from explorer.reading.markets import market_of
from explorer.reading.options import Reading
from explorer.reading.tables import numerals
from explorer.reports import exact_json
from explorer.reports.market_tables import as_read
from explorer.reports.tabular import csv_line
from explorer.runtime.errors import ExplorerError


def market_text(market: Market, kind: str) -> str:
    """The market as a toml, json or csv file."""
    if kind == "toml":
        return market_toml(market)
    if kind == "json":
        return "".join(exact_json.pieces(market_document(market)))
    table = as_read(market, "-inf")
    text = csv_line(table.head)
    for name, *numbers in table.body():
        text += f"{csv_line([name]).rstrip()},{','.join(numbers)}\n"
    if _read_back(text) == market:
        return text
    settings = {"tick": amounts.text(market.tick), "unit": market.unit, "format": "1"}
    padding = [""] * (len(table.head) - 2)
    text += "".join(csv_line([key, x, *padding]) for key, x in settings.items() if x)
    if _read_back(text) != market:
        raise ExplorerError("as CSV this market would not read back: write .toml or .json")
    return text


def _read_back(text: str) -> Market | None:
    reading = Reading()
    try:
        return market_of(from_bytes(text.encode(), ".csv", reading), reading, {})
    except ExplorerError:
        return None


def market_document(market: Market) -> dict[str, Any]:
    """The market for a JSON file. A value that is never taken is null."""
    document = {"format": format_of(market), "bidders": market.owners, "items": market.items}
    if market.valuations:
        document["bundles"] = {
            name: {" ".join(map(str, bundle)): _safe(value) for bundle, value in table.items()}
            for name, table in zip(market.bidders, market.valuations, strict=True)
        }
    else:
        document["values"] = [[*map(_safe, row)] for row in market.values]
    document |= {"reserve": [*map(_safe, market.reserve)], "tick": _safe(market.tick)}
    document["unit"] = market.unit
    arguments = arguments_of(market)
    if set(market.supply) != {1}:
        document["supply"] = market.supply
    return document | {key: arguments[key] for key in ("quantity", "distinct") if key in arguments}


def _safe(amount: amounts.Amount | None) -> object:
    """An amount that would be taken for a float written out in full goes in quotes."""
    if amount is None or numerals.decimal(amounts.text(amount)) == amount:
        return amount
    return amounts.text(amount)


def market_toml(market: Market, counterexample: Mapping[str, object] | None = None) -> str:
    """The market as a TOML file, without the entries that it could leave out."""
    document = market_document(market)
    plain = market_document(Market(market.values, tick=market.tick))
    if valuations := document.pop("bundles", None):
        del document["bidders"]
    values = document.pop("values", None)
    usual = market.tick == 1  # all the values are then whole
    lines = [
        f"{key} = {_toml(value)}"
        for key, value in document.items()
        if key == "format" or value != plain.get(key) or (key == "tick" and not usual)
    ]
    if values:
        rows = (["-inf" if x is None else exact_json.dumps(x) for x in row] for row in values)
        lines += ["values = [", *(f"    [{', '.join(row)}]," for row in rows), "]"]
    for name, table in (valuations or {}).items():
        entries = (f"{_toml(bundle)} = {_toml(value)}" for bundle, value in table.items())
        lines += ["", f"[bundles.{_toml(name)}]", *entries]
    if counterexample:
        entries = (f"{key} = {_toml(x)}" for key, x in counterexample.items() if x is not None)
        lines += ["", "[counterexample]", *entries]
    return "\n".join([*lines, ""])


def _toml(value: object) -> str:
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{_toml(k)} = {_toml(v)}" for k, v in value.items()) + "}"
    return exact_json.dumps(value)
