"""The options `supply` and `quantity`, which either give numbers or say where a table has them."""

import re
from typing import Any, NamedTuple

from explorer.runtime.errors import ExplorerError, brief

_NUMBERS = re.compile(r"[(\[]?\s*[-+.]?\d[-+.\deE_,;\s]*[)\]]?")
_EACH = re.compile(r"each\s*=\s*(.*)", re.IGNORECASE)


class Given(NamedTuple):
    """One of the two options."""

    place: str | bool | None
    """For the `ReadContext`."""
    numbers: Any = None
    """For the `Market`, in place of any that the source has."""


def given_supply(option: Any) -> Given:
    """A row's name, False, one number for all items, or one for each."""
    if isinstance(option, str) and _NUMBERS.fullmatch(option.strip()):
        return Given(True, _numbers(option))
    return _given(option)


def given_quantity(option: Any) -> Given:
    """The same of a column and the rows. As text, 2 is a column, and each=2 is for all rows."""
    if isinstance(option, str):
        if each := _EACH.fullmatch(option.strip()):
            return Given(True, each[1])
        if _NUMBERS.fullmatch(option.strip()) and isinstance(listed := _numbers(option), list):
            return Given(True, listed)
    return _given(option)


def _given(option: Any) -> Given:
    if option is None or option is False or isinstance(option, str):
        return Given(option)
    return Given(True, option)


def _numbers(text: str) -> str | list[str]:
    numbers = re.split(r"[\s,;]+", text.strip("()[] "))
    if any(re.fullmatch(r"0\d\d", number) for number in numbers[1:]):
        raise ExplorerError(f"commas part the numbers of {brief(text)}: write no thousands marks")
    return numbers if len(numbers) > 1 else numbers[0]
