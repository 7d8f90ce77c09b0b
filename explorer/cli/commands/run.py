"""run: follow one path, with no graph."""

from collections.abc import Sequence

import click

from explorer.api import runs
from explorer.api.runs import Run
from explorer.auction.market import Market
from explorer.cli import market_options, options, page_options, path_views, terminal, views
from explorer.cli.help_layout import Section, SectionedCommand
from explorer.cli.option_groups import AuctionOptions, LimitOptions, PageOptions, grouped
from explorer.cli.path_outputs import PathOutputs
from explorer.cli.terminal import coloured, say
from explorer.reports import json_objects
from explorer.runtime.errors import ExplorerError, log
from explorer.runtime.stops import Status
from explorer.search.runs.run import RunResult, most_kept_rounds


@click.command(cls=SectionedCommand, short_help="Run the auction once, in a market of any size.")
@options.rule_name
@options.step()
@options.auction
@Section.AUCTION.option(
    "--choose",
    type=click.Choice(runs.CHOICES),
    default="first",
    show_default=True,
    help="Where the rule allows several sets, take the first or a random one. The order and "
    "the chances are in docs/commands.md.",
)
@Section.AUCTION.option(
    "--seed",
    type=options.NATURAL,
    default=0,
    show_default=True,
    help="Seed the draws of --choose random, and those that your own rule makes from random "
    "or numpy.random.",
)
@options.outputs(
    "Write the path as data (.json), a table (.tex, .csv, .md) or a plot of its prices "
    "(.svg, .pdf, .png, .tikz)."
)
@page_options.figure
@options.as_json
@Section.LIMITS.option(
    "--max-rounds", type=options.POSITIVE, help="Stop as incomplete after this many rounds."
)
@options.limits
@market_options.one_market
@grouped(chosen=AuctionOptions, limits=LimitOptions, page=PageOptions)
def run(
    market: Market,
    chosen: AuctionOptions,
    limits: LimitOptions,
    page: PageOptions,
    choose: str,
    seed: int,
    max_rounds: int | None,
    output: Sequence[str],
    as_json: bool,
) -> int:
    """Run the auction once, and check that it ends at the minimum Walrasian prices, p^min.

    This follows a single path, so it serves markets that are far too large for `explorer explore`.
    It says nothing about the other paths.

    Example: explorer run houses
    Example: explorer run example1 --rule dgs --choose random --seed 7
    """
    outputs = PathOutputs(output, page)
    with terminal.progress():
        done = runs.run(
            market,
            rule=chosen.rule,
            step=chosen.step,
            auction=chosen.auction,
            start=chosen.start,
            choose=choose,
            seed=seed,
            max_rounds=max_rounds,
            max_seconds=limits.max_seconds,
            max_memory=limits.max_memory,
        )
    result = done._result
    if result.moves is None:
        log.warning(
            "A path of over %s rounds is not kept.", f"{most_kept_rounds(result.auction):,}"
        )
    if as_json:
        report = json_objects.about(market) | json_objects.of_run(result)
        report |= {"choose": choose, "seed": seed, "reason": result.auction.wrong_side}
        path = (
            None if result.moves is None else json_objects.of_route(result.auction, result.route())
        )
        terminal.say_json(report | {"seconds": done.seconds, "path": path})
    else:
        first, drawn = "the first set in each round", f"a random set in each round (seed {seed})"
        _say_run(result, first if choose == "first" else drawn)
    return _write(done, outputs) if output else terminal.STATUS[done.status]


def _say_run(result: RunResult, choice: str) -> None:
    auction = result.auction
    say(auction.market, f"{views.heading(auction)}, {choice}", "")
    if result.moves is not None:
        say(path_views.route_table(auction, result.route(), result.rounds), "")
    rows = [
        ("rounds", f"{result.rounds:,}"),
        (
            "so far" if result.stop else "end",
            views.prices(auction.market, auction.amounts(result.end)),
        ),
        ("p^min", views.prices(auction.market, auction.amounts(auction.target))),
        ("seconds", f"{result.seconds:.3f}"),
    ]
    say(views.fitted(rows), "")
    if result.status is Status.INCOMPLETE:
        verdict = f"{result.stop}; the path had not ended"
    elif result.status is Status.VIOLATED:
        verdict = f"this path ends away from p^min, {path_views.misses(auction, result.end)}"
    else:
        verdict = "this path ends at p^min; no other path was tried"
    say(f"{coloured(result.status)}: {verdict}")
    if result.status is Status.VIOLATED and auction.wrong_side:
        say(terminal.filled(f"No path can end at p^min: {auction.wrong_side}."))


def _write(done: Run, outputs: PathOutputs) -> int:
    """Return the exit status, in which a violation outranks a failure to write."""
    status = terminal.STATUS[done.status]
    if done.stopped:
        log.warning("No file was written, since the path had not ended.")
        return status
    try:
        path = done.path
    except ExplorerError as error:
        terminal.fail(error, terminal.BAD_INPUT)
        return status or terminal.BAD_INPUT
    written = outputs.write(path)
    return status or written
