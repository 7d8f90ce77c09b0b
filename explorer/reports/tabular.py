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
from explorer.reports import widths
from explorer.reports.tex import breadth, prelude, tex

KINDS = ("tex", "csv", "md")
Value: TypeAlias = str | int | Decimal | float | None
"""Text, a number, or nothing."""
STAMP = f"auction-explorer table, format {FORMAT}"
_ROOMY = (9, 4)
_SIZES = ((10, 6), _ROOMY, (8, 3), (widths.SMALLEST_TYPE, 2))
"""The type, and the space on each side of a column, in points."""


@dataclass(frozen=True)
class Table:
    r"""Rows under a head. Columns that hold a number are set to the right.

    >>> print(Table(["item", "price"], [["50% | off", 12]]).text("md"))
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

    def text(self, kind: str, width: float | None = None) -> str:
        """The file of one of `KINDS`. LaTeX is set to fit the `width`, in points."""
        return "".join(self.pieces(kind, width))

    def pieces(self, kind: str, width: float | None = None) -> Iterable[str]:
        """The same, in CSV and Markdown a row at a time."""
        if kind == "tex":
            return [replace(self, rows=[*self.rows])._latex(width)]
        return self._csv() if kind == "csv" else self._markdown()

    def fits(self, width: float, *, roomy: bool = False) -> bool:
        """Whether LaTeX can set it in that width with each row on one line.

        If it is `roomy`, a space within a cell cannot be taken for the gap between two.
        """
        size, gap = _ROOMY if roomy else _SIZES[-1]
        columns = [max(breadth(text, size) for text in x) for x in zip(*self._printed, strict=True)]
        return sum(columns) + 2 * gap * (len(columns) - 1) <= width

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

    def _latex(self, width: float | None) -> str:
        """A tabular to \\input, which needs only booktabs."""
        words, sides = self._printed, self.sides
        size, gap, columns, wrapped = _fitted(words, width)
        widths.warn_if_too_high(width, 1.2 * size * (len(words) + len(self._footnotes)), "table")

        def cell(k: int, printed: str) -> str:
            text = tex(printed)
            if k not in wrapped:
                return text
            ragged = "left" if sides[k] == ">" else "right"
            return rf"\parbox[t]{{{columns[k]:.1f}pt}}{{\ragged{ragged}\strut {text}\strut}}"

        head, *rows = (" & ".join(cell(*x) for x in enumerate(row)) + r" \\" for row in words)
        lines = [f"% {STAMP}. It needs \\usepackage{{booktabs}}."]
        lines += prelude("".join([*map("".join, words), *self._footnotes]))
        fitting = (
            rf"\fontsize{{{size}}}{{{1.2 * size:g}}}\selectfont\setlength\tabcolsep{{{gap}pt}}"
        )
        lines.append(rf"\noindent{{{fitting if width else ''}%")
        spec = sides.replace(">", "r").replace("<", "l")
        lines += [rf"\begin{{tabular}}{{@{{}}{spec}@{{}}}}", r"\toprule", head, r"\midrule", *rows]
        lines.append(r"\bottomrule\addlinespace" if self._footnotes else r"\bottomrule")
        if self._footnotes:
            # The box claims no width, so that it cannot stretch the last column.
            room = sum(columns) + 2 * gap * (len(columns) - 1)
            room = min(max(room, 200), width or 1e4)
            notes = r"\\".join(map(tex, self._footnotes))
            notes = rf"\parbox[t]{{{room:.1f}pt}}{{\raggedright {notes}}}"
            lines.append(rf"\multicolumn{{{len(spec)}}}{{@{{}}l@{{}}}}{{\rlap{{{notes}}}}} \\")
        return "\n".join([*lines, r"\end{tabular}}", ""])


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


def _fitted(words: list[list[str]], width: float | None) -> tuple[int, int, list[float], set[int]]:
    """The largest type that fits, the gap, the columns' widths, and the columns that wrap."""
    columns = [set(column) for column in zip(*words, strict=True)]
    for size, gap in _SIZES:
        wide = [max(breadth(text, size) for text in column) for column in columns]
        gaps = 2 * gap * (len(columns) - 1)
        if not width or sum(wide) + gaps <= width:
            return size, gap, wide, set()
    # Each column gets its longest word, and a share of what is left.
    least = [max(breadth(word, size) for text in c for word in text.split(" ")) for c in columns]
    assert width
    if (spare := width - gaps - sum(least)) < 0:
        raise widths.too_narrow("the table", width, gaps + sum(least))
    share = spare / (sum(wide) - sum(least))
    fitted = [low + share * (high - low) for low, high in zip(least, wide, strict=True)]
    return size, gap, fitted, {k for k, high in enumerate(wide) if high > least[k]}


def csv_line(cells: Iterable[object]) -> str:
    """One row. Text that a spreadsheet would take for a formula gets its mark of text."""
    row = [f"'{x}" if isinstance(x, str) and re.match(r"'*[-=+@]", x) else x for x in cells]
    odd = any(isinstance(x, str) and re.search(r"[;|#]|^0\d", x) for x in row)
    file = io.StringIO()
    csv.writer(
        file, lineterminator="\n", quoting=csv.QUOTE_ALL if odd else csv.QUOTE_MINIMAL
    ).writerow(row)
    return file.getvalue()
