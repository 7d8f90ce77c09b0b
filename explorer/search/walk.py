"""One path, chosen a round at a time. States are expanded on demand."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property, lru_cache
from itertools import chain, islice
from typing import NamedTuple, TypeVar

from explorer.auction import enumeration
from explorer.auction.auction import Auction
from explorer.auction.demand import Items, Profile
from explorer.auction.excerpts import excerpt
from explorer.auction.families import Family, canonical
from explorer.auction.market import Prices
from explorer.auction.notation import show_prices, show_set
from explorer.auction.path import Path, moved_sets
from explorer.auction.rules import LARGEST, Rule
from explorer.auction.set_auction import SetAuction
from explorer.auction.state import State, key_of, profile_of, ticks_of
from explorer.auction.steps import Direction, moved_between
from explorer.runtime.errors import ExplorerError, ImpureRule, TooLarge
from explorer.runtime.limits import Limits
from explorer.runtime.progress import without_progress
from explorer.search.audit import PriceTrace, audit
from explorer.search.graphs.graph import Graph
from explorer.search.graphs.paths import PathCounts
from explorer.search.graphs.search import search
from explorer.search.runs.run import MAX_SHOWN_ROUNDS, route_to_show
from explorer.search.sweep.frontier import SweepTask
from explorer.search.sweep.results import link
from explorer.search.sweep.sweep import Sweep

PAGE = 20
_SHOWN_SETS = 7
_SORTED_SETS = 500
_LOOK_AHEAD_VALUES = 480_000
_FEW_BIDDERS = 40
"""An arc costs a look at each value of the market. With fewer bidders it costs no less."""
_LOOK_AHEAD_STATES = 5000
"""The same for an auction that is a function."""
_T = TypeVar("_T")


class IllegalMove(ExplorerError):
    """The user has asked for a round that the auction does not allow."""


class Choice(NamedTuple):
    """A move that may be made."""

    leads_to: State
    minimal: bool
    largest: bool
    remaining: tuple[int, int, int] | None
    """The paths left after it, and their fewest and most rounds, if the graph is small enough."""


class _Ahead(NamedTuple):
    """The graph from some state of a walk onward, and its paths."""

    graph: Graph
    counts: PathCounts

    def remaining(self, state: State) -> tuple[int, int, int] | None:
        k = self.graph.find(state)
        if k is None:
            return None
        return self.counts.paths[k], self.counts.shortest[k], self.counts.longest[k]


def set_labels(auction: Auction) -> tuple[str, str]:
    """What to call a minimal set and the largest."""
    if auction.has_authors:
        return "DGS", "Sankaran"
    return "minimal", "largest"


def numbered(
    auction: Auction, state: State, moves: Sequence[tuple[Items, _T]]
) -> Iterator[tuple[_T, bool, bool]]:
    """Moves from a state, each given with its set, in the order in which a walk numbers them.

    With each comes whether a rule's set is minimal, and whether it is the largest.
    """
    if not isinstance(auction, SetAuction):
        yield from ((move, False, False) for _, move in moves)
        return
    profile = profile_of(state)
    ordered = canonical({S for S, _ in moves})
    first = _listed_first(auction, profile, ordered.__contains__) if len(ordered) > PAGE else ()
    place = {S: k for k, S in enumerate(dict.fromkeys([*first, *ordered]))}
    direction = auction.direction(profile)
    largest = enumeration.largest(profile, direction)
    for S, move in sorted(moves, key=lambda pair: place[pair[0]]):
        yield move, enumeration.may_move(S, profile, direction, minimal=True), largest == S


def next_states(auction: Auction, route: list[State], graph: Graph | None) -> list[list[State]]:
    """For each state of a route, where a few of its moves lead, and where the route goes.

    The moves are those of the graph, if there is one, and else the auction is asked.
    """

    def moves(state: State) -> list[State]:
        if graph and (k := graph.find(state)) is not None:
            return [graph.after(k, target) for target in graph.successors(k)[:_SORTED_SETS]]
        if not isinstance(auction, SetAuction):
            return auction.choices(auction.unlabelled(state))
        p, profile = ticks_of(state), profile_of(state)
        sets = auction.some_sets(p, profile, _SORTED_SETS).sets
        return [auction.state(auction.successor(p, S, profile)) for S in sets]

    found = []
    for k, state in enumerate(route):
        pairs = [(moved_between(ticks_of(state), ticks_of(x)), x) for x in moves(state)]
        some = [after for after, *_ in islice(numbered(auction, state, pairs), _SHOWN_SETS)]
        found.append(list(dict.fromkeys(some + route[k + 1 : k + 2])))
    return found


def _listed_first(
    auction: SetAuction, profile: Profile, allowed: Callable[[Items], bool]
) -> Family:
    """What comes first past one page of sets: some minimal ones, and the largest."""
    direction = auction.direction(profile)
    minimal = excerpt(profile, direction, PAGE // 2, minimal=True).sets
    return canonical(filter(allowed, {*minimal, *LARGEST.sets(profile, direction)}))


def walk_of(auction: Auction) -> "Walk":
    """A walk that is at the start."""
    return _SetWalk(auction) if isinstance(auction, SetAuction) else Walk(auction)


class Walk:
    """The states so far, in any auction."""

    def __init__(self, auction: Auction) -> None:
        self.auction = auction
        self.route = [auction.state(auction.start)]

    @property
    def path(self) -> Path:
        """The path so far."""
        return self.auction.path(self.route)

    @property
    def direction(self) -> Direction:
        """Which way the sets of this state move."""
        return self.auction.sets_to_show(self.route[-1])[1]

    @property
    def came_back(self) -> bool:
        """Whether it has been at this state before."""
        return self.route[-1] in self.route[:-1]

    def choices(self) -> tuple[Iterator[Choice], bool]:
        """The moves as they are numbered, and whether the search for them gave up."""
        ahead = self._whole
        choices = (Choice(x, False, False, ahead and ahead.remaining(x)) for x in self._moves())
        return choices, False

    def choose(self, S: Items, direction: Direction) -> None:
        """Make the move that takes just this set that way."""
        here = self.route[-1]
        found = [x for x in self._moves() if moved_sets(here, x) == {direction: S}]
        if len(found) != 1:
            raise (ExplorerError if found else IllegalMove)(
                f"{'several moves' if found else 'none of the moves'} here {direction.verb} just "
                f"{show_set(self.auction.market, S)}: type the number of a move"
            )
        self.route += found

    def back(self) -> None:
        """Take the last round back."""
        if len(self.route) == 1:
            raise ExplorerError("this is the start")
        self.route.pop()

    def finish(self, rule: Rule | None) -> None:
        """Take the first move in each round, up to the end or to a state that came before."""
        if rule:
            raise ExplorerError(f"the auction {self.auction.name} takes no rule: type just finish")
        rest = {key_of(self.route[-1]): self.route[-1]}
        while moves := self.auction.choices(self.auction.state(*next(reversed(rest)))):
            if key_of(moves[0]) in rest:
                break
            if len(rest) > MAX_SHOWN_ROUNDS:
                raise TooLarge(
                    f"the first moves take over {MAX_SHOWN_ROUNDS:,} rounds from here: explorer "
                    "run follows a longer path"
                )
            rest[key_of(moves[0])] = moves[0]
        self.route[-1:] = [*rest.values(), *moves[:1]]

    def replay(self, trace: PriceTrace) -> None:
        """Start again and take a trace, if every round of it is legal."""
        route, fault, _ = audit(self.auction, trace)
        if fault and fault.is_illegal:
            raise IllegalMove(fault.words)
        self.route = route

    def _moves(self) -> list[State]:
        return self.auction.choices(self.auction.unlabelled(self.route[-1]))

    @cached_property
    def _whole(self) -> _Ahead | None:
        """The graph, if it is found in a moment and has no cycle."""
        try:
            found = without_progress(lambda: search(self.auction, Limits(1), _LOOK_AHEAD_STATES))
        except ImpureRule:
            raise
        except ExplorerError:  # it will be shown if the walk gets there
            return None
        if found.stop or found.cycle:
            return None
        return _Ahead(found.graph(), PathCounts(found.graph()))


class _SetWalk(Walk):
    """A rule may have millions of sets, so they are listed only as far as they are wanted."""

    auction: SetAuction

    def __init__(self, auction: SetAuction) -> None:
        super().__init__(auction)
        self._ahead: _Ahead | None = None
        self._profile_at = lru_cache(maxsize=1)(auction.profile)

    @property
    def direction(self) -> Direction:
        return self.auction.direction(self._profile)

    @property
    def _prices(self) -> Prices:
        return ticks_of(self.route[-1])

    @property
    def _profile(self) -> Profile:
        return self._profile_at(self._prices)

    def choices(self) -> tuple[Iterator[Choice], bool]:
        p, profile = self._prices, self._profile
        head, gave_up = self.auction.some_sets(p, profile, _SORTED_SETS)
        sets = head if len(head) < _SORTED_SETS else self.auction.answer(p, profile).sets
        first: Family = ()
        if len(head) > PAGE or gave_up:
            first = _listed_first(self.auction, profile, self._allows)
        ahead = None if gave_up else self._look_ahead(len(head))
        ordered = chain(first, (S for S in sets if S not in first))
        return self._described(p, profile, ordered, ahead), gave_up

    def _described(
        self, p: Prices, profile: Profile, sets: Iterable[Items], ahead: _Ahead | None
    ) -> Iterator[Choice]:
        direction = self.auction.direction(profile)
        largest = enumeration.largest(profile, direction)
        for S in sets:
            after = self.auction.state(self.auction.successor(p, S, profile))
            remaining = ahead.remaining(after) if ahead else None
            minimal = enumeration.may_move(S, profile, direction, minimal=True)
            yield Choice(after, minimal, largest == S, remaining)

    def choose(self, S: Items, direction: Direction) -> None:
        auction, p = self.auction, self._prices
        if direction is not self.direction:
            raise IllegalMove(
                f"the auction cannot {direction.verb} prices here: type {self.direction.verb} ITEMS"
            )
        if not S or not self._allows(S):
            raise IllegalMove(
                f"rule {auction.rule.name} cannot {direction.verb} "
                f"{show_set(auction.market, S)} at {show_prices(auction.amounts(p))}"
            )
        self.route.append(auction.state(auction.successor(p, S, self._profile)))

    def finish(self, rule: Rule | None) -> None:
        """Let a rule choose from here to its end, by default Sankaran's."""
        onward = replace(self.auction, rule=rule or LARGEST, start=self._prices)
        self.route[-1:] = route_to_show(onward)

    def _allows(self, S: Items) -> bool:
        return self.auction.allows(self._prices, self._profile, S)

    def _look_ahead(self, arcs_here: int) -> _Ahead | None:
        """The graph from here on, if plain Python finds it in a moment."""
        if self._ahead and self._ahead.graph.find(self.route[-1]) is not None:
            return self._ahead
        n, m = len(self.auction.economy.values), len(self.auction.start)
        most_arcs = _LOOK_AHEAD_VALUES // (m * max(n, _FEW_BIDDERS))
        if arcs_here >= most_arcs:
            return None
        onward = replace(self.auction, start=self._prices)
        sweep = Sweep(
            SweepTask(onward, keep_graph=True),
            arcs_before_compiling=most_arcs,
            plain_only=True,
        )
        if without_progress(sweep.run):
            return None
        graph = link(onward, sweep.tally.traces)
        self._ahead = _Ahead(graph, PathCounts(graph))
        return self._ahead
