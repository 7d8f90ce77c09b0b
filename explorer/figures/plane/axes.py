"""The two axes of the price plane. They count in ticks, so their labels are exact at any size."""

from collections.abc import Iterator
from itertools import count
from typing import NamedTuple

from explorer.auction import amounts
from explorer.auction.amounts import Amount
from explorer.figures.render import styles
from explorer.figures.render.legend import PAD
from explorer.figures.render.scene import (
    LINE_HEIGHT,
    Item,
    Line,
    Point,
    Scene,
    Text,
    text_width,
    wrapped,
)

_MARK, _MOST_LABELS = 4, 9
_LINES = frozenset([styles.AXIS])


class Axis(NamedTuple):
    """A title, and the prices to show: from `low` to `high` ticks."""

    title: str
    low: int
    high: int
    tick: Amount

    def fraction(self, offset: float) -> float:
        """How far along the axis, from 0 to 1, lies a point so many ticks above the low end."""
        margin = max(0.7, 0.04 * (self.high - self.low))
        return (offset + margin) / (self.high - self.low + 2 * margin)

    def labels(self, most: float) -> Iterator[tuple[float, str]]:
        """At most so many round prices, each with its `fraction`."""
        gaps = max(min(most, _MOST_LABELS) - 1, 1)
        steps = (digit * 10**power for power in count() for digit in (1, 2, 5))
        step = next(step for step in steps if self.high - self.low <= gaps * step)
        for ticks in range(self.low + -self.low % step, self.high + 1, step) or [self.low]:
            yield self.fraction(ticks - self.low), self._label(ticks)

    @property
    def label_width(self) -> float:
        """The width of its longest label."""
        return max(text_width(self._label(end)) for end in (self.low, self.high))

    def _label(self, ticks: int) -> str:
        return amounts.text(amounts.times(ticks, self.tick)).replace("-", "−")


class Axes:
    """Two axes that fill the width of a scene."""

    def __init__(self, x: Axis, y: Axis, scene_width: float, height: float) -> None:
        left = LINE_HEIGHT + y.label_width + 4 * PAD + _MARK
        self.x, self.y, self.height, self._scene_width = x, y, height, scene_width
        self.width = scene_width - left - max(PAD, x.label_width / 2)
        self._origin = complex(left, 2 * PAD + height)

    def place(self, x: float, y: float) -> Point:
        """Where a point lies. It is given in ticks above the low ends, which floats can hold."""
        across, up = self.x.fraction(x) * self.width, self.y.fraction(y) * self.height
        return self._origin + complex(across, -up)

    def scene(self) -> Scene:
        """The lines, labels and titles, to which the plane adds its own items."""
        lines = len(wrapped(self.x.title, self.width))
        bottom = self._origin.imag + _MARK + 12 + (lines + 0.7) * LINE_HEIGHT
        return Scene(complex(self._scene_width, bottom), [*self._items()])

    def _items(self) -> Iterator[Item]:
        origin = self._origin
        yield Line([origin - 1j * self.height, origin, origin + self.width], _LINES)
        for fraction, label in self.x.labels(self.width / (self.x.label_width + 22)):
            at = origin + fraction * self.width
            yield from (Line([at, at + 1j * _MARK], _LINES), Text(at + 1j * (_MARK + 10), label))
        for fraction, label in self.y.labels(self.height / 32):
            at = origin - 1j * fraction * self.height
            yield from (Line([at, at - _MARK], _LINES), Text(at - _MARK - 3, label, "right"))
        middle = origin.imag - self.height / 2
        yield Text(complex(PAD + LINE_HEIGHT / 2, middle), self.y.title, vertical=True)
        for k, words in enumerate(wrapped(self.x.title, self.width), 1):
            yield Text(origin + self.width / 2 + 1j * (_MARK + 12 + k * LINE_HEIGHT), words)
