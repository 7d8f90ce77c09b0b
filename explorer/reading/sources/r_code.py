"""R's calls that make a table of vectors. Each argument is used, named as left out, or refused."""

import re
from typing import NamedTuple

from explorer.reading.sources import objects, python_values
from explorer.reading.tables.grid import Grid, ReadContext, require_cells
from explorer.runtime.errors import ExplorerError, brief

CALL = re.compile(
    r"(matrix|structure|rbind|cbind|data\.frame|tibble)\("
    r"\s*+(?:[\w.]++\s*+=\s*+[\w:]++,\s*+)*?(?:list\()?(?:[\w.\"'` ]+=\s*)?c\("
)
_STRING = r"\"[^\"]*+\"|'[^']*+'|`[^`]*+`"
_MARKS = re.compile(rf"\([^()\[\]\"'`]*+\)|{_STRING}|[()\[\],]")
_NAMED = re.compile(rf"([\w.]++|{_STRING})\s*+=(?!=)\s*+")
_RUN = re.compile(r"([0-9]{1,4}):([0-9]{1,4})")
_NUMBERED_ROWS = re.compile(r"c\(NA,\s*-?\d+L\)")
_OF_MATRIX = ("data", "nrow", "ncol", "byrow", "dimnames")
_TRUTH = {"T": True, "TRUE": True, "F": False, "FALSE": False}


class _Argument(NamedTuple):
    name: str
    code: str

    def refused(self) -> ExplorerError:
        """The error for one that is not understood."""
        shown = f"{self.name} = {self.code}" if self.name else self.code
        return ExplorerError(f"{brief(shown)} is more than plain data, and code is not run")


def grid(code: str, context: ReadContext) -> Grid:
    """The table that a call of one of the functions in `CALL` makes."""
    runs = (abs(int(last) - int(first)) for first, last in _RUN.findall(code))
    require_cells(code.count(",") + sum(runs))
    function, _, inside = code.partition("(")
    arguments, rest = _split(inside)
    if rest.strip(" \t\n;"):
        raise ExplorerError(f"{brief(rest.strip())} follows the matrix, and code is not run")
    if function == "structure" and (columns := _call("list", arguments[0].code)):
        # This is how dput() writes a data frame.
        rest_of_frame = [x for x in arguments[1:] if x.name != "class"]
        return _of_vectors("data.frame", columns + rest_of_frame, context)
    if function in ("matrix", "structure"):
        return _matrix(arguments, context)
    return _of_vectors(function, arguments, context)


def _split(inside: str) -> tuple[list[_Argument], str]:
    """The arguments in what follows an opening bracket, and the code after its closing one."""
    arguments = []
    start = depth = 0
    for mark in _MARKS.finditer(inside):
        if mark[0] in ("(", "["):
            depth += 1
        elif mark[0] in (")", "]") and depth:
            depth -= 1
        elif mark[0] in (",", ")") and not depth:
            text = inside[start : mark.start()].strip()
            start = mark.end()
            if named := _NAMED.match(text):
                arguments.append(_Argument(named[1].strip("\"'`"), text[named.end() :]))
            elif text:
                arguments.append(_Argument("", text))
            if mark[0] == ")":
                return arguments, inside[start:]
    raise ExplorerError("a bracket is not closed")


def _call(function: str, code: str) -> list[_Argument] | None:
    """The arguments, if the code is one call of that function and no more."""
    if not code.startswith(f"{function}("):
        return None
    arguments, rest = _split(code[len(function) + 1 :])
    return None if rest.strip() else arguments


def _vector(code: str) -> list[str] | None:
    """The entries of `c(…)` or `1:3`, without quotation marks, or the L of a whole number."""
    if run := _RUN.fullmatch(code):
        first, last = int(run[1]), int(run[2])
        step = 1 if first <= last else -1
        return [*map(str, range(first, last + step, step))]
    if (entries := _call("c", code)) is None or any(entry.name for entry in entries):
        return None
    return [re.sub(r"(?<=\d)L$", "", entry.code).strip("\"'") for entry in entries]


def _required_vector(argument: _Argument) -> list[str]:
    if not (entries := _vector(argument.code)):
        raise argument.refused()
    return entries


