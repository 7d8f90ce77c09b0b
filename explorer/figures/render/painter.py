"""Scenes as PDF or PNG, painted by matplotlib."""

import io
import logging
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import NamedTuple

import matplotlib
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


class Page(NamedTuple):
    """A page of some size in points, and scenes with the places of their top left corners."""

    size: Point
    scenes: Sequence[tuple[Scene, Point]]

    @classmethod
    def of(cls, scene: Scene) -> "Page":
        """A page that one scene fills."""
        return cls(scene.printed_size, [(scene, 0)])


def to_png(scene: Scene, style: str) -> bytes:
    """A picture that is sharp in print, at the size that its header gives."""
    page = Page.of(scene)
    sharp_dpi = _DPI * max(1, 10 / (FONT_SIZE * scene.scale))
    most_dpi = 72 * _MOST_PIXELS / max(page.size.real, page.size.imag)
    file = io.BytesIO()
    with matplotlib_settings(scene.text(), "png"):
        _figure(page, style).savefig(file, format="png", dpi=min(sharp_dpi, most_dpi))
    return file.getvalue()


def to_pdf(pages: Sequence[Page], style: str) -> bytes:
    """A document of these pages. It has no date, so that it is the same in every run."""
    text = "".join(scene.text() for page in pages for scene, _ in page.scenes)
    file = io.BytesIO()
    with (
        matplotlib_settings(text, "pdf"),
        PdfPages(file, metadata={"CreationDate": None}) as document,
    ):
        for page in pages:
            document.savefig(_figure(page, style))
    return file.getvalue()


@contextmanager
def matplotlib_settings(text: str, kind: str) -> Iterator[None]:
    """Our settings for matplotlib, in place of the user's. `text` holds the words to be shown."""
    families = [fonts.FAMILY, *fonts.covering(text, kind), "serif"]
    for name in ("matplotlib", "fontTools"):
        logging.getLogger(name).setLevel(logging.ERROR)
    with matplotlib.rc_context(), warnings.catch_warnings():
        matplotlib.rcdefaults()
        matplotlib.rcParams["font.family"] = families
        matplotlib.rcParams["text.parse_math"] = False
        matplotlib.rcParams["text.usetex"] = False
        matplotlib.rcParams["pdf.fonttype"] = 42  # TrueType, which publishers ask for
        warnings.simplefilter("ignore", UserWarning)  # `fonts.covering` reports missing glyphs
        yield


def _figure(page: Page, style: str) -> Figure:
    figure = Figure((page.size.real / 72, page.size.imag / 72))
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
        text.words,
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
