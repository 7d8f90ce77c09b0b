"""Choosing among layouts. Graphviz can be nudged but not told, so a small diagram gets several
nudges, and the one with the fewest flaws is kept."""

import json
from itertools import product
from typing import Any

import numpy as np

from explorer.figures import layout
from explorer.figures.diagram import Diagram
from explorer.figures.dot import FENCES, Nudge, to_dot

_OPTIONS = list(product((2, 20), FENCES, (False, True)))
_SHORT_SPAN, _LONG_SPAN = 300, 3000


def best_nudge(diagram: Diagram, seconds: int) -> Nudge:
    """The nudge that keeps Sankaran's path at the right, and then lines off the labels."""
    span = _span(diagram)
    if span > _LONG_SPAN:  # curves and clusters would take minutes
        return Nudge(3, "none", True, {"splines": "line", "nslimit": "1", "mclimit": "0.3"})
    if span > _SHORT_SPAN or not diagram.spine or len(diagram.arcs) < 2:
        return Nudge(3, "both", True, {"nslimit": "10"})
    nudges = [Nudge(*options, {"mclimit": "20"}) for options in _OPTIONS]
    sources = [to_dot(diagram, "print", nudge, legend=False) for nudge in nudges]
    layouts = [json.loads(x, strict=False) for x in layout.render_all(sources, "json", seconds)]
    return nudges[min(range(len(nudges)), key=lambda k: flaws(diagram, layouts[k]))]


def _span(diagram: Diagram) -> int:
    """About how many ranks the arcs cross in all, which is what a layout's time depends on."""
    rank = [0] * len(diagram.nodes)
    for arc in diagram.arcs:
        rank[arc.target] = max(rank[arc.target], rank[arc.source] + 1)
    return sum(abs(rank[arc.target] - rank[arc.source]) for arc in diagram.arcs)


def flaws(diagram: Diagram, geometry: dict[str, Any]) -> tuple[int, int, float]:
    """The nodes right of the spine, the labels that a line crosses, and the length of all lines."""
    places = {x["id"]: x["pos"].split(",") for x in geometry["objects"] if "pos" in x}
    x, y = np.array([places[f"n{k}"] for k in range(len(diagram.nodes))], float).T
    upwards = sorted(diagram.spine, key=y.__getitem__)
    beyond = int((x > np.interp(y, y[upwards], x[upwards]) + 1).sum())

    t = np.linspace(0, 1, 40)[:, None]
    bezier = np.hstack([(1 - t) ** 3, 3 * t * (1 - t) ** 2, 3 * t**2 * (1 - t), t**3])
    splines = [op["points"] for e in geometry["edges"] for op in e["_draw_"] if op["op"] == "b"]
    points = np.vstack([bezier @ s[k : k + 4] for s in splines for k in range(0, len(s) - 1, 3)])
    crossed = 0
    for text in (op for e in geometry["edges"] for op in e.get("_ldraw_", ()) if op["op"] == "T"):
        offsets = np.abs(points - text["pt"] - [0, 4])
        crossed += bool((offsets < [text["width"] / 2 - 3, 6]).all(axis=1).any())
    length = sum(np.linalg.norm(np.diff(spline, axis=0), axis=1).sum() for spline in splines)
    return beyond, crossed, float(length)
