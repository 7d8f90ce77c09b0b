"""What verifying and studying share: a stream of markets, a job for each, and resuming."""

import hashlib
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, closing
from dataclasses import dataclass, fields
from functools import partial
from itertools import islice
from typing import Any, NamedTuple, TypeAlias

from explorer.auction.amounts import Amount
from explorer.auction.auction import AnyRule
from explorer.auction.demand import Profile
from explorer.auction.market import Economy, Market, feasible_prices, in_unit
from explorer.auction.own_rule import OwnRule
from explorer.runtime import files
from explorer.runtime.errors import ExplorerError, brief
from explorer.runtime.stops import Stop
from explorer.runtime.watch import Watch, cuts
from explorer.verify.campaigns import batches, exhaustive
from explorer.verify.campaigns.batches import Record
from explorer.verify.campaigns.exhaustive import AllMarkets, AllProfiles
from explorer.verify.campaigns.generators import RandomMarkets, sizes
from explorer.verify.campaigns.journal import Journal
from explorer.verify.claims.setting import Deadline

Markets: TypeAlias = RandomMarkets | AllMarkets | AllProfiles | Market | Iterable[Market]
MAX_LISTED = 100
"""A report names so many of the markets that were too large. A journal has them all."""


class Oversize(NamedTuple):
    """A market that was too large."""

    market: int
    rule: str | None
    """The rule whose graph met the limit, if it was a graph."""
    limit: str


class Drawn(NamedTuple):
    """A market, and the seed of what else is drawn for it."""

    market: Market
    seed: str


class Source:
    """Numbered markets, or demand sets. Workers get recipes, which cost less to send."""

    def __init__(self, markets: Markets) -> None:
        self.markets: RandomMarkets | AllMarkets | AllProfiles | list[Market]
        if isinstance(markets, RandomMarkets | AllMarkets | AllProfiles):
            self.markets, self.count = markets, markets.count
            if isinstance(markets, AllProfiles):
                self.count = exhaustive.count_profiles(markets, raised=1)
            # The count is left out, so that a finished campaign can be made longer.
            names = [field.name for field in fields(markets) if field.name != "count"]
            self.settings = {"source": type(markets).__name__}
            self.settings |= {name: getattr(markets, name) for name in names}
            return
        self.markets = list(markets) if isinstance(markets, Iterable) else [markets]
        if not self.markets:
            raise ExplorerError(f"there are no markets in {brief(markets)}")
        self.count = len(self.markets)
        whole = repr([(Economy.of(market), market) for market in self.markets])
        self.settings = {"source": hashlib.sha256(whole.encode()).hexdigest()}

    def recipes(self, start: int) -> Iterator[tuple[int, Any]]:
        """The number and the recipe of each market from `start` on."""
        listed: Iterable[Any]
        if isinstance(markets := self.markets, RandomMarkets):
            return ((k, markets) for k in range(start, self.count))
        if isinstance(markets, AllProfiles):
            listed = exhaustive.demands(markets)
        else:
            listed = exhaustive.matrices(markets) if isinstance(markets, AllMarkets) else markets
        return islice(enumerate(listed), start, None)

    def __getitem__(self, k: int) -> Drawn | Profile:
        return _build(*next(self.recipes(k)))

    def start(self, prices: Iterable[object] | None) -> tuple[Amount, ...] | None:
        """A user's start, if it is feasible in every market."""
        if prices is None:
            return None
        if not isinstance(markets := self.markets, list):
            if len(items := sizes("items", markets.items)) > 1:
                raise ExplorerError("one start serves only one number of items: give --items N")
            markets = [Market([[0] * items[0]], reserve=getattr(markets, "max_reserve", 0))]
        given = [*prices] if isinstance(prices, Iterator) else prices
        checked = [feasible_prices(market, given, "starting ") for market in markets]
        return in_unit(markets[0], checked[0])


def _build(k: int, recipe: Any) -> Drawn | Profile:
    if isinstance(recipe, Profile):
        return recipe
    if isinstance(recipe, RandomMarkets):
        return Drawn(recipe[k], f"{recipe.seed}/{k}")
    return Drawn(recipe if isinstance(recipe, Market) else Market(recipe), "")


def _record(job: Callable[[Any], Record], entry: tuple[int, Any]) -> Record:
    if isinstance(built := _build(*entry), Profile):
        n, m = len(built.demand), built.items
    else:
        n, m = len(built.market.bidders), len(built.market.items)
    return {"market": entry[0], "bidders": n, "items": m, **job(built)}


def code_of(rule: AnyRule) -> object:
    """A rule as a journal takes it."""
    return rule.choose if isinstance(rule, OwnRule) else rule.name


@dataclass
class Campaign:
    """One run of a job over a source."""

    source: Source
    jobs: int | None
    out: files.PathLike | None
    scheduler: str | None
    max_seconds: int | None
    done: int = 0

    def __post_init__(self) -> None:
        self._watch, self.deadline = Watch(self.max_seconds), Deadline.after(self.max_seconds)

    def run(
        self, job: Callable[[Any], Record], settings: Record, take: Callable[[Record], None]
    ) -> Stop | None:
        """Pass each market's record to `take`. Return None at the end, or the reason to stop.

        A record that is `overdue` is the last. It is taken, but neither kept nor counted as done.
        """
        count, journal = self.source.count, None
        noun = "demand profiles" if isinstance(self.source.markets, AllProfiles) else "markets"
        with cuts() as reasons, ExitStack() as stack:
            if self.out is not None:
                stack.enter_context(files.claimed(files.path_of(self.out)))
                journal = Journal(files.path_of(self.out), settings | self.source.settings)
                self._resume(journal, take)
            recipes, left = self.source.recipes(self.done), count - self.done
            stream = batches.run(partial(_record, job), recipes, left, self.jobs, self.scheduler)
            for records in stack.enter_context(closing(stream)) if left else ():
                whole = next((k for k, x in enumerate(records) if "overdue" in x), len(records))
                if journal:
                    journal.append(records[:whole])
                for record in records[: whole + 1]:
                    take(record)
                    self.done += "overdue" not in record
                if whole < len(records) or (self.done < count and self.deadline.is_past):
                    return Stop.at_limit(self.max_seconds or 0, "second")
                self._watch.report(noun, self.done, self.done, count, None)
        return reasons[0] if reasons else None

    def _resume(self, journal: Journal, take: Callable[[Record], None]) -> None:
        for record in islice(journal.records(), self.source.count):
            try:
                take(record)
            except (LookupError, TypeError, ValueError, ArithmeticError, AttributeError):
                raise journal.damage(self.done) from None
            self.done += 1
