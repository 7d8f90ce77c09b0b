"""Choosing among layouts. Graphviz can be nudged but not told, so a small diagram gets several
nudges, and the one with the fewest flaws is kept."""

import json
from itertools import product
from typing import Any

import numpy as np

from explorer.figures import layout
from explorer.figures.diagram import Diagram
from explorer.figures.dot import FENCES, Nudge, to_dot

_FEW_ARCS = 120


def best_nudge(diagram: Diagram, seconds: int) -> Nudge:
    """The nudge that keeps Sankaran's path at the right, and then lines off the labels."""
    if not diagram.spine or not 1 < len(diagram.arcs) <= _FEW_ARCS:
        return Nudge()
    nudges = [Nudge(*options, effort=20) for options in product((2, 3, 20), FENCES)]
    sources = [to_dot(diagram, "print", nudge, legend=False) for nudge in nudges]
    layouts = [json.loads(x, strict=False) for x in layout.render_all(sources, "json", seconds)]
    return nudges[min(range(len(nudges)), key=lambda k: flaws(diagram, layouts[k]))]


def flaws(diagram: Diagram, geometry: dict[str, Any]) -> tuple[int, int, float]:
    """How many nodes lie right of the spine, how many labels a line crosses, and the width."""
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
    return beyond, crossed, float(geometry["bb"].split(",")[2])
