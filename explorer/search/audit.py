"""Whether a trace, the prices after each round, is a path of an auction."""

from collections.abc import Hashable, Iterable, Sequence
from enum import Enum
from itertools import islice
from operator import sub
from typing import NamedTuple

from explorer.auction import amounts, enumeration
from explorer.auction.amounts import Amount
from explorer.auction.auction import Auction
from explorer.auction.demand import Items, Profile
from explorer.auction.market import Economy, Market, Prices, prices_in_ticks
from explorer.auction.memories import plain
from explorer.auction.notation import show_prices, show_set
from explorer.auction.path import Path
from explorer.auction.rules import BuiltInRule, Listing, rule_name
from explorer.auction.set_auction import SetAuction
from explorer.auction.state import State, key_of, ticks_of
from explorer.auction.steps import Direction, Step, has_long_step, move_by, moved_between
from explorer.runtime.errors import ExplorerError
from explorer.runtime.polling import poll
from explorer.runtime.wording import at_most

_SHOWN_PRICES, _SHOWN_MOVES = 12, 4
_ONLY: dict[Listing | None, str] = {
    Listing.MINIMAL: "only a minimal set, here ",
    Listing.LARGEST: "only the largest set, here ",
}


class PriceTrace(NamedTuple):
    """Prices in the market's own unit: those of the start, and then those after each round."""

    rows: Sequence[Sequence[Amount]]
    memories: Sequence[Hashable] = ()
    """A saved path has one for each row."""
    auction: str = ""
    """It also says which auction it is of."""

    @classmethod
    def of(cls, path: Path, market: Market) -> "PriceTrace":
        """That of a path, which must be of this market."""
        require_same_market(path[0].state.market, market)
        return cls([state.prices for state, _ in path], [state.memory for state, _ in path])


def require_same_market(theirs: Market, market: Market) -> None:
    """Refuse a path of another market. Names do not matter."""
    if (theirs.tick, Economy.of(theirs)) != (market.tick, Economy.of(market)):
        raise ExplorerError("the path is of another market")


class Mistake(Enum):
    """What can be wrong with a trace. The value marks a row of its table."""

    START = "wrong start"
    ROUND = "illegal move"
    EARLY_STOP = "stops too early"
    MISS = "misses the target"


class Fault(NamedTuple):
    """The first thing that is wrong with a trace."""

    mistake: Mistake
    row: int
    """Where it shows. Row k has the prices after round k."""
    round: int | None
    """From 1. It is None if the end is wrong, and no one round is to blame."""
    words: str
    refused: tuple[State, Items, Direction] | None = None
    """A set that the rule does not allow, and where."""

    @property
    def is_illegal(self) -> bool:
        """Whether the auction cannot do what the trace does."""
        return self.mistake in (Mistake.START, Mistake.ROUND)


class Audited(NamedTuple):
    """What came of a trace."""

    route: list[State]
    """Its states, as far as it is legal."""
    fault: Fault | None
    rules: tuple[str, ...] = ()
    """Those of the rivals under which it is a whole path too."""


class _Illegal(Exception):
    """Its words follow "but"."""

    def __init__(self, words: str, refused: tuple[State, Items, Direction] | None = None) -> None:
        self.words, self.refused = words, refused


