"""The search of any auction. It goes breadth first, keeps its graph, and allows cycles."""

from array import array
from collections.abc import Hashable
from dataclasses import replace
from operator import attrgetter
from time import perf_counter

import numpy as np

from explorer.auction.arguments import Unbounded
from explorer.auction.auction import Auction, merged
from explorer.auction.market import Prices
from explorer.auction.mechanisms import RecordedMechanism
from explorer.auction.memories import show_state
from explorer.auction.state import State, key_of, state_anywhere
from explorer.runtime.errors import ImpureRule
from explorer.runtime.lazy import Lazy, known
from explorer.runtime.limits import Limits, catching_stops
from explorer.runtime.memory import without_cycle_collection
from explorer.runtime.polling import Polling
from explorer.runtime.stops import Cause, Stop
from explorer.search.arrays import integers
from explorer.search.graphs import cycles, folds
from explorer.search.graphs.exploration import Exploration, judged
from explorer.search.graphs.graph import Graph
from explorer.search.rules.user_auction import UserMechanism
from explorer.search.rules.user_code import REPEATED, assumed_of, kept_pure, many_calls

MAX_STATES = 2_000_000
"""Unless the user sets another limit. Nothing else would stop prices that grow for ever in time."""
_BATCH_SECONDS = 0.05
_label_of = attrgetter("label")
_BYTES_OF_AN_ARC, _BYTES_OF_A_PRICE = 56, 24
"""What it takes at the end to put the graph in arrays, and in order."""


def search(auction: Auction, limits: Limits, max_states: int | None = None) -> Exploration:
    """Follow every move from the start, and hold every end to the target."""
    found, stop = _Search(auction), None
    with limits, catching_stops() as stops:
        stop = found.run(limits, max_states or MAX_STATES)
    stop = stops[0] if stops else stop
    assumptions = assumed_of(auction.chooser, auction.target.test)
    graph = cycles.in_order(found.graph())
    del found
    ends = tuple(map(graph.state, graph.sinks))
    auction, wrong = judged(auction, ends, limits)
    if isinstance(auction.chooser, UserMechanism):
        auction = replace(auction, mechanism=RecordedMechanism(auction.name))  # type: ignore[call-arg]
    graph = replace(graph, auction=auction)
    cycle = cycles.way_round_a_cycle(graph)
    figures = (None, None, None) if stop or cycle else folds.at_start(graph, folds.onward)
    return Exploration(
        searched=auction,
        states=graph.expanded,
        arcs=len(graph.targets),
        last_states=ends,
        wrong_ends=wrong,
        cycle=graph.path(cycle) if cycle else None,
        paths=figures[0],
        shortest=figures[1],
        longest=figures[2],
        stop=stop,
        seconds=limits.seconds,
        graph=Lazy(known, graph),
        graph_to_violation=Lazy(known, graph),
        assumptions=assumptions,
    )


class _Search:
    """The states found so far, numbered as they came, and the arcs of the first of them."""

    def __init__(self, auction: Auction) -> None:
        self._auction = auction
        self._keys: list[tuple[Prices, Hashable]] = [(auction.start, None)]
        self._numbers = {self._keys[0]: 0}
        self._first, self._targets = array("q", [0]), array("q")
        self._labels: list[str | None] = []
        self._texts: dict[str | None, str | None] = {}
        """One copy of each label."""
        self._is_users = isinstance(auction.chooser, UserMechanism)

    @property
    def _expanded(self) -> int:
        return len(self._first) - 1

    def run(self, limits: Limits, max_states: int) -> Stop | None:
        """Advance a fraction of a second at a time. Between, look at limits and report."""
        chooser, stop = self._auction.chooser, None
        polling = Polling(limits.poll_with_memory, timed=limits.is_timed and self._is_users)
        with kept_pure(chooser), polling:
            while self._expanded < len(self._keys):
                if stop := self._reason_to_stop(limits, max_states):
                    break
                try:
                    with many_calls(chooser), without_cycle_collection():
                        self._advance(max_states, polling)
                except Unbounded as limit:
                    return Stop(Cause.OTHER, str(limit))
                done = self._expanded
                limits.report("states expanded", done, done, len(self._keys), max_states)
            if self._is_users:  # once more, now that it has seen all the others
                with many_calls(chooser):
                    for k in range(min(REPEATED, self._expanded)):
                        self._ask_again(k)
        return stop

    def _reason_to_stop(self, limits: Limits, max_states: int) -> Stop | None:
        if self._expanded >= max_states:
            return Stop.at_limit(max_states, "state")
        prices = len(self._keys) * len(self._auction.start)
        size = _BYTES_OF_AN_ARC * len(self._targets) + _BYTES_OF_A_PRICE * prices
        if size > 1 << 22 and not limits.has_room(size):
            return Stop(Cause.MEMORY, limits.memory_limit >> 20)
        return limits.reason_to_stop()

    def _advance(self, max_states: int, polling: Polling) -> None:
        keys, targets, first = self._keys, self._targets, self._first
        moves, number_of = self._auction.moves, self._numbers.setdefault
        market, economy = self._auction.market, self._auction.economy
        k, found, deadline = self._expanded, len(keys), perf_counter() + _BATCH_SECONDS
        while k < found and k < max_states and perf_counter() < deadline:
            p, memory = keys[k]
            after = moves(state_anywhere(market, economy, p, memory, None))
            polling.require_uncut()
            row = []
            for key in map(key_of, after):
                row.append(number := number_of(key, found))
                if number == found:
                    keys.append(key)
                    found += 1
            if len(set(row)) < len(row):
                after, row = merged(after), [*dict.fromkeys(row)]
            if any(map(_label_of, after)):
                self._pad_labels()
                self._labels += [self._texts.setdefault(x.label, x.label) for x in after]
            targets.fromlist(row)
            first.append(len(targets))
            if (k < REPEATED or not k % REPEATED) and self._is_users:
                self._ask_again(k)
            k += 1

    def _pad_labels(self) -> None:
        self._labels += [None] * (self._first[-1] - len(self._labels))

    def _ask_again(self, k: int) -> None:
        """A second answer proves nothing, but it can show up a function that reads a clock."""
        state: State = self._auction.state(*self._keys[k])
        again = {self._numbers.get(key) for key in map(key_of, self._auction.moves(state))}
        if again != set(self._targets[self._first[k] : self._first[k + 1]]):
            raise ImpureRule(
                f"auction {self._auction.name} gave other moves when asked again at "
                f"{show_state(state)}, so it is random, keeps state, or has a memory that does not "
                "equal its own copy: yield every move that it might make, and remember in tuples"
            )

    def graph(self) -> Graph:
        """What was found, without any state that the search was stopped in the middle of."""
        self._numbers.clear()
        self._pad_labels()
        auction, arcs = self._auction, self._first[-1]
        targets = np.array(self._targets, np.int64)[:arcs]
        keys = self._keys[: int(targets.max(initial=0)) + 1]
        prices = integers([p for p, _ in keys], len(auction.start))
        reserve = integers(auction.economy.reserve)
        if max(int(x) for y in (prices, reserve) for x in (y.max(), -int(y.min()))) >= 1 << 62:
            prices = prices.astype(object)  # or a difference could overflow
        memories = [memory for _, memory in keys]
        return Graph(
            auction,
            prices - reserve,
            np.array(self._first, np.int64),
            targets,
            memories if any(memory is not None for memory in memories) else (),
            self._labels[:arcs] if self._texts else (),
        )
