"""Finding the rows and columns of totals and other statistics, to leave them out.

A name alone proves nothing, for a bidder may be called Max.
"""

import statistics
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import NamedTuple, TypeVar

from explorer.auction import amounts
from explorer.auction.amounts import Amount
from explorer.reading.tables.grid import FailedFormula, ReadContext, TableCell
from explorer.reading.tables.headings import (
    MAYBE_SUMMARY,
    RESERVE,
    STATISTIC,
    SUMMARY,
    TOTAL,
    filled,
    has_long_values,
)
from explorer.runtime.errors import ExplorerError, brief

LinesFlag = Callable[[list[int]], str]
"""Gives the option that keeps just these lines, if there is one."""
BlockFlag = Callable[[list[int], list[int]], str]
"""The same for some rows and some columns."""
_T = TypeVar("_T")
_Statistic = Callable[[list[Fraction]], Fraction | float]
_STATISTICS: dict[str, _Statistic] = {
    "mean": statistics.mean,
    "median": statistics.median,
    "max": max,
    "min": min,
    "count": len,
    "deviation": lambda xs: statistics.stdev(xs) if len(xs) > 1 else 0,
}


class RowOrColumn(NamedTuple):
    """A row or a column of a table. This module calls either one a line."""

    name: TableCell | None
    cells: Sequence[TableCell]
    numbers: Sequence[Amount | None]
    counts_units: bool = False
    """Whether it holds the supplies or the quantities."""

    @property
    def label(self) -> str:
        """Its name, if it has one."""
        return self.name.text if self.name else ""

    @property
    def may_hold_values(self) -> bool:
        """Whether it holds neither units nor reservation prices."""
        return not (self.counts_units or RESERVE.fullmatch(self.label))

    def without(self, positions: set[int]) -> "RowOrColumn":
        """The line without some of its cells."""
        if not positions:
            return self
        return self._replace(
            cells=_without(self.cells, positions), numbers=_without(self.numbers, positions)
        )


def without_summaries(
    rows: list[RowOrColumn],
    columns: list[RowOrColumn],
    block: BlockFlag,
    column_flag: LinesFlag,
    context: ReadContext,
) -> tuple[list[RowOrColumn], list[RowOrColumn]]:
    """The rows and the columns, less those that only sum up the others."""
    heights, widths = [*range(len(rows))], [*range(len(columns))]
    free = context.range is None and context.columns is None
    if free and all(map(_ends_in_sum, (rows, columns))) and (whole := block(heights, widths)):
        raise ExplorerError(
            "the last row and the last column are the sums of those before them: say "
            f"{block(heights[:-1], widths[:-1])} if they are totals, or else {whole}"
        )
    across = _summaries(columns, "column", column_flag, context)
    rows = [row.without(across) for row in rows]
    down = _summaries(rows, "row", lambda kept: block(kept, widths), context)
    return _without(rows, down), [column.without(down) for column in _without(columns, across)]


def _ends_in_sum(lines: list[RowOrColumn]) -> bool:
    """Whether the last line adds up the others, and its name does not say so."""
    *rest, last = lines
    told = last.name and (last.name.is_empty or SUMMARY.fullmatch(last.label))
    adds_up = len(rest) > 1 and not told and _agrees(last, rest, sum, rounded=False)
    return adds_up and _evidence(last, rest) > 0


def _without(parts: Sequence[_T], positions: set[int]) -> list[_T]:
    return [part for k, part in enumerate(parts) if k not in positions]


def _summaries(
    lines: list[RowOrColumn], kind: str, flag: LinesFlag, context: ReadContext
) -> set[int]:
    """The positions of the lines that sum up others. `kind` is "row" or "column"."""
    of_values = [k for k, line in enumerate(lines) if line.may_hold_values]
    marked = [k for k in of_values if SUMMARY.fullmatch(lines[k].label)]
    plain = [k for k in of_values if k not in marked]
    found = {k for k in marked if _sums_up(k, lines, plain, marked)}
    asked = context.range is not None or (kind == "column" and context.columns is not None)
    if asked:
        found = set()
    elif len(plain) > 2 and not found:
        *rest, last = (lines[k] for k in plain)
        if _agrees(last, rest, sum, rounded=False):
            if last.name and last.name.is_empty:
                found.add(plain[-1])
            elif evidence := _evidence(last, rest):
                leave = flag([k for k in range(len(lines)) if k != plain[-1]])
                keep = flag([*range(len(lines))])
                refuse = evidence > 1 and bool(leave)
                remedy = f": say {leave} if it is a total, or else {keep}" if leave else ""
                context.report_ambiguity(
                    f"{_place(last, kind)} is the sum of those before it, and "
                    f"{'may be' if refuse else 'is read as'} {_role(kind, context)}{remedy}",
                    refuse=refuse,
                )
    _note_summaries(lines, found, kind, flag, context)
    return found


