"""figures: rebuild a list of figures."""

import click

from explorer.cli import config
from explorer.cli.commands.draw import draw
from explorer.cli.help_layout import SectionedCommand
from explorer.reading import documents
from explorer.runtime.errors import ExplorerError, placed


@click.command(cls=SectionedCommand, short_help="Draw all the figures that a TOML file lists.")
@click.argument(
    "file",
    help="A TOML file that has one [[figure]] table for each figure, whose keys are market "
    "and the options of `explorer draw` without their dashes.",
    type=click.Path(),
)
@click.pass_context
def figures(context: click.Context, file: str) -> None:
    """Draw all the figures that a file lists, such as those of one paper.

    See docs/guides/figures.md. The example runs in the repository's folder.

    Example: explorer figures configs/figures.toml
    """
    entries = documents.read_settings(file, ["figure"]).get("figure")
    if not isinstance(entries, list) or not all(isinstance(entry, dict) for entry in entries):
        raise ExplorerError(f"{file} holds no [[figure]]")
    jobs = []
    for k, entry in enumerate(entries):
        with placed(f"{file}, figure {k + 1}"), config.refusals():
            defaults = config.defaults_from(entry, draw, file)
            jobs.append(draw.make_context("draw", [], parent=context, default_map=defaults))
    for k, job in enumerate(jobs):
        with placed(f"{file}, figure {k + 1}"), config.refusals(), job:
            draw.invoke(job)
