"""The cell graph, as figures and files show it."""

from typing import NamedTuple

from explorer.auction.amounts import Amount
from explorer.auction.demand import Demand, Items
from explorer.auction.multi_unit.rows import demand_by_row
from explorer.auction.set_auction import SetAuction
from explorer.auction.steps import Direction
from explorer.runtime.errors import Incomplete
from explorer.runtime.limits import Limits
from explorer.runtime.memory import require_room
from explorer.search.cells.closure import CellSearch, Closure
from explorer.search.cells.plain import CellMode
from explorer.search.cells.sizes import points


class Cell(NamedTuple):
    """The price vectors with the same demand sets, and the same items above reserve and moved."""

    demand: Demand
    raised: Items
    lower: tuple[Amount, ...]
    """The least price vector of the cell."""
    upper: tuple[Amount | None, ...]
    """The most that each price can be; None if it has no bound."""
    falling: bool = False
    size: int | None = None
    """How many price vectors it holds, if that was asked for and they are finitely many."""


class CellGraph(NamedTuple):
    """Cells in the order found, and sorted arcs: source, target and the set moved."""

    cells: tuple[Cell, ...]
    arcs: tuple[tuple[int, int, Items], ...]


def traced(auction: SetAuction, cells: int, arcs: int, jobs: int | None, sizes: bool) -> CellGraph:
    """The first cells of an auction. They are found again, now that their arcs are wanted."""
    require_room(800 * arcs + 2000 * cells, "the cell graph")
    search = CellSearch(auction, CellMode.KEEP, Limits(), jobs, cells)
    stop = search.run()
    if stop and search.cells < cells:
        raise Incomplete(str(stop))
    if (search.cells, sum(closure.arcs for closure in search.legs)) != (cells, arcs):
        raise Incomplete(f"rule {auction.rule.name} gave other sets when asked again")
    nodes: list[Cell] = []
    links: list[tuple[int, int, Items]] = []
    for closure in search.legs:
        numbers = list(range(len(nodes), len(nodes) + closure.found))
        shown = list(range(closure.found))
        if closure is not search.legs[-1]:  # the point where it turns is the next leg's first cell
            turn = shown.pop(closure.events[0].cell)
            numbers.insert(turn, numbers.pop())
        nodes += [_cell(closure, k, sizes) for k in shown]
        links += [(numbers[a], numbers[b], S) for a, b, S in closure.kept_arcs]
    links.sort(key=lambda arc: (arc[0], arc[1], sorted(arc[2], reverse=True)))
    return CellGraph(tuple(nodes), tuple(links))


def _cell(closure: Closure, k: int, sized: bool) -> Cell:
    auction = closure.leg.auction
    key = closure.key(k)
    (lower, upper) = closure.extent(k)
    tops = zip(auction.economy.reserve, upper, strict=True)
    return Cell(
        demand=demand_by_row(auction.economy, key.profile.demand),
        raised=key.profile.raised,
        lower=auction.amounts(auction.economy.gross(lower)),
        upper=tuple(None if top is None else auction.amounts([r + top])[0] for r, top in tops),
        falling=closure.leg.direction is Direction.DOWN,
        size=points(closure.leg.bounds(key)) if sized and None not in upper else None,
    )
