"""Calling a user's function that must return a number."""

from collections.abc import Callable
from contextlib import suppress
from decimal import Decimal
from fractions import Fraction
from numbers import Rational, Real

import numpy as np

from explorer.runtime.errors import ExplorerError, brief
from explorer.usercode import functions


def number_from(
    function: Callable[..., object], arguments: tuple[object, ...], who: Callable[[], str]
) -> Fraction:
    """The answer, exactly. A float stands for the decimal that it prints as, and True for 1."""
    with functions.errors_reported(who):
        answer = function(*arguments)
    if isinstance(answer, np.bool_):
        return Fraction(int(answer))
    if isinstance(answer, Rational):
        return Fraction(int(answer.numerator), int(answer.denominator))
    if isinstance(answer, Real | Decimal):
        with suppress(ArithmeticError, ValueError):  # it is infinite, or not a number
            return Fraction(Decimal(str(answer)))
    raise ExplorerError(f"{who()} returned {brief(answer)}, not a finite number")
