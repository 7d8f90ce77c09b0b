"""Means and their standard errors, exact up to one rounding."""

from collections.abc import Mapping
from decimal import Decimal
from fractions import Fraction
from math import isqrt
from typing import Any, NamedTuple

from explorer.auction import amounts
from explorer.auction.amounts import Amount

MEASURES = ("states", "paths", "shortest", "longest", "expected")
_PLACE, _SCALE = Decimal("1e-6"), 10**6


class _Fields(NamedTuple):
    bidders: int | None
    items: int | None
    rule: str
    markets: int
    states: Amount
    paths: Amount
    shortest: Amount
    longest: Amount
    expected: Amount


class Means(_Fields):
    """One rule's means over a group of markets, to six places, and the standard error of each.

    Markets are grouped by size, unless starts are grouped by their distance from p^min. A size
    that then varies is None. Programs unpack it as nine fields, so the rest are attributes only.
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
    def of(cls, **figures: Any) -> "Means":
        """From its fields and its attributes."""
        means = cls(*map(figures.pop, cls._fields))
        for name, value in figures.items():
            object.__setattr__(means, name, value)
        return means

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError("Means cannot be changed")

    def __repr__(self) -> str:
        return f"Means({', '.join(f'{key}={x!r}' for key, x in self._asdict().items())})"

    def _asdict(self) -> dict[str, Any]:
        return {key: getattr(self, key) for key in KEYS}


KEYS = (*Means._fields, *Means.__annotations__)


class Sums:
    """The count, the sums and the sums of squares of a group."""

    def __init__(self) -> None:
        self.count = 0
        self._sums = {measure: [0, 0] for measure in MEASURES}

    def add(self, row: Mapping[str, str | int]) -> None:
        """Take in one market's measures, which are whole millionths."""
        self.count += 1
        for measure, sums in self._sums.items():
            numerator, denominator = Decimal(row[measure]).as_integer_ratio()
            x = numerator * _SCALE // denominator
            sums[:] = sums[0] + x, sums[1] + x * x

    def figures(self) -> dict[str, Amount | None]:
        """Each mean, and the sample's standard deviation over the root of its size."""
        n, found = self.count, dict[str, Amount | None]()
        for measure, (total, squares) in self._sums.items():
            found[measure], found[f"{measure}_se"] = rounded(Fraction(total, n * _SCALE)), None
            if n > 1:
                twice = isqrt(4 * (n * squares - total * total) // (n * n * (n - 1)))
                found[f"{measure}_se"] = amounts.times((twice + 1) // 2, _PLACE)
        return found


def rounded(number: Fraction) -> Amount:
    """To six places."""
    return amounts.times(round(number * _SCALE), _PLACE)


def short(mean: Amount, error: Amount | None = None) -> str:
    """A mean for people to read, with its standard error in brackets."""
    form = ",.2f" if mean < 10**7 else ".2e"
    shown = format(Decimal(mean), form)
    return shown if error is None else f"{shown} ({Decimal(error):{form}})"
