"""The searches that a figure needs, which go no further than it shows."""

from typing import TypeAlias

from explorer.api.names import RuleLike, find_rule
from explorer.auction.auction import Auction
from explorer.auction.market import Prices, feasible_prices
from explorer.auction.path import Path
from explorer.auction.rules import LARGEST, MOD, RULES, Rule, rule_name
from explorer.auction.steps import Step
from explorer.figures.graphs import parts
from explorer.figures.graphs.parts import GraphPart
from explorer.figures.graphs.price_diagram import Overlays
from explorer.runtime.errors import ExplorerError, ImpureRule, Incomplete, log, require_choice
from explorer.runtime.limits import Limits
from explorer.runtime.stops import Cause, Stop
from explorer.search import reach, walk
from explorer.search.cells.proof import Proof, prove
from explorer.search.runs.run import route_to_show
from explorer.search.sweep import paths
from explorer.search.sweep.exploration import Exploration, run_sweep
from explorer.search.sweep.frontier import SweepTask
from explorer.search.sweep.sweep import Sweep

Highlight: TypeAlias = Path | RuleLike
"""A path, a rule, or one of the words below."""
NAMED_PATHS = {
    "wrong-sink": "the path shown to a wrong end",
    "shortest": "the shortest path shown",
    "longest": "the longest path shown",
}
_OVERLAY_STATES = 200_000


def overlays(swept: Exploration, part: list[int], highlight: Highlight | None) -> Overlays:
    """What DGS, Sankaran and the highlighted choice can take among the states in `part`."""
    graph = swept.graph()
    limit = max(_OVERLAY_STATES, 2 * swept.states)
    chosen = None
    choice: Rule | str = "the chosen path"
    if isinstance(highlight, str) and highlight in NAMED_PATHS:
        choice = NAMED_PATHS[highlight]
        highlight = one_path(swept, highlight)
    if isinstance(highlight, tuple):
        chosen = reach.along(graph, paths.follow(graph, highlight))
    elif highlight is not None:
        choice = _rule(highlight)
        try:
            chosen = reach.of_rule(graph, choice, part, limit)
        except ImpureRule:
            log.warning("Rule %s is random or keeps state, so one run of it is shown.", choice.name)
            chosen = reach.of_run(graph, choice, part)
            choice = f"one run of rule {rule_name(choice)}"
    if chosen and chosen.leaves_graph:
        name = swept.searched.rule.name
        log.warning("Some of what is highlighted is not in the graph of rule %s.", name)
    sankaran = reach.of_run(graph, LARGEST, part)
    whole = None if sankaran.leaves_graph else sankaran  # pieces of a path would not be that path
    return Overlays(reach.of_rule(graph, MOD, part, limit), whole, chosen, choice)


def one_path(source: Exploration | Auction, which: Highlight) -> Path:
    """The path that one of `NAMED_PATHS` stands for, or one run of a rule."""
    if isinstance(which, tuple):
        return which
    auction = source if isinstance(source, Auction) else source.searched
    if not isinstance(which, str) or which not in NAMED_PATHS:
        return auction.path(route_to_show(auction.under(_rule(which))))
    swept = (
        source
        if isinstance(source, Exploration)
        else sweep_to_draw(auction, GraphPart(), whole=True)
    )
    if which != "wrong-sink":
        return paths.onward(swept).extreme(longest=which == "longest")
    if (witness := swept.witness) is None:
        raise ExplorerError(f"rule {auction.rule.name} has no wrong sink in this market")
    return witness


def path_name(which: Highlight) -> str:
    """What a legend calls that path."""
    if isinstance(which, tuple):
        return "the path"
    if isinstance(which, str) and which in NAMED_PATHS:
        return NAMED_PATHS[which]
    return f"a path of rule {rule_name(_rule(which))}"


def replay_path(
    source: Exploration | Auction, path: Path
) -> tuple[Auction, list[Prices], list[list[Prices]]]:
    """A path checked against its auction: the auction, its prices, and the choices along it."""
    auction = source if isinstance(source, Auction) else source.searched
    if isinstance(source, Exploration) and not auction.rule.listing:
        # The result may not hold the code of the user's rule, so its graph must serve.
        if source.stop:
            raise Incomplete(f"slides need the whole graph, but {source.stop}")
        graph = source.graph()
        route = paths.follow(graph, path)
        return auction, route, walk.next_states(auction, route, graph)
    replayed = walk.Walk(auction)
    replayed.replay(path)
    return auction, replayed.route, walk.next_states(auction, replayed.route, None)


def _rule(rule: RuleLike) -> Rule:
    """A rule, where one of `NAMED_PATHS` would do as well."""
    if isinstance(rule, str) and ".py" not in rule:
        require_choice("path", rule, (*NAMED_PATHS, *RULES))
    return find_rule(rule, trust_code=True)  # what is marked in a figure is no verdict


def sweep_to_draw(
    auction: Auction, part: GraphPart, plane: bool = False, *, whole: bool = False
) -> Exploration:
    """Explore no further than a drawing can show, unless the `whole` graph is wanted anyway."""
    task = SweepTask(auction, keep_graph=True)
    if not part.anchors:
        drawable = parts.MAX_POINTS if plane else parts.MAX_NODES
        most = None if whole else drawable
        swept = run_sweep(Sweep(task, max_states=None if whole else drawable + 1))
        _require_finished(swept.stop, swept.states, most, "state")
        return swept
    last_rank = max(auction.rank(feasible_prices(auction.market, p)) for p in part.anchors)
    limit = 1000
    while True:
        swept = run_sweep(Sweep(task, max_states=limit))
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


def prove_to_draw(auction: Auction, *, whole: bool, sizes: bool = False) -> Proof:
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
