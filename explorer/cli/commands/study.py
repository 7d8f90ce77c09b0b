"""study: compare rules and auctions over many markets."""

import itertools
import os
from collections.abc import Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import Any

import click

from explorer.api import drawing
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
from explorer.cli.campaign_options import campaign, chosen_markets, market_names, max_states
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
def study(
    given: list[Market], rule: Sequence[str], output: Sequence[str], as_json: bool, **how: Any
) -> int:
    """Compare states, paths, and shortest, longest and expected rounds, by market size or by the
    distance of the start from p^min.

    \b
    Example: explorer study --markets 100 --bidders 4-6 --items 3 -o rules.csv -o rules.png
    """
    (markets, words), means = chosen_markets(given, how), how.pop("means")
    width, legend = how.pop("width"), how.pop("legend")
    if not output and not means:
        output = [str(Path(how["out"] or "outputs", f"study.{x}")) for x in ("csv", "png")]
    kinds = {file: drawing.kind_of(file, (*tabular.KINDS, *drawing.PICTURES)) for file in output}
    row_files = [file for file, kind in kinds.items() if kind == "csv"]
    later = {file: kind for file, kind in kinds.items() if kind != "csv"}
    if means:
        later[means] = drawing.kind_of(means, tabular.KINDS)
        taken = [*click.get_current_context().params["market"], *row_files]
        if os.path.realpath(means) in map(os.path.realpath, taken):
            raise click.UsageError(f"--means would overwrite {means}: choose another name")
    how["auction"] = how["auction"] or "ascending"
    if how["distances"]:
        how["distances"] = [options.NATURAL.convert(x, None, None) for x in how["distances"]]
    with ExitStack() as stack, terminal.progress():
        tables, count = [stack.enter_context(files.atomic(x)) for x in row_files], itertools.count()

        def write(row: studies.Row) -> None:
            lines = campaign_results.row_lines(row, first=not next(count)).encode()
            for file in tables:
                file.write(lines)

        result = compare_rules(markets, rule or COMPARED, each_row=write, keep_rows=False, **how)
        for table in tables if not result.markets else ():
            table.write(csv_line(["format", *studies.COLUMNS]).encode())
    if as_json:
        terminal.say_json(campaign_results.of_study(result))
    else:
        campaign_findings.say_study(result, words, market_names(given))
    for file in row_files:
        terminal.note(f"Wrote {file}")
    if result.means:
        _write_means(result, later, width, legend)
    return terminal.STATUS[result.status]


def _write_means(
    result: studies.Study, kinds: dict[str, str], width: str | None, legend: bool
) -> None:
    """A study may have taken hours, so one file that fails does not cost the others."""
    failures = []
    for file, kind in kinds.items():
        try:
            if kind in tabular.KINDS:
                save(result, file, width=width)
            else:
                Drawing(result, style="colour", width=width, legend=legend).write(file)
            terminal.note(f"Wrote {file}")
        except ExplorerError as error:
            failures.append(error)
    if failures:
        raise failures[0]
