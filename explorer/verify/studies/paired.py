"""Two rules compared market by market."""

from fractions import Fraction
from typing import Any, NamedTuple

from explorer.auction.amounts import Amount
from explorer.verify.studies.means import Sums, rounded


class Difference(NamedTuple):
    """One measure of two rules, over a group of markets. The groups are those of the means."""

    bidders: int | None
    items: int | None
    auction: str
    distance: int | None
    measure: str
    first: str
    second: str
    """The two rules."""
    markets: int
    first_lower: int
    second_lower: int
    """The markets in which that rule has the lower figure. For rounds, it is the faster there."""
    first_share: Amount
    second_share: Amount
    """The same as shares of the markets."""
    difference: Amount
    """The mean of the first rule's figure less the second's."""
    difference_se: Amount | None


class PairedSums:
    """The differences of a group so far."""

    def __init__(self) -> None:
        self._sums = Sums()
        self._first_lower = self._second_lower = 0

    def add(self, first: int, second: int) -> None:
        """Take in one market's two figures, in millionths."""
        self._sums.add(first - second)
        if first < second:
            self._first_lower += 1
        elif second < first:
            self._second_lower += 1

    def difference(self, **labels: Any) -> Difference:
        """The comparison, with the fields that say what it is of."""
        markets = self._sums.count
        return Difference(
            **labels,
            markets=markets,
            first_lower=self._first_lower,
            second_lower=self._second_lower,
            first_share=rounded(Fraction(self._first_lower, markets)),
            second_share=rounded(Fraction(self._second_lower, markets)),
            difference=self._sums.mean,
            difference_se=self._sums.standard_error,
        )
