"""One market as the claims see it."""

import random
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

from explorer.auction.auction import Auction
from explorer.auction.demand import Profile
from explorer.auction.equilibrium import Equilibrium, solve
from explorer.auction.extremes import MINIMUM
from explorer.auction.frozen import frozen_text
from explorer.auction.market import (
    Economy,
    Market,
    Prices,
    feasible_prices,
    require_bids,
    require_p_max,
)
from explorer.auction.rules import ED
from explorer.auction.set_auction import SetAuction
from explorer.auction.specification import Specification
from explorer.auction.state import State, state_at
from explorer.auction.steps import Step
from explorer.auction.targets import TARGETS
from explorer.runtime.errors import TooLarge
from explorer.runtime.stops import Status, Stop
from explorer.search import exploring
from explorer.search.cells.closure import one_point_each
from explorer.search.graphs.exploration import Exploration
from explorer.search.sweep.frontier import Trace
from explorer.verify.checking import sampling
from explorer.verify.checking.case import Coverage
from explorer.verify.checking.points import DemandSets, Point, Points
from explorer.verify.checking.settings import CheckSettings, GraphTooLarge

MAX_TRIED_ITEMS = 10
_BOX_SETS = 400_000
"""The cells of the box are few enough while they, times the sets of items, are at most this."""
_REACHABLE_CELLS = 200_000


class StateSample(NamedTuple):
    """States at feasible prices, and which cells they leave none of."""

    states: list[Point]
    cells: Coverage


