"""Find markets in which something happens. They are the counterexamples to its never happening."""

import random
from collections import Counter
from collections.abc import Callable, Hashable
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from itertools import accumulate
from time import perf_counter
from typing import Any, NamedTuple

from explorer.auction.market import Market
from explorer.auction.state import State
from explorer.auction.submarkets import arguments_of, market_from
from explorer.runtime.display import Displayed
from explorer.runtime.errors import ExplorerError
from explorer.runtime.limits import catching_stops
from explorer.runtime.progress import without_progress
from explorer.runtime.stops import Stop
from explorer.verify.campaigns import verification
from explorer.verify.campaigns.batches import Record
from explorer.verify.campaigns.campaign import Campaign, Oversize
from explorer.verify.campaigns.shrink import Candidate, shrink
from explorer.verify.campaigns.sums import ClaimSum
from explorer.verify.checking.case import Case, Coverage, held, tally
from explorer.verify.checking.claim import Claim, ClaimScope
from explorer.verify.checking.context import MarketContext
from explorer.verify.checking.judging import Verdict, judge
from explorer.verify.checking.settings import CheckSettings, Deadline, OutOfTime
from explorer.verify.markets import exhaustive
from explorer.verify.markets.exhaustive import AllMarkets
from explorer.verify.markets.generators import RandomMarkets
from explorer.verify.markets.source import MarketSource, SeededMarket, built_from


@dataclass(frozen=True)
class Found(Displayed):
    """What `find_markets` found."""

    status: str
    """found, none (every market was tried in full) or incomplete."""
    found: tuple[Market, ...]
    states: tuple[tuple[State, ...], ...] = field(repr=False)
    """For each of those, where it happens: no state, one, or the two of a round."""
    origins: tuple[int, ...] = field(repr=False)
    """For each, the number of the campaign's market that it came from."""
    markets: int
    """How many were tried."""
    stopped: str | None
    note: str
    """Why some markets that were passed over may be such markets too."""
    too_large: int
    too_large_markets: tuple[Oversize, ...] = field(repr=False)
    assumptions: tuple[str, ...]
    seconds: float = field(compare=False)


class _Example(NamedTuple):
    origin: int
    market: Market
    case: Case


def never(function: Callable[..., Any], *arguments: object) -> Case:
    """The claim that a function is not true. It is true if it has cases, and all of them hold."""
    case = tally(function(*arguments))
    return Case(False, None, {}) if case.ok and case.times else held(case.times)


def require_room_for_no_ties(source: MarketSource) -> None:
    """Refuse markets whose values cannot all differ."""
    if not isinstance(markets := source.markets, RandomMarkets | AllMarkets):
        return
    values = source.most_values
    if isinstance(markets, RandomMarkets):
        if markets.bids == "negative":
            raise ExplorerError("negative bids are valid only with ties: leave out --no-ties")
        if markets.bids == "plain" and markets.max_quantity > 1:  # a bidder may have two rows
            values *= 2
    if markets.max_value < values - 1:
        raise ExplorerError(
            f"{values:,} values up to {markets.max_value:,} cannot all differ: --no-ties needs a "
            f"--max-value of {values - 1} or more"
        )


