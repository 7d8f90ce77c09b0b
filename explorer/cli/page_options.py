"""The options that fit a figure or a table to the printed page."""

from typing import Any

import click

from explorer.cli.options import Decorator, together
from explorer.figures.render.options import DIRECTIONS
from explorer.figures.render.styles import STYLES
from explorer.reports import widths


def _checked(_: Any, option: click.Parameter, length: str | None) -> str | None:
    """A bad length is refused before any search."""
    if length is not None:
        widths.points(length, str(option.name))
    return length


width = click.option(
    "--width",
    metavar="LENGTH",
    callback=_checked,
    help=f"Fit 3.4in or 8cm, say, with type of {widths.SMALLEST_TYPE} pt or more.",
)
figure = together(
    width,
    click.option(
        "--height",
        metavar="LENGTH",
        callback=_checked,
        help="Make the figure no higher than this, such as 10cm.",
    ),
    click.option("--legend/--no-legend", default=True, help="With its caption and legend."),
)
graph_figure = together(
    figure,
    click.option(
        "--direction",
        type=click.Choice(DIRECTIONS),
        help="The way that a graph's arcs run.  [default: down, or right if that fits better]",
    ),
)


def style(default: str) -> Decorator:
    """--style, which also takes the American spelling."""
    return click.option(
        "--style",
        type=click.Choice([*STYLES, "color"]),
        default=default,
        show_default=True,
        callback=lambda _, __, name: "colour" if name == "color" else name,
        help="Black and white, or colours that are safe for colour-blind readers.",
    )
