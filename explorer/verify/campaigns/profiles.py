"""Claims on every profile of a size.

Our own claims treat all names alike, and get one profile of each class. A user's claim gets every
naming that it could tell apart, and is refused if it reads more than a profile.
"""

from collections import Counter
from collections.abc import Callable
from functools import partial

from explorer.auction.demand import Profile
from explorer.auction.quantities import ONES
from explorer.auction.state import Reads
from explorer.auction.steps import Direction
from explorer.runtime.errors import ExplorerError
from explorer.verify.campaigns.batches import Record
from explorer.verify.campaigns.rounds import RoundCheck
from explorer.verify.campaigns.rule_check import ReadsTooMuch
from explorer.verify.checking.case import Coverage, held, tally
from explorer.verify.checking.claim import Claim, ClaimScope
from explorer.verify.checking.context import MarketContext
from explorer.verify.checking.judging import Outcome, Verdict, judge, running
from explorer.verify.checking.points import realise_profile
from explorer.verify.checking.profile_state import ProfileState, Watch, blank_market, renamed
from explorer.verify.checking.scopes import at_extremes
from explorer.verify.checking.settings import CheckSettings, OutOfTime
from explorer.verify.markets.exhaustive import AllProfiles, profile_namings, shapes


def can_settle(claim: Claim) -> bool:
    """Whether a claim may be about a profile alone. A user's is watched as it runs."""
    return claim.scope is not ClaimScope.MARKET or claim.at_state is not None


def require_about_states(
    name: str, claim: Claim, settings: CheckSettings, source: AllProfiles
) -> None:
    """Refuse a claim that profiles cannot settle, unless all that it lacks may be `each_state`."""
    if claim.function and claim.scope is ClaimScope.MARKET:
        blank = blank_market(*next(shapes(source)))
        context = MarketContext(blank, settings._replace(max_states=1))
        if (
            judge(name, claim, context).verdict is Verdict.OVERDUE
            or Coverage.BOX in context.sampled
        ):
            return
    raise _unsuited(name)


def _unsuited(name: str, reads: str = "prices or paths") -> ExplorerError:
    return ExplorerError(
        f"claim {name} depends on {reads}, which profiles leave open: try it on markets"
    )


def record(claims: dict[str, Claim], settings: CheckSettings, profiles: list[Profile]) -> Record:
    """What came of each claim on the profiles of some demand sets."""
    demand, counts = profiles[0], dict[str, Record]()
    head: Record = {"profiles": len(profiles), "claims": counts}
    try:
        for name, claim in claims.items():
            found, remarks = outcomes(name, claim, settings, profiles)
            counts[name] = {"checked": sum(outcome.checked for outcome in found)}
            counts[name] |= {key: remark for key, remark in remarks.items() if remark}
            counts[name] |= Counter(outcome.verdict.value for outcome in found)
    except OutOfTime:
        head["overdue"] = True
    if any(Verdict.VIOLATED in count for count in counts.values()):
        head["weight"] = [len(demand.demand) + demand.items, sum(map(len, demand.demand))]
    return head


def outcomes(
    name: str, claim: Claim, settings: CheckSettings, profiles: list[Profile]
) -> tuple[list[Outcome], Record]:
    """An outcome for each profile, and what else a `ClaimSum` must know."""
    settings.deadline.check_time()
    if not claim.function:
        under_one = partial(_under_one_name, claim)
        return _of_each(under_one, profiles, lambda: claim.scope is not ClaimScope.DEMAND), {}
    is_of_rounds = claim.scope is ClaimScope.ROUND
    direction = settings.specification.directions.legs[0] if is_of_rounds else Direction.UP
    watch = Watch(profiles[0], direction)
    rounds = RoundCheck(name, claim, settings, watch)
    at = rounds.outcome if is_of_rounds else partial(_under_every_name, claim, watch, settings)
    try:
        with running(lambda: f"claim {name}", settings.deadline):
            found = _of_each(
                at, profiles, lambda: watch.reads.raised or direction is Direction.DOWN
            )
    except ReadsTooMuch:
        raise
    except ExplorerError:  # it may have come of prices and values that were made up
        _require_only_profiles(name, watch.reads)
        raise
    _require_only_profiles(name, watch.reads)
    doubts = {x.verdict: x.failure.note for x in reversed(found) if x.failure is not None}
    doubts.pop(Verdict.VIOLATED, None)
    return found, {"names": watch.reads.names, "strays": rounds.strays, "doubts": doubts}


def _require_only_profiles(name: str, reads: Reads) -> None:
    if reads.prices:
        raise _unsuited(name)
    if reads.values:
        raise _unsuited(name, "values")


def _of_each(
    at: Callable[[Profile], Outcome], profiles: list[Profile], reads_raised: Callable[[], bool]
) -> list[Outcome]:
    """A claim that never looks at I⁺(p) does the same whatever that is."""
    first = at(profiles[0])
    if not reads_raised():
        return [first] + [first._replace(checked=0)] * len(profiles[1:])
    return [first, *map(at, profiles[1:])]


def _under_one_name(claim: Claim, profile: Profile) -> Outcome:
    """A failure is placed in a market that has the profile."""
    gap = 1
    if claim.scope is ClaimScope.DEMAND:
        case = tally(claim.predicate(profile.demand, profile.items, ONES))
    elif claim.scope is ClaimScope.PROFILE:
        case = tally(claim.predicate(profile))
    else:
        case, gap = at_extremes.__wrapped__(claim.at_state or claim.predicate, profile)
    return Outcome.of(case or case._replace(state=realise_profile(profile, gap).state()))


def _under_every_name(
    claim: Claim, watch: Watch, settings: CheckSettings, profile: Profile
) -> Outcome:
    reads, times = watch.reads, 0
    namings = profile_namings(profile, lambda: reads.bidders and not settings.anonymous)
    for renaming, demand in namings:
        settings.deadline.check_time()
        reads.bidders = False
        case = tally(claim.predicate(ProfileState(watch, profile, renaming, demand)))
        times += case.times
        if not case.ok:
            named = Profile(demand, renamed(profile.raised, renaming), profile.items)
            return Outcome.of(case._replace(state=realise_profile(named).state(), times=times))
    return Outcome.of(held(times))
