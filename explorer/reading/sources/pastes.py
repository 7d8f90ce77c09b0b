"""Which part of pasted code, or of a console session, is the matrix."""

import re
from dataclasses import replace
from decimal import Decimal, InvalidOperation

from explorer.reading.sources import consoles, literals, printed
from explorer.reading.sources.consoles import Fragment
from explorer.reading.tables.grid import Grid, ReadContext, TableCell, and_more, require_cells
from explorer.runtime.errors import ExplorerError, brief

_MAX_MATRICES = 100
_MAX_PROMPTS = 10_000
_MATRIX_IN_CODE = re.compile(
    r"[\[{]\s*+[\[{]\s*+-?\d|\[[-\d. ,]++;|\d ?\},\s*+\{ ?-?\d"
    r"|\bc\(\s*+-?\d[\d.L]*+,|\(c\(\s*+-?\d|\btribble\(|\w\(\[\s*+-?\d"
)
_HARMLESS = re.compile(
    r"(import|from|using|library|package|print\w*|disp\w*)\b.*|[^\W\d][\w.]*|\W*"
)
_NUMBERS = re.compile(r"^[-\d., \t]*\d[., \t]*$", re.MULTILINE)
"""A line of numbers alone."""
_DIVISION = re.compile(r"[\])] *+((?://|%) *+\d[\d.]*+) *+(?:[;)]?$|, *+dtype)", re.MULTILINE)
"""A comment in most languages, but Python would divide."""


def grid(text: str, context: ReadContext) -> Grid | None:
    """The matrix in a paste, or None if the text is only a table."""
    require_cells(max(map(text.count, ",;[")))
    table = _matrix_in(text, context)
    if table and ("%" in text or "//" in text) and (division := _DIVISION.search(text)):
        context.warnings.append(f"code is not run: {brief(division[1])} is left out as a comment")
    return table


def _matrix_in(text: str, context: ReadContext) -> Grid | None:
    prompts = consoles.PROMPT.findall(text)
    if len(prompts) > _MAX_PROMPTS:
        raise ExplorerError("the session is too long: keep only the matrix")
    if prompts or ("=" in text and "[" not in text and len(consoles.NAMED.findall(text)) > 1):
        return _chosen([*consoles.split_session(consoles.without_output_marks(text))], context)
    if not _is_code(text[:20_000]):
        return None
    fragments = [*consoles.statements(consoles.without_output_marks(text))]
    for fragment in fragments:
        if fragment.kind == "code" and consoles.ROW.match(fragment.text):
            raise ExplorerError(f"{brief(fragment.text)} follows the matrix, and code is not run")
    return _chosen(fragments, context)


def _is_code(start: str) -> bool:
    """A table may have brackets in its titles or names, but code has no rows outside brackets."""
    fragments = [*consoles.statements(consoles.without_output_marks(start))]
    rows = any(
        fragment.kind == "code" and consoles.ROW.match(fragment.text) for fragment in fragments
    )
    if fragments and fragments[0].kind == "literal" and not (rows and fragments[0].name):
        return True
    return not rows and any(
        (fragment.kind == "literal" and fragment.name) or _MATRIX_IN_CODE.search(fragment.text)
        for fragment in fragments
    )


def _chosen(fragments: list[Fragment], context: ReadContext) -> Grid:
    """A matrix that the code spells counts for more than what was printed under other names."""
    spelled = {fragment.name for fragment in fragments if fragment.kind == "literal"}
    found: dict[str, tuple[int, Grid | ExplorerError]] = {}
    likely, shown = [], []
    for k, fragment in enumerate(fragments):
        if not fragment.may_be_matrix:
            continue
        if len(found) > _MAX_MATRICES:
            raise ExplorerError(
                f"the paste holds over {_MAX_MATRICES} matrices: keep only the values"
            )
        table = _grid_or_error(fragment, context)
        if any(_repeats(table, earlier) for _, earlier in found.values()):
            continue
        name = " ".join(fragment.name.split())
        if not name or name in found:
            name = f"{name or 'matrix'}#{len(found) + 1}"
        found[name] = k, table
        if fragment.kind == "literal" or fragment.name in spelled:
            likely.append(name)
        elif not isinstance(table, Grid) or sum(1 for row in table.rows if row) > 1:
            shown.append(name)
    if not found:
        code = next(
            (fragment.text for fragment in fragments if _MATRIX_IN_CODE.search(fragment.text)), None
        )
        raise ExplorerError(
            f"{brief(code)} is not a whole matrix in plain data, and code is not run: print the "
            "matrix, or save it as CSV"
            if code
            else "the session shows no matrix"
        )
    by_key = [x for x, (_, table) in found.items() if isinstance(table, Grid) and table.sheet_label]
    if context.sheet not in found and len(by_key) == 1:  # it names a key within a variable
        context = replace(context, sheet=by_key[0])
    name = context.choose("variable", found, likely or shown or found)
    k, table = found[name]
    if isinstance(table, ExplorerError):
        raise table
    _leave_out_code(fragments, k, context)
    return table


def _grid_or_error(fragment: Fragment, context: ReadContext) -> Grid | ExplorerError:
    """An error matters only in the matrix that is chosen."""
    try:
        reader = printed.grid if fragment.kind == "table" else literals.grid
        return reader(fragment.text, context)
    except ExplorerError as error:
        return error


def _repeats(table: Grid | ExplorerError, earlier: Grid | ExplorerError) -> bool:
    """Whether the table shows the same numbers again, perhaps with labels around them."""
    if not (isinstance(table, Grid) and isinstance(earlier, Grid)):
        return False
    new, old = ([row for row in x.rows if row] for x in (table, earlier))
    old_body = old[1:] if earlier.has_header else old
    return len(new) - len(old) in (0, 1) and all(
        len(now) - len(then) <= 1
        and [*map(_cell_value, now[-len(then) :])] == [*map(_cell_value, then)]
        for now, then in zip(reversed(new), reversed(old_body), strict=False)
    )


def _cell_value(cell: TableCell) -> object:
    """What the cell says, however a program spells it."""
    try:
        number = Decimal(cell.text)
    except InvalidOperation:
        return cell.text
    return number if number.is_finite() else cell.text.lower()


def _leave_out_code(fragments: list[Fragment], k: int, context: ReadContext) -> None:
    name = re.escape(fragments[k].name)
    change = re.compile(rf"{name}([\[(.$][^=]*)?\s*(\.?[-+*/^]?=(?!=)|<-)")
    keeps_values = re.compile(
        rf"{name} *(=|<-) *(\w+\.)?(array|asarray|as\.matrix|DataFrame)\({name}\)"
        rf"|{name}\.(columns|index) *=[^=]*"
    )
    for fragment in fragments[k + 1 :]:
        is_change = change.match(fragment.text) and not keeps_values.fullmatch(fragment.text)
        if name and fragment.kind == "code" and is_change:
            context.report_ambiguity(
                f"{brief(fragment.text)} changes the matrix, and code is not run",
                refuse=fragments[k].kind == "literal",
            )
    if code := [x.text for x in fragments if x.kind == "code" and not _HARMLESS.fullmatch(x.text)]:
        notes = context.warnings if fragments[k].kind == "literal" else context.remarks
        notes.append(f"code is not run: left out {brief(code[0])}{and_more(len(code) - 1)}")
    printed_too = [x.text for x in fragments if x.kind == "text" and re.search(r"\d", x.text)]
    if printed_too:
        notes = context.warnings if any(map(_NUMBERS.search, printed_too)) else context.remarks
        notes.append(f"left out {brief(printed_too[0])}{and_more(len(printed_too) - 1)}")
