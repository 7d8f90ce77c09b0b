"""Prove that every path ends at p^min, by cells. docs/cells.md says why this is sound."""

import sys
from collections.abc import Callable
from contextlib import closing
from dataclasses import dataclass, field
from functools import cache
from operator import add, sub
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from explorer.auction.amounts import Amount
from explorer.auction.demand import Demand, Items
from explorer.auction.equilibrium import minimum_equilibrium
from explorer.auction.market import Market, Prices, economy, in_unit
from explorer.auction.notation import item_names, show_count, show_set
from explorer.auction.rules import find_rule
from explorer.auction.state import TooLarge
from explorer.errors import ExplorerError, require_whole
from explorer.search import packing
from explorer.search.crew import Crew
from explorer.search.exploration import verdict
from explorer.search.lazy import Lazy
from explorer.search.watch import Incomplete, Watch, cuts, require_room

if TYPE_CHECKING:
    import networkx

    from explorer.search.closure import Closure


class Cell(NamedTuple):
    """The price vectors with the same demand sets, and the same items above reserve."""

    demand: Demand
    raised: Items
    lower: tuple[Amount, ...]
    """The least price vector of the cell."""
    upper: tuple[Amount | None, ...]
    """The most that each price can be; None if it has no bound."""


class CellGraph(NamedTuple):
    """Cells in the order found, and sorted arcs: source, target and the set raised."""

    cells: tuple[Cell, ...]
    arcs: tuple[tuple[int, int, Items], ...]


class Violation(NamedTuple):
    """A price vector inside a cell that should not exist, and what is wrong there."""

    prices: tuple[Amount, ...]
    reason: str


@dataclass(frozen=True)
class Proof:
    """What `prove` found. Prices are in the market's own unit."""

    market: Market = field(repr=False)
    rule: str
    status: str
    cells: int
    """The cells that were expanded and checked."""
    arcs: int
    p_min: tuple[Amount, ...]
    violation: Violation | None
    stopped: str | None
    """Why the run was cut short, if it was."""
    seconds: float = field(compare=False)
    _graph: Callable[[], CellGraph] = field(repr=False, compare=False)

    def to_networkx(self) -> "networkx.MultiDiGraph[int]":
        """The cell graph. Node 0 holds the reservation prices, and a loop stays within a cell.

        Nodes carry `demand`, `raised`, `lower`, `upper` and `expanded`; arcs carry `items`.
        Items go by name, and the null item is None.
        """
        import networkx

        def names(items: Items) -> tuple[str | None, ...]:
            return tuple(item_names(self.market, items))

        cells, arcs = self._graph()
        result: networkx.MultiDiGraph[Any] = networkx.MultiDiGraph(rule=self.rule)
        for k, cell in enumerate(cells):
            sets = {"demand": tuple(map(names, cell.demand)), "raised": names(cell.raised)}
            result.add_node(k, **cell._asdict() | sets, expanded=k < self.cells)
        for source, target, S in arcs:
            result.add_edge(source, target, items=names(S))
        return result


def prove(
    market: Market,
    *,
    rule: str = "ed",
    jobs: int | None = None,
    max_cells: int | None = None,
    max_seconds: int | None = None,
    max_memory: int | None = None,
) -> Proof:
    """Check every unit-step path at once, in a time that hardly depends on the values' size.

    >>> proof = prove(Market([[5_000_000, 1], [4_000_000, 1], [0, 3]]))
    >>> proof.status, proof.p_min
    ('verified', (4000000, 1))
    """
    require_whole("max_cells", max_cells)
    model, chosen = economy(market), find_rule(rule)
    if chosen.own:
        raise ExplorerError("prove needs a built-in rule: only those are constant on a cell")
    chosen.require_fit(market)
    if not packing.fits(model):
        raise TooLarge(f"cells serve up to {packing.MAX_ITEMS} items and values of 10^15 ticks")
    p_min, _ = minimum_equilibrium(model)
    watch, closure, stopped = Watch(max_seconds, max_memory), None, None
    with watch, cuts() as reasons, closing(Crew(jobs, watch)) as crew:
        with watch.paused():
            from explorer.search.closure import Closure
        closure = Closure(model, chosen.name, crew)
        while closure.expanded < len(closure.keys):
            if closure.expanded == max_cells:
                stopped = f"the limit of {show_count(closure.expanded, 'cell')} was reached"
            if stopped := stopped or watch.reason_to_stop():
                break
            closure.advance((max_cells or sys.maxsize) - closure.expanded)
            watch.report("cells", closure.expanded, closure.expanded, len(closure.keys), max_cells)
    if closure is None:
        raise Incomplete(reasons[0])
    stopped = reasons[0] if reasons else stopped
    violation = _first_violation(market, closure, p_min, complete=not stopped)
    return Proof(
        market=market,
        rule=chosen.name,
        status=verdict(violated=violation is not None, stopped=stopped),
        cells=closure.expanded,
        arcs=closure.arcs,
        p_min=in_unit(market, p_min),
        violation=violation,
        stopped=stopped,
        seconds=watch.seconds,
        _graph=Lazy(_cell_graph, market, closure),
    )


def cell_graph_of(proof: Proof) -> CellGraph:
    """The proof's cells and arcs."""
    return proof._graph()


def _first_violation(
    market: Market, closure: "Closure", p_min: Prices, *, complete: bool
) -> Violation | None:
    from explorer.search.closure import items_of

    reserve, flaws = economy(market).reserve, closure.flaws[: closure.expanded]
    for k in np.flatnonzero(flaws.any(axis=1)).tolist():
        *rows, last = closure.bounds(k)
        least = tuple(-(bound or 0) for bound in last[:-1])
        reason = "the rule has no set to raise, yet these prices are not p^min"
        if flaws[k, 0]:
            reason = f"{show_set(market, items_of(int(flaws[k, 0])))} is weakly underdemanded"
        elif least == tuple(map(sub, p_min, reserve)):
            loose = next((i for i, row in enumerate(rows) if row[-1] != least[i]), None)
            if loose is None:
                continue
            least = tuple(
                p if bound is None else max(p, least[loose] + 1 - bound)
                for p, bound in zip(least, rows[loose], strict=False)
            )
        return Violation(in_unit(market, map(add, least, reserve)), reason)
    if complete and not flaws[:, 1].any():
        return Violation(in_unit(market, p_min), "no cell of the closure ends the auction here")
    return None


def _cell_graph(market: Market, closure: "Closure") -> CellGraph:
    from explorer.search.closure import items_of

    require_room(800 * closure.arcs + 2000 * len(closure.keys), "the cell graph")
    reserve, as_set, cells = economy(market).reserve, cache(items_of), []
    for k, (*wanted, raised) in enumerate(closure.keys.tolist()):
        *rows, last = closure.bounds(k)
        lower = [r - (bound or 0) for r, bound in zip(reserve, last, strict=False)]
        upper = [
            None if row[-1] is None else in_unit(market, [r + row[-1]])[0]
            for r, row in zip(reserve, rows, strict=True)
        ]
        D = tuple(map(as_set, wanted))
        cells.append(Cell(D, as_set(raised), in_unit(market, lower), tuple(upper)))
    arcs = sorted(closure.arc_list()[:, [0, 2, 1]].tolist())
    return CellGraph(tuple(cells), tuple((a, b, as_set(S)) for a, b, S in arcs))
