"""run: follow one path, with no graph."""

from collections.abc import Sequence
from typing import Any

import click

from explorer.api import kinds, searches
from explorer.auction.market import Market
from explorer.auction.path import rounds_through
from explorer.auction.state import ticks_of
from explorer.cli import market_options, options, outputs, path_views, terminal, views
from explorer.cli.help_layout import Section, SectionedCommand
from explorer.cli.options import Options
from explorer.cli.terminal import say, verdict
from explorer.reports import json_objects
from explorer.runtime.errors import log
from explorer.runtime.limits import Limits
from explorer.runtime.stops import Status
from explorer.search.cells.revealed import Revealed, checked_top
from explorer.search.runs.run import Run, most_kept_rounds


@click.command(cls=SectionedCommand, short_help="Run the auction once, in a market of any size.")
@options.rule_name
@options.step()
@options.auction
@Section.AUCTION.option(
    "--choose",
    type=click.Choice(searches.CHOICES),
    default="first",
    show_default=True,
    help="Where there are several sets or moves, take the first or a random one. The order and "
    "the chances are in docs/commands.md.",
)
@Section.AUCTION.option(
    "--seed",
    type=options.NATURAL,
    default=0,
    show_default=True,
    help="Seed the draws of --choose random, and those that your own code makes from random "
    "or numpy.random.",
)
@options.outputs(
    (*kinds.PATHS, *kinds.PLOTS_BESIDE_TABLES),
    "Write the path as data (.json), a table (.tex, .csv, .md) or a plot of its prices "
    "(.svg, .pdf, .png, .tikz).",
)
@options.style("print")
@options.figure
@options.revealed
@options.as_json
@Section.LIMITS.option(
    "--max-rounds",
    type=options.POSITIVE,
    help="Stop as incomplete after this many rounds. For an auction that takes no rule, the "
    "default is 1,000,000.",
)
@options.limits
@market_options.one_market
def run(
    market: Market, output: Sequence[str], page: Options, top: str | None, as_json: bool, **how: Any
) -> int:
    """Run the auction once, and check that it ends at the minimum Walrasian prices, p^min.

    This follows a single path, so it serves markets that are far too large for `explorer explore`.
    It says nothing about the other paths.

    Example: explorer run houses
    Example: explorer run example1 --rule dgs --choose random --seed 7
    """
    clock, choose, seed = Limits(how["max_seconds"], how["max_memory"]), how["choose"], how["seed"]
    if top is not None:
        checked_top(market, top)
    with terminal.progress():
        result = searches.run(market, **how)
    auction, path = result.searched, None
    if result.moves is None:
        log.warning("A path of over %s rounds is not kept.", f"{most_kept_rounds(auction):,}")
    else:
        path = json_objects.of_rounds(rounds_through(result.route()))
    given_away, counted = None, 0
    if top is not None:
        given_away, counted = path_views.revealed_within(clock, result, top)
    if as_json:
        report = json_objects.of_search(result, choose=choose, seed=seed, reason=auction.wrong_side)
        report["gap"] = result.gap and result.gap._asdict()
        if top is not None:
            report["revealed"] = given_away and json_objects.of_revealed(given_away)
        terminal.say_json(report | {"came_back": result.came_back, "path": path})
    else:
        each = f"{'set' if result.rule else 'move'} in each round"
        first, drawn = f"the first {each}", f"a random {each} (seed {seed})"
        _say_run(result, first if choose == "first" else drawn, given_away)
    if output and result.stopped:
        log.warning("No file was written, since the path had not ended.")
        output = ()
    writer = outputs.writer_of(result, page, kinds.PLOTS_BESIDE_TABLES)
    written = outputs.write(output, outputs.within(clock, writer))
    return terminal.STATUS[result.status] or written or counted


def _say_run(result: Run, choice: str, given_away: Revealed | None) -> None:
    auction = result.searched
    say(views.title(auction.market), f"{views.heading(auction)}, {choice}", "")
    if result.moves is not None:
        say(path_views.route_table(auction, result.route(), result.rounds), "")
    rows = [
        ("rounds", f"{result.rounds:,}"),
        (
            "so far" if result.stop or result.came_back else "end",
            views.prices(result.market, result.end),
        ),
        views.goal(auction),
        ("seconds", f"{result.seconds:.3f}"),
    ]
    say(views.fitted(rows), "")
    if given_away:
        say(views.revealed(given_away), "")
    if result.status == Status.INCOMPLETE:
        words = f"{result.stop}; the path had not ended"
    elif result.came_back:
        words = "this path comes back to a state that it has passed, so it need never end"
    elif result.is_wrong and auction.target.is_a_point:
        where = path_views.misses(auction, ticks_of(result.last))
        words = f"this path ends away from {auction.target}, {where}"
    elif result.is_wrong:
        words = f"this path misses the target, {auction.target}"
    else:
        words = f"this path ends {auction.target.where}; no other path was tried"
    say(verdict(result.status, words, result.step))
    if result.status == Status.VIOLATED and auction.wrong_side:
        say(terminal.filled(f"No path can end at {auction.target}: {auction.wrong_side}."))
