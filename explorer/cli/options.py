"""Options that several commands share, and the notations that they take."""

import csv
import functools
import re
from collections.abc import Callable, Iterable, Sequence
from typing import Any, TypeAlias

import click

from explorer.api.kinds import kind_of
from explorer.auction.demand import Items
from explorer.auction.market import Market
from explorer.auction.steps import Step
from explorer.cli.help_layout import Section
from explorer.figures.render.options import DIRECTIONS
from explorer.figures.render.styles import STYLES
from explorer.reports import widths
from explorer.runtime.errors import ExplorerError, brief

Options: TypeAlias = dict[str, Any]
"""Flags by name, which is that of the keyword that they are passed on as."""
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
        text = re.sub(r"(?<=\))[^\d()]*$", "", text).strip("()[] ")  # reports add the unit
        return re.split(r"[\s,;]+", text)


class _PricesOrName(_Prices):
    def convert(self, value: Any, *_: Any, **__: Any) -> list[str]:
        return [value] if isinstance(value, str) and value[:1].isalpha() else super().convert(value)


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


class _Sizes(click.ParamType[list[tuple[int, int]]]):
    name = "sizes"

    def convert(self, value: Any, param: Any, ctx: Any) -> list[tuple[int, int]]:
        text = "x".join(map(str, value)) if isinstance(value, list) else str(value)
        sizes = []
        for word in re.split(r"[\s,;]+", re.sub(r"\s*[xX×]\s*", "x", text).strip(" ,")):
            size = re.fullmatch(r"([1-9][0-9]{0,8})x([1-9][0-9]{0,8})", word)
            if not size:
                self.fail(f"{brief(word)} is not bidders × items, as in 5x5,100x50", param, ctx)
            sizes.append((int(size[1]), int(size[2])))
        return sizes


NATURAL, POSITIVE = _Whole(0), _Whole(1)
PRICES_OR_NAME = _PricesOrName()
PRICES, SIZE, SIZES = _Prices(), _Size(), _Sizes()


def together(*decorators: Decorator) -> Decorator:
    """Several options as one, in the order given."""
    return lambda command: functools.reduce(lambda f, d: d(f), reversed(decorators), command)


RULES_HELP = (
    "ed: any set in excess demand.\n"
    "dgs or mod: any minimal overdemanded set, as in Demange, Gale and Sotomayor.\n"
    "sankaran or largest: the largest set in excess demand.\n"
    "overdemanded: any overdemanded set, which can miss p^min.\n"
    "FILE.py:NAME: your own rule, the function NAME in that file. See docs/own.md.\n"
    "LABEL=RULE: any of these, with a name of your choice for tables and figures."
)
AUCTIONS_HELP = (
    "ascending: prices rise, as in the paper.\n"
    "descending: prices fall, and the rule chooses among the sets in excess supply.\n"
    "down-up: prices fall, then rise.\n"
    "up-down: prices rise, then fall.\n"
    "greedy: any rise or fall of one set by one tick that lowers the Lyapunov function most.\n"
    "min-max: prices rise as for p^min and then fall as for p^max, a tick at a time.\n"
    "increments: a bidder who holds nothing takes an item, and outbids its holder.\n"
    "[LABEL=]FILE.py:NAME: your own auction, a function that yields the next states. See "
    "docs/guides/auction.md.\n"
    "Only the first four take a --rule and a --step. With the rule largest and unit steps, "
    "ascending, descending and up-down are the Vickrey-English, Vickrey-Dutch and "
    "Vickrey-English-Dutch auctions."
)

