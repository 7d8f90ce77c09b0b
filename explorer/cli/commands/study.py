"""study: compare rules and auctions over many markets."""

import itertools
import os
from collections.abc import Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import Any

import click

from explorer.api import kinds
from explorer.api.drawing import STUDY_PLOTS
from explorer.api.studies import COMPARED, compare_rules
from explorer.auction.market import Market
from explorer.cli import (
    campaign_options,
    options,
    outputs,
    path_views,
    study_findings,
    terminal,
    worst,
)
from explorer.cli.help_layout import Section, SectionedCommand
from explorer.cli.options import Options
from explorer.reports import study_results, tabular
from explorer.runtime import files
from explorer.runtime.errors import log
from explorer.runtime.ownership import Output
from explorer.verify.markets import exhaustive
from explorer.verify.markets.generators import RandomMarkets
from explorer.verify.markets.source import Markets
from explorer.verify.studies import comparing
from explorer.verify.studies.means import STATISTICS
from explorer.verify.studies.study import Row, Study
from explorer.verify.studies.worst_case import TRIES

_MOST_UNASKED = 10**6
_compared = options.together(
    Section.AUCTION.option(
        "--rule",
        multiple=True,
        metavar="[LABEL=]RULE",
        help="A rule to compare, which says what sets the auctioneer may choose. Repeat it for "
        "each rule. The default is dgs, sankaran and ed, or with --worst just ed.\n"
        f"{options.RULES_HELP}",
    ),
    options.trust_code,
    options.step(),
    Section.AUCTION.option(
        "--auction",
        multiple=True,
        metavar="AUCTION",
        help="How prices move. Repeat it to compare auctions. The default is ascending.\n"
        f"{options.AUCTIONS_HELP}",
    ),
    Section.AUCTION.option(
        "--start", type=options.PRICES, help="Start every auction at these prices, such as 5,6,4."
    ),
    Section.AUCTION.option(
        "--distances",
        type=options.PRICES,
        metavar="TICKS",
        help="Start down-up and up-down at random prices that are this many ticks from p^min "
        "(or with --target max, from p^max), such as 0,2,5. The default is six distances, up to "
        "the highest value. If you give them, the auctions that take no rule start there too.",
    ),
    options.increment_and_target,
)
_measured = options.together(
    Section.MEASURE.option(
        "--measure",
        multiple=True,
        metavar="MEASURE",
        help="What to measure in each market. Repeat it for several. The default is the first "
        "five, or with --runs, rounds.\n"
        "states: the price vectors that can be reached.\n"
        "paths: the paths from the start to the end.\n"
        "shortest, longest: the rounds of those paths.\n"
        "expected: the mean rounds if each of the rule's sets is equally likely in every round.\n"
        "rounds: the rounds of a run.\n"
        "gap: the most by which a price at an end, or at that of a run, differs from p^min, "
        "or with --target max from p^max.\n"
        "ends: the price vectors at which paths end.\n"
        "revealed: the bits of their values that the bidders' demand gives away in a run.\n"
        "[LABEL=]FILE.py:NAME: your own measure, the function NAME in that file. See "
        "docs/studies.md.",
    ),
    Section.MEASURE.option(
        "--runs",
        type=options.POSITIVE,
        help="Run the auction N times in each market, instead of following all paths. Large "
        "markets need this. A single run takes the rule's first set in each round; several runs "
        "take random sets.",
    ),
    Section.MEASURE.option(
        "--revealed",
        metavar="TOP",
        help="For the measure revealed, take each value to be equally likely from 0 to TOP. The "
        "default is --max-value, or the highest value in the markets that you name.",
    ),
    Section.MEASURE.option("--median", is_flag=True, help="Give each measure's median too."),
    Section.MEASURE.option("--maximum", is_flag=True, help="Give each measure's maximum too."),
    Section.MEASURE.option(
        "--paired",
        is_flag=True,
        help="Compare two rules market by market: how often each has the lower figure, and the "
        "mean difference.",
    ),
    Section.MEASURE.option(
        "--worst",
        metavar="MEASURE",
        help="Search the markets of one size for the one where this measure is highest under one "
        f"rule, and save it. The search tries up to --markets markets, here by default {TRIES:,}.",
    ),
)
_written = options.together(
    options.outputs(
        (*kinds.MARKETS, *kinds.PLOTS_BESIDE_TABLES),
        "Write a row for each market and rule (.csv), a table of the means (.tex, .md) or a "
        "plot (.png, .pdf, .svg, .tikz). The default is study.csv and study.png, in the folder of "
        "--out or else in outputs/, with a number added if that name is taken. "
        "With --worst, write the market.",
    ),
    Section.OUTPUT.option(
        "--means",
        type=click.Path(),
        metavar="FILE",
        help="Write the table of means and standard errors as .csv, .tex or .md.",
    ),
    Section.OUTPUT.option(
        "--rules-in-columns",
        is_flag=True,
        help="In a .tex or .md table of means, give each rule a column and not a row.",
    ),
    Section.OUTPUT.option(
        "--differences",
        type=click.Path(),
        metavar="FILE",
        help="Write the --paired comparison as .csv, .tex or .md.",
    ),
    Section.OUTPUT.option(
        "--plot",
        type=click.Choice(STUDY_PLOTS),
        default="means",
        show_default=True,
        into="page",
        help="Plot the means with their standard errors, or the spread over the markets as a box "
        "plot or a histogram.",
    ),
    Section.OUTPUT.option(
        "--log/--no-log",
        into="page",
        help="Plot on a logarithmic scale, or on a linear one (the default).",
    ),
    options.style("colour"),
    options.figure,
)


