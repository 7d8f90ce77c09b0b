"""What verifying and studying share: a stream of markets, a job for each, and resuming."""

import math
from collections.abc import Callable
from contextlib import ExitStack, closing
from dataclasses import dataclass, field
from functools import partial
from itertools import islice, takewhile
from typing import Any, NamedTuple, Protocol

from explorer.auction.rules import Rule
from explorer.runtime import files, memory
from explorer.runtime.errors import ExplorerError
from explorer.runtime.limits import Limits, catching_stops
from explorer.runtime.stops import Cause, Stop, Stopped
from explorer.search.rules.user_rule import UserRule, assumed_of
from explorer.verify.campaigns import batches
from explorer.verify.campaigns.jobs import JobWithRules, Record, work
from explorer.verify.campaigns.journal import EarlierRecords, Journal
from explorer.verify.checking.settings import Deadline
from explorer.verify.markets.exhaustive import AllProfiles
from explorer.verify.markets.source import MarketSource, Renamed, SeededMarket, built_from

MAX_LISTED = 100
"""A report names so many of the markets that were too large. A journal has them all."""
_REPLAYED = 8
"""So many of the markets that an earlier release did with a user's code are done again."""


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


def code_of(rule: Rule) -> object:
    """A rule as a journal takes it."""
    return rule.choose if isinstance(rule, UserRule) else rule.name


class Review(Protocol):
    """What to make of a record that an earlier release made with a user's code."""

    def must_redo(self, record: Record) -> bool:
        """Whether it cannot be taken as it is."""

    def contradicts(self, stored: Record, again: Record) -> bool:
        """Whether the same market, done again, shows that the code is no longer the same."""

    def counted(self, stored: Record, again: Record | None, *, compared: bool) -> Record:
        """The record that is to be counted. `compared` is as for `EarlierRecords`."""


@dataclass
class Campaign:
    """One run of a job over a source."""

    source: MarketSource
    rules: tuple[Rule, ...]
    """Those that must give the same sets whenever they are asked."""
    jobs: int | None
    out: files.PathLike | None
    scheduler: str | None
    max_seconds: int | None
    trust_code: bool
    noun: str = "markets"
    """What the progress counts."""
    done: int = 0
    _journal: Journal | None = field(default=None, init=False)

    def __post_init__(self) -> None:
        self._limits, self.deadline = Limits(self.max_seconds), Deadline.after(self.max_seconds)
        self.assumptions = [words for rule in self.rules for words in assumed_of(rule)]
        """What the records take on trust of users' code."""

    def run(
        self,
        job: Callable[[Any], Record],
        settings: Record,
        take: Callable[[Record], None],
        review: Review | None = None,
        is_decided: Callable[[], bool] = lambda: False,
    ) -> Stop | None:
        """Pass each market's record to `take`. Return None at the end, or the reason to stop.

        A record that is `overdue` is the last. It is taken, but neither kept nor counted as done.
        A kind of campaign that earlier releases had needs a `review` of their records.
        Call `record_code` afterwards, whatever the outcome.
        """
        count, task = self.source.count, JobWithRules(partial(_record, job), self.rules)
        noun = "demand profiles" if isinstance(self.source.markets, AllProfiles) else self.noun
        with catching_stops() as reasons, ExitStack() as stack:
            if self.out is not None:
                stack.enter_context(files.locked(folder := files.path_of(self.out)))
                journal = Journal(
                    folder,
                    settings | self.source.settings,
                    trusted=self.trust_code,
                    quantities=self.source.has_quantities,
                )
                journal.code.assume(*self.assumptions)
                self.assumptions = journal.code.assumptions
                self._resume(journal, task, take, review)
                journal.save_head()
                self._journal = journal
            recipes, left = self.source.recipes(self.done), count - self.done
            stream = batches.run(task, recipes, left, self.jobs, self.scheduler)
            if left and not is_decided():
                for records in stack.enter_context(closing(stream)):
                    if stop := self._add(records, take, is_decided):
                        return stop
                    self._limits.report(noun, self.done, self.done, count, None)
            return Stop(Cause.REFUTED) if self.done < count else None
        return reasons[0]

    def record_code(self) -> None:
        """Store the users' functions as they are now that they have run."""
        if self._journal:
            self._journal.save_head()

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

    def _resume(
        self,
        journal: Journal,
        task: JobWithRules,
        take: Callable[[Record], None],
        review: Review | None,
    ) -> None:
        earlier, recipes = journal.earlier, self.source.recipes(0)
        for record in islice(journal.records(), self.source.count):
            try:
                if review and earlier and self.done < earlier.records:
                    record = self._reviewed(
                        record, partial(_redo, task, next(recipes)), earlier, review
                    )
                take(record)
            except ExplorerError:
                raise
            except (LookupError, TypeError, ValueError, ArithmeticError, AttributeError):
                raise journal.damage(self.done) from None
            self.done += 1

    def _reviewed(
        self, record: Record, redo: Callable[[], Record], earlier: EarlierRecords, review: Review
    ) -> Record:
        again = None
        if self.done % math.ceil(earlier.records / _REPLAYED) == 0 or review.must_redo(record):
            if "overdue" in (again := redo()):
                raise Stopped(*Stop.at_limit(self.max_seconds or 0, "second"))
            # Format 1 tried a user's code under one naming only, so its verdicts may differ.
            doubted = not (earlier.compared or self.trust_code or earlier.format == 1)
            if doubted and review.contradicts(record, again):
                raise ExplorerError(
                    f"{self.out} holds a campaign of other code, for market {self.done} has "
                    "another result now: choose another folder"
                )
        return review.counted(record, again, compared=earlier.compared)


def _redo(task: JobWithRules, recipe: tuple[int, Any]) -> Record:
    records, _ = work(task, [recipe], memory.share())
    return records[0]
