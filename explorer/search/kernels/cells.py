"""Expanding and checking cells. The twin is `cells.plain`."""

from explorer.search.kernels.cell_bounds import (
    Splitter,
    add_event,
    begin,
    follow,
    load_cell,
)
from explorer.search.kernels.constants import EventKind
from explorer.search.kernels.containers import Vector, extend
from explorer.search.kernels.listing import largest
from explorer.search.kernels.plans import Planner, current_plan
from explorer.search.native.language import Struct, after, compiled

_OVERSHOT, _END, _TURN = map(int, EventKind)


class Checker(Struct):
    """A splitter that follows every set of a rule."""

    splitter: Splitter
    planner: Planner
    extents: Vector
    """If arcs are kept: each cell's least prices, then the most that each can be."""


@compiled
def run(checker: Checker) -> None:
    """Expand the splitter's cells, and add an event for each that ends, turns or overshoots."""
    splitter, bids = checker.splitter, checker.splitter.bids
    begin(splitter)
    for cell in range(splitter.first, splitter.end):
        load_cell(splitter, cell)
        moved = ~(-1 << bids.items) & ~bids.demand[bids.bidders + 1]
        overshot = largest(checker.planner.lister, -splitter.direction, moved)
        if overshot:
            add_event(splitter, _OVERSHOT, overshot)
        if splitter.keeps_arcs:
            extent = extend(checker.extents, 2 * bids.items)
            for i in range(bids.items):
                upper = splitter.bounds[splitter.class_of[i] * splitter.classes]
                extent[i] = bids.prices[i]
                extent[bids.items + i] = upper + splitter.offset[i]
        plan = current_plan(checker.planner)
        left = plan[0]
        batch = after(plan, 1)
        if left <= 0:
            add_event(splitter, _TURN if left else _END, 0)
        while left > 0:
            for k in range(batch[0]):
                follow(splitter, batch[2 + k])
            left -= batch[0]
            batch = after(batch, 2 + batch[0])
