"""The commands: they parse, call the library, and print."""

import importlib
import os
import sys
import traceback
from collections import UserDict
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import chain
from typing import Any, NoReturn

import click

from explorer.cli import help_layout, terminal
from explorer.runtime import memory, ownership, streams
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


_COMMANDS = {
    "Look at one market": ("show", "solve", "sets"),
    "Follow one path of the auction": ("run", "walk", "check"),
    "Check all paths in one market": ("explore", "prove", "paths", "count"),
    "Work with many markets": ("verify", "find", "study", "generate"),
    "Draw figures": ("draw", "figures"),
}
_MANUAL = (
    ("docs/tutorial.md", "Start here: the paper's Example 1, step by step."),
    ("docs/guides/rule.md", "Check a rule of your own."),
    ("docs/guides/auction.md", "Model an auction of your own."),
    ("docs/guides/conjecture.md", "Test or prove a conjecture."),
    ("docs/guides/comparing.md", "Compare rules and auctions."),
    ("docs/guides/quantities.md", "Sell several units of an item."),
    ("docs/guides/marking.md", "Set and mark an exercise."),
    ("docs/guides/figures.md", "Make figures and tables for a paper."),
    ("docs/commands.md", "Look up a command, or set up shell completion."),
    ("docs/glossary.md", "Look up a word."),
)


class _Group(click.Group):
    def make_context(self, *arguments: Any, **more: Any) -> click.Context:
        with _closed_pipe():
            return super().make_context(*arguments, **more)

    def invoke(self, ctx: click.Context) -> Any:
        with _closed_pipe():
            return super().invoke(ctx)

    def format_help_text(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        help_layout.write_description(formatter, self.help or "")

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        for title, names in _COMMANDS.items():
            rows = [(name, self.commands[name].short_help or "") for name in names]
            help_layout.write_list(formatter, title, rows, column=12)
        title = "The manual is in the docs/ folder of the repository"
        help_layout.write_list(formatter, title, _MANUAL, column=29)


@click.group(
    cls=_Group,
    commands=_Commands(
        {name: f"explorer.cli.commands.{name}" for name in chain(*_COMMANDS.values())}
    ),
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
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


def main(arguments: Sequence[str] | None = None) -> NoReturn:
    """Run a command, and turn whatever ends it into one line and an exit status."""
    streams.prepare()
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
