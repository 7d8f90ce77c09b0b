"""Clipping and hatching convex polygons."""

import math
from collections.abc import Iterator
from itertools import pairwise

from explorer.figures.render.scene import Point


def thickness(corners: list[Point]) -> float:
    """Twice the area over the perimeter, which for a strip is its width."""
    sides = list(_sides(corners))
    perimeter = sum(abs(b - a) for a, b in sides)
    twice_area = abs(sum((a.conjugate() * b).imag for a, b in sides))
    return twice_area / perimeter if perimeter > 1 else 0


def clipped(corners: list[Point], normal: Point, bound: float) -> list[Point]:
    """The part that reaches at most so far along the normal, or the whole if there is none."""
    return [point for point, _ in _clip(corners, normal, bound)] or corners


def hatching(corners: list[Point], degrees: int, gap: float) -> Iterator[list[Point]]:
    """The two ends of each of the parallel lines that fill the polygon."""
    normal = 1j * math.e ** (-1j * math.radians(degrees))
    heights = [_dot_product(corner, normal) / gap for corner in corners]
    for k in range(math.ceil(min(heights)), math.ceil(max(heights))):
        ends = [point for point, is_new in _clip(corners, normal, k * gap) if is_new]
        if len(ends) == 2:
            yield ends


def _clip(corners: list[Point], normal: Point, bound: float) -> Iterator[tuple[Point, bool]]:
    """The corners of the clipped polygon, each with whether the cut made it."""
    for a, b in _sides(corners):
        over_a = _dot_product(a, normal) - bound
        over_b = _dot_product(b, normal) - bound
        if over_a <= 0:
            yield a, False
        if (over_a <= 0) != (over_b <= 0):
            yield a + (b - a) * over_a / (over_a - over_b), True


def _sides(corners: list[Point]) -> Iterator[tuple[Point, Point]]:
    return pairwise([*corners, corners[0]])


def _dot_product(a: Point, b: Point) -> float:
    return (a * b.conjugate()).real
