"""The searches that a figure needs, which go no further than it shows."""

from typing import TypeAlias

from explorer.api.names import RuleLike, find_rule
from explorer.auction.auction import Auction
from explorer.auction.market import feasible_prices
from explorer.auction.path import Path
from explorer.auction.rules import LARGEST, MOD, RULES, BuiltInRule, Rule, rule_name
from explorer.auction.set_auction import SetAuction
from explorer.auction.state import State
from explorer.auction.steps import Step
from explorer.figures.graphs import parts
from explorer.figures.graphs.parts import GraphPart
from explorer.figures.graphs.price_diagram import Overlays
from explorer.runtime.errors import ExplorerError, ImpureRule, Incomplete, log, require_choice
from explorer.runtime.limits import Limits
from explorer.runtime.stops import Cause, Stop
from explorer.search import exploring, reach, walk
from explorer.search.audit import PriceTrace
from explorer.search.cells.proof import Proof, prove
from explorer.search.graphs import paths
from explorer.search.graphs.exploration import Exploration
from explorer.search.runs.run import route_to_show

Highlight: TypeAlias = Path | RuleLike
"""A path, a rule, or one of the words below."""
NAMED_PATHS = {
    "wrong-sink": "the path shown to a wrong end",
    "shortest": "the shortest path shown",
    "longest": "the longest path shown",
}
_OVERLAY_STATES, _SLOW_OVERLAY_STATES = 200_000, 200
"""Another rule is marked if it has so few states. Each is slow where `_has_slow_states`."""


def overlays(swept: Exploration, part: list[int], highlight: Highlight | None) -> Overlays:
    """What DGS, Sankaran and the highlighted choice can take among the states in `part`."""
    graph, auction = swept.graph(), swept.searched
    most = _SLOW_OVERLAY_STATES if _has_slow_states(auction) else _OVERLAY_STATES
    limit = max(most, 2 * swept.states)
    chosen = None
    choice: Rule | str = "the chosen path"
    if isinstance(highlight, str) and highlight in NAMED_PATHS:
        path = one_path(swept, highlight)
        choice, highlight = path_name(highlight, path), path
    if isinstance(highlight, tuple):
        chosen = reach.along(graph, paths.follow(graph, highlight))
    elif highlight is not None:
        other = _under(auction, highlight)
        choice = other.rule
        try:
            chosen = reach.of_rule(graph, other, part, limit)
        except ImpureRule:
            log.warning("Rule %s is random or keeps state, so one run of it is shown.", choice.name)
            chosen = reach.of_run(graph, other, part)
            choice = f"one run of rule {rule_name(choice)}"
    if chosen and chosen.leaves_graph:
        log.warning("Some of what is highlighted is not in the graph of rule %s.", swept.rule)
    if not isinstance(auction, SetAuction):  # no other rule can take its place
        return Overlays(None, None, chosen, choice)
    sankaran = reach.of_run(graph, auction.under(LARGEST), part)
    whole = None if sankaran.leaves_graph else sankaran  # pieces of a path would not be that path
    return Overlays(reach.of_rule(graph, auction.under(MOD), part, limit), whole, chosen, choice)


def _has_slow_states(auction: Auction) -> bool:
    """Whether no kernel serves its bids, or the kernel tries thousands of sets for them."""
    quantities = auction.economy.quantities
    return bool(quantities.slots) or (quantities.has_negative and len(auction.start) > 10)


def one_path(source: Exploration | Auction, which: Highlight) -> Path:
    """The path that one of `NAMED_PATHS` stands for, or one run of a rule."""
    if isinstance(which, tuple):
        return which
    auction = source if isinstance(source, Auction) else source.searched
    if not isinstance(which, str) or which not in NAMED_PATHS:
        return auction.path(route_to_show(_under(auction, which)))
    swept = (
        source
        if isinstance(source, Exploration)
        else sweep_to_draw(auction, GraphPart(), whole=True)
    )
    if which != "wrong-sink":
        return paths.PathCounts(paths.whole_graph(swept)).extreme(longest=which == "longest")
    if (wrong := swept.witness or swept.cycle) is None:
        who = f"rule {swept.rule}" if swept.rule else f"the auction {swept.auction}"
        raise ExplorerError(f"{who} has no wrong sink in this market")
    return wrong


