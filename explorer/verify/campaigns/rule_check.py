"""Theorem 4 for a rule, in every market of a size. docs/coverage.md says why profiles settle it.

The rule is asked at each profile. If it stops only where no set may move, and each of its sets is
safe, no path passes p^min or ends short of it. A fault counts only once a path has been run that
goes wrong.
"""

from collections.abc import Iterator
from functools import lru_cache

from explorer.auction import families
from explorer.auction.demand import Demand, Items, Profile
from explorer.auction.families import Family, subsets
from explorer.auction.market import Market
from explorer.auction.notation import show_set
from explorer.auction.rules import BuiltInRule, Rule
from explorer.auction.steps import Direction, Step
from explorer.runtime.errors import ExplorerError, ImpureRule
from explorer.search.rules.user_rule import UserRule
from explorer.verify.campaigns.batches import Record
from explorer.verify.campaigns.rule_witness import IllegalMove, RuleFault, failing_market
from explorer.verify.checking.profile_state import ProfileState, Renaming, Watch, renamed
from explorer.verify.checking.settings import CheckSettings, OutOfTime
from explorer.verify.markets import exhaustive

_FOLLOWED_UP = 8
"""Of the faults at profiles with the same demand sets, a path is sought for at most so many."""


def record(settings: CheckSettings, profiles: list[Profile], *, every_naming: bool) -> Record:
    """What came of the rule on the profiles of some demand sets, under one naming or all.

    It is part of a batch, which keeps the rule pure.
    """
    questions = _Questions(settings, profiles)
    entry: Record = {"verdict": "held"}
    try:
        with settings.deadline.polling():
            faults = questions.faults(every_naming=every_naming)
        if market := failing_market(faults, settings):
            entry = {"verdict": "violated", "values": market.values}
        elif faults:
            entry = {"verdict": "unsettled", "fault": faults[0].words}
    except IllegalMove as error:  # a path that goes wrong elsewhere would say more
        entry = {"verdict": "illegal", "fault": str(error)}
    except OutOfTime:
        return {"overdue": True}
    entry["checked"] = questions.asked
    entry |= {"bidders": True} if questions.read_bidders else {}
    entry |= {"names": True} if questions.reads.names else {}
    return {"rule": entry}


