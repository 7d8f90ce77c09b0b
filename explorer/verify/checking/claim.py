"""Claims as named predicates, and the verdict of one claim on one market."""

import inspect
from collections.abc import Callable, Iterable
from enum import Enum, StrEnum, auto
from functools import lru_cache, partial
from typing import Any, NamedTuple

from explorer.auction.demand import Demand, Profile
from explorer.auction.market import Market
from explorer.auction.state import State
from explorer.runtime.errors import ExplorerError, TooLarge, brief
from explorer.runtime.limits import Limits
from explorer.usercode import functions
from explorer.verify.checking import reported, user_claims
from explorer.verify.checking.case import Case, Coverage, cases_in, discarded, held
from explorer.verify.checking.context import MarketContext
from explorer.verify.checking.settings import OutOfTime
from explorer.verify.checking.states import TickState, realise_profile
from explorer.verify.forms.claim_form import UserClaim


class ClaimScope(Enum):
    """What a predicate is given. It returns a case or a truth value, None if its premise fails,
    or it yields any number."""

    DEMAND = auto()
    """The demand sets, and the number of items."""
    PROFILE = auto()
    """A profile, which has I⁺(p) as well."""
    TICK = auto()
    """A point. The claim looks one tick ahead, and holds on a cell if it holds both where no
    bidder gains an item by that tick and where all gain what they can."""
    FALL = auto()
    """The same, for a tick down from any height."""
    MARKET = auto()
    """A hearing."""
    OWN = auto()
    """A view."""


class Claim(NamedTuple):
    """A predicate, and how it is tried."""

    predicate: Callable[..., Any]
    scope: ClaimScope = ClaimScope.MARKET
    usual: Coverage = Coverage.PRICES
    """What a record that names no coverage shows, as none in a journal of format 1 does."""
    follows: bool = False
    """Whether it is about the campaign's own rule or start."""
    at_state: Callable[[TickState], Iterable[Case]] | None = None
    """For a claim that has other ways too, its predicate of the scope TICK."""
    prepare: Callable[[Limits], None] | None = None
    """What a campaign does for it once, so that its workers need not each do that."""
    code: UserClaim | None = None
    """A user's function, which `predicate` calls."""

    def tally(
        self,
        view: user_claims.StateSource,
        market: Market,
        who: Callable[[], str],
        check_time: Callable[[], None],
    ) -> user_claims.Found:
        """What a user's claim makes of a view."""
        assert self.code
        outer = discarded.set(self.code.discarded)
        try:
            return tally(self.predicate(view), market, who, check_time)
        finally:
            discarded.reset(outer)

    @property
    def statement(self) -> str:
        """The claim in words: the first paragraph of its docstring."""
        return " ".join((inspect.getdoc(self.predicate) or "").split("\n\n")[0].split())


class Verdict(StrEnum):
    """What came of one claim on one market, from the least weighty to the most."""

    UNEXERCISED = "unexercised"
    HELD = "held"
    TOO_LARGE = "too_large"
    OVERDUE = "overdue"
    VIOLATED = "violated"


class Outcome(NamedTuple):
    """A verdict, with its grounds."""

    verdict: Verdict
    checked: int = 0
    coverage: Coverage = Coverage.ALL
    failure: Case | None = None
    limit: tuple[str | None, str] | None = None
    """The rule whose graph was too large, if it was a graph, and the limit in words."""

    @classmethod
    def of(cls, checked: int, failure: Case | None, coverage: Coverage = Coverage.ALL) -> "Outcome":
        """That of a claim which ran to its end or to a failure."""
        verdict = Verdict.HELD if checked else Verdict.UNEXERCISED
        return cls(verdict if failure is None else Verdict.VIOLATED, checked, coverage, failure)

    def beside(self, other: "Outcome") -> "Outcome":
        """The two together, as for one market under two namings."""
        weightier = max(self, other, key=lambda outcome: _WEIGHT[outcome.verdict])
        coverage = other.coverage if self.coverage is Coverage.ALL else self.coverage
        return weightier._replace(checked=self.checked + other.checked, coverage=coverage)


_WEIGHT = {verdict: k for k, verdict in enumerate(Verdict)}


