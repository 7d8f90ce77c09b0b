"""Python's dicts and data frames, and R's matrices and data frames, from their syntax trees.

Only plain data and the few functions of `_FUNCTIONS` are understood. Nothing is run.
"""

import ast
import re
import warnings
from collections.abc import Callable
from functools import partial
from typing import Any

from explorer.auction.validation import as_list
from explorer.reading.cells import require_cells
from explorer.reading.sources.objects import without_repeats
from explorer.reading.tables.numerals import NOT_ALLOWED
from explorer.runtime.errors import ExplorerError, brief

_PYTHON = r"""\{\s*(["'(][^:{}]*|\d+)\s*:|\[\s*\{\s*["']|(\w+\.)?DataFrame\(|\[\s*[\[(]\s*["']"""
_R = r"(matrix|structure|rbind|cbind|data\.frame|tibble)\((?!\s*[\[(])[^()]*?(list\([^()]*?)?\bc\("
START = re.compile(f"{_PYTHON}|{_R}")
_TEXT = r"""("[^"\n]*"|'[^'\n]*')"""
_CONSTANTS: dict[str, Any] = {
    "T": True,
    "TRUE": True,
    "F": False,
    "FALSE": False,
    "NULL": None,
    "NA": "NA",
}
_CONSTANTS |= {"inf": float("inf"), "Inf": float("inf"), "nan": "nan"}
_Arguments = list[tuple[str, Any]]
_Frame = dict[str, Any]
"""A data frame as pandas splits it: its "data" by rows, its "columns" and its "index"."""


def plain_numbers(code: str) -> str:
    """The code with `5` for `np.int64(5)`, and `inf` and `nan` however those are spelt."""
    code = re.sub(r"(?:np|numpy)\.(?:(?:u?int|float)\d+|str_)\(([^()]*)\)", r"\1", code)
    return re.sub(r"""(?:np|numpy|math)\.(inf|nan)|float\(["'](-?inf)\w*["']\)""", r"\1\2", code)


def value_of(code: str) -> Any:
    """The data in code that starts as `START` does."""
    source = plain_numbers(code)
    if re.match(_R, code):
        runs = re.findall(r"\b(\d{1,4}):(\d{1,4})\b", source)
        require_cells(source.count(",") + 20 * sum(abs(int(a) - int(b)) for a, b in runs), 1)
        source = re.sub(r"(?<=\d)L\b", "", source).replace("`", '"')
        source = re.sub(r"""\bc\(([^()"'=:]*)\)""", r'numbers("""\1""")', source)
        source = re.sub(rf"{_TEXT}|\b(\d{{1,4}}):(\d{{1,4}})\b", _run, source)
    # R puts named arguments anywhere, so each becomes an operation: "nrow" @ 4.
    source = re.sub(rf"{_TEXT}(\s*=(?!=))?|([\w.]+)\s*=(?!=)", _named, source)
    require_cells(20 * re.sub('"""[^"]*"""', "", source).count(","))  # a kilobyte for each value
    try:
        with warnings.catch_warnings(action="ignore"):
            return _value(ast.parse(source, mode="eval").body)
    except ExplorerError:
        raise
    except (SyntaxError, ValueError, TypeError, LookupError, AttributeError, MemoryError):
        raise ExplorerError(f"{brief(code)} is more than plain data, and code is not run") from None


def _run(found: re.Match[str]) -> str:
    if found[1]:
        return found[1]
    first, last = int(found[2]), int(found[3])
    return str([*range(first, last + 1)] or [*range(first, last - 1, -1)])


def _named(found: re.Match[str]) -> str:
    return f'"{found[3]}" @ ' if found[3] else found[1] + (" @ " if found[2] else "")


def _value(node: Any) -> Any:
    match node:
        case ast.Dict(keys, values):
            return without_repeats(zip(map(_value, keys), map(_value, values), strict=True))
        case ast.List(members):
            return [*map(_value, members)]
        case ast.Tuple(members):
            return tuple(map(_value, members))
        case ast.Call(function, given):
            named = (
                (x.left.value, x.right)
                if isinstance(x, ast.BinOp)
                and isinstance(x.op, ast.MatMult)
                and isinstance(x.left, ast.Constant)
                else ("", x)
                for x in given
            )
            call = _FUNCTIONS[ast.unparse(function).rpartition(".")[2]]
            return call([(str(name), _value(x)) for name, x in named if name != "dtype"])
        case ast.Name(word) | ast.UnaryOp(ast.USub(), ast.Name(word)):
            if word not in _CONSTANTS:
                raise ExplorerError(
                    f"{brief(word)} is not a number, and code is not run: {NOT_ALLOWED}"
                )
            return _CONSTANTS[word] if isinstance(node, ast.Name) else -float(word)
    return ast.literal_eval(node)


