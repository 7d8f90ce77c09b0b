"""Refusals that other options may avoid, and the advice that names those options."""

import shlex
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from explorer.runtime.errors import ExplorerError


class Advice(NamedTuple):
    """A way on from a refusal. It is shown only if the source can be read with its options."""

    lead: str
    """The words before the flags, such as "if the first row holds names,"."""
    options: Mapping[str, Any]
    """Fields of the `ReadContext`. Empty if the lead is all, and names no flag."""
    cause: str = ""
    """A better cause than the refusal's own, if this advice proves right."""

    @classmethod
    def say(cls, lead: str, cause: str = "", /, **options: Any) -> "Advice":
        """The same, with the options as keywords."""
        return cls(lead, options, cause)

    @property
    def words(self) -> str:
        """The advice as the user reads it."""
        return f"{self.lead} say {flags(self.options)}" if self.options else self.lead


class Misfit(ExplorerError):
    """A part of the source does not fit the way in which the rest was read."""

    def __init__(
        self, cause: str, row: int = 0, column: int = 0, advice: Iterable[Advice] = ()
    ) -> None:
        super().__init__(cause)
        self.row = row
        self.column = column
        self.advice = [*advice]


class Doubt(Misfit):
    """The source may mean several things. Its advice has one lead for each, and all are shown."""


class Wrapped(Misfit):
    """A document has its table under a key."""


class OddLength(Misfit):
    """A row is longer or shorter than the others."""


class NotANumber(Misfit):
    """A cell among the values holds something else."""


class BadName(Misfit):
    """A name is missing or repeated."""


def flags(options: Mapping[str, Any]) -> str:
    """The options as the command line spells them.

    >>> flags({"columns": "Room 1,Room 2", "row_names": False, "header": True})
    "--columns 'Room 1,Room 2' --no-row-names --header"
    """
    words = []
    for option, value in options.items():
        name = option.replace("_", "-")
        if isinstance(value, bool):
            words.append(f"--{name}" if value else f"--no-{name}")
        else:
            words.append(f"--{name} {quoted(value)}")
    return " ".join(words)


def quoted(argument: str) -> str:
    """A flag's value as it must be typed into a shell."""
    return shlex.quote(" ".join(argument.split()))