def _names(code: str, context: ReadContext) -> list[str] | None:
    """Names that code would have to compute are left out. The values do not depend on them."""
    names = _vector(code)
    if names is None and code != "NULL":
        context.warnings.append(f"code is not run: left out the names {brief(code)}")
    return names


def _by_name(arguments: list[_Argument]) -> dict[str, _Argument]:
    """R gives the arguments without a name to the parameters that are still free, in order."""
    free = (name for name in _OF_MATRIX if all(x.name != name for x in arguments))
    given: dict[str, _Argument] = {}
    for argument in arguments:
        name = argument.name.lstrip(".").lower() or next(free, "")
        if name in given or name not in (*_OF_MATRIX, "dim"):
            raise argument.refused()
        given[name] = argument
    return given


def _matrix(arguments: list[_Argument], context: ReadContext) -> Grid:
    """R fills a matrix column by column, unless it is told otherwise."""
    given = _by_name(arguments)
    words = _required_vector(given.get("data", arguments[0]))
    n, m = _size(given, len(words))
    by_row = given.get("byrow", _Argument("byrow", "F"))
    if by_row.code not in _TRUTH:
        raise by_row.refused()
    rows = [words[b * m : (b + 1) * m] if _TRUTH[by_row.code] else words[b::n] for b in range(n)]
    sides: list[list[str] | None] = []
    if "dimnames" in given:
        code = given["dimnames"].code
        listed = _call("list", code) or [_Argument("", code)]
        sides = [_names(side.code, context) for side in listed]
    if sides[2:]:
        raise given["dimnames"].refused()
    down, across, *_ = *sides, None, None
    if across and len(across) != m:
        raise ExplorerError(f"expected one name for each of {m} columns, not {len(across)}")
    return _table(rows, across, (down or _numbered(n)) if across else down)


def _size(given: dict[str, _Argument], count: int) -> tuple[int, int]:
    def whole(code: str, argument: _Argument) -> int:
        if not re.fullmatch("[1-9][0-9]{0,8}L?", code):
            raise argument.refused()
        return int(code.removesuffix("L"))

    height, width = (whole(x.code, x) if x else 0 for x in map(given.get, ("nrow", "ncol")))
    if dim := given.get("dim"):
        if len(sizes := _required_vector(dim)) != 2 or height or width:
            raise dim.refused()
        height, width = (whole(size, dim) for size in sizes)
    n = height or max(1, count // (width or 1))
    m = width or count // n
    if n * m != count:
        raise ExplorerError(f"{count} numbers do not fill {n} rows of {m}")
    return n, m


def _of_vectors(function: str, arguments: list[_Argument], context: ReadContext) -> Grid:
    """`rbind` takes the vectors as rows, and the other functions take them as columns."""
    vectors, row_names = [], "NULL"
    for argument in arguments:
        is_switch = argument.name in ("stringsAsFactors", "check.names")
        if argument.name == "row.names" and function != "rbind":
            row_names = "NULL" if _NUMBERED_ROWS.fullmatch(argument.code) else argument.code
        elif not (is_switch and argument.code in _TRUTH):
            vectors.append(argument)
    lines = [*map(_required_vector, vectors)]
    heads = [x.name or number for x, number in zip(vectors, _numbered(len(lines)), strict=True)]
    is_named = any(vector.name for vector in vectors)
    if function == "rbind":
        return _table(lines, None, heads if is_named else None)
    if len(set(map(len, lines))) > 1:
        raise ExplorerError("the columns differ in length")
    # One name or number says which column holds the names.
    column = row_names.strip("\"'")
    for keys in (heads, _numbered(len(heads))):
        if column in keys:
            del heads[k := keys.index(column)]
            down: list[str] | None = lines.pop(k)
            break
    else:
        down = _names(row_names, context)
    if not lines:
        raise ExplorerError("the data frame has names, but no columns of values")
    return _table([*map(list, zip(*lines, strict=True))], heads if is_named else None, down)


def _numbered(count: int) -> list[str]:
    return [str(k + 1) for k in range(count)]


def _table(rows: list[list[str]], across: list[str] | None, down: list[str] | None) -> Grid:
    if across or down:
        return objects.from_rows(rows, across, down)
    return Grid(python_values.cells(rows), values_only=True)