def judge(name: str, claim: Claim, context: MarketContext) -> Outcome:
    """Run a claim on one market, up to its first failure."""

    def who() -> str:
        return f"claim {name} on the market {brief([*map(list, context.market.values)], 80)}"

    context.sampled, context.limit, deadline = set(), None, context.settings.deadline
    try:
        deadline.check_time()
        with functions.errors_reported(who):
            if claim.code:
                run = partial(
                    claim.tally, market=context.market, who=who, check_time=deadline.check_time
                )
                checked, failure = user_claims.run_claim(claim.code, run, context)
            else:
                answer = _DRIVERS[claim.scope](claim.predicate, context)
                checked, failure = tally(answer, context.market, who, deadline.check_time)
        if failure is None and context.limit:
            raise context.limit
    except OutOfTime:
        return Outcome(Verdict.OVERDUE)
    except TooLarge as error:
        return Outcome(Verdict.TOO_LARGE, limit=(getattr(error, "rule", None), str(error)))
    if failure is None and claim.code and deadline.is_past:
        return Outcome(Verdict.OVERDUE)  # a user's code may have swallowed the news
    cell_sample = max(context.sampled, key=[*Coverage].index, default=Coverage.ALL)
    return Outcome.of(checked, failure, cell_sample)


def tally(
    answer: object, market: Market, who: Callable[[], str], check_time: Callable[[], None]
) -> user_claims.Found:
    """The cases of a predicate's answer up to the first that fails, and that one."""
    checked = 0
    for case in cases_in(answer):
        if case is None:
            continue
        if not isinstance(case, Case):
            raise ExplorerError(f"{who()} gave {brief(case)}, not True, False or holds(…)")
        checked += case.times
        if not case.ok:
            return checked, _checked(case, market, who)
        check_time()
    return checked, None


def _checked(case: Case, market: Market, who: Callable[[], str]) -> Case:
    if not isinstance(case.state, State | None):
        raise ExplorerError(f"{who()} gave holds {brief(case.state)} in place of a state")
    sets, details = reported.sets_and_details(market, case.sets)
    return case._replace(sets=sets, details=details, note=str(case.note))


def as_one_case(cases: Iterable[Case]) -> Case:
    """A built-in claim's cases as one: the first failure, or else all of them."""
    times = 0
    for case in cases:
        times += case.times
        if not case.ok:
            return case._replace(times=times)
    return held(times)


@lru_cache(maxsize=1 << 16)
def decide_once(predicate: Callable[..., Iterable[Case]], *given: Demand | Profile | int) -> Case:
    """A claim about demand is decided once for a profile, since few profiles occur."""
    return as_one_case(predicate(*given))


@lru_cache(maxsize=1 << 15)
def at_extremes(
    predicate: Callable[[TickState], Iterable[Case]], profile: Profile
) -> tuple[Case, int]:
    """A claim of the scope TICK on every point that has this profile, and the gap at fault."""
    near = as_one_case(predicate(realise_profile(profile, 1)))
    return (as_one_case(predicate(realise_profile(profile, 2))), 2) if near.ok else (near, 1)


def at_each(context: MarketContext, cases: Iterable[tuple[Case, TickState]]) -> Case:
    """`as_one_case` for cases that are placed at points of a market."""
    times = 0
    for k, (case, state) in enumerate(cases):
        times += case.times
        if not case.ok:
            return case._replace(state=state, times=times)
        if k % 32 == 31:
            context.settings.deadline.check_time()
    return held(times)


def _over_demand(predicate: Callable[..., Any], context: MarketContext) -> Case:
    m = len(context.market.items)
    context.sampled.add(context.tried_states.cells)
    return at_each(context, ((decide_once(predicate, D, m), x) for D, x in context.demands.items()))


def _over_profiles(predicate: Callable[..., Any], context: MarketContext) -> Case:
    context.sampled.add(context.tried_states.cells)
    return at_each(
        context, ((decide_once(predicate, key), x) for key, x in context.profiles.items())
    )


def over_one_tick(
    predicate: Callable[..., Any], context: MarketContext, *, falls: bool = False
) -> Case:
    """A claim about one tick on one market."""
    states = states_for_one_tick(predicate, context, falls=falls)
    return at_each(context, ((case, state) for state in states for case in predicate(state)))


def states_for_one_tick(
    predicate: Callable[..., Any], context: MarketContext, *, falls: bool = False
) -> list[TickState]:
    """Where to try a claim about one tick, with a note of what that leaves out.

    A rise does nothing outside the box that it does not do inside. A fall can.
    """
    if context.tried_states.cells is not Coverage.ALL:
        context.sampled.add(Coverage.PRICES)
        return context.sample.states
    for profile in context.profiles if falls or context.sample.cells is not Coverage.ALL else ():
        context.settings.deadline.check_time()
        if not at_extremes(predicate, profile)[0].ok:  # it may fail only in another market
            context.sampled.add(Coverage.PRICES)
    return context.tried_states.states


_DRIVERS: dict[ClaimScope, Callable[[Callable[..., Any], MarketContext], object]] = {
    ClaimScope.DEMAND: _over_demand,
    ClaimScope.PROFILE: _over_profiles,
    ClaimScope.TICK: over_one_tick,
    ClaimScope.FALL: partial(over_one_tick, falls=True),
    ClaimScope.MARKET: lambda predicate, context: predicate(context),
}
