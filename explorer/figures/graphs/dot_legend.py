"""The caption and the legend of a DOT file.

The user's own Graphviz draws a DOT file, so it cannot hold a scene's legend. It gets a table as the
graph's label, which adds no nodes or edges. This only translates: as in a scene, the words come
from the `Diagram`, the samples from `legend.sample`, and their appearance from the style sheet.
"""

import html

from explorer.figures.graphs.diagram import Diagram
from explorer.figures.render import legend
from explorer.figures.render.legend import SAMPLE_WIDTH
from explorer.figures.render.options import FigureOptions
from explorer.figures.render.scene import DOUBLE_GAP, Box, Line, wrapped
from explorer.figures.render.styles import Appearance, appearance_of

_CAPTION_WIDTH = 460
_BOX_HEIGHT = 12
_HOLLOW_HEAD, _FILLED_HEAD = "&#9661;", "&#9660;"


def legend_label(diagram: Diagram, style: str, options: FigureOptions) -> str:
    """An HTML-like label of Graphviz."""
    room = options.width / options.largest_scale if options.width else _CAPTION_WIDTH
    rows = ['<TD HEIGHT="6"></TD>']
    rows += [_text_cell(line) for text in diagram.paragraphs() for line in wrapped(text, room)]
    entries = [
        f"<TD>{_sample(legend.sample(mark), style)}</TD>{_text_cell(f' {meaning}')}"
        for mark, meaning in diagram.legend().items()
    ]
    if entries:
        rows.append(f"<TD>{_table(entries, padding=1)}</TD>")
    return f"<{_table(rows, padding=1)}>"


def _sample(item: Box | Line, style: str) -> str:
    """Boxes and lines are made of table cells, which need no font."""
    appearance = appearance_of(item.marks, style)
    if isinstance(item, Box):
        return _table([_box_cell(appearance)], attributes=_fixed(SAMPLE_WIDTH, _BOX_HEIGHT))
    if item.arrow:
        return _HOLLOW_HEAD if appearance.hollow else _FILLED_HEAD
    return _table([_line_cells(appearance)], attributes=_fixed(SAMPLE_WIDTH, appearance.width))


def _box_cell(appearance: Appearance) -> str:
    border = f'BORDER="1" COLOR="{appearance.line}"'
    if appearance.dashes:
        border = f'STYLE="dotted" {border}'
    filled = f'{border} BGCOLOR="{appearance.fill}"'
    if not appearance.double:
        return _empty_cell(SAMPLE_WIDTH, _BOX_HEIGHT, filled)
    inner = _empty_cell(SAMPLE_WIDTH - 2 * DOUBLE_GAP, _BOX_HEIGHT - 2 * DOUBLE_GAP, filled)
    return f'<TD {border} CELLPADDING="1">{_table([inner])}</TD>'


def _line_cells(appearance: Appearance) -> str:
    filled = f'BGCOLOR="{appearance.line}"'
    if not appearance.dashes:
        return _empty_cell(SAMPLE_WIDTH, appearance.width, filled)
    dash = _empty_cell(6, appearance.width, filled)
    gap = _empty_cell(2, appearance.width)
    return gap.join([dash] * 4)


def _text_cell(text: str) -> str:
    safe = html.escape(text).replace("\\", "\\\\").replace("]", "&#93;")
    return f'<TD ALIGN="LEFT">{safe}</TD>'


def _empty_cell(width: float, height: float, attributes: str = "") -> str:
    return f"<TD{_fixed(width, height)} {attributes}></TD>"


def _fixed(width: float, height: float) -> str:
    return f' FIXEDSIZE="TRUE" WIDTH="{width:.0f}" HEIGHT="{height:.0f}"'


def _table(rows: list[str], padding: int = 0, attributes: str = "") -> str:
    attributes += f' BORDER="0" CELLBORDER="0" CELLSPACING="0" CELLPADDING="{padding}"'
    body = "".join(f"<TR>{row}</TR>" for row in rows)
    return f"<TABLE{attributes}>{body}</TABLE>"
