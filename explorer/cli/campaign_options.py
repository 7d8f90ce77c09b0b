"""The options of verify, study and generate, which say what markets to take and how."""

import click
from click.core import ParameterSource

from explorer.auction.extremes import EXTREMES, MINIMUM
from explorer.auction.market import Market, has_quantities
from explorer.cli import config, market_options, options, views
from explorer.cli.help_layout import Section
from explorer.cli.options import Options
from explorer.cli.terminal import command_line
from explorer.reading import documents
from explorer.runtime.errors import placed
from explorer.verify.markets.exhaustive import AllMarkets, AllProfiles
from explorer.verify.markets.generators import (
    GENERATORS,
    QUANTITY_OPTIONS,
    RandomMarkets,
    describe_quantities,
)
from explorer.verify.markets.multi_unit import BIDS
from explorer.verify.markets.source import Markets

_RANDOM = {
    "bidders": (options.SIZE, "How many bidders a market has: a number, or a range such as 3-6."),
    "items": (options.SIZE, "How many items a market has: a number, or a range."),
    "max_value": (options.NATURAL, "Values are whole numbers from 0 to this."),
    "max_reserve": (options.NATURAL, "Reservation prices are whole numbers from 0 to this."),
    "max_supply": (
        options.POSITIVE,
        "If this is above 1, each item has from --min-supply to this many units for sale.",
    ),
    "min_supply": (
        options.NATURAL,
        "The default is 0, but 1 with --target max: an item of supply 0 has no highest price.",
    ),
    "max_quantity": (options.POSITIVE, "Each bid is for at most this many units."),
    "bids": (
        click.Choice(BIDS),
        (
            "Whether a bid is for units of whichever items are best (plain), is for different "
            "items (distinct), or may have a negative quantity. See docs/quantities.md."
        ),
    ),
    "generator": (
        click.Choice(GENERATORS),
        (
            "How values are drawn.\n"
            "uniform: each from 0 to --max-value, with equal chance.\n"
            "ties: from three levels.\n"
            "correlated: a common quality plus a private taste.\n"
            "position: a value per click times the clicks of a slot.\n"
            "sparse: each bidder would take only one or two items.\n"
            "mixed: in one of these ways for each market."
        ),
    ),
    "seed": (options.NATURAL, "Seed the random draws. The same seed gives the same markets."),
}


def flag(key: str) -> str:
    """An option as it is typed."""
    return f"--{key.replace('_', '-')}"


def _show_size(size: tuple[int, int]) -> str:
    least, most = size
    return str(least) if least == most else f"{least}-{most}"


def _random_option(name: str) -> options.Decorator:
    kind, text = _RANDOM[name]
    default = getattr(RandomMarkets, name)
    shown = _show_size(default) if isinstance(default, tuple) else default
    return Section.MARKETS.option(
        flag(name), type=kind, default=shown, show_default=True, into="which", help=text
    )


def _configure(context: click.Context, _: object, file: str | None) -> None:
    if file is not None:
        entries = documents.read_settings(file, None)
        with placed(file), config.refusals():
            context.default_map = config.defaults_from(entries, context.command, file)
            for parameter in context.command.params:
                parameter.type_cast_value(context, context.default_map.get(str(parameter.name)))


random_markets = options.together(*map(_random_option, _RANDOM))
sizes = Section.MARKETS.option(
    "--sizes",
    into="which",
    type=options.SIZES,
    multiple=True,
    callback=lambda _, __, lists: [size for listed in lists for size in listed] or None,
    metavar="NxM,…",
    help="Use these sizes (bidders x items), such as 5x5,100x50, in place of --bidders and "
    "--items. Each size gets the same number of markets.",
)
campaign = options.together(
    Section.MARKETS.option(
        "--markets",
        into="which",
        type=options.POSITIVE,
        default=RandomMarkets.count,
        show_default=True,
        help="Draw this many random markets.",
    ),
    Section.MARKETS.option(
        "--all-markets",
        into="which",
        is_flag=True,
        help="Take every market with these --bidders and --items and values up to --max-value, in "
        "place of random ones.",
    ),
    random_markets,
    options.max_seconds,
    options.jobs,
    Section.LIMITS.option(
        "--out",
        type=click.Path(),
        metavar="DIR",
        help="Save each market's result in this folder as it is done. The same command then "
        "resumes where it stopped.",
    ),
    Section.LIMITS.option(
        "--scheduler",
        metavar="ADDRESS",
        help="Run on the Dask cluster at this address. See docs/campaigns.md.",
    ),
    options.as_json,
    market_options.any_markets,
)


