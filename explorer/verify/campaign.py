"""What verifying and studying share: a stream of markets, a job for each, and resuming."""

import hashlib
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, closing
from dataclasses import dataclass, fields
from functools import partial
from itertools import islice
from typing import Any, TypeAlias

from explorer import files
from explorer.auction.market import Market, economy
from explorer.errors import ExplorerError, brief
from explorer.search.watch import Watch, cuts
from explorer.verify import batches
from explorer.verify.batches import Record
from explorer.verify.exhaustive import AllMarkets, matrices
from explorer.verify.generators import RandomMarkets
from explorer.verify.journal import Journal

Markets: TypeAlias = RandomMarkets | AllMarkets | Market | Iterable[Market]


class Source:
    """Numbered markets. Workers get recipes, which cost less to send than the markets."""

    def __init__(self, markets: Markets) -> None:
        self._markets: RandomMarkets | AllMarkets | list[Market]
        if isinstance(markets, RandomMarkets | AllMarkets):
            self._markets, self.count = markets, markets.count
            # The count is left out, so that a finished campaign can be made longer.
            names = [field.name for field in fields(markets) if field.name != "count"]
            self.settings = {"source": type(markets).__name__}
            self.settings |= {name: getattr(markets, name) for name in names}
            return
        self._markets = list(markets) if isinstance(markets, Iterable) else [markets]
        if not self._markets:
            raise ExplorerError(f"there are no markets in {brief(markets)}")
        self.count = len(self._markets)
        whole = repr([(economy(market), market) for market in self._markets])
        self.settings = {"source": hashlib.sha256(whole.encode()).hexdigest()}

    def recipes(self, start: int) -> Iterator[tuple[int, Any]]:
        """The number and the recipe of each market from `start` on."""
        if isinstance(self._markets, RandomMarkets):
            return ((k, self._markets) for k in range(start, self.count))
        listed = matrices(self._markets) if isinstance(self._markets, AllMarkets) else self._markets
        return islice(enumerate(listed), start, None)

    def market(self, k: int) -> Market:
        """Market number k."""
        return _build(*next(self.recipes(k)))


def _build(k: int, recipe: Any) -> Market:
    if isinstance(recipe, RandomMarkets):
        return recipe[k]
    return recipe if isinstance(recipe, Market) else Market(recipe)


def _record(job: Callable[[Market], Record], entry: tuple[int, Any]) -> Record:
    market = _build(*entry)
    size = {"bidders": len(market.bidders), "items": len(market.items)}
    return {"market": entry[0], **size, **job(market)}


@dataclass
class Campaign:
    """One run of a job over a source."""

    source: Source
    jobs: int | None
    out: files.PathLike | None
    scheduler: str | None
    done: int = 0

    def run(
        self, job: Callable[[Market], Record], settings: Record, take: Callable[[Record], None]
    ) -> str | None:
        """Pass each market's record to `take`. Return None at the end, or the reason to stop."""
        count, watch, journal = self.source.count, Watch(), None
        with cuts() as reasons, ExitStack() as stack:
            if self.out is not None:
                stack.enter_context(files.claimed(files.path_of(self.out)))
                journal = Journal(files.path_of(self.out), settings | self.source.settings)
                self._resume(journal, take)
            recipes, left = self.source.recipes(self.done), count - self.done
            stream = batches.run(partial(_record, job), recipes, left, self.jobs, self.scheduler)
            for records in stack.enter_context(closing(stream)) if left else ():
                if journal:
                    journal.append(records)
                for record in records:
                    take(record)
                    self.done += 1
                watch.report("markets", self.done, self.done, count, None)
        return reasons[0] if reasons else None

    def _resume(self, journal: Journal, take: Callable[[Record], None]) -> None:
        for record in islice(journal.records(), self.source.count):
            try:
                take(record)
            except (LookupError, TypeError, ValueError, ArithmeticError):
                raise journal.damage(self.done) from None
            self.done += 1
