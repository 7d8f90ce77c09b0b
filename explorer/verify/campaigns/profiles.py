"""Claims on every profile of a size.

Our own claims treat all names alike, and get one profile of each class. A user's claim gets every
naming that it could tell apart, and is refused if it reads more than a profile.
"""

from collections import Counter
from typing import NoReturn

from explorer.auction.demand import Profile
from explorer.auction.quantities import ONES
from explorer.auction.state import State
from explorer.runtime.errors import ExplorerError
from explorer.search.rules.watching import Reads
from explorer.usercode import functions
from explorer.usercode.variables import Variables
from explorer.verify.campaigns.counterexamples import LOST, CounterexampleSearch
from explorer.verify.campaigns.jobs import Record
from explorer.verify.campaigns.report import Counterexample
from explorer.verify.checking.case import Case, Coverage
from explorer.verify.checking.claim import Claim, ClaimScope
from explorer.verify.checking.context import MarketContext
from explorer.verify.checking.judging import judge, tally_user_claim
from explorer.verify.checking.outcome import Outcome, Verdict
from explorer.verify.checking.profile_state import (
    ProfileState,
    blank_market,
    profile_market,
    renamed,
)
from explorer.verify.checking.scopes import as_one_case, at_extremes
from explorer.verify.checking.settings import CheckSettings, Deadline, OutOfTime
from explorer.verify.checking.states import realise_profile
from explorer.verify.forms.claim_form import Form
from explorer.verify.forms.loop_variables import LoopVariables
from explorer.verify.markets.exhaustive import profile_namings, with_any_raised


def can_settle(claim: Claim) -> bool:
    """Whether a claim may be about a profile alone. A user's is watched as it runs."""
    if claim.code:
        return claim.code.form is not Form.EACH_ROUND
    return claim.scope is not ClaimScope.MARKET or claim.at_state is not None


def unsuited(name: str, reads: str = "prices, rounds or paths") -> ExplorerError:
    """The refusal of a claim that is about more than a profile."""
    return ExplorerError(
        f"claim {name} depends on {reads}, which profiles leave open: try it on markets"
    )


def record(claims: dict[str, Claim], settings: CheckSettings, profiles: list[Profile]) -> Record:
    """What came of each claim on the profiles of some demand sets."""
    demand, counts = profiles[0], dict[str, Record]()
    head: Record = {"profiles": len(profiles), "claims": counts}
    try:
        for name, claim in claims.items():
            settings.deadline.check_time()
            outcomes, notes = _outcomes(name, claim, profiles, settings)
            counts[name] = {"checked": sum(outcome.checked for outcome in outcomes)} | notes
            counts[name] |= Counter(outcome.verdict.value for outcome in outcomes)
    except OutOfTime:
        head["overdue"] = True
    if any(Verdict.VIOLATED in count for count in counts.values()):
        head["weight"] = [len(demand.demand) + demand.items, sum(map(len, demand.demand))]
    return head


def counterexample(search: CounterexampleSearch, demand: Profile) -> Counterexample:
    """A small market with these demand sets at some prices, shrunk if that keeps its prices."""
    settings = search.settings._replace(deadline=Deadline())
    outcomes, _ = _outcomes(search.name, search.claim, with_any_raised(demand), settings)
    lost = _in_a_market(LOST, demand)
    case = next((x.failure for x in outcomes if x.failure is not None), lost)
    place = case.auction or case.state
    assert place
    return search.shrunk(MarketContext(place.market, search.settings._replace(thorough=True)), case)


def _outcomes(
    name: str, claim: Claim, profiles: list[Profile], settings: CheckSettings
) -> tuple[list[Outcome], Record]:
    """An outcome for each profile, and what else the claim's record should say."""
    if claim.code:
        return _UserClaimOnProfiles(name, claim, settings, profiles[0]).outcomes(profiles)
    first = _built_in(claim, profiles[0])
    if claim.scope is ClaimScope.DEMAND:
        return [first] + [first._replace(checked=0)] * len(profiles[1:]), {}
    return [first, *(_built_in(claim, profile) for profile in profiles[1:])], {}


def _built_in(claim: Claim, profile: Profile) -> Outcome:
    gap = 1
    if claim.scope is ClaimScope.DEMAND:
        case = as_one_case(claim.predicate(profile.demand, profile.items, ONES))
    elif claim.scope is ClaimScope.PROFILE:
        case = as_one_case(claim.predicate(profile))
    else:
        case, gap = at_extremes.__wrapped__(claim.at_state or claim.predicate, profile)
    return Outcome.of(case.times, None if case.ok else _in_a_market(case, profile, gap))