def audit(
    auction: Auction,
    trace: PriceTrace,
    *,
    any_step: bool = False,
    rivals: Iterable[BuiltInRule] = (),
) -> Audited:
    """With `any_step`, a row is one or more rounds of one set, each of at most its long step."""
    rows, start = trace.rows, auction.amounts(auction.start)
    auditor = (
        _SetAuditor(auction, any_step, rivals)
        if isinstance(auction, SetAuction)
        else _Auditor(auction)
    )
    is_of_another = trace.auction not in ("", auction.name)
    hint = f" (it was saved with --auction {trace.auction})" if is_of_another else ""
    if tuple(rows[0]) != start:
        words = (
            f"the trace starts at {show_prices(rows[0])}, but the auction at {show_prices(start)}: "
            "the first row must be the start, which --start and --auction decide"
        )
        return Audited(auditor.route(), Fault(Mistake.START, 0, 1, words + hint))
    for k in range(1, len(rows)):
        poll()
        try:
            auditor.take(_in_ticks(auction.market, rows[k]), trace.memories[k : k + 1])
        except _Illegal as illegal:
            move = f"round {k:,} goes from {_shown(rows[k - 1])} to {_shown(rows[k])}"
            fault = Fault(
                Mistake.ROUND, k, k, f"{move}, but {illegal.words}{hint}", illegal.refused
            )
            return Audited(auditor.route(), fault)
    if not auditor.settle_on_an_end():
        words = f"the trace stops at {_shown(rows[-1])}, before the end: {auditor.moves_on()}"
        return Audited(auditor.route(), Fault(Mistake.EARLY_STOP, len(rows) - 1, len(rows), words))
    route = auditor.route()
    return Audited(route, _miss(auction, route), auditor.rules())


def _in_ticks(market: Market, row: Sequence[Amount]) -> Prices:
    try:
        return prices_in_ticks(market, row)
    except ExplorerError:
        raise _Illegal(f"prices move by whole ticks of {amounts.text(market.tick)}") from None


def _miss(auction: Auction, route: list[State]) -> Fault | None:
    """A path that is legal may still end where it should not."""
    if auction.meets_target(route[-1]):
        return None
    target = auction.target
    goal = f" = {_shown(auction.amounts(auction.goal))}" if target.is_a_point else ""
    words = f"each round is legal, but the end {_shown(route[-1].prices)} misses {target}{goal}"
    if isinstance(auction, SetAuction) and (
        passing := auction.first_past_target(route, auction.market)
    ):
        k, deed = passing
        return Fault(Mistake.MISS, k, k, f"{words}. Round {k:,} goes wrong: {deed}")
    return Fault(
        Mistake.MISS, len(route) - 1, None, ": ".join(filter(None, [words, auction.wrong_side]))
    )


def _shown(prices: Iterable[Amount]) -> str:
    return f"({', '.join(at_most(_SHOWN_PRICES, map(amounts.text, prices), '…'))})"


def _either(moves: Iterable[str]) -> str:
    return " or ".join(at_most(_SHOWN_MOVES, moves, "…"))


class _Trail(NamedTuple):
    """A state, and how it was reached."""

    state: State
    before: "_Trail | None" = None


class _Auditor:
    """Prices need not show what an auction remembers, so it keeps each state that fits them."""

    def __init__(self, auction: Auction) -> None:
        self._auction = auction
        self._trails = [_Trail(auction.state(auction.start))]

    def route(self) -> list[State]:
        """One that fits the rows so far."""
        states = []
        trail: _Trail | None = self._trails[0]
        while trail:
            states.append(trail.state)
            trail = trail.before
        return states[::-1]

    def take(self, q: Prices, memories: Sequence[Hashable]) -> None:
        """One more round, to these prices, and to the memory if one is given."""
        there = [
            _Trail(after, trail)
            for trail in self._trails
            for after in self._moves(trail.state)
            if ticks_of(after) == q
        ]
        if not there:
            onward = self.moves_on() or "it has ended"
            raise _Illegal(f"the auction {self._auction.name} has no such move: {onward}")
        if memories:
            there = [x for x in there if plain(x.state.memory) in map(plain, memories)]
        if not there:
            raise _Illegal(f"the auction {self._auction.name} would remember something else there")
        self._trails = [*{key_of(trail.state): trail for trail in there}.values()]

    def moves_on(self) -> str:
        """What the auction may do next, in words. They are empty at an end."""
        moves = (after for trail in self._trails for after in self._moves(trail.state))
        onward = _either(map(_shown, dict.fromkeys(after.prices for after in moves)))
        return onward and f"it may go on to {onward}"

    def settle_on_an_end(self) -> bool:
        """Whether it may have ended. If so it has, and at its target if that is possible."""
        ends = [trail for trail in self._trails if not self._moves(trail.state)]
        right = (trail for trail in ends if self._auction.meets_target(trail.state))
        self._trails = [*islice(right, 1)] or ends or self._trails
        return bool(ends)

    def rules(self) -> tuple[str, ...]:
        """At an end: the rivals that allow each round, and end there too."""
        return ()

    def _moves(self, state: State) -> list[State]:
        poll()
        return self._auction.choices(self._auction.unlabelled(state))


