"""Means, their standard errors and quantiles, exact up to one rounding."""

from bisect import bisect_right
from collections import Counter
from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
from itertools import accumulate
from math import ceil, floor, isqrt
from typing import Any, NamedTuple

from explorer.auction import amounts
from explorer.auction.amounts import Amount
from explorer.verify.studies.measures import OF_GRAPHS

MEASURES = tuple(measure.name for measure in OF_GRAPHS)
STATISTICS = ("median", "maximum")
_PLACE, _SCALE = Decimal("1e-6"), 10**6


class _Fields(NamedTuple):
    bidders: int | None
    items: int | None
    rule: str
    markets: int
    states: Amount | None
    paths: Amount | None
    shortest: Amount | None
    longest: Amount | None
    expected: Amount | None


class Means(_Fields):
    """One rule's means over a group of markets, to six places, and the standard error of each.

    Markets are grouped by size, unless starts are grouped by their distance from p^min. A size
    that then varies is None. Programs unpack it as nine fields, so the rest are attributes only.
    A figure of the graph is None if it was not asked for. Any other measure has attributes such as
    `rounds` and `rounds_se`, and on request `rounds_median` and `rounds_maximum`.
    """

    states_se: Amount | None = None
    paths_se: Amount | None = None
    shortest_se: Amount | None = None
    longest_se: Amount | None = None
    expected_se: Amount | None = None
    """These five are None for a single market."""
    auction: str = "ascending"
    distance: int | None = None
    """The most ticks between a price at the start and at p^min; None for the usual start."""

    @classmethod
    def of(cls, /, **figures: Any) -> "Means":
        """From its fields and its attributes."""
        means = cls(*(figures.pop(name, None) for name in cls._fields))
        for name, value in figures.items():
            object.__setattr__(means, name, value)
        return means

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError("Means cannot be changed")

    def __eq__(self, other: object) -> bool:
        if isinstance(other, Means):
            return self._asdict() == other._asdict()
        return super().__eq__(other)

    def __ne__(self, other: object) -> bool:
        return not self == other

    __hash__ = _Fields.__hash__

    def __repr__(self) -> str:
        return f"Means({', '.join(f'{key}={x!r}' for key, x in self._asdict().items())})"

    def _asdict(self) -> dict[str, Any]:
        return {key: getattr(self, key) for key in (*KEYS, *self.__dict__)}


KEYS = (*Means._fields, *Means.__annotations__)


class Sums:
    """The count, the sum and the sum of squares of some figures, in whole millionths."""

    def __init__(self) -> None:
        self.count = self._total = self._squares = 0

    def add(self, millionths: int) -> None:
        """Take in one market's figure."""
        self.count += 1
        self._total += millionths
        self._squares += millionths * millionths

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

    def add(self, millionths: int) -> None:
        """Take in one market's figure."""
        self._counts[millionths] += 1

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
