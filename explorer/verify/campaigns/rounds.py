"""A claim about rounds, in every market of a size. docs/coverage.md says why profiles settle it.

A round is a profile, a set of the rule, and the profile that comes of moving that set. A pass on
all of them is a proof. A failure counts only once the claim has failed in the graph of a market.
"""

import math
import random
from collections import defaultdict
from collections.abc import Iterator
from contextlib import nullcontext
from copy import copy
from itertools import chain, combinations_with_replacement, permutations, product
from typing import NamedTuple

from explorer.auction.demand import NULL, Demand, Items, Profile
from explorer.auction.families import subsets
from explorer.auction.market import Market
from explorer.auction.notation import show_set
from explorer.auction.rules import ED
from explorer.auction.steps import Direction, Step, has_long_step
from explorer.runtime.errors import ExplorerError
from explorer.search.rules.user_rule import UserRule
from explorer.verify.campaigns import rule_check
from explorer.verify.checking.case import Case, held, tally
from explorer.verify.checking.claim import Claim
from explorer.verify.checking.context import MarketContext
from explorer.verify.checking.judging import Outcome, Verdict, judge
from explorer.verify.checking.profile_state import ProfileState, Renaming, Watch, renamed
from explorer.verify.checking.settings import CheckSettings
from explorer.verify.markets import exhaustive
from explorer.verify.markets.exhaustive import AllProfiles

_MAX_ROUNDS = 10**10
_ONE_CASE = held(1)
_MARKETS_TRIED = 12
"""For a failure at a round that a path may reach."""


class _Round(NamedTuple):
    before: Profile
    items: Items
    after: Profile


class _Naming(NamedTuple):
    """A profile under other names, and the sets that the rule then has, under the old names."""

    renaming: Renaming
    order: tuple[int, ...]
    state: ProfileState
    sets: set[Items]

    def of(self, profile: Profile) -> Profile:
        """Any profile under these names."""
        raised = renamed(profile.raised, self.renaming)
        return Profile(_demand(profile, self.renaming, self.order), raised, profile.items)


def _demand(profile: Profile, renaming: Renaming, order: tuple[int, ...]) -> Demand:
    return tuple([renamed(profile.demand[b], renaming) for b in order])


def require_few(source: AllProfiles) -> None:
    """Refuse a size whose rounds are too many, even in one order of the bidders."""
    *_, (n, m) = exhaustive.shapes(source)
    # Where k items rise, a bidder is one of these pairs of demand sets, before and after.
    pairs = {k: (2**k - 1) * (2 ** (m + 1 - k) - 1) + 2 ** (m + 1) - 1 for k in range(1, m + 1)}
    if sum(math.comb(m, k) * math.comb(x + n - 1, n) for k, x in pairs.items()) > _MAX_ROUNDS:
        raise ExplorerError(f"the rounds of {n} bidders × {m} items are too many")


