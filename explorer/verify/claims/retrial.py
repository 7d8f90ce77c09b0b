"""A user's claim on one market. Its states stand in for all prices, and that may mislead it.

A claim about every state holds on some if it holds on all, and fails on all if it fails on some.
One that asks for some state, or counts them, does neither. So where a verdict could rest on the
choice of states, the claim is run again on others.
"""

import time
from collections.abc import Callable
from typing import TypeAlias

from explorer.auction.state import State
from explorer.runtime.errors import TooLarge
from explorer.verify.claims import probes
from explorer.verify.claims.case import Case, Coverage
from explorer.verify.claims.own import OneMarket
from explorer.verify.claims.trial import Hearing

Found: TypeAlias = tuple[int, Case | None]
"""How many cases were checked, and the one that failed."""
Run: TypeAlias = Callable[[OneMarket], Found]

_CROWD, _CROWD_SECONDS, _DRAWS = 2000, 0.1, 100
_CAVEAT = "only some prices were tried, which may be why if the claim seeks or counts states"


def hear(run: Run, trial: Hearing) -> Found:
    """What comes of the claim, with a note in the hearing of what it only sampled."""
    checked, failure = run(view := OneMarket(trial))
    if not view.stands_in:
        return checked, failure
    if failure is None:
        if trial.gaps <= {Coverage.ALL, Coverage.UNREACHED} and _counts(run, view, passed=True):
            trial.gaps.add(Coverage.PRICES)
        return checked, None
    # A failure that names its state stands, and so does that of a claim which holds of no states.
    vacuous = failure.state is not None or _passes(run, view, [])
    if vacuous is None:  # it may have divided by their number
        trial.gaps.add(Coverage.PRICES)
    elif not vacuous:
        wide = view if trial.setting.thorough else OneMarket(trial, widest=True)
        times, still = (checked, failure) if wide is view else run(wide)
        mended = still is None or _counts(run, wide, passed=False)
        # A claim that passes over what it has seen before would pass any second time.
        if mended and not _passes(run, view, view.states):
            if still is None:
                return times, None
            raise TooLarge("the claim counts states, and was given only some of each cell")
    if trial.gaps & {Coverage.PRICES, Coverage.UNREACHED}:
        failure = failure._replace(note="; ".join(filter(None, [failure.note, _CAVEAT])))
    return checked, failure


def _counts(run: Run, view: OneMarket, *, passed: bool) -> bool:
    """Whether the verdict changes if cells weigh more, or about as much as they really do."""
    crowd, slow = view.states, False
    while not slow:
        crowd, start = crowd * 2, time.process_time()
        if bool(_passes(run, view, crowd)) != passed:
            return True
        slow = time.process_time() > start + _CROWD_SECONDS or len(crowd) > _CROWD
    trial = view.hearing
    drawn = view.shown(probes.evenly(trial.points, trial.chance("evenly"), _DRAWS))
    mixed = view.states + drawn * (9 * len(view.states) // _DRAWS + 1)
    return all(bool(_passes(run, view, states)) != passed for states in (drawn, mixed))


def _passes(run: Run, view: OneMarket, states: list[State]) -> bool | None:
    """None if it raises, as it may for states that no market gives."""
    other = OneMarket(view.hearing)
    other.states = states
    try:
        return run(other)[1] is None
    except Exception:
        view.hearing.setting.deadline.heed()
        return None
