"""Printing: reports on standard output; warnings, errors and progress on standard error."""

import logging
import os
import re
import shlex
import sys
import textwrap
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager, redirect_stdout
from typing import Any

import click
from rich.cells import cell_len

from explorer.auction import amounts
from explorer.reports import exact_json
from explorer.runtime.errors import log
from explorer.runtime.progress import Progress, with_progress

STATUS = {"verified": 0, "violated": 1, "incomplete": 3}
BAD_INPUT = 2
_COLOURS = {"verified": "green", "violated": "red", "incomplete": "yellow"}


def say(*lines: object) -> None:
    """Print lines of a report."""
    click.echo("\n".join(map(str, lines)))


def filled(line: str) -> str:
    """A long line of a report, folded at spaces."""
    return textwrap.fill(
        line, 100, subsequent_indent="  ", break_on_hyphens=False, break_long_words=False
    )


def say_assumed(assumptions: Iterable[str]) -> None:
    """Print what a verdict takes on trust."""
    for words in assumptions:
        say(filled(f"assumed: {words}"))


def coloured(status: str) -> str:
    """A status word, in its colour where colour is welcome."""
    plain = os.environ.get("NO_COLOR") or status not in _COLOURS
    return status if plain else click.style(status, fg=_COLOURS[status], bold=True)


def verdict(status: str, words: object, step: str | None) -> str:
    """A verdict holds for one kind of step, and the default differs. So it names the step."""
    steps = "steps of any length" if step == "any" else f"{step} steps"
    return f"{coloured(status)}: {words}" + (f" ({steps})" if step else "")


def table(rows: Iterable[Sequence[object]], align: str = "") -> str:
    """Columns that line up. `align` has > for each column that is set to the right."""
    texts = [[str(cell) for cell in row] for row in rows]
    sizes = [[_width(text) for text in row] for row in texts]
    widths = [max(column) for column in zip(*sizes, strict=True)]
    lines = []
    for row, row_sizes in zip(texts, sizes, strict=True):
        gaps = [" " * (width - size) for width, size in zip(widths, row_sizes, strict=True)]
        cells = zip(row, gaps, align.ljust(len(row)), strict=False)
        lines.append("  ".join(g + x if side == ">" else x + g for x, g, side in cells).rstrip())
    return "\n".join(lines)


def _width(text: str) -> int:
    return len(text) if text.isascii() and text.isprintable() else cell_len(click.unstyle(text))


def say_json(document: Mapping[str, object]) -> None:
    """Print one JSON object, in UTF-8 whatever the terminal's encoding."""
    for piece in exact_json.pieces(document):
        click.echo(piece.encode(errors="replace"), nl=False)


def note(message: object) -> None:
    """Tell the user something that is no part of the report."""
    print(message, file=sys.stderr, flush=True)


def fail(cause: object, status: int) -> int:
    """Print an error as one line, and return the exit status."""
    note(f"Error: {' '.join(str(cause).split())}")
    return status


@contextmanager
def warnings_shown() -> Iterator[None]:
    """Print each of the library's warnings once."""
    given: set[str] = set()

    class Handler(logging.Handler):
        def emit(self, record: logging.LogRecord) -> None:
            if (message := record.getMessage()) not in given:
                given.add(message)
                note(f"Note: {message}")

    log.addHandler(handler := Handler())
    try:
        yield
    finally:
        log.removeHandler(handler)


@contextmanager
def progress(also: Callable[[Progress], Progress] | None = None) -> Iterator[None]:
    """Show a bar on a terminal once a run has taken a moment. Ctrl-C gives the figures so far."""
    bar: Any = None

    def show(now: Progress) -> None:
        nonlocal bar
        now = also(now) if also else now
        if now.seconds > 0.4 and sys.stderr.isatty():
            bar = bar or stack.enter_context(_bar())
            speed = f"{now.done / now.seconds:,.0f}/s"
            text = f"{now.done:,} {now.noun}, {speed}"
            if now.noun == "states":
                text = f"{now.position:,} of {now.goal:,} ticks, {text}"
            elif now.noun == "cells":
                text = f"{now.goal:,} cells found, {now.done:,} done, {speed}"
            share = now.position / max(now.goal, 1)
            if now.total:
                share = now.done / now.total
                left = duration(now.seconds_left)  # it comes first, since a long line is cut
                text = f"{left} left, {now.done:,} of {now.total:,} {now.noun}"
            bar.update(bar.task_ids[0], description=text, completed=share, total=1)

    # What a user's rule or claim prints is no part of the report.
    with ExitStack() as stack, with_progress(show), redirect_stdout(sys.stderr):
        yield


def duration(seconds: int) -> str:
    """A time that is only a guess.

    >>> duration(50), duration(7200), duration(10**20)
    ('about 50 seconds', 'about 2 hours', 'over 10^12 years')
    """
    for name, size in (("year", 31_557_600), ("day", 86_400), ("hour", 3600), ("minute", 60)):
        if seconds >= size * 10**6:
            return f"over 10^{len(amounts.text(seconds // size)) - 1} {name}s"
        if seconds >= 2 * size:
            return f"about {seconds // size:,} {name}s"
    return f"about {max(2, seconds)} seconds"


def _bar() -> Any:
    import rich.console
    import rich.progress

    columns = rich.progress.BarColumn(24), rich.progress.TextColumn("{task.description}")
    console = rich.console.Console(stderr=True)
    bar = rich.progress.Progress(*columns, console=console, transient=True, redirect_stdout=False)
    bar.add_task("")
    return bar


def command_line(words: Iterable[str]) -> str:
    """A command to paste into this system's shell. cmd and PowerShell both take double quotes."""
    return " ".join(map(_for_windows if sys.platform == "win32" else shlex.quote, words))


def _for_windows(word: str) -> str:
    if re.fullmatch(r"[\w./\\:+-]+", word):
        return word
    escaped = re.sub(r'(\\*)("|\Z)', lambda x: x[1] * 2 + x[2] * 2, word)
    return f'"{escaped}"'
