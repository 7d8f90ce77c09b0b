"""Writing markets and tables as text."""

import csv
import io
import re
from collections.abc import Iterable

from explorer.auction.market import Market
from explorer.auction.notation import show_amounts
from explorer.reading import documents
from explorer.reading.tables import delimited, matrix
from explorer.reading.tables.grid import Reading
from explorer.reports import exact_json
from explorer.runtime.errors import ExplorerError, log


def market_text(market: Market, kind: str) -> str:
    """The market as a toml, json or csv file."""
    if kind == "toml":
        return documents.market_toml(market)
    if kind == "json":
        return "".join(exact_json.pieces(documents.market_document(market)))
    named = [*zip(market.bidders, market.values, strict=True)]
    named += [("reserve", market.reserve)] * any(market.reserve)
    text = csv_line(["bidder", *market.items])
    for name, row in named:
        numbers = show_amounts(row, "-inf")
        text += f"{csv_line([name]).rstrip()},{','.join(numbers)}\n"
    _require_faithful(market, text)
    return text


def _require_faithful(market: Market, text: str) -> None:
    try:
        back = Market(**matrix.market_fields(delimited.split(text, Reading()), Reading()))
    except ExplorerError:
        back = None
    if not back or any(vars(back)[k] != vars(market)[k] for k in ("values", "bidders", "items")):
        raise ExplorerError("as CSV this market would not read back: write .toml or .json")
    if (back.tick, back.unit) != (market.tick, market.unit):
        log.warning("CSV keeps no tick and no unit: .toml and .json do.")


def csv_line(cells: Iterable[object]) -> str:
    """One row. Text that a spreadsheet would take for a formula gets its mark of text."""
    row = [f"'{x}" if isinstance(x, str) and re.match(r"'*[-=+@]", x) else x for x in cells]
    odd = any(isinstance(x, str) and re.search(r"[;|#]|^0\d", x) for x in row)
    file = io.StringIO()
    csv.writer(
        file, lineterminator="\n", quoting=csv.QUOTE_ALL if odd else csv.QUOTE_MINIMAL
    ).writerow(row)
    return file.getvalue()
