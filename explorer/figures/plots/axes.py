"""The two axes of a plot. They count in whole units, so their labels are exact at any size."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Context, Decimal
from itertools import count
from typing import NamedTuple

from explorer.auction import amounts
from explorer.auction.amounts import Amount
from explorer.figures.render import styles
from explorer.figures.render.legend import PAD
from explorer.figures.render.options import FigureOptions
from explorer.figures.render.scene import (
    LINE_HEIGHT,
    Item,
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

USUAL_WIDTH = 540
"""Of a figure, in a scene's units."""
LEAST_PLOT_WIDTH = 130
"""Of the area between the axes."""
_TICK_LENGTH = 4
_MOST_TICK_MARKS = 9
_LOG_UNITS = 1000
_LOG_DIGITS = (0, 301, 699)
"""The logarithms of 1, 2 and 5, where that of 10 is so many units."""


class TickMark(NamedTuple):
    """A labelled place on an axis."""

    offset: int
    """In units above the low end."""
    label: str


@dataclass(frozen=True)
class Axis:
    """A title, and the range to show: from `low` to `high` times the `unit`."""

    title: str
    low: int
    high: int
    unit: Amount = 1
    least_margin: float = 0.2
    """The least room beyond each end, in units."""
    label_spacing: float = 32
    """The least distance between labels, if it is the y axis."""

    def offset(self, value: Decimal) -> float:
        """How many units above the low end a value lies."""
        return float(value / self.unit - self.low)

    def fraction(self, offset: float) -> float:
        """How far along the axis, from 0 to 1, lies a point so many units above the low end."""
        margin = max(self.least_margin, 0.04 * (self.high - self.low))
        return (offset + margin) / (self.high - self.low + 2 * margin)

    def label(self, units: int) -> str:
        """The amount, with a true minus sign."""
        return amounts.text(amounts.times(units, self.unit)).replace("-", "−")

    @property
    def label_width(self) -> float:
        """The width of its longest label."""
        return max(text_width(self.label(end)) for end in (self.low, self.high))

    def tick_marks(self, most: float) -> list[TickMark]:
        """At most so many round numbers."""
        gaps = max(min(most, _MOST_TICK_MARKS) - 1, 1)
        steps = (digit * 10**power for power in count() for digit in (1, 2, 5))
        step = next(step for step in steps if (self.high - self.low) / step <= gaps)
        first = self.low + (-self.low) % step
        places = range(first, self.high + 1, step) or [self.low]
        return [TickMark(units - self.low, self.label(units)) for units in places]


@dataclass(frozen=True)
class CategoryAxis(Axis):
    """An x axis with names at 0, 1, 2 and so on."""

    names: Sequence[str] = ()

    @classmethod
    def of(cls, title: str, names: Sequence[str]) -> "CategoryAxis":
        """With room for all the names."""
        return cls(title, 0, len(names) - 1, least_margin=0.4, names=names)

    @property
    def label_width(self) -> float:
        return max(map(text_width, self.names))

    def tick_marks(self, most: float) -> list[TickMark]:
        step = math.ceil(len(self.names) / max(most, 1))
        return [TickMark(k, self.names[k]) for k in range(0, len(self.names), step)]


@dataclass(frozen=True)
class _DecimalAxis(Axis):
    """An axis of about 10 to 100 units, of any size. Long numbers are written as 2.5e9."""

    def label(self, units: int) -> str:
        number = Decimal(units * self.unit).normalize()
        if units == 0 or max(-self.low, self.high) * self.unit < 10**7:
            return f"{number:f}".replace("-", "−")
        return f"{number:e}".replace("+", "").replace("-", "−")

    @property
    def label_width(self) -> float:
        return max(text_width(self.label(units)) for units in range(self.low, self.high + 1))

    def tick_marks(self, most: float) -> list[TickMark]:
        """Two at least, since one gives no scale."""
        marks = super().tick_marks(most)
        return marks if len(marks) > 1 or most > _MOST_TICK_MARKS else self.tick_marks(most + 1)


