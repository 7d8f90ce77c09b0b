"""The commands: they parse, call the library, and print."""

import io
import os
import sys
import traceback
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any, NoReturn

import click

from explorer.cli import campaigns, figures, paths, prices, search, terminal, walk
from explorer.errors import ExplorerError
from explorer.search.watch import Incomplete

_CLOSED_PIPE, _OUR_FAULT = 141, 70


@contextmanager
def _closed_pipe() -> Iterator[None]:
    """click would exit with 1, which here means a violation."""
    try:
        yield
    except BrokenPipeError:
        for stream in (sys.stdout, sys.stderr):
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
        sys.exit(_CLOSED_PIPE)


class _Group(click.Group):
    def make_context(self, *arguments: Any, **more: Any) -> click.Context:
        with _closed_pipe():
            return super().make_context(*arguments, **more)

    def invoke(self, ctx: click.Context) -> Any:
        with _closed_pipe():
            return super().invoke(ctx)


@click.group(
    cls=_Group, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100}
)
@click.version_option(package_name="auction-explorer", message="auction-explorer %(version)s")
def explorer() -> None:
    """Walk every price path of an ascending auction with unit-demand bidders.

    \b
    Example: explorer explore example1 -o figure.pdf
    Exit status: 0 all checks hold, 1 violated, 2 bad input, 3 incomplete.
    Completion:  eval "$(_EXPLORER_COMPLETE=bash_source explorer)" (or zsh_source, fish_source)
    """


for _command in (
    *(search.explore, search.prove, prices.solve, prices.sets, paths.paths, walk.walk),
    *(figures.draw, figures.figures, campaigns.verify, campaigns.study, campaigns.generate),
):
    explorer.add_command(_command)


def main(arguments: Sequence[str] | None = None) -> NoReturn:
    """Run a command, and turn whatever ends it into one line and an exit status."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        with terminal.warnings_shown():
            status = explorer.main(arguments, "explorer", standalone_mode=False) or 0
    except click.exceptions.NoArgsIsHelpError as error:
        click.echo(error.format_message())
        status = terminal.BAD_INPUT
    except click.ClickException as error:
        status = terminal.fail(error.format_message(), terminal.BAD_INPUT)
    except Incomplete as error:
        status = terminal.fail(error, terminal.STATUS["incomplete"])
    except ExplorerError as error:
        status = terminal.fail(error, terminal.BAD_INPUT)
    except (click.Abort, MemoryError) as error:
        cause = "memory ran out" if isinstance(error, MemoryError) else "interrupted"
        status = terminal.fail(cause, terminal.STATUS["incomplete"])
    except OSError as error:
        status = terminal.fail(error, terminal.BAD_INPUT)
    except Exception:
        traceback.print_exc()
        status = terminal.fail("this is a fault in auction-explorer itself", _OUR_FAULT)
    sys.exit(status)
