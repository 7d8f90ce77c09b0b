"""study --worst: find the market of a size with the most of a measure, and save it."""

from dataclasses import asdict

import click

from explorer.api import drawing
from explorer.api.files import MARKETS, save
from explorer.api.worst_cases import find_worst
from explorer.cli import study_findings, terminal
from explorer.cli.campaign_options import MarketOptions, RunOptions, flag, was_given
from explorer.cli.replay import market_file_name
from explorer.cli.study_options import Compared, Measured, Written
from explorer.reports import study_results
from explorer.reports.market_files import market_text
from explorer.runtime.errors import ExplorerError
from explorer.runtime.wording import show_count
from explorer.verify.markets.generators import QUANTITY_OPTIONS, RandomMarkets
from explorer.verify.studies.worst_case import TRIES, WorstCase

_OF_MEANS_ONLY = (
    *("distances", "measure", "median", "maximum", "paired"),
    *("means", "differences", "plot", "log", "style", "width", "height", "legend"),
)


def search(
    which: MarketOptions,
    compared: Compared,
    measured: Measured,
    written: Written,
    run: RunOptions,
    *,
    as_json: bool,
) -> int:
    """Return the exit status."""
    assert measured.worst is not None
    _refuse_what_does_not_apply(which, compared)
    for file in written.output:
        drawing.kind_of(file, MARKETS)
    bidders, items = _one_size(which)
    with terminal.progress():
        worst = find_worst(
            measured.worst,
            bidders=bidders,
            items=items,
            max_value=which.max_value,
            rule=compared.rule[0] if compared.rule else "ed",
            step=compared.step,
            auction=compared.auction[0] if compared.auction else "ascending",
            start=compared.start,
            runs=measured.runs,
            markets=which.markets if was_given("markets") else TRIES,
            all_markets=which.all_markets,
            seed=which.seed,
            trust_code=compared.trust_code,
            **asdict(run),
        )
    saved, failure = _save(worst, written, run.out)
    if as_json:
        terminal.say_json(study_results.of_worst(worst, saved[0] if saved else None))
    else:
        size = f"{show_count(bidders, 'bidder')} × {show_count(items, 'item')}"
        study_findings.say_worst(worst, f"{size}, tick 1, values up to {which.max_value:,}")
    for file in saved:
        terminal.note(f"Wrote {file}")
    if failure:
        terminal.fail(failure, terminal.BAD_INPUT)
    return terminal.STATUS[worst.status] or (terminal.BAD_INPUT if failure else 0)


def _refuse_what_does_not_apply(which: MarketOptions, compared: Compared) -> None:
    extra = [name for name in _OF_MEANS_ONLY if was_given(name)]
    if which.max_reserve:
        extra.append("max_reserve")
    if which.generator != "uniform":
        extra.append("generator")
    extra += [x for x in QUANTITY_OPTIONS if getattr(which, x) != getattr(RandomMarkets, x)]
    if extra:
        raise click.UsageError(f"{flag(extra[0])} does not go with --worst")
    if which.all_markets and was_given("markets"):
        raise click.UsageError("--markets does not go with --all-markets")
    if len(compared.rule) > 1 or len(compared.auction) > 1:
        raise click.UsageError("--worst is about one --rule in one --auction")


def _one_size(which: MarketOptions) -> tuple[int, int]:
    sizes = which.random(1).sizes or [*zip(which.bidders, which.items, strict=True)]
    if len(set(sizes)) > 1:
        raise click.UsageError("--worst needs one size, as in --bidders 5 --items 3")
    return sizes[0]


def _save(
    worst: WorstCase, written: Written, folder: str | None
) -> tuple[list[str], ExplorerError | None]:
    """The files written, and the first failure."""
    if worst.market is None:
        return [], None
    text = market_text(worst.market, "toml")
    default = market_file_name(folder or "outputs", f"worst-{worst.measure}", text)
    saved, failure = [], None
    for file in written.output or [default]:
        try:
            save(worst.market, file)
            saved.append(file)
        except ExplorerError as error:
            failure = failure or error
    return saved, failure