class _SetAuditor(_Auditor):
    """A rule may have millions of sets, so it is only asked about the one that moves."""

    _auction: SetAuction

    def __init__(self, auction: SetAuction, any_step: bool, rivals: Iterable[BuiltInRule]) -> None:
        super().__init__(auction)
        self._any_step, self._rivals, self._leg = any_step, [*rivals], 0
        self._allowed: tuple[Profile, Items] | None = None
        self._long = auction.under(step=Step.LONG)
        self._arrive(auction.start)

    def _arrive(self, p: Prices) -> None:
        auction = self._auction
        self._p, self._profile = p, auction.profile(p)
        self._direction = auction.direction(self._profile)
        if (leg := auction.legs.index(self._direction)) < self._leg:
            raise auction.turned_back(p)
        self._leg = leg

    def take(self, q: Prices, memories: Sequence[Hashable]) -> None:
        S, changes = moved_between(self._p, q), [*map(sub, q, self._p)]
        if not S:
            raise _Illegal("some price must move in each round")
        change, market = changes[first := min(S)], self._auction.market
        if (other := next((i for i in sorted(S) if changes[i] != change), None)) is not None:
            pair = show_set(market, [first, other])
            raise _Illegal(f"all prices that move must move alike, and those of {pair} do not")
        way, left = Direction(1 if change > 0 else -1), abs(change)
        while left:
            poll()
            self._require_allowed(S, way)
            ticks = self._ticks(S, left)
            self._arrive(move_by(self._p, S, way * ticks))
            left -= ticks
        self._trails = [_Trail(self._auction.state(q), self._trails[0])]

    def _require_allowed(self, S: Items, way: Direction) -> None:
        auction, p, profile = self._auction, self._p, self._profile
        if way is self._direction and auction.allows(p, profile, S):
            if self._allowed != (profile, S):  # most rounds of unit steps are like the one before
                self._rivals = [rule for rule in self._rivals if rule.allows(S, profile, way)]
                self._allowed = profile, S
            return
        refused = (auction.state(p), S, way) if way is self._direction else None
        name, move = show_set(auction.market, S), self.moves_on() or "the auction has ended"
        if p == ticks_of(self._trails[0].state):
            raise _Illegal(f"it cannot {way.verb} {name}: {move}", refused)
        stop = _shown(auction.amounts(p))
        raise _Illegal(f"it must stop moving {name} at {stop}, where {move}", refused)

    def _ticks(self, S: Items, left: int) -> int:
        """How far the next round of a row goes.

        A round that stops within a long step leaves the rest of it, and none can pass its end. So
        to go as far as is allowed loses nothing.
        """
        auction, p, profile, way = self._auction, self._p, self._profile, self._direction
        if self._any_step:
            has_end = way is Direction.DOWN or has_long_step(S, profile.demand, profile.quantities)
            return min(left, abs(self._long.change(p, profile, S, way))) if has_end else 1
        if (ticks := abs(auction.change(p, profile, S, way))) != left:
            right, wrong = map(amounts.text, auction.amounts([ticks, left]))
            name = show_set(auction.market, S)
            raise _Illegal(f"with {auction.step} steps {name} moves by {right}, and not by {wrong}")
        return ticks

    def moves_on(self) -> str:
        auction = self._auction
        sets = auction.some_sets(self._p, self._profile, _SHOWN_MOVES + 1).sets
        offered = _either(show_set(auction.market, S) for S in sets)
        only = _ONLY.get(auction.rule.listing, "")
        return (
            offered and f"rule {rule_name(auction.rule)} may {self._direction.verb} {only}{offered}"
        )

    def settle_on_an_end(self) -> bool:
        return not self.moves_on()

    def rules(self) -> tuple[str, ...]:
        has_ended = not enumeration.largest(self._profile, self._direction)
        return tuple(rule.name for rule in self._rivals if has_ended)
