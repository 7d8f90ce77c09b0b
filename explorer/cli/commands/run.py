"""run: follow one path, with no graph."""

from collections.abc import Sequence

import click

from explorer.api import runs
from explorer.api.runs import Run
from explorer.auction.market import Market
from explorer.auction.notation import show_prices
from explorer.cli import market_options, options, page_options, path_views, terminal, views
from explorer.cli.option_groups import AuctionOptions, LimitOptions, PageOptions, grouped
from explorer.cli.path_outputs import PathOutputs
from explorer.cli.terminal import coloured, say
from explorer.reports import json_objects
from explorer.runtime.errors import ExplorerError, log
from explorer.runtime.stops import Status
from explorer.search.runs.run import RunResult, most_kept_rounds


@click.command(short_help="Follow one path, in a market of any size.")
@options.rule_name
@options.step()
@options.auction
@click.option(
    "--choose",
    type=click.Choice(runs.CHOICES),
    default="first",
    show_default=True,
    help="Which of the rule's sets moves in each round.",
)
@click.option(
    "--seed",
    type=options.NATURAL,
    default=0,
    show_default=True,
    help="For --choose random, and for a rule of yours that draws from random or numpy.random.",
)
@options.outputs(
    "Save the path as .json, as a table (.tex, .csv, .md), or as a plot (.svg, .pdf, .png, .tikz)."
)
@page_options.figure
@click.option("--max-rounds", type=options.POSITIVE, help="Stop after so many.")
@options.limits
@options.as_json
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
    """Run the auction once, and compare its end with p^min. Nothing is said of other paths.

    \b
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
        _say_run(result, "the first set" if choose == "first" else f"random sets of seed {seed}")
    return _write(done, outputs) if output else terminal.STATUS[done.status]


def _say_run(result: RunResult, choice: str) -> None:
    auction = result.auction
    say(auction.market, f"{views.heading(auction)}, {choice}", "")
    if result.moves is not None:
        say(path_views.route_table(auction, result.route(), result.rounds), "")
    rows = [
        ("rounds", f"{result.rounds:,}"),
        ("so far" if result.stop else "end", show_prices(auction.amounts(result.end))),
        ("p^min", show_prices(auction.amounts(auction.target))),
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
        say(terminal.filled(f"No path can end there: {auction.wrong_side}."))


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
