"""What verifying and studying share: a stream of markets, a job for each, and resuming."""

from collections.abc import Callable
from contextlib import ExitStack, closing
from dataclasses import dataclass
from functools import partial
from itertools import islice, takewhile
from pathlib import Path
from typing import Any, NamedTuple, Self

from explorer.auction import amounts
from explorer.auction.mechanisms import Mechanism
from explorer.auction.rules import Rule
from explorer.auction.specification import Specification
from explorer.runtime import files
from explorer.runtime.errors import ExplorerError
from explorer.runtime.limits import Limits, catching_stops
from explorer.runtime.stops import Cause, Stop
from explorer.search.rules.user_code import UserCode, assumed_of, users_code
from explorer.verify.campaigns import batches
from explorer.verify.campaigns.batches import Record
from explorer.verify.campaigns.journal import Journal
from explorer.verify.checking.settings import Deadline
from explorer.verify.markets.exhaustive import AllProfiles
from explorer.verify.markets.source import MarketSource, Renamed, SeededMarket, built_from

MAX_LISTED = 100
"""A report names so many of the markets that were too large. A journal has them all."""


class Oversize(NamedTuple):
    """A market that was too large."""

    market: int
    rule: str | None
    """The rule whose graph met the limit, if it was a graph."""
    limit: str


def _record(job: Callable[[Any], Record], entry: tuple[int, Any]) -> Record:
    if isinstance(built := built_from(*entry), SeededMarket):
        n, m = len(built.market.bidders), len(built.market.items)
    else:
        profile = built.demand if isinstance(built, Renamed) else built
        n, m = len(profile.demand), profile.items
    return {"market": entry[0], "bidders": n, "items": m, **job(built)}


def code_of(part: Rule | Mechanism) -> object:
    """A rule or a mechanism as a journal takes it."""
    return part.function if isinstance(part, UserCode) else part.name


def stored_options(*auctions: Specification) -> Record:
    """The increment and the target of some auctions, likewise. What is as usual is None."""
    target, tolerance = auctions[0].target, auctions[0].tolerance
    increment = max((x.mechanism.increment or 0 for x in auctions if x.mechanism), default=0)
    (own,) = users_code(target and target.test) or [None]
    return {
        "increment": amounts.text(increment) if increment else None,
        "target": own.function if own else target and target.name,
        "tolerance": None if tolerance is None else amounts.text(tolerance),
    }


@dataclass
class Campaign:
    """One run of a job over a source. While it is entered, it has its folder to itself."""

    source: MarketSource
    pure: tuple[object, ...]
    """The rules, mechanisms and tests that must give the same answer whenever they are asked."""
    jobs: int | None
    out: files.PathLike | None
    scheduler: str | None
    max_seconds: int | None
    trust_code: bool
    noun: str = "markets"
    """What the progress counts."""

    def __post_init__(self) -> None:
        self.limits, self.deadline = Limits(self.max_seconds), Deadline.after(self.max_seconds)
        self._own_code = users_code(*self.pure)
        self.assumptions = [*assumed_of(*self.pure)]
        """What the records take on trust of users' code."""
        self.done = 0
        self._journal: Journal | None = None
        self._held = ExitStack()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        with self._held:
            if self._journal:  # the users' functions as they are now that they have run
                self._journal.save_head()

    def run(
        self,
        job: Callable[[Any], Record],
        settings: Record,
        take: Callable[[Record], None],
        is_decided: Callable[[], bool] = lambda: False,
    ) -> Stop | None:
        """Pass each market's record to `take`. Return None at the end, or the reason to stop.

        A record that is `overdue` is the last. It is taken, but neither kept nor counted as done.
        """
        count, task = self.source.count, batches.Job(partial(_record, job), self._own_code)
        noun = "demand profiles" if isinstance(self.source.markets, AllProfiles) else self.noun
        with catching_stops() as reasons:
            if self.out is not None:
                self._resume(files.path_of(self.out), settings | self.source.settings, take)
            recipes, left = self.source.recipes(self.done), count - self.done
            workers = self._workers()
            if left and not is_decided():
                with closing(batches.run(task, recipes, left, workers)) as stream:
                    for records in stream:
                        if stop := self._add(records, take, is_decided):
                            return stop
                        self.limits.report(noun, self.done, self.done, count, None)
            return Stop(Cause.REFUTED) if self.done < count else None
        return reasons[0]

    def _workers(self) -> batches.Workers:
        machine = batches.Machine(self.jobs)  # a bad `jobs` is refused for a cluster too
        if not self.scheduler:
            return machine
        from explorer.verify.campaigns.cluster import Cluster

        return Cluster(self.scheduler)

    def _add(
        self, records: list[Record], take: Callable[[Record], None], is_decided: Callable[[], bool]
    ) -> Stop | None:
        whole = list(takewhile(lambda record: "overdue" not in record, records))
        kept = 0
        while kept < len(whole) and not is_decided():
            take(whole[kept])
            kept, self.done = kept + 1, self.done + 1
        if self._journal:
            self._journal.append(whole[:kept])
        if self.done == self.source.count:
            return None
        if is_decided():
            return Stop(Cause.REFUTED)
        if len(whole) < len(records):
            take(records[len(whole)])
        elif not self.deadline.is_past:
            return None
        return Stop.at_limit(self.max_seconds or 0, "second")

    def _resume(self, folder: Path, settings: Record, take: Callable[[Record], None]) -> None:
        self._held.enter_context(files.locked(folder))
        journal = Journal(folder, settings, trusted=self.trust_code)
        journal.code.assume(*self.assumptions)
        self.assumptions = journal.code.assumptions
        journal.save_head()
        self._journal = journal
        for record in islice(journal.records(), self.source.count):
            try:
                take(record)
            except ExplorerError:
                raise
            except (LookupError, TypeError, ValueError, ArithmeticError, AttributeError):
                raise journal.damage(self.done) from None
            self.done += 1