class _Questions:
    """The questions to a rule about one class of demand sets."""

    def __init__(self, settings: CheckSettings, profiles: list[Profile]) -> None:
        self._settings = settings
        self._profiles = profiles
        self._direction = settings.specification.directions.legs[0]
        self._demand = demand = profiles[0]
        self._falling = self._direction is Direction.DOWN
        self._watch = Watch(demand, self._direction)
        self.reads, self._blank = self._watch.reads, self._watch.blank
        self.asked = 0
        self.read_bidders = False

    def faults(self, *, every_naming: bool) -> list[RuleFault]:
        """The first few. Those with no item above reserve are sure to show in a rising auction."""
        rule, found = self._settings.specification.rule, list[RuleFault]()
        faults = self._under_every_naming() if every_naming else self._under_one_naming()
        if not isinstance(rule, UserRule):
            return list(faults)[:_FOLLOWED_UP]
        with rule.no_draws():
            for fault in faults:
                if not (self._falling or fault.profile.raised):
                    return [fault]
                if len(found) < _FOLLOWED_UP:
                    found.append(fault)
        return found

    def _under_one_naming(self) -> Iterator[RuleFault]:
        unchanged = tuple(range(self._demand.items))
        return self._with_any_raised(self._profiles, unchanged, self._demand.demand)

    def _under_every_naming(self) -> Iterator[RuleFault]:
        demand, m = self._demand, self._demand.items
        profiles = [demand, *(demand._replace(raised=raised) for raised in subsets(range(m)))]
        for renaming, order in exhaustive.profile_namings(demand, self._tells_bidders_apart):
            self._settings.deadline.check_time()
            yield from self._with_any_raised(profiles, renaming, order)

    def _tells_bidders_apart(self) -> bool:
        return self.reads.bidders and not self._settings.anonymous

    def _with_any_raised(
        self, profiles: list[Profile], renaming: Renaming, demand: Demand
    ) -> Iterator[RuleFault]:
        """A call that does not read I⁺(p) runs the same way whatever that is."""
        self.reads.bidders = self.reads.raised = False
        for profile in profiles:
            if self._settings.specification.step is Step.LONG and is_out_of_reach(
                profile, self._direction
            ):
                continue
            if fault := self._fault(profile, renaming, demand):
                named = Profile(demand, renamed(profile.raised, renaming), profile.items)
                yield RuleFault(named, fault[0], f"{place(self._blank, named)}, {fault[1]}")
            if not (self._falling or self.reads.raised):
                break
        self.read_bidders |= self.reads.bidders

    def _fault(
        self, profile: Profile, renaming: Renaming, demand: Demand
    ) -> tuple[Items, str] | None:
        """The set at fault, if it is a set, and the fault in words."""
        try:
            sets = self._ask(profile, renaming, demand)
        except (ImpureRule, ReadsTooMuch):
            raise
        except ExplorerError as error:
            return frozenset(), str(error)
        if self._falling:
            may_move = families.excess_supply(profile.demand, profile.raised)
        else:
            may_move = families.excess_demand(profile.demand, profile.items)
        if may_move and not sets:
            return frozenset(), "the rule has no set"
        if unsafe := sets - _safe_sets(may_move, renaming, self._settings.specification.step):
            S = min(unsafe, key=sorted)
            return S, f"the rule may {self._direction.verb} {show_set(self._blank, S)}"
        return None

    def _ask(self, profile: Profile, renaming: Renaming, demand: Demand) -> set[Items]:
        self.asked += 1
        state = ProfileState(self._watch, profile, renaming, demand)
        return sets_of(self._settings.specification.rule, profile, renaming, state, self._watch)


class ReadsTooMuch(ExplorerError):
    """A user's rule has read more than a profile holds."""


def sets_of(
    rule: Rule, profile: Profile, renaming: Renaming, state: ProfileState, watch: Watch
) -> set[Items]:
    """The rule's sets at a state, which is that profile under new names."""
    if isinstance(rule, BuiltInRule):  # ours treat all names alike
        return {renamed(S, renaming) for S in rule.sets(profile, watch.direction)}
    assert isinstance(rule, UserRule)
    try:
        return set(rule.sets_at(state, watch.blank, lambda: "the rule"))
    finally:  # whatever else came of it, it came of prices and values that were made up
        if watch.reads.prices or watch.reads.values:
            read = "prices" if watch.reads.prices else "values"
            sets = "state.excess_supply" if state.falling else "state.excess_demand"
            raise ReadsTooMuch(
                f"rule {rule.name} reads {read}, so profiles cannot settle it. Prove the family "
                f"that it chooses from: give a rule that returns every set which yours might "
                f"choose, such as {sets}"
            )


def place(blank: Market, profile: Profile) -> str:
    """A profile in words."""
    demand = " ".join(show_set(blank, wanted) for wanted in profile.demand)
    raised = show_set(blank, profile.raised)
    return f"where the bidders demand {demand} and the items above reserve are {raised}"


@lru_cache(maxsize=1 << 16)
def _safe_sets(may_move: Family, renaming: Renaming, step: Step) -> frozenset[Items]:
    """By a long step only the sets of ED(p) or ES(p); by one tick any part of their union."""
    safe = may_move if step is Step.LONG else subsets(frozenset[int]().union(*may_move))
    return frozenset(renamed(S, renaming) for S in safe)


def is_out_of_reach(profile: Profile, direction: Direction) -> bool:
    """By Lemma 1 and its mirror image, no path gets here that moves only sets of ED or ES."""
    if direction is Direction.UP:
        return bool(families.weakly_underdemanded(profile.demand, profile.raised))
    return bool(families.overdemanded(profile.demand, profile.items))
