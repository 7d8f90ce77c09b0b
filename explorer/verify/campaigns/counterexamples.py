"""From a failure in a campaign to a small market that shows it, and that a replay finds again."""

from collections.abc import Iterable, Iterator, Mapping, Set
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from itertools import islice

from explorer.auction.arguments import as_items
from explorer.auction.demand import Items, Profile
from explorer.auction.market import Market, has_quantities
from explorer.auction.path import Path
from explorer.auction.rules import ED
from explorer.auction.state import State
from explorer.runtime.errors import ExplorerError, Incomplete
from explorer.runtime.limits import catching_stops
from explorer.runtime.progress import without_progress
from explorer.search.graphs.graph import Graph
from explorer.verify.campaigns import profiles
from explorer.verify.campaigns.report import Counterexample
from explorer.verify.campaigns.shrink import Candidate, shrink
from explorer.verify.checking.case import Case, Coverage, holds
from explorer.verify.checking.claim import Claim, ClaimScope
from explorer.verify.checking.context import MarketContext
from explorer.verify.checking.judging import Verdict, judge
from explorer.verify.checking.points import realise_profile
from explorer.verify.checking.settings import CheckSettings, Deadline, OutOfTime
from explorer.verify.claims.catalogue import RULE_CLAIM
from explorer.verify.markets.exhaustive import with_any_raised

_LOST = holds(False, note="it did not fail when it was tried again")
_SHOWN_STATES, _SHOWN_ROUNDS = 100_000, 100
"""A path that goes wrong is sought in a graph of at most so many states, and kept if so short."""
_QUICK_STATES = 20_000
"""A claim that gets every price vector is first shrunk among markets with at most so many.
So is one about a function's auction, which may go on for ever in each market that is tried."""
_MOST_MEMBERS = 10_000
"""Of an iterator that a claim gives to report, since it need not end."""


@dataclass
class CounterexampleSearch:
    """The search for one claim's counterexample."""

    name: str
    claim: Claim
    settings: CheckSettings
    origin: int
    max_seconds: int | None

    def among(self, markets: Iterable[Market], seed: str) -> Counterexample:
        """The counterexample that the first failing market shrinks to."""
        settings = self.settings._replace(deadline=Deadline.after(self.max_seconds))
        with catching_stops():
            for market in markets:
                context = MarketContext(market, settings, seed)
                case = without_progress(partial(judge, self.name, self.claim, context)).failure
                if case is not None:
                    return self._shrunk(context, case)
        return self._example(context, _LOST)

    def at_profiles(self, demand: Profile) -> Counterexample:
        """A small market with these demand sets at some prices, shrunk if that keeps its prices."""
        unhurried = self.settings._replace(deadline=Deadline())
        found, _ = profiles.outcomes(self.name, self.claim, unhurried, with_any_raised(demand))
        lost = _LOST._replace(state=realise_profile(demand).state())
        case = next((x.failure for x in found if x.verdict is Verdict.VIOLATED), lost)
        assert case is not None and case.state
        settings = self.settings._replace(thorough=True)
        return self._shrunk(MarketContext(case.state.market, settings), case)

    def _shrunk(self, context: MarketContext, case: Case) -> Counterexample:
        """Ctrl-C and the end of the time leave the smallest so far."""
        first, best = self._example(context, case), (context, case)
        deadline = self.settings.deadline.for_shrinking()
        replay = self.settings._replace(named=True, thorough=True, deadline=deadline)

        def fails(candidate: Candidate, settings: CheckSettings = replay) -> bool:
            nonlocal best
            deadline.check_time()
            with suppress(ExplorerError):  # a user's claim need not make sense for every size
                again = MarketContext(candidate.market, settings.starting(candidate.start))
                found = judge(self.name, self.claim, again).failure
                if found is None or (case.state and not found.state):
                    return False
                best = again, found
                return True
            return False

        def work() -> None:
            # Samples are quick, and take the market most of the way.
            nonlocal best
            candidate = Candidate(first.market, first.start if first.needs_start else None)
            quick, hints = replay._replace(thorough=False), []
            has_box = self.claim.function and Coverage.BOX in context.sampled
            if has_box or replay.specification.mechanism:
                quick = quick._replace(max_states=min(quick.max_states, _QUICK_STATES))
            state = None if candidate.start or has_quantities(first.market) else case.state
            if state and state.market == first.market:
                raised = frozenset[int](), state.above_reserve
                m = len(first.market.items)
                hints = [realise_profile(Profile(state.demand, R, m)).economy for R in raised]
            smaller = shrink(candidate, lambda x: fails(x, quick), hints)
            if replay.specification.mechanism and fails(smaller, quick):
                return
            if not fails(smaller):
                best, smaller = (context, case), candidate
            shrink(smaller, fails)

        with catching_stops(), suppress(OutOfTime):
            without_progress(work)
        example = first if best[1] is case else self._example(*best)
        with catching_stops(), suppress(Incomplete):
            return replace(example, path=without_progress(partial(self._path, *best)))
        return example

    def _path(self, context: MarketContext, case: Case) -> Path | None:
        if self.claim.scope is ClaimScope.ROUND:
            return _path_through(context.so_far(context.auction()).graph(), case)
        if self.name != RULE_CLAIM or case.auction is None:
            return None
        swept = context.sweep(case.auction)
        path = (swept.witness or swept.cycle) if swept.states <= _SHOWN_STATES else None
        return path if path and len(path) <= _SHOWN_ROUNDS else None

    def _example(self, context: MarketContext, case: Case) -> Counterexample:
        settings = context.settings
        needs_start = settings.specification.start is not None or Coverage.STARTS in context.sampled
        own = settings.specification
        auction = case.auction or context.auction(replace(own, rule=ED))
        sets, details = _sets_and_details(context.market, case.sets)
        return Counterexample(
            context.market,
            case.state.prices if case.state else None,
            sets,
            str(case.note),
            self.origin,
            auction.rule_name if case.auction or own.mechanism else own.rule.name,
            auction.step_name,
            auction.name,
            auction.amounts(auction.start),
            needs_start,
            details,
            memory=case.state.memory if case.state else None,
        )


def _path_through(graph: Graph, case: Case) -> Path | None:
    """A path whose last round is the one at fault, unless the claim has reported other states."""
    ends = [
        graph.find(x) if isinstance(x, State) else None for x in (case.state, case.sets["after"])
    ]
    if ends[0] is None or ends[1] not in graph.successors(ends[0]):
        return None
    route = [*graph.route_to(ends[0]), ends[1]]
    return graph.path(route) if len(route) <= _SHOWN_ROUNDS else None


def _sets_and_details(
    market: Market, values: Mapping[str, object]
) -> tuple[dict[str, Items], dict[str, object]]:
    """The sets of items, and the other values.

    A list of item numbers is in both, for it may as well be prices or counts.
    """
    sets, details = {}, {}
    for name, value in values.items():
        if isinstance(value, Iterator):
            value = list(islice(value, _MOST_MEMBERS))
        if (items := as_items(market, value)) is not None:
            sets[name] = items
        if items is None or not isinstance(value, Set):
            details[name] = value
    return sets, details
