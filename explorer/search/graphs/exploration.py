"""What came of following every path of an auction."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar

from explorer.auction.amounts import Amount
from explorer.auction.auction import Auction
from explorer.auction.market import Prices
from explorer.auction.notation import item_names
from explorer.auction.path import Path
from explorer.auction.state import State, key_of, ticks_of
from explorer.auction.targets import RecordedTest
from explorer.runtime.errors import Incomplete
from explorer.runtime.limits import Limits
from explorer.runtime.memory import require_room
from explorer.runtime.polling import Polling
from explorer.runtime.stops import Status, Stopped
from explorer.search.graphs import cycles, folds
from explorer.search.graphs.graph import Graph
from explorer.search.result import Gap, Result, gap_of
from explorer.search.rules.user_code import kept_pure

if TYPE_CHECKING:
    import networkx

_Auction = TypeVar("_Auction", bound=Auction)


class End(NamedTuple):
    """Prices at which some path ends."""

    prices: tuple[Amount, ...]
    chance: Fraction | None
    """That of a walk in which each arc out of a state is equally likely, if it is known."""


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Exploration(Result):
    """What `explore` found."""

    FIGURES = (
        *("status", "stopped", "assumptions", "rule", "auction", "start", "step"),
        *("states", "arcs", "sinks", "p_min", "shortest", "longest", "paths"),
        *("target", "tolerance", "increment"),
    )
    states: int
    """The states that were expanded."""
    arcs: int
    last_states: tuple[State, ...]
    """Those without arcs. Two may differ in their memory alone."""
    wrong_ends: tuple[State, ...]
    """Those of them that miss the target."""
    cycle: Path | None = None
    """A path from the start that ends at a state which it has passed, if there is one."""
    paths: int | None
    shortest: int | None
    longest: int | None
    """These three are None with a cycle or a limit; `paths` also if it was not counted."""
    has_chances: bool = True
    """Whether the graph is within reach for the chances of the ends."""
    graph: Callable[[], Graph]
    graph_to_violation: Callable[[], Graph]
    """Each searches again if the sweep kept no graph; this one only as far as a wrong sink."""
    assumptions: tuple[str, ...]
    """What the verdict takes on trust of your own code."""

    @cached_property
    def last_prices(self) -> tuple[Prices, ...]:
        """The `sinks`, in ticks."""
        return tuple(sorted({*map(ticks_of, self.last_states)}, key=lambda p: (sum(p), p)))

    @property
    def sinks(self) -> tuple[tuple[Amount, ...], ...]:
        """The prices at which paths end, by their sum and then lexicographically."""
        return tuple(map(self.searched.amounts, self.last_prices))

    @cached_property
    def ends(self) -> tuple[End, ...]:
        """The same in lexicographic order, each with its exact chance."""
        totals: dict[Prices, Fraction] = defaultdict(Fraction)
        for (p, _), chance in (self._chances or {}).items():
            totals[p] += chance
        return tuple(End(self.searched.amounts(p), totals.get(p)) for p in sorted(self.last_prices))

    @property
    def chance_wrong(self) -> Fraction | None:
        """The chance of an end that misses the target, if it is known."""
        if (chances := self._chances) is None:
            return None
        return Fraction(sum(chances.get(key_of(state), 0) for state in self.wrong_ends))

    @cached_property
    def _chances(self) -> dict[tuple[Prices, Hashable], Fraction] | None:
        """By last state. Where nothing tells those apart, the first stands for all."""
        if self.stop:
            return None
        are_alike = len(self.wrong_ends) in (0, len(self.last_states))
        if len(self.last_prices) == 1 and are_alike and not self.cycle:
            return {key_of(self.last_states[0]): Fraction(1)}
        if not self.last_states:
            return {}
        if not self.has_chances:
            return None
        graph = self.graph()
        chances = cycles.chances(graph) if self.cycle else folds.chances(graph)
        return None if chances is None else {key_of(graph.state(k)): x for k, x in chances.items()}

    @property
    def gap(self) -> Gap | None:
        """The most by which a price at an end is above p^min or p^max, and below it."""
        return gap_of(self.searched, self.last_prices) if self.last_prices else None

    @property
    def is_violated(self) -> bool:
        """Whether some path misses the target, or never ends."""
        return bool(self.wrong_ends or self.cycle)

    @property
    def status(self) -> str:
        """verified, violated or incomplete."""
        return Status.of(violated=self.is_violated, unfinished=self.stop).value

    @cached_property
    def witness(self) -> Path | None:
        """A path to the first wrong end that the search meets, if there is one."""
        if not self.wrong_ends:
            return None
        graph, wrong = self.graph_to_violation(), {*map(key_of, self.wrong_ends)}
        # How far the graph goes past that end depends on timing, so no later one may be chosen.
        end = next(k for k in graph.sinks if key_of(graph.state(k)) in wrong)
        return graph.path(graph.route_to(end))

    def to_networkx(self) -> "networkx.DiGraph[Any]":
        """The graph. Nodes are price vectors, or pairs of those and a memory if any state has one.

        Each node says whether it was `expanded` and whether it is a `sink`. Arcs carry the names of
        the `items` that move, and any `label`.
        """
        import networkx

        require_room(600 * (self.states + self.arcs), "the networkx graph")
        graph = self.graph()
        nodes: list[Any] = [self.searched.amounts(graph.point(k)) for k in range(len(graph))]
        if graph.memories:
            nodes = [*zip(nodes, graph.memories, strict=True)]
        how: dict[str, Any] = {"rule": self.rule, "step": self.step} if self.rule else {}
        result: networkx.DiGraph[Any] = networkx.DiGraph(**how)
        for k, node in enumerate(nodes):
            result.add_node(node, expanded=k < graph.expanded, sink=graph.is_sink(k))
        for arc, (source, target) in enumerate(graph.arcs()):
            names = item_names(self.market, graph.moved(source, target))
            label = {"label": graph.labels[arc]} if graph.labels and graph.labels[arc] else {}
            result.add_edge(nodes[source], nodes[target], items=tuple(names), **label)
        return result


def judged(
    auction: _Auction, ends: Sequence[State], limits: Limits
) -> tuple[_Auction, tuple[State, ...]]:
    """The auction as a result holds it, with no code of a user's target, and the wrong ends."""
    if not (test := auction.target.test):
        return auction, tuple(state for state in ends if not auction.meets_target(state))
    try:
        with kept_pure(test), Polling(limits.poll, timed=limits.is_timed):
            wrong = tuple(state for state in ends if not test(state))
    except Stopped as cut:
        raise Incomplete(f"target {auction.target.name} has not answered: {cut.stop}") from None
    recorded = replace(auction.target, test=RecordedTest(frozenset(map(key_of, wrong))))
    return replace(auction, target=recorded), wrong
