"""A table as LaTeX, set to fit the width that the user gives, or else that of an article."""

import math
from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

from explorer.reports.tex import breadth, prelude, tex
from explorer.reports.widths import ARTICLE_HEIGHT, ARTICLE_WIDTH, FONTS, Room
from explorer.runtime.errors import log

_Cells: TypeAlias = Sequence[Sequence[str]]
"""The head, and then each row."""
_GAPS = {10: 6, 9: 4, 8: 3}
"""For each size of type, the space on each side of a column. Smaller type has 2 points."""


class Setting(NamedTuple):
    """The size of the type, the space on each side of a column, and each column's width."""

    size: int
    gap: int
    columns: list[float]

    @property
    def width(self) -> float:
        """Of the whole table."""
        return sum(self.columns) + 2 * self.gap * (len(self.columns) - 1)


def _setting(cells: _Cells, size: int) -> Setting:
    columns = [max(breadth(text, size) for text in {*x}) for x in zip(*cells, strict=True)]
    return Setting(size, _GAPS.get(min(size, 10), 2), columns)


def unwrapped_setting(cells: _Cells, room: Room) -> Setting | None:
    """The largest type in which each row takes one line, if there is any."""
    least = math.ceil(room.min_font)
    settings = (_setting(cells, size) for size in range(max(10, least), least - 1, -1))
    return next((x for x in settings if x.width <= (room.width or ARTICLE_WIDTH)), None)


def _narrowest_setting(cells: _Cells, size: int) -> Setting:
    """Each column has room for its longest word."""
    words = ({word for text in x for word in text.split(" ")} for x in zip(*cells, strict=True))
    return _setting([], size)._replace(columns=[max(breadth(w, size) for w in x) for x in words])


def _wrapped_setting(cells: _Cells, room: Room) -> Setting:
    """Each column gets its longest word, and a share of what is left."""
    size, width = math.ceil(room.min_font), room.width or ARTICLE_WIDTH
    whole, least = _setting(cells, size), _narrowest_setting(cells, size)
    if least.width > width and room.width:
        smaller = range(size - 1, FONTS[0] - 1, -1)
        fits = (f"--min-font {x}" for x in smaller if _narrowest_setting(cells, x).width <= width)
        raise room.refusal("the table", least.width, next(fits, ""))
    if least.width > width:
        log.warning("The table is %.1fin wide, more than an article's text.", least.width / 72)
        return least
    share = (width - least.width) / (whole.width - least.width)
    pairs = zip(least.columns, whole.columns, strict=True)
    return whole._replace(columns=[low + share * (high - low) for low, high in pairs])


def latex_table(cells: _Cells, sides: str, notes: Sequence[str], room: Room, stamp: str) -> str:
    """A table to \\input. `sides` has < or > for each column. A high one is a longtable."""
    size, gap, columns = setting = unwrapped_setting(cells, room) or _wrapped_setting(cells, room)
    notes_width = min(max(setting.width, 20 * size), room.width or ARTICLE_WIDTH)

    def lines_of(text: str, width: float) -> int:
        return math.ceil(breadth(text, size) / width - 1e-9) if text else 1

    def cell(text: str, width: float, side: str) -> str:
        if lines_of(text, width) == 1:
            return tex(text)
        ragged = "left" if side == ">" else "right"
        return rf"\parbox[t]{{{width:.1f}pt}}{{\ragged{ragged}\strut {tex(text)}\strut}}"

    head, *rows = (" & ".join(map(cell, row, columns, sides)) + r" \\" for row in cells)
    height = sum(max(map(lines_of, row, columns)) for row in cells)
    height += sum(lines_of(note, notes_width) for note in notes)
    environment, packages, top = "tabular", "booktabs", [r"\toprule", head, r"\midrule"]
    if 1.2 * size * height > ARTICLE_HEIGHT:
        environment, packages, top = "longtable", "booktabs,longtable", [*top, r"\endhead"]
        log.warning(
            "The table is higher than a page, so it is a longtable: load that package, and "
            r"\input it outside any float, in a page of one column."
        )

    lines = [rf"% {stamp}. It needs \usepackage{{{packages}}}."]
    lines += prelude("".join([*map("".join, cells), *notes]))
    fitting = rf"\fontsize{{{size}}}{{{1.2 * size:g}}}\selectfont\setlength\tabcolsep{{{gap}pt}}"
    lines.append(rf"\noindent{{{fitting if room.width or size != 10 else ''}%")
    spec = sides.replace(">", "r").replace("<", "l")
    lines += [rf"\begin{{{environment}}}{{@{{}}{spec}@{{}}}}", *top, *rows]
    lines.append(r"\bottomrule\addlinespace" if notes else r"\bottomrule")
    if notes:  # the box claims no width, so that it cannot stretch the last column
        box = r"\\".join(map(tex, notes))
        box = rf"\parbox[t]{{{notes_width:.1f}pt}}{{\raggedright {box}}}"
        lines.append(rf"\multicolumn{{{len(spec)}}}{{@{{}}l@{{}}}}{{\rlap{{{box}}}}} \\")
    return "\n".join([*lines, rf"\end{{{environment}}}}}", ""])
