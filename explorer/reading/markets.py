"""`read_market`, which takes any source through each step of reading, and the example markets."""

import os
import re
from collections.abc import Sequence
from importlib import resources
from pathlib import Path
from typing import Any

from explorer.auction import amounts
from explorer.auction.market import Market
from explorer.auction.submarkets import market_from, with_items
from explorer.auction.validation import listed_rows
from explorer.reading import adjustments, formats
from explorer.reading.cells import MAX_BYTES
from explorer.reading.options import Reading, name_or_numbers
from explorer.reading.sources import objects
from explorer.reading.tables import columns as table_columns
from explorer.reading.tables.matrix import market_fields
from explorer.reading.tables.table import Label
from explorer.runtime import files
from explorer.runtime.errors import ExplorerError, brief, log, placed
from explorer.runtime.memory import without_cycle_collection

_CATALOGUE = resources.files("explorer.reading") / "catalogue"


def catalogue() -> list[str]:
    """The names of the example markets that ship with the package."""
    return sorted(entry.name.removesuffix(".toml") for entry in _CATALOGUE.iterdir())


@without_cycle_collection()
def read_market(
    source: Any = None,
    *,
    text: str | None = None,
    reserve: Any = None,
    tick: amounts.Amount | float | str | None = None,
    transpose: bool | None = None,
    header: bool | None = None,
    row_names: bool | None = None,
    size_line: bool | None = None,
    hidden: bool | None = None,
    layout: str | None = None,
    decimal: str | None = None,
    separator: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    range: str | None = None,
    columns: str | Sequence[str | int] | None = None,
    keep: str | Sequence[str] | None = None,
    leave_out: str | Sequence[str] | None = None,
    subtract_from: amounts.Amount | float | str | None = None,
    as_values: bool = False,
    supply: Any = None,
    quantity: Any = None,
    distinct: bool = False,
) -> Market:
    """Read a file, standard input ("-"), a named example, or a Python object.

    The object may be a list, a dict, an array, a data frame or a networkx graph. Or give `text`,
    a matrix as one would type or paste it. The other options are the command line's flags of the
    same names, where False stands for --no-supply or --no-quantity: see docs/formats.md.

    >>> print(read_market("example1"))
    5 bidders × 3 items, tick 1
    >>> read_market(text="2.4 0.8; 0 1.2", reserve=0.5).reserve
    (Decimal('0.5'), Decimal('0.5'))
    """
    flags = {name: x for name, x in locals().items() if hasattr(Reading, name)}
    if (source is None) == (text is None):
        raise ExplorerError("give either a market or its values as text")
    given = {"tick": tick, "distinct": distinct or None}
    flags["supply"], given["supply"] = name_or_numbers(supply)
    flags["quantity"], given["quantity"] = name_or_numbers(quantity, is_column=True)
    if reserve is not None and not (isinstance(reserve, str) and re.search(r"[^\W\deE]", reserve)):
        flags["reserve"], given["reserve"] = True, reserve
    is_file = isinstance(source, str | os.PathLike)
    reading = Reading(**flags, is_trusted=not is_file)
    name, content = _fetch(source) if is_file else ("the values", b"")
    with placed(name):
        if is_file:
            found = formats.from_bytes(content, Path(name).suffix.lower(), reading)
        elif text is not None:
            found = formats.from_text(text, "", reading)
        else:
            found = formats.from_python(source, reading)
        market = market_of(found, reading, given)
    for level, note in reading.notes:
        log.log(level, "%s: %s", name, note)
    return market


def market_of(found: formats.Parsed, reading: Reading, given: dict[str, Any]) -> Market:
    """The market that a source holds. `given` are arguments that take the place of its own."""
    fields = _by_key(found, reading) if isinstance(found, dict) else market_fields(found, reading)
    named = {x: [getattr(reading, x)] for x in ("reserve", "supply", "quantity")}
    for option, names in (named | {"keep": reading.keep, "leave-out": reading.leave_out}).items():
        if unknown := [x for x in names if isinstance(x, str) and x not in reading.found]:
            raise ExplorerError(f"no row or column is named {brief(unknown[0])}, for --{option}")
    fields = fields | {key: value for key, value in given.items() if value is not None}
    if "valuations" in fields and fields.keys() & {"quantity", "distinct"}:
        raise ExplorerError("a market with bundles takes no --quantity and no --distinct")
    if given.get("distinct") and "quantity" not in fields:
        raise ExplorerError(
            "--distinct needs to know how many items each bidder wants: say --quantity COLUMN, "
            "or --quantity each=N"
        )
    return market_from(adjustments.adjusted(fields, reading))


def _fetch(source: files.PathLike) -> tuple[str, bytes]:
    """What messages call the source, and its content."""
    if source != "-" and re.fullmatch(r"[\w-]{1,100}", str(source)) and not Path(source).is_file():
        if source in catalogue():
            return f"{source}.toml", (_CATALOGUE / f"{source}.toml").read_bytes()
        if not Path(source).exists():
            raise ExplorerError(f"{source} is no file, and no example ({', '.join(catalogue())})")
    return files.read_input(source, MAX_BYTES)


def _by_key(fields: dict[str, Any], reading: Reading) -> dict[str, Any]:
    """A document's arguments, under the few flags that apply where keys say what is what."""
    picks_cells = reading.header or reading.row_names or reading.layout == "long" or reading.range
    if fields.keys() == {"values"} and (picks_cells or isinstance(reading.quantity, str)):
        reading.is_trusted = True
        return market_fields(objects.rows(fields["values"], reading), reading)
    if picks_cells:
        raise ExplorerError("a file with keys takes no --header, --row-names, --layout or --range")
    for key in ("supply", "quantity"):
        if getattr(reading, key) is False and key in fields:
            raise ExplorerError(f"the file gives its {key} by key, so --no-{key} does not apply")
    if "valuations" in fields and (reading.transpose or reading.subtract_from is not None):
        raise ExplorerError("a market with bundles takes no --transpose and no --subtract-from")
    if reading.transpose:  # names and reservation prices stay with their key
        if len({*map(len, rows := listed_rows(fields["values"]))}) > 1:
            raise ExplorerError("the rows differ in length")
        fields = fields | {"values": [*zip(*rows, strict=True)]}
    if reading.columns:
        market = market_from(fields)
        labels = [Label(name, f"column {k}") for k, name in enumerate(market.items, 1)]
        kept = table_columns.positions(labels, reading)
        fields = with_items(market, kept) | {"tick": fields.get("tick")}
    return fields
