"""Which part of pasted code, or of a console session, is the matrix."""

import re
from decimal import Decimal, InvalidOperation

from explorer.reading.sources import consoles, literals, printed
from explorer.reading.sources.consoles import Part
from explorer.reading.tables.grid import Entry, Grid, Reading, and_more, require_cells
from explorer.runtime.errors import ExplorerError, brief

_MOST = 100
_MAX_PROMPTS = 10_000
_BURIED = re.compile(r"[\[{]\s*+[\[{]\s*+-?\d|\[[-\d. ,]++;|\(c\(\s*+-?\d|\d ?\},\s*+\{ ?-?\d")
_HARMLESS = re.compile(r"(import|from|using|library|package|print\w*|disp\w*)\b.*|[\w.]*|\W*")


def grid(text: str, reading: Reading) -> Grid | None:
    """The matrix in a paste, or None if the text is only a table."""
    require_cells(max(map(text.count, ",;[")))
    prompts = consoles.PROMPT.findall(text)
    if len(prompts) > _MAX_PROMPTS:
        raise ExplorerError("the session is too long: keep only the matrix")
    if prompts or (len(consoles.NAMED.findall(text)) > 1 and "[" not in text):
        return _chosen([*consoles.turns(consoles.without_marks_of_results(text))], reading)
    if not _is_code(text[:20_000]):
        return None
    parts = [*consoles.statements(consoles.without_marks_of_results(text))]
    for part in parts:
        if part.kind == "code" and consoles.ROW.match(part.text):
            raise ExplorerError(f"{brief(part.text)} follows the matrix, and code is not run")
    return _chosen(parts, reading)


def _is_code(start: str) -> bool:
    """A table may have brackets in its titles or names, but code has no rows outside brackets."""
    parts = [*consoles.statements(consoles.without_marks_of_results(start))]
    rows = any(part.kind == "code" and consoles.ROW.match(part.text) for part in parts)
    if parts and parts[0].kind == "literal" and not (rows and parts[0].name):
        return True
    return not rows and any(
        (part.kind == "literal" and part.name) or _BURIED.search(part.text) for part in parts
    )


def _chosen(parts: list[Part], reading: Reading) -> Grid:
    """A matrix that the code spells counts for more than what was printed under other names."""
    spelled = {part.name for part in parts if part.kind == "literal"}
    found: dict[str, tuple[int, Grid | ExplorerError]] = {}
    likely, shown = [], []
    for k, part in enumerate(parts):
        if part.kind == "code":
            continue
        if len(found) > _MOST:
            raise ExplorerError(f"the paste holds over {_MOST} matrices: keep only the values")
        table = _attempt(part, reading)
        if any(_repeats(table, earlier) for _, earlier in found.values()):
            continue
        name = " ".join(part.name.split())
        if not name or name in found:
            name = f"{name or 'matrix'}#{len(found) + 1}"
        found[name] = k, table
        if part.kind == "literal" or part.name in spelled:
            likely.append(name)
        elif not isinstance(table, Grid) or sum(1 for row in table.rows if row) > 1:
            shown.append(name)
    if not found:
        code = next((part.text for part in parts if _BURIED.search(part.text)), None)
        raise ExplorerError(
            f"{brief(code)} is more than a matrix, and code is not run"
            if code
            else "the session shows no matrix"
        )
    name = reading.choose("variable", found, likely or shown or found)
    k, table = found[name]
    if isinstance(table, ExplorerError):
        raise table
    _leave_out_code(parts, k, reading)
    return table


def _attempt(part: Part, reading: Reading) -> Grid | ExplorerError:
    """An error matters only in the matrix that is chosen."""
    try:
        reader = printed.grid if part.kind == "table" else literals.grid
        return reader(part.text, reading)
    except ExplorerError as error:
        return error


def _repeats(table: Grid | ExplorerError, earlier: Grid | ExplorerError) -> bool:
    """Whether the table shows the same numbers again, perhaps with labels around them."""
    if not (isinstance(table, Grid) and isinstance(earlier, Grid)):
        return False
    new, old = ([row for row in x.rows if row] for x in (table, earlier))
    old_body = old[1:] if earlier.headed else old
    return len(new) - len(old) in (0, 1) and all(
        len(now) - len(then) <= 1 and [*map(_meant, now[-len(then) :])] == [*map(_meant, then)]
        for now, then in zip(reversed(new), reversed(old_body), strict=False)
    )


def _meant(cell: Entry) -> object:
    """What the cell says, however a program spells it."""
    try:
        number = Decimal(cell.text)
    except InvalidOperation:
        return cell.text
    return number if number.is_finite() else cell.text.lower()


def _leave_out_code(parts: list[Part], k: int, reading: Reading) -> None:
    name = re.escape(parts[k].name)
    change = re.compile(rf"{name}([\[(.$][^=]*)?\s*(\.?[-+*/^]?=(?!=)|<-)")
    for part in parts[k + 1 :]:
        if name and part.kind == "code" and change.match(part.text):
            reading.doubt(
                f"{brief(part.text)} changes the matrix, and code is not run",
                grave=parts[k].kind == "literal",
            )
    if code := [x.text for x in parts if x.kind == "code" and not _HARMLESS.fullmatch(x.text)]:
        notes = reading.warnings if parts[k].kind == "literal" else reading.remarks
        notes.append(f"code is not run: left out {brief(code[0])}{and_more(len(code) - 1)}")
