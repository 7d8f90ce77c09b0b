"""What a claim is given."""

import random
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

from explorer.auction.auction import AnyRule, Auction, Directions
from explorer.auction.demand import Demand, Profile
from explorer.auction.market import Market, Prices, feasible_prices
from explorer.auction.rules import ED
from explorer.auction.steps import Step
from explorer.runtime.errors import TooLarge
from explorer.runtime.stops import Status, Stop
from explorer.search.cells.closure import one_point_each
from explorer.search.native import kernel
from explorer.search.sweep.exploration import SweepResult, conclude
from explorer.search.sweep.frontier import SweepTask, Trace
from explorer.search.sweep.sweep import Sweep
from explorer.verify.checking import sampling
from explorer.verify.checking.case import Coverage
from explorer.verify.checking.settings import CheckSettings, GraphTooLarge
from explorer.verify.checking.states import Point, Points

MAX_PROBED_ITEMS = 10
PATIENCE = 200
"""One market among many hands over to the kernels early, since they are loaded only once."""
_BOX_SETS = 400_000
"""The cells of the box are few enough while they, times the sets of items, are at most this."""
_REACHABLE_CELLS = 200_000


class StateSample(NamedTuple):
    """Points at feasible prices, and which cells they leave none of."""

    points: list[Point]
    cells: Coverage


