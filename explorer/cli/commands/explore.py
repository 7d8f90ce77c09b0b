"""explore: walk every path of one market."""

from collections.abc import Sequence
from functools import cache
from typing import Any

import click

from explorer.api import kinds, searches
from explorer.api.names import find_specification
from explorer.auction.market import Market
from explorer.auction.path import Path
from explorer.cli import market_options, options, outputs, path_views, terminal, views
from explorer.cli.forecast import Forecast
from explorer.cli.help_layout import Section, SectionedCommand
from explorer.cli.options import Options
from explorer.cli.terminal import coloured, say, table
from explorer.reports import json_objects
from explorer.runtime.errors import Incomplete, log
from explorer.runtime.stops import Status
from explorer.runtime.wording import at_most, show_count
from explorer.search.sweep.exploration import Exploration
from explorer.search.sweep.sweep import COUNTED_STATES

_SHOWN_SINKS = 8


@click.command(
    cls=SectionedCommand, short_help="Follow every path, and check that each ends at p^min."
)
@Section.SHOW.option(
    "--count-paths",
    is_flag=True,
    default=None,
    help=f"Count the paths even if there are more than {COUNTED_STATES:,} states.",
)
@options.rule
@options.step()
@options.auction
@options.outputs(
    (*kinds.FIGURES, *kinds.GRAPHS),
    "Write the graph of all paths as a figure (.svg, .pdf, .png, .tex, .tikz, .dot), an "
    "interactive page (.html) or data (.json, .graphml).",
)
@options.graph_figure
@options.force("Draw the graph even if it is too large to read.")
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
def explore(market: Market, output: Sequence[str], page: Options, as_json: bool, **how: Any) -> int:
    """Follow every path that the auction can take, and check that each ends at p^min.

    p^min is the minimum Walrasian price vector. The report counts the states (the price vectors
    that can be reached), the arcs (the moves between them), the paths, and the sinks (the states
    at which a path ends). If the states are too many, use `explorer prove`.

    Example: explorer explore example1 -o figure1.svg
    Example: explorer explore --values "5 1; 4 1; 0 3" --rule dgs --step unit
    """
    # A picture is of a small graph, which is found again in a moment.
    keep_graph = any(file.lower().endswith((*kinds.DOT, *kinds.GRAPHS)) for file in output)
    words = (how[key] for key in ("rule", "step", "auction", "start"))
    forecast = Forecast(cache(lambda: find_specification(*words).apply(market)), how["max_seconds"])
    with terminal.progress(forecast):
        result = searches.explore(market, keep_graph=keep_graph, **how)
    witness, reason = _witness(result), result.searched.wrong_side
    if as_json:
        rounds = witness and json_objects.of_path(witness)
        terminal.say_json(json_objects.of_search(result, witness=rounds, reason=reason))
    else:
        _say_exploration(result, witness)
        if witness and not reason:
            path_views.note_falling_prices([how["rule"]], [result.auction])
    if result.stopped:
        if folder := how["checkpoint"]:
            log.warning("To resume from what is saved in %s, run the same command again.", folder)
        forecast.find_auction = lambda: result.searched
        forecast.advise()
    written = outputs.write_graph(result, output, page)
    return terminal.STATUS[result.status] or written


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
    auction = result.searched
    say(views.title(result.market), views.heading(auction), "", table(rows), "")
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
                say("", *path_views.where_it_went_wrong(auction, witness))
    if result.stopped:
        say(f"{coloured('incomplete')}: {result.stopped}; the figures are those so far")
    elif result.status != Status.VIOLATED:
        say(f"{coloured(result.status)}: every path ends at p^min")
