"""The MARKET of a command, and the options that say how to read it."""

import functools
from collections.abc import Iterable
from itertools import starmap
from pathlib import Path
from typing import Any

import click
from click.shell_completion import CompletionItem

from explorer.auction.market import Market
from explorer.cli.help_layout import Section
from explorer.cli.options import PRICES_OR_NAME, Command, Decorator, together
from explorer.reading.markets import catalogue, read_market
from explorer.reading.options import LAYOUTS
from explorer.runtime import ownership

_OF_THE_MARKET: dict[str, dict[str, Any]] = {
    "--reserve": {
        "type": PRICES_OR_NAME,
        "help": (
            "Set the reservation prices: one for all items, one for each (5,0,2), or the name of "
            "the row that holds them."
        ),
    },
    "--tick": {
        "metavar": "SIZE",
        "help": (
            "Set the tick, by which a unit step moves a price. The default is the finest decimal "
            "place that the values need."
        ),
    },
    "--supply": {
        "metavar": "UNITS",
        "help": (
            "Set the units for sale: one number for all items, one for each (2,3,1), or the name "
            "of the row that holds them. See docs/quantities.md."
        ),
    },
    "--quantity": {
        "metavar": "COLUMN",
        "help": (
            "Set the units that each row bids for: the column that holds them, a number for each "
            "row (2,1,2), or one for all rows (each=2)."
        ),
    },
    "--distinct": {
        "is_flag": True,
        "help": "Give a bidder who wants several units at most one unit of each item.",
    },
}
_OF_THE_FILE: dict[str, dict[str, Any]] = {
    "--no-supply": {
        "is_flag": True,
        "help": 'Read a row with a name such as "supply" as a bidder.',
    },
    "--no-quantity": {
        "is_flag": True,
        "help": 'Read a column with a name such as "quantity" as an item.',
    },
    "--transpose/--no-transpose": {"help": "Read rows as items, and columns as bidders."},
    "--range": {
        "metavar": "B2:D5",
        "help": "Read only this part of the table, written as in a spreadsheet.",
    },
    "--columns": {
        "metavar": "NAMES",
        "help": "Read only these columns, given by their headings or by letters such as A,C:E.",
    },
    "--keep": {
        "metavar": "NAMES",
        "help": "Read the rows and columns of these names as bidders and items, such as Max.",
    },
    "--leave-out": {"metavar": "NAMES", "help": "Leave out the rows and columns of these names."},
    "--subtract-from": {
        "metavar": "N",
        "help": "Read the table as costs: each value is N less the cost.",
    },
    "--as-values": {
        "is_flag": True,
        "help": "Read the numbers as values, though they look like costs or ranks.",
    },
    "--hidden/--no-hidden": {"help": "Say whether to read a workbook's hidden rows and columns."},
    "--header/--no-header": {"help": "Say whether the first row holds names, if that is in doubt."},
    "--row-names/--no-row-names": {"help": "Say whether the first column holds names."},
    "--size-line/--no-size-line": {"help": "Say whether the first line gives the table's size."},
    "--layout": {
        "type": click.Choice(LAYOUTS),
        "help": (
            "Say whether each row holds all of a bidder's values (matrix), or one bidder, one "
            "item and one value (long)."
        ),
    },
    "--decimal": {
        "type": click.Choice([".", ","]),
        "help": "Say whether the decimal mark is a point or a comma.",
    },
    "--separator": {
        "metavar": "CHAR",
        "help": "Say what separates the columns: a character, or the word comma, tab or space.",
    },
    "--encoding": {"metavar": "NAME", "help": "Read the text in this encoding, such as latin-1."},
    "--sheet": {
        "metavar": "NAME",
        "help": (
            "Read this sheet of a workbook, or this variable or key of a file that holds several "
            "tables."
        ),
    },
}
MARKET_HELP = (
    "A file of values, with a row for each bidder and a column for each item (see "
    "docs/formats.md); or - for standard input; or a built-in example: example1 (the "
    "paper's), introduction, two-items, houses or courses."
)
_FOR_RANDOM = {
    "supply": ": for random markets, see --max-supply",
    "quantity": ": for random markets, see --max-quantity",
    "distinct": ": for random markets, see --bids",
}
reading_options = together(
    Section.MARKET.option(
        "--values",
        metavar="ROWS",
        help='Give the values here, in place of MARKET, with a semicolon between bidders: "24 8; '
        '0 12".',
    ),
    *(
        Section.MARKET.option(flag, default=None, into="reading", **x)
        for flag, x in _OF_THE_MARKET.items()
    ),
    *(
        Section.READING.option(flag, default=None, into="reading", **x)
        for flag, x in _OF_THE_FILE.items()
    ),
)


def _complete_market(_: object, __: object, start: str) -> list[CompletionItem]:
    names = [CompletionItem(name) for name in catalogue() if start and name.startswith(start)]
    return names or [CompletionItem(start, type="file")]


def read(sources: list[str], options: dict[str, Any], outputs: Iterable[str] = ()) -> list[Market]:
    """Take the reading options out of `options`, and read the markets with them."""
    reading = {key: x for key, x in options.pop("reading").items() if x is not None}
    if len(reading.get("reserve", ())) == 1:
        (reading["reserve"],) = reading["reserve"]
    first_flag = next(iter(reading), "").replace("_", "-")
    for key in ("supply", "quantity"):
        if reading.pop(f"no_{key}", False) and reading.setdefault(key, False) is not False:
            raise click.UsageError(f"--{key} does not go with --no-{key}")
    for source in sources:
        ownership.note_input(Path(source))
    # These are refused now, and not after hours of work.
    for file in [*options.get("output", outputs), options.get("means"), options.get("differences")]:
        if file:
            ownership.require_no_input(file)
    found = [read_market(source, **reading) for source in sources]
    if (text := options.pop("values")) is not None:
        found.append(read_market(text=text, **reading))
    if reading and not found:
        raise click.UsageError(
            f"--{first_flag} needs a MARKET to read{_FOR_RANDOM.get(first_flag, '')}"
        )
    return found


def of_traces(names: Iterable[str]) -> Decorator:
    """Some of the options for reading a file once more, as --trace-sheet and so on."""

    def option(flags: str, settings: dict[str, Any]) -> Decorator:
        text = f"As {flags.partition('/')[0]}, for each TRACE."
        return Section.READING.option(
            flags.replace("--", "--trace-"),
            default=None,
            into="traces",
            **settings | {"help": text},
        )

    wanted = (x for x in _OF_THE_FILE.items() if x[0].partition("/")[0][2:] in names)
    return together(*starmap(option, wanted))


def one_market(command: Command) -> Command:
    """Give a command its MARKET."""

    @functools.wraps(command)
    def with_market(market: str | None, **options: Any) -> Any:
        if (market is None) == (options["values"] is None):
            raise click.UsageError(
                f"give one market: a file, - for standard input, an example "
                f"({', '.join(catalogue())}), or --values"
            )
        (found,) = read([market] if market is not None else [], options)
        return command(found, **options)

    argument = click.argument(
        "market",
        help=MARKET_HELP,
        required=False,
        shell_complete=_complete_market,
    )
    return argument(reading_options(with_market))


def any_markets(command: Command) -> Command:
    """Give a command its MARKET..., of which there may be none."""

    @functools.wraps(command)
    def with_markets(market: tuple[str, ...], **options: Any) -> Any:
        return command(read(list(market), options), **options)

    argument = click.argument(
        "market",
        help=f"{MARKET_HELP} Give several, or none to have markets generated.",
        nargs=-1,
        shell_complete=_complete_market,
    )
    return argument(reading_options(with_markets))
