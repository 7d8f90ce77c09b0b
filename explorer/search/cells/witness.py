"""A real path that goes wrong. Cells show none, as they may hold prices that no path reaches."""

import heapq
from collections import Counter
from collections.abc import Iterator

from explorer.auction.demand import Items, Profile
from explorer.auction.market import Prices
from explorer.auction.set_auction import SetAuction
from explorer.auction.steps import Direction, move_by
from explorer.runtime.limits import Limits
from explorer.runtime.stops import Stopped
from explorer.search.rules.answers import Answers

_STATES = 60_000


def wrong_state(auction: SetAuction, limits: Limits) -> tuple[Prices, str] | None:
    """Prices that unit steps reach and that show the rule at fault, if a short search meets any.

    It goes first where it has been least, and crosses a cell in one move.
    """
    answers = Answers(auction, limits)
    waiting = [(0, 0, auction.start)]
    seen = {auction.start}
    visits = Counter[Profile]()

    def moves(
        p: Prices, profile: Profile, S: Items, direction: Direction, constant: bool
    ) -> Iterator[Prices]:
        q = auction.successor(p, S)
        yield q
        if constant and auction.profile(q) == profile:  # so S may move until that changes
            ticks = direction * auction.ticks_to_gain(p, profile, S, direction)
            yield move_by(p, S, ticks - direction)
            yield auction.successor(move_by(p, S, ticks - direction), S)

    while waiting and len(seen) < _STATES:
        if stop := limits.reason_to_stop():
            raise Stopped(*stop)
        _, _, p = heapq.heappop(waiting)
        profile = auction.profile(p)
        direction, sets, depends_on = answers.at(p, profile)
        if not sets and p != auction.goal:
            return p, f"a path ends, yet these prices are not {auction.extreme}"
        if len(auction.legs) == 1 and auction.past_target(p):
            return p, f"a path has passed {auction.extreme}, to which it cannot return"
        for q in (q for S in sets for q in moves(p, profile, S, direction, not depends_on)):
            if q not in seen:
                seen.add(q)
                after = auction.profile(q)
                visits[after] += 1
                heapq.heappush(waiting, (visits[after], -len(seen), q))
    return None
