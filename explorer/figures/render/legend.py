"""The caption and the legend, which stand beneath a figure's body."""

from collections.abc import Iterable, Mapping, Sequence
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
_INDENT = SAMPLE_WIDTH + 7
_COLUMN_GAP = 14
_LEAST_WIDTH = 340
"""Of a figure with a legend, unless the user gives a width."""


class LegendEntry(NamedTuple):
    """A line of a legend."""

    sample: Sequence[Item]
    meaning: str
    name: str = ""
    """Of its items. The HTML page hides the entry of a mark that is switched off."""


def sample(mark: str) -> Box | Line:
    """A state or an arc that has just this mark."""
    if mark in styles.NODE_MARKS:
        return Box(SAMPLE_WIDTH / 2, SAMPLE_WIDTH + 13j, (), mark_set(styles.STATE, mark))
    marks = mark_set(styles.ARC, mark)
    return (
        arrow(0, SAMPLE_WIDTH, marks)
        if mark in (styles.FALL, styles.RISE)
        else Line([0, SAMPLE_WIDTH], marks)
    )


def entries_for(meanings: Mapping[str, str]) -> list[LegendEntry]:
    """An entry for each mark of a state or an arc."""
    return [LegendEntry([sample(mark)], words, f"key-{mark}") for mark, words in meanings.items()]


def with_legend(
    body: Scene, options: FigureOptions, caption: Iterable[str], entries: Sequence[LegendEntry]
) -> Scene:
    """The finished scene, at the body's scale. With a width, it is exactly that wide."""
    if options.width:
        width = options.width / body.scale
    elif options.legend:
        width = max(body.size.real, _LEAST_WIDTH)
    else:
        width = body.size.real
    items = shifted(body.items, (width - body.size.real) / 2)
    height = body.size.imag
    if options.legend:
        below = legend_block(caption, entries, width - 2 * PAD)
        if below.items:
            items += shifted(below.items, complex((width - below.size.real) / 2, height + PAD))
            height += below.size.imag + 2 * PAD
    return Scene(complex(width, height), items, body.scale, body.meanings)


def legend_block(caption: Iterable[str], entries: Sequence[LegendEntry], room: float) -> Scene:
    """Paragraphs, and under them the entries in as many columns as fit."""
    lines = [line for paragraph in caption for line in wrapped(paragraph, room)]
    items: list[Item] = [
        Text(1j * LINE_HEIGHT * (row + 0.5), line, "left") for row, line in enumerate(lines)
    ]
    first_row = len(lines) + 0.15 if lines else 0.0
    last_row = float(len(lines))
    left = 0.0
    for column in _columns(entries, room):
        row = first_row
        widest = 0.0
        for entry in column:
            parts = shifted(entry.sample, complex(left, LINE_HEIGHT * (row + 0.5)))
            for line in wrapped(entry.meaning, room - _INDENT):
                parts.append(Text(complex(left + _INDENT, LINE_HEIGHT * (row + 0.5)), line, "left"))
                widest = max(widest, text_width(line))
                row += 1
            items += [part._replace(name=entry.name) for part in parts]
            row += 0.1
        left = left + _INDENT + widest + _COLUMN_GAP
        last_row = max(last_row, row)
    width = max([left - _COLUMN_GAP, *map(text_width, lines)])
    return Scene(complex(width, LINE_HEIGHT * last_row), items)


def _columns(entries: Sequence[LegendEntry], room: float) -> list[Sequence[LegendEntry]]:
    for rows in range(1, len(entries)):
        columns = [entries[k : k + rows] for k in range(0, len(entries), rows)]
        widths = (_INDENT + max(text_width(entry.meaning) for entry in x) for x in columns)
        if sum(widths) + _COLUMN_GAP * (len(columns) - 1) <= room:
            return columns
    return [entries] if entries else []
