"""One path, chosen a round at a time. States are expanded on demand."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import lru_cache
from itertools import chain, islice, pairwise
from typing import NamedTuple

from explorer.auction import enumeration
from explorer.auction.auction import Auction
from explorer.auction.demand import Items, Profile
from explorer.auction.excerpts import Excerpt, excerpt
from explorer.auction.families import Family, canonical
from explorer.auction.market import Prices
from explorer.auction.notation import show_prices, show_set
from explorer.auction.path import Path
from explorer.auction.rules import LARGEST, Listing, Rule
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
_BY_MATCHING = (Listing.ALL, Listing.MINIMAL)
_LOOK_AHEAD_VALUES = 480_000
_FEW_BIDDERS = 40
"""An arc costs a look at each value of the market. With fewer bidders it costs no less."""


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


def numbered(auction: Auction, profile: Profile, sets: Iterable[Items]) -> Family:
    """Sets that may move at a profile, in the order in which a walk numbers them."""
    ordered = canonical(sets)
    first = _listed_first(auction, profile, ordered.__contains__) if len(ordered) > PAGE else ()
    return (*first, *(S for S in ordered if S not in first))


def next_states(auction: Auction, route: list[Prices], graph: Graph | None) -> list[list[Prices]]:
    """For each state of a route, where a few of its sets lead, and where the route goes.

    The sets are those of the graph, if there is one, and else the rule is asked.
    """

    def sets(p: Prices, profile: Profile) -> Iterable[Items]:
        if graph and (k := graph.find(p)) is not None:
            return (graph.moved(k, target) for target in graph.successors(k)[:_SORTED_SETS])
        return _first_sets(auction, p, profile).sets

    found = []
    for k, p in enumerate(route):
        profile = auction.profile(p)
        some = numbered(auction, profile, sets(p, profile))[:_SHOWN_SETS]
        after = [auction.successor(p, S, profile) for S in some] + route[k + 1 : k + 2]
        found.append(list(dict.fromkeys(after)))
    return found


def _first_sets(auction: Auction, p: Prices, profile: Profile) -> Excerpt:
    """As many of the rule's sets as are worth sorting."""
    if (listing := auction.rule.listing) in _BY_MATCHING:
        minimal = listing is Listing.MINIMAL
        return excerpt(profile, auction.direction(profile), _SORTED_SETS, minimal=minimal)
    return Excerpt(canonical(islice(auction.answer(p, profile).sets, _SORTED_SETS)))


def _listed_first(auction: Auction, profile: Profile, allowed: Callable[[Items], bool]) -> Family:
    """What comes first past one page of sets: some minimal ones, and the largest."""
    direction = auction.direction(profile)
    minimal = excerpt(profile, direction, PAGE // 2, minimal=True).sets
    return canonical(filter(allowed, {*minimal, *LARGEST.sets(profile, direction)}))


class Walk:
    """The prices so far."""

    def __init__(self, auction: Auction) -> None:
        self.auction = auction
        self.route = [auction.start]
        self._ahead: _Ahead | None = None
        self._profile_at = lru_cache(maxsize=1)(auction.profile)

    @property
    def path(self) -> Path:
        """The path so far."""
        return self.auction.path(self.route)

    @property
    def direction(self) -> Direction:
        """Which way the next set moves."""
        return self.auction.direction(self._profile)

    @property
    def _profile(self) -> Profile:
        return self._profile_at(self.route[-1])

    def choices(self) -> tuple[Iterator[Choice], bool]:
        """The rule's sets as they are numbered, and whether the search for them gave up."""
        p, profile = self.route[-1], self._profile
        head, gave_up = _first_sets(self.auction, p, profile)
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
            after = self.auction.successor(p, S, profile)
            remaining = ahead.remaining(after) if ahead else None
            minimal = enumeration.may_move(S, profile, direction, minimal=True)
            yield Choice(S, after, minimal, largest == S, remaining)

    def choose(self, S: Items) -> None:
        """Move a set of the rule."""
        auction = self.auction
        p = self.route[-1]
        if not self._allows(S):
            raise ExplorerError(
                f"rule {auction.rule.name} cannot {self.direction.verb} "
                f"{show_set(auction.market, S)} at {show_prices(auction.amounts(p))}"
            )
        self.route.append(auction.successor(p, S, self._profile))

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

    def _allows(self, S: Items) -> bool:
        if (listing := self.auction.rule.listing) in _BY_MATCHING:  # too many to look through
            minimal = listing is Listing.MINIMAL
            return enumeration.may_move(S, self._profile, self.direction, minimal=minimal)
        return S in self.auction.answer(self.route[-1], self._profile).sets

    def _look_ahead(self, arcs_here: int) -> _Ahead | None:
        """The graph from here on, if plain Python finds it in a moment."""
        if self._ahead and self._ahead.graph.find(self.route[-1]) is not None:
            return self._ahead
        n, m = len(self.auction.economy.values), len(self.auction.start)
        most_arcs = _LOOK_AHEAD_VALUES // (m * max(n, _FEW_BIDDERS))
        if arcs_here >= most_arcs:
            return None
        onward = replace(self.auction, start=self.route[-1])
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