def _in_a_market(case: Case, profile: Profile, gap: int = 1) -> Case:
    return case._replace(state=realise_profile(profile, gap))


class _ProfileSource:
    """What a user's claim sees of a profile."""

    def __init__(self, state: ProfileState, reads: Reads) -> None:
        self.market, self._state, self._reads = state.market, state, reads
        self.asked = False
        self.loop_variables: LoopVariables | None = None

    @property
    def context(self) -> NoReturn:
        self._reads.prices = True
        raise ExplorerError("a profile has no prices")

    def states(self) -> list[State]:
        self.asked = True
        return [self._state]


class _UserClaimOnProfiles:
    """A user's claim on the profiles that have some demand sets."""

    def __init__(self, name: str, claim: Claim, settings: CheckSettings, demand: Profile) -> None:
        assert claim.code
        self._name, self._claim, self._code, self._settings = name, claim, claim.code, settings
        self._reads = Reads()
        self._asked = False
        self._carried = False
        self._blank = blank_market(len(demand.demand), demand.items)
        self._market = profile_market(demand, self._reads)

    def outcomes(self, profiles: list[Profile]) -> tuple[list[Outcome], Record]:
        code = self._code
        variables = (
            Variables(functions.resolved(code.function)) if code.form is Form.PLAIN else None
        )
        outcomes = self._of_each(profiles)
        if variables and (self._carried or variables.change()):
            code.form = Form.UNKNOWN
            if any(outcome.failure is not None for outcome in outcomes):
                outcomes = self._of_each(profiles)
        notes: Record = {"names": True} if self._reads.names else {}
        if code.form is Form.UNKNOWN and (self._asked or code.may_ask_for_states):
            notes["coverage"] = Coverage.ALONE.value
        return outcomes, notes

    def _of_each(self, profiles: list[Profile]) -> list[Outcome]:
        """A claim that never looks at I⁺(p) does the same whatever that is."""
        first = self._under_every_name(profiles[0])
        if not self._reads.raised:
            return [first] + [first._replace(checked=0)] * len(profiles[1:])
        return [first, *map(self._under_every_name, profiles[1:])]

    def _under_every_name(self, profile: Profile) -> Outcome:
        checked, reads = 0, self._reads
        for renaming, demand in profile_namings(profile, self._tells_bidders_apart):
            self._settings.deadline.check_time()
            reads.bidders = False
            times, case = self._run(ProfileState(self._market, reads, profile, renaming, demand))
            checked += times
            if case is not None:
                named = Profile(demand, renamed(profile.raised, renaming), profile.items)
                if (failure := self._in_some_market(case, named)) is not None:
                    return Outcome.of(checked, failure)
        return Outcome.of(checked, None)

    def _tells_bidders_apart(self) -> bool:
        return self._reads.bidders and not self._settings.anonymous

    def _run(self, state: ProfileState) -> tuple[int, Case | None]:
        def who() -> str:
            return f"claim {self._name}"

        source, market = _ProfileSource(state, self._reads), self._market
        if self._code.form is Form.PLAIN:
            source.loop_variables = LoopVariables((market, market.bidders, market.items))
        try:
            with functions.errors_reported(who):
                return tally_user_claim(self._claim, source, self._blank, who, lambda: None)
        finally:
            self._asked |= source.asked
            self._carried |= bool(source.loop_variables and source.loop_variables.changed)
            # Whatever else came of it, it came of prices and values that were made up.
            if self._reads.prices:
                raise unsuited(self._name)
            if self._reads.values:
                raise unsuited(self._name, "values")

    def _in_some_market(self, case: Case, profile: Profile) -> Case | None:
        """A claim of unknown form may fail on one state alone, and yet hold of every market."""
        placed = _in_a_market(case, profile)
        if self._code.form is not Form.UNKNOWN:
            return placed
        assert placed.state
        context = MarketContext(placed.state.market, self._settings._replace(exhaustive=True))
        outcome = judge(self._name, self._claim, context)
        if outcome.verdict is Verdict.OVERDUE:
            self._settings.deadline.check_time()
        return (
            None
            if outcome.failure is None
            else outcome.failure._replace(auction=context.paper_auction)
        )
