"""paths: count, list and sample the paths, and count them by length."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Any

import click

from explorer.api.paths import Paths
from explorer.api.searches import explore, unwrapped
from explorer.auction import amounts
from explorer.auction.market import Market
from explorer.auction.path import Path
from explorer.cli import market_options, options, page_options, terminal, views
from explorer.cli.help_layout import Section, SectionedCommand
from explorer.cli.option_groups import AuctionOptions, LimitOptions, PageOptions, grouped
from explorer.cli.path_outputs import PathOutputs
from explorer.cli.terminal import say
from explorer.reports import json_objects, market_tables
from explorer.runtime.limits import Limits
from explorer.runtime.polling import Polling
from explorer.runtime.stops import Status, Stopped
from explorer.runtime.wording import show_count


@dataclass(frozen=True)
class _Wanted:
    """The options that ask for paths to be shown."""

    shortest: bool
    longest: bool
    sample: int | None
    seed: int
    listed: bool
    limit: int | None

    def __bool__(self) -> bool:
        return any((self.shortest, self.longest, self.sample, self.listed, self.limit))

    def among(self, found: Paths | None) -> Iterator[tuple[str, Path]]:
        """Each path that is asked for, with its name."""
        if found is None or not found.count:
            return
        if self.shortest:
            yield "shortest", found.shortest()
        if self.longest:
            yield "longest", found.longest()
        if self.sample:
            for k, path in enumerate(found.sample(self.sample, seed=self.seed)):
                yield f"sample {k + 1}", path
        if self.listed or self.limit:
            for k, path in zip(range(self.limit or found.count), found, strict=False):
                yield f"path {k + 1}", path


@click.command(cls=SectionedCommand, short_help="Count, list or sample the paths.")
@Section.SHOW.option("--shortest", is_flag=True, help="Show a path with the fewest rounds.")
@Section.SHOW.option("--longest", is_flag=True, help="Show a path with the most rounds.")
@Section.SHOW.option(
    "--list", "listed", is_flag=True, help="Show all the paths, one after another."
)
@Section.SHOW.option("--limit", type=options.POSITIVE, help="Show the first N paths.")
@Section.SHOW.option(
    "--sample", type=options.POSITIVE, help="Show N random paths. Every path is equally likely."
)
@Section.SHOW.option(
    "--seed",
    type=int,
    default=0,
    show_default=True,
    metavar="N",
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
    "Write the first path shown as data (.json), a table (.tex, .csv, .md) or a plot "
    "(.svg, .pdf, .png, .tikz). With --lengths, write their table or plot."
)
@page_options.figure
@options.as_json
@options.max_states
@options.limits
@options.jobs
@market_options.one_market
@grouped(chosen=AuctionOptions, limits=LimitOptions, page=PageOptions, wanted=_Wanted)
def paths(
    market: Market,
    chosen: AuctionOptions,
    limits: LimitOptions,
    page: PageOptions,
    wanted: _Wanted,
    lengths: bool,
    through: Sequence[list[str]],
    output: Sequence[str],
    as_json: bool,
) -> int:
    """Count the paths that the auction can take, and show some of them.

    A path is shown as a table of its rounds: the prices, each bidder's demand, and the set of
    items whose prices move.

    Example: explorer paths example1 --shortest --longest
    Example: explorer paths example1 --step unit --sample 1 --seed 7
    """
    outputs = PathOutputs(output, page, of_lengths=lengths)
    if output and not wanted and not lengths:
        raise click.UsageError(
            "-o needs a path: add --shortest, --longest, --sample or --list, or else --lengths"
        )
    if output and wanted and lengths:
        raise click.UsageError("-o writes either a path or the --lengths: ask for one of them")
    keep = bool(through) or bool(wanted) or lengths
    clock = Limits(limits.max_seconds, limits.max_memory)
    with terminal.progress():
        result = explore(
            market,
            count_paths=not keep,
            keep_graph=keep,
            rule=chosen.rule,
            step=chosen.step,
            auction=chosen.auction,
            start=chosen.start,
            jobs=limits.jobs,
            max_seconds=limits.max_seconds,
            max_memory=limits.max_memory,
            max_states=limits.max_states,
            trust_code=chosen.trust_code,
        )
    auction = unwrapped(result).auction
    report = json_objects.about(market) | {"status": result.status, "stopped": result.stopped}
    report |= json_objects.of_auction(auction) | {"step": result.step}
    report["assumptions"] = result.assumptions
    found = by_length = None
    stopped = result.stopped
    if keep and not stopped:
        try:
            with Polling(clock.poll_with_memory):
                found = Paths(result, through=through)
                by_length = found.lengths if lengths else None
        except Stopped as cut:
            stopped = str(cut.stop)
    if stopped:
        return _give_up(report, stopped, as_json=as_json, lengths=lengths)
    count = found.count if found else result.paths or 0
    fewest, most = result.shortest, result.longest
    if not count:
        fewest = most = None
    elif found and through:
        fewest, most = len(found.shortest()) - 1, len(found.longest()) - 1
    written = 0
    if by_length is not None:
        written = outputs.write(by_length)
    elif output:
        for _, first in islice(wanted.among(found), 1):
            written = outputs.write(first)
    if as_json:
        figures: dict[str, Any] = {
            "paths": amounts.text(count),
            "shortest": fewest,
            "longest": most,
        }
        if by_length is not None:
            figures["lengths"] = {str(k): amounts.text(paths) for k, paths in by_length.items()}
        listed = (
            {"name": name, "rounds": json_objects.of_path(path)}
            for name, path in wanted.among(found)
        )
        terminal.say_json(report | figures | {"shown": listed})
    else:
        rows = [("through", views.with_unit(market, f"({', '.join(p)})")) for p in through]
        rows += [("paths", views.count(count))]
        rows += [("rounds", views.rounds_of_paths(fewest, most))] if count else []
        say(market, views.heading(auction), "", terminal.table(rows))
        if by_length:
            table = market_tables.of_lengths(by_length)
            say("", terminal.table([table.head, *table.body()], ">>>"))
        terminal.say_assumed(result.assumptions)
        if result.status == Status.VIOLATED:
            cause = auction.wrong_side or "not every path ends at p^min"
            say("", f"{terminal.coloured(Status.VIOLATED)}: {cause}")
        for k, (name, path) in enumerate(wanted.among(found)):
            rounds = show_count(len(path) - 1, "round")
            say("", f"{name}: {rounds}", views.path_table(path, keyed=not k))
    return terminal.STATUS[result.status] or written


def _give_up(report: dict[str, Any], stopped: str, *, as_json: bool, lengths: bool) -> int:
    """A run that was cut short has no paths. A wrong sink that it found stands."""
    violated = report["status"] == Status.VIOLATED
    status = Status.of(violated=violated, unfinished=True)
    if as_json:
        unknown = dict.fromkeys(["paths", "shortest", "longest", *(["lengths"] if lengths else [])])
        terminal.say_json(
            report | {"status": status.value, "stopped": stopped, **unknown, "shown": []}
        )
    cause = f"paths need the whole graph, but {stopped}"
    if violated:
        cause += "; a path that misses p^min was found"
    return terminal.fail(
        f"{cause}. To follow just one path, use `explorer run`", terminal.STATUS[status]
    )
