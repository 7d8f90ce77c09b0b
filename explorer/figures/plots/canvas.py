"""A plot's panels, caption and legend, fitted to a page. Lengths are in ems, unless named so."""

import io
import math
from collections.abc import Callable, Mapping, Sequence
from decimal import Decimal
from typing import Any, NamedTuple

from matplotlib import rc_context
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.text import Text

from explorer.auction.amounts import Amount
from explorer.figures.render import fonts, painter, tikz
from explorer.figures.render.options import FigureOptions
from explorer.figures.render.scene import wrapped
from explorer.figures.render.styles import COLOURS
from explorer.reports.tex import FALLBACK, breadth, tex
from explorer.reports.widths import FONTS
from explorer.runtime.errors import ExplorerError

_DASHES = ("-", "--", ":", "-.")
_MARKERS = "osD^vph"
_USUAL_WIDTH, _USUAL_PANEL = 34, 26
_MARGIN, _LEAST_WIDTH, _LEAST_HEIGHT = 5.5, 9, 3.8
"""The room for the labels of y, and the least between the axes."""
_LINE, _SAMPLE = 1.25, 4.2
"""The height of a line, and the width that an entry of the legend has besides its words."""
_SETTINGS: dict[Any, Any] = {
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.linewidth": 0.6,
    "axes.titlesize": "medium",
    "axes.formatter.useoffset": False,
    "axes.formatter.limits": (-5, 10),
}
_PADS = {"axes.titlepad": 0.4, "axes.labelpad": 0.2, "figure.constrained_layout.h_pad": 0.2 / 72}
"""They shrink with the type. matplotlib takes the last in inches."""
_TEX: dict[Any, Any] = {
    "font.family": "serif",
    "pgf.texsystem": "pdflatex",
    "pgf.rcfonts": False,
    "pgf.preamble": FALLBACK,
}


class Panel(NamedTuple):
    """One pair of axes: its titles, what draws the data, and any names along x."""

    title: str
    x: str
    y: str
    draw: Callable[[Axes], None]
    names: Sequence[str] = ()


class Plot(NamedTuple):
    """Panels, over paragraphs and a sample for each entry of the legend."""

    panels: Sequence[Panel]
    caption: Sequence[str] = ()
    legend: Mapping[str, Artist] = {}
    most_columns: int = 3

    def text(self) -> str:
        """All of its words."""
        titles = (panel.title + panel.x + panel.y for panel in self.panels)
        return "".join([*titles, *self.caption, *self.legend])


def pen(number: int, style: str) -> dict[str, Any]:
    """How a series is drawn. Its dashes and its marker tell it apart without colour."""
    return {
        "color": COLOURS[number % len(COLOURS)] if style == "colour" else "black",
        "linestyle": _DASHES[number % len(_DASHES)],
        "marker": _MARKERS[number % len(_MARKERS)],
        "linewidth": 1.1,
        "markersize": 3.5,
    }


def tint(colour: str) -> dict[str, Any]:
    """How an area of a series is drawn."""
    return {"edgecolor": colour, "facecolor": (colour, 0.18), "linewidth": 0.6}


def unit_for(most: Amount) -> tuple[Decimal, str]:
    """The unit in which floats can hold figures up to this, and what the axis then says of it."""
    if (power := Decimal(most).adjusted()) < 300:
        return Decimal(1), ""
    return Decimal(1).scaleb(power), f" (× 1e{power})"


