"""The types that all readers share: a table as a `Grid` of cells, and the `ReadContext`."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from functools import lru_cache
from itertools import repeat
from typing import Any, NamedTuple, TypeAlias

from explorer.auction.amounts import Amount
from explorer.auction.validation import MAX_VALUES, require_size
from explorer.reading.tables.refusals import Advice, quoted
from explorer.runtime.errors import ExplorerError, brief, log, require_choice

MAX_BYTES = 32 << 20
MAX_CELLS = 4 * MAX_VALUES
"""A long table takes three cells for a value, and perhaps an index."""
MAX_NESTING = 8
LAYOUTS = ("matrix", "long")
SAY_ENCODING = "save the file as UTF-8, or give its --encoding"


class FailedFormula(str):
    """Why a workbook's cell has no value. It matters only if the cell is used."""


class TableCell(NamedTuple):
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


Rows: TypeAlias = list[list[TableCell]]
NO_PAIR = TableCell(Decimal("-inf"), 0, 0)
"""Stands for a pair that a sparse format leaves out."""


def row_of_cells(texts: list[str], row: int, first_column: int) -> list[TableCell]:
    """A row, without the spaces around its texts. Calling `TableCell` would be far slower."""
    fields = zip(map(str.strip, texts), repeat(row), _numbers(first_column, len(texts)))
    return [*map(tuple.__new__, repeat(TableCell), fields)]


@lru_cache(maxsize=1)
def _numbers(first: int, count: int) -> list[int]:
    """Rows of one length share these."""
    return [*range(first, first + count)]


class Grid(NamedTuple):
    """Rows of cells."""

    rows: Rows
    separator: str = ""
    values_only: bool = False
    """Whether the format leaves no room for names, as in a pasted matrix."""
    has_header: bool = False
    """Whether the format always starts with a header, as a data frame does."""
    has_names: bool = False
    """Whether the first row and column are known to be names, and all else to be values."""
    options_applied: bool = False
    """Whether --columns and --transpose were already applied, as they are for a graph."""
    rows_are_lines: bool = False
    """Whether the rows are numbered as the lines of the file."""
    sheet_label: str = ""
    """The sheet, for messages."""


@dataclass(frozen=True)
class ReadContext:
    """The user's options, and the notes collected on the way. None leaves a choice to the file."""

    header: bool | None = None
    row_names: bool | None = None
    size_line: bool | None = None
    layout: str | None = None
    decimal: str | None = None
    separator: str | None = None
    encoding: str | None = None
    sheet: str | None = None
    transpose: bool = False
    range: str | None = None
    columns: str | Sequence[str | int] | None = None
    subtract_from: Amount | None = None
    supply: str | bool | None = None
    quantity: str | bool | None = None
    """The name of their row and of their column. True if they are given apart from the table, and
    False if there are none."""
    reserve: str | None = None
    """The name of the row of reservation prices, if the user gave one."""
    warnings: list[str] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)
    """What is left out and cannot be data, such as a title."""
    captions: list[str] = field(default_factory=list)
    """Whatever may tell what the numbers are: titles, headings, the name of a variable."""
    long_tables: list["Grid"] = field(default_factory=list)
    """Any that was turned into a matrix."""
    hints: list[Advice] = field(default_factory=list)
    """Warnings that may also explain a refusal which follows."""

    def __post_init__(self) -> None:
        if self.layout is not None:
            require_choice("layout", self.layout, LAYOUTS)
        if self.decimal is not None:
            require_choice("decimal mark", self.decimal, (".", ","))

    def report_ambiguity(self, question: str, *, refuse: bool) -> None:
        """Refuse to guess, or only warn where the plain reading is by far the likelier."""
        if refuse:
            raise ExplorerError(question)
        self.warnings.append(question)

    def hint(self, advice: Advice) -> None:
        """Warn, and offer the advice again if the table is refused later."""
        self.warnings.append(advice.words)
        self.hints.append(advice)

    def with_options(self, **options: Any) -> "ReadContext":
        """For another reading of the source, with no notes yet."""
        return replace(
            self, warnings=[], remarks=[], captions=[], long_tables=[], hints=[], **options
        )

    def choose(self, kind: str, names: Collection[str], likely: Collection[str]) -> str:
        """The sheet or variable that was asked for, or else the only likely one."""
        if self.sheet is not None and self.sheet not in names:
            raise ExplorerError(
                f"no {kind} is named {brief(self.sheet)}: choose from {listing(names)}"
            )
        if self.sheet is None and not likely:
            raise ExplorerError("the file holds no values")
        if self.sheet is None and len(likely) > 1:
            raise ExplorerError(
                f"several {kind}s hold numbers ({listing(likely)}): "
                f"choose one, as with --sheet {quoted(next(iter(likely)))}"
            )
        chosen = next(iter(likely)) if self.sheet is None else self.sheet
        if self.sheet is None and (others := [name for name in names if name != chosen]):
            self.warnings.append(
                f"the {kind} {brief(chosen)} is read, and not {listing(others)}: see --sheet"
            )
        self.captions.append(chosen)
        return chosen

    def log_notes(self, source: str) -> None:
        """Log the remarks and the warnings, once the market has been read."""
        for remark in self.remarks:
            log.info("%s: %s", source, remark)
        for warning in self.warnings:
            log.warning("%s: %s", source, warning)


