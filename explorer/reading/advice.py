"""Adding a way on to a refusal. Advice is tried on the source first, so a flag in it works."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import islice

from explorer.auction.market import Market
from explorer.reading.formats import Parsed
from explorer.reading.tables import blocks
from explorer.reading.tables.grid import Grid, ReadContext, Rows, TableCell, and_more, span
from explorer.reading.tables.headings import filled, is_textual
from explorer.reading.tables.numerals import holds_number
from explorer.reading.tables.refusals import Advice, Doubt, Misfit, OddLength, Wrapped
from explorer.runtime.errors import ExplorerError, brief

_MOST_TRIALS = 12
_SMALL = 100_000
"""A table of up to so many cells is cheap to split again."""


def with_advice(
    error: ExplorerError,
    found: Parsed | None,
    context: ReadContext,
    parse: Callable[[ReadContext], Parsed],
    read: Callable[[ReadContext], Market],
) -> str:
    """The refusal, with the first advice under which `read` raises none."""

    def refusal_under(advice: Advice) -> ExplorerError | None:
        try:
            if advice.options:
                read(context.with_options(**advice.options))
        except ExplorerError as later:
            return later
        return None

    if isinstance(error, Doubt):
        # If none works, another fault lies behind this one, and the doubt must still be settled.
        choices: dict[str, str] = {}
        for choice in [x for x in error.advice if not refusal_under(x)] or error.advice:
            choices.setdefault(choice.lead, choice.words)
        return "; ".join([str(error), *choices.values()])
    if _asks_for_a_flag(error):
        return str(error)
    second_best = ""
    for advice in islice(_candidates(error, found, context, parse), _MOST_TRIALS):
        words = f"{advice.cause or error}; {advice.words}"
        if not (later := refusal_under(advice)):
            return words
        if "range" in advice.options and _asks_for_a_flag(later):  # it does find the table
            second_best = second_best or words
        elif isinstance(error, Wrapped):  # what is wrong under the key is the real cause
            second_best = second_best or f"{error}; there, {later}"
    return second_best or str(error)


def _asks_for_a_flag(error: ExplorerError) -> bool:
    """Whether the refusal names its own way on."""
    return isinstance(error, Doubt) or (not isinstance(error, Misfit) and " --" in str(error))


def _candidates(
    error: ExplorerError,
    found: Parsed | None,
    context: ReadContext,
    parse: Callable[[ReadContext], Parsed],
) -> Iterator[Advice]:
    """In the order in which they are tried: the likelier, the sooner."""
    own = error.advice if isinstance(error, Misfit) else []
    yield from context.hints
    if len(context.hints) > 1:  # such as a column of quantities and a row of reservation prices
        options = {key: x for hint in context.hints for key, x in hint.options.items()}
        if len(options) == len(context.hints):
            yield Advice(" and ".join(hint.lead[:-1] for hint in context.hints) + ",", options)
    if not isinstance(found, Grid) or found.has_header or found.has_names or context.range:
        yield from own
        return
    top = next((row for row in found.rows if filled(row)), [])
    if isinstance(error, Misfit) and top and error.row == top[0].row and not top[-1].is_empty:
        # It may be a header, which is worth keeping.
        yield from own
        own = []
    yield from _ranges(error, found)
    yield from own
    # Lines around a table may outnumber its rows, so that it seems to have no separator.
    is_unsure = isinstance(error, Misfit) and found.separator == " " and not context.separator
    if is_unsure and sum(map(len, found.rows)) < _SMALL:
        for separator in (";", "tab", ","):
            with suppress(ExplorerError):
                if isinstance(table := parse(context.with_options(separator=separator)), Grid):
                    yield from _ranges(error, table, separator=separator)


def _ranges(error: ExplorerError, table: Grid, **more: str) -> Iterator[Advice]:
    """Show the rows that look like a table, and the range that reads them.

    `more` has options that may be needed beside the range.
    """
    refused_row = error.row if isinstance(error, Misfit) else 0
    kind = "line" if table.rows_are_lines else "row"
    for block in blocks.candidates(table.rows, refused_row):
        first, last = block[0][0].row, block[-1][0].row
        lead = f"{kind}s {first} to {last} look like a table ({_shown(block[0])}…): to read that"
        cause = ""
        if isinstance(error, OddLength) or more or first <= refused_row <= last:
            cause = _lines_around(table.rows, block, kind)
        options = {"range": span(cell for row in block for cell in filled(row))}
        yield Advice.say(f"{lead} alone,", cause, **options)
        if more:
            yield Advice.say(f"{lead} alone,", cause, **options, **more)
        bidders_recur = len({row[0].text for row in block}) < len(block)
        if bidders_recur and blocks.width(block[-1]) == 3:
            yield Advice.say(f"{lead} as triples,", cause, **options, layout="long")


def _lines_around(rows: Rows, block: Rows, kind: str) -> str:
    """The cause, where rows of other lengths stand around the table."""
    inside = range(block[0][0].row, block[-1][0].row + 1)
    around = [row for row in rows if filled(row) and row[0].row not in inside]
    around = [row for row in around if any(map(holds_number, row))] or around
    if not around:
        return ""
    odd, model = around[0], block[-1]
    place = f"{kind} {odd[0].row} ({_shown(odd)})"
    lacking = blocks.width(model) - blocks.width(odd)
    starts_alike = is_textual(odd[:1]) == is_textual(model[:1])
    if len(around) > 1:
        return f"{place}{and_more(len(around) - 1)} do not fit the table"
    if abs(lacking) == 1 and starts_alike:
        return f"{place} has a value {'missing' if lacking > 0 else 'too many'}, or is no bid"
    return f"{place} does not fit the table"


def _shown(row: list[TableCell]) -> str:
    return brief(" ".join(cell.text for cell in filled(row[:20])), 30)
