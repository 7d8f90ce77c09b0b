"""study --worst: find the market of a size with the most of a measure, and save it."""

import textwrap
from collections.abc import Sequence

import click

from explorer.api import kinds
from explorer.api.studies import find_worst
from explorer.auction.extremes import EXTREMES
from explorer.auction.market import Market
from explorer.cli import outputs, terminal, views
from explorer.cli.campaign_options import drawn, flag, was_given
from explorer.cli.options import Options
from explorer.cli.replay import market_file
from explorer.cli.study_findings import is_whole, values_flag
from explorer.cli.terminal import filled, say, say_assumed, table, verdict
from explorer.reports import study_results
from explorer.reports.labels import show_amounts
from explorer.reports.market_files import market_text
from explorer.runtime.ownership import Output
from explorer.runtime.wording import show_count
from explorer.verify.markets.generators import QUANTITY_OPTIONS, RandomMarkets
from explorer.verify.studies.measures import ENDLESS
from explorer.verify.studies.worst_case import TRIES, WorstCase

_OF_MEANS_ONLY = (
    *("distances", "measure", "revealed", "median", "maximum", "paired"),
    *("means", "differences", "plot", "log", "style", "width", "height", "legend"),
    *("min_font", "rules_in_columns"),
)
_SHOWN_VALUES = 150


def search(which: Options, how: Options, output: Sequence[str], *, as_json: bool) -> int:
    """Return the exit status."""
    how = {key: value for key, value in how.items() if key not in _OF_MEANS_ONLY}
    _refuse_what_does_not_apply(which, how)
    for file in output:
        kinds.kind_of(file, kinds.MARKETS)
    sizes = drawn(which, 1).sizes or [*zip(which["bidders"], which["items"], strict=True)]
    if len(set(sizes)) > 1:
        raise click.UsageError("--worst needs one size, as in --bidders 5 --items 3")
    bidders, items = sizes[0]
    how |= {key: which[key] for key in ("max_value", "all_markets", "seed")}
    how["markets"] = which["markets"] if was_given("markets") else TRIES
    (how["rule"],), (how["auction"],) = how["rule"] or [None], how["auction"] or ["ascending"]
    with terminal.progress():
        worst = find_worst(how.pop("worst"), bidders=bidders, items=items, **how)
    files, written = [Output(file, whole=is_whole(worst)) for file in output], 0
    if worst.market:
        text = market_text(worst.market, "toml")
        files = files or [market_file(how["out"] or "outputs", f"worst-{worst.measure}", text)]
        written = outputs.write(files, outputs.writer_of(worst.market, {}))
    if as_json:
        saved = (file.path for file in files if file.is_written)
        terminal.say_json(study_results.of_worst(worst, next(saved, None)))
    else:
        size = f"{show_count(bidders, 'bidder')} × {show_count(items, 'item')}"
        _say(worst, f"{size}, tick 1, values up to {which['max_value']:,}")
    return terminal.STATUS[worst.status] or written


def _refuse_what_does_not_apply(which: Options, how: Options) -> None:
    of_random = "max_reserve", "generator", *QUANTITY_OPTIONS
    extra = [name for name in _OF_MEANS_ONLY if was_given(name)]
    extra += [name for name in of_random if which[name] != getattr(RandomMarkets, name)]
    if extra:
        raise click.UsageError(f"{flag(extra[0])} does not go with --worst")
    if which["all_markets"] and was_given("markets"):
        raise click.UsageError("--markets does not go with --all-markets")
    if len(how["rule"]) > 1 or len(how["auction"]) > 1:
        raise click.UsageError("--worst is about one --rule in one --auction")


def _say(worst: WorstCase, words: str) -> None:
    """The market with the most, and whether that is the maximum."""
    way = "" if worst.auction == "ascending" else f"{worst.auction}, "
    who = f"rule {worst._printed}" if worst.rule else f"the auction {worst.auction}"
    say(words, f"{way}{who}, {worst.step} steps" if worst.rule else worst.auction, "")
    if worst.market is not None and worst.value is not None:
        kind = "the maximum" if worst.coverage == "all" else "the most found"
        value = views.count(worst.value) if isinstance(worst.value, int) else str(worst.value)
        measured = study_results.what_was_measured(worst)
        say(f"{measured}: {value} ({kind})", *_values(worst.market), "")
    say(filled(worst.summary))
    if worst.too_large:
        why = "left out" if worst.limit == ENDLESS else "too large"
        say(filled(f"{why}: {show_count(worst.too_large, 'market')} ({worst.limit})"))
    say_assumed(worst.assumptions)
    if worst.counterexample:
        say("", f"Here a path does not end {worst._goal}: {values_flag(worst.counterexample)}")
    summary = [*filter(None, [worst.stopped])]
    if worst.wrong_side:
        goal = EXTREMES[worst.target]
        summary.append(f"the start is on the wrong side of {goal} in some markets")
    elif worst.counterexample:
        summary.append(f"{who} goes wrong")
    elif worst.status == "verified":
        summary.append(f"each {'run' if worst.runs else 'path'} that was tried ends {worst._goal}")
    say("", verdict(worst.status, "; ".join(summary) or "some markets were too large", worst.step))


def _values(market: Market) -> list[str]:
    """The table, unless it is too large to take in."""
    if len(market.bidders) * len(market.items) > _SHOWN_VALUES:
        return []
    rows = table(map(show_amounts, market.values), ">" * len(market.items))
    return ["in the market with these values, a row for each bidder:", textwrap.indent(rows, "  ")]