def _bound(arguments: _Arguments, *parameters: str) -> dict[str, Any]:
    """Those without a name go to the parameters that are still free, in order."""
    named = {name.lstrip(".").lower(): x for name, x in arguments if name}
    free = [name for name in parameters if name not in named]
    given = named | {free.pop(0): x for name, x in arguments if not name}
    if given.keys() - {*parameters}:
        raise ValueError
    return given


def _matrix(arguments: _Arguments) -> _Frame:
    """R fills a matrix column by column, unless it is told otherwise."""
    given = _bound(arguments, "data", "nrow", "ncol", "byrow", "dimnames", "dim")
    values = given["data"]
    height, width = map(int, given.get("dim", (given.get("nrow", 0), given.get("ncol", 0))))
    n = height or max(1, len(values) // (width or 1))
    m = width or len(values) // n
    if n * m != len(values) or n < 1:
        raise ExplorerError(f"{len(values)} numbers do not fill {n} rows of {m}")
    rows = [values[b * m : (b + 1) * m] if given.get("byrow") else values[b::n] for b in range(n)]
    down, across = [*(x for _, x in given.get("dimnames") or ()), None, None][:2]
    return {"data": rows, "columns": across, "index": down}


def _structure(arguments: _Arguments) -> _Frame:
    """As dput() writes a matrix, or a data frame, whose rows `c(NA, -4L)` only numbers."""
    if "class" not in dict(arguments):
        return _matrix(arguments)
    names = [(name, x) for name, x in arguments if name == "row.names" and x[0] != "NA"]
    return _of_vectors(arguments[0][1] + names, are_rows=False)


def _of_vectors(arguments: _Arguments, *, are_rows: bool) -> _Frame:
    """`rbind` takes the vectors as rows, and the other functions take them as columns."""
    index = dict(arguments).get("row.names")
    vectors = [x for x in arguments if x[0] not in ("row.names", "stringsAsFactors", "check.names")]
    names = [name or str(k) for k, (name, _) in enumerate(vectors, 1)]
    lines = [as_list(x, "a vector") for _, x in vectors]
    if isinstance(index, str | int):  # which column holds the names
        k = names.index(index) if isinstance(index, str) else index - 1
        index, names = lines.pop(k), names[:k] + names[k + 1 :]
    heads = names if any(name for name, _ in vectors) else None
    if are_rows:
        return {"data": lines, "columns": None, "index": heads}
    return {"data": [*zip(*lines, strict=True)], "columns": heads, "index": index}


def _data_frame(arguments: _Arguments) -> _Frame:
    """The table that pandas would make. The keys of a dict are its columns."""
    given = _bound(arguments, "data", "index", "columns")
    data, index, columns = given["data"], given.get("index"), given.get("columns")
    if isinstance(data, dict):
        columns = columns or [*data]
        if all(isinstance(x, dict) for x in data.values()):
            index = index or [*dict.fromkeys(key for x in data.values() for key in x)]
            data = {name: [x.get(key) for key in index] for name, x in data.items()}
        data = [*zip(*(data[name] for name in columns), strict=True)]
    elif all(isinstance(x, dict) for x in data):
        columns = columns or [*dict.fromkeys(key for x in data for key in x)]
        data = [[x.get(key) for key in columns] for x in data]
    return {"data": data, "columns": columns, "index": index}


_FUNCTIONS: dict[str, Callable[[_Arguments], Any]] = {
    "numbers": lambda arguments: [x.strip() for x in arguments[0][1].split(",")],
    "c": lambda arguments: [x for _, x in arguments],
    "list": list,
    "array": lambda arguments: _bound(arguments, "object")["object"],
    "matrix": _matrix,
    "structure": _structure,
    "rbind": partial(_of_vectors, are_rows=True),
    **dict.fromkeys(("cbind", "frame", "tibble"), partial(_of_vectors, are_rows=False)),
    "DataFrame": _data_frame,
}
