"""Measuring what is wrong with a layout."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from explorer.figures.graphs.diagram import Diagram, label_size
from explorer.figures.render.options import RIGHT
from explorer.figures.render.scene import Box, Item, Line, Text, primitives

_SAMPLE_SPACING = 1.5
_CLEARANCE = 3 + 3j
"""What is added to the size of a label, to give the area that other arcs should keep out of."""


class Flaws(NamedTuple):
    """The worst comes first, so that less is better."""

    crossed_labels: int
    nodes_beyond_main_path: int
    """Those to its right, or below it if the arcs run to the right."""


def measure(diagram: Diagram, items: list[Item]) -> Flaws:
    """The flaws of the items as which a diagram was laid out."""
    if not (lines := [item for item in items if isinstance(item, Line)]):
        return Flaws(0, 0)
    samples = [_points_along(line) for line in lines]
    points = np.concatenate(samples)
    order = np.argsort(points.real)
    arcs = np.repeat([line.name for line in lines], [len(x) for x in samples])[order]
    x, y = points.real[order], points.imag[order]

    def is_crossed(label: Text) -> bool:
        half = (label_size(label.words) + _CLEARANCE) / 2
        strip = slice(*np.searchsorted(x, [(label.at - half).real, (label.at + half).real]))
        return bool((arcs[strip][abs(y[strip] - label.at.imag) < half.imag] != label.name).any())

    crossed = sum(is_crossed(item) for item in items if isinstance(item, Text))
    return Flaws(crossed, _beyond_main_path(diagram, [x for x in items if isinstance(x, Box)]))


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


def _beyond_main_path(diagram: Diagram, boxes: list[Box]) -> int:
    if not diagram.main_path:
        return 0
    places = np.array([box.at for box in boxes])
    across, along = places.real, places.imag
    if diagram.direction == RIGHT:
        across, along = along, across
    path = sorted(diagram.main_path, key=lambda k: along[k])
    return int((across > np.interp(along, along[path], across[path]) + 1).sum())
