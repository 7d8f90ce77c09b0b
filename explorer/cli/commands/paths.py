"""paths: count, list and sample the paths, and count them by length."""

from collections.abc import Iterator, Sequence
from typing import Any

import click

from explorer.api import kinds
from explorer.api.paths import Paths
from explorer.api.searches import explore
from explorer.auction import amounts
from explorer.auction.market import Market
from explorer.auction.path import Path
from explorer.cli import market_options, options, outputs, terminal, views
from explorer.cli.help_layout import Section, SectionedCommand
from explorer.cli.options import Options
from explorer.cli.terminal import say
from explorer.reports import json_objects, market_tables
from explorer.runtime.limits import Limits
from explorer.runtime.polling import Polling
from explorer.runtime.stops import Status, Stop, Stopped
from explorer.runtime.wording import show_count
from explorer.search.graphs.exploration import Exploration


@click.command(cls=SectionedCommand, short_help="Count, list or sample the paths.")
@Section.SHOW.option(
    "--shortest", is_flag=True, into="wanted", help="Show a path with the fewest rounds."
)
@Section.SHOW.option(
    "--longest", is_flag=True, into="wanted", help="Show a path with the most rounds."
)
@Section.SHOW.option(
    "--list", "listed", is_flag=True, into="wanted", help="Show all the paths, one after another."
)
@Section.SHOW.option(
    "--limit", type=options.POSITIVE, into="wanted", help="Show the first N paths."
)
@Section.SHOW.option(
    "--sample",
    type=options.POSITIVE,
    into="wanted",
    help="Show N random paths. Every path is equally likely.",
)
@Section.SHOW.option(
    "--seed",
    type=int,
    default=0,
    show_default=True,
    metavar="N",
    into="wanted",
    help="Seed the random draws of --sample.",
)
@Section.SHOW.option(
    "--lengths", is_flag=True, help="Show how many paths take each number of rounds."
)
@Section.SHOW.option(
    "--through",
    type=options.PRICES,
    multiple=True,
    help="Keep only the paths that pass through these prices, such as 0,0,8. Repeat it for "
    "several price vectors.",
)
@options.rule
@options.step()
@options.auction
@options.outputs(
    (*kinds.PATHS, *kinds.PLOTS_BESIDE_TABLES),
    "Write the first path shown as data (.json), a table (.tex, .csv, .md) or a plot "
    "(.svg, .pdf, .png, .tikz). With --lengths, write their table or plot.",
)
@options.style("print")
@options.figure
@options.as_json
@options.max_states
@options.limits
@options.jobs
@market_options.one_market
def paths(
    market: Market,
    wanted: Options,
    lengths: bool,
    through: Sequence[list[str]],
    output: Sequence[str],
    page: Options,
    as_json: bool,
    **how: Any,
) -> int:
    """Count the paths that the auction can take, and show some of them.

    A path is shown as a table of its rounds: the prices, each bidder's demand, and the set of
    items whose prices move.

    Example: explorer paths example1 --shortest --longest
    Example: explorer paths example1 --step unit --sample 1 --seed 7
    """
    shows_paths = _shows_paths(wanted)
    for file in output if lengths else ():
        kinds.kind_of(file, (*kinds.TABLES, *kinds.PLOTS_BESIDE_TABLES))
    if output and not shows_paths and not lengths:
        raise click.UsageError(
            "-o needs a path: add --shortest, --longest, --sample or --list, or else --lengths"
        )
    if output and shows_paths and lengths:
        raise click.UsageError("-o writes either a path or the --lengths: ask for one of them")
    keep = bool(through) or shows_paths or lengths
    clock = Limits(how["max_seconds"], how["max_memory"])
    with terminal.progress():
        result = explore(market, count_paths=not keep, keep_graph=keep, **how)
    report = json_objects.about(market)
    report |= {key: getattr(result, key) for key in ("rule", "auction", "start", "step", "target")}
    report["assumptions"] = result.assumptions
    report["cycle"] = result.cycle and json_objects.of_path(result.cycle)
    found = by_length = None
    stop, count = result.stop, result.paths or 0
    if keep and not stop and not result.cycle:
        try:
            with Polling(clock.poll_with_memory), terminal.progress():
                found = Paths(result, through=through)
                by_length = found.lengths if lengths else None
                needs_counts = shows_paths or through  # they take a pass of their own
                count = found.count if needs_counts else sum(found.lengths.values())
        except Stopped as cut:
            stop = cut.stop
    if stop or result.cycle:
        return _give_up(result, report, stop, as_json=as_json, lengths=lengths)
    fewest, most = (result.shortest, result.longest) if count else (None, None)
    if count and found and through:
        fewest, most = len(found.shortest()) - 1, len(found.longest()) - 1
    written = 0
    if output and (first := by_length or next((path for _, path in _among(found, wanted)), None)):
        writer = outputs.writer_of(first, page, kinds.PLOTS_BESIDE_TABLES)
        written = outputs.write(output, outputs.within(clock, writer))

    def shown() -> Iterator[tuple[str, Path]]:
        nonlocal stop
        for entry in _among(found, wanted):
            if stop := clock.reason_to_stop():
                return
            yield entry

    def status() -> str:
        return Status.of(violated=result.wrong_ends, unfinished=stop).value

    if as_json:
        report |= {"paths": amounts.text(count), "shortest": fewest, "longest": most}
        if by_length is not None:
            report["lengths"] = {str(k): amounts.text(paths) for k, paths in by_length.items()}
        report["shown"] = ({"name": x, "rounds": json_objects.of_path(path)} for x, path in shown())
        terminal.say_json(report | {"status": status, "stopped": lambda: stop and str(stop)})
    else:
        rows = [("through", views.with_unit(market, f"({', '.join(p)})")) for p in through]
        rows += [("paths", views.count(count))]
        rows += [("rounds", views.rounds_of_paths(fewest, most))] if count else []
        say(views.title(market), views.heading(result.searched), "", terminal.table(rows))
        if by_length:
            table = market_tables.of_lengths(by_length)
            say("", terminal.table([table.head, *table.body()], ">>>"))
        terminal.say_assumed(result.assumptions)
        if result.status == Status.VIOLATED:
            cause = (
                result.searched.wrong_side or f"not every path ends {result.searched.target.where}"
            )
            say("", terminal.verdict(Status.VIOLATED, cause, result.step))
        for k, (name, path) in enumerate(shown()):
            rounds = show_count(len(path) - 1, "round")
            say("", f"{name}: {rounds}", views.path_table(path, keyed=not k))
        if stop:
            words = f"{stop}; no more paths are shown"
            say("", terminal.verdict(Status.INCOMPLETE, words, result.step))
    return terminal.STATUS[status()] or written


