"""Count the unit-step graph without walking it. Unlike a proof, this leans on the theorems."""

from dataclasses import dataclass
from itertools import pairwise

from explorer.auction.market import Prices
from explorer.auction.rules import MOD, Listing, Rule
from explorer.auction.set_auction import SetAuction
from explorer.auction.steps import Step
from explorer.runtime.errors import ExplorerError
from explorer.runtime.limits import Limits
from explorer.search.cells.closure import CellSearch
from explorer.search.cells.plain import CellMode
from explorer.search.cells.proof import require_right_side
from explorer.search.kernels import COUNT
from explorer.search.result import Result
from explorer.search.sweep.frontier import SweepTask
from explorer.search.sweep.sweep import Sweep

MODES: dict[Listing | None, CellMode] = {
    Listing.ALL: CellMode.COUNT_ALL,
    Listing.MINIMAL: CellMode.COUNT,
}
"""The rules whose states are whole cells."""
SWEPT_STATES = 200_000


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Count(Result):
    """What `count` found. Its totals are None if it was cut short."""

    FIGURES = (
        *("status", "stopped", "rule", "auction", "start"),
        *("states", "arcs", "shortest", "cells", "p_min", "target"),
    )

    searched: SetAuction
    cells: int
    states: int | None = None
    arcs: int | None = None
    shortest: int | None = None
    """No formula gives it for the minimal rule, so there a small graph is swept for it."""
    minimal_arcs: int | None = None
    """The arcs under the minimal rule, which either count finds."""

    @property
    def status(self) -> str:
        """complete or incomplete."""
        return "incomplete" if self.stop else "complete"


def can_count(rule: Rule) -> bool:
    """Whether `count` serves the rule."""
    return rule.listing in MODES


def count(
    auction: SetAuction,
    limits: Limits,
    jobs: int | None,
    max_cells: int | None,
    *,
    lengths: bool = True,
    one_of_many: bool = False,
) -> Count:
    """Find the cells under the minimal rule, which reaches them all, and add up their points.

    `one_of_many` is for a process that counts many graphs, none of which may be large.
    """
    mode = MODES.get(auction.rule.listing)
    if mode is None:
        raise ExplorerError(
            f"count serves the rules ed and mod, whose states are whole cells, and not "
            f"{auction.rule.name}: use explore --step unit"
        )
    auction = auction.under(step=Step.UNIT)
    require_right_side(auction)
    search = CellSearch(auction.under(MOD), mode, limits, jobs, max_cells)
    if one_of_many and COUNT.ready(Limits(), compiling=True):
        search.arcs_before_compiling = 0
    if stop := search.run():
        return Count(searched=auction, cells=search.cells, stop=stop, seconds=limits.seconds)
    assert len(search.legs) == len(auction.legs), "the first leg did not end at one point"
    states, arcs, minimal_arcs = map(sum, zip(*(x.totals for x in search.legs), strict=True))
    states -= len(search.legs) - 1  # the point between two legs is in both
    shortest = None
    if mode is CellMode.COUNT_ALL:
        stages = [closure.leg.origin for closure in search.legs]
        stages.append(auction.economy.net(auction.goal))
        shortest = sum(_largest_change(p, q) for p, q in pairwise(stages))
    elif lengths and states <= SWEPT_STATES:
        sweep = Sweep(SweepTask(auction), limits, jobs)
        shortest = None if sweep.run() else sweep.tally.sinks[0].shortest
    return Count(
        searched=auction,
        cells=search.cells,
        states=states,
        arcs=arcs,
        shortest=shortest,
        minimal_arcs=minimal_arcs,
        stop=None,
        seconds=limits.seconds,
    )


def _largest_change(p: Prices, q: Prices) -> int:
    return max(abs(x - y) for x, y in zip(p, q, strict=True))
