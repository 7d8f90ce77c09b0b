"""Scenes as PDF or PNG."""

import io
from collections.abc import Sequence
from typing import NamedTuple

from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.figure import Figure
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from matplotlib.transforms import Affine2D

from explorer.figures.render import canvas
from explorer.figures.render.scene import BASELINE, Line, Point, Scene, primitives
from explorer.figures.render.styles import FONT_SIZE

_SIDES = {-1: "left", 0: "center", 1: "right"}
_DPI, _MOST_PIXELS = 200, 7200


class PdfPage(NamedTuple):
    """A page of some size in points, and scenes with the places of their top left corners."""

    size: Point
    scenes: Sequence[tuple[Scene, Point]]

    @classmethod
    def of(cls, scene: Scene) -> "PdfPage":
        """A page that one scene fills."""
        return cls(scene.size * scene.scale, [(scene, 0)])


def to_png(scene: Scene, style: str) -> bytes:
    """A picture that is sharp in print, at the size that its header gives."""
    size, file = scene.size * scene.scale, io.BytesIO()
    dpi = min(
        _DPI * max(1, 10 / (FONT_SIZE * scene.scale)), 72 * _MOST_PIXELS / max(size.real, size.imag)
    )
    with canvas.matplotlib_settings(scene.text(), "png"):
        _figure(PdfPage.of(scene), style).savefig(file, format="png", dpi=dpi)
    return file.getvalue()


def to_pdf(sheets: Sequence[PdfPage], style: str) -> bytes:
    """A page for each sheet."""
    text, file = "".join(scene.text() for _, x in sheets for scene, _ in x), io.BytesIO()
    with (
        canvas.matplotlib_settings(text, "pdf"),
        PdfPages(file, metadata=canvas.UNDATED["pdf"]) as pages,
    ):
        for sheet in sheets:
            pages.savefig(_figure(sheet, style))
    return file.getvalue()


def _figure(sheet: PdfPage, style: str) -> Figure:
    figure = Figure((sheet.size.real / 72, sheet.size.imag / 72))
    for scene, corner in sheet.scenes:
        scale = scene.scale
        upwards = (
            Affine2D().scale(scale, -scale).translate(corner.real, sheet.size.imag - corner.imag)
        )
        frame = upwards.scale(1 / 72) + figure.dpi_scale_trans
        for item, appearance in (stroke for x in scene.items for stroke in primitives(x, style)):
            if isinstance(item, Line):
                patch = PathPatch(
                    _route(item),
                    transform=frame,
                    facecolor=(item.closed and appearance.fill) or "none",
                    edgecolor=appearance.line or "none",
                    linewidth=appearance.width * scale,
                    linestyle=(0, [x / appearance.width for x in appearance.dashes])
                    if appearance.dashes
                    else "-",
                    joinstyle="round",
                )
                figure.add_artist(patch)
                continue
            at = item.at + BASELINE * (1 if item.vertical else 1j)
            figure.text(
                at.real,
                at.imag,
                item.words,
                transform=frame,
                size=FONT_SIZE * scale,
                color=appearance.text,
                ha=_SIDES[item.side],
                rotation=90 * item.vertical,
                rotation_mode="anchor",
            )
    return figure


def _route(line: Line) -> Path:
    points = [(p.real, p.imag) for p in (*line.points, *line.points[: line.closed])]
    codes = [Path.MOVETO, *[Path.CURVE4 if line.curved else Path.LINETO] * (len(line.points) - 1)]
    return Path(points, codes + [Path.CLOSEPOLY] * line.closed)