as_json = Section.OUTPUT.option(
    "--json",
    "as_json",
    is_flag=True,
    help="Print the result as one JSON object, for a program to read.",
)
revealed = Section.OUTPUT.option(
    "--revealed",
    "top",
    metavar="TOP",
    help="Say what each bidder's demand has given away: the bounds on their values, and the bits "
    "if each value from 0 to TOP is equally likely. It serves unit demand, with up to 10 items.",
)
jobs = Section.LIMITS.option(
    "--jobs", "-j", type=POSITIVE, help="Use this many processor cores. By default all are used."
)
trust_code = Section.AUCTION.option(
    "--trust-code",
    is_flag=True,
    help="Accept your own code even if it changes a variable as it runs, or has been edited "
    "since a run that you resume. The report then states this assumption.",
)
rule_name = Section.AUCTION.option(
    "--rule",
    metavar="RULE",
    help="Which sets of items the auctioneer may choose in a round. The default is ed.\n"
    f"{RULES_HELP}",
)
rule = together(rule_name, trust_code)
increment_and_target = together(
    Section.AUCTION.option(
        "--increment",
        metavar="AMOUNT",
        help="With --auction increments, what a bid adds to a price. The default is one tick.",
    ),
    Section.AUCTION.option(
        "--target",
        metavar="TARGET",
        help="What every end is held to. The default is min, but walrasian for greedy and "
        "min-max, and for increments min with a tolerance of min(bidders, items) increments.\n"
        "min: the minimum Walrasian prices, p^min.\n"
        "max: the maximum ones, p^max. A rule then gets the sets that lead there: those where "
        "demand just equals supply may rise, and may not fall.\n"
        "walrasian: any prices that clear the market.\n"
        "none: any prices, so that a path need only end.\n"
        "FILE.py:NAME: your own function of the last state, which returns True or False.",
    ),
    Section.AUCTION.option(
        "--tolerance",
        metavar="AMOUNT",
        help="Let each price at an end be this far from the target min, max or walrasian.",
    ),
)
auction_and_start = together(
    Section.AUCTION.option(
        "--auction",
        default="ascending",
        metavar="AUCTION",
        help=f"How prices move. The default is ascending.\n{AUCTIONS_HELP}",
    ),
    Section.AUCTION.option(
        "--start",
        type=PRICES,
        help="Start at these prices, such as 50,60,40. By default an auction starts at the "
        "reservation prices, but descending and down-up at each item's highest value.",
    ),
)
auction = together(auction_and_start, increment_and_target)
OF_THE_AUCTION = ("rule", "step", "auction", "start", "increment", "target", "tolerance")
"""The options that make a `Specification`."""
max_seconds = Section.LIMITS.option(
    "--max-seconds", type=POSITIVE, help="Stop as incomplete after this many seconds."
)
max_states = Section.LIMITS.option(
    "--max-states",
    type=POSITIVE,
    help="Stop as incomplete after this many states (price vectors). For an auction that "
    "takes no rule, the default is 2,000,000.",
)
limits = together(
    max_seconds,
    Section.LIMITS.option(
        "--max-memory",
        type=POSITIVE,
        metavar="MB",
        help="Stop as incomplete once this many megabytes are in use. The default is three "
        "quarters of the free memory.",
    ),
)


cell_limits = together(
    Section.LIMITS.option(
        "--max-cells",
        "--max-states",
        type=POSITIVE,
        help="Stop as incomplete after this many cells.",
    ),
    limits,
    jobs,
)


def _room(_: Any, option: click.Parameter, given: str | None) -> str | None:
    """A bad size is refused before any search."""
    widths.Room.of(**{str(option.name): given})
    return given


width = together(
    Section.OUTPUT.option(
        "--width",
        metavar="LENGTH",
        callback=_room,
        into="page",
        help="Fit the figure or table to this width, such as 3.4in or 8cm.",
    ),
    Section.OUTPUT.option(
        "--min-font",
        metavar="POINTS",
        callback=_room,
        into="page",
        help=f"Set no type smaller than this. The default is {widths.MIN_FONT}.",
    ),
)
figure = together(
    width,
    Section.OUTPUT.option(
        "--height",
        metavar="LENGTH",
        callback=_room,
        into="page",
        help="Make the figure at most this high, such as 10cm.",
    ),
    Section.OUTPUT.option(
        "--legend/--no-legend",
        default=True,
        into="page",
        help="Include the figure's caption and legend (the default), or leave them out.",
    ),
)
graph_figure = together(
    figure,
    Section.OUTPUT.option(
        "--direction",
        type=click.Choice(DIRECTIONS),
        into="page",
        help="Lay a graph out from top to bottom (down) or from left to right. The default is "
        "down, unless right fits the given --width and --height better.",
    ),
)


def style(default: str) -> Decorator:
    """--style, which also takes the American spelling."""
    return Section.OUTPUT.option(
        "--style",
        type=click.Choice([*STYLES, "color"]),
        default=default,
        show_default=True,
        callback=lambda _, __, name: "colour" if name == "color" else name,
        into="page",
        help="Draw in black and white (print), or in colours that colour-blind readers can tell "
        "apart.",
    )


def force(text: str) -> Decorator:
    """--force."""
    return Section.OUTPUT.option("--force", is_flag=True, into="page", help=text)


def step(default: str = "long") -> Decorator:
    """--step."""
    return Section.AUCTION.option(
        "--step",
        type=click.Choice([*map(str, Step)]),
        help=f"How far prices move in a round. The default is {default}.\n"
        "unit: by one tick.\n"
        "long: until demand for the chosen set changes.",
    )


def outputs(formats: Sequence[str], text: str, *, required: bool = False) -> Decorator:
    """-o, which can be repeated. A name that fits none of the `formats` is refused at once."""

    def checked(_: object, __: object, files: Sequence[str]) -> Sequence[str]:
        for file in files:
            kind_of(file, formats)
        return files

    return Section.OUTPUT.option(
        "--output",
        "-o",
        multiple=True,
        required=required,
        type=click.Path(),
        metavar="FILE",
        callback=checked,
        help=f"{text} Repeat -o for several files.",
    )


def split_names(entries: Iterable[str]) -> list[str]:
    """The values of a repeated option. Commas divide names too, but never a `FILE.py:NAME`."""
    return [name for entry in entries for name in ([entry] if ".py" in entry else entry.split(","))]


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