def path_name(which: Highlight, path: Path) -> str:
    """What a legend calls that path."""
    if isinstance(which, tuple):
        return "the path"
    if isinstance(which, str) and which in NAMED_PATHS:
        comes_back = any(state == path[-1].state for state, _ in path[:-1])
        return "the path shown to a cycle" if comes_back else NAMED_PATHS[which]
    return f"a path of rule {rule_name(_rule(which))}"


def replay_path(
    source: Exploration | Auction, path: Path
) -> tuple[Auction, list[State], list[list[State]]]:
    """A path checked against its auction: the auction, its states, and the choices along it."""
    auction = source if isinstance(source, Auction) else source.searched
    if isinstance(source, Exploration) and not isinstance(auction.chooser, BuiltInRule):
        # The result may not hold the user's code, so its graph must serve.
        if source.stop:
            raise Incomplete(f"slides need the whole graph, but {source.stop}")
        graph = source.graph()
        route = [state for state, _ in graph.path(paths.follow(graph, path))]
        return auction, route, walk.next_states(auction, route, graph)
    replayed = walk.walk_of(auction)
    replayed.replay(PriceTrace.of(path, auction.market))
    return auction, replayed.route, walk.next_states(auction, replayed.route, None)


def _under(auction: Auction, rule: RuleLike) -> SetAuction:
    if not isinstance(auction, SetAuction):
        raise ExplorerError(
            f"the auction {auction.name} takes no rule: choose {', '.join(NAMED_PATHS)} or a saved "
            "path"
        )
    return auction.under(_rule(rule))


def _rule(rule: RuleLike) -> Rule:
    """A rule, where one of `NAMED_PATHS` would do as well."""
    if isinstance(rule, str) and ".py" not in rule:
        require_choice("path", rule, (*NAMED_PATHS, *RULES))
    return find_rule(rule, trust_code=True)  # what is marked in a figure is no verdict


def sweep_to_draw(
    auction: Auction, part: GraphPart, plane: bool = False, *, whole: bool = False
) -> Exploration:
    """Explore no further than a drawing can show, unless the `whole` graph is wanted anyway."""

    def explored(max_states: int | None) -> Exploration:
        return exploring.explore(auction, Limits(), max_states, keep_graph=True)

    # Only a sweep has an order that says when no more of a part can come.
    if not part.anchors or not isinstance(auction, SetAuction):
        drawable = parts.MAX_POINTS if plane else parts.MAX_NODES
        most = None if whole or part.anchors else drawable
        swept = explored(most and most + 1)
        _require_finished(swept.stop, swept.states, most, "state")
        return swept

    last_rank = max(auction.rank(feasible_prices(auction.market, p)) for p in part.anchors)
    limit = 1000
    while True:
        swept = explored(limit)
        if not swept.stop:
            return swept
        if swept.states < limit:
            raise Incomplete(f"that part is out of reach: {swept.stop}")
        graph = swept.graph()
        if auction.rank(graph.point(graph.expanded - 1)) > last_rank:
            states = part.states(graph)
            if states[-1] < graph.expanded or len(states) > 4 * parts.MAX_NODES:
                return swept
        limit *= 8


def prove_to_draw(auction: SetAuction, *, whole: bool, sizes: bool = False) -> Proof:
    """The same for the cell graph."""
    most = None if whole else parts.MAX_NODES
    max_cells = None if whole else parts.MAX_NODES + 1
    proof = prove(auction.under(step=Step.UNIT), Limits(), None, max_cells, sizes=sizes)
    _require_finished(proof.stop, proof.cells, most, "cell")
    return proof


def _require_finished(stop: Stop | None, size: int, most: int | None, noun: str) -> None:
    if most and size > most:
        raise parts.too_large(f"more than {most:,} {noun}s", noun)
    if stop and stop.cause is not Cause.UNSETTLED:
        raise Incomplete(f"nothing was drawn: {stop}")
