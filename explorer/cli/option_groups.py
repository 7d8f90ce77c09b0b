"""Options that travel together, as dataclasses. A field has the name of its option."""

import functools
from dataclasses import dataclass, fields
from typing import Any

from explorer.api.names import find_specification
from explorer.auction.auction import Specification
from explorer.cli.options import Command, Decorator


def grouped(**groups: type) -> Decorator:
    """Pass a command these dataclasses in place of the options that are their fields."""

    def decorate(command: Command) -> Command:
        @functools.wraps(command)
        def with_groups(*arguments: Any, **options: Any) -> Any:
            for name, group in groups.items():
                keys = [field.name for field in fields(group) if field.name in options]
                options[name] = group(**{key: options.pop(key) for key in keys})
            return command(*arguments, **options)

        return with_groups

    return decorate


@dataclass(frozen=True)
class AuctionOptions:
    """Which auction, in the user's words."""

    rule: str = "ed"
    step: str = "long"
    auction: str = "ascending"
    start: list[str] | None = None
    trust_code: bool = False

    def specification(self) -> Specification:
        """The auction that they describe."""
        return find_specification(self.rule, self.step, self.auction, self.start, self.trust_code)


@dataclass(frozen=True)
class LimitOptions:
    """How much one search may take."""

    jobs: int | None = None
    max_states: int | None = None
    max_cells: int | None = None
    max_seconds: int | None = None
    max_memory: int | None = None


@dataclass(frozen=True)
class PageOptions:
    """How a figure or a table sits on the page."""

    width: str | None = None
    height: str | None = None
    direction: str | None = None
    legend: bool = True
