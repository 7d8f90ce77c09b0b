"""Claims on every profile of a size.

Our own claims treat all names alike, and get one profile of each class. A user's claim gets every
naming, and is refused if it reads more than a profile or relates several states.
"""

from collections import Counter
from itertools import chain

from explorer.auction.demand import Profile
from explorer.auction.market import Market
from explorer.auction.own_rule import Basis
from explorer.auction.state import State
from explorer.runtime import usercode
from explorer.runtime.errors import ExplorerError
from explorer.verify.campaigns.batches import Record
from explorer.verify.campaigns.counterexamples import LOST, Search
from explorer.verify.campaigns.exhaustive import profile_namings, with_any_raised
from explorer.verify.campaigns.generators import RandomMarkets
from explorer.verify.campaigns.report import Counterexample
from explorer.verify.claims.case import Case, Coverage
from explorer.verify.claims.claim import (
    Claim,
    Outcome,
    Scope,
    Verdict,
    at_extremes,
    judge,
    summed,
    tally,
)
from explorer.verify.claims.own import Profiles
from explorer.verify.claims.points import realised
from explorer.verify.claims.setting import Deadline, Overdue, Setting
from explorer.verify.claims.trial import Hearing

_INSTEAD = "so profiles cannot settle it: try it on markets"


def can_settle(claim: Claim) -> bool:
    """Whether a claim may be about a profile alone. A user's is watched as it runs."""
    return claim.scope is not Scope.MARKET or claim.at_points is not None


def unsuited(name: str, reads: str = "prices or the graph") -> ExplorerError:
    """The refusal of a claim that is about more than a profile."""
    return ExplorerError(f"claim {name} reads {reads}, {_INSTEAD}")


def record(claims: dict[str, Claim], deadline: Deadline, demand: Profile) -> Record:
    """What came of each claim on the profiles that have these demand sets."""
    profiles, counts = with_any_raised(demand), dict[str, Record]()
    head: Record = {"profiles": len(profiles), "claims": counts}
    try:
        for name, claim in claims.items():
            deadline.heed()
            outcomes = _outcomes(name, claim, profiles, deadline)
            counts[name] = {"checked": sum(outcome.checked for outcome in outcomes)}
            counts[name] |= Counter(outcome.verdict.value for outcome in outcomes)
    except Overdue:
        head["overdue"] = True
    if any(Verdict.VIOLATED in count for count in counts.values()):
        head["weight"] = [len(demand.demand) + demand.items, sum(map(len, demand.demand))]
    return head


def counterexample(search: Search, demand: Profile) -> Counterexample:
    """A small market with these demand sets at some prices, shrunk if that keeps its prices."""
    name, claim = search.name, search.claim
    outcomes = _outcomes(name, claim, with_any_raised(demand), Deadline())
    lost = _in_a_market(LOST, demand)
    case = next((x.failure for x in outcomes if x.failure is not None), lost)
    assert case.state
    trial = Hearing(case.state.market, search.setting._replace(thorough=True))
    if claim.code and case is not lost:
        again = judge(name, claim, trial)
        if again.verdict is Verdict.HELD and again.coverage is Coverage.ALL:
            raise relates_states(name)  # it holds for the market, though not for this one state
    return search.shrunk(trial, case)


def _outcomes(
    name: str, claim: Claim, profiles: list[Profile], deadline: Deadline
) -> list[Outcome]:
    """A claim that never looks at I⁺(p) does the same whatever that is."""

    def outcome(profile: Profile) -> tuple[Outcome, bool]:
        if claim.scope is Scope.OWN:
            return _under_every_name(name, claim, profile, deadline)
        gap = 1
        if claim.scope is Scope.DEMAND:
            case = summed(claim.predicate(profile.demand, profile.items))
        elif claim.scope is Scope.PROFILE:
            case = summed(claim.predicate(profile))
        else:
            case, gap = at_extremes.__wrapped__(claim.at_points or claim.predicate, profile)
        fault = None if case.ok else _in_a_market(case, profile, gap)
        return Outcome.of(case.times, fault), claim.scope is not Scope.DEMAND

    first, reads_raised = outcome(profiles[0])
    same = first._replace(checked=0)
    return [first, *(outcome(x)[0] if reads_raised else same for x in profiles[1:])]


def _in_a_market(case: Case, profile: Profile, gap: int = 1) -> Case:
    point = realised(profile, gap)
    return case._replace(state=State(Market(point.economy.values), point.p))


def _under_every_name(
    name: str, claim: Claim, profile: Profile, deadline: Deadline
) -> tuple[Outcome, bool]:
    checked, reads_raised = 0, False
    for naming in profile_namings(profile):
        deadline.heed()
        times, case = _run(name, claim, view := Profiles(naming))
        checked, reads_raised = checked + times, reads_raised or view.reads_raised
        if case is not None:
            return Outcome.of(checked, _in_a_market(case, naming)), reads_raised
    return Outcome.of(checked, None), reads_raised


def _run(name: str, claim: Claim, view: Profiles) -> tuple[int, Case | None]:
    def who() -> str:
        return f"claim {name}"

    try:
        with usercode.blamed(who):
            return tally(claim.predicate(view), view.market, who, lambda: None)
    finally:
        # Whatever else came of it, it came of prices and values that were made up.
        if view.seen:
            raise unsuited(name) if Basis.PRICES in view.seen else unsuited(name, "values")


def require_state_by_state(name: str, claim: Claim, setting: Setting, n: int, m: int) -> None:
    """Refuse a user's claim that judges the states of a market otherwise than one at a time.

    Such a claim has another verdict on them together, or more cases, or looks at twice as many
    states far more than twice as often. The last group mixes the markets, which a true relation
    between the states of one market seldom survives.
    """
    groups = []
    for market in RandomMarkets(12, bidders=n, items=m, max_value=3):
        points = Hearing(market, setting).sample.points
        groups.append([*dict.fromkeys(Profile(x.demand, x.raised, m) for x in points)][:40])
    for profiles in [*groups, [*chain(*groups)]]:
        alone = [_run(name, claim, Profiles(profile)) for profile in profiles]
        cases, holds = sum(times for times, _ in alone), all(case is None for _, case in alone)
        views = Profiles(*profiles), Profiles(*profiles, *profiles)
        for copies, view in enumerate(views, 1):
            times, case = _run(name, claim, view)
            if (case is None) != holds or times > copies * cases:
                raise relates_states(name)
        if holds and 2 * views[1].visits > 5 * views[0].visits + 20:
            raise relates_states(name)


def relates_states(name: str) -> ExplorerError:
    """The refusal of a claim about several states at once."""
    return ExplorerError(f"claim {name} relates several states, {_INSTEAD}")