class MarketContext:
    """One market as the claims see it, in ticks. Whatever several of them need is found once."""

    def __init__(self, market: Market, settings: CheckSettings, seed: str = "") -> None:
        self.market, self.settings, self._seed = market, settings, seed
        self.paper_auction = Specification(step=settings.specification.step).of_sets(market)
        """The auction that rises from r by the rule ed."""
        require_bids(self.paper_auction.economy, "claims are checked for")
        self.states = Points(self.paper_auction.economy, market)
        self.sampled: set[Coverage] = set()
        """What the claim at hand has only sampled."""
        self.limit: TooLarge | None = None
        """One that the claim at hand has met. A user's may catch it, and go on."""
        self._sweeps: dict[tuple[object, ...], tuple[Exploration, list[Trace]]] = {}
        self._reached: dict[tuple[object, ...], list[Prices]] = {}

    @cached_property
    def equilibrium(self) -> Equilibrium:
        """It owes nothing to any auction."""
        return solve(self.market)

    @cached_property
    def users_economy(self) -> Economy:
        """That of the states that a user's claim gets. They have the families of the rule."""
        own = self.settings.specification
        if own.mechanism or own.extreme is MINIMUM:
            return self.paper_auction.economy
        require_p_max(self.market)
        return self.paper_auction.economy.towards(own.extreme)

    def rng(self, salt: str = "") -> random.Random:
        """Randomness that depends on the market alone, so that a replay draws the same."""
        return random.Random(salt + frozen_text(self.paper_auction.economy))

    def starts(self) -> list[Prices]:
        """The user's start, or else some that the campaign's seed draws."""
        if self.settings.specification.start is not None:
            return [feasible_prices(self.market, self.settings.specification.start, "starting ")]
        self.sampled.add(Coverage.STARTS)
        rng = self.rng(f"starts {self._seed}")
        return sampling.starts(self.paper_auction.economy, self.paper_auction.p_min, rng)

    def auction(self, wanted: Specification | None = None) -> Auction:
        """The campaign's auction, or one that differs from it but for its start."""
        wanted = wanted or self.settings.specification
        auction = wanted.apply(self.market, self.paper_auction)
        if wanted.start is None and wanted.directions.is_two_way and not self.settings.named:
            return replace(auction, start=self.starts()[0])
        return auction

    @cached_property
    def sample(self) -> StateSample:
        """All the states of a small market, or some of a larger one."""
        require_few_items(len(self.market.items))
        states = sampling.sample(self.states, self.paper_auction.p_min, self.rng())
        is_whole = self.box_size <= sampling.WHOLE_BOX
        return StateSample(states, Coverage.ALL if is_whole else Coverage.PRICES)

    @property
    def tried_states(self) -> StateSample:
        """The sample, or in a thorough campaign the `cell_sample`."""
        return self.cell_sample if self.settings.thorough else self.sample

    @cached_property
    def cell_sample(self) -> StateSample:
        """The sample, and then a state of each cell that can be afforded."""
        if self.sample.cells is Coverage.ALL:
            return self.sample
        prices, cells = self._by_cells()
        states = []
        for p in dict.fromkeys([*(state.p for state in self.sample.states), *prices]):
            self.settings.deadline.check_time()
            states.append(self.states[p])
        return StateSample(states, cells)

    def _by_cells(self) -> tuple[list[Prices], Coverage]:
        settings, paper_auction = self.settings, self.paper_auction.under(step=Step.UNIT)

        def one_of_each_cell(auction: SetAuction, usual: int) -> list[Prices] | None:
            most = settings.max_states if settings.exhaustive else min(usual, settings.max_states)
            found = None
            with suppress(TooLarge):
                found = one_point_each(auction, settings.deadline.limits(), most)
            settings.deadline.check_time()
            return found

        anywhere = paper_auction.under(sampling.ANYWHERE)
        if box := one_of_each_cell(anywhere, _BOX_SETS >> len(anywhere.start)):
            return box, Coverage.ALL
        target = TARGETS[settings.specification.extreme.name]
        plain = replace(
            settings.specification, rule=ED, step=Step.UNIT, target=target, tolerance=None
        )
        sampled = set(self.sampled)  # which start is drawn here changes no claim's coverage
        own = None if settings.specification.mechanism else self.auction(plain)
        self.sampled = sampled
        auctions = dict.fromkeys(x for x in (paper_auction, own) if isinstance(x, SetAuction))
        reached = [
            None if x.wrong_side else one_of_each_cell(x, _REACHABLE_CELLS) for x in auctions
        ]
        prices = [p for part in reached for p in part or ()]
        return prices, Coverage.UNREACHED if own and all(reached) else Coverage.PRICES

    @cached_property
    def box_size(self) -> int:
        """How many price vectors lie from r to one tick above the top values."""
        return sampling.size_of(sampling.box_of(self.paper_auction.economy))

    def box(self) -> Iterator[State]:
        """The states at all of those."""
        self.sampled.add(Coverage.BOX)
        if self.box_size > self.settings.max_states:
            raise TooLarge(f"its box has {self.box_size:,} price vectors, more than --max-states")
        economy = self.users_economy
        for p, D in sampling.every_price(economy):
            self.settings.deadline.check_time()
            yield state_at(self.market, economy, p, D)

    def each_of(self, sample: StateSample) -> Iterator[Point]:
        """The states of a sample, with a note of what they leave out."""
        self.sampled.add(sample.cells)
        for state in sample.states:
            self.settings.deadline.check_time()
            yield state

    @cached_property
    def demands(self) -> dict[DemandSets, Point]:
        """The distinct demand sets that are tried, each with the first state that has them."""
        return {state.demand_sets: state for state in reversed(self.tried_states.states)}

    @cached_property
    def profiles(self) -> dict[Profile, Point]:
        """The same with I⁺(p)."""
        m = len(self.market.items)
        found = {}
        for state in reversed(self.tried_states.states):
            sets = state.demand_sets
            found[Profile(sets.demand, state.above_reserve, m, sets.quantities)] = state
        return found

    def sweep(self, auction: Auction) -> Exploration:
        """The search of a graph. It may be cut short, but only if it found a violation."""
        if (swept := self.so_far(auction)).status == Status.INCOMPLETE:
            raise self.too_large(auction, swept.stop)
        return swept

    def so_far(self, auction: Auction) -> Exploration:
        """The search of a graph, as far as the limits let it go."""
        settings, most = self.settings, self.settings.max_states
        if (key := _key(auction)) not in self._sweeps:
            if _has_more_states(auction, most):
                raise self.too_large(auction, Stop.at_limit(most, "state"))
            self._sweeps[key] = exploring.one_of_many(
                auction,
                settings.deadline.limits(),
                most,
                count_paths=settings.counts_paths,
                keep_graph=settings.keeps_graph,
                keep_states=settings.lists_states,
            )
        return self._sweeps[key][0]

    def whole_sweep(self, auction: Auction) -> Exploration:
        """The sweep of a graph to its end."""
        if (swept := self.sweep(auction)).stop:
            raise self.too_large(auction, swept.stop)
        return swept

    def reached(self, auction: SetAuction) -> list[Prices]:
        """The prices of all states of a graph, in the order of the sweep."""
        if (key := _key(auction)) not in self._reached:
            self.whole_sweep(auction)
            gross, traces = auction.economy.gross, self._sweeps[key][1]
            self._reached[key] = [gross(p) for trace in traces for p in trace.prices.tolist()]
        return self._reached[key]

    def reached_states(self, auction: Auction) -> list[State]:
        """The same for any auction, as users see them."""
        if isinstance(auction, SetAuction):  # it need not have kept its graph
            return [*map(auction.state, self.reached(auction))]
        graph = self.whole_sweep(auction).graph()
        return [*map(graph.state, range(len(graph)))]

    def forget(self, auction: Auction) -> None:
        """Sweep that graph anew when it is next asked for."""
        self._sweeps.pop(_key(auction), None)
        self._reached.pop(_key(auction), None)

    def too_large(self, auction: Auction, stop: Stop | None) -> GraphTooLarge:
        """What to raise for a search that was cut short, unless the campaign's time ran out."""
        self.settings.deadline.check_time()
        return GraphTooLarge(str(stop), auction.rule_name or "")


def _key(auction: Auction) -> tuple[object, ...]:
    moves = auction.chooser, auction.step_name, auction.legs
    return *moves, auction.start, auction.target, auction.economy.reserve


def _has_more_states(auction: Auction, most: int) -> bool:
    """Whether even its shortest path is known to."""
    if not isinstance(auction, SetAuction):
        return False
    return bool(auction.step is Step.UNIT and auction.rule.listing and auction.distance > most)


def require_few_items(items: int) -> None:
    """Count a market as too large if a claim cannot try every subset of its items."""
    if items > MAX_TRIED_ITEMS:
        raise TooLarge(f"every subset is tried for at most {MAX_TRIED_ITEMS} items")
