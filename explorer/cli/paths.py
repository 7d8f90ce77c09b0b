"""paths."""

from collections.abc import Iterator, Sequence
from itertools import islice
from typing import Any

import click

from explorer.auction import amounts
from explorer.auction.market import Market
from explorer.auction.notation import show_count
from explorer.auction.rules import Path
from explorer.cli import options, terminal, views
from explorer.cli.terminal import say
from explorer.figures import drawing
from explorer.formats import reports
from explorer.search.exploration import VIOLATED, explore
from explorer.search.paths import Paths


@click.command(short_help="Count, list and sample the paths.")
@options.one_market
@options.rule
@options.step()
@click.option("--list", "listed", is_flag=True, help="List the paths, as they are needed.")
@click.option("--limit", type=options.POSITIVE, metavar="N", help="List only the first N.")
@click.option("--sample", type=options.POSITIVE, metavar="N", help="Draw N paths uniformly.")
@click.option("--seed", type=int, default=0, show_default=True, help="For --sample.")
@click.option("--shortest", is_flag=True, help="Show a path with the fewest rounds.")
@click.option("--longest", is_flag=True, help="Show a path with the most rounds.")
@click.option("--through", type=options.PRICES, multiple=True, help="Only paths through these.")
@options.outputs("Save the first path shown as .json, or plot it as .svg, .pdf or .png.")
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
    seed = how.pop("seed")
    kinds = [drawing.kind_of(file, ("json", *drawing.PICTURES)) for file in output]
    if output and not any(wanted.values()):
        raise click.UsageError("-o needs a path: add --shortest, --longest, --sample or --list")
    keep = bool(through) or any(wanted.values())
    with terminal.progress():
        result = explore(market, count_paths=not keep, keep_graph=keep, **how)
    if result.stopped:
        cause = f"paths need the whole graph, but {result.stopped}"
        cause += "; a sink other than p^min was found" * (result.status == VIOLATED)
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
            drawing.save(first, file) if kind == "json" else drawing.draw(first, file)
            terminal.note(f"Wrote {file}")
    if as_json:
        report = {"status": result.status, "rule": result.rule, "step": result.step}
        figures = {"paths": amounts.text(count), "shortest": fewest, "longest": most}
        listed = ({"name": name, "rounds": reports.of_path(path)} for name, path in shown())
        terminal.say_json(reports.about(market) | report | figures | {"shown": listed})
    else:
        rows = [("through", f"({', '.join(prices)})") for prices in through]
        rows += [("paths", views.count(count))]
        rows += [("rounds", f"{fewest:,} to {most:,}")] if count else []
        say(market, f"rule {result.rule}, {result.step} steps", "", terminal.table(rows))
        if result.status == VIOLATED:
            say(
                "",
                f"{terminal.coloured(VIOLATED)}: not every path ends at p^min",
            )
        for name, path in shown():
            say("", f"{name}: {show_count(len(path) - 1, 'round')}", views.path_table(path))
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
