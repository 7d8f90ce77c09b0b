"""A rectangle of cells with the names of its rows and columns, and where each stands."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum, auto
from functools import cached_property
from typing import NamedTuple

from explorer.reading.words import folded
from explorer.runtime.errors import brief

PICK = "--range or --columns picks a part of the file"


class Row(NamedTuple):
    """A row of the source."""

    number: int
    cells: list[str]


class Label(NamedTuple):
    """The name of a row or a column, which may be empty, and its place: `row 4`."""

    name: str
    place: str
    question: str = ""
    """A form's whole heading, if the name is only a part of that."""

    def __str__(self) -> str:
        return f"{self.place} ({brief(self.name)})" if self.name else self.place


class Table(NamedTuple):
    """The cells, with a label for each row and for each column."""

    rows: Sequence[Sequence[str]]
    down: list[Label]
    across: list[Label]

    def place(self, row: int, column: int) -> str:
        """Where the user finds that cell."""
        return f"{self.down[row].place}, {self.across[column].place}"

    def column(self, position: int) -> list[str]:
        """The cell at that position in each row."""
        return [row[position] for row in self.rows]

    def with_rows(self, kept: Sequence[int]) -> "Table":
        """The table of just these rows."""
        return Table([self.rows[k] for k in kept], [self.down[k] for k in kept], self.across)

    def with_columns(self, kept: Sequence[int]) -> "Table":
        """The table of just these columns."""
        if kept == [*range(len(self.across))]:
            return self
        rows = [[row[k] for k in kept] for row in self.rows]
        return Table(rows, self.down, [self.across[k] for k in kept])

    def transposed(self) -> "Table":
        """The table whose rows are the columns."""
        return Table([*zip(*self.rows, strict=True)], self.across, self.down)


class Kind(Enum):
    """What a column holds. `RECORD` is what a form records besides the values, or nothing."""

    NUMBERS = auto()
    TEXT = auto()
    IDS = auto()
    RECORD = auto()


@dataclass(frozen=True, eq=False)
class Column:
    """A column of a table, with its cells in the rows of bids."""

    position: int
    label: Label
    cells: Sequence[str]
    kind: Kind

    @property
    def name(self) -> str:
        """Its heading."""
        return self.label.name

    @cached_property
    def recurs(self) -> bool:
        """Whether some cell comes twice."""
        return len({*map(folded, set(self.cells))}) < len(self.cells)
