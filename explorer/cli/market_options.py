"""The MARKET of a command, and the options that say how to read it."""

import functools
import os
from itertools import product
from typing import Any

import click
from click.shell_completion import CompletionItem

from explorer.auction.market import Market
from explorer.cli.options import PRICES, Command, together
from explorer.reading.markets import catalogue, read_market
from explorer.reading.tables.grid import LAYOUTS
from explorer.runtime.errors import ExplorerError

_READING: dict[str, dict[str, Any]] = {
    "--reserve": {"type": PRICES, "help": "Reservation prices: one, or one for each item."},
    "--tick": {"metavar": "SIZE", "help": "The unit step.  [default: the finest place in use]"},
    "--supply": {
        "metavar": "UNITS",
        "help": "Of all items or of each, as in 2,3,1; or a row's name.",
    },
    "--quantity": {"metavar": "COLUMN", "help": "The units that each row bids for; or each=N."},
    "--distinct": {"is_flag": True, "help": "Each bidder wants that many different items."},
    "--no-supply": {"is_flag": True, "help": "A row named like a supply is a bidder."},
    "--no-quantity": {"is_flag": True, "help": "A column named like a quantity is an item."},
    "--transpose": {"is_flag": True, "help": "The items are in the rows."},
    "--range": {"metavar": "B2:D5", "help": "Read only these cells."},
    "--columns": {"metavar": "NAMES", "help": "Read only these columns: headings, or A,C:E."},
    "--subtract-from": {"metavar": "N", "help": "The table holds costs: a value is N less a cost."},
    "--header/--no-header": {"help": "The first row holds names."},
    "--row-names/--no-row-names": {"help": "The first column holds names."},
    "--size-line/--no-size-line": {"help": "The first line gives the size."},
    "--layout": {"type": click.Choice(LAYOUTS), "help": "long: rows of bidder, item, value."},
    "--decimal": {"type": click.Choice([".", ","]), "help": "The decimal mark."},
    "--separator": {"metavar": "CHAR", "help": "Between cells: a character, tab or space."},
    "--encoding": {"metavar": "NAME", "help": "The file's encoding."},
    "--sheet": {"metavar": "NAME", "help": "The workbook's sheet, or the variable to read."},
}
_FOR_RANDOM = {
    "supply": ": for random markets, see --max-supply",
    "quantity": ": for random markets, see --max-quantity",
    "distinct": ": for random markets, see --bids",
}
_reading = together(
    click.option("--values", metavar="ROWS", help='The market itself, as in "24 8; 0 12".'),
    *(click.option(flag, default=None, **settings) for flag, settings in _READING.items()),
)


def _complete_market(_: object, __: object, start: str) -> list[CompletionItem]:
    names = [CompletionItem(name) for name in catalogue() if start and name.startswith(start)]
    return names or [CompletionItem(start, type="file")]


def _read(sources: list[str], options: dict[str, Any]) -> list[Market]:
    """Take the reading options out of `options`, and read the markets with them."""
    keys = (flag[2:].partition("/")[0].replace("-", "_") for flag in _READING)
    reading = {key: x for key in keys if (x := options.pop(key)) is not None}
    if len(reading.get("reserve", ())) == 1:
        (reading["reserve"],) = reading["reserve"]
    first_flag = next(iter(reading), "").replace("_", "-")
    for key in ("supply", "quantity"):
        if reading.pop(f"no_{key}", False) and reading.setdefault(key, False) is not False:
            raise click.UsageError(f"--{key} does not go with --no-{key}")
    for source, target in product(sources, options.get("output", ())):
        if os.path.realpath(source) == os.path.realpath(target):
            raise ExplorerError(f"writing {target} would overwrite the market: choose another name")
    found = [read_market(source, **reading) for source in sources]
    if (text := options.pop("values")) is not None:
        found.append(read_market(text=text, **reading))
    if reading and not found:
        raise click.UsageError(
            f"--{first_flag} needs a MARKET to read{_FOR_RANDOM.get(first_flag, '')}"
        )
    return found


def one_market(command: Command) -> Command:
    """Give a command its MARKET. Put this last, so that the help shows the reading options last."""

    @functools.wraps(command)
    def with_market(market: str | None, **options: Any) -> Any:
        if (market is None) == (options["values"] is None):
            raise click.UsageError(
                f"give one market: a file, - for standard input, an example "
                f"({', '.join(catalogue())}), or --values"
            )
        (found,) = _read([market] if market is not None else [], options)
        return command(found, **options)

    argument = click.argument("market", required=False, shell_complete=_complete_market)
    return argument(_reading(with_market))


def any_markets(command: Command) -> Command:
    """Give a command its MARKET..., of which there may be none."""

    @functools.wraps(command)
    def with_markets(market: tuple[str, ...], **options: Any) -> Any:
        return command(_read(list(market), options), **options)

    argument = click.argument("market", nargs=-1, shell_complete=_complete_market)
    return argument(_reading(with_markets))
