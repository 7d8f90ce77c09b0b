"""What a claim gives back: its cases, and how much of a market they cover."""

import sys
from collections.abc import Iterable, Mapping, Set
from enum import StrEnum
from numbers import Integral
from typing import NamedTuple

import numpy as np

from explorer.auction.auction import Auction
from explorer.auction.state import State
from explorer.runtime.errors import ExplorerError, brief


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


class Case(NamedTuple):
    """The premise of a claim held `times` times, and `ok` says whether its conclusion did."""

    ok: bool
    state: State | None
    sets: Mapping[str, Iterable[int]]
    note: str = ""
    times: int = 1
    auction: Auction | None = None
    """The auction at fault, where that need not be the campaign's."""

    def __bool__(self) -> bool:
        return self.ok  # as a tuple it would be true, and so would all(holds(False) for …)


def holds(
    conclusion: object, state: State | None = None, note: str = "", **sets: Iterable[int]
) -> Case:
    """One case of a claim whose premise holds. The rest is reported if the conclusion is false."""
    if type(conclusion) is not bool and not _has_truth(conclusion):
        raise ExplorerError(
            f"holds got {brief(conclusion)}, which is no truth value: use all(…), any(…) or bool(…)"
        )
    if not conclusion:
        from explorer.runtime.code.uses import drops

        if drops((caller := sys._getframe(1)).f_code, "holds", caller.f_lineno):
            raise ExplorerError("holds(…) is false here, but is thrown away: yield or return it")
    return Case(bool(conclusion), state, sets, note)


def held(times: int) -> Case:
    """So many cases at once, whose conclusions are all true."""
    return Case(True, None, {}, "", times)


def _has_truth(value: object) -> bool:
    """A set of items, or a family, is true if it is not empty. Any other collection is a slip."""
    if isinstance(value, Case):
        return True
    if isinstance(value, Set):
        return all(isinstance(x, Set) or _is_number(x) for x in value)
    if isinstance(value, list | tuple):
        return all(isinstance(x, Set) for x in value)
    if isinstance(value, np.ndarray):
        return value.size == 1
    return hasattr(type(value), "__bool__") and not isinstance(value, Iterable)


def _is_number(value: object) -> bool:
    return isinstance(value, Integral) and not isinstance(value, bool)
