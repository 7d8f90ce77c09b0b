"""`read_market`, which takes any source through each step of reading, and the example markets."""

import os
import re
import sys
from collections.abc import Callable, Sequence
from dataclasses import replace
from importlib import resources
from pathlib import Path
from typing import Any

from explorer.auction import amounts
from explorer.auction.market import Market
from explorer.auction.submarkets import market_from, with_items
from explorer.auction.validation import listed_rows
from explorer.reading import adjustments, advice, formats, plausibility, ranks
from explorer.reading.formats import Parsed
from explorer.reading.quantity_options import given_quantity, given_supply
from explorer.reading.sources import python_values
from explorer.reading.tables import matrix, reserves, selection
from explorer.reading.tables.grid import MAX_BYTES, Grid, ReadContext
from explorer.reading.tables.refusals import Misfit
from explorer.runtime import files
from explorer.runtime.errors import ExplorerError, brief, placed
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
    transpose: bool = False,
    header: bool | None = None,
    row_names: bool | None = None,
    size_line: bool | None = None,
    layout: str | None = None,
    decimal: str | None = None,
    separator: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    range: str | None = None,
    columns: str | Sequence[str | int] | None = None,
    subtract_from: amounts.Amount | float | str | None = None,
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
    if (source is None) == (text is None):
        raise ExplorerError("give either a market or its values as text")
    top = amounts.exact(subtract_from, "--subtract-from")
    if top is None and subtract_from is not None:
        raise ExplorerError("--subtract-from must be a finite number")
    supplies, quantities = given_supply(supply), given_quantity(quantity)
    reserve_row = reserve if isinstance(reserve, str) and reserve[:1].isalpha() else None
    context = ReadContext(
        header=header,
        row_names=row_names,
        size_line=size_line,
        layout=layout,
        decimal=decimal,
        separator=separator,
        encoding=encoding,
        sheet=sheet,
        transpose=transpose,
        range=range,
        columns=columns,
        subtract_from=top,
        supply=supplies.place,
        quantity=quantities.place,
        reserve=reserve_row,
    )
    name, content = "the values", None
    if isinstance(source, str | os.PathLike):
        name, content = _fetch(source)

    def parse(context: ReadContext) -> Parsed:
        if content is not None:
            return formats.from_bytes(content, Path(name).suffix.lower(), context)
        if text is not None:
            return formats.from_typed(text, context)
        return formats.from_python(source, context)

    given = {
        "reserve": None if reserve_row else reserve,
        "tick": tick,
        "distinct": distinct or None,
    }
    given |= {"supply": supplies.numbers, "quantity": quantities.numbers}
    with placed(name):
        market = _read(parse, given, context, Path(name).name)
    context.log_notes(name)
    return market


def _read(
    parse: Callable[[ReadContext], Parsed],
    given: dict[str, Any],
    context: ReadContext,
    file_name: str,
) -> Market:
    """The market, or a refusal with a way on. `given` are arguments of the Market."""

    def build(found: Parsed, context: ReadContext) -> Market:
        fields = _overridden(_fields(found, context), given)
        return market_from(adjustments.adjusted(fields, context))

    found = None
    try:
        found = parse(context)
        market = build(found, context)
    except ExplorerError as error:
        words = advice.with_advice(error, found, context, parse, lambda x: build(parse(x), x))
        if isinstance(found, Grid) and found.sheet_label:
            words = f"{found.sheet_label}: {words}"
        raise (ExplorerError if isinstance(error, Misfit) else type(error))(words) from None
    if not _is_document(found):  # our own documents say what they hold
        context.captions.append(file_name)
        may_be_ranks = isinstance(found, Grid) and not found.values_only
        ranks.check(market, context, warn_on_looks=may_be_ranks)
        plausibility.check_costs(market, context)
        plausibility.check_spellings(market, context)
        plausibility.check_sides(market, context)
        plausibility.check_bundles(market, context)
    return market


def _fetch(source: files.PathLike) -> tuple[str, bytes]:
    """What messages call the source, and its content."""
    if source == "-":
        return "standard input", files.read_stream(sys.stdin.buffer, "standard input", MAX_BYTES)
    if re.fullmatch(r"[\w-]{1,100}", str(source)) and not Path(source).is_file():
        if source in catalogue():
            return f"{source}.toml", (_CATALOGUE / f"{source}.toml").read_bytes()
        if not Path(source).exists():
            raise ExplorerError(f"{source} is no file, and no example ({', '.join(catalogue())})")
    return str(source), files.read(source, MAX_BYTES)


def _is_document(found: Parsed) -> bool:
    """Whether the source gave more than values by key, as a market in our own format does."""
    return not isinstance(found, Grid) and found.keys() != {"values"}


def _overridden(fields: dict[str, Any], given: dict[str, Any]) -> dict[str, Any]:
    """The arguments of the Market, with those that the user gave in their place."""
    fields = fields | {key: value for key, value in given.items() if value is not None}
    if "valuations" in fields and fields.keys() & {"quantity", "distinct"}:
        raise ExplorerError("a market with bundles takes no --quantity and no --distinct")
    if given["distinct"] and "quantity" not in fields:
        raise ExplorerError(
            "--distinct needs to know how many items each bidder wants: say --quantity COLUMN, "
            "or --quantity each=N"
        )
    return fields


def _fields(found: Parsed, context: ReadContext) -> dict[str, Any]:
    """The arguments of the Market, under the options that choose and turn its values."""
    if isinstance(found, Grid):
        return matrix.market_fields(found, context)
    if context.reserve is not None and _is_document(found):
        raise reserves.no_such_row(context.reserve)
    if context.columns is not None and _is_document(found):
        market = market_from(_fields(found, replace(context, columns=None)))
        header = python_values.cells([market.items])
        kept = selection.column_positions(header, header[0], context)
        return with_items(market, kept) | {"tick": found.get("tick")}
    if _is_document(found):
        _refuse_what_keys_settle(found, context)
    picked = context.range is not None or context.columns is not None
    picked |= any(isinstance(x, str) for x in (context.quantity, context.supply, context.reserve))
    if context.header or context.row_names or context.layout == "long" or picked:
        if _is_document(found):
            raise ExplorerError(
                "a file with keys takes no --header, --row-names, --layout or --range"
            )
        table = Grid(python_values.cells(listed_rows(found["values"])), values_only=True)
        return matrix.market_fields(table, context)
    if not context.transpose:
        return found
    # Names and reservation prices that a document gives by key stay with their key.
    rows = listed_rows(found["values"])
    if len({*map(len, rows)}) > 1:
        raise ExplorerError("the rows differ in length")
    return found | {"values": list(zip(*rows, strict=True))}


def _refuse_what_keys_settle(found: dict[str, Any], context: ReadContext) -> None:
    for key, place in (("supply", context.supply), ("quantity", context.quantity)):
        if isinstance(place, str):
            raise ExplorerError(f"a file with keys has no {brief(place)}: give --{key} numbers")
        if place is False and key in found:
            raise ExplorerError(f"the file gives its {key} by key, so --no-{key} does not apply")
    if "valuations" in found and (context.transpose or context.subtract_from is not None):
        raise ExplorerError("a market with bundles takes no --transpose and no --subtract-from")
