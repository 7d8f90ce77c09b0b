"""What came of one claim on one market."""

from enum import StrEnum
from typing import NamedTuple

from explorer.verify.checking.case import Case, Coverage


class Verdict(StrEnum):
    """What came of one claim on one market, from the least weighty to the most."""

    NOT_APPLICABLE = "not_applicable"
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

    def combined_with(self, other: "Outcome") -> "Outcome":
        """The two together, as for one market under two namings."""
        weightier = max(self, other, key=lambda outcome: _WEIGHT[outcome.verdict])
        coverage = other.coverage if self.coverage is Coverage.ALL else self.coverage
        return weightier._replace(checked=self.checked + other.checked, coverage=coverage)


_WEIGHT = {verdict: k for k, verdict in enumerate(Verdict)}
