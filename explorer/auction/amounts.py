"""Exact amounts of money.

Decimal contexts round, so arithmetic here is on integers, or in a context that loses no digit.
"""

from collections.abc import Iterable, Sequence
from decimal import Context, Decimal, InvalidOperation, localcontext
from fractions import Fraction
from itertools import repeat
from numbers import Integral, Real
from operator import mul
from typing import Any, TypeAlias

from explorer.runtime.errors import ExplorerError, brief

Amount: TypeAlias = int | Decimal

MAX_DIGITS = 30
"""Amounts have at most this many digits before the decimal mark, and as many after it."""
EXACT_DIGITS = 5 * MAX_DIGITS
"""With this precision no sum or product of two amounts is rounded."""
_MINUS_INFINITY = Decimal("-inf")
_WIDE = Context(prec=EXACT_DIGITS, traps=[])
_NARROW = Context(prec=MAX_DIGITS, traps=[InvalidOperation])


def exact(value: object, place: str) -> Amount | None:
    """The amount that a Python value means; None, like -inf, is a value that is never taken.

    >>> exact(0.1, "here"), exact("12.0", "here"), exact(float("-inf"), "here")
    (Decimal('0.1'), 12, None)
    """
    if value is None or (type(value) is int and abs(value) < 10**MAX_DIGITS):
        return value
    number = _decimal(value)
    if number is None or number.is_nan():
        kind = "decimal number" if isinstance(value, Fraction) else "number"
        raise ExplorerError(f"{place}: {brief(value)} is not a {kind}")
    if number == _MINUS_INFINITY:
        return None
    if number.is_zero():
        return 0
    if number.is_infinite() or number.adjusted() >= MAX_DIGITS:
        raise ExplorerError(f"{place}: {brief(value)} is past the limit of 10^{MAX_DIGITS}")
    if (needed := places(number)) > MAX_DIGITS:
        raise ExplorerError(f"{place}: {brief(value)} has more than {MAX_DIGITS} decimal places")
    return number if needed else int(number)


def are_integers(values: Iterable[object]) -> bool:
    """Whether there are some, and all are Python's own integers."""
    return {*map(type, values)} == {int}


def are_plain(values: list[Any]) -> bool:
    """Whether all are integers that `exact` would return as they are."""
    return are_integers(values) and max(map(abs, values)) < 10**MAX_DIGITS


def written_places(values: Iterable[Any]) -> int | None:
    """The most decimal places that any is written with, if all are integers or finite decimals.

    A sum has as many places as the finest of its terms, which is quick to find in a long row.

    >>> written_places([3, Decimal("0.50")]), written_places([0.5]), written_places([None])
    (2, None, None)
    """
    try:
        with localcontext(_WIDE):
            return -int(sum(values, Decimal(0)).as_tuple().exponent)
    except (TypeError, ValueError, AttributeError):
        return None


def exact_row(values: list[Any]) -> list[Amount] | None:
    """What `exact` makes of each, if all are integers or decimals within the limits."""
    if are_plain(values):
        return values
    if {*map(type, values)} - {int, Decimal} or written_places(values) not in range(MAX_DIGITS + 1):
        return None
    one = Decimal(1)
    try:
        with localcontext(_NARROW):  # it refuses a quotient of too many digits
            return [x if x % one else int(x) for x in values]
    except InvalidOperation:
        return None


def row_in_ticks(values: Sequence[Any], tick: Amount) -> tuple[int, ...] | None:
    """What `in_ticks` makes of each, if all are multiples of a tick such as 0.01."""
    written, shift = written_places(values), places(tick)
    if written is None or written > shift or times(10**shift, tick) != 1:
        return None
    with localcontext(_WIDE):
        return tuple(map(Decimal.__trunc__, map(mul, values, repeat(Decimal(10**shift)))))


def _decimal(value: object) -> Decimal | None:
    if type(value) is Decimal:
        return value
    if isinstance(value, bool):
        return None
    if isinstance(value, Integral):
        # A far larger number is refused all the same, and would be slow to convert.
        return Decimal(max(-(10**MAX_DIGITS), min(int(value), 10**MAX_DIGITS)))
    if isinstance(value, Fraction):
        shift = next((k for k in range(MAX_DIGITS + 1) if not 10**k % value.denominator), None)
        return None if shift is None else Decimal(f"{value * 10**shift}e-{shift}")
    try:
        # The text of a float is the shortest decimal that round-trips to it.
        return Decimal(str(value)) if isinstance(value, Real | Decimal | str) else None
    except InvalidOperation:
        return None


def places(amount: Amount) -> int:
    """How many decimal places the amount needs."""
    if isinstance(amount, int) or not amount:
        return 0
    _, digits, exponent = amount.as_tuple()
    zeros = 0 if digits[-1] else len(digits) - len(bytes(digits).rstrip(b"\0"))
    return max(0, -int(exponent) - zeros)


def times(count: int, tick: Amount) -> Amount:
    """The amount that `count` ticks make."""
    if isinstance(tick, int):
        return count * tick
    shift = places(tick)
    numerator, denominator = tick.as_integer_ratio()
    return Decimal(f"{count * numerator * 10**shift // denominator}e-{shift}")


def total(one: Amount, other: Amount) -> Amount:
    """Their sum, with all its digits."""
    return one + other if isinstance(one, int) and isinstance(other, int) else _WIDE.add(one, other)


def in_ticks(amount: Amount, tick: Amount, place: str) -> int:
    """How many ticks make the amount."""
    (a, b), (c, d) = amount.as_integer_ratio(), tick.as_integer_ratio()
    count, rest = divmod(a * d, b * c)
    if rest:
        raise ExplorerError(f"{place}: {text(amount)} is not a multiple of the tick {text(tick)}")
    return count


def whole_ticks(amount: Amount, tick: Amount) -> int:
    """How many ticks fit in the amount."""
    return Fraction(amount) // Fraction(tick) if amount else 0


def text(amount: Amount) -> str:
    """All the digits, with no exponent, even past Python's limit on printing integers."""
    return format(Decimal(amount), "f")
