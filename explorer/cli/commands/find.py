"""find: markets in which something happens."""

import textwrap
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import click

from explorer.api import kinds
from explorer.api.finding import find_markets
from explorer.api.names import find_specification
from explorer.auction.market import Market, has_quantities
from explorer.auction.memories import show_state
from explorer.cli import campaign_findings, campaign_options, options, outputs, terminal
from explorer.cli.help_layout import Section, SectionedCommand
from explorer.cli.options import Options
from explorer.cli.study_findings import values_flag
from explorer.cli.terminal import filled, say, say_assumed, table
from explorer.reports import campaign_results
from explorer.runtime.ownership import Output
from explorer.runtime.wording import show_count
from explorer.verify.campaigns import verification
from explorer.verify.campaigns.finding import Found
from explorer.verify.markets.generators import RandomMarkets
from explorer.verify.markets.source import Markets, MarketSource

_STATUS = {"found": 0, "none": 1, "incomplete": 3}


@click.command(cls=SectionedCommand, short_help="Find markets in which something happens.")
@click.argument(
    "wish",
    help="FILE.py:NAME, a function that returns True where it happens. It gets a trial, "
    "which is a whole market, or a state, or with @each_round a round. See docs/own.md.",
)
@Section.SHOW.option(
    "--count",
    type=options.POSITIVE,
    default=1,
    show_default=True,
    help="Find this many markets. None is another with its bidders or items renamed.",
)
@Section.SHOW.option(
    "--no-ties",
    is_flag=True,
    help="Make all the values of a market differ. The default --max-value is then twice their "
    "number.",
)
@Section.SHOW.option(
    "--anonymous",
    is_flag=True,
    help="Declare that your code treats all bidders alike, so that --all-markets need not try "
    "every order of the bidders.",
)
@campaign_options.config_file(Section.SHOW)
@options.rule
@options.step()
@options.auction
@options.outputs(
    kinds.MARKETS,
    "Write the market as .toml, .json or .csv, or as a table (.tex, .md). With --count, the "
    "files are numbered, as in sheet-1.toml.",
)
@campaign_options.max_states(verification.MAX_STATES)
@campaign_options.sizes
@campaign_options.campaign
def find(
    given: list[Market], wish: str, which: Options, output: Sequence[str], as_json: bool, **how: Any
) -> int:
    """Find markets in which a function of yours is true, such as for an exercise or an example.

    The markets are random unless you name some, or ask for --all-markets. Their values are made
    small, but their size is kept. The exit status is 0 if a market was found, 1 if there is none,
    and 3 if none was found among those that were tried. See docs/guides/marking.md.

    Example: explorer find wishes.py:dgs_is_slower --bidders 4 --items 3 --count 5 --no-ties
    """
    markets, words = campaign_options.chosen(which, given, how["target"])
    if (
        how["no_ties"]
        and isinstance(markets, RandomMarkets)
        and not campaign_options.was_given("max_value")
    ):
        which["max_value"] = 2 * MarketSource(markets).most_values
        markets, words = campaign_options.chosen(which, given, how["target"])
    with terminal.progress():
        result = find_markets(markets, wish, **how)
    files, written = [], 0
    for k, market in enumerate(result.found, 1):
        own = [Output(x) if how["count"] == 1 else _numbered(x, k) for x in output]
        written = outputs.write(own, outputs.writer_of(market, {})) or written
        files.append(next((file.path for file in own if file.is_written), None))
    wanted = find_specification(**{key: how[key] for key in options.OF_THE_AUCTION})
    step = wanted.step_name
    if as_json:
        terminal.say_json(campaign_results.of_found(result, files) | {"step": step})
    else:
        manner = f", rule {how['rule'] or 'ed'}, {step} steps" if step else ""
        say(words, f"the auction is {wanted.name}{manner}")
        _say_found(result, campaign_options.market_names(given))
        summary = _summary(result, wish, how, markets)
        say("", filled(terminal.verdict(result.status, summary, step)))
    return _STATUS[result.status] or written


def _numbered(file: str, k: int) -> Output:
    """The user did not type this name, so it replaces nothing."""
    path = Path(file)
    return Output(str(path.with_stem(f"{path.stem}-{k}")), named=False)


def _say_found(result: Found, names: list[str]) -> None:
    for k, (market, states) in enumerate(zip(result.found, result.states, strict=True)):
        rows = campaign_findings.market_rows(market)
        rows += zip(("prices", "after"), map(show_state, states), strict=False)
        if not (names or has_quantities(market) or any(market.reserve)):
            rows.append(("to use it", values_flag(market)))
        title = names[result.origins[k]] if names else f"Market {k + 1}"
        say("", f"{title}:", textwrap.indent(table(rows), "  "))
    oversize = campaign_findings.oversize_lines(result.too_large_markets, result.too_large, names)
    if lines := [*(f"too large: {line}" for line in oversize), *filter(None, [result.note])]:
        say("", *map(filled, lines))
    say_assumed(result.assumptions)


def _summary(result: Found, wish: str, how: Options, markets: Markets) -> str:
    count, which = how["count"], " without ties" * how["no_ties"]
    tried = f"{show_count(result.markets, 'market')} tried in {result.seconds:.1f} seconds"
    if result.status == "none":
        return f"{wish} is true in none of these markets{which}; all {tried}"
    found = len(result.found)
    words = [show_count(found, "market") if found else "nothing was found", tried]
    if 0 < found < count:
        words[0] = f"only {found:,} of the {count:,} that you asked for"
    if result.stopped:
        words.append(result.stopped)
    elif found < count and isinstance(markets, RandomMarkets):
        words.append("they were random, so try more --markets, or --all-markets")
    return "; ".join(words)
