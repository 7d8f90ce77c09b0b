"""Running one claim on one market, up to its first failure."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from enum import StrEnum
from typing import NamedTuple

from explorer.runtime.errors import ExplorerError, TooLarge, brief
from explorer.usercode import functions
from explorer.verify.checking.case import Case, Coverage, NoCase, tally
from explorer.verify.checking.claim import Claim
from explorer.verify.checking.context import MarketContext
from explorer.verify.checking.scopes import OVER_A_MARKET
from explorer.verify.checking.settings import Deadline, OutOfTime


class Verdict(StrEnum):
    """What came of one claim on one market, from the least weighty to the most."""

    NOT_APPLICABLE = "not_applicable"
    UNEXERCISED = "unexercised"
    HELD = "held"
    ASTRAY = "astray"
    """It failed at a round of profiles, where no path gets unless the rule is unsound."""
    UNSETTLED = "unsettled"
    """It failed at another such round, but no path was found that gets there."""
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
    def of(cls, case: Case, coverage: Coverage = Coverage.ALL) -> "Outcome":
        """That of a claim whose cases come to this one."""
        if not case.ok:
            return cls(Verdict.VIOLATED, case.times, coverage, case)
        return cls(Verdict.HELD if case.times else Verdict.UNEXERCISED, case.times, coverage)

    def combined_with(self, other: "Outcome") -> "Outcome":
        """The two together, as for one market under two namings."""
        weightier = max(self, other, key=lambda outcome: _VERDICTS.index(outcome.verdict))
        coverage = max(self.coverage, other.coverage, key=_COVERAGES.index)
        return weightier._replace(checked=self.checked + other.checked, coverage=coverage)


_VERDICTS, _COVERAGES = tuple(Verdict), tuple(Coverage)


@contextmanager
def running(who: Callable[[], str], deadline: Deadline) -> Iterator[None]:
    """A block that calls a claim. It ends in time, and what goes wrong in it becomes one line."""
    deadline.check_time()
    try:
        with deadline.polling(), functions.errors_reported(who):
            yield
    except NoCase as slip:
        raise ExplorerError(f"{who()} gave {slip}") from None


def judge(name: str, claim: Claim, context: MarketContext) -> Outcome:
    """Run a claim on one market, up to its first failure."""

    def who() -> str:
        return f"claim {name} on the market {brief([*map(list, context.market.values)], 80)}"

    if not claim.domain.includes(context.market):
        return Outcome(Verdict.NOT_APPLICABLE)
    deadline = context.settings.deadline
    context.sampled, context.limit = set(), None
    try:
        with running(who, deadline):
            case = tally(OVER_A_MARKET[claim.scope](claim.predicate, context))
        if context.limit:
            raise context.limit
    except OutOfTime:
        return Outcome(Verdict.OVERDUE)
    except TooLarge as error:
        return Outcome(Verdict.TOO_LARGE, limit=(getattr(error, "rule", None), str(error)))
    if claim.function and deadline.is_past:
        return Outcome(Verdict.OVERDUE)  # a user's code may have swallowed the news
    return Outcome.of(case, max(context.sampled, key=_COVERAGES.index, default=Coverage.ALL))
