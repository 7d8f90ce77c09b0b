"""Changes to the numbers once they are read: float noise is dropped, and costs become values."""

from decimal import Decimal
from fractions import Fraction
from numbers import Real
from typing import Any

from explorer.auction import amounts
from explorer.auction.amounts import Amount
from explorer.auction.validation import listed_rows, place_of_value, require_size
from explorer.reading.options import Reading, and_more

_FLOAT_DIGITS = range(14, 18)


def adjusted(fields: dict[str, Any], reading: Reading) -> dict[str, Any]:
    """The arguments of a Market without float noise, and with costs turned into values."""
    if "valuations" in fields:
        return fields
    rows = listed_rows(fields["values"])
    require_size(len(rows), max(map(len, rows), default=0))
    reserve = fields.get("reserve")
    tick = amounts.exact(fields.get("tick"), "the tick")
    wants_every_digit = tick and amounts.places(tick) >= 10
    if reading.may_have_noise and not wants_every_digit:
        if isinstance(reserve, list):
            *rows, reserve = without_noise([*rows, reserve], reading)
        else:
            rows = without_noise(rows, reading)
        fields = fields | {"reserve": reserve}
    if (top := reading.subtract_from) is not None:
        rows = [
            [_subtracted(top, cost, place_of_value(b, i)) for i, cost in enumerate(row)]
            for b, row in enumerate(rows)
        ]
    return fields | {"values": rows}


def _subtracted(top: Amount, cost: object, place: str) -> Amount | None:
    endless = isinstance(cost, Real | Decimal) and str(cost).lower() in ("inf", "infinity")
    if endless or (amount := amounts.exact(cost, place)) is None:
        return None
    if isinstance(top, int) and isinstance(amount, int):
        return top - amount
    return amounts.exact(Fraction(top) - Fraction(amount), place)


def without_noise(rows: list[Any], reading: Reading) -> list[Any]:
    """Noise is dropped only if all long numbers are floats next to much shorter ones."""
    numbers = {
        (b, i): number
        for b, row in enumerate(rows)
        if not amounts.are_integers(row)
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
        if (rounded := _intended_number(x, sure)) is None:
            return rows
        short[place] = rounded
    if short:
        first = min(short)
        places = max(10, *map(amounts.places, long.values()))
        reading.note(
            f"the float noise in {long[first]} (read as {amounts.text(short[first])})"
            f"{and_more(len(short) - 1)}; --tick 1e-{places} keeps it"
        )
    return [[short.get((b, i), x) for i, x in enumerate(row)] for b, row in enumerate(rows)]


def _intended_number(number: Decimal, sure: int) -> Amount | None:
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
    shortest = Decimal(str(single))
    exact = float(single) == float(number) and len(shortest.as_tuple().digits) < 7
    return shortest if exact else None