class Canvas:
    """A plot with the largest type in which it fits. TeX's type needs more room than ours."""

    def __init__(self, plot: Plot, options: FigureOptions, *, for_tex: bool = False) -> None:
        self.plot = plot if options.legend else plot._replace(caption=(), legend={})
        self._for_tex = for_tex
        if any(self._fits(options, font) for font in options.fonts_for_axes()):
            return
        self._arrange(max(self._width, _MARGIN + _LEAST_WIDTH), tight=True)
        needed = complex(self._width, self._least_height + 0.01) * self.font
        smaller = range(math.ceil(options.min_font) - 1, FONTS[0] - 1, -1)
        ways = (f"--min-font {font}" for font in smaller if self._fits(options, font))
        raise options.refusal("the plot", needed, next(ways, ""))

    def _fits(self, options: FigureOptions, font: float) -> bool:
        """Arrange it with this type, in more columns if the height needs that."""
        self.font = font
        for tight in (False, True):
            self._arrange(options.width and options.width / font, tight=tight)
            height = min(self._usual_height, ((options.height or math.inf) - 0.001) / font)
            self.points = complex(self._width, height) * font
            if self._width >= _MARGIN + _LEAST_WIDTH and height >= self._least_height:
                return True
        return False

    def _arrange(self, width: float | None, *, tight: bool) -> None:
        """Choose the columns, and estimate the height. matplotlib shares it out."""
        panels, caption, legend, most_columns = self.plot
        ems, lines_of = self._ems, self._lines
        columns = _balanced(len(panels), most_columns)
        self._width = width = width or max(_USUAL_WIDTH, columns * _USUAL_PANEL)
        # Panels are stacked rather than have the title of an axis wrap.
        wanted = _LEAST_WIDTH if tight else max(_LEAST_WIDTH + 2, *(ems(x.x) for x in panels))
        self._columns = _balanced(len(panels), min(columns, int(width / (_MARGIN + wanted))) or 1)
        self._rows = math.ceil(len(panels) / self._columns)
        self._inner = inner = max(_LEAST_WIDTH, width / self._columns - _MARGIN)

        self._caption = [line for text in caption for line in lines_of(text, width - 1)]
        self._entries = [lines_of(name, max(width - _SAMPLE, _LEAST_WIDTH)) for name in legend]
        widest = max((ems(line) for lines in self._entries for line in lines), default=0)
        self._legend_columns = _balanced(len(legend) or 1, int(width / (widest + _SAMPLE)) or 1)
        rows_of_legend = math.ceil(len(legend) / self._legend_columns)
        lines = len(self._caption) + rows_of_legend * max(map(len, self._entries), default=0)
        titles = max(len(lines_of(x.title, inner)) + len(lines_of(x.x, inner)) for x in panels)
        names = max(max(map(ems, x.names)) if self._is_crowded(x) else 1 for x in panels)
        fixed = _LINE * lines + bool(lines) + self._rows * (_LINE * titles + names + 1.5)

        least = max([_LEAST_HEIGHT, *(ems(x) for panel in panels for x in lines_of(panel.y, 13))])
        aspect = 0.42 if self._rows > 1 and self._columns == 1 else 0.65
        self._least_height = fixed + self._rows * least
        self._usual_height = fixed + self._rows * max(least, 8, aspect * inner)

    def _ems(self, text: str) -> float:
        size = self.font if self._for_tex else 10
        return breadth(text, size, spelled=self._for_tex) / size

    def _lines(self, text: str, ems: float) -> list[str]:
        return wrapped(text, ems, self._ems) if text else []

    def _is_crowded(self, panel: Panel) -> bool:
        return len(panel.names) * (max(map(self._ems, panel.names), default=0) + 0.25) > self._inner

    def figure(self) -> Figure:
        """It must be made under `painter.matplotlib_settings`."""
        escape = tex if self._for_tex else fonts.in_order

        def text(lines: Sequence[str]) -> str:
            return "\n".join(map(escape, lines))

        pads: dict[Any, float] = {key: ems * self.font for key, ems in _PADS.items()}
        with rc_context({**_SETTINGS, **pads, "font.size": self.font}):
            figure = painter.ShownFigure(self.points, layout="constrained")
            for k, panel in enumerate(self.plot.panels):
                axes = figure.add_subplot(self._rows, self._columns, k + 1)
                axes.tick_params(
                    labelsize=self.font, width=0.6, length=0.3 * self.font, pad=0.2 * self.font
                )
                axes.set_title(text(self._lines(panel.title, self._inner)))
                axes.set_xlabel(text(self._lines(panel.x, self._inner)))
                axes.set_ylabel(text(self._lines(panel.y, 13)))
                panel.draw(axes)
                if panel.names:  # unlike numbers, those left out cannot be inferred: turn them
                    step = math.ceil(_LINE * len(panel.names) / self._inner)
                    places, turn = range(0, len(panel.names), step), 90 * self._is_crowded(panel)
                    axes.set_xticks(places, [*map(escape, panel.names[::step])], rotation=turn)
                    axes.set_xlim(-0.6, len(panel.names) - 0.4)
            if self._caption or self._entries:
                figure.legend(
                    self.plot.legend.values(),
                    [*map(text, self._entries)],
                    title=text(self._caption) or None,
                    loc="outside lower center",
                    ncols=self._legend_columns,
                    alignment="left",
                    frameon=False,
                    borderpad=0,
                    handlelength=2.4,
                    columnspacing=1,
                    labelspacing=0.25,
                    borderaxespad=0.25,
                )
        for words in figure.findobj(Text):
            if "\n" in words.get_text():
                words.set_linespacing(1.2)  # STIX asks for far more
            words.set_parse_math("$" not in words.get_text())  # a user may put a formula there
        return figure

    def content(self, kind: str) -> str | bytes:
        """The file of that format."""
        if self._for_tex:
            return tikz.document(self._pgf(), self.plot.text(), standalone=kind == "tex")
        with painter.matplotlib_settings("" if kind == "svg" else self.plot.text()):
            picture = painter.saved(self.figure(), kind, self.font)
        return fonts.embedded(picture.decode()) if kind == "svg" else picture

    def _pgf(self) -> str:
        """matplotlib has TeX measure each piece of text."""
        with painter.matplotlib_settings(""), rc_context(_TEX):
            try:
                self.figure().savefig(file := io.BytesIO(), format="pgf")
            except (RuntimeError, ValueError, OSError):
                raise ExplorerError(
                    "a plot as TikZ needs a working pdflatex: install TeX, or write .pdf"
                ) from None
        code = file.getvalue().decode()
        return r"\noindent" + code[code.index(r"\begingroup") :]


def _balanced(count: int, most_columns: int) -> int:
    """The fewest columns that need no more rows: four panels stand two and two."""
    return math.ceil(count / math.ceil(count / most_columns))