def config_file(section: Section) -> options.Decorator:
    """--config."""
    return section.option(
        "--config",
        type=click.Path(),
        metavar="FILE",
        is_eager=True,
        expose_value=False,
        callback=_configure,
        help="Take the options from this TOML file. Those on the command line override it.",
    )


def max_states(default: int) -> options.Decorator:
    """--max-states."""
    return Section.LIMITS.option(
        "--max-states",
        type=options.POSITIVE,
        default=default,
        show_default=True,
        help="Give up on a market that has more states (price vectors) than this, and report it "
        "as too large.",
    )


def drawn(which: Options, count: int) -> RandomMarkets:
    """The first random markets that these options describe."""
    if which.get("sizes") and (extra := _typed(which) & {"bidders", "items"}):
        raise click.UsageError(f"{flag(min(extra))} does not go with --sizes")
    return RandomMarkets(count, sizes=which.get("sizes"), **{key: which[key] for key in _RANDOM})


def chosen(
    which: Options, given: list[Market], target: str | None, *, seeds_runs: bool = False
) -> tuple[Markets, str]:
    """The markets, and a description of them. A seed that also `seeds_runs` goes with any."""
    seed = ("seed",) if seeds_runs else ()
    if given:
        if which.get("all_profiles") and any(map(has_quantities, given)):
            raise click.UsageError("--all-profiles is only about unit demand, and takes no MARKET")
        _refuse_all_but(which, seed, "MARKET")
        return given, "\n".join(map(views.title, given))
    shape = {"bidders": which["bidders"], "items": which["items"]}
    size = " × ".join(f"{_show_size(count)} {noun}" for noun, count in shape.items())
    if which.get("sizes"):
        size = f"{', '.join(f'{n}×{m}' for n, m in which['sizes'])} (bidders × items)"
    words = f"{size}, tick 1, values up to {which['max_value']:,}"
    if which["all_markets"]:
        _refuse_all_but(which, ("all_markets", *shape, "max_value", *seed), "--all-markets")
        return AllMarkets(**shape, max_value=which["max_value"]), f"{words}: all markets"
    if which.get("all_profiles"):
        _refuse_all_but(which, ("all_profiles", *shape), "--all-profiles")
        if not _typed(which) >= shape.keys():
            raise click.UsageError("--all-profiles needs --bidders and --items")
        return AllProfiles(**shape), size
    markets = drawn(which, which["markets"]).having(EXTREMES.get(target or "", MINIMUM))
    words = ", ".join([words, *describe_quantities(markets)])
    return markets, f"{words}: random markets ({markets.generator}, seed {markets.seed})"


def generate_command(which: Options, markets: RandomMarkets, index: int) -> str:
    """The command that writes one of the random markets."""
    words = ["explorer", "generate"]
    given = _typed(which) | ({"min_supply"} if markets.min_supply else set())
    for key in filter(given.__contains__, _RANDOM):
        value = getattr(markets, key)
        words += [flag(key), _show_size(value) if isinstance(value, tuple) else str(value)]
    if which["sizes"]:
        words += ["--sizes", ",".join(f"{n}x{m}" for n, m in which["sizes"])]
    return command_line([*words, "--index", str(index), "-o", "market.toml"])


def _typed(which: Options) -> set[str]:
    """The options that the user gave, unless as zero."""
    return {key for key, value in which.items() if value and was_given(key)}


def _refuse_all_but(which: Options, allowed: tuple[str, ...], other: str) -> None:
    if extra := _typed(which).difference(allowed):
        message = f"{flag(min(extra))} does not go with {other}"
        if other != "MARKET" and min(extra) in QUANTITY_OPTIONS:
            message += ", which is only about unit demand, with one unit of each item"
        raise click.UsageError(message)


def was_given(option: str) -> bool:
    """Whether the option comes from the command line or from --config."""
    return click.get_current_context().get_parameter_source(option) is not ParameterSource.DEFAULT


def market_names(given: list[Market]) -> list[str]:
    """What the user called the markets given."""
    return [*click.get_current_context().params["market"], "--values"][: len(given)]