def _note_summaries(
    lines: list[RowOrColumn], found: set[int], kind: str, flag: LinesFlag, context: ReadContext
) -> None:
    """Warn of each summary that is left out, and of each line that is only named like one."""
    for k, line in enumerate(lines):
        if k in found:
            name = f" ({brief(line.label)})" if line.label else ""
            context.warnings.append(
                f"{_place(line, kind)}{name} sums up the others, and is left out"
            )
        elif MAYBE_SUMMARY.fullmatch(line.label) and line.may_hold_values:
            leave = flag([x for x in range(len(lines)) if x != k and x not in found])
            remedy = f": {leave} leaves it out" if leave else ""
            context.warnings.append(
                f"{brief(line.label)} is read as {_role(kind, context)}{remedy}"
            )


def _place(line: RowOrColumn, kind: str) -> str:
    cell = line.name or line.cells[0]
    number = cell.row if kind == "row" else cell.column
    return f"{kind} {number}" if number else f"a {kind}"


def _role(kind: str, context: ReadContext) -> str:
    of_bidders = "column" if context.transpose else "row"
    return "a bidder" if kind == of_bidders else "an item"


def _sums_up(k: int, lines: list[RowOrColumn], plain: list[int], marked: list[int]) -> bool:
    """Whether the numbers of line k bear out its name. `marked` are all that have such names."""
    line = lines[k]
    cells = filled(line.cells)
    if cells and all(isinstance(cell.content, FailedFormula) for cell in cells):  # formulas, then
        return bool(plain)
    others = [lines[x] for x in plain]
    if TOTAL.fullmatch(line.label):
        if others and _agrees(line, others, sum):
            return True
        since = max((x for x in marked if x < k), default=-1)
        section = [lines[x] for x in plain if since < x < k]
        may_be_subtotal = len(section) > 1 or (section and "sub" in line.label.lower())
        if may_be_subtotal and _agrees(line, section, sum):
            return True
        if "total" in line.label.lower() and _is_stale(line, others):
            return True
    # Other statistics are met by chance too easily to be looked for anywhere but at the end.
    named = (f for key, f in _STATISTICS.items() if STATISTIC[key].fullmatch(line.label))
    telling = len(plain) > 1 and k > plain[-1] and (len(cells) > 1 or has_long_values(cells))
    return telling and any(_agrees(line, others, statistic) for statistic in named)


def _agrees(
    line: RowOrColumn, others: list[RowOrColumn], statistic: _Statistic, *, rounded: bool = True
) -> bool:
    """Whether each number is the statistic of those beside it, as far as rounding lets one tell."""
    for i, shown in enumerate(line.numbers):
        parts = [Fraction(x) for other in others if (x := other.numbers[i]) is not None]
        if shown is None or not parts:
            if shown:
                return False
            continue
        places = min(amounts.places(shown), 9)
        slack = Fraction(1, 2 * 10**places) * (len(parts) if statistic is sum and places else 1)
        exact = not rounded or statistic in (max, min)
        if abs(Fraction(statistic(parts)) - Fraction(shown)) > (0 if exact else slack):
            return False
    return any(line.numbers)


def _is_stale(line: RowOrColumn, others: list[RowOrColumn]) -> bool:
    """Typed totals go out of date, but stay much nearer to the sum than to any one value."""
    columns = zip(line.numbers, *(other.numbers for other in others), strict=True)
    sums = [(Fraction(x), [Fraction(y or 0) for y in rest]) for x, *rest in columns if x]
    return len(others) > 2 and bool(sums) and all(2 * x > sum(xs) + max(xs) for x, xs in sums)


def _evidence(line: RowOrColumn, others: list[RowOrColumn]) -> int:
    """How unlikely a sum is to be chance: 0, 1 or 2. Values in proportion often add up."""
    sums = [(i, Fraction(x)) for i, x in enumerate(line.numbers) if x]
    counts = (sum(1 for other in others if other.numbers[i]) for i, _ in sums)
    terms = [count for count in counts if count > 1]
    if len(terms) < 2 or max(abs(x) for _, x in sums) < 10:
        return 0
    shares = {Fraction(others[0].numbers[i] or 0) / x for i, x in sums}
    if len(shares) == 1:
        return 0
    many = min(terms) * len(terms) > 6 and max(x for _, x in sums) > 30
    return 2 if many else 1
