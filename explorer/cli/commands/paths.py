"""paths: count, list and sample the paths."""

from collections.abc import Iterator, Sequence
from itertools import islice
from typing import Any

import click

from explorer.api import drawing
from explorer.api.drawing import Drawing
from explorer.api.files import PATHS, save
from explorer.api.paths import Paths
from explorer.api.searches import explore, unwrapped
from explorer.auction import amounts
from explorer.auction.market import Market
from explorer.auction.path import Path
from explorer.cli import market_options, options, page_options, terminal, views
from explorer.cli.terminal import say
from explorer.reports import json_objects
from explorer.runtime.stops import Status
from explorer.runtime.wording import show_count


@click.command(short_help="Count, list and sample the paths.")
@market_options.one_market
@options.rule
@options.step()
@options.auction
@click.option("--list", "listed", is_flag=True, help="List the paths, as they are needed.")
@click.option("--limit", type=options.POSITIVE, metavar="N", help="List only the first N.")
@click.option("--sample", type=options.POSITIVE, metavar="N", help="Draw N paths uniformly.")
@click.option("--seed", type=int, default=0, show_default=True, help="For --sample.")
@click.option("--shortest", is_flag=True, help="Show a path with the fewest rounds.")
@click.option("--longest", is_flag=True, help="Show a path with the most rounds.")
@click.option("--through", type=options.PRICES, multiple=True, help="Only paths through these.")
@options.outputs(
    "Save the first path shown as .json, as a table (.tex, .csv, .md), or as a plot (.svg, .pdf, "
    ".png, .tikz)."
)
@page_options.figure
@options.jobs
@click.option("--max-states", type=options.POSITIVE, metavar="N", help="Stop after so many.")
@options.limits
@options.as_json
def paths(
    market: Market, through: Sequence[list[str]], output: Sequence[str], as_json: bool, **how: Any
) -> int:
    """Count the paths exactly, and show some as tables of round, prices, demand and set.

    \b
    Example: explorer paths example1 --step unit --sample 1 --seed 7
    """
    wanted = {key: how.pop(key) for key in ("shortest", "longest", "sample", "listed", "limit")}
    seed, width, legend = (how.pop(key) for key in ("seed", "width", "legend"))
    kinds = [drawing.kind_of(file, (*PATHS, *drawing.PICTURES, "tikz")) for file in output]
    if output and not any(wanted.values()):
        raise click.UsageError("-o needs a path: add --shortest, --longest, --sample or --list")
    keep = bool(through) or any(wanted.values())
    with terminal.progress():
        result = explore(market, count_paths=not keep, keep_graph=keep, **how)
    auction = unwrapped(result).auction
    report = json_objects.about(market) | {"status": result.status, "stopped": result.stopped}
    report |= json_objects.of_auction(auction) | {"step": result.step}
    report["assumptions"] = result.assumptions
    if result.stopped:
        if as_json:
            terminal.say_json(
                report | dict.fromkeys(("paths", "shortest", "longest")) | {"shown": []}
            )
        cause = f"paths need the whole graph, but {result.stopped}"
        cause += "; a sink other than p^min was found" * (result.status == Status.VIOLATED)
        return terminal.fail(cause, terminal.STATUS[result.status])
    chosen = Paths(result, through=through) if keep else None
    count = chosen.count if chosen else result.paths or 0
    fewest, most = result.shortest, result.longest
    if chosen and through:
        ends = (len(chosen.shortest()) - 1, len(chosen.longest()) - 1) if count else (None, None)
        fewest, most = ends

    def shown() -> Iterator[tuple[str, Path]]:
        return _shown(chosen, seed, **wanted) if chosen and count else iter(())

    for file, kind in zip(output, kinds, strict=True):
        for _, first in islice(shown(), 1):
            if kind in PATHS:
                save(first, file, width=width)
            else:
                Drawing(first, width=width, legend=legend).write(file)
            terminal.note(f"Wrote {file}")
    if as_json:
        figures = {"paths": amounts.text(count), "shortest": fewest, "longest": most}
        listed = ({"name": name, "rounds": json_objects.of_path(path)} for name, path in shown())
        terminal.say_json(report | figures | {"shown": listed})
    else:
        rows = [("through", f"({', '.join(prices)})") for prices in through]
        rows += [("paths", views.count(count))]
        rows += [("rounds", f"{fewest:,} to {most:,}")] if count else []
        say(market, views.heading(auction), "", terminal.table(rows))
        terminal.say_assumed(result.assumptions)
        if result.status == Status.VIOLATED:
            cause = auction.wrong_side or "not every path ends at p^min"
            say("", f"{terminal.coloured(Status.VIOLATED)}: {cause}")
        for k, (name, path) in enumerate(shown()):
            rounds = show_count(len(path) - 1, "round")
            say("", f"{name}: {rounds}", views.path_table(path, keyed=not k))
    return terminal.STATUS[result.status]


def _shown(chosen: Paths, seed: int, **wanted: Any) -> Iterator[tuple[str, Path]]:
    if wanted["shortest"]:
        yield "shortest", chosen.shortest()
    if wanted["longest"]:
        yield "longest", chosen.longest()
    if wanted["sample"]:
        for k, path in enumerate(chosen.sample(wanted["sample"], seed=seed)):
            yield f"sample {k + 1}", path
    if wanted["listed"] or wanted["limit"]:
        for k, path in zip(range(wanted["limit"] or chosen.count), chosen, strict=False):
            yield f"path {k + 1}", path