class MarketContext:
    """One market as the claims see it, in ticks. Whatever several of them need is found once."""

    def __init__(self, market: Market, settings: CheckSettings, seed: str = "") -> None:
        self.market, self.settings, self._seed = market, settings, seed
        self.paper = Auction.of(market, step=settings.step)
        """The auction that rises from r by the rule ed."""
        self.points = Points(self.paper.economy)
        self.gaps: set[Coverage] = set()
        """What the claim at hand has only sampled."""
        self.limit: TooLarge | None = None
        """One that the claim at hand has met. A user's may catch it, and go on."""
        self._sweeps: dict[tuple[object, ...], tuple[SweepResult, list[Trace]]] = {}
        self._reached: dict[tuple[object, ...], list[Prices]] = {}

    def rng(self, salt: str = "") -> random.Random:
        """Randomness that depends on the market alone, so that a replay draws the same."""
        return random.Random(salt + repr(self.paper.economy))

    def starts(self) -> list[Prices]:
        """The user's start, or else some that the campaign's seed draws."""
        if self.settings.start is not None:
            return [feasible_prices(self.market, self.settings.start, "starting ")]
        self.gaps.add(Coverage.STARTS)
        rng = self.rng(f"starts {self._seed}")
        return sampling.starts(self.paper.economy, self.paper.target, rng)

    def auction(self, rule: AnyRule | None = None, step: Step | None = None) -> Auction:
        """The campaign's auction."""
        settings = self.settings
        drawn = len(settings.directions.value) > 1 and not settings.named
        start = self.starts()[0] if drawn or settings.start is not None else None
        return self.running(settings.directions, start, rule or settings.rule, step)

    def running(
        self,
        directions: Directions,
        start: Prices | None,
        rule: AnyRule = ED,
        step: Step | None = None,
    ) -> Auction:
        """Any auction of this market, by default with the campaign's step."""
        if start is None and directions is not Directions.ASCENDING:
            return Auction.of(self.market, rule, step or self.settings.step, directions)
        how = {"directions": directions, "start": start or self.paper.start, "rule": rule}
        return replace(self.paper, **how, step=step or self.settings.step)  # type: ignore[arg-type]

    @cached_property
    def sample(self) -> StateSample:
        """All the points of a small market, or some of a larger one."""
        require_few(len(self.market.items))
        points = sampling.sample(self.points, self.paper.target, self.rng())
        whole = sampling.is_small(sampling.box_of(self.paper.economy))
        return StateSample(points, Coverage.ALL if whole else Coverage.PRICES)

    @property
    def cover(self) -> StateSample:
        """The sample, or in a thorough campaign the widest."""
        return self.widest if self.settings.thorough else self.sample

    @cached_property
    def widest(self) -> StateSample:
        """The sample, and then a point of each cell that can be afforded."""
        if self.sample.cells is Coverage.ALL:
            return self.sample
        prices, cells = self._by_cells()
        points = []
        for p in dict.fromkeys([*(point.p for point in self.sample.points), *prices]):
            self.settings.deadline.check_time()
            points.append(self.points[p])
        return StateSample(points, cells)

    def _by_cells(self) -> tuple[list[Prices], Coverage]:
        settings, paper = self.settings, self.paper.under(step=Step.UNIT)

        def points(auction: Auction, usual: int) -> list[Prices] | None:
            most = settings.max_states if settings.exhaustive else min(usual, settings.max_states)
            found = None
            with suppress(TooLarge):
                found = one_point_each(auction, settings.deadline.limits(), most)
            settings.deadline.check_time()
            return found

        if box := points(paper.under(sampling.ANYWHERE), _BOX_SETS >> len(paper.start)):
            return box, Coverage.ALL
        gaps, self.gaps = self.gaps, set()  # which start was drawn changes no claim's coverage
        auctions = dict.fromkeys([paper, self.auction(ED, Step.UNIT)])
        self.gaps = gaps
        reached = [None if x.wrong_side else points(x, _REACHABLE_CELLS) for x in auctions]
        prices = [p for part in reached for p in part or ()]
        return prices, Coverage.UNREACHED if all(reached) else Coverage.PRICES

    def tried(self, cover: StateSample) -> Iterator[Point]:
        """The points of a cover, with a note of what they leave out."""
        self.gaps.add(cover.cells)
        for point in cover.points:
            self.settings.deadline.check_time()
            yield point

    @cached_property
    def demands(self) -> dict[Demand, Point]:
        """The distinct demand sets of the cover, each with the first point that has them."""
        return {point.anonymous: point for point in reversed(self.cover.points)}

    @cached_property
    def profiles(self) -> dict[Profile, Point]:
        """The same with I⁺(p)."""
        m = len(self.market.items)
        return {Profile(x.anonymous, x.raised, m): x for x in reversed(self.cover.points)}

    def searched(self, auction: Auction) -> SweepResult:
        """The sweep of a graph. It may be cut short, but only if it found a violation."""
        settings, most = self.settings, self.settings.max_states
        if (key := _key(auction)) not in self._sweeps:
            if auction.step is Step.UNIT and auction.rule.listing and _distance(auction) > most:
                raise self.outgrown(auction, Stop.at_limit(most, "state"))
            task = SweepTask(
                auction, settings.counts_paths, settings.keeps_graph, settings.lists_states
            )
            sweep = Sweep(
                task, settings.deadline.limits(), 1, most, arcs_before_compiling=patience(auction)
            )
            self._sweeps[key] = conclude(sweep), sweep.tally.traces
        if (swept := self._sweeps[key][0]).status is Status.INCOMPLETE:
            raise self.outgrown(auction, swept.stop)
        return swept

    def whole(self, auction: Auction) -> SweepResult:
        """The sweep of a graph to its end."""
        if (swept := self.searched(auction)).stop:
            raise self.outgrown(auction, swept.stop)
        return swept

    def reached(self, auction: Auction) -> list[Prices]:
        """The prices of all states of a graph, in the order of the sweep."""
        if (key := _key(auction)) not in self._reached:
            self.whole(auction)
            gross, traces = auction.economy.gross, self._sweeps[key][1]
            self._reached[key] = [gross(p) for trace in traces for p in trace.prices.tolist()]
        return self._reached[key]

    def forget(self, auction: Auction) -> None:
        """Sweep that graph anew when it is next asked for."""
        self._sweeps.pop(_key(auction), None)
        self._reached.pop(_key(auction), None)

    def outgrown(self, auction: Auction, stop: Stop | None) -> GraphTooLarge:
        """What to raise for a search that was cut short, unless the campaign's time ran out."""
        self.settings.deadline.check_time()
        return GraphTooLarge(str(stop), auction.rule.name)


def patience(auction: Auction) -> float:
    """Once the kernel is loaded, plain Python is quicker only for a graph of a few arcs."""
    return 0 if kernel.SWEEP.loaded and _distance(auction) > 2 else PATIENCE


def _key(auction: Auction) -> tuple[object, ...]:
    return auction.rule, auction.step, auction.directions, auction.start, auction.economy.reserve


def _distance(auction: Auction) -> int:
    """No path to p^min has fewer unit steps."""
    pairs = zip(auction.start, auction.target, strict=True)
    return max(direction * (t - s) for s, t in pairs for direction in auction.legs)


def require_few(items: int) -> None:
    """Count a market as too large if a claim cannot try every subset of its items."""
    if items > MAX_PROBED_ITEMS:
        raise TooLarge(f"every subset is tried for at most {MAX_PROBED_ITEMS} items")