@dataclass(frozen=True)
class _LogAxis(Axis):
    """Its places are logarithms, and its labels are the numbers themselves."""

    gap: int = 0
    """If it is not 0, the low end stands for all that has no logarithm, and lies so far below the
    other places."""

    def offset(self, value: Decimal) -> float:
        return super().offset(value) if value.is_finite() else 0

    def label(self, units: int) -> str:
        number = Context(prec=1).power(10, units * self.unit).normalize()
        return f"{number:f}" if -4 < number.adjusted() < 7 else f"{number:e}".replace("+", "")

    @property
    def label_width(self) -> float:
        return max(text_width(label) for _, label in self.tick_marks(_MOST_TICK_MARKS))

    def tick_marks(self, most: float) -> list[TickMark]:
        """Powers of ten, with 2 and 5 times each if there is room."""
        decades = range(self.low // _LOG_UNITS, self.high // _LOG_UNITS + 1)
        places = [k * _LOG_UNITS + digit for k in decades for digit in _LOG_DIGITS]
        places = [units for units in places if self.low + self.gap <= units <= self.high]
        powers = [units for units in places if units % _LOG_UNITS == 0]
        if len(places) > min(most, _MOST_TICK_MARKS) and len(powers) > 1:
            places = powers[:: math.ceil(len(powers) / max(2, min(most, _MOST_TICK_MARKS)))]
        marks = [TickMark(units - self.low, self.label(units)) for units in places]
        return [TickMark(0, "≤ 0"), *marks] if self.gap else marks


def log_axis(title: str, logarithms: Sequence[Decimal], *, has_floor: bool) -> Axis:
    """A y axis from a round number below these to one above."""
    least, most = min(logarithms) * _LOG_UNITS, max(logarithms) * _LOG_UNITS
    decades = (math.floor(x / _LOG_UNITS) + k for x in (least, most) for k in (0, 1))
    round_ones = [k * _LOG_UNITS + digit for k in decades for digit in _LOG_DIGITS]
    low = max(units for units in round_ones if units <= least)
    high = min(units for units in round_ones if units >= most and units > low)
    gap = (high - low) // 6 if has_floor else 0
    return _LogAxis(title, low - gap, high, 1 / Decimal(_LOG_UNITS), label_spacing=22, gap=gap)


def axis_around(title: str, values: Sequence[Decimal]) -> Axis:
    """A y axis that holds these values, which may be of any size."""
    low, high = min(values), max(values)
    if low == high:
        low, high = min(low, Decimal(0)), max(high, Decimal(1))
    unit = Decimal(1).scaleb((high - low).adjusted() - 1)  # the range is 10 to 100 of these
    return _DecimalAxis(
        title, math.floor(low / unit), math.ceil(high / unit), unit, label_spacing=22
    )


def decimal_axis(title: str, low: int, high: int, unit: Decimal) -> Axis:
    """An x axis of up to 100 units of any size, with room for half of one beyond each end."""
    return _DecimalAxis(title, low, high, unit, least_margin=0.8)


def counting_axis(title: str, most: int) -> Axis:
    """A y axis for counts from 0, which is labelled at whole numbers only."""
    if most < 100:
        return Axis(title, 0, most, least_margin=0, label_spacing=22)
    return axis_around(title, [Decimal(0), Decimal(most)])


class Axes:
    """Two axes at their place in a scene."""

    def __init__(self, x: Axis, y: Axis, origin: Point, width: float, height: float) -> None:
        self.x, self.y = x, y
        self.origin = origin
        self.width, self.height = width, height
        # Unlike numbers, names that are left out cannot be inferred. More fit if they are turned.
        self._turn_x_labels = (
            isinstance(x, CategoryAxis) and len(x.names) > self._most_horizontal_labels()
        )

    def place(self, x: float, y: float) -> Point:
        """Where a point lies. It is given in units above the low ends, which floats can hold."""
        across = self.x.fraction(x) * self.width
        up = self.y.fraction(y) * self.height
        return self.origin + complex(across, -up)

    def items(self) -> Iterator[Item]:
        """The lines, tick marks, labels and titles. The title of y stands at the left edge."""
        origin = self.origin
        marks = mark_set(styles.AXIS)
        yield Line([origin - 1j * self.height, origin, origin + self.width], marks)
        most = self.width / LINE_HEIGHT if self._turn_x_labels else self._most_horizontal_labels()
        for offset, label in self.x.tick_marks(most):
            at = origin + self.x.fraction(offset) * self.width
            yield Line([at, at + 1j * _TICK_LENGTH], marks)
            if self._turn_x_labels:
                yield Text(at + 1j * (_TICK_LENGTH + 3), label, "right", vertical=True)
            else:
                yield Text(at + 1j * (_TICK_LENGTH + 10), label)
        for offset, label in self.y.tick_marks(self.height / self.y.label_spacing):
            at = origin - 1j * self.y.fraction(offset) * self.height
            yield Line([at, at - _TICK_LENGTH], marks)
            yield Text(at - _TICK_LENGTH - 3, label, "right")
        if self.y.title:
            middle = origin.imag - self.height / 2
            yield Text(complex(PAD + LINE_HEIGHT / 2, middle), self.y.title, vertical=True)
        yield from self._x_title()

    @property
    def bottom(self) -> float:
        """Where the title of x ends."""
        return self._x_title()[-1].at.imag + LINE_HEIGHT * 0.7

    def _most_horizontal_labels(self) -> float:
        return self.width / (self.x.label_width + 22)

    def _x_title(self) -> list[Text]:
        labels_height = self.x.label_width - 4 if self._turn_x_labels else 12
        at = self.origin + self.width / 2 + 1j * (_TICK_LENGTH + labels_height)
        lines = []
        for words in wrapped(self.x.title, self.width):
            at += 1j * LINE_HEIGHT
            lines.append(Text(at, words))
        return lines


def margins(x: Axis, y: Axis) -> tuple[float, float]:
    """The room that labels need to the left and to the right of the axes."""
    title_width = LINE_HEIGHT if y.title else 0
    return title_width + y.label_width + 4 * PAD + _TICK_LENGTH, max(PAD, x.label_width / 2)


def scale_and_width(least: float, usual: float, options: FigureOptions) -> tuple[float, float]:
    """The scale of a plot, and its width in a scene's units. Type shrinks last, below 8 pt."""
    if not options.width:
        return options.largest_scale, max(usual, least)
    preferred = max(8 / FONT_SIZE, options.width / usual)
    scale = min(options.largest_scale, preferred, options.width / least)
    if scale * FONT_SIZE < widths.SMALLEST_TYPE:
        raise widths.too_narrow("the plot", options.width, least * widths.SMALLEST_TYPE / FONT_SIZE)
    return scale, options.width / scale


def empty_plot(x: Axis, y: Axis, aspect: float, options: FigureOptions) -> tuple[Scene, Axes]:
    """A scene that one pair of axes fills, to which a plot adds its own items."""
    left, right = margins(x, y)
    least = left + right + max(LEAST_PLOT_WIDTH, x.label_width)
    scale, scene_width = scale_and_width(least, USUAL_WIDTH, options)
    width = scene_width - (left + right)
    height = max(options.flattened(aspect * width), text_width(y.title))
    axes = Axes(x, y, complex(left, 2 * PAD + height), width, height)
    return Scene(complex(scene_width, axes.bottom), list(axes.items()), scale), axes
