"""The commands: they parse, call the library, and print."""

import importlib
import os
import sys
import traceback
from collections import UserDict
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any, NoReturn

import click

from explorer.cli import terminal
from explorer.runtime import memory, streams
from explorer.runtime.errors import ExplorerError, Incomplete
from explorer.runtime.version import VERSION

_CLOSED_PIPE, _OUR_FAULT = 141, 70


@contextmanager
def _closed_pipe() -> Iterator[None]:
    """click would exit with 1, which here means a violation."""
    try:
        yield
    except OSError as error:
        if not streams.is_closed_pipe(error):
            raise
        for stream in (sys.stdout, sys.stderr):
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
        sys.exit(_CLOSED_PIPE)


class _Commands(UserDict[str, Any]):
    """Commands by name. Only the module of the one that runs is imported."""

    def __getitem__(self, name: str) -> Any:
        return getattr(importlib.import_module(self.data[name]), name)


_NAMES = "show explore run prove count solve sets paths walk draw figures verify study generate"


class _Group(click.Group):
    def make_context(self, *arguments: Any, **more: Any) -> click.Context:
        with _closed_pipe():
            return super().make_context(*arguments, **more)

    def invoke(self, ctx: click.Context) -> Any:
        with _closed_pipe():
            return super().invoke(ctx)


@click.group(
    cls=_Group,
    commands=_Commands({name: f"explorer.cli.commands.{name}" for name in _NAMES.split()}),
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
@click.version_option(VERSION, message="auction-explorer %(version)s")
def explorer() -> None:
    """Walk every price path of an auction, with unit demand or with quantities.

    \b
    Example: explorer explore example1 -o figure.pdf
    Exit status: 0 all checks hold, 1 violated, 2 bad input, 3 incomplete.
    Completion:  eval "$(_EXPLORER_COMPLETE=bash_source explorer)" (or zsh_source, fish_source)
    """


def main(arguments: Sequence[str] | None = None) -> NoReturn:
    """Run a command, and turn whatever ends it into one line and an exit status."""
    streams.prepare()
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
    except (Exception, KeyboardInterrupt) as error:
        if memory.ran_out(error):
            status = terminal.fail("memory ran out", terminal.STATUS["incomplete"])
        elif isinstance(error, OSError):
            status = terminal.fail(error, terminal.BAD_INPUT)
        elif _is_interrupt(error):
            status = terminal.fail("interrupted", terminal.STATUS["incomplete"])
        else:
            traceback.print_exc()
            status = terminal.fail("this is a fault in auction-explorer itself", _OUR_FAULT)
    sys.exit(status)


def _is_interrupt(error: BaseException | None) -> bool:
    """click and half-imported libraries wrap Ctrl-C. click wraps the end of a file alike."""
    while error and not isinstance(error, KeyboardInterrupt):
        error = error.__cause__ or error.__context__
    return error is not None
