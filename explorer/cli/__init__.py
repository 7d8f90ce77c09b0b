"""The commands: they parse, call the library, and print."""

import importlib
import io
import os
import sys
import traceback
from collections import UserDict
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from errno import EINVAL
from itertools import chain
from typing import Any, NoReturn

import click

from explorer.cli import help_layout, terminal
from explorer.runtime import memory, ownership
from explorer.runtime.errors import ExplorerError, Incomplete
from explorer.runtime.version import VERSION

_CLOSED_PIPE, _OUR_FAULT = 141, 70


@contextmanager
def _closed_pipe() -> Iterator[None]:
    """click would exit with 1, which here means a violation."""
    try:
        yield
    except OSError as error:
        as_on_windows = sys.platform == "win32" and error.errno == EINVAL and not error.filename
        if not (isinstance(error, BrokenPipeError) or as_on_windows):
            raise
        for stream in (sys.stdout, sys.stderr):
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
        sys.exit(_CLOSED_PIPE)


class _Commands(UserDict[str, Any]):
    """Commands by name. Only the module of the one that runs is imported."""

    def __getitem__(self, name: str) -> Any:
        return getattr(importlib.import_module(self.data[name]), name)


_COMMANDS = {
    "Look at one market": ("show", "solve", "sets"),
    "Follow one path of the auction": ("run", "walk", "check"),
    "Check all paths in one market": ("explore", "prove", "paths", "count"),
    "Work with many markets": ("verify", "find", "study", "generate"),
    "Draw figures": ("draw", "figures"),
}
_MANUAL = """\
\b
The manual is in the docs/ folder of the repository. Start with:
  docs/tutorial.md  The paper's Example 1, step by step.
  docs/guides/      A worked example of each task.
  docs/commands.md  The commands, and how to set up shell completion.
  docs/glossary.md  The words that the reports use.
"""


class _Group(click.Group):
    def make_context(self, *arguments: Any, **more: Any) -> click.Context:
        with _closed_pipe():
            return super().make_context(*arguments, **more)

    def invoke(self, ctx: click.Context) -> Any:
        with _closed_pipe():
            return super().invoke(ctx)

    def get_help(self, ctx: click.Context) -> str:
        groups = {title: [self.commands[x] for x in names] for title, names in _COMMANDS.items()}
        return help_layout.help_page(self, ctx, groups)


@click.group(
    cls=_Group,
    commands=_Commands(
        {name: f"explorer.cli.commands.{name}" for name in chain(*_COMMANDS.values())}
    ),
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    epilog=_MANUAL,
)
@click.version_option(VERSION, message="auction-explorer %(version)s")
def explorer() -> None:
    """Check where the price paths of an auction end, with unit demand or with quantities.

    In each round the auctioneer chooses a set of items and moves their prices. These commands
    follow one such path or all of them, and compare the end with the minimum Walrasian prices,
    p^min. They take any auction that you write, too. For a command's options and examples, run
    `explorer COMMAND --help`.

    Example: explorer explore example1 -o figure.pdf

    The exit status is 0 if all checks hold, 1 if a claim is violated, 2 for bad input, and 3 if
    the run is incomplete.
    """


def _prepare_streams() -> None:
    """Make a closed stream an empty one, and have the others write UTF-8, as files of ours are."""
    for name, mode in (("stdin", "r"), ("stdout", "w"), ("stderr", "w")):
        if getattr(sys, name) is None:
            setattr(sys, name, os.fdopen(os.open(os.devnull, os.O_RDWR), mode))
        if mode == "w" and isinstance(stream := getattr(sys, name), io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")


def main(arguments: Sequence[str] | None = None) -> NoReturn:
    """Run a command, and turn whatever ends it into one line and an exit status."""
    _prepare_streams()
    try:
        with terminal.warnings_shown(), ownership.one_command():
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