@click.command(
    cls=SectionedCommand,
    short_help="Compare rules and auctions over many markets, or find the worst.",
)
@_compared
@_measured
@campaign_options.config_file(Section.MEASURE)
@_written
@campaign_options.max_states(comparing.MAX_STATES)
@campaign_options.sizes
@campaign_options.campaign
def study(
    given: list[Market],
    which: Options,
    output: Sequence[str],
    means: str | None,
    differences: str | None,
    rules_in_columns: bool,
    page: Options,
    as_json: bool,
    **how: Any,
) -> int:
    """Compare rules or auctions over many markets, by their rounds or by another measure.

    The result is a table of means with their standard errors, and a plot. The markets are random
    unless you name some. With --worst, it searches instead for the market in which a measure is
    highest. See docs/guides/comparing.md.

    Example: explorer study --markets 100 --bidders 4-6 --items 3 -o rules.png
    Example: explorer study --sizes 5x5,100x50 --markets 50 --runs 1 -o rounds.tex
    Example: explorer study --worst rounds --bidders 4 --items 2 --max-value 3
    """
    if how["worst"] is not None:
        if given:
            raise click.UsageError("--worst searches the markets of a size, and takes no MARKET")
        return worst.search(which, how, output, as_json=as_json)
    seeds_runs = bool(how["runs"] or how["measure"])
    markets, words = campaign_options.chosen(which, given, how["target"], seeds_runs=seeds_runs)
    rows, others = _files(output, means, differences, page["plot"], how["out"])
    if rows and not rows[0].named and _has_too_many_rows(markets):
        log.warning("For so many markets, no rows are written unless you add -o FILE.csv.")
        rows = []
    how |= {"seed": which["seed"], "keep_values": page["plot"] != "means"}
    how["paired"] |= bool(differences)
    result = _study(markets, rows, **how)
    if as_json:
        terminal.say_json(study_results.of_study(result))
    else:
        names = campaign_options.market_names(given)
        study_findings.say_study(result, words, names, _first_wrong(result, markets, which))
        if result.violations:
            path_views.note_falling_prices(how["rule"], how["auction"])
    for file in rows:
        outputs.say_written(file)
    if (others or differences) and not result.means:
        log.warning("No table or plot was written, since no market was finished.")
        return terminal.STATUS[result.status]
    for file in others:
        file.whole = study_findings.is_whole(result)
        if rows and not file.named:  # the plot goes with the rows
            file.path = str(Path(rows[0]).with_suffix(".png"))
    drawn = kinds.PLOTS_BESIDE_TABLES
    written = outputs.write(
        others, outputs.writer_of(result, page, drawn, rules_in_columns=rules_in_columns)
    )
    paired = outputs.write(
        filter(None, [differences]),
        outputs.writer_of(result, page, paired=True),
        whole=study_findings.is_whole(result),
    )
    return terminal.STATUS[result.status] or written or paired


