"""Means, their standard errors and quantiles, exact up to one rounding."""

from bisect import bisect_right
from collections import Counter
from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
from itertools import accumulate
from math import ceil, floor, isqrt
from types import SimpleNamespace
from typing import Any, NamedTuple

from explorer.auction import amounts
from explorer.auction.amounts import Amount
from explorer.verify.studies.measures import OF_GRAPHS

MEASURES = tuple(measure.name for measure in OF_GRAPHS)
KEYS = (
    *("bidders", "items", "rule", "markets", *MEASURES),
    *(*(f"{name}_se" for name in MEASURES), "auction", "distance"),
)
"""The attributes that all `Means` have."""
STATISTICS = ("median", "maximum")
_PLACE, _SCALE = Decimal("1e-6"), 10**6


class Means(SimpleNamespace):
    """One rule's means over a group of markets, to six places. `vars` gives them as a dict.

    Markets are grouped by size, unless starts are grouped by their `distance` from p^min. A size
    that then varies is None. Each measure has attributes such as `rounds` and `rounds_se`, and on
    request `rounds_median` and `rounds_maximum`. A single market has no standard error, and a
    figure of the graph is None if it was not asked for.
    """

    def __init__(self, /, **figures: Any) -> None:
        vars(self).update(dict.fromkeys(KEYS) | figures)

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError("Means cannot be changed")

    def __hash__(self) -> int:  # type: ignore[override]
        return hash(tuple(vars(self).values()))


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


class Sums:
    """The count, the sum and the sum of squares of some figures, in whole millionths."""

    def __init__(self) -> None:
        self.count = self._total = self._squares = 0
        self.signs = Counter[int]()
        """How many figures are below 0, at it and above it."""

    def add(self, millionths: int, markets: int) -> None:
        """Take in a figure that so many markets have."""
        self.count += markets
        self._total += markets * millionths
        self._squares += markets * millionths * millionths
        self.signs[(millionths > 0) - (millionths < 0)] += markets

    @property
    def mean(self) -> Amount:
        """To six places."""
        return rounded(Fraction(self._total, self.count * _SCALE))

    @property
    def standard_error(self) -> Amount | None:
        """The sample's standard deviation over the root of its size. One figure has none."""
        n = self.count
        if n == 1:
            return None
        twice = isqrt(4 * (n * self._squares - self._total**2) // (n * n * (n - 1)))
        return amounts.times((twice + 1) // 2, _PLACE)


class Distribution:
    """How many markets have each value of a figure."""

    def __init__(self) -> None:
        self._counts = Counter[int]()

    def add(self, millionths: int, markets: int) -> None:
        """Take in a figure that so many markets have."""
        self._counts[millionths] += markets

    def counts(self) -> list[tuple[Amount, int]]:
        """Each value with its number of markets, from the least up."""
        return [(amounts.times(x, _PLACE), count) for x, count in sorted(self._counts.items())]

    def quantile(self, share: Fraction) -> Amount:
        """0 gives the least value and 1 the greatest. Between two values it is interpolated."""
        values = sorted(self._counts)
        ends = list(accumulate(self._counts[x] for x in values))
        rank = share * (ends[-1] - 1)
        low, high = (values[bisect_right(ends, k)] for k in (floor(rank), ceil(rank)))
        return rounded((low + (high - low) * (rank - floor(rank))) / _SCALE)


def in_millionths(figure: str | int) -> int:
    """A figure of a record, which has at most six places."""
    numerator, denominator = Decimal(figure).as_integer_ratio()
    return numerator * _SCALE // denominator


def rounded(number: Fraction) -> Amount:
    """To six places."""
    return amounts.times(round(number * _SCALE), _PLACE)


def short(mean: Amount, error: Amount | None = None, places: int = 2) -> str:
    """A mean for people to read, with its standard error in brackets."""
    form = f",.{places}f" if -(10**7) < mean < 10**7 else ".2e"
    shown = format(Decimal(mean), form)
    return shown if error is None else f"{shown} ({Decimal(error):{form}})"


def places_for(figures: Iterable[Amount]) -> int:
    """Two decimal places, or as many as show two digits of the largest figure."""
    largest = max((Decimal(figure).copy_abs() for figure in figures), default=Decimal(0))
    return min(6, max(2, 1 - largest.adjusted())) if largest else 2
