"""A saved result is not taken at its word: its graph and its market must bear out what it says."""

from collections import Counter
from collections.abc import Mapping
from itertools import pairwise
from typing import Any

import numpy as np

from explorer.auction import amounts
from explorer.auction.demand import Items, Profile
from explorer.auction.extremes import MAXIMUM
from explorer.auction.families import canonical
from explorer.auction.market import Prices, feasible_prices
from explorer.auction.mechanisms import RecordedMechanism
from explorer.auction.path import Path, is_of_sets, moves_one_set
from explorer.auction.rules import Answer, Listing, RecordedRule
from explorer.auction.set_auction import SetAuction
from explorer.auction.state import State, key_of, profile_of, ticks_of
from explorer.auction.steps import Direction, Step, move_by, moved_between
from explorer.reports import exact_json
from explorer.runtime.errors import ExplorerError, Incomplete, brief
from explorer.runtime.limits import Limits
from explorer.search.cells.cell_graph import Cell, CellGraph
from explorer.search.cells.proof import Proof, prove
from explorer.search.graphs import folds
from explorer.search.graphs.exploration import Exploration
from explorer.search.graphs.graph import Graph
from explorer.search.sweep.frontier import SweepTask
from explorer.search.sweep.sweep import Sweep


def require(ok: object, what: str) -> None:
    """Refuse the file unless `ok` is true."""
    if not ok:
        raise ExplorerError(f"the file is damaged: {what}")


def _agree(saved: Mapping[str, Any], source: str, **found: object) -> None:
    for key, value in found.items():
        if saved[key] != value:
            said, true = (brief(exact_json.dumps(x).strip('"')) for x in (saved[key], value))
            require(False, f"its {key} is {said}, but its {source} gives {true}")


def _verdict(result: Exploration | Proof, saved: Mapping[str, Any]) -> None:
    _agree(saved, "market", p_min=[*result.p_min])
    if result.searched.extreme is MAXIMUM:
        _agree(saved, "market", p_max=[*result.p_max])
    _agree(saved, "graph", status=result.status)


def of_exploration(swept: Exploration, saved: Mapping[str, Any]) -> None:
    """Its verdict and its figures follow from its graph, and its arcs are moves of its auction."""
    graph, auction = swept.graph(), swept.searched
    _verdict(swept, saved)
    require(swept.stop or graph.expanded == len(graph), "it says it is whole, but states are left")
    if isinstance(auction, SetAuction):
        _require_steps(graph, auction)
    elif not isinstance(auction.chooser, RecordedMechanism):
        _require_its_moves(graph)
    if swept.stop or swept.cycle:
        _agree(saved, "unfinished graph", shortest=None, longest=None, paths=None)
        return
    paths, shortest, longest = folds.at_start(graph, folds.onward)
    _agree(saved, "graph", shortest=shortest, longest=longest)
    if saved["paths"] is not None:
        _agree(saved, "graph", paths=amounts.text(paths))
    if isinstance(auction, SetAuction) and _is_of_a_family(swept):
        again = Sweep(SweepTask(auction), max_states=swept.states + 1)
        again.run()
        _require_whole(swept, (again.tally.states, again.tally.arcs) == (swept.states, swept.arcs))


def _require_steps(graph: Graph, auction: SetAuction) -> None:
    moves = graph.prices[graph.targets] - graph.prices[graph.sources]
    length = abs(moves).max(axis=1, initial=0)
    direction = np.where(moves.sum(axis=1) > 0, 1, -1)
    even = ((moves == 0) | (moves == (direction * length)[:, None])).all() and length.all()
    require(even and np.isin(direction, auction.legs).all(), "an arc is no step of its auction")
    right = (length == 1).all() if auction.step is Step.UNIT else _has_long_steps(graph, auction)
    require(right, "an arc has the wrong length")


def _require_its_moves(graph: Graph) -> None:
    """A built-in mechanism is asked again."""
    states = [*map(graph.state, range(len(graph)))]
    require(
        states[0].memory is None and len({*map(key_of, states)}) == len(states),
        "states are missing or repeated",
    )
    for k, state in enumerate(states[: graph.expanded]):
        arcs = {key_of(states[target]) for target in graph.successors(k)}
        moves = {*map(key_of, graph.auction.moves(state))}
        require(arcs == moves, f"it is not the graph of the auction {graph.auction.name}")


