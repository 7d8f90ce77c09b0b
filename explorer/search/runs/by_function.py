"""One path of an auction that is a function."""

from collections.abc import Callable, Hashable
from random import Random

from explorer.auction.arguments import Unbounded
from explorer.auction.auction import Auction
from explorer.auction.state import State, key_of
from explorer.runtime.limits import Limits
from explorer.runtime.stops import Cause, Stop
from explorer.search.rules.user_code import UserCode
from explorer.search.runs.runner import Position

MAX_ROUNDS = 1_000_000
"""Unless the user sets another limit, since such a path need not end."""


def advance(
    auction: Auction,
    position: Position,
    limits: Limits,
    *,
    seed: str | None,
    max_rounds: int | None,
    most_kept: int,
) -> Stop | None:
    """Take the first move in each round, or with a `seed` a random one, each as likely."""
    rng, limit = Random(seed), max_rounds or MAX_ROUNDS

    def choose(state: State) -> State | None:
        if not (choices := auction.choices(state)):
            return None
        return choices[0] if seed is None else rng.choice(choices)

    def go_on(*, until_back: bool) -> Stop | None:
        seen: set[Hashable] = set()
        while not (stop := limits.reason_to_stop()):
            state = auction.state(position.prices, position.memory)
            position.came_back = key_of(state) in seen
            if position.came_back:
                break
            if until_back:
                seen.add(key_of(state))
            if (after := choose(state)) is None:
                position.ended = True
                break
            if position.rounds == limit:
                return Stop.at_limit(limit, "round")
            position.prices, position.memory = key_of(after)
            position.rounds += 1
            if position.moves is not None:
                position.moves.append(after)
            if position.rounds > most_kept:
                position.moves = None
            if not position.rounds % 64:
                limits.report("rounds", position.rounds, position.rounds, limit, limit)
        return stop

    try:
        stop, is_pure = _observed(auction.chooser, lambda: go_on(until_back=True))
        # A function that is random or keeps state may do otherwise the next time that it is there.
        return go_on(until_back=False) if position.came_back and not is_pure else stop
    except Unbounded as limit_met:
        return Stop(Cause.OTHER, str(limit_met))


def _observed(mechanism: object, work: Callable[[], Stop | None]) -> tuple[Stop | None, bool]:
    """What the work gives, and whether a user's function drew nothing and changed nothing in it."""
    if not isinstance(mechanism, UserCode):
        return work(), True
    from explorer.usercode.purity import PurityCheck

    check = PurityCheck(mechanism.function)
    with check.draws() as draws:
        stop = work()
    return stop, check.is_unchanged and not draws.source
