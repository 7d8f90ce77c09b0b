"""From a failure in a campaign to a small market that shows it, and that a replay finds again."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial

from explorer.auction.auction import Path
from explorer.auction.demand import Profile
from explorer.auction.market import Market
from explorer.auction.rules import ED
from explorer.runtime.errors import ExplorerError, Incomplete
from explorer.runtime.limits import cuts, unobserved
from explorer.verify.campaigns.report import Counterexample
from explorer.verify.campaigns.shrink import Specimen, shrink
from explorer.verify.checking.case import Case, Coverage, holds
from explorer.verify.checking.claim import Claim, judge
from explorer.verify.checking.context import Hearing
from explorer.verify.checking.settings import Deadline, Overdue, Setting
from explorer.verify.checking.states import realised
from explorer.verify.claims.catalogue import RULE_CLAIM

LOST = holds(False, note="it did not fail when it was tried again")
_GRACE = 2
"""Seconds for shrinking, once the campaign's time has run out."""
_SHOWN_STATES, _SHOWN_ROUNDS = 100_000, 100
"""A path that goes wrong is sought in a graph of at most so many states, and kept if so short."""
_QUICK_STATES = 20_000
"""A claim that gets every price vector is first shrunk among markets with at most so many."""
_ON_A_SAMPLE = "only some prices were tried, so the failure may be due to the sample"
_AT_FIRST = (
    "this market fails on every price vector together; in the campaign's market only some prices "
    "were tried, so the failure there may be due to the sample"
)


@dataclass
class Search:
    """The search for one claim's counterexample."""

    name: str
    claim: Claim
    setting: Setting
    origin: int
    max_seconds: int | None

    def among(self, markets: Iterable[Market], seed: str) -> Counterexample:
        """The counterexample that the first failing market shrinks to."""
        setting = self.setting._replace(deadline=Deadline.after(self.max_seconds))
        with cuts():
            for market in markets:
                trial = Hearing(market, setting, seed)
                case = unobserved(partial(judge, self.name, self.claim, trial)).failure
                if case is not None:
                    return self.shrunk(trial, case)
        return self._example(trial, LOST)

    def shrunk(self, trial: Hearing, case: Case) -> Counterexample:
        """Ctrl-C and the end of the time leave the smallest so far."""
        first, best = self._example(trial, case), (trial, case)
        deadline = max(self.setting.deadline, Deadline.after(_GRACE))
        replay = self.setting._replace(named=True, thorough=True, deadline=deadline)

        def fails(specimen: Specimen, setting: Setting = replay) -> bool:
            nonlocal best
            deadline.heed()
            with suppress(ExplorerError):  # a user's claim need not make sense for every size
                again = Hearing(specimen.market, setting._replace(start=specimen.start))
                found = judge(self.name, self.claim, again).failure
                if found is None or (case.state and not found.state):
                    return False
                if best[1].on_a_sample or not found.on_a_sample:  # what is sure stays so
                    best = again, found
                    return True
            return False

        def work() -> None:
            # Samples are quick, and take the market most of the way.
            nonlocal best
            specimen = Specimen(first.market, first.start if first.needs_start else None)
            quick, hints = replay._replace(thorough=False), []
            if self.claim.code and replay.exhaustive:
                quick = quick._replace(max_states=min(quick.max_states, _QUICK_STATES))
            if (state := case.state) and state.market == first.market and not specimen.start:
                raised = frozenset[int](), state.above_reserve
                m = len(first.market.items)
                hints = [realised(Profile(state.demand, R, m)).economy for R in raised]
            smaller = shrink(specimen, lambda x: fails(x, quick), hints)
            if not fails(smaller):
                best, smaller = (trial, case), specimen
            shrink(smaller, fails)

        with cuts(), suppress(Overdue):
            unobserved(work)
        example = self._example(*best)
        if case.on_a_sample:
            caveat = _ON_A_SAMPLE if best[1].on_a_sample else _AT_FIRST
            return replace(example, note="; ".join(filter(None, [example.note, caveat])))
        with cuts(), suppress(Incomplete):
            return replace(example, path=unobserved(partial(self._path, *best)))
        return example

    def _path(self, trial: Hearing, case: Case) -> Path | None:
        if self.name != RULE_CLAIM or case.auction is None:
            return None
        swept = trial.searched(case.auction)
        path = swept.witness() if swept.states <= _SHOWN_STATES else None
        return path if path and len(path) <= _SHOWN_ROUNDS else None

    def _example(self, trial: Hearing, case: Case) -> Counterexample:
        setting = trial.setting
        needs_start = setting.start is not None or Coverage.STARTS in trial.gaps
        auction = case.auction or trial.auction(ED)
        return Counterexample(
            trial.market,
            case.state.prices if case.state else None,
            {key: frozenset(S) for key, S in case.sets.items()},
            case.note,
            self.origin,
            (auction.rule if case.auction else setting.rule).name,
            auction.step.value,
            str(auction.course),
            auction.amounts(auction.start),
            needs_start,
            dict(case.details or {}),
        )
