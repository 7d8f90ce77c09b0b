"""explore: walk every path of one market."""

from collections.abc import Sequence
from typing import Any

import click

from explorer.api import searches
from explorer.api.searches import Exploration, unwrapped
from explorer.auction.market import Market
from explorer.auction.path import Path
from explorer.cli import market_options, options, rule_hints, terminal, views
from explorer.cli.forecast import Forecast
from explorer.cli.help_layout import Section, SectionedCommand
from explorer.cli.option_groups import AuctionOptions, LimitOptions, PageOptions, grouped
from explorer.cli.outputs import Outputs, figure_options
from explorer.cli.terminal import coloured, say, table
from explorer.reports import json_objects
from explorer.runtime.errors import Incomplete, log
from explorer.runtime.stops import Status
from explorer.runtime.wording import at_most, show_count
from explorer.search.sweep.frontier import SweepTask
from explorer.search.sweep.sweep import COUNTED_STATES

_SHOWN_SINKS = 8


@click.command(
    cls=SectionedCommand, short_help="Follow every path, and check that each ends at p^min."
)
@Section.SHOW.option(
    "--count-paths",
    is_flag=True,
    help=f"Count the paths even if there are more than {COUNTED_STATES:,} states.",
)
@options.rule
@options.step()
@options.auction
@options.outputs(
    "Write the graph of all paths as a figure (.svg, .pdf, .png, .tex, .tikz, .dot), an "
    "interactive page (.html) or data (.json, .graphml)."
)
@figure_options
@options.as_json
@options.max_states
@options.limits
@options.jobs
@Section.LIMITS.option(
    "--checkpoint",
    type=click.Path(),
    metavar="DIR",
    help="Save the progress in this folder. The same command then resumes where it stopped.",
)
@market_options.one_market
@grouped(chosen=AuctionOptions, limits=LimitOptions, page=PageOptions)
def explore(
    market: Market,
    chosen: AuctionOptions,
    limits: LimitOptions,
    page: PageOptions,
    output: Sequence[str],
    force: bool,
    count_paths: bool,
    checkpoint: str | None,
    as_json: bool,
) -> int:
    """Follow every path that the auction can take, and check that each ends at p^min.

    p^min is the minimum Walrasian price vector. The report counts the states (the price vectors
    that can be reached), the arcs (the moves between them), the paths, and the sinks (the states
    at which a path ends). If the states are too many, use `explorer prove`.

    Example: explorer explore example1 -o figure1.svg
    Example: explorer explore --values "5 1; 4 1; 0 3" --rule dgs --step unit
    """
    outputs = Outputs(output, page, force)
    with terminal.progress():
        auction = chosen.specification().apply(market)
    task = SweepTask(auction, count_paths or None, outputs.need_the_graph)
    forecast = Forecast(auction, limits.max_seconds)
    with terminal.progress(forecast):
        result = searches.explore_task(
            task, limits.jobs, limits.max_states, limits.max_seconds, limits.max_memory, checkpoint
        )
    witness = _witness(result)
    if as_json:
        extra: dict[str, Any] = {
            "witness": witness and json_objects.of_path(witness),
            "reason": auction.wrong_side,
            "seconds": result.seconds,
        }
        terminal.say_json(
            json_objects.about(market) | json_objects.of_exploration(unwrapped(result)) | extra
        )
    else:
        _say_exploration(result, witness)
        if witness and not auction.wrong_side:
            rule_hints.note_falling_prices([chosen.rule], [chosen.auction])
    if result.stopped and checkpoint:
        log.warning("To resume from what is saved in %s, run the same command again.", checkpoint)
    if result.stopped:
        forecast.advise()
    return outputs.write(result)


def _witness(result: Exploration) -> Path | None:
    try:
        with terminal.progress():
            return result.witness
    except Incomplete as error:
        log.warning("No path that misses p^min is shown: %s.", error)
        return None


def _say_exploration(result: Exploration, witness: Path | None) -> None:
    rows = [("states", f"{result.states:,}"), ("arcs", f"{result.arcs:,}")]
    if not result.stopped:
        paths = (
            "not counted (see --count-paths)" if result.paths is None else views.count(result.paths)
        )
        rows += [
            ("paths", paths),
            ("rounds", views.rounds_of_paths(result.shortest, result.longest)),
        ]
    sinks = at_most(_SHOWN_SINKS, (views.prices(result.market, p) for p in result.sinks), "…")
    rows += [("sinks", f"{len(result.sinks):,} (where paths end)"), *(("", x) for x in sinks)]
    rows += [("p^min", views.prices(result.market, result.p_min))]
    rows += [("seconds", f"{result.seconds:.3f}")]
    auction = unwrapped(result).auction
    say(result.market, views.heading(auction), "", table(rows), "")
    terminal.say_assumed(result.assumptions)
    if result.status == Status.VIOLATED:
        wrong = sum(sink != result.p_min for sink in result.sinks)
        ends = show_count(wrong, "price vector")
        say(f"{coloured(Status.VIOLATED)}: paths end at {ends} other than p^min")
        if reason := auction.wrong_side:
            say(f"No path can end at p^min: {reason}.")
        if witness:
            say("", "A path that misses p^min:", views.path_table(witness))
            if not auction.wrong_side and not auction.directions.is_two_way:
                say("", *rule_hints.where_it_went_wrong(auction, witness))
    if result.stopped:
        say(f"{coloured('incomplete')}: {result.stopped}; the figures are those so far")
    elif result.status != Status.VIOLATED:
        say(f"{coloured(result.status)}: every path ends at p^min")