class Search:
    """For the first different markets that refute a claim."""

    def __init__(
        self,
        campaign: Campaign,
        name: str,
        claim: Claim,
        settings: CheckSettings,
        count: int,
        *,
        no_ties: bool,
    ) -> None:
        self._campaign, self._name, self._claim, self._settings = campaign, name, claim, settings
        self._count, self._no_ties, markets = count, no_ties, campaign.source.markets
        self._is_random = isinstance(markets, RandomMarkets)
        self._renames = isinstance(markets, AllMarkets)
        if isinstance(markets, AllMarkets) and not settings.anonymous:
            exhaustive.require_few_namings(markets)
        self._top = markets.max_value if isinstance(markets, RandomMarkets) and no_ties else None
        self._sum, self._examples = ClaimSum(claim), list[_Example]()
        self._recipes, self._taken = campaign.source.recipes(0), Counter[Hashable]()
        renamed = [name] if self._renames else []
        on_market = partial(verification.on_market, {name: claim}, renamed, settings)
        self._job = partial(_record, on_market, name, self._top, no_ties)

    def run(self) -> Found:
        """Their values are made small, unless the markets were named."""
        began, campaign = perf_counter(), self._campaign
        stored = verification.stored_settings({self._name: self._claim}, self._settings)
        stored |= {"kind": "find", "no_ties": self._no_ties}
        with campaign:  # making the values small runs the user's code too
            stop = campaign.run(self._job, stored, self._take, self._has_enough)
            if not isinstance(campaign.source.markets, list):
                self._make_small()
        return self._result(None if self._has_enough() else stop, perf_counter() - began)

    def _has_enough(self) -> bool:
        """Whether it has as many markets as were asked for."""
        return len(self._examples) >= self._count

    def _take(self, record: Record) -> None:
        """Raise a built-in error if the record is none that we write."""
        verdict, *_ = entry = record["claims"][self._name]
        self._sum.add(record, entry)
        origin, recipe = next(self._recipes)
        if verdict == Verdict.VIOLATED and not self._has_enough():
            drawn = built_from(origin, recipe)
            assert isinstance(drawn, SeededMarket)
            market = _untied(drawn, self._top).market
            if not (self._is_random and self._taken[_likeness(market)]):
                self._examples.append(self._example(origin, market))
                self._taken[_likeness(market)] += 1

    def _example(self, origin: int, market: Market) -> _Example:
        """A record does not say under which naming it happened, or where."""
        settings = self._settings._replace(deadline=Deadline())
        for naming in verification.namings_of(market, settings) if self._renames else [market]:
            if (case := self._failure(naming, settings)) is not None:
                return _Example(origin, naming, case)
        raise ExplorerError(
            f"{self._name} was true of market {origin}, but is not when it is asked again: it may "
            "not be random or keep state"
        )

    def _failure(self, market: Market, settings: CheckSettings) -> Case | None:
        context = MarketContext(market, settings)
        return without_progress(partial(judge, self._name, self._claim, context)).failure

    def _make_small(self) -> None:
        """Ctrl-C and the end of the time leave the smallest so far."""
        deadline = self._settings.deadline.for_shrinking()
        settings = self._settings._replace(deadline=deadline)

        def serves(k: int, candidate: Candidate) -> bool:
            deadline.check_time()
            market, case = candidate.market, None
            is_unfit = min(_values(market), default=0) < 0 or (self._no_ties and _has_ties(market))
            if not is_unfit and not self._taken[_likeness(market)]:
                with suppress(ExplorerError):  # a user's function need not make sense everywhere
                    case = self._failure(market, settings)
            if case is not None:
                self._taken[_likeness(self._examples[k].market)] -= 1
                self._taken[_likeness(market)] += 1
                self._examples[k] = self._examples[k]._replace(market=market, case=case)
            return case is not None

        with catching_stops(), suppress(OutOfTime):
            for k, example in enumerate(self._examples):
                shrink(Candidate(example.market), partial(serves, k), keep_size=True)

    def _result(self, stop: Stop | None, seconds: float) -> Found:
        """None were found only if none was left out, and none was only sampled."""
        total, campaign = self._sum, self._campaign
        too_large, note = total.verdicts[Verdict.TOO_LARGE], ""
        if total.covered - {Coverage.ALL, Coverage.BOX}:
            note = "some markets were tried only at a sample of prices"
        elif Coverage.BOX in total.covered and self._claim.scope is ClaimScope.STATE:
            note = "it reads prices, and none was tried above an item's highest value and a tick"
        elif total.verdicts[Verdict.UNEXERCISED] and not total.checked:
            note = "it never gave True or False, so it may lack a return"
        is_whole = not (self._is_random or stop or too_large or note)
        assumed = [verification.ANONYMOUS] if self._settings.anonymous else []
        return Found(
            status="found" if self._examples else "none" if is_whole else "incomplete",
            found=tuple(x.market for x in self._examples),
            states=tuple(_states(x.case) for x in self._examples),
            origins=tuple(x.origin for x in self._examples),
            markets=campaign.done,
            stopped=str(stop) if stop else None,
            note="" if self._has_enough() else note,
            too_large=too_large,
            too_large_markets=tuple(total.oversize),
            assumptions=(*campaign.assumptions, *assumed),
            seconds=seconds,
        )


def _record(
    on_market: Callable[[SeededMarket], Record],
    name: str,
    top: int | None,
    no_ties: bool,
    drawn: SeededMarket,
) -> Record:
    drawn = _untied(drawn, top)
    if no_ties and _has_ties(drawn.market):
        return {"claims": {name: [Verdict.NOT_APPLICABLE.value, 0, Coverage.ALL.value]}}
    return on_market(drawn)


def _states(case: Case) -> tuple[State, ...]:
    return tuple(x for x in (case.state, case.sets.get("after")) if x is not None)


def _values(market: Market) -> list[Any]:
    return [x for row in market.values for x in row if x is not None]


def _has_ties(market: Market) -> bool:
    return len({*(values := _values(market))}) < len(values)


def _untied(drawn: SeededMarket, top: int | None) -> SeededMarket:
    """Values that tie are pushed apart, in a random order, and stay from 0 to `top`.

    To wait for a draw without ties would take for ever. With no `top`, nothing changes.
    """
    if top is None:
        return drawn
    rows: list[list[Any]] = [[*row] for row in drawn.market.values]
    places = [(b, i) for b, row in enumerate(rows) for i, x in enumerate(row) if x is not None]
    random.Random(f"ties {drawn.seed}").shuffle(places)
    places.sort(key=lambda place: rows[place[0]][place[1]])
    pushed = accumulate([rows[b][i] for b, i in places], lambda below, x: max(below + 1, x))
    for k, ((b, i), value) in enumerate(zip(places, pushed, strict=True), 1):
        rows[b][i] = min(value, top - len(places) + k)
    return drawn._replace(market=market_from(arguments_of(drawn.market) | {"values": rows}))


def _likeness(market: Market) -> Hashable:
    """What no renaming of bidders and items changes."""

    def in_any_order(lines: Any) -> Hashable:
        return frozenset(Counter(lines).items())

    rows = zip(map(in_any_order, market.values), market.quantity, strict=True)
    columns = map(in_any_order, zip(*market.values, strict=True))
    return in_any_order(rows), in_any_order(
        zip(columns, market.reserve, market.supply, strict=True)
    )
