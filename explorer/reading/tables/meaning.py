"""Whether the numbers are values at all. Costs, ranks and float noise look just like them."""

import re
from decimal import Decimal
from fractions import Fraction
from numbers import Real
from typing import Any

from explorer.auction import amounts
from explorer.auction.amounts import Amount
from explorer.auction.market import Market
from explorer.auction.validation import listed_rows, require_size
from explorer.reading.tables.grid import Reading, and_more
from explorer.reading.tables.headings import COSTS, RANKING, RANKINGS
from explorer.runtime.errors import ExplorerError, brief

_ORDINAL = re.compile(
    r"(\d+(st|nd|rd|th|\.)|first|second|third)[ _]?(choice|pref\w*|wahl)"
    r"|(choice|pref\w*|rank)[ _]?#?\d+",
    re.IGNORECASE,
)
_FLOAT_DIGITS = range(14, 18)


def adjusted(fields: dict[str, Any], reading: Reading) -> dict[str, Any]:
    """The arguments of a Market without float noise, and with costs turned into values."""
    rows = listed_rows(fields["values"])
    require_size(len(rows), max(map(len, rows), default=0))
    floors = fields.get("reserve")
    tick = amounts.exact(fields.get("tick"), "the tick")
    if not tick or amounts.places(tick) < 10:  # a finer tick asks for every digit
        if isinstance(floors, list):
            *rows, floors = _without_noise([*rows, floors], reading)
        else:
            rows = _without_noise(rows, reading)
        fields = fields | {"reserve": floors}
    if (top := reading.subtract_from) is not None:
        rows = [
            [_less(top, cost, f"row {b + 1}, column {i + 1}") for i, cost in enumerate(row)]
            for b, row in enumerate(rows)
        ]
    return fields | {"values": rows}


def _less(top: Amount, cost: object, place: str) -> Amount | None:
    endless = isinstance(cost, Real | Decimal) and str(cost).lower() in ("inf", "infinity")
    if endless or (amount := amounts.exact(cost, place)) is None:
        return None
    if isinstance(top, int) and isinstance(amount, int):
        return top - amount
    return amounts.exact(Fraction(top) - Fraction(amount), place)


def _without_noise(rows: list[Any], reading: Reading) -> list[Any]:
    """Noise is dropped only if all long numbers are floats next to much shorter ones."""
    numbers = {
        (b, i): number
        for b, row in enumerate(rows)
        for i, x in enumerate(row)
        if isinstance(x, float | Decimal) and len(str(x)) > _FLOAT_DIGITS.start
        if (number := Decimal(str(x))).is_finite()
    }
    if not numbers:
        return rows
    given = (Decimal(x) for row in rows for x in row if isinstance(x, int | float | Decimal))
    top = max((x.adjusted() for x in given if x.is_finite() and x), default=0)
    sure = max(6, 11 - top)  # decimal places that no sum of a few floats can disturb
    long = {place: x for place, x in numbers.items() if amounts.places(x) > sure}
    short = {}
    for place, x in long.items():
        if (rounded := _short(x, sure)) is None:
            return rows
        short[place] = rounded
    if short:
        first = min(short)
        places = max(10, *map(amounts.places, long.values()))
        reading.warnings.append(
            f"float noise was dropped from {long[first]} (read as {amounts.text(short[first])})"
            f"{and_more(len(short) - 1)}; --tick 1e-{places} keeps it"
        )
    return [[short.get((b, i), x) for i, x in enumerate(row)] for b, row in enumerate(rows)]


def _short(number: Decimal, sure: int) -> Amount | None:
    """The short number that a float with noise stands for, or None if its digits may be meant."""
    import numpy as np

    if len(number.as_tuple().digits) not in _FLOAT_DIGITS or sure > amounts.MAX_DIGITS:
        return None
    if number.adjusted() < -sure - 1:
        return 0
    rounded = amounts.exact(round(Fraction(number), sure), "") or 0
    if amounts.places(rounded) <= sure - 4:
        return rounded
    single = np.float32(float(number))  # a single-precision float, written out as a double
    brief_form = Decimal(str(single))
    exact = float(single) == float(number) and len(brief_form.as_tuple().digits) < 7
    return brief_form if exact else None


def question_ranks(market: Market, reading: Reading, *, aloud: bool) -> None:
    """Refuse what is said to be ranks. If `aloud`, warn of what only looks so."""
    if reading.layout == "matrix":
        return
    if sum(bool(_ORDINAL.fullmatch(name)) for name in market.items) > 1:
        raise ExplorerError(f"{RANKINGS} (if the columns are items, say --layout matrix)")
    m = len(market.items)
    rows = [[x for x in row if x is not None] for row in market.values]
    top = max(max(row, default=0) for row in rows)
    if m == 1 or reading.subtract_from is not None or not 1 < top <= m:
        return
    words = [found[0].lower() for x in reading.captions if (found := RANKING.search(x[:300]))]
    runs = any(all(sorted(row) == [*range(k, len(row) + k)] for row in rows) for k in (0, 1))
    called_ranks = any("rank" in word for word in words)
    tied = called_ranks and {x for row in rows for x in row} <= set(range(1, m + 1))
    too_many_for_chance = (m == 3 and len(rows) > 2) or (m > 3 and len(rows) > 1)
    if tied or (runs and (words or (aloud and too_many_for_chance))):
        reading.doubt(
            f"each bidder's numbers count up to {top}, like rankings, not values: --subtract-from "
            f"{m + 1} turns ranks into points, and --layout matrix takes them as values",
            grave=bool(words),
        )


def question_costs(market: Market, reading: Reading) -> None:
    """Say so if the captions speak of costs."""
    said = next((text for text in reading.captions if COSTS.search(text[:300])), None)
    if said and reading.subtract_from is None:
        top = max((x for row in market.values for x in row if x is not None), default=0)
        reading.warnings.append(
            f"the table looks like costs ({brief(said)}), but is read as values, of which more is "
            f"better: --subtract-from N takes N less each cost (the largest is {amounts.text(top)})"
        )
