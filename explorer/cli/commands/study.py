"""study: compare rules and auctions over many markets."""

from dataclasses import asdict
from itertools import islice

import click

from explorer.api.studies import COMPARED, compare_rules
from explorer.auction.market import Market
from explorer.cli import options, rule_hints, study_findings, study_options, terminal, worst
from explorer.cli.campaign_options import (
    MarketOptions,
    RunOptions,
    campaign,
    config_file,
    market_names,
    max_states,
    sizes,
)
from explorer.cli.help_layout import Section, SectionedCommand
from explorer.cli.option_groups import PageOptions, grouped
from explorer.cli.study_files import StudyFiles
from explorer.cli.study_options import Compared, Measured, Written
from explorer.reports import study_results
from explorer.verify.markets.exhaustive import AllMarkets
from explorer.verify.markets.generators import RandomMarkets
from explorer.verify.markets.source import Markets
from explorer.verify.studies import comparing
from explorer.verify.studies.study import Study


@click.command(
    cls=SectionedCommand,
    short_help="Compare rules and auctions over many markets, or find the worst.",
)
@study_options.compared
@study_options.measured
@config_file(Section.MEASURE)
@study_options.written
@max_states(comparing.MAX_STATES)
@sizes
@campaign
@grouped(
    which=MarketOptions,
    compared=Compared,
    measured=Measured,
    written=Written,
    run=RunOptions,
    page=PageOptions,
)
def study(
    given: list[Market],
    which: MarketOptions,
    compared: Compared,
    measured: Measured,
    written: Written,
    run: RunOptions,
    page: PageOptions,
    as_json: bool,
) -> int:
    """Compare rules or auctions over many markets, by their rounds or by another measure.

    The result is a table of means with their standard errors, and a plot. The markets are random
    unless you name some. With --worst, it searches instead for the market in which a measure is
    highest. See docs/guides/comparing.md.

    Example: explorer study --markets 100 --bidders 4-6 --items 3 -o rules.png
    Example: explorer study --sizes 5x5,100x50 --markets 50 --runs 1 -o rounds.tex
    Example: explorer study --worst rounds --bidders 4 --items 2 --max-value 3
    """
    if measured.worst is not None:
        if given:
            raise click.UsageError("--worst searches the markets of a size, and takes no MARKET")
        return worst.search(which, compared, measured, written, run, as_json=as_json)
    markets, words = which.chosen(given, seeds_runs=bool(measured.runs or measured.measure))
    outputs = StudyFiles(written, page, run.out)
    distances = None
    if compared.distances:
        distances = [options.NATURAL.convert(x, None, None) for x in compared.distances]
    with outputs.taking_rows(), terminal.progress():
        result = compare_rules(
            markets,
            compared.rule or COMPARED,
            step=compared.step,
            auction=compared.auction or "ascending",
            start=compared.start,
            distances=distances,
            runs=measured.runs,
            seed=which.seed,
            measures=options.split_names(measured.measure) or None,
            statistics=measured.statistics,
            paired=measured.paired or bool(written.differences),
            each_row=outputs.write_row,
            keep_rows=False,
            keep_values=written.plot != "means",
            trust_code=compared.trust_code,
            **asdict(run),
        )
        outputs.end_rows(result)
    if as_json:
        terminal.say_json(study_results.of_study(result))
    else:
        first_wrong = _first_wrong(result, markets, which)
        study_findings.say_study(result, words, market_names(given), first_wrong)
        if result.violations:
            rule_hints.note_falling_prices(compared.rule, compared.auction)
    outputs.write(result)
    return terminal.STATUS[result.status]


def _first_wrong(result: Study, markets: Markets, which: MarketOptions) -> str | None:
    """How to get the first market in which a rule went wrong, unless it is the user's own."""
    if not result.violations or isinstance(markets, list):
        return None
    number = result.violations[0].market
    if isinstance(markets, RandomMarkets):
        return which.generate_command(number)
    assert isinstance(markets, AllMarkets)
    return study_findings.values_flag(next(islice(markets, number, None)))
