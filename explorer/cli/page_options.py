"""The options that fit a figure or a table to the printed page."""

from typing import Any

import click

from explorer.cli.help_layout import Section
from explorer.cli.options import Decorator, together
from explorer.figures.render.options import DIRECTIONS
from explorer.figures.render.styles import STYLES
from explorer.reports import widths


def _checked(_: Any, option: click.Parameter, length: str | None) -> str | None:
    """A bad length is refused before any search."""
    if length is not None:
        widths.points(length, str(option.name))
    return length


width = Section.OUTPUT.option(
    "--width",
    metavar="LENGTH",
    callback=_checked,
    help="Fit the figure or table to this width, such as 3.4in or 8cm, with type of at least "
    f"{widths.SMALLEST_TYPE} pt.",
)
figure = together(
    width,
    Section.OUTPUT.option(
        "--height",
        metavar="LENGTH",
        callback=_checked,
        help="Make the figure at most this high, such as 10cm.",
    ),
    Section.OUTPUT.option(
        "--legend/--no-legend",
        default=True,
        help="Include the figure's caption and legend (the default), or leave them out.",
    ),
)
graph_figure = together(
    figure,
    Section.OUTPUT.option(
        "--direction",
        type=click.Choice(DIRECTIONS),
        help="Lay a graph out from top to bottom (down) or from left to right. The default is "
        "down, unless right fits the given --width and --height better.",
    ),
)


def style(default: str) -> Decorator:
    """--style, which also takes the American spelling."""
    return Section.OUTPUT.option(
        "--style",
        type=click.Choice([*STYLES, "color"]),
        default=default,
        show_default=True,
        callback=lambda _, __, name: "colour" if name == "color" else name,
        help="Draw in black and white (print), or in colours that colour-blind readers can tell "
        "apart.",
    )