def _files(
    output: Sequence[str], means: str | None, differences: str | None, plot: str, out: str | None
) -> tuple[list[Output], list[Output]]:
    """The files of rows, and of means. Names are checked first, for a study may take hours."""
    if not (output or means or differences):
        paths = (str(Path(out or "outputs", f"study.{x}")) for x in ("csv", "png"))
        rows, picture = (Output(path, named=False, in_campaign=bool(out)) for path in paths)
        return [rows], [picture]
    formats = {x: kinds.kind_of(x, (*kinds.TABLES, *kinds.PLOTS_BESIDE_TABLES)) for x in output}
    if plot != "means" and set(formats.values()) <= set(kinds.TABLES):
        raise click.UsageError("--plot needs a file to draw: add -o FILE.pdf")
    of_rows = [x for x in formats if formats[x] == "csv"]
    of_means = dict.fromkeys(filter(None, [*(x for x in formats if x not in of_rows), means]))
    for flag, file, taken in (
        ("--means", means, of_rows),
        ("--differences", differences, [*of_rows, *of_means]),
    ):
        if file:
            kinds.kind_of(file, kinds.TABLES)
            if os.path.realpath(file) in map(os.path.realpath, taken):
                raise click.UsageError(f"{flag} would overwrite {file}: choose another name")
    return [*map(Output, of_rows)], [*map(Output, of_means)]


def _has_too_many_rows(markets: Markets) -> bool:
    """A few classes of renamings can be more markets than a disk has room for."""
    if not isinstance(markets, exhaustive.AllMarkets):
        return False
    return exhaustive.count_markets(markets, exhaustive.Namings.ALL) > _MOST_UNASKED


def _study(markets: Markets, row_files: list[Output], **how: Any) -> Study:
    """Rows are written as they come, and their files appear at the end."""
    count = itertools.count()

    def write(text: str) -> None:
        for draft in drafts:
            draft.write(text.encode())

    def each_row(row: Row) -> None:
        write(study_results.row_lines(row, first=not next(count)))

    del how["worst"]
    distances = [options.NATURAL.convert(x, None, None) for x in how.pop("distances") or ()]
    with ExitStack() as stack, terminal.progress():
        drafts = [stack.enter_context(files.atomic(file)) for file in row_files]
        result = compare_rules(
            markets,
            how.pop("rule") or COMPARED,
            auction=how.pop("auction") or "ascending",
            distances=distances or None,
            measures=options.split_names(how.pop("measure")) or None,
            statistics=[name for name in STATISTICS if how.pop(name)],
            each_row=each_row if drafts else None,
            keep_rows=False,
            **how,
        )
        if not result.markets:
            write(tabular.csv_line(["format", *comparing.LABEL_COLUMNS, *result.measures]))
        for file in row_files:
            file.whole = study_findings.is_whole(result)
    return result


def _first_wrong(result: Study, markets: Markets, which: Options) -> str | None:
    """How to get the first market in which a rule went wrong, unless it is the user's own."""
    if not result.violations or isinstance(markets, list):
        return None
    number = result.violations[0].market
    if isinstance(markets, RandomMarkets):
        return campaign_options.generate_command(which, markets, number)
    assert isinstance(markets, exhaustive.AllMarkets)
    return study_findings.values_flag(exhaustive.market_numbered(markets, number))
