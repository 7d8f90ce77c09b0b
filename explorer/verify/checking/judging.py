"""Running one claim on one market, up to its first failure."""

from collections.abc import Callable
from functools import partial

from explorer.auction.market import Market
from explorer.auction.state import State
from explorer.runtime.errors import ExplorerError, TooLarge, brief
from explorer.runtime.polling import Polling
from explorer.usercode import functions
from explorer.verify.checking import reported, user_claims
from explorer.verify.checking.case import Case, Coverage, cases_in, discarded
from explorer.verify.checking.claim import Claim
from explorer.verify.checking.context import MarketContext
from explorer.verify.checking.outcome import Outcome, Verdict
from explorer.verify.checking.scopes import OVER_A_MARKET
from explorer.verify.checking.settings import OutOfTime

_COVERAGES = tuple(Coverage)


def judge(name: str, claim: Claim, context: MarketContext) -> Outcome:
    """Run a claim on one market, up to its first failure."""

    def who() -> str:
        return f"claim {name} on the market {brief([*map(list, context.market.values)], 80)}"

    if not claim.domain.includes(context.market):
        return Outcome(Verdict.NOT_APPLICABLE)
    deadline = context.settings.deadline
    context.sampled, context.limit = set(), None
    try:
        deadline.check_time()
        with Polling(deadline.check_time), functions.errors_reported(who):
            if claim.code:
                run = partial(
                    tally_user_claim,
                    claim,
                    market=context.market,
                    who=who,
                    check_time=deadline.check_time,
                )
                checked, failure = user_claims.run_claim(claim.code, run, context)
            else:
                answer = OVER_A_MARKET[claim.scope](claim.predicate, context)
                checked, failure = tally(answer, context.market, who, deadline.check_time)
        if failure is None and context.limit:
            raise context.limit
    except OutOfTime:
        return Outcome(Verdict.OVERDUE)
    except TooLarge as error:
        return Outcome(Verdict.TOO_LARGE, limit=(getattr(error, "rule", None), str(error)))
    if failure is None and claim.code and deadline.is_past:
        return Outcome(Verdict.OVERDUE)  # a user's code may have swallowed the news
    coverage = max(context.sampled, key=_COVERAGES.index, default=Coverage.ALL)
    return Outcome.of(checked, failure, coverage)


def tally_user_claim(
    claim: Claim,
    source: user_claims.StateSource,
    market: Market,
    who: Callable[[], str],
    check_time: Callable[[], None],
) -> user_claims.Found:
    """`tally` for one run of a user's claim on the states of a source."""
    assert claim.code
    outer = discarded.set(claim.code.discarded)
    try:
        return tally(claim.predicate(source), market, who, check_time)
    finally:
        discarded.reset(outer)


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
