"""The titles under which --help lists options, and how options reach a command.

cloup lays the help out. It is imported only for that, since it would slow each start by a tenth.
"""

import textwrap
from collections.abc import Callable, Iterable, Mapping, Sequence
from enum import Enum
from functools import partial
from typing import Any

import click


class Section(Enum):
    """The titles, in the order of the help."""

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

    group: object
    """Where cloup looks for its title."""

    def __init__(
        self, flags: Sequence[str], *, section: Section, into: str = "", **settings: Any
    ) -> None:
        super().__init__(flags, **settings)
        self.section, self.into = section, into

    def get_help_record(self, ctx: click.Context) -> Any:
        record = super().get_help_record(ctx)
        return record and (record[0], partial(_wrapped, record[1]))


class SectionedCommand(click.Command):
    """A command whose options have titles."""

    def invoke(self, ctx: click.Context) -> Any:
        assert self.callback
        arguments = dict(ctx.params)
        for option in self.params:
            if isinstance(option, SectionedOption) and option.into:
                arguments.setdefault(option.into, {})[option.name] = arguments.pop(option.name)
        return ctx.invoke(self.callback, **arguments)

    def get_help(self, ctx: click.Context) -> str:
        return help_page(self, ctx)


def help_page(
    command: click.Command,
    ctx: click.Context,
    commands: Mapping[str, Iterable[click.Command]] | None = None,
) -> str:
    """With its options under their titles, and any `commands` under theirs."""
    import cloup

    groups = {section: cloup.OptionGroup(section.value) for section in Section}
    for option in command.params:
        if isinstance(option, SectionedOption):
            option.group = groups[option.section]
    page: cloup.Command = (cloup.Group if commands else cloup.Command)(
        command.name,
        params=command.params,
        help=(command.help or "").replace("Example:", "\b\n    Example:", 1),
        epilog=command.epilog,
        formatter_settings={"col1_max_width": 20},
        context_settings=command.context_settings,
    )
    page.option_groups = [group for group in groups.values() if group.options]
    if commands and isinstance(page, cloup.Group):
        for title, members in commands.items():
            page.section(title, *members)
    return page.get_help(cloup.Context(page, ctx.parent, ctx.info_name, **page.context_settings))


def _wrapped(text: str, width: int) -> str:
    """click would run a list together, and break a flag at its hyphen. It leaves what has \\b."""
    wrap = partial(textwrap.wrap, width=width, break_on_hyphens=False)
    first, *entries = text.split("\n")
    lines = [*wrap(first), *(line for x in entries for line in wrap(x, subsequent_indent="  "))]
    return "\n".join(["\b", *lines]) if len(text) > width or entries else text