def listing(names: Collection[str], most: int = 24) -> str:
    """Names for a one-line message."""
    shown = ", ".join(brief(name) for name in [*names][:most])
    return shown + and_more(len(names) - most)


def and_more(count: int) -> str:
    """What follows a list in a message, if `count` of its entries are not shown."""
    return f" and {count:,} more" if count > 0 else ""


def letters(column: int) -> str:
    """A column as spreadsheets name it.

    >>> letters(1), letters(28), column_number("ab")
    ('A', 'AB', 28)
    """
    if column <= 0:
        return ""
    before, last = divmod(column - 1, 26)
    return letters(before) + chr(ord("A") + last)


def column_number(name: str) -> int:
    """The column that the letters name."""
    return sum((ord(x) - ord("A") + 1) * 26**k for k, x in enumerate(reversed(name.upper())))


def span(cells: Iterable[TableCell]) -> str:
    """The least range that holds the cells, as in B2:D5."""
    _, rows, columns = zip(*cells, strict=True)
    return f"{letters(max(1, min(columns)))}{max(1, min(rows))}:{letters(max(columns))}{max(rows)}"


def column_of(rows: Rows, position: int) -> list[TableCell]:
    """The cell at that position in each row."""
    return [row[position] for row in rows]


def from_pairs(
    bidders: Sequence[object], items: Sequence[object], pairs: Mapping[tuple[int, int], TableCell]
) -> Grid:
    """The table of a sparse format, whose pairs are positions among the names."""
    require_size(len(bidders), len(items))
    rows = [[TableCell(str(name), 0, 0) for name in ["", *items]]]
    rows += [[TableCell(str(name), 0, 0), *[NO_PAIR] * len(items)] for name in bidders]
    for (b, i), cell in pairs.items():
        rows[b + 1][i + 1] = cell
    return Grid(rows, has_names=True)


def require_cells(count: int) -> None:
    """Refuse a table before it is built."""
    if count > MAX_CELLS:
        raise ExplorerError(f"the table is past the limit of {MAX_VALUES:,} values")


def require_shape(height: int, width: int, context: ReadContext) -> None:
    """The same for a matrix, unless only a part of it is wanted or it is a long table."""
    require_cells(height * width)
    if not (context.range or context.columns or context.layout == "long"):
        require_market_size(height, width, context)


def require_market_size(height: int, width: int, context: ReadContext) -> None:
    """Refuse a matrix of too many bidders or items. Its rows are the items under --transpose."""
    if context.transpose:
        require_size(width, height)
    else:
        require_size(height, width)