class RoundCheck:
    """The rounds from the profiles of one class of demand sets, for one claim."""

    def __init__(self, name: str, claim: Claim, settings: CheckSettings, watch: Watch) -> None:
        self._name, self._claim, self._settings, self._watch = name, claim, settings, watch
        self._rule, self._direction = settings.specification.rule, watch.direction
        self._step = settings.specification.step
        self._afterwards = copy(watch)
        self._afterwards.direction = Direction.UP  # only the state before a fall is `falling`
        self._has_searched = False
        self.strays = False
        """Whether the rule may leave the profiles to which Lemma 1 confines a sound one."""

    def outcome(self, profile: Profile) -> Outcome:
        """That of the rounds from one profile, under each naming that can be told apart."""
        is_astray = rule_check.is_out_of_reach(profile, self._direction)
        if (is_astray and self._rule.sound) or self._is_above_every_start(profile):
            return Outcome(Verdict.UNEXERCISED)
        reads, bidders = self._watch.reads, range(len(profile.demand))
        reads.bidders = False
        case, fault = self._tried(profile, [tuple(bidders)], is_astray=is_astray)
        if case and reads.bidders and not self._settings.anonymous:
            case, fault = self._tried(profile, [*permutations(bidders)], is_astray=is_astray)
        if not fault:
            return Outcome.of(case)
        if (failure := self._in_a_market(fault, is_astray=is_astray)) is not None:
            return Outcome.of(failure._replace(times=case.times))
        verdict = Verdict.ASTRAY if is_astray else Verdict.UNSETTLED
        return Outcome(verdict, case.times, failure=case._replace(note=self._described(fault)))

    def _is_above_every_start(self, profile: Profile) -> bool:
        """Whether some item costs more than anybody's value, which is where a fall starts."""
        no_surplus = all(NULL in wanted for wanted in profile.demand)
        unwanted = profile.raised.difference(*profile.demand)
        return self._direction is Direction.DOWN and no_surplus and bool(unwanted)

    def _tried(
        self, profile: Profile, orders: list[tuple[int, ...]], *, is_astray: bool
    ) -> tuple[Case, _Round | None]:
        """The cases up to the first that fails, and its round."""
        with self._rule.no_draws() if isinstance(self._rule, UserRule) else nullcontext():
            namings = [
                self._naming(profile, renaming, order, is_astray=is_astray)
                for renaming, _ in exhaustive.item_namings(profile)
                for order in orders
            ]
        predicate, afterwards, times = self._claim.predicate, self._afterwards, 0
        for S in sorted(set[Items]().union(*(x.sets for x in namings)), key=sorted):
            self.strays |= not (is_astray or ED.allows(S, profile, self._direction))
            having = [(x, renamed(S, x.renaming)) for x in namings if S in x.sets]
            for after in self._after(profile, S):
                self._settings.deadline.check_time()
                for naming, items in having:
                    renaming, order, state, _ = naming
                    demand = _demand(after, renaming, order)
                    answer = predicate(
                        state, items, ProfileState(afterwards, after, renaming, demand)
                    )
                    case = _ONE_CASE if answer is True else tally(answer)
                    times += case.times
                    if not case.ok:
                        fault = _Round(naming.of(profile), items, naming.of(after))
                        return case._replace(times=times), fault
        return held(times), None

    def _naming(
        self, profile: Profile, renaming: Renaming, order: tuple[int, ...], *, is_astray: bool
    ) -> _Naming:
        state = ProfileState(self._watch, profile, renaming, _demand(profile, renaming, order))
        sets = rule_check.sets_of(self._rule, profile, renaming, state, self._watch)
        old_names = tuple(map(renaming.index, range(profile.items)))
        own = {renamed(S, old_names) for S in sets}
        stuck = {S for S in own if not self._can_move(S, profile)}
        naming = _Naming(renaming, order, state, own - stuck)
        if stuck and not is_astray:
            blank, S = self._watch.blank, renamed(min(stuck, key=sorted), renaming)
            raise ExplorerError(
                f"{rule_check.place(blank, naming.of(profile))}, rule {self._rule.name} chooses "
                f"{show_set(blank, S)}, which cannot move by a {self._step} step"
            )
        return naming

    def _can_move(self, S: Items, profile: Profile) -> bool:
        if self._direction is Direction.DOWN:
            return profile.raised >= S
        return self._step is Step.UNIT or has_long_step(S, profile.demand, profile.quantities)

    def _after(self, profile: Profile, S: Items) -> Iterator[Profile]:
        """Each profile that a step of S can lead to, in one order of the bidders who demand alike.

        To lower S is to raise all else, the null item included. A bidder who demands something that
        does not rise drops all that does. Any other gains any of what does not rise. A long step
        goes on until somebody gains, or an item meets its reserve.
        """
        everything = frozenset(range(NULL, profile.items))
        rising = S if self._direction is Direction.UP else everything - S
        gains = [frozenset[int](), *subsets(everything - rising)]
        demand = [wanted - rising for wanted in profile.demand]
        groups = defaultdict(list)
        for b, wanted in enumerate(profile.demand):
            if not demand[b]:
                groups[wanted].append(b)
        choices = [
            combinations_with_replacement([wanted | gain for gain in gains], len(alike))
            for wanted, alike in groups.items()
        ]
        for k, chosen in enumerate(product(*choices)):
            for b, wanted in zip(chain(*groups.values()), chain(*chosen), strict=True):
                demand[b] = wanted
            may_stop = k > 0 or self._step is Step.UNIT
            for raised in self._raised_after(profile, S, may_stop=may_stop):
                yield Profile(tuple(demand), raised, profile.items)

    def _raised_after(self, profile: Profile, S: Items, *, may_stop: bool) -> Iterator[Items]:
        """I⁺ after the step, which `may_stop` even if no item meets its reserve."""
        if may_stop:
            yield profile.raised | S
        for k, at_reserve in enumerate(subsets(S) if self._direction is Direction.DOWN else ()):
            if self._watch.reads.raised or not (may_stop or k):
                yield profile.raised - at_reserve

    def _in_a_market(self, fault: _Round, *, is_astray: bool) -> Case | None:
        """The claim's failure in a market that has this round at some prices, if one is found."""
        tries = 1 if is_astray or self._has_searched else _MARKETS_TRIED
        self._has_searched, rng = self._has_searched or not is_astray, random.Random(0)
        for k in range(tries):
            market = _market_of(fault, self._direction, rng if k else None)
            outcome = judge(self._name, self._claim, MarketContext(market, self._settings))
            if outcome.failure is not None:
                return outcome.failure
        self._settings.deadline.check_time()
        return None

    def _described(self, fault: _Round) -> str:
        blank = self._watch.blank
        after = " ".join(show_set(blank, wanted) for wanted in fault.after.demand)
        move = f"the rule may {self._direction.verb} {show_set(blank, fault.items)}"
        return f"{rule_check.place(blank, fault.before)}, {move}, and they then demand {after}"


def _market_of(fault: _Round, direction: Direction, rng: random.Random | None) -> Market:
    """A market in which one tick makes this round. What is gained is one tick behind.

    With `rng`, all else is further from a tie by chance, which changes the paths that lead there.
    """

    def at_least(ticks: int) -> int:
        return ticks + (rng.randrange(3) if rng else 0)

    before, _, after = fault
    lowest = 1 if direction is Direction.UP else 2
    p = [
        0 if i not in before.raised else at_least(lowest) if i in after.raised else 1
        for i in range(before.items)
    ]
    rows = []
    for old, new in zip(before.demand, after.demand, strict=True):
        behind = {i: 0 if i in old else 1 if i in new else at_least(2) for i in range(NULL, len(p))}
        rows.append([price + behind[NULL] - behind[i] for i, price in enumerate(p)])
    return Market(rows)
