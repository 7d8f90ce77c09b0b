"""What all plots share: their type, their colours, and files that do not change between runs."""

import io
import logging
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import matplotlib
from matplotlib.figure import Figure

from explorer.figures.render import fonts
from explorer.figures.render.options import FigureOptions
from explorer.figures.render.styles import COLOURS
from explorer.reports import widths

_LINES = ("-", "--", ":", "-.")
_MARKERS = "osD^vPX"
_TYPE, _SQUEEZE = 11, 0.8
"""In points; and how much narrower than usual panels may get before they are stacked."""
UNDATED: dict[str, dict[str, Any]] = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}


def series(k: int, style: str) -> dict[str, Any]:
    """The look of the k-th line of a plot."""
    colour = COLOURS[k % len(COLOURS)] if style == "colour" else "black"
    line, marker = _LINES[k % len(_LINES)], _MARKERS[k % len(_MARKERS)]
    return {"color": colour, "linestyle": line, "marker": marker, "markersize": 4}


@contextmanager
def matplotlib_settings(text: str, kind: str) -> Iterator[None]:
    """Our settings for matplotlib, in place of the user's. `text` holds the words to be shown."""
    settings: Any = {
        "font.family": [fonts.FAMILY, *fonts.covering(text, kind), "serif"],
        "font.size": _TYPE,
        "text.parse_math": False,
        "text.usetex": False,
        "svg.fonttype": "none",
        "svg.hashsalt": "explorer",
        "pdf.fonttype": 42,
        "legend.frameon": False,
        "axes.spines.top": False,
        "axes.spines.right": False,
    }
    for talkative in ("matplotlib", "fontTools"):
        logging.getLogger(talkative).setLevel(logging.ERROR)
    with matplotlib.rc_context(), warnings.catch_warnings():
        matplotlib.rcdefaults()
        matplotlib.rcParams.update(settings)
        warnings.simplefilter("ignore", UserWarning)  # missing glyphs are reported above
        yield


def render(
    paint: Callable[[Figure], None],
    size: tuple[float, float],
    kind: str,
    text: str,
    options: FigureOptions,
) -> bytes:
    """A plot as svg, pdf or png. `text` holds the users' words that it will show."""
    file = io.BytesIO()
    with matplotlib_settings(text, kind):
        figure = _painted(paint, size, options)
        if width := options.width:
            while not _fits(figure) and width < 72 * 2 * size[0]:
                figure = _painted(
                    paint, size, options._replace(width=(width := 7.2 * (width // 6)))
                )
            if width > options.width:
                raise widths.too_narrow("the plot", options.width, width)
        cropped = None if options.width else "tight"
        figure.savefig(file, format=kind, dpi=200, metadata=UNDATED.get(kind), bbox_inches=cropped)
    return fonts.embedded(file.getvalue()) if kind == "svg" else file.getvalue()


def _painted(
    paint: Callable[[Figure], None], size: tuple[float, float], options: FigureOptions
) -> Figure:
    zoom = options.width / 72 / size[0] if options.width else 1
    matplotlib.rcParams["font.size"] = points = max(_TYPE * zoom, widths.SMALLEST_TYPE + 0.5)
    figure = Figure((zoom * size[0], points / _TYPE * size[1]), layout="constrained")
    paint(figure)
    if not options.legend:
        for legend in filter(None, [*figure.legends, *(x.get_legend() for x in figure.axes)]):
            legend.remove()
    if (squeeze := zoom * _TYPE / points) < _SQUEEZE:
        _stack(figure, squeeze / _SQUEEZE)
    return figure


def _stack(figure: Figure, share: float) -> None:
    """Keep only a share of the panels in each row, and put any legend beneath them."""
    grid, panels = figure.axes[0].get_gridspec(), figure.axes
    assert grid
    columns = max(1, int(share * grid.ncols + 0.5))
    rows = -(-len(panels) // columns)
    stacked = figure.add_gridspec(rows, columns)
    for k, axes in enumerate(panels):
        axes.set_subplotspec(stacked[k])
        axes.tick_params(labelleft=True)
    height = figure.get_figheight() * rows / grid.nrows * 0.75
    for legend in figure.legends:
        legend.set_loc("outside lower center")
        height += legend.get_window_extent().height / figure.dpi
    figure.set_figheight(height)


def _fits(figure: Figure) -> bool:
    figure.draw_without_rendering()
    used, inches = figure.get_tightbbox(), figure.get_figwidth()
    narrowest = min(axes.get_position().width for axes in figure.axes) * inches
    return bool(used.x0 > -0.01 and used.x1 < inches + 0.01 and narrowest > 0.6)
