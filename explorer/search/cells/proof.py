"""Prove that every path ends at p^min or p^max, by cells. docs/cells.md says why this is sound."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

from explorer.auction.amounts import Amount
from explorer.auction.demand import NULL, Items
from explorer.auction.market import Prices, require_bids
from explorer.auction.notation import item_names, show_prices, show_set
from explorer.auction.set_auction import SetAuction
from explorer.auction.steps import Direction, Step
from explorer.runtime.errors import ExplorerError, TooLarge
from explorer.runtime.lazy import Lazy
from explorer.runtime.limits import Limits, catching_stops
from explorer.runtime.stops import Cause, Status, Stop
from explorer.search.cells.bounds import extent, tightened
from explorer.search.cells.cell_graph import CellGraph, traced
from explorer.search.cells.closure import CellSearch
from explorer.search.cells.plain import CellMode
from explorer.search.cells.witness import wrong_state
from explorer.search.kernels.constants import EventKind
from explorer.search.result import Result
from explorer.search.rules.user_code import assumed_of, kept_pure
from explorer.search.rules.user_rule import Recording
from explorer.search.sweep import packing

if TYPE_CHECKING:
    import networkx

_Flaw: TypeAlias = tuple[Prices, str]
"""Prices in ticks, and what is wrong there."""


class Violation(NamedTuple):
    """A price vector that the auction should never reach or stop at, and what is wrong there."""

    prices: tuple[Amount, ...]
    reason: str


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Proof(Result):
    """What `prove` found."""

    FIGURES = (
        *("status", "stopped", "assumptions", "rule", "auction", "start"),
        *("cells", "arcs", "p_min", "violation", "target"),
    )

    searched: SetAuction
    cells: int
    """The cells that were expanded and checked."""
    arcs: int
    violation: Violation | None
    graph: Callable[[], CellGraph]
    assumptions: tuple[str, ...]
    """What the verdict takes on trust of a rule of your own."""

    @property
    def status(self) -> str:
        """verified, violated or incomplete."""
        return Status.of(violated=self.violation, unfinished=self.stop).value

    def to_networkx(self) -> "networkx.MultiDiGraph[int]":
        """The cell graph. Node 0 holds the start, and a loop stays within a cell.

        Nodes carry `demand`, `raised`, `lower`, `upper`, `falling`, `expanded` and, if it was asked
        for, `size`; arcs carry `items`. Items go by name, and the null item is None.
        """
        import networkx

        def names(items: Items) -> tuple[str | None, ...]:
            return tuple(item_names(self.market, items))

        cells, arcs = self.graph()
        result: networkx.MultiDiGraph[Any] = networkx.MultiDiGraph(rule=self.rule)
        for k, cell in enumerate(cells):
            sets = {"demand": tuple(map(names, cell.demand)), "raised": names(cell.raised)}
            result.add_node(k, **cell._asdict() | sets, expanded=k < self.cells)
            if cell.size is None:
                del result.nodes[k]["size"]
        for source, target, S in arcs:
            result.add_edge(source, target, items=names(S))
        return result


def can_prove(auction: SetAuction) -> bool:
    """Whether `prove` serves the auction, if its rule reads no prices."""
    return packing.fits(auction) and not auction.wrong_side


def require_right_side(auction: SetAuction) -> None:
    """Refuse a one-way auction that cannot end at its goal."""
    if reason := auction.wrong_side:
        raise ExplorerError(f"{reason}, so no path ends there: explore shows where they do")


def prove(
    auction: SetAuction,
    limits: Limits,
    jobs: int | None,
    max_cells: int | None,
    *,
    sizes: bool = False,
) -> Proof:
    """Close the cells under the rule, and check each."""
    auction = auction.under(step=Step.UNIT)
    require_bids(auction.economy, "cells serve")
    if not packing.fits(auction):
        raise TooLarge(f"cells serve up to {packing.MAX_ITEMS} items and values of 10^15 ticks")
    require_right_side(auction)
    # A flaw of a built-in rule is worth a report wherever it lies. Any other needs a real path.
    direct = auction.rule.listing and (auction.rule.sound or auction.is_the_papers)
    search = CellSearch(auction, CellMode.CHECK, limits, jobs, max_cells)
    if not direct:
        search.until = lambda: Stop(Cause.FLAW) if _flaw(search, complete=False) else None
    with Recording(auction.rule) as recording:
        stop = search.run()
    flaw = _flaw(search, complete=not stop)
    if flaw and not direct:
        flaw, stop = _confirmed(auction, limits, flaw, stop)
    arcs = sum(closure.arcs for closure in search.legs)
    settled = auction.under(recording.settled())
    return Proof(
        searched=settled,
        cells=search.cells,
        arcs=arcs,
        violation=Violation(auction.amounts(flaw[0]), flaw[1]) if flaw else None,
        stop=stop,
        seconds=limits.seconds,
        graph=Lazy(traced, settled, search.cells, arcs, jobs, sizes),
        assumptions=assumed_of(auction.rule),
    )


def _confirmed(
    auction: SetAuction, limits: Limits, flaw: _Flaw, stop: Stop | None
) -> tuple[_Flaw | None, Stop | None]:
    """Look for a real path that goes wrong. Return its fault, if any, and why the proof stopped."""
    if stop and stop.cause is Cause.INTERRUPT:
        return None, stop
    real = None
    with kept_pure(auction.rule), limits, catching_stops() as stops:
        real = wrong_state(auction, limits)
    if stops:
        stop = stops[0]
    elif not real and (not stop or stop.cause is Cause.FLAW):
        p, reason = flaw
        stop = Stop(Cause.UNSETTLED, f"at {show_prices(auction.amounts(p))}, {reason}")
    return real, stop


def _flaw(search: CellSearch, *, complete: bool) -> _Flaw | None:
    """Prices in the first cell that should not exist, and why. Only the last leg can have one."""
    if not search.legs:
        return None
    auction = search.auction
    closure = search.legs[-1]
    ended = False
    goal = auction.economy.net(auction.goal)
    may_turn = len(search.legs) < len(auction.legs)
    rising = closure.leg.direction is Direction.UP
    for cell, kind, S in closure.events:
        d = closure.leg.bounds(closure.key(cell))
        p, upper = extent(d)
        if kind is EventKind.OVERSHOT:
            fault = auction.extreme.underdemanded if rising else auction.extreme.overdemanded
            reason = f"{show_set(auction.market, S)} is {fault}"
        elif kind is EventKind.TURN:
            if may_turn and p == upper and not ended:
                ended = True
                continue
            reason = "the auction turns, and not at one single point"
        elif p == upper == goal:
            # An answer that cells cannot use ends its cell too, so here the rule is asked itself.
            ended = not any(auction.answer(auction.goal, closure.key(cell).profile).sets)
            if ended:
                continue
            reason = f"the rule goes on from {auction.extreme}"
        else:
            verb = "raise" if rising else "move"
            reason = f"the rule has no set to {verb}, yet these prices are not {auction.extreme}"
            if p == goal:
                loose = next(i for i, top in enumerate(upper) if top != p[i])
                p, _ = extent(tightened(d, NULL, loose, -p[loose] - 1))
        return auction.economy.gross(p), reason
    if complete and (may_turn or not ended):
        return auction.goal, "no cell of the closure ends the auction here"
    return None
