"""Claims on every profile of a size.

Our own claims treat all names alike, and get one profile of each class. A user's claim gets every
naming that it could tell apart, and is refused if it reads more than a profile.
"""

from collections import Counter
from collections.abc import Callable
from functools import partial

from explorer.auction.demand import Profile
from explorer.auction.quantities import ONES
from explorer.runtime.errors import ExplorerError
from explorer.verify.campaigns.batches import Record
from explorer.verify.checking.case import Case, Coverage, held, tally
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
    return claim.scope not in (ClaimScope.MARKET, ClaimScope.ROUND) or claim.at_state is not None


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


def _unsuited(name: str, reads: str = "prices, rounds or paths") -> ExplorerError:
    return ExplorerError(
        f"claim {name} depends on {reads}, which profiles leave open: try it on markets"
    )


def record(claims: dict[str, Claim], settings: CheckSettings, profiles: list[Profile]) -> Record:
    """What came of each claim on the profiles of some demand sets."""
    demand, counts = profiles[0], dict[str, Record]()
    head: Record = {"profiles": len(profiles), "claims": counts}
    try:
        for name, claim in claims.items():
            found, read_names = outcomes(name, claim, settings, profiles)
            counts[name] = {"checked": sum(outcome.checked for outcome in found)}
            counts[name] |= {"names": True} if read_names else {}
            counts[name] |= Counter(outcome.verdict.value for outcome in found)
    except OutOfTime:
        head["overdue"] = True
    if any(Verdict.VIOLATED in count for count in counts.values()):
        head["weight"] = [len(demand.demand) + demand.items, sum(map(len, demand.demand))]
    return head


def outcomes(
    name: str, claim: Claim, settings: CheckSettings, profiles: list[Profile]
) -> tuple[list[Outcome], bool]:
    """An outcome for each profile, and whether the claim read the names of bidders or items."""
    settings.deadline.check_time()
    if not claim.function:
        at = partial(_under_one_name, claim)
        return _of_each(at, profiles, lambda: claim.scope is not ClaimScope.DEMAND), False
    watch = Watch(profiles[0])
    try:
        with running(lambda: f"claim {name}", settings.deadline):
            at = partial(_under_every_name, claim, watch, settings)
            return _of_each(at, profiles, lambda: watch.reads.raised), watch.reads.names
    finally:  # whatever else came of it, it came of prices and values that were made up
        if watch.reads.prices:
            raise _unsuited(name)
        if watch.reads.values:
            raise _unsuited(name, "values")


def _of_each(
    at: Callable[[Profile], Case], profiles: list[Profile], reads_raised: Callable[[], bool]
) -> list[Outcome]:
    """A claim that never looks at I⁺(p) does the same whatever that is."""
    first = Outcome.of(at(profiles[0]))
    if not reads_raised():
        return [first] + [first._replace(checked=0)] * len(profiles[1:])
    return [first, *(Outcome.of(at(profile)) for profile in profiles[1:])]


def _under_one_name(claim: Claim, profile: Profile) -> Case:
    """A failure is placed in a market that has the profile."""
    gap = 1
    if claim.scope is ClaimScope.DEMAND:
        case = tally(claim.predicate(profile.demand, profile.items, ONES))
    elif claim.scope is ClaimScope.PROFILE:
        case = tally(claim.predicate(profile))
    else:
        case, gap = at_extremes.__wrapped__(claim.at_state or claim.predicate, profile)
    return case if case.ok else case._replace(state=realise_profile(profile, gap).state())


def _under_every_name(
    claim: Claim, watch: Watch, settings: CheckSettings, profile: Profile
) -> Case:
    reads, times = watch.reads, 0
    namings = profile_namings(profile, lambda: reads.bidders and not settings.anonymous)
    for renaming, demand in namings:
        settings.deadline.check_time()
        reads.bidders = False
        case = tally(claim.predicate(ProfileState(watch, profile, renaming, demand)))
        times += case.times
        if not case.ok:
            named = Profile(demand, renamed(profile.raised, renaming), profile.items)
            return case._replace(state=realise_profile(named).state(), times=times)
    return held(times)
