"""What all plots share: their type, their colours, and files that do not change between runs."""

import io
import logging
import warnings
from collections.abc import Callable
from typing import Any

import matplotlib
from matplotlib.figure import Figure

from explorer.figures import fonts

_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000")
_LINES = ("-", "--", ":", "-.")
_MARKERS = "osD^vPX"
_UNDATED: dict[str, dict[str, Any]] = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}


def series(k: int, style: str) -> dict[str, Any]:
    """The look of the k-th line of a plot."""
    colour = _COLOURS[k % len(_COLOURS)] if style == "colour" else "black"
    line, marker = _LINES[k % len(_LINES)], _MARKERS[k % len(_MARKERS)]
    return {"color": colour, "linestyle": line, "marker": marker, "markersize": 4}


def render(
    paint: Callable[[Figure], None], size: tuple[float, float], kind: str, text: str
) -> bytes:
    """A plot as svg, pdf or png. `text` holds the users' words that it will show."""
    settings: Any = {
        "font.family": [fonts.FAMILY, *fonts.covering(text, kind), "serif"],
        "font.size": 11,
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
    with matplotlib.rc_context(settings), warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)  # missing glyphs are reported above
        figure, file = Figure(size, layout="constrained"), io.BytesIO()
        paint(figure)
        figure.savefig(file, format=kind, dpi=200, metadata=_UNDATED.get(kind), bbox_inches="tight")
    return fonts.embedded(file.getvalue()) if kind == "svg" else file.getvalue()
