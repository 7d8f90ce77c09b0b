"""The market of a size with the most of a measure: among all of them, or by hill climbing."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from decimal import Decimal
from functools import partial
from typing import NamedTuple

from explorer.auction import amounts
from explorer.auction.amounts import Amount
from explorer.auction.auction import Specification
from explorer.auction.market import Market
from explorer.runtime.display import Displayed
from explorer.runtime.errors import ExplorerError, log
from explorer.runtime.stops import Status
from explorer.runtime.wording import show_count
from explorer.search.rules.user_rule import UserRule
from explorer.verify.campaigns.campaign import Campaign
from explorer.verify.campaigns.jobs import Record
from explorer.verify.campaigns.journal import stored_count
from explorer.verify.markets.exhaustive import AllMarkets, require_few_namings
from explorer.verify.markets.generators import RandomMarkets, size_range
from explorer.verify.studies import worst_jobs
from explorer.verify.studies.comparing import TOO_LARGE_HINT
from explorer.verify.studies.measures import Measure, needs_graphs
from explorer.verify.studies.measuring import StudySettings
from explorer.verify.studies.worst_jobs import Namings

TRIES = 64_000
CLIMB_STEPS = 1000


@dataclass(frozen=True)
class WorstCase(Displayed):
    """What `find_worst` found."""

    status: str
    """violated if the rule missed p^min in a market tried, incomplete if a limit was met."""
    measure: str
    value: Amount | None
    market: Market | None
    """These two are None if no market was finished."""
    coverage: str
    """all: no market of the size has more, so the value is the maximum. Otherwise sampled."""
    method: str
    """all markets, or local search."""
    markets: int
    """How many were tried. A search may try one twice."""
    too_large: int
    limit: str | None
    """The first that a market met."""
    counterexample: Market | None
    """The first market in which the rule missed p^min."""
    stopped: str | None
    rule: str
    step: str
    auction: str
    runs: int | None
    assumptions: tuple[str, ...]
    _climbs: int = field(repr=False, compare=False)

    @property
    def summary(self) -> str:
        """What was tried, and what the value therefore means."""
        tried = show_count(self.markets, "market")
        every = f"All markets of this size were tried: {self.markets:,}, without needless renamings"
        if self.coverage == "all":
            return f"{every}. None has more."
        if self.method == "local search":
            tried = f"A local search tried {tried} in {show_count(self._climbs, 'climb')}"
        elif self.stopped or self.too_large:
            tried = f"Only {show_count(self.markets - self.too_large, 'market')} could be measured"
        else:
            return f"{every}. Other random runs may give more."
        return f"{tried}. Another market may have more."


class Plan(NamedTuple):
    """How the markets of a size are tried."""

    markets: AllMarkets | RandomMarkets
    """All of them, or the start of each climb."""
    namings: Namings
    steps: int | None
    """Of a climb."""


def namings_for(specification: Specification, measure: Measure, runs: int | None) -> Namings:
    """A user's code may tell all names apart. A start and the choice of a set go by the items'."""
    if measure.function or isinstance(specification.rule, UserRule):
        return Namings.ALL
    return Namings.OF_ITEMS if runs or specification.start is not None else Namings.ONE


def plan(size: RandomMarkets, namings: Namings, tries: int, *, all_markets: bool) -> Plan:
    """All the markets if they take no more than so many tries, and else that many in climbs."""
    (n,), (m,) = size_range("bidders", size.bidders), size_range("items", size.items)
    if all_markets or _are_few(n, m, size.max_value, namings, tries):
        every = AllMarkets(bidders=n, items=m, max_value=size.max_value)
        if namings is Namings.ALL:
            require_few_namings(every, remedy="")
        return Plan(every, namings, None)
    steps = min(tries, CLIMB_STEPS)
    return Plan(replace(size, count=math.ceil(tries / steps)), namings, steps)


def _are_few(n: int, m: int, max_value: int, namings: Namings, tries: int) -> bool:
    if namings is Namings.ALL:
        count = (max_value + 1) ** (n * m)
    elif namings is Namings.OF_ITEMS:
        count = math.comb((max_value + 1) ** m + n - 1, n)
    else:  # no class has more members than there are renamings
        count = (max_value + 1) ** (n * m) // (math.factorial(n) * math.factorial(m))
    if count > tries:
        return False
    try:
        return AllMarkets(bidders=n, items=m, max_value=max_value).count <= tries
    except ExplorerError:  # they cannot be listed
        return False


class _Sum:
    """The records so far. Of markets with the same value, the first stays."""

    def __init__(self) -> None:
        self.tried = self.too_large = 0
        self.value: Amount | None = None
        self.market: Market | None = None
        self.counterexample: Market | None = None
        self.limit: str | None = None

    def add(self, record: Record) -> None:
        """Take in what one job found, even if its time ran out."""
        self.tried += stored_count(record["tried"])
        self.too_large += stored_count(record["too_large"])
        if "limit" in record:
            self.limit = self.limit or str(record["limit"])
        if "wrong" in record:
            self.counterexample = self.counterexample or _stored_market(record["wrong"])
        if "value" in record and (self.value is None or Decimal(record["value"]) > self.value):
            value = Decimal(record["value"])
            self.value = value if amounts.places(value) else int(value)
            self.market = _stored_market(record["values"])


def _stored_market(values: list[list[int]]) -> Market:
    if {len(row) for row in values} != {len(values[0])} or not values[0]:
        raise ValueError(values)
    return Market([[*map(stored_count, row)] for row in values])


def search(campaign: Campaign, settings: StudySettings, chosen: Plan) -> WorstCase:
    """The settings have one auction, with its rule, and one measure."""
    (specification,), (measure,) = settings.auctions, settings.measures
    total = _Sum()

    def take(record: Record) -> None:
        had_none = not total.too_large
        total.add(record)
        if had_none and total.too_large and needs_graphs(settings.measures):
            log.warning("A graph is too large: %s.", TOO_LARGE_HINT)

    if chosen.steps:
        job = partial(worst_jobs.climb, settings, chosen.markets.max_value, chosen.steps)
    else:
        job = partial(worst_jobs.under_namings, settings, chosen.namings)
    stored = {"kind": "worst", "worst": measure.name, "steps": chosen.steps} | settings.stored
    try:
        stop = campaign.run(job, stored, take)
    finally:
        campaign.record_code()
    unfinished = bool(stop or total.too_large)
    is_maximum = not chosen.steps and not unfinished and settings.runs in (None, 1)
    return WorstCase(
        status=Status.of(violated=total.counterexample, unfinished=unfinished).value,
        measure=measure.name,
        value=total.value,
        market=total.market,
        coverage="all" if is_maximum else "sampled",
        method="local search" if chosen.steps else "all markets",
        markets=total.tried,
        too_large=total.too_large,
        limit=total.limit,
        counterexample=total.counterexample,
        stopped=str(stop) if stop else None,
        rule=specification.rule.name,
        step=settings.step.value,
        auction=str(specification.directions),
        runs=settings.runs,
        assumptions=(*campaign.assumptions, *(_assumed(settings) if is_maximum else ())),
        _climbs=campaign.done,
    )


def _assumed(settings: StudySettings) -> Iterator[str]:
    """What a maximum takes on trust of a user's code. A rule's graph checks that for itself."""
    rule, (measure,) = settings.auctions[0].rule, settings.measures
    if settings.runs and isinstance(rule, UserRule):
        yield f"rule {rule.name} gives the same sets whenever it is asked"
    if measure.function:
        yield f"measure {measure.name} depends only on what it is given"
