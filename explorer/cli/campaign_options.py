"""The options of verify, study and generate, which say what markets to take and how."""

from typing import Any

import click
from click.core import ParameterSource

from explorer.auction.market import Market
from explorer.cli import config, market_options, options
from explorer.reading import documents
from explorer.verify.markets.exhaustive import AllMarkets, AllProfiles
from explorer.verify.markets.generators import GENERATORS, RandomMarkets
from explorer.verify.markets.source import Markets

_RANDOM = {
    "bidders": (options.SIZE, "Bidders in each market."),
    "items": (options.SIZE, "Items in each market."),
    "max_value": (options.NATURAL, "The highest value."),
    "max_reserve": (options.NATURAL, "The highest reservation price."),
    "generator": (click.Choice(GENERATORS), "How values are drawn."),
    "seed": (options.NATURAL, "The same seed gives the same markets."),
}
_EVERY = {"all_markets": ("bidders", "items", "max_value"), "all_profiles": ("bidders", "items")}
"""The flags that ask for everything of a size, and the options that say which size."""


def _flag(key: str) -> str:
    return f"--{key.replace('_', '-')}"


def _random_option(name: str) -> options.Decorator:
    kind, text = _RANDOM[name]
    default = getattr(RandomMarkets, name)
    shown = "-".join(map(str, default)) if isinstance(default, tuple) else default
    return click.option(_flag(name), type=kind, default=shown, show_default=True, help=text)


def _configure(context: click.Context, _: object, file: str | None) -> None:
    if file is not None:
        entries = documents.read_settings(file, None)
        with documents.placed(file), config.refusals():
            context.default_map = config.defaults_from(entries, context.command, file)
            for parameter in context.command.params:
                parameter.type_cast_value(context, context.default_map.get(str(parameter.name)))


random_markets = options.together(*map(_random_option, _RANDOM))
campaign = options.together(
    market_options.any_markets,
    click.option(
        "--markets",
        type=options.POSITIVE,
        default=RandomMarkets.count,
        show_default=True,
        help="How many random markets.",
    ),
    click.option("--all-markets", is_flag=True, help="Every market of the size, up to renaming."),
    random_markets,
    click.option("--max-seconds", type=options.POSITIVE, help="Stop after this time."),
    options.jobs,
    click.option("--out", type=click.Path(), metavar="DIR", help="Stream here, and resume."),
    click.option("--scheduler", metavar="ADDRESS", help="Run on a Dask cluster."),
    click.option(
        "--config",
        type=click.Path(),
        metavar="FILE",
        is_eager=True,
        expose_value=False,
        callback=_configure,
        help="Take these options from a TOML file.",
    ),
    options.as_json,
)


def max_states(default: int) -> options.Decorator:
    text = "A market with a larger graph counts as too large."
    return click.option(
        "--max-states", type=options.POSITIVE, default=default, show_default=True, help=text
    )


def chosen_markets(given: list[Market], how: dict[str, Any]) -> tuple[Markets, str]:
    """Take the options that choose markets out of `how`. Return the markets, and them in words."""
    chosen = {key: how.pop(key, None) for key in ("markets", *_EVERY, *_RANDOM)}
    source_of = click.get_current_context().get_parameter_source
    said = {key for key in chosen if source_of(key) is not ParameterSource.DEFAULT and chosen[key]}
    every = next((key for key in _EVERY if chosen[key]), None)
    if given or every:
        for key in sorted(said - {every, *_EVERY[every]} if every and not given else said):
            other = "MARKET" if given else _flag(str(every))
            raise click.UsageError(f"{_flag(key)} does not go with {other}")
    if given:
        return given, "\n".join(map(str, given))
    n, m = ("-".join(map(str, dict.fromkeys(chosen[key]))) for key in ("bidders", "items"))
    size = {key: chosen[key] for key in _EVERY.get(str(every), _RANDOM)}
    if every == "all_profiles":
        if not said >= set(size):
            raise click.UsageError("--all-profiles needs --bidders and --items")
        return AllProfiles(**size), f"{n} bidders × {m} items"
    words = f"{n} bidders × {m} items, tick 1, values to {size['max_value']:,}"
    if every:
        return AllMarkets(**size), f"{words}: all markets up to renaming"
    words += f": {chosen['generator']} markets of seed {chosen['seed']}"
    return RandomMarkets(chosen["markets"], **size), words


def market_names(given: list[Market]) -> list[str]:
    """What the user called the markets given."""
    return [*click.get_current_context().params["market"], "--values"][: len(given)]
