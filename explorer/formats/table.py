"""What every tabular format is reduced to, and the choices that settle how it is read."""

from dataclasses import dataclass, field
from decimal import Decimal
from typing import NamedTuple, TypeAlias

from explorer.auction.market import MAX_VALUES
from explorer.errors import ExplorerError, log, require_choice

MAX_BYTES = 32 << 20
MAX_CELLS = 4 * MAX_VALUES
"""A long table takes three cells for a value, and perhaps an index."""
MAX_NESTING = 8
LAYOUTS = ("matrix", "long")


class Cell(NamedTuple):
    """Text as it was typed, or a number from a format that has numbers."""

    content: str | Decimal
    row: int
    column: int

    @property
    def place(self) -> str:
        """Where a spreadsheet or an editor would show it."""
        return f"row {self.row}, column {self.column}"

    @property
    def text(self) -> str:
        """The content as a name."""
        return str(self.content)

    @property
    def is_empty(self) -> bool:
        """Whether it holds nothing, as opposed to zero."""
        return self.content == ""


Rows: TypeAlias = list[list[Cell]]


class Table(NamedTuple):
    """Rows of cells."""

    rows: Rows
    separator: str = ""
    bare: bool = False
    """Whether the format leaves no room for names, as in a pasted matrix."""
    headed: bool = False
    """Whether the format always starts with a header, as a data frame does."""


@dataclass(frozen=True)
class Reading:
    """The user's choices. None leaves the matter to the file."""

    header: bool | None = None
    row_names: bool | None = None
    size_line: bool | None = None
    layout: str | None = None
    decimal: str | None = None
    separator: str | None = None
    encoding: str | None = None
    sheet: str | None = None
    transpose: bool = False
    warnings: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        if self.layout is not None:
            require_choice("layout", self.layout, LAYOUTS)
        if self.decimal is not None:
            require_choice("decimal mark", self.decimal, (".", ","))

    def doubt(self, question: str, *, grave: bool) -> None:
        """Refuse to guess, or where the plain reading is by far the likelier, take it aloud."""
        if grave:
            raise ExplorerError(question)
        self.warnings.append(question)

    def give_warnings(self, source: str) -> None:
        """Pass the warnings on, once the market has been read."""
        for warning in self.warnings:
            log.warning("%s: %s", source, warning)


def require_cells(count: int) -> None:
    """Refuse a table before it is built."""
    if count > MAX_CELLS:
        raise ExplorerError(f"the table is past the limit of {MAX_VALUES:,} values")
