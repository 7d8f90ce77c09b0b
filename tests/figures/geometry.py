"""Reading arcs and labels back from an SVG file."""

import re
from itertools import combinations
from typing import NamedTuple
from xml.etree import ElementTree

import numpy as np

from explorer.figures.render.scene import text_width


class Rectangle(NamedTuple):
    middle: complex
    half: complex

    def distance(self, points):
        offsets = np.asarray(points) - self.middle
        across = np.maximum(np.abs(offsets.real) - self.half.real, 0)
        return np.hypot(across, np.maximum(np.abs(offsets.imag) - self.half.imag, 0)).min()

    def overlaps(self, other):
        return Rectangle(self.middle, self.half + other.half).distance(other.middle) == 0


def _label(text):
    """As wide as in TeX's type, which is wider than the SVG's own."""
    middle = complex(float(text.get("x")), float(text.get("y")) - 4.2)
    return Rectangle(middle, complex(text_width(text.text), 14) / 2)


def _points(path):
    route = path.get("d")
    points = np.array([complex(*map(float, x)) for x in re.findall(r"([-\d.]+),([-\d.]+)", route)])
    if "C" not in route:
        return points
    pieces = []
    for k in range(0, len(points) - 1, 3):
        a, b, c, d = points[k : k + 4]
        t = np.linspace(0, 1, 5 + int(abs(b - a) + abs(c - b) + abs(d - c)))
        pieces.append(
            (1 - t) ** 3 * a + 3 * (1 - t) ** 2 * t * b + 3 * (1 - t) * t**2 * c + t**3 * d
        )
    return np.concatenate(pieces)


def _frame(points):
    low, high = (complex(pick(points.real), pick(points.imag)) for pick in (min, max))
    return Rectangle((low + high) / 2, (high - low) / 2)


def doubtful_labels(file):
    """What is wrong with each label that does not plainly belong to its arc, and their number.

    A label must fill a gap in its own arc, with no other arc as near, and cover nothing.
    """
    lines, labels, nodes = {}, {}, []
    for group in ElementTree.parse(file).iterfind("{*}g"):
        paths = [_points(path) for path in group.iterfind("{*}path")]
        if "node" in group.get("class").split():
            nodes.append(_frame(paths[0]))
        elif "edge" in group.get("class").split():
            lines[group.get("id")] = paths
            labels[group.get("id")] = _label(group.find("{*}text"))
    points = {name: np.concatenate(paths) for name, paths in lines.items()}
    faults = []
    for name, label in labels.items():
        before, after, _head = lines[name]
        if max(label.distance(before[-1]), label.distance(after[0])) > 2:
            faults.append(f"{name} is not on its arc")
        own = label.distance(points[name])
        faults += [
            f"{name} is as near to {other}"
            for other in lines
            if other != name and label.distance(points[other]) <= own + 1
        ]
        if any(map(label.overlaps, nodes)):
            faults.append(f"{name} covers a node")
    faults += [
        f"{a} covers {b}" for a, b in combinations(labels, 2) if labels[a].overlaps(labels[b])
    ]
    return faults, len(labels)