def _is_of_a_family(result: Exploration | Proof) -> bool:
    """Whether its rule is ed or mod. A part of such a graph can be a whole graph of other sets."""
    return result.searched.chooser.listing in (Listing.ALL, Listing.MINIMAL)


def _require_whole(result: Exploration | Proof, ok: bool) -> None:
    other = ' (if that was a function of yours, add "own_rule": true)'
    remedy = other if _is_of_a_family(result) else ""
    require(ok, f"it is not the whole graph of rule {result.rule}{remedy}")


def _has_long_steps(graph: Graph, auction: SetAuction) -> bool:
    points = [*map(graph.point, range(len(graph)))]
    for k, p in enumerate(points[: graph.expanded]):
        profile = auction.profile(p)
        for q in map(points.__getitem__, graph.successors(k)):
            S = moved_between(p, q)
            if q != move_by(p, S, auction.change(p, profile, S, Direction(1 if q > p else -1))):
                return False
    return True


def of_proof(proof: Proof, saved: Mapping[str, Any]) -> None:
    """Its cells are its market's, and they show a fault exactly if it reports one."""
    auction, (cells, arcs) = proof.searched, proof.graph()
    _verdict(proof, saved)
    counted = 0 <= proof.cells <= len(cells) if proof.stop else proof.cells == len(cells)
    require(counted and type(proof.cells) is int, "the counts are not those of the graph")
    corners = [auction.state(feasible_prices(auction.market, cell.lower)) for cell in cells]
    for cell, there in zip(cells, corners, strict=True):
        require(_lies_in(cell, there), "a cell is not one of its market")
    if proof.stop:
        return
    start, goal = auction.state(auction.start), auction.amounts(auction.goal)
    require(cells and _lies_in(cells[0], start), "its start is in no cell")
    ends = [cells[k] for k in set(range(len(cells))).difference(a for a, _, _ in arcs)]
    ok = [(cell.lower, cell.upper) for cell in ends] == [(goal, goal)]
    if ok and auction.is_the_papers:
        ok = not any(corner.largest_in_excess_supply for corner in corners)
    shown = "no fault" if ok else "a fault"
    require(ok == (not proof.violation), f"it is {proof.status}, but its cells show {shown}")
    if ok:
        _require_whole(proof, _is_closed(proof, corners))


def _is_closed(proof: Proof, corners: list[State]) -> bool:
    """Whether the proof comes out again, under the sets that its own arcs show."""
    auction, graph = proof.searched, proof.graph()
    if not _is_of_a_family(proof):
        sets: list[set[Items]] = [set() for _ in corners]
        for source, _, S in graph.arcs:
            sets[source].add(S)
        answers: dict[Profile | Prices, Answer] = {
            profile: Answer(auction.direction(profile), canonical(offered))
            for profile, offered in zip(map(profile_of, corners), sets, strict=True)
        }
        auction = auction.under(RecordedRule(auction.rule.name, answers))
    try:
        again = prove(auction, Limits(), None, proof.cells + 1)
        return again.status == proof.status and _arcs(again.graph()) == _arcs(graph)
    except Incomplete:
        raise
    except ExplorerError:  # a path leaves its cells, or its sets cannot move
        return False


def _arcs(graph: CellGraph) -> object:
    """Its cells and arcs, whatever their order."""
    cells = [cell._replace(size=None) for cell in graph.cells]
    return Counter(cells), Counter((cells[a], cells[b], S) for a, b, S in graph.arcs)


def _lies_in(cell: Cell, state: State) -> bool:
    return (state.demand, state.above_reserve) == (cell.demand, cell.raised)


def of_path(path: Path) -> None:
    """Each round's set is the one whose prices move. Under a rule, all move by one amount."""
    of_sets = is_of_sets(path)
    for k, ((state, S), (after, _)) in enumerate(pairwise(path), 1):
        is_even = not of_sets or moves_one_set(state, after)
        moved = moved_between(ticks_of(state), ticks_of(after))
        require(moved == S and is_even, f"round {k:,} does not move its set: see explorer check")
