"""Options that several commands share, and the notations that they take."""

import csv
import functools
import os
import re
from collections.abc import Callable
from itertools import product
from typing import Any, TypeAlias

import click
from click.shell_completion import CompletionItem

from explorer.auction.demand import Items
from explorer.auction.market import Market
from explorer.auction.steps import STEPS
from explorer.errors import ExplorerError, brief
from explorer.formats.markets import catalogue, read_market
from explorer.formats.table import LAYOUTS

Command: TypeAlias = Callable[..., Any]
Decorator: TypeAlias = Callable[[Command], Command]


class _Whole(click.ParamType[int]):
    name = "n"

    def __init__(self, least: int) -> None:
        self._least = least

    def convert(self, value: Any, param: Any, ctx: Any) -> int:
        if (
            not re.fullmatch(r"[0-9]+(_[0-9]+)*", str(value)[:31])
            or len(str(value)) > 30
            or int(value) < self._least
        ):
            self.fail(f"{brief(value)} is not a whole number from {self._least} up", param, ctx)
        return int(value)


class _Prices(click.ParamType[list[str]]):
    name = "prices"

    def convert(self, value: Any, *_: Any, **__: Any) -> list[str]:
        text = " ".join(map(str, value)) if isinstance(value, list | tuple) else str(value)
        return re.split(r"[\s,;]+", text.strip("()[] "))


class _Size(click.ParamType[tuple[int, int]]):
    name = "n|low-high"

    def convert(self, value: Any, param: Any, ctx: Any) -> tuple[int, int]:
        text = "-".join(map(str, value)) if isinstance(value, list | tuple) else str(value)
        size = re.fullmatch(r"([0-9]{1,9})(?:(?:-|\.\.|:)([0-9]{1,9}))?", text)
        if not size or not 0 < int(size[1]) <= int(size[2] or size[1]):
            self.fail(
                f"{brief(text)} is neither a number from 1 up nor a range like 3-6", param, ctx
            )
        return int(size[1]), int(size[2] or size[1])


NATURAL, POSITIVE, PRICES, SIZE = _Whole(0), _Whole(1), _Prices(), _Size()


def together(*decorators: Decorator) -> Decorator:
    """Several options as one, in the order given."""
    return lambda command: functools.reduce(lambda f, d: d(f), reversed(decorators), command)


as_json = click.option("--json", "as_json", is_flag=True, help="Print one JSON object.")
jobs = click.option("--jobs", "-j", type=POSITIVE, help="Cores to use.  [default: all]")
rule = click.option(
    "--rule",
    default="ed",
    show_default=True,
    metavar="RULE",
    help="ed, mod (or dgs), largest (or sankaran), overdemanded, or FILE.py:NAME.",
)
limits = together(
    click.option("--max-seconds", type=POSITIVE, help="Stop after this time."),
    click.option(
        "--max-memory",
        type=POSITIVE,
        metavar="MB",
        help="Stop at this size.  [default: 3/4 of the free memory]",
    ),
)


def step(default: str = "long") -> Decorator:
    """--step."""
    text = "Raise until demand changes, or by one tick."
    return click.option(
        "--step", type=click.Choice(STEPS), default=default, show_default=True, help=text
    )


def outputs(text: str, *, required: bool = False) -> Decorator:
    """-o, which can be repeated."""
    return click.option(
        "--output",
        "-o",
        multiple=True,
        required=required,
        type=click.Path(),
        metavar="FILE",
        help=text,
    )


_READING: dict[str, dict[str, Any]] = {
    "--reserve": {"type": PRICES, "help": "Reservation prices: one, or one for each item."},
    "--tick": {"metavar": "SIZE", "help": "The unit step.  [default: the finest place in use]"},
    "--transpose": {"is_flag": True, "help": "The items are in the rows."},
    "--header/--no-header": {"help": "The first row holds names."},
    "--row-names/--no-row-names": {"help": "The first column holds names."},
    "--size-line/--no-size-line": {"help": "The first line gives the size."},
    "--layout": {"type": click.Choice(LAYOUTS), "help": "long: rows of bidder, item, value."},
    "--decimal": {"type": click.Choice([".", ","]), "help": "The decimal mark."},
    "--separator": {"metavar": "CHAR", "help": "Between cells: a character, tab or space."},
    "--encoding": {"metavar": "NAME", "help": "The file's encoding."},
    "--sheet": {"metavar": "NAME", "help": "The workbook's sheet."},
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
    for source, target in product(sources, options.get("output", ())):
        if os.path.realpath(source) == os.path.realpath(target):
            raise ExplorerError(f"writing {target} would overwrite the market: choose another name")
    found = [read_market(source, **reading) for source in sources]
    if (text := options.pop("values")) is not None:
        found.append(read_market(text=text, **reading))
    if reading and not found:
        raise click.UsageError(f"--{next(iter(reading)).replace('_', '-')} needs a MARKET to read")
    return found


def _reading_last(command: Command) -> Command:
    """Add the reading options so that the help shows them after the command's own."""
    own = vars(command).pop("__click_params__")
    vars(_reading(command))["__click_params__"] += own
    return command


def one_market(command: Command) -> Command:
    """Give a command its MARKET, read as the reading options say."""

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
    return _reading_last(argument(with_market))


def any_markets(command: Command) -> Command:
    """Give a command its MARKET..., of which there may be none."""

    @functools.wraps(command)
    def with_markets(market: tuple[str, ...], **options: Any) -> Any:
        return command(_read(list(market), options), **options)

    argument = click.argument("market", nargs=-1, shell_complete=_complete_market)
    return _reading_last(argument(with_markets))


def item_set(market: Market, text: str) -> Items:
    """A set such as `1,3`: by name, or else by position from 1."""
    text = " ".join(text.split())
    if text in market.items:
        return frozenset([market.items.index(text)])
    inner = text.removeprefix("{").removesuffix("}")
    words = next(csv.reader([inner], delimiter="," if "," in inner else " ", skipinitialspace=True))
    by_name = all(word in market.items for word in words)
    names = market.items if by_name else [str(k + 1) for k in range(len(market.items))]
    if not words or not set(words) <= set(names):
        raise ExplorerError(
            f"{brief(text)} is not a set of the items {brief(', '.join(market.items), 80)}"
        )
    return frozenset(map(names.index, words))
