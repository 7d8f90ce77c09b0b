"""explore: walk every path of one market."""

from collections import Counter
from collections.abc import Sequence
from fractions import Fraction
from functools import cache, partial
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
from explorer.cli.terminal import say, table, verdict
from explorer.reports import json_objects
from explorer.reports.labels import show_fraction
from explorer.runtime.errors import Incomplete, log
from explorer.runtime.limits import Limits
from explorer.runtime.polling import Polling
from explorer.runtime.stops import Status, Stopped
from explorer.runtime.wording import show_count, show_share
from explorer.search.graphs.exploration import End, Exploration
from explorer.search.sweep.sweep import COUNTED_STATES

_SHOWN_ENDS, _SHOWN_DIGITS = 50, 50
"""--json has every end, and every digit of its chance."""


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
@options.style("print")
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
    at which a path ends). Where there are several ends, it gives the chance of each if every move
    of a state is equally likely. If the states are too many, use `explorer prove`.

    Example: explorer explore example1 -o figure1.svg
    Example: explorer explore --values "5 1; 4 1; 0 3" --rule dgs --step unit
    Example: explorer explore example1 --auction increments --increment 10
    """
    # A picture is of a small graph, which is found again in a moment.
    keep_graph = any(file.lower().endswith((*kinds.DOT, *kinds.GRAPHS)) for file in output)
    words = {key: how[key] for key in options.OF_THE_AUCTION}
    forecast = Forecast(
        cache(lambda: find_specification(**words).apply(market)), how["max_seconds"]
    )
    clock = Limits(how["max_seconds"], how["max_memory"])
    with terminal.progress(forecast):
        result = searches.explore(market, keep_graph=keep_graph, **how)
    witness, ends, reason = _witness(result), _ends(result, clock), result.searched.wrong_side
    wrong = None if ends and ends[0].chance is None else result.chance_wrong
    if as_json:
        paths = {"witness": witness, "cycle": result.cycle}
        more = {name: path and json_objects.of_path(path) for name, path in paths.items()}
        more |= json_objects.of_ends(ends, wrong, result.gap)
        terminal.say_json(json_objects.of_search(result, **more, reason=reason))
    else:
        _say_figures(result, ends, wrong)
        _say_verdict(result, witness)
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
        log.warning("No path to a wrong end is shown: %s.", error)
        return None


def _ends(result: Exploration, clock: Limits) -> Sequence[End]:
    try:
        with terminal.progress(), Polling(clock.poll_with_memory):
            ends = result.ends
    except (Incomplete, Stopped) as cut:
        why = str(cut.stop if isinstance(cut, Stopped) else cut)
        log.warning("The chances of the ends are not worked out: %s.", why)
        return [End(prices, None) for prices in sorted(result.sinks)]
    if ends and ends[0].chance is None and not result.stop:
        why = "the cycles are too tangled" if result.cycle else "for that, add --count-paths"
        log.warning("The chances of the ends are not worked out: %s.", why)
    return ends


def _say_figures(result: Exploration, ends: Sequence[End], wrong: Fraction | None) -> None:
    market = result.market
    rows = [("states", f"{result.states:,}"), ("arcs", f"{result.arcs:,}")]
    if not result.stopped and not result.cycle:
        paths = (
            "not counted (see --count-paths)" if result.paths is None else views.count(result.paths)
        )
        rows += [
            ("paths", paths),
            ("rounds", views.rounds_of_paths(result.shortest, result.longest)),
        ]
    has_chances = any(end.chance not in (None, 1) for end in ends)
    where = "where paths end, and the chance of each" if has_chances else "where paths end"
    rows += [("sinks", f"{len(ends):,} ({where})")]
    rows += [("", line) for line in _end_lines(result, ends, with_chances=has_chances)]
    if wrong is not None:
        endless = Fraction(1 - sum(end.chance or 0 for end in ends))
        totals = {"of a wrong end": wrong, "of no end": endless}
        rows += [
            ("chance", f"{what}: {'  '.join(_chance(x))}")
            for what, x in totals.items()
            if 0 < x < 1
        ]
    rows += [views.goal(result.searched)]
    if result.gap and any(result.gap):
        rows += [("gap", views.gap(result.searched, result.gap))]
    rows += [("seconds", f"{result.seconds:.3f}")]
    say(views.title(market), views.heading(result.searched), "", table(rows), "")


def _end_lines(result: Exploration, ends: Sequence[End], *, with_chances: bool) -> list[str]:
    every, wrong = (
        Counter(x.prices for x in states) for states in (result.last_states, result.wrong_ends)
    )
    rows = []
    for prices, chance in ends[:_SHOWN_ENDS]:
        mark = "wrong" if wrong[prices] == every[prices] else "wrong with some memories"
        row = [
            views.prices(result.market, prices),
            *(_chance(chance) if with_chances and chance else []),
        ]
        rows.append([*row, mark if wrong[prices] and wrong != every else ""])
    more = ["… (all are in --json)"] if len(ends) > _SHOWN_ENDS else []
    return [*table(rows, " >").splitlines(), *more]


def _chance(chance: Fraction) -> list[str]:
    """As a percentage, and as a fraction."""
    exact = show_fraction(chance)
    share = show_share(*chance.as_integer_ratio())
    return [share, exact if len(exact) <= _SHOWN_DIGITS else "(exact in --json)"]


def _say_verdict(result: Exploration, witness: Path | None) -> None:
    auction = result.searched
    violated = partial(verdict, Status.VIOLATED, step=result.step)
    terminal.say_assumed(result.assumptions)
    if result.wrong_ends:
        ends = show_count(len({state.prices for state in result.wrong_ends}), "price vector")
        if auction.target.is_a_point:
            say(violated(f"paths end at {ends} other than {auction.target}"))
        else:
            say(violated(f"at {ends}, a path ends and misses the target, {auction.target}"))
        if reason := auction.wrong_side:
            say(f"No path can end at {auction.target}: {reason}.")
    if witness:
        missed = auction.target if auction.target.is_a_point else "the target"
        say("", f"A path that misses {missed}:", path_views.path_table(auction, witness))
        if lines := path_views.where_it_went_wrong(auction, witness):
            say("", *lines)
    if result.cycle:
        say(*([""] if result.wrong_ends else []), violated("some path never ends"), "")
        say(*path_views.cycle_lines(auction, result.cycle))
    if result.stopped:
        say(verdict("incomplete", f"{result.stopped}; the figures are those so far", result.step))
    elif not result.is_violated:
        say(verdict(result.status, f"every path ends {auction.target.where}", result.step))
