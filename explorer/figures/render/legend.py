"""A figure's body, fitted to the page with its caption and legend beneath."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from explorer.figures.render import styles
from explorer.figures.render.options import FigureOptions
from explorer.figures.render.scene import (
    LINE_HEIGHT,
    Box,
    Item,
    Line,
    Scene,
    Text,
    arrow,
    mark_set,
    shifted,
    text_width,
    wrapped,
)

SAMPLE_WIDTH = 30
"""The width of a sample, which starts at 0 and has its middle at the height 0."""
PAD = 4
_INDENT, _BETWEEN, _LEAST_ROOM = SAMPLE_WIDTH + 7, 14, 340


class LegendEntry(NamedTuple):
    """A line of a legend."""

    sample: Sequence[Item]
    meaning: str


def sample(mark: str) -> Item:
    """A state or an arc that has just this mark."""
    if mark in styles.NODE_MARKS:
        return Box(SAMPLE_WIDTH / 2, SAMPLE_WIDTH + 13j, (), mark_set(styles.STATE, mark))
    marks = mark_set(styles.ARC, mark)
    return (
        arrow(0, SAMPLE_WIDTH, marks)
        if mark in (styles.FALL, styles.RISE)
        else Line([0, SAMPLE_WIDTH], marks)
    )


def with_legend(
    body: Scene, options: FigureOptions, caption: Iterable[str], entries: Sequence[LegendEntry]
) -> Scene:
    """The finished scene, at the body's scale. With a width, it is exactly that wide."""
    room = (
        options.width / body.scale
        if options.width
        else max(body.size.real, _LEAST_ROOM * options.legend)
    )
    below = key(caption, entries, room - 2 * PAD) if options.legend else Scene(0, [])
    items = shifted(body.items, (room - body.size.real) / 2)
    items += shifted(below.items, complex((room - below.size.real) / 2, body.size.imag + PAD))
    height = body.size.imag + (below.size.imag + 2 * PAD) * bool(below.items)
    return Scene(complex(room, height), items, body.scale, body.meanings)


def key(caption: Iterable[str], entries: Sequence[LegendEntry], room: float) -> Scene:
    """Paragraphs, and under them the entries in as many columns as fit."""
    lines = [line for paragraph in caption for line in wrapped(paragraph, room)]
    items: list[Item] = [
        Text(1j * LINE_HEIGHT * (k + 0.5), line, -1) for k, line in enumerate(lines)
    ]
    left, bottom = 0.0, float(len(lines))
    for column in _columns(entries, room):
        row, widest = len(lines) + 0.15 * bool(lines), 0.0
        for entry in column:
            items += shifted(entry.sample, complex(left, LINE_HEIGHT * (row + 0.5)))
            for line in wrapped(entry.meaning, room - _INDENT):
                items.append(Text(complex(left + _INDENT, LINE_HEIGHT * (row + 0.5)), line, -1))
                row, widest = row + 1, max(widest, text_width(line))
            row += 0.1
        left, bottom = left + _INDENT + widest + _BETWEEN, max(bottom, row)
    return Scene(
        complex(max([left - _BETWEEN, *map(text_width, lines)]), LINE_HEIGHT * bottom), items
    )


def _columns(entries: Sequence[LegendEntry], room: float) -> list[Sequence[LegendEntry]]:
    for depth in range(1, len(entries)):
        columns = [entries[k : k + depth] for k in range(0, len(entries), depth)]
        widths = (_INDENT + max(text_width(entry.meaning) for entry in x) for x in columns)
        if sum(widths) + _BETWEEN * (len(columns) - 1) <= room:
            return columns
    return [entries] if entries else []
