"""What a claim gives back: its cases, and how much of a market they cover."""

import sys
from collections.abc import Iterable, Iterator, Mapping, Set
from contextvars import ContextVar
from enum import StrEnum
from functools import cache, lru_cache
from numbers import Number
from typing import Any, NamedTuple

import numpy as np

from explorer.auction.auction import Auction
from explorer.auction.state import State
from explorer.runtime.errors import ExplorerError, brief, log

discarded: ContextVar[frozenset[tuple[str, int]]] = ContextVar("discarded", default=frozenset())
"""The files and lines at which the claim at hand calls `holds` and throws the result away."""


class Coverage(StrEnum):
    """All that a claim says of one market, or else what was only sampled."""

    ALL = "all"
    UNREACHED = "unreached-prices"
    """Every cell that the auction reaches was tried."""
    PRICES = "prices"
    STARTS = "starts"
    PAIRS = "pairs"
    LIES = "lies"
    UNRECORDED = "unrecorded"
    """A journal does not say."""
    UNDECLARED = "undeclared"
    """Some prices, for a claim that may count or relate the states that it is given."""
    ALONE = "single-states"
    """Each profile by itself, for such a claim."""


class Case(NamedTuple):
    """The premise of a claim held `times` times, and `ok` says whether its conclusion did."""

    ok: bool
    state: State | None
    sets: Mapping[str, Any]
    """What the claim gave to report. Once a failure is checked, only the sets of items."""
    note: str = ""
    times: int = 1
    auction: Auction | None = None
    """The auction at fault, where that need not be the campaign's."""
    details: Mapping[str, object] | None = None
    """The other values that it gave."""
    on_a_sample: bool = False
    """Whether it may have failed only because it was given some of the states."""

    def __bool__(self) -> bool:
        return self.ok  # as a tuple it would be true, and so would all(holds(False) for …)


def holds(conclusion: object, state: State | None = None, note: str = "", **values: object) -> Case:
    """One case of a claim whose premise holds. The rest is reported if the conclusion is false.

    The `values` may be sets of items, numbers, states, paths, or anything else that prints.
    """
    if conclusion is True:
        return Case(True, state, values, note)
    if type(conclusion) is not bool and not _has_truth(conclusion):
        raise ExplorerError(
            f"holds got {brief(conclusion)}, which is no truth value: use all(…), any(…) or bool(…)"
        )
    if isinstance(conclusion, list | tuple) and any(_is_number(x) and not x for x in conclusion):
        _say_once((caller := sys._getframe(1)).f_code.co_filename, caller.f_lineno)
    if not conclusion and (places := discarded.get()):
        caller = sys._getframe(1)
        if (caller.f_code.co_filename, caller.f_lineno) in places:
            raise ExplorerError("holds(…) is false here, but is thrown away: yield or return it")
    return Case(bool(conclusion), state, values, note)


def cases_in(answer: Any, state: State | None = None, **values: object) -> Iterator[object]:
    """What a predicate gave, one by one. Each failure is placed at `state`, with the `values`.

    What a generator returns counts as much as what it yields.
    """
    for case in _flattened(answer):
        if isinstance(case, bool | np.bool_):
            case = Case(bool(case), None, {})
        if isinstance(case, Case) and not case.ok:
            where = state if case.state is None else case.state
            case = case._replace(state=where, sets={**values, **case.sets})
        yield case


def _flattened(answer: Any) -> Iterator[object]:
    if not isinstance(answer, Iterator | list):
        yield answer
    elif (last := (yield from answer)) is not None:  # type: ignore[func-returns-value]
        yield from _flattened(last)


@lru_cache(maxsize=256)
def held(times: int) -> Case:
    """So many cases at once, whose conclusions are all true."""
    return Case(True, None, {}, "", times)


def _has_truth(value: object) -> bool:
    """A collection is true if it is not empty. One of what may be truth values is a slip."""
    if isinstance(value, Case):
        return True
    if isinstance(value, Set | Mapping | list | tuple):
        members = [*value.values()] if isinstance(value, Mapping) else [*value]
        numbers = [*filter(_is_number, members)]
        flags = {*numbers} in ({0}, {0, 1}) and len({*numbers}) < len(numbers)
        return not flags and not any(map(_is_truth, members))
    if isinstance(value, np.ndarray):
        return value.size == 1
    return hasattr(type(value), "__bool__") and not isinstance(value, Iterable)


def _is_truth(member: object) -> bool:
    if isinstance(member, np.ndarray):
        return bool(member.dtype == bool)
    if isinstance(member, bool | np.bool_ | Case | Iterator | None):
        return True
    return isinstance(member, list | tuple) and any(map(_is_truth, member))


@cache
def _say_once(file: str, line: int) -> None:
    log.warning(
        "holds got a list with 0 in it (%s, line %d), which is true since it is not empty. If it "
        "lists truth values, use all(…).",
        file,
        line,
    )


def _is_number(value: object) -> bool:
    return isinstance(value, Number) and not isinstance(value, bool)
