"""The price graph in the conventions of the paper's Figure 1."""

from collections.abc import Iterable
from itertools import pairwise, takewhile
from typing import NamedTuple, TypeAlias

from explorer.auction.market import Market, Prices, economy
from explorer.auction.notation import show_prices, show_set
from explorer.auction.rules import ALIASES, RULES, Path, Rule, RuleLike, ascend, find_rule
from explorer.auction.state import State, ticks
from explorer.errors import ExplorerError, log, require_choice
from explorer.figures import diagram as marks
from explorer.figures.diagram import Arc, Diagram, Node
from explorer.search.exploration import Exploration, graph_of
from explorer.search.frontier import Task
from explorer.search.graph import link
from explorer.search.paths import Paths, require_path
from explorer.search.sweep import Sweep

Highlight: TypeAlias = Path | RuleLike
"""A path, a rule, or one of the words below."""
NAMED_PATHS = {
    "wrong-sink": "the path shown to a wrong sink",
    "shortest": "the shortest path shown",
    "longest": "the longest path shown",
}
_OVERLAY_STATES = 200_000


class _Reach(NamedTuple):
    """The states and arcs that some way of choosing sets can take."""

    states: set[Prices]
    arcs: set[tuple[Prices, Prices]]


def price_diagram(result: Exploration, part: list[int], highlight: Highlight | None) -> Diagram:
    """The states numbered in `part`, and the arcs between them."""
    graph, market = graph_of(result), result.market
    states = [graph.state(k) for k in part]
    p, place = [*map(ticks, states)], {k: n for n, k in enumerate(part)}
    top = max(map(sum, p))
    dgs = _reach_of_rule(result, RULES["mod"], top)
    rounds = ascend(State(market), RULES["largest"], result.step)
    sankaran = _reach_of(takewhile(lambda q: sum(q) <= top, (ticks(r.state) for r in rounds)))
    chosen, meaning = _highlighted(result, highlight, top)

    def marked(conditions: dict[str, object], is_chosen: object) -> frozenset[str]:
        conditions |= {marks.CHOSEN: is_chosen, marks.FADED: chosen and not is_chosen}
        return frozenset(mark for mark, condition in conditions.items() if condition)

    nodes, arcs = [], []
    comma = "," if max(map(len, market.items)) < 3 else ", "
    for n, (k, state) in enumerate(zip(part, states, strict=True)):
        of_state: dict[str, object] = {
            marks.SHADED: dgs and p[n] not in dgs.states,
            marks.P_MIN: graph.is_sink(k) and state.prices == result.p_min,
            marks.WRONG: graph.is_sink(k) and state.prices != result.p_min,
            marks.OPEN: k >= graph.expanded,
        }
        lines = (show_prices(state.prices),)
        nodes.append(Node(lines, marked(of_state, chosen and p[n] in chosen.states)))
        for target in filter(place.__contains__, graph.successors(k)):
            ends = p[n], p[place[target]]
            of_arc: dict[str, object] = {
                marks.DASHED: dgs and ends in dgs.arcs,
                marks.SOLID: dgs and ends not in dgs.arcs,
                marks.BOLD: ends in sankaran.arcs,
            }
            label = show_set(market, graph.raised(k, target), comma)
            arcs.append(
                Arc(n, place[target], label, marked(of_arc, chosen and ends in chosen.arcs))
            )

    if (
        chosen
        and len(part) == graph.expanded
        and not chosen.arcs <= {(p[a], p[b]) for a, b, *_ in arcs}
    ):
        log.warning("Some of what is highlighted is not in the graph of rule %s.", result.rule)
    meanings = {
        marks.DASHED: "an arc that DGS can take",
        marks.SOLID: "an arc that DGS cannot take",
        marks.BOLD: "Sankaran's path",
        marks.SHADED: "a state that DGS cannot reach",
        marks.P_MIN: "the minimum Walrasian prices",
        marks.WRONG: "a sink that is not the minimum",
        marks.OPEN: "a state that was not expanded",
        marks.FADED: f"not on {meaning}",
    }
    caption = [priced(market), f"Rule {result.rule}, {result.step} steps"]
    if len(part) < len(graph):
        caption[1] += "; part of the graph"
    spine = [n for n, q in enumerate(p) if q in sankaran.states]
    return Diagram(nodes, arcs, caption, meanings, spine)


def priced(market: Market) -> str:
    """What the numbers of a price vector are."""
    unit = f" in {market.unit}" if market.unit else ""
    return f"Prices of items {', '.join(market.items)}{unit}"


def named_path(result: Exploration, name: str) -> Path:
    """The path that one of `NAMED_PATHS` stands for."""
    if name != "wrong-sink":
        return Paths(result).shortest() if name == "shortest" else Paths(result).longest()
    if result.witness is None:
        raise ExplorerError(f"rule {result.rule} has no wrong sink in this market")
    return result.witness


def highlighted_rule(rule: RuleLike) -> Rule:
    """A rule, where one of `NAMED_PATHS` would do as well."""
    if isinstance(rule, str) and ".py" not in rule:
        require_choice("path", rule, (*NAMED_PATHS, *RULES, *ALIASES))
    return find_rule(rule)


def _highlighted(
    result: Exploration, highlight: Highlight | None, top: int
) -> tuple[_Reach | None, str]:
    if highlight is None:
        return None, ""
    if isinstance(highlight, tuple):
        require_path(graph_of(result), highlight)
        return _reach_of(ticks(state) for state, _ in highlight), "the chosen path"
    if isinstance(highlight, str) and highlight in NAMED_PATHS:
        path = named_path(result, highlight)
        return _reach_of(ticks(state) for state, _ in path), NAMED_PATHS[highlight]
    rule = highlighted_rule(highlight)
    return _reach_of_rule(result, rule, top), f"any path of rule {rule.name}"


def _reach_of(path: Iterable[Prices]) -> _Reach:
    states = list(path)
    return _Reach(set(states), set(pairwise(states)))


def _reach_of_rule(result: Exploration, rule: Rule, top: int) -> _Reach | None:
    """The rule's own graph, as far as a price sum of `top`."""
    market, limit = result.market, max(_OVERLAY_STATES, 2 * result.states)
    level = top - sum(economy(market).reserve)
    rule.require_fit(market)
    task = Task(market, rule, result.step, keep_graph=True)
    sweep = Sweep(task, max_states=limit, goal=level, until=lambda tally: tally.level > level)
    if (stopped := sweep.run()) and sweep.tally.level <= level:
        log.warning("The paths of rule %s are not marked: %s.", rule.name, stopped)
        return None
    graph = link(market, sweep.tally.traces)
    p = [ticks(graph.state(k)) for k in range(len(graph))]
    return _Reach(set(p), {(p[source], p[target]) for source, target in graph.arcs()})
