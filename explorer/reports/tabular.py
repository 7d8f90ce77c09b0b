"""One table, as LaTeX, CSV or Markdown. Users' text stays text in each."""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from itertools import chain
from typing import TypeAlias

from explorer.auction import amounts
from explorer.reading.documents import FORMAT
from explorer.reports.tex_tables import latex_table, unwrapped_setting
from explorer.reports.widths import Room

KINDS = ("tex", "csv", "md")
Value: TypeAlias = str | int | Decimal | float | None
"""Text, a number, or nothing."""
STAMP = f"auction-explorer table, format {FORMAT}"


@dataclass(frozen=True)
class Table:
    r"""Rows under a head. Columns that hold a number are set to the right.

    >>> print("".join(Table(["item", "price"], [["50% | off", 12]]).pieces("md", Room())))
    <!-- auction-explorer table, format 1 -->
    <BLANKLINE>
    | item | price |
    | --- | ---: |
    | 50% \| off | 12 |
    <BLANKLINE>
    """

    head: Sequence[str]
    rows: Iterable[Sequence[Value]]
    """An iterator is read once, and only `align` then sets a column to the right."""
    notes: Sequence[str] = ()
    """Lines that go under it, such as a key. CSV has no place for them."""
    align: str = ""
    """It has > for each further column that is set to the right."""
    title: str = ""
    """In a file, it is the first of the notes."""

    def pieces(self, kind: str, room: Room) -> Iterable[str]:
        """The file of one of `KINDS`. LaTeX is set to fit the room; the others come by the row."""
        if kind == "tex":
            whole = replace(self, rows=[*self.rows])
            return [latex_table(whole._printed, whole.sides, self._footnotes, room, STAMP)]
        return self._csv() if kind == "csv" else self._markdown()

    def fits(self, room: Room, *, roomy: bool = False) -> bool:
        """Whether LaTeX can set it with each row on one line.

        If it is `roomy`, a space within a cell cannot be taken for the gap between two.
        """
        setting = unwrapped_setting(self._printed, room)
        return setting is not None and (setting.gap >= 4 or not roomy)

    def body(self) -> Iterator[list[str]]:
        """The rows as text."""
        return ([*map(_words, row)] for row in self.rows)

    @property
    def _footnotes(self) -> Sequence[str]:
        return [f"{self.title}.", *self.notes] if self.title else self.notes

    @property
    def _printed(self) -> list[list[str]]:
        return [[*map(_in_print, row)] for row in (self.head, *self.rows)]

    @property
    def sides(self) -> str:
        """> for each column that is set to the right, and < for the others."""
        rows = self.rows if isinstance(self.rows, Sequence) else ()
        return "".join(
            ">" if self.align[k : k + 1] == ">" or any(_is_number(r[k]) for r in rows) else "<"
            for k in range(len(self.head))
        )

    def _csv(self) -> Iterator[str]:
        yield csv_line(["format", *self.head])
        for row in self.rows:
            yield csv_line(
                [FORMAT, *(PlainNumber(x) if isinstance(x, Decimal) else x for x in row)]
            )

    def _markdown(self) -> Iterator[str]:
        def safe(text: str) -> str:
            return re.sub(r"[\\`*_\[\]<>|&~$#@^]", r"\\\g<0>", text)

        rule = ["---:" if side == ">" else "---" for side in self.sides]
        yield f"<!-- {STAMP} -->\n\n"
        for row in chain([self.head, rule], self.body()):
            yield f"| {' | '.join(map(safe, row))} |\n"
        yield from (f"\n{safe(note)}\n" for note in self._footnotes)


class PlainNumber(Decimal):
    """A number to CSV, and never in exponent form."""

    def __str__(self) -> str:
        return amounts.text(self)


def _is_number(entry: Value) -> bool:
    return isinstance(entry, int | Decimal | float)


def _words(entry: Value) -> str:
    if isinstance(entry, int | Decimal):
        return amounts.text(entry)
    return "" if entry is None else str(entry)


def _in_print(entry: Value) -> str:
    return _words(entry).replace("-", "−") if _is_number(entry) else _words(entry)


def csv_line(cells: Iterable[object]) -> str:
    """One row. Text that a spreadsheet would take for a formula gets its mark of text."""
    row = [f"'{x}" if isinstance(x, str) and re.match(r"'*[-=+@]", x) else x for x in cells]
    odd = any(isinstance(x, str) and re.search(r"[;|#]|^0\d", x) for x in row)
    file = io.StringIO()
    csv.writer(
        file, lineterminator="\n", quoting=csv.QUOTE_ALL if odd else csv.QUOTE_MINIMAL
    ).writerow(row)
    return file.getvalue()
