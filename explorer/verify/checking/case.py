"""What a claim gives back: its cases, and how much of a market they cover."""

import dis
import sys
from collections.abc import Iterable, Iterator, Mapping, Set
from enum import StrEnum
from functools import lru_cache
from numbers import Number
from types import CodeType, GeneratorType
from typing import Any, NamedTuple

import numpy as np

from explorer.auction.auction import Auction
from explorer.auction.state import State
from explorer.runtime.errors import ExplorerError, brief
from explorer.runtime.polling import poll

_SEVERAL = GeneratorType, list, Iterator  # the last is the slowest to ask about


class Coverage(StrEnum):
    """All that a claim says of one market, or all within its box, or else what was only sampled."""

    ALL = "all"
    BOX = "box"
    """All prices up to one tick above the top values. The claim may tell higher ones apart."""
    UNREACHED = "unreached-prices"
    """Every cell that the auction reaches was tried."""
    PRICES = "prices"
    STARTS = "starts"
    PAIRS = "pairs"
    LIES = "lies"


class Case(NamedTuple):
    """The premise of a claim held `times` times, and `ok` says whether its conclusion did."""

    ok: bool
    state: State | None
    sets: Mapping[str, Any]
    """What the claim gave to report."""
    note: str = ""
    times: int = 1
    auction: Auction | None = None
    """The auction at fault, where that need not be the campaign's."""

    def __bool__(self) -> bool:
        return self.ok  # as a tuple it would be true, and so would all(holds(False) for …)


_TRUE = Case(True, None, {})
"""Nothing is ever reported of a case that holds."""


class NoCase(ExplorerError):
    """A claim gave something else. The message follows the word "gave"."""


def holds(conclusion: object, state: State | None = None, note: str = "", **values: object) -> Case:
    """One case of a claim whose premise holds. The rest is reported if the conclusion is false.

    The `values` may be sets of items, numbers, states, paths, or anything else that prints.
    """
    if conclusion is True:
        return _TRUE
    if conclusion is not False and not _has_truth(conclusion):
        raise ExplorerError(
            f"holds got {brief(conclusion)}, which is no truth value: use all(…), any(…) or bool(…)"
        )
    caller = sys._getframe(1)
    if not conclusion and _is_thrown_away(caller.f_code, caller.f_lasti):
        raise ExplorerError("holds(…) is false here, but is thrown away: yield or return it")
    return Case(bool(conclusion), state, values, note)


@lru_cache(maxsize=256)
def held(times: int) -> Case:
    """So many cases at once, whose conclusions are all true."""
    return Case(True, None, {}, "", times)


def tally(answer: object, state: State | None = None, **values: object) -> Case:
    """What a predicate gave, as one case: its first failure, or else all of its cases.

    A failure is placed at `state`, with the `values`.
    """
    times = 0
    for case in _flattened(answer):
        if not isinstance(case, Case):
            if case is None:
                continue
            if not isinstance(case, bool | np.bool_):
                raise NoCase(f"{brief(case)}, not True, False or holds(…)")
            case = held(1) if case else Case(False, None, {})
        times += case.times
        if not case.ok:
            if not isinstance(case.state, State | None):
                raise NoCase(f"holds {brief(case.state)} in place of a state")
            where = state if case.state is None else case.state
            return case._replace(state=where, sets={**values, **case.sets}, times=times)
        if times % 64 == 0:
            poll()
    return held(times)


def _flattened(answer: Any) -> Iterator[object]:
    """What a generator returns counts as much as what it yields."""
    if not isinstance(answer, _SEVERAL):
        yield answer
    elif (last := (yield from answer)) is not None:  # type: ignore[func-returns-value]
        yield from _flattened(last)


@lru_cache(maxsize=256)
def _is_thrown_away(code: CodeType, place: int) -> bool:
    """Whether the next thing that the caller does is to drop the result."""
    return next(x for x in dis.get_instructions(code) if x.offset > place).opname == "POP_TOP"


def _has_truth(value: object) -> bool:
    """A collection is true if it is not empty. One of what may be truth values is a slip."""
    if isinstance(value, Case):
        return True
    if isinstance(value, Set | Mapping | list | tuple):
        members = [*value.values()] if isinstance(value, Mapping) else [*value]
        has_zero = any(isinstance(x, Number) and not x for x in members)  # in a set it is an item
        return not any(map(_is_truth, members)) and (isinstance(value, Set) or not has_zero)
    if isinstance(value, np.ndarray):
        return value.size == 1
    return hasattr(type(value), "__bool__") and not isinstance(value, Iterable)


def _is_truth(member: object) -> bool:
    if isinstance(member, np.ndarray):
        return bool(member.dtype == bool)
    if isinstance(member, bool | np.bool_ | Case | Iterator | None):
        return True
    return isinstance(member, list | tuple) and any(map(_is_truth, member))
