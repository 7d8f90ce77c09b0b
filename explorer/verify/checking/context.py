"""What a claim is given."""

import random
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

from explorer.auction.auction import AnyRule, Auction, Course
from explorer.auction.demand import Demand, Profile
from explorer.auction.market import Market, Prices, feasible_prices
from explorer.auction.rules import ED
from explorer.auction.steps import Step
from explorer.runtime.errors import TooLarge
from explorer.runtime.stops import Status, Stop
from explorer.search.cells.closure import one_point_each
from explorer.search.native import units
from explorer.search.sweep.exploration import Swept, conclude
from explorer.search.sweep.frontier import Task, Trace
from explorer.search.sweep.sweep import Sweep
from explorer.verify.checking import sampling
from explorer.verify.checking.case import Coverage
from explorer.verify.checking.settings import Outgrown, Setting
from explorer.verify.checking.states import Point, Points

MAX_PROBED_ITEMS = 10
PATIENCE = 200
"""One market among many hands over to the kernels early, since they are loaded only once."""
_BOX_SETS = 400_000
"""The cells of the box are few enough while they, times the sets of items, are at most this."""
_REACHABLE_CELLS = 200_000


class Cover(NamedTuple):
    """Points at feasible prices, and which cells they leave none of."""

    points: list[Point]
    cells: Coverage


class Hearing:
    """One market as the claims see it, in ticks. Whatever several of them need is found once."""

    def __init__(self, market: Market, setting: Setting, seed: str = "") -> None:
        self.market, self.setting, self._seed = market, setting, seed
        self.paper = Auction.of(market, step=setting.step)
        """The auction that rises from r by the rule ed."""
        self.points = Points(self.paper.economy)
        self.gaps: set[Coverage] = set()
        """What the claim at hand has only sampled."""
        self.limit: TooLarge | None = None
        """One that the claim at hand has met. A user's may catch it, and go on."""
        self._sweeps: dict[tuple[object, ...], tuple[Swept, list[Trace]]] = {}
        self._reached: dict[tuple[object, ...], list[Prices]] = {}

    def chance(self, salt: str = "") -> random.Random:
        """Randomness that depends on the market alone, so that a replay draws the same."""
        return random.Random(salt + repr(self.paper.economy))

    def starts(self) -> list[Prices]:
        """The user's start, or else some that the campaign's seed draws."""
        if self.setting.start is not None:
            return [feasible_prices(self.market, self.setting.start, "starting ")]
        self.gaps.add(Coverage.STARTS)
        chance = self.chance(f"starts {self._seed}")
        return sampling.starts(self.paper.economy, self.paper.target, chance)

    def auction(self, rule: AnyRule | None = None, step: Step | None = None) -> Auction:
        """The campaign's auction."""
        setting = self.setting
        drawn = len(setting.course.value) > 1 and not setting.named
        start = self.starts()[0] if drawn or setting.start is not None else None
        return self.running(setting.course, start, rule or setting.rule, step)

    def running(
        self, course: Course, start: Prices | None, rule: AnyRule = ED, step: Step | None = None
    ) -> Auction:
        """Any auction of this market, by default with the campaign's step."""
        if start is None and course is not Course.ASCENDING:
            return Auction.of(self.market, rule, step or self.setting.step, course)
        how = {"course": course, "start": start or self.paper.start, "rule": rule}
        return replace(self.paper, **how, step=step or self.setting.step)  # type: ignore[arg-type]

    @cached_property
    def sample(self) -> Cover:
        """All the points of a small market, or some of a larger one."""
        require_few(len(self.market.items))
        points = sampling.sample(self.points, self.paper.target, self.chance())
        whole = sampling.is_small(sampling.box_of(self.paper.economy))
        return Cover(points, Coverage.ALL if whole else Coverage.PRICES)

    @property
    def cover(self) -> Cover:
        """The sample, or in a thorough campaign the widest."""
        return self.widest if self.setting.thorough else self.sample

    @cached_property
    def widest(self) -> Cover:
        """The sample, and then a point of each cell that can be afforded."""
        if self.sample.cells is Coverage.ALL:
            return self.sample
        prices, cells = self._by_cells()
        points = []
        for p in dict.fromkeys([*(point.p for point in self.sample.points), *prices]):
            self.setting.deadline.heed()
            points.append(self.points[p])
        return Cover(points, cells)

    def _by_cells(self) -> tuple[list[Prices], Coverage]:
        setting, paper = self.setting, self.paper.under(step=Step.UNIT)

        def points(auction: Auction, usual: int) -> list[Prices] | None:
            most = setting.max_states if setting.exhaustive else min(usual, setting.max_states)
            found = None
            with suppress(TooLarge):
                found = one_point_each(auction, setting.deadline.watch(), most)
            setting.deadline.heed()
            return found

        if box := points(paper.under(sampling.ANYWHERE), _BOX_SETS >> len(paper.start)):
            return box, Coverage.ALL
        gaps, self.gaps = self.gaps, set()  # which start was drawn changes no claim's coverage
        auctions = dict.fromkeys([paper, self.auction(ED, Step.UNIT)])
        self.gaps = gaps
        reached = [None if x.wrong_side else points(x, _REACHABLE_CELLS) for x in auctions]
        prices = [p for part in reached for p in part or ()]
        return prices, Coverage.UNREACHED if all(reached) else Coverage.PRICES

    def tried(self, cover: Cover) -> Iterator[Point]:
        """The points of a cover, with a note of what they leave out."""
        self.gaps.add(cover.cells)
        for point in cover.points:
            self.setting.deadline.heed()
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

    def searched(self, auction: Auction) -> Swept:
        """The sweep of a graph. It may be cut short, but only if it found a violation."""
        setting, most = self.setting, self.setting.max_states
        if (key := _key(auction)) not in self._sweeps:
            if auction.step is Step.UNIT and auction.rule.listing and _distance(auction) > most:
                raise self.outgrown(auction, Stop.at_limit(most, "state"))
            task = Task(auction, setting.counts_paths, setting.keeps_graph, setting.lists_states)
            sweep = Sweep(task, setting.deadline.watch(), 1, most, patience=patience(auction))
            self._sweeps[key] = conclude(sweep), sweep.tally.traces
        if (swept := self._sweeps[key][0]).status is Status.INCOMPLETE:
            raise self.outgrown(auction, swept.stop)
        return swept

    def whole(self, auction: Auction) -> Swept:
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

    def outgrown(self, auction: Auction, stop: Stop | None) -> Outgrown:
        """What to raise for a search that was cut short, unless the campaign's time ran out."""
        self.setting.deadline.heed()
        return Outgrown(str(stop), auction.rule.name)


def patience(auction: Auction) -> float:
    """Once the kernel is loaded, plain Python is quicker only for a graph of a few arcs."""
    return 0 if units.SWEEP.loaded and _distance(auction) > 2 else PATIENCE


def _key(auction: Auction) -> tuple[object, ...]:
    return auction.rule, auction.step, auction.course, auction.start, auction.economy.reserve


def _distance(auction: Auction) -> int:
    """No path to p^min has fewer unit steps."""
    pairs = zip(auction.start, auction.target, strict=True)
    return max(way * (t - s) for s, t in pairs for way in auction.legs)


def require_few(items: int) -> None:
    """Count a market as too large if a claim cannot try every subset of its items."""
    if items > MAX_PROBED_ITEMS:
        raise TooLarge(f"every subset is tried for at most {MAX_PROBED_ITEMS} items")
