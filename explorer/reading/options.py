"""The state of one reading: the user's flags, what the format says, and the notes."""

import csv
import logging
import re
import shlex
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field
from typing import Any

from explorer.auction.validation import finite_amount
from explorer.reading.words import folded
from explorer.runtime.errors import ExplorerError, brief, require_choice

LAYOUTS = ("matrix", "long")
_NUMBERS = re.compile(r"[(\[]?\s*[-+.]?\d[-+.\deE_,;\s]*[)\]]?")
_LAST_ROW, _LAST_COLUMN = 10**7, 10**5


@dataclass
class Reading:
    """The flags are those of `read_market`. None leaves a choice to the file."""

    header: bool | None = None
    row_names: bool | None = None
    size_line: bool | None = None
    transpose: bool | None = None
    hidden: bool | None = None
    layout: str | None = None
    decimal: str | None = None
    separator: str | None = None
    encoding: str | None = None
    sheet: str | None = None
    range: str | None = None
    columns: Any = None
    keep: Any = None
    leave_out: Any = None
    """Each is made a list of names."""
    subtract_from: Any = None
    as_values: bool = False
    reserve: str | bool | None = None
    supply: str | bool | None = None
    quantity: str | bool | None = None
    """Each is the name of its row or column; True if its numbers are given; False for none."""
    is_trusted: bool = False
    """Whether the source is a Python object or --values, which raise no doubt."""
    is_freehand: bool = True
    """Whether a person may have laid the table out, with titles or a size line around it."""
    captions: list[str] = field(default_factory=list)
    """Whatever may tell what the numbers are: titles, headings, the name of a variable."""
    may_be_ranks: bool = field(init=False)
    """Whether no flag has said otherwise. It is fixed before a format sets the layout."""
    may_have_noise: bool = True
    """False for a table whose numbers are all short."""
    is_form: bool = False
    """Whether the header is that of a form or a survey."""
    settings: dict[str, str] = field(default_factory=dict)
    """The tick and the unit, if a table gives them."""
    notes: list[tuple[int, str]] = field(default_factory=list)
    found: set[str] = field(default_factory=set)
    """The names in flags that a row or a column has answered to."""

    def __post_init__(self) -> None:
        if self.layout is not None:
            require_choice("layout", self.layout, LAYOUTS)
        if self.decimal is not None:
            require_choice("decimal mark", self.decimal, (".", ","))
        for option in ("columns", "keep", "leave_out"):
            setattr(self, option, _listed(getattr(self, option), option.replace("_", "-")))
        if self.subtract_from is not None:
            self.subtract_from = finite_amount(self.subtract_from, "--subtract-from")
        self.may_be_ranks = not self.as_values and self.layout != "matrix"

    def assume(self, **known: Any) -> None:
        """Take what a program's format says of its table, where no flag says otherwise."""
        self.is_freehand = False
        for flag, value in known.items():
            if getattr(self, flag) is None:
                setattr(self, flag, value)

    def assume_bare(self) -> None:
        """The format has no room for names."""
        self.assume(header=False, row_names=False)

    def doubt(self, message: str) -> None:
        """Refuse a file that can be read in two ways. A trusted source is read in the plain way."""
        if not self.is_trusted:
            raise ExplorerError(message)

    def note(self, what: str, *, is_minor: bool = False) -> None:
        """Name what is left out. Only `show` tells of what is minor, such as a title."""
        self.notes.append((logging.INFO if is_minor else logging.WARNING, f"left out {what}"))

    def names(self, given: Iterable[object], name: str) -> bool:
        """Whether the name is among those that a flag gives."""
        hits = {x for x in given if isinstance(x, str) and folded(x) == folded(name)}
        self.found |= hits
        return bool(hits)

    def choose(self, kind: str, names: Collection[str], likely: Collection[str]) -> str:
        """The sheet or variable that --sheet names, or else the only likely one."""
        if self.sheet is not None and self.sheet not in names:
            raise ExplorerError(
                f"no {kind} is named {brief(self.sheet)}: choose from {listing(names)}"
            )
        if self.sheet is None and not likely:
            raise ExplorerError("the file holds no values")
        chosen = next(iter(likely)) if self.sheet is None else self.sheet
        if self.sheet is None and len(likely) > 1:
            raise ExplorerError(
                f"several {kind}s hold numbers ({listing(likely)}): choose one, as with "
                f"{flag('sheet', chosen)}"
            )
        if self.sheet is None and (others := [name for name in names if name != chosen]):
            self.note(f"the {kind} {listing(others)}")
        self.captions.append(chosen)
        return chosen


def area(text: str | None) -> tuple[range, range]:
    """The numbers of the rows and of the columns in a range. What it does not say is open.

    >>> area("b2:D5")
    (range(2, 6), range(2, 5))
    """
    if text is None:
        return range(1, _LAST_ROW), range(1, _LAST_COLUMN)
    from openpyxl.utils.cell import range_boundaries

    try:
        left, top, right, bottom = range_boundaries(str(text).strip().upper())
        rows = sorted((top or 1, bottom or _LAST_ROW))
        columns = sorted((left or 1, right or _LAST_COLUMN))
    except ValueError:
        raise ExplorerError(f"{brief(text)} is not a range such as B2:D5, B:D or 2:5") from None
    return range(rows[0], rows[1] + 1), range(columns[0], columns[1] + 1)


def _listed(given: Any, option: str) -> list[str]:
    """The names in a flag such as --columns. One that holds a comma stands in double quotes."""
    if given is None:
        return []
    names = given if isinstance(given, Iterable) else []
    if isinstance(given, str):
        names = next(csv.reader([" ".join(given.split())[:100_000]], skipinitialspace=True), [])
    names = [str(name).strip() for name in names]
    if not names or not all(names):
        raise ExplorerError(f"--{option} takes names with commas between them, not {brief(given)}")
    return names


def name_or_numbers(given: Any, *, is_column: bool = False) -> tuple[str | bool | None, Any]:
    """Split --supply or --quantity into what the `Reading` needs, and any numbers.

    >>> [name_or_numbers(x, is_column=True) for x in ("2", "each=2", "2,1")]
    [('2', None), (True, '2'), (True, ['2', '1'])]
    """
    if not isinstance(given, str):
        return (given, None) if given is None or given is False else (True, given)
    if each := re.fullmatch(r"each\s*=\s*(.*)", given.strip(), re.IGNORECASE):
        return True, each[1]
    numbers = re.split(r"[\s,;]+", given.strip("()[] "))
    if not _NUMBERS.fullmatch(given.strip()) or (is_column and len(numbers) == 1):
        return given, None
    if any(re.fullmatch(r"0\d\d", number) for number in numbers[1:]):
        raise ExplorerError(f"commas part the numbers of {brief(given)}: write no thousands marks")
    return True, numbers if len(numbers) > 1 else numbers[0]


def flag(option: str, value: str) -> str:
    """A flag as the user would type it."""
    value = " ".join(value.split())
    if option in ("keep", "leave-out", "columns") and re.search('[,"]', value):
        value = '"' + value.replace('"', '""') + '"'
    return f"--{option} {shlex.quote(value)}"


def listing(names: Collection[str], most: int = 24) -> str:
    """Names for a one-line message."""
    return ", ".join(brief(name) for name in [*names][:most]) + and_more(len(names) - most)


def and_more(count: int) -> str:
    """What follows a list in a message, if `count` of its entries are not shown."""
    return f" and {count:,} more" if count > 0 else ""
