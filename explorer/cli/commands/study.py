"""study: compare rules and auctions over many markets."""

import itertools
import os
from collections.abc import Sequence
from contextlib import ExitStack
from pathlib import Path

import click

from explorer.api import drawing, figure_types
from explorer.api.campaigns import COMPARED, compare_rules
from explorer.api.drawing import Drawing
from explorer.api.files import save
from explorer.auction.market import Market
from explorer.auction.steps import NAMED_DIRECTIONS
from explorer.cli import (
    campaign_findings,
    options,
    page_options,
    terminal,
)
from explorer.cli.campaign_options import (
    MarketOptions,
    RunOptions,
    campaign,
    market_names,
    max_states,
)
from explorer.cli.option_groups import PageOptions, grouped
from explorer.reports import campaign_results, tabular
from explorer.reports.tabular import csv_line
from explorer.runtime import files
from explorer.runtime.errors import ExplorerError
from explorer.verify.studies import study as studies


@click.command(short_help="Compare rules and auctions over many markets.")
@click.option(
    "--rule", multiple=True, metavar="RULE", help="Repeat it.  [default: dgs, sankaran, ed]"
)
@options.trust_code
@options.step()
@click.option(
    "--auction",
    multiple=True,
    type=click.Choice([*NAMED_DIRECTIONS]),
    help="Repeat it.  [default: ascending]",
)
@click.option("--start", type=options.PRICES, help="One start for every auction.")
@click.option(
    "--distances",
    type=options.PRICES,
    metavar="TICKS",
    help="Start two-way auctions so far from p^min, as in 0,2,5.  [default: six, to the top value]",
)
@options.outputs(
    "Write the rows (.csv), the means (.tex, .md) or their plot (.png, .pdf, .svg).  "
    "[default: study.csv, .png in --out or outputs]"
)
@click.option("--means", type=click.Path(), metavar="FILE", help="Write them as .csv, .tex or .md.")
@page_options.figure
@max_states(studies.MAX_STATES)
@campaign
@grouped(which=MarketOptions, run=RunOptions, page=PageOptions)
def study(
    given: list[Market],
    which: MarketOptions,
    run: RunOptions,
    page: PageOptions,
    rule: Sequence[str],
    trust_code: bool,
    step: str,
    auction: Sequence[str],
    start: list[str] | None,
    distances: list[str] | None,
    output: Sequence[str],
    means: str | None,
    as_json: bool,
) -> int:
    """Compare states, paths, and shortest, longest and expected rounds, by market size or by the
    distance of the start from p^min.

    \b
    Example: explorer study --markets 100 --bidders 4-6 --items 3 -o rules.csv -o rules.png
    """
    markets, words = which.chosen(given)
    if not output and not means:
        output = [str(Path(run.out or "outputs", f"study.{x}")) for x in ("csv", "png")]
    kinds = {
        file: drawing.kind_of(file, (*tabular.KINDS, *figure_types.PICTURES)) for file in output
    }
    row_files = [file for file, kind in kinds.items() if kind == "csv"]
    later = {file: kind for file, kind in kinds.items() if kind != "csv"}
    if means:
        later[means] = drawing.kind_of(means, tabular.KINDS)
        taken = [*click.get_current_context().params["market"], *row_files]
        if os.path.realpath(means) in map(os.path.realpath, taken):
            raise click.UsageError(f"--means would overwrite {means}: choose another name")
    ticks = [options.NATURAL.convert(x, None, None) for x in distances] if distances else None
    with ExitStack() as stack, terminal.progress():
        tables = [stack.enter_context(files.atomic(x)) for x in row_files]
        count = itertools.count()

        def write(row: studies.Row) -> None:
            lines = campaign_results.row_lines(row, first=not next(count)).encode()
            for file in tables:
                file.write(lines)

        result = compare_rules(
            markets,
            rule or COMPARED,
            step=step,
            auction=auction or "ascending",
            start=start,
            distances=ticks,
            max_states=run.max_states,
            max_seconds=run.max_seconds,
            jobs=run.jobs,
            out=run.out,
            scheduler=run.scheduler,
            each_row=write,
            keep_rows=False,
            trust_code=trust_code,
        )
        if not result.markets:
            for table in tables:
                table.write(csv_line(["format", *studies.COLUMNS]).encode())
    if as_json:
        terminal.say_json(campaign_results.of_study(result))
    else:
        campaign_findings.say_study(result, words, market_names(given))
    for file in row_files:
        terminal.note(f"Wrote {file}")
    if result.means:
        _write_means(result, later, page)
    return terminal.STATUS[result.status]


def _write_means(result: studies.Study, kinds: dict[str, str], page: PageOptions) -> None:
    """A study may have taken hours, so one file that fails does not cost the others."""
    failures = []
    for file, kind in kinds.items():
        try:
            if kind in tabular.KINDS:
                save(result, file, width=page.width)
            else:
                Drawing(result, style="colour", width=page.width, legend=page.legend).write(file)
            terminal.note(f"Wrote {file}")
        except ExplorerError as error:
            failures.append(error)
    if failures:
        raise failures[0]
