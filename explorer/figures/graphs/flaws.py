"""Measuring what is wrong with a layout."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from explorer.figures.graphs.diagram import Diagram, label_size
from explorer.figures.render.options import RIGHT
from explorer.figures.render.scene import Box, Item, Line, Point, Text, primitives

_SAMPLE_SPACING = 1.5
_LABEL_CLEARANCE = 3 + 3j
_NODE_CLEARANCE = 2 + 2j
"""What is added to their width and height, to give the area that other arcs should keep out of."""


class Flaws(NamedTuple):
    """The worst comes first, so that less is better."""

    crossed_labels: int
    nodes_beyond_main_path: int
    """Those to its right, or below it if the arcs run to the right."""
    contacts: int
    """The pairs of arcs that meet, and the nodes that an arc touches on its way to another."""
    length_of_arcs: float


def measure(diagram: Diagram, items: list[Item]) -> Flaws:
    """The flaws of the items as which a diagram was laid out."""
    lines = [item for item in items if isinstance(item, Line)]
    labels = [item for item in items if isinstance(item, Text)]
    boxes = [item for item in items if isinstance(item, Box)]
    if not lines:
        return Flaws(0, 0, 0, 0)
    samples = [_points_along(line) for line in lines]
    points = np.concatenate(samples)
    arc_of_point = np.repeat([_number(line) for line in lines], [len(x) for x in samples])
    order = np.argsort(points.real)
    points, arc_of_point = points[order], arc_of_point[order]
    x, y = points.real.copy(), points.imag

    def arcs_near(middle: Point, size: Point) -> set[int]:
        strip = slice(*np.searchsorted(x, [(middle - size / 2).real, (middle + size / 2).real]))
        inside = np.abs(y[strip] - middle.imag) < size.imag / 2
        return set(arc_of_point[strip][inside].tolist())

    own_arcs: list[set[int]] = [set() for _ in boxes]
    for k, arc in enumerate(diagram.arcs):
        own_arcs[arc.source].add(k)
        own_arcs[arc.target].add(k)
    touched_nodes = sum(
        not arcs_near(box.at, box.size + _NODE_CLEARANCE) <= own
        for box, own in zip(boxes, own_arcs, strict=True)
    )
    return Flaws(
        crossed_labels=sum(
            not arcs_near(label.at, label_size(label.words) + _LABEL_CLEARANCE) <= {_number(label)}
            for label in labels
        ),
        nodes_beyond_main_path=_nodes_beyond_main_path(diagram, boxes),
        contacts=touched_nodes + len(_meeting_arcs(points, arc_of_point)),
        length_of_arcs=sum(abs(b - a) for line in lines for a, b in pairwise(line.points)),
    )


def _number(part: Line | Text) -> int:
    """Of the arc that it belongs to."""
    return int(part.name.removeprefix("a"))


def _meeting_arcs(points: NDArray[np.complex128], arcs: NDArray[np.int64]) -> set[tuple[int, int]]:
    """The pairs of arcs that pass through one square of a fine grid."""
    squares = np.round(points / (2 * _SAMPLE_SPACING))
    order = np.lexsort((arcs, squares.real, squares.imag))
    squares, arcs = squares[order], arcs[order]
    meet = (squares[1:] == squares[:-1]) & (arcs[1:] != arcs[:-1])
    return set(zip(arcs[:-1][meet].tolist(), arcs[1:][meet].tolist(), strict=True))


def _points_along(line: Line) -> NDArray[np.complex128]:
    """Of a spline and its arrowhead. A piece of the spline has four points, and shares its ends."""
    points = line.points
    ends = [points[-1]]
    if line.arrow:
        *_, (head, _) = primitives(line, "print")
        ends += head.points if isinstance(head, Line) else []
    pieces = [np.array(ends)]
    for k in range(0, len(points) - 3, 3):
        a, b, c, d = points[k : k + 4]
        steps = 1 + int((abs(b - a) + abs(c - b) + abs(d - c)) / _SAMPLE_SPACING)
        t = np.arange(steps) / steps
        pieces.append(a + t * (3 * (b - a) + t * (3 * (a - 2 * b + c) + t * (d - a + 3 * (b - c)))))
    return np.concatenate(pieces)


def _nodes_beyond_main_path(diagram: Diagram, boxes: list[Box]) -> int:
    if not diagram.main_path:
        return 0
    places = np.array([box.at for box in boxes])
    across, along = places.real, places.imag
    if diagram.direction == RIGHT:
        across, along = along, across
    path = sorted(diagram.main_path, key=lambda k: along[k])
    return int((across > np.interp(along, along[path], across[path]) + 1).sum())
