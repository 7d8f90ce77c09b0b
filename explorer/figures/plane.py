"""The price plane of a market with two items: states, arcs, and cells as regions."""

from itertools import pairwise
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch, Polygon
from matplotlib.ticker import MaxNLocator

from explorer.auction.demand import Items
from explorer.auction.enumeration import sets_in_excess_demand
from explorer.auction.families import Family, canonical
from explorer.auction.market import Market
from explorer.auction.notation import show_prices, show_set
from explorer.figures import canvas
from explorer.figures import diagram as marks
from explorer.figures.diagram import Diagram, look
from explorer.search.exploration import Exploration, graph_of
from explorer.search.proof import Cell, cell_graph_of, prove

_Point = tuple[float, float]
_HATCHES = ("", "\\" * 4, "....", "", "xxxx", "++++")
_FILLS = {
    "print": ("#f2f2f2", "#ffffff", "#ffffff", "#c4c4c4", "#ffffff", "#ffffff"),
    "colour": ("#cfe6f5", "#fae3b4", "#bfe6da", "#f0d5e4", "#f9f4b3", "#d9d9d9"),
}


def plane(result: Exploration, part: list[int], diagram: Diagram, style: str, kind: str) -> bytes:
    """The diagram of the states in `part`, each at its own coordinates."""
    market, graph = result.market, graph_of(result)
    points = [(float(x), float(y)) for x, y in (graph.state(k).prices for k in part)]

    def paint(figure: Figure) -> None:
        axes = figure.subplots()
        margin = max(
            float(market.tick), *(0.06 * (max(c) - min(c)) for c in zip(*points, strict=True))
        )
        (left, right), (low, high) = (
            (min(c) - 0.6 * margin, max(c) + margin) for c in zip(*points, strict=True)
        )
        axes.set(xlim=(left, right), ylim=(low, high))
        unit = f" ({market.unit})" if market.unit else ""
        axes.set_xlabel(f"price of item {market.items[0]}{unit}")
        axes.set_ylabel(f"price of item {market.items[1]}{unit}")
        for axis in (axes.xaxis, axes.yaxis):
            axis.set_major_locator(MaxNLocator(integer=isinstance(market.tick, int)))
        entries = _graph(axes, diagram, points, style) + _cells(axes, market, style)
        axes.set_title(
            f"{diagram.caption[-1]}; minimum prices {show_prices(result.p_min)}", size=11
        )
        figure.legend(*zip(*entries, strict=True), loc="outside lower center", ncols=2, fontsize=9)

    return canvas.render(paint, (5.4, 6), kind, diagram.text())


def _graph(axes: Axes, diagram: Diagram, points: list[_Point], style: str) -> list[tuple[Any, str]]:
    def stroke(these: frozenset[str]) -> dict[str, Any]:
        line, _, _, width = look(these, style)
        dashes = (0, (3, 1.5)) if marks.DASHED in these else "-"
        return {"color": line, "linewidth": 0.7 * width, "linestyle": dashes}

    def dot(these: frozenset[str]) -> dict[str, Any]:
        line, _, fill, _ = look(these, style)
        shape = "*" if marks.P_MIN in these else "X" if marks.WRONG in these else "o"
        size = {"*": 14, "X": 8, "o": 6 if len(points) < 200 else 2}[shape]
        return {"marker": shape, "markersize": size, "mec": line, "mfc": fill, "linestyle": ""}

    for source, target, _, these in diagram.arcs:
        axes.plot(*zip(points[source], points[target], strict=True), **stroke(these))
        if len(points) < 200:
            near = [b + (a - b) / 3 for a, b in zip(points[source], points[target], strict=True)]
            head = {"arrowstyle": "-|>", "lw": 0, "color": stroke(these)["color"], "shrinkB": 3}
            axes.annotate("", points[target], (near[0], near[1]), arrowprops=head)
    for node, point in zip(diagram.nodes, points, strict=True):
        axes.plot(*point, zorder=4, **dot(node.marks))
    return [
        (Line2D([], [], **(dot if mark in marks.NODE_MARKS else stroke)(frozenset([mark]))), text)
        for mark, text in diagram.legend()
    ]


def _cells(axes: Axes, market: Market, style: str) -> list[tuple[Any, str]]:
    """The cells that unit steps reach, filled by their sets in excess demand."""
    regions: dict[Family, list[Cell]] = {}
    for cell in cell_graph_of(prove(market)).cells:
        regions.setdefault(canonical(sets_in_excess_demand(cell.demand)), []).append(cell)
    entries: list[tuple[Any, str]] = []
    for family, fill, hatch in zip(filter(None, regions), _FILLS[style], _HATCHES, strict=False):
        ink: dict[str, Any] = {"fc": fill, "ec": "#999999", "lw": 0.4, "hatch": hatch}
        for cell in regions[family]:
            axes.add_patch(Polygon(_outline(market, cell), **ink))
        names = " ".join(show_set(market, S) for S in family)
        entries.append((Patch(**ink), f"cells with ED = {names}"))
    return entries


def _outline(market: Market, cell: Cell) -> list[_Point]:
    """The cell's bounds, each moved out by nearly half a tick so that lines and points show."""
    tick = float(market.tick)
    pad = 0.45 * tick
    x0, y0 = (float(low) - pad for low in cell.lower)
    x1, y1 = (float(high or 0) + pad for high in cell.upper)
    corners = [(x0, y0), (x1, y0), (x1, y1), (x0, y1)]
    wanted: Items
    for values, wanted in zip(market.values, cell.demand, strict=True):
        for i in wanted & {0, 1}:
            own, other = values[i], values[1 - i]
            if own is not None and other is not None:
                lead = float(own - other) - tick * (1 - i not in wanted)
                corners = _clipped(corners, i, lead + 1.4 * pad)
    return corners


def _clipped(corners: list[_Point], i: int, bound: float) -> list[_Point]:
    """The part of a convex polygon where p_i exceeds the other price by at most the bound."""
    kept = []
    for a, b in pairwise([*corners, corners[0]]):
        over_a, over_b = (p[i] - p[1 - i] - bound for p in (a, b))
        if over_a <= 0:
            kept.append(a)
        if over_a * over_b < 0:
            t = over_a / (over_a - over_b)
            kept.append((a[0] + t * (b[0] - a[0]), a[1] + t * (b[1] - a[1])))
    return kept or corners
