"""One path, chosen a round at a time. States are expanded on demand."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from itertools import chain, islice, pairwise
from typing import NamedTuple

from explorer.auction import enumeration
from explorer.auction.auction import Auction
from explorer.auction.demand import Items
from explorer.auction.families import Family, canonical
from explorer.auction.market import Prices
from explorer.auction.notation import show_prices, show_set
from explorer.auction.path import Path
from explorer.auction.rules import LARGEST, MOD, Listing, Rule
from explorer.auction.steps import Direction, Directions
from explorer.runtime.errors import ExplorerError
from explorer.runtime.progress import without_progress
from explorer.search.runs.run import route_to_show
from explorer.search.sweep.frontier import SweepTask
from explorer.search.sweep.graph import Graph, link
from explorer.search.sweep.paths import PathCounts
from explorer.search.sweep.sweep import Sweep

PAGE = 20
_SHOWN_SETS = 7
_SORTED_SETS = 500
_LOOK_AHEAD_ARCS = 12_000


class Choice(NamedTuple):
    """A set that may move."""

    items: Items
    leads_to: Prices
    minimal: bool
    largest: bool
    remaining: tuple[int, int, int] | None
    """The paths left after it, and their fewest and most rounds, if the graph is small enough."""


class _Ahead(NamedTuple):
    """The graph from some state of a walk onward, and its paths."""

    graph: Graph
    counts: PathCounts

    def remaining(self, p: Prices) -> tuple[int, int, int] | None:
        k = self.graph.find(p)
        if k is None:
            return None
        return self.counts.paths[k], self.counts.shortest[k], self.counts.longest[k]


def set_labels(auction: Auction) -> tuple[str, str]:
    """What to call a minimal set and the largest. DGS's and Sankaran's auctions only rise."""
    if auction.directions is Directions.ASCENDING:
        return "DGS", "Sankaran"
    return "minimal", "largest"


def numbered(auction: Auction, p: Prices, sets: Iterable[Items]) -> Family:
    """Sets that may move at p, in the order in which a walk numbers them."""
    ordered = canonical(sets)
    first = _listed_first(auction, p, ordered.__contains__) if len(ordered) > PAGE else ()
    return (*first, *(S for S in ordered if S not in first))


def next_states(auction: Auction, route: list[Prices], graph: Graph | None) -> list[list[Prices]]:
    """For each state of a route, where a few of its sets lead, and where the route goes.

    The sets are those of the graph, if there is one, and else the rule is asked.
    """

    def sets(p: Prices) -> Iterable[Items]:
        if graph and (k := graph.find(p)) is not None:
            return (graph.moved(k, target) for target in graph.successors(k))
        return auction.answer(p, auction.profile(p)).sets

    found = []
    for k, p in enumerate(route):
        some = numbered(auction, p, islice(sets(p), _SORTED_SETS))[:_SHOWN_SETS]
        after = [auction.successor(p, S) for S in some] + route[k + 1 : k + 2]
        found.append(list(dict.fromkeys(after)))
    return found


def _listed_first(auction: Auction, p: Prices, allowed: Callable[[Items], bool]) -> Family:
    """What comes first past one page of sets: some minimal ones, and the largest."""
    profile = auction.profile(p)
    minimal = auction.under(MOD).answer(p, profile).sets
    largest = auction.under(LARGEST).answer(p, profile).sets
    return canonical(filter(allowed, {*islice(minimal, PAGE // 2), *largest}))


class Walk:
    """The prices so far."""

    def __init__(self, auction: Auction) -> None:
        self.auction = auction
        self.route = [auction.start]
        self._ahead: _Ahead | None = None

    @property
    def path(self) -> Path:
        """The path so far."""
        return self.auction.path(self.route)

    @property
    def direction(self) -> Direction:
        """Which way the next set moves."""
        return self.auction.direction(self.auction.profile(self.route[-1]))

    def choices(self) -> Iterator[Choice]:
        """The rule's sets, in the order in which they are numbered."""
        p = self.route[-1]
        largest = list(self._sets(LARGEST))
        head = canonical(islice(self._sets(), _SORTED_SETS))
        sets = head if len(head) < _SORTED_SETS else self._sets()
        first = _listed_first(self.auction, p, self._allows) if len(head) > PAGE else ()
        ahead = self._look_ahead()
        profile = self.auction.profile(p)
        direction = self.direction
        for S in chain(first, (S for S in sets if S not in first)):
            after = self.auction.successor(p, S)
            remaining = ahead.remaining(after) if ahead else None
            minimal = enumeration.may_move(S, profile, direction, minimal=True)
            yield Choice(S, after, minimal, S in largest, remaining)

    def choose(self, S: Items) -> None:
        """Move a set of the rule."""
        auction = self.auction
        p = self.route[-1]
        if not self._allows(S):
            raise ExplorerError(
                f"rule {auction.rule.name} cannot {self.direction.verb} "
                f"{show_set(auction.market, S)} at {show_prices(auction.amounts(p))}"
            )
        self.route.append(auction.successor(p, S))

    def back(self) -> None:
        """Take the last round back."""
        if len(self.route) == 1:
            raise ExplorerError("this is the start")
        self.route.pop()

    def finish(self, rule: Rule) -> None:
        """Let a rule choose from here to its end."""
        self.route[-1:] = route_to_show(replace(self.auction, rule=rule, start=self.route[-1]))

    def replay(self, path: Path) -> None:
        """Start again and take a saved path, if every round of it is legal."""
        auction = self.auction
        again = Walk(self.auction)
        if path[0].state.market != auction.market:
            raise ExplorerError("the path is of another market")
        start = path[0].state.prices
        if start != auction.amounts(auction.start):
            raise ExplorerError(f"the path starts at {show_prices(start)}: see --start, --auction")
        for (_, S), (after, _) in pairwise(path):
            again.choose(S)
            if auction.amounts(again.route[-1]) != after.prices:
                raise ExplorerError(f"the path does not take {auction.step} steps: see --step")
        self.route = again.route

    def _sets(self, rule: Rule | None = None) -> Iterable[Items]:
        p = self.route[-1]
        return self.auction.under(rule).answer(p, self.auction.profile(p)).sets

    def _allows(self, S: Items) -> bool:
        if self.auction.rule.listing is Listing.ALL:  # too many to look through
            return enumeration.may_move(S, self.auction.profile(self.route[-1]), self.direction)
        return S in self._sets()

    def _look_ahead(self) -> _Ahead | None:
        """The graph from here on, if plain Python finds it in a moment."""
        if self._ahead and self._ahead.graph.find(self.route[-1]) is not None:
            return self._ahead
        onward = replace(self.auction, start=self.route[-1])
        sweep = Sweep(
            SweepTask(onward, keep_graph=True),
            arcs_before_compiling=_LOOK_AHEAD_ARCS // len(onward.start),
            plain_only=True,
        )
        if without_progress(sweep.run):
            return None
        graph = link(onward, sweep.tally.traces)
        self._ahead = _Ahead(graph, PathCounts(graph))
        return self._ahead