def _shows_paths(wanted: Options) -> bool:
    return any(value for key, value in wanted.items() if key != "seed")


def _among(found: Paths | None, wanted: Options) -> Iterator[tuple[str, Path]]:
    """Each path that is asked for, with its name."""
    if found is None or not _shows_paths(wanted) or not found.count:
        return
    if wanted["shortest"]:
        yield "shortest", found.shortest()
    if wanted["longest"]:
        yield "longest", found.longest()
    for k, path in zip(
        range(wanted["sample"] or 0), found.draws(seed=wanted["seed"]), strict=False
    ):
        yield f"sample {k + 1}", path
    if wanted["listed"] or wanted["limit"]:
        for k, path in zip(range(wanted["limit"] or found.count), found, strict=False):
            yield f"path {k + 1}", path


def _give_up(
    result: Exploration, report: Options, stop: Stop | None, *, as_json: bool, lengths: bool
) -> int:
    """A cycle or a limit leaves no paths. A wrong sink that was found stands."""
    status = Status.of(violated=result.is_violated, unfinished=True)
    if as_json:
        unknown = dict.fromkeys(["paths", "shortest", "longest", *(["lengths"] if lengths else [])])
        verdict: Options = {"shown": [], "status": status, "stopped": stop and str(stop)}
        terminal.say_json(report | unknown | verdict)
    if result.cycle:
        cause = "some path never ends, so paths cannot be counted: `explorer explore` shows it"
        return terminal.fail(cause, terminal.STATUS[status])
    cause = f"paths need the whole graph, but {stop}"
    if result.wrong_ends:
        cause += f"; a path that misses {result.searched.target} was found"
    return terminal.fail(
        f"{cause}. To follow just one path, use `explorer run`", terminal.STATUS[status]
    )
