"""Scenes painted by matplotlib, and how any figure of matplotlib is saved."""

import io
import logging
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple

import matplotlib.style
from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.figure import Figure
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from matplotlib.transforms import Affine2D, Transform

from explorer.figures.render import fonts
from explorer.figures.render.scene import BASELINE, Line, Point, Scene, Text, primitives
from explorer.figures.render.styles import FONT_SIZE, Appearance

_DPI = 200
_MOST_PIXELS = 7200
_UNDATED: dict[str, Any] = {"pdf": {"CreationDate": None}, "svg": {"Date": None}, "png": {}}


class Page(NamedTuple):
    """A page of some size in points, and scenes with the places of their top left corners."""

    size: Point
    scenes: Sequence[tuple[Scene, Point]]

    @classmethod
    def of(cls, scene: Scene) -> "Page":
        """A page that one scene fills."""
        return cls(scene.printed_size, [(scene, 0)])


class ShownFigure(Figure):
    """A figure of some size in points, which a notebook shows though pyplot never saw it."""

    def __init__(self, size: Point, **settings: Any) -> None:
        super().__init__((size.real / 72, size.imag / 72), **settings)
        self._font_type = matplotlib.rcParams["pdf.fonttype"]

    def savefig(self, *arguments: Any, **settings: Any) -> None:
        """A PDF embeds its fonts in the way that was chosen for them when the figure was made."""
        with matplotlib.rc_context({"pdf.fonttype": self._font_type}):
            super().savefig(*arguments, **settings)

    def _repr_png_(self) -> bytes:
        self.savefig(file := io.BytesIO(), format="png", dpi=130)
        return file.getvalue()


@contextmanager
def matplotlib_settings(text: str) -> Iterator[None]:
    """Our settings for matplotlib, in place of the user's. `text` holds the words to be shown."""
    for name in ("matplotlib", "fontTools"):
        logging.getLogger(name).setLevel(logging.ERROR)
    with matplotlib.style.context("default"), warnings.catch_warnings():
        is_truetype = fonts.covering(text)
        matplotlib.rcParams["font.family"] = [fonts.FAMILY, *is_truetype, "serif"]
        matplotlib.rcParams["text.parse_math"] = False
        # Publishers ask for TrueType (42), but matplotlib would embed any other font as if it were.
        matplotlib.rcParams["pdf.fonttype"] = 42 if all(is_truetype.values()) else 3
        matplotlib.rcParams["svg.fonttype"] = "none"
        matplotlib.rcParams["svg.hashsalt"] = "the same in every run"
        warnings.simplefilter("ignore", UserWarning)  # `fonts.covering` reports missing glyphs
        yield


def saved(figure: Figure, kind: str, font: float) -> bytes:
    """A PDF, SVG or PNG without a date. The smaller the type, the finer the pixels."""
    dpi = min(_DPI * max(1, 10 / font), _MOST_PIXELS / max(figure.get_size_inches()))
    figure.savefig(file := io.BytesIO(), format=kind, dpi=dpi, metadata=_UNDATED[kind])
    return file.getvalue()


def to_pdf(pages: Sequence[Page], style: str) -> bytes:
    """A document of these pages."""
    text = "".join(scene.text() for page in pages for scene, _ in page.scenes)
    file = io.BytesIO()
    with matplotlib_settings(text), PdfPages(file, metadata=_UNDATED["pdf"]) as document:
        for page in pages:
            document.savefig(painted(page, style))
    return file.getvalue()


def painted(page: Page, style: str) -> Figure:
    """It must be made under `matplotlib_settings`."""
    figure = ShownFigure(page.size)
    for scene, corner in page.scenes:
        to_points = Affine2D().scale(scene.scale, -scene.scale)  # matplotlib's y runs upwards
        to_points.translate(corner.real, page.size.imag - corner.imag)
        transform = to_points.scale(1 / 72) + figure.dpi_scale_trans
        for item in scene.items:
            for part, appearance in primitives(item, style):
                if isinstance(part, Line):
                    _paint_line(figure, part, appearance, transform, scene.scale)
                else:
                    _paint_text(figure, part, appearance, transform, scene.scale)
    return figure


def _paint_line(
    figure: Figure, line: Line, appearance: Appearance, transform: Transform, scale: float
) -> None:
    fill = appearance.fill if line.closed else None
    dashes = [length / appearance.width for length in appearance.dashes]
    patch = PathPatch(
        _path(line),
        transform=transform,
        facecolor=fill or "none",
        edgecolor=appearance.line or "none",
        linewidth=appearance.width * scale,
        linestyle=(0, dashes) if dashes else "-",
        joinstyle="round",
    )
    figure.add_artist(patch)


def _paint_text(
    figure: Figure, text: Text, appearance: Appearance, transform: Transform, scale: float
) -> None:
    at = text.at + BASELINE * (1 if text.vertical else 1j)
    figure.text(
        at.real,
        at.imag,
        fonts.in_order(text.words),
        transform=transform,
        size=FONT_SIZE * scale,
        color=appearance.text,
        ha=text.align,
        rotation=90 if text.vertical else 0,
        rotation_mode="anchor",
    )


def _path(line: Line) -> Path:
    points = [(p.real, p.imag) for p in line.points]
    segment = Path.CURVE4 if line.curved else Path.LINETO
    codes = [Path.MOVETO] + [segment] * (len(points) - 1)
    if line.closed:
        points.append(points[0])
        codes.append(Path.CLOSEPOLY)
    return Path(points, codes)
