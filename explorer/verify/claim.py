"""Claims as named predicates, and the verdict of one claim on one market."""

import inspect
from collections.abc import Callable, Iterable, Iterator
from functools import lru_cache, wraps
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from explorer import usercode
from explorer.auction.demand import Demand
from explorer.auction.state import State, TooLarge, item_set
from explorer.errors import ExplorerError, brief
from explorer.verify.trial import Case, Trial, holds, profiles

Predicate: TypeAlias = Callable[[Trial], Any]
"""It returns a case or a truth value, None if its premise fails, or it yields any number."""

HELD, VIOLATED, UNEXERCISED, TOO_LARGE = "held", "violated", "unexercised", "too_large"


class Outcome(NamedTuple):
    """What came of one claim on one market."""

    status: str
    checked: int = 0
    failure: Case | None = None


def statement(predicate: Predicate) -> str:
    """The claim in words: the first paragraph of its docstring."""
    return " ".join((inspect.getdoc(predicate) or "").split("\n\n")[0].split())


def about_demand(predicate: Callable[[Demand, int], Iterable[Case]]) -> Predicate:
    """A claim about any feasible p that depends only on the demand sets among m items.

    It is decided once for a profile, since few profiles occur.
    """

    @lru_cache(maxsize=1 << 12)
    def decided(D: Demand, m: int) -> tuple[int, Case | None]:
        cases = list(predicate(D, m))
        return len(cases), next((case for case in cases if not case.ok), None)

    @wraps(predicate)
    def over_profiles(trial: Trial) -> Iterator[Case]:
        m, held = len(trial.market.items), 0
        for D, state in profiles(trial).items():
            times, failure = decided(D, m)
            if failure:
                yield failure._replace(state=state, times=held + times)
                return
            held += times
        yield holds(True)._replace(times=held)

    return over_profiles


def judge(name: str, predicate: Predicate, trial: Trial) -> Outcome:
    """Run a claim up to its first failure."""

    def who() -> str:
        return f"claim {name} on the market {brief([*map(list, trial.market.values)], 80)}"

    checked = 0
    try:
        with usercode.blamed(who):
            answer = predicate(trial)
            several = isinstance(answer, Iterator | list)
            for case in answer if several else [answer]:
                if isinstance(case, bool | np.bool_):
                    case = holds(case)
                if case is None:
                    continue
                if not isinstance(case, Case):
                    raise ExplorerError(f"{who()} gave {brief(case)}, not True, False or holds(…)")
                checked += case.times
                if not case.ok:
                    return Outcome(VIOLATED, checked, _checked(case, trial, who))
    except TooLarge:
        return Outcome(TOO_LARGE)
    return Outcome(HELD if checked else UNEXERCISED, checked)


def _checked(case: Case, trial: Trial, who: Callable[[], str]) -> Case:
    if not isinstance(case.state, State | None):
        raise ExplorerError(f"{who()} gave holds {brief(case.state)} in place of a state")
    try:
        sets = {name: item_set(trial.market, S, loose=True) for name, S in case.sets.items()}
    except ExplorerError as error:
        raise ExplorerError(f"{who()}: {error}") from None
    return case._replace(sets=sets, note=str(case.note))
