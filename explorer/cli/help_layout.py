"""How --help is laid out: options under titles, and lines that never break within a flag."""

import inspect
import textwrap
from collections.abc import Callable, Iterable, Sequence
from enum import Enum
from typing import Any

import click

_MARGIN, _OPTION_COLUMN = "  ", 24


class Section(Enum):
    """The titles under which options are listed, in the order of the help."""

    CHECK = "What to check"
    SHOW = "What to show"
    MEASURE = "What to measure"
    AUCTION = "The auction"
    MARKETS = "Generating markets"
    OUTPUT = "Output"
    LIMITS = "Limits and resuming"
    MARKET = "The market itself"
    READING = "Reading a file"

    def option(self, *flags: str, **settings: Any) -> Callable[..., Any]:
        """Like `click.option`, for an option that is listed under this title."""
        return click.option(*flags, cls=SectionedOption, section=self, **settings)


class SectionedOption(click.Option):
    """Each further line of its help is an entry of a list.

    The command gets it as a keyword, or with others in the dict that it goes `into`.
    """

    def __init__(
        self, flags: Sequence[str], *, section: Section, into: str = "", **settings: Any
    ) -> None:
        super().__init__(flags, **settings)
        self.section, self.into = section, into


class ExplainedArgument(click.Argument):
    """An argument with help, which click 8.4 lacks."""

    def __init__(self, names: Sequence[str], *, explanation: str, **settings: Any) -> None:
        super().__init__(names, **settings)
        self.explanation = explanation


class SectionedCommand(click.Command):
    """A command whose help explains its arguments, and then its options section by section."""

    def invoke(self, ctx: click.Context) -> Any:
        assert self.callback
        arguments = dict(ctx.params)
        for option in self.params:
            if isinstance(option, SectionedOption) and option.into:
                arguments.setdefault(option.into, {})[option.name] = arguments.pop(option.name)
        return ctx.invoke(self.callback, **arguments)

    def format_help_text(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        write_description(formatter, self.help or "")

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        rows: dict[Section, list[tuple[str, str]]] = {section: [] for section in Section}
        if arguments := [x for x in self.params if isinstance(x, ExplainedArgument)]:
            explained = [(x.human_readable_name, x.explanation) for x in arguments]
            write_list(formatter, "Input", explained)
        for parameter in self.get_params(ctx):
            if isinstance(parameter, click.Option) and (record := parameter.get_help_record(ctx)):
                # Only --help, which click adds, has no section of its own.
                rows[getattr(parameter, "section", Section.OUTPUT)].append(record)
        for section in Section:
            if rows[section]:
                write_list(formatter, section.value, rows[section])


def write_description(formatter: click.HelpFormatter, docstring: str) -> None:
    """Its paragraphs, filled. One that gives examples keeps its lines, so they can be copied."""
    for paragraph in inspect.cleandoc(docstring).split("\n\n"):
        if paragraph.startswith("Example: "):
            lines = paragraph.split("\n")
        else:
            lines = _wrapped(paragraph, formatter.width - len(_MARGIN))
        formatter.write_paragraph()
        formatter.write("".join(f"{_MARGIN}{line}\n" for line in lines))


def write_list(
    formatter: click.HelpFormatter,
    title: str,
    rows: Iterable[tuple[str, str]],
    column: int = _OPTION_COLUMN,
) -> None:
    """Terms, with their explanations from that column on. A long term has a line of its own."""
    formatter.write_paragraph()
    formatter.write_heading(title)
    width = formatter.width - column
    for term, explanation in rows:
        first, *entries = explanation.split("\n")
        lines = _wrapped(first, width)
        for entry in entries:
            lines += _wrapped(entry, width, hanging="  ")
        head = f"{_MARGIN}{term}  ".ljust(column)
        if len(head) > column:
            formatter.write(f"{head.rstrip()}\n")
            head = " " * column
        formatter.write(head + f"\n{' ' * column}".join(lines) + "\n")


def _wrapped(text: str, width: int, hanging: str = "") -> list[str]:
    held = text.replace("[default: ", "[default:\0")
    lines = textwrap.wrap(
        held, width, subsequent_indent=hanging, break_on_hyphens=False, break_long_words=False
    )
    return [line.replace("\0", " ") for line in lines]
