"""Two axes for a plot. They count in whole ticks, so their labels are exact at any size."""

from collections.abc import Iterator
from itertools import count
from typing import NamedTuple

from explorer.auction import amounts
from explorer.auction.amounts import Amount
from explorer.figures.render import styles
from explorer.figures.render.legend import PAD
from explorer.figures.render.options import FigureOptions
from explorer.figures.render.scene import (
    LINE_HEIGHT,
    Line,
    Point,
    Scene,
    Text,
    mark_set,
    text_width,
    wrapped,
)
from explorer.figures.render.styles import FONT_SIZE
from explorer.reports import widths

_BREADTH, _LEAST_PLOT, _TICK_LENGTH = 540, 130, 4


class Axis(NamedTuple):
    """A title, and the range to show."""

    title: str
    low: int
    high: int
    tick: Amount = 1
    spare: float = 0.2
    """The least room beyond each end, in ticks."""

    @property
    def margin(self) -> float:
        """The room beyond each end."""
        return max(self.spare, 0.04 * (self.high - self.low))

    def share(self, above_low: float) -> float:
        """How far along the axis a point lies, from 0 to 1."""
        return (above_low + self.margin) / (self.high - self.low + 2 * self.margin)

    def label(self, ticks: int) -> str:
        """The amount, with a true minus sign."""
        return amounts.text(amounts.times(ticks, self.tick)).replace("-", "−")

    @property
    def widest(self) -> float:
        """The room of its longest label."""
        return max(text_width(self.label(end)) for end in (self.low, self.high))

    def tick_marks(self, most: float) -> Iterator[tuple[float, str]]:
        """At most so many round numbers, each with its share."""
        steps = (digit * 10**power for power in count() for digit in (1, 2, 5))
        step = next(step for step in steps if (self.high - self.low) / step <= max(most - 1, 1))
        for ticks in range(-(-self.low // step) * step, self.high + 1, step) or [self.low]:
            yield self.share(ticks - self.low), self.label(ticks)


class Axes:
    """The frame of a plot, as a scene to which the plot adds its own items."""

    def __init__(self, x: Axis, y: Axis, aspect: float, options: FigureOptions) -> None:
        margins = LINE_HEIGHT + y.widest + 4 * PAD + _TICK_LENGTH, max(PAD, x.widest / 2)
        least = sum(margins) + max(_LEAST_PLOT, x.widest)
        scale, breadth = options.largest_scale, max(_BREADTH, least)
        if options.width:
            scale = min(scale, max(8 / FONT_SIZE, options.width / _BREADTH), options.width / least)
            if scale * FONT_SIZE < widths.SMALLEST_TYPE:
                raise widths.too_narrow(
                    "the plot", options.width, least * widths.SMALLEST_TYPE / FONT_SIZE
                )
            breadth = options.width / scale
        wide = breadth - sum(margins)
        high = max(aspect * wide, text_width(y.title))
        self._x, self._y, self._span = x, y, complex(wide, high)
        self._origin = origin = complex(margins[0], 2 * PAD + high)

        line = mark_set(styles.AXIS)
        self.scene = Scene(0, [Line([origin - 1j * high, origin, origin + wide], line)], scale)
        add = self.scene.items.extend
        for share, label in x.tick_marks(min(9, wide / (x.widest + 22))):
            at = origin + share * wide
            add(
                [
                    Line([at, at + 1j * _TICK_LENGTH], line),
                    Text(at + 1j * (_TICK_LENGTH + 10), label),
                ]
            )
        for share, label in y.tick_marks(min(9, high / 32)):
            at = origin - 1j * share * high
            add([Line([at, at - _TICK_LENGTH], line), Text(at - _TICK_LENGTH - 3, label, 1)])
        add([Text(complex(PAD + LINE_HEIGHT / 2, origin.imag - high / 2), y.title, vertical=True)])
        at = origin + wide / 2 + 1j * (_TICK_LENGTH + 12)
        for words in wrapped(x.title, wide):
            add([Text(at := at + 1j * LINE_HEIGHT, words)])
        self.scene.size = complex(breadth, at.imag + LINE_HEIGHT * 0.7)

    def place(self, x: float, y: float) -> Point:
        """Where a point lies. It is given in ticks above the low ends, which floats can hold."""
        across, up = self._x.share(x) * self._span.real, self._y.share(y) * self._span.imag
        return self._origin + complex(across, -up)
