"""Matrices as programs spell them. They are matched as text, and never run."""

import ast
import re
import warnings
from typing import Any

from explorer.auction.validation import listed_rows
from explorer.reading.sources import objects
from explorer.reading.sources.python_values import cells
from explorer.reading.tables.delimited import check_commas, find_separator
from explorer.reading.tables.grid import (
    MAX_NESTING,
    Grid,
    ReadContext,
    require_cells,
    require_shape,
)
from explorer.runtime.errors import ExplorerError, brief

_CALL = (
    r"(?:\w++\.)*(?:(?:as_?)?array|[mM]at(?:rix)?|[tT]ensor|constant|cs[rc]_(?:array|matrix)"
    r"|\w*[aA]rrayOf|listOf|u?int\d+|double|single)"
)
_TYPE = (
    r"new \w++ ?(?:\[[\d, ]*+\])*+|vec!|array!|(?:\[\d*\])++\w++|(?:Int|Float)\d*+|Any"
    r"|Union\{[\w, ]*+\}"
)
_WRAPPERS = re.compile(
    rf"(?<![\w.])(?:{_CALL}(?:<[\w<>]*>)?(?=\(\s*+(?:[\[(]|\w+[aA]rrayOf|listOf))"
    rf"|(?:{_TYPE})\s*+(?=[\[{{])|(?:\w*[aA]rrayOf|listOf|c)(?=\())"
)
_ABSENT = r"(?i:missing|nothing|none|null|na|nan|inf|infinity)\b|(?:np|numpy|math|Double|float)[.(]"
_OPENING = re.compile(
    r"(?!\[\d*,\d*\]|\[\d+ rows|\[\d+\][ ,\t]+[\w$-])"  # labels in prints and tables
    rf"(?:\[\s*+(?:[-+.\d\[(\]]|{_ABSENT})|[({{]\s*+[\[({{]|\(.*\\\s*[-.\d])"
)
_CLOSING = re.compile(
    r"(,\s*(dtype|device|shape)\s*=\s*([\w.'\":]+|\([\d, ]*\))|,\s*(np\.)?(int|float)\d*)*[\s);,]*"
)
_INNERMOST = re.compile(r"[\[({]([^\[\](){}]*+)[\])}]")
_SPELLINGS = {
    r"""float\(["'](-?)inf(?:inity)?["']\)""": r"\1inf",
    r"(?:np|numpy|math)\.(inf|nan)|(?:Double|Float)\.POSITIVE_(INF)INITY": r"\1\2",
    r"--inf|\+inf": "inf",
    r"\bNone\b|(?:Double|Float)\.NEGATIVE_INFINITY": "-inf",
    r"(?:np|numpy)\.(?:int|float)\d+\(([^()]*)\)": r"\1",
    r"(?<=[\d.])[fFLdm]\b": "",
}
_R_CALL = re.compile(
    r"(matrix|structure|rbind|cbind|data\.frame|tibble)\(\s*(?=(?:[\w.\"'` ]+=\s*)?c\()"
)
_R_VECTOR = re.compile(r"(?:((?<![\w.])[\w.]++|[\"'`][^\"'`]*[\"'`])\s*=\s*)?c\(([^()]*)\)")
_KEYED = re.compile(
    r"""\{\s*(["'(][^:{}]*|\d+)\s*:|\[\s*\{\s*["']|(\w+\.)?DataFrame\(|\[\s*[\[(]\s*["']"""
)


def is_literal(code: str) -> bool:
    """Whether the code starts like a matrix, or like a single row."""
    start = code[:200]
    return bool(_R_CALL.match(start) or _KEYED.match(start) or _OPENING.match(_unwrapped(start)))


def grid(code: str, context: ReadContext) -> Grid:
    """The matrix that the code spells."""
    if _KEYED.match(code):
        return _python(code, context)
    r_call = _R_CALL.match(code)
    if re.search("[a-zA-Z]", code):
        if not r_call:
            code = _unwrapped(code)
        for spelling, meaning in _SPELLINGS.items():
            code = re.sub(spelling, meaning, code)
    return _r(r_call[1], code[r_call.end() :]) if r_call else _brackets(code, context)


def from_one_line(text: str, context: ReadContext) -> Grid | None:
    """The matrix in a file of one line, if semicolons set its rows apart."""
    if "\n" not in text.strip() and ";" in text and not context.separator:
        if re.search(r"\d,? +-?\d", text):
            return from_typed(text, context)
        if re.search(r"\d,\d", text) and not context.decimal:
            raise ExplorerError(
                "the line may be rows set apart by ; or one row with decimal commas: "
                "put it in [ ] for rows, or say --decimal ,"
            )
    return None


def from_typed(text: str, context: ReadContext) -> Grid:
    """Rows set apart by semicolons, as in `--values "24 8 32; 0 12 66"`."""
    text = text.replace(";", "\n").replace("\t", " ")
    if context.decimal == ",":
        text = re.sub(r",\s", " ", text)
    spaced = find_separator(text, context) == " " and not re.search(r",\s", text)
    text = re.sub(r"\n\s+", "\n", text.strip())
    table = _table([x.split() if spaced else _words(x) for x in text.split("\n")])
    if not spaced and not context.separator:
        check_commas(table.rows, text, context)
    return table


def _unwrapped(code: str) -> str:
    """The brackets alone, without the calls and types that only make an array of them."""
    code = re.sub(rf"^(?:{_CALL}\(\s*+(?=[\[(]|\w+\.|array\())++", "", code)
    if "array(" in code:
        code = re.sub(r"\b(?:\w++\.)?array\((\[[^\[\]]*+\])\)", r"\1", code)
    return _WRAPPERS.sub("", code)


def _words(row: str) -> list[str]:
    require_cells(row.count(" ") // 8)
    return re.split(r" ?, ?| ", " ".join(row.split()).removesuffix(",").strip())


def _table(rows: list[list[str]]) -> Grid:
    require_cells(sum(map(len, rows)))
    full = [row for row in rows if any(row)]
    return Grid(cells(full), values_only=True)


def _not_run(code: str) -> ExplorerError:
    return ExplorerError(f"{brief(code.strip())} follows the matrix, and code is not run")


def _brackets(code: str, context: ReadContext) -> Grid:
    if re.match(rf"([\[({{]\s*){{{MAX_NESTING + 1}}}", code):
        raise ExplorerError(f"brackets are nested past the limit of {MAX_NESTING}")
    if re.search(r"\.\.\.(,|[ \t]+[-\d]|\n\s*\[)", code):
        raise ExplorerError("the print is cut short at '...': print it in full, or save a CSV")
    nested = code[1:].lstrip()[:1] in tuple("[({")
    rows: list[str] = []
    end = 1 if nested else 0
    for row in _INNERMOST.finditer(code, end):
        if code[end : row.start()].strip(" \t\n,;") or (rows and not nested):
            break
        rows.append(row[1])
        end = row.end()
    rest = code[end:].lstrip(" \t\n,;") if nested else code[end:]
    if not rows or (nested and rest[:1] not in tuple("])}")):
        raise ExplorerError(f"row {len(rows) + 1}: expected a row of numbers or the matrix's end")
    if nested:
        rest = rest[1:]  # the outer bracket
    if not _CLOSING.fullmatch(rest):
        raise _not_run(rest)
    if not nested:  # Stata ends its rows with a backslash
        rows = re.split(r"[;\n\\]", re.sub(r"(\.\.\.|///)[ \t]*\n", " ", rows[0]))
    rows = [row for row in rows if row.strip()]
    require_shape(len(rows), len(_words(rows[0])) if rows else 0, context)
    return _table([_words(row) for row in rows])


def _r_matrix(words: list[str], options: str, size: list[str]) -> list[list[str]]:
    """R fills a matrix column by column, unless it is told otherwise."""
    said = re.findall(r",(?:(\w+)=)?(\w+)", options)
    spare = iter(key for key in ("nrow", "ncol", "byrow") if key not in dict(said))
    given = {key or next(spare, ""): value for key, value in said}
    given |= zip(("nrow", "ncol"), size, strict=False)
    height, width = given.pop("nrow", "0"), given.pop("ncol", "0")
    by_row = given.pop("byrow", "F")
    plain = re.fullmatch(r"[0-9]{1,9} [0-9]{1,9} (T|TRUE|F|FALSE)", f"{height} {width} {by_row}")
    if given or not plain or not re.fullmatch(r"[\w=,]*\)?", options):
        raise _not_run(options.lstrip(","))
    n = int(height) or max(1, len(words) // (int(width) or 1))
    m = int(width) or len(words) // n
    if n * m != len(words):
        raise ExplorerError(f"{len(words)} numbers do not fill {n} rows of {m}")
    return [words[b * m : (b + 1) * m] if by_row[0] == "T" else words[b::n] for b in range(n)]


def _r(function: str, arguments: str) -> Grid:
    """The table in a call of one of R's functions."""
    arguments, _, labels = arguments.partition("dimnames")
    vectors = [(x[1], x[2]) for x in _R_VECTOR.finditer(arguments)]
    rest = re.sub(r"\s", "", _R_VECTOR.sub("", arguments))
    if function in ("matrix", "structure") and vectors:
        rows = _r_matrix(_words(vectors[0][1]), rest, _words(vectors[1][1]) if vectors[1:] else [])
        names = [_r_names(x[2]) for x in _R_VECTOR.finditer(labels)]
        return objects.from_rows(rows, names[1], names[0]) if len(names) == 2 else _table(rows)
    if rest.lstrip(",") != ")" or not vectors:
        raise _not_run(rest.lstrip(","))
    heads = [(name or "").strip("\"'`") for name, _ in vectors]
    lines = [_r_names(vector) for _, vector in vectors]
    if function == "rbind":
        return objects.from_rows(lines, None, heads) if all(heads) else _table(lines)
    if len(set(map(len, lines))) > 1:
        raise ExplorerError("the columns differ in length")
    rows = [*map(list, zip(*lines, strict=True))]
    return objects.from_rows(rows, heads, None) if all(heads) else _table(rows)


def _r_names(vector: str) -> list[str]:
    return [word.strip().strip("\"'") for word in vector.split(",")]


def _python(code: str, context: ReadContext) -> Grid:
    """Dicts, lists with names in them and data frames, through Python's reader of literals."""
    data, frame = _evaluated(code)
    if isinstance(data, dict) and objects.is_table(data):
        if frame is None:
            return objects.from_mapping(data, context)
        columns = [*data.values()]
        if all(isinstance(x, list) and len(x) == len(columns[0]) for x in columns):
            return objects.from_rows([*zip(*columns, strict=True)], [*data], frame.get("index"))
        return objects.from_mapping(data, context, by_column=True)
    if isinstance(data, list) and data and all(isinstance(x, dict) for x in data):
        return objects.from_records(data)
    if frame is None:
        return Grid(cells(listed_rows(data)))
    return objects.from_rows(data, frame.get("columns"), frame.get("index"))


def _evaluated(code: str) -> tuple[Any, dict[str, Any] | None]:
    """The data in the code, and the other arguments if it stands in a call of DataFrame."""
    require_cells(20 * code.count(","))  # its syntax tree takes a kilobyte for each value
    code = re.sub(
        r"""(?:(?:np|numpy|math)\.inf|float\(["']inf["']\)|(?<![\w"'])inf(?![\w"']))""",
        "1e999",
        code,
    )
    code = re.sub(r"(?<=[:,\[]) ?(?:np\.|numpy\.)?nan(?=[,}\]])", '"nan"', code)
    code = re.sub(r"(?:np|numpy)\.(?:(?:int|float)\d+|array)(?=\()", "", code)
    try:
        with warnings.catch_warnings(action="ignore"):
            node = ast.parse(code, mode="eval").body
        if not (isinstance(node, ast.Call) and ast.unparse(node.func).endswith("DataFrame")):
            return ast.literal_eval(node), None
        nodes = dict(zip(("data", "index", "columns"), node.args, strict=False))
        nodes |= {str(x.arg): x.value for x in node.keywords if x.arg != "dtype"}
        data = nodes.pop("data")
        arguments = {key: ast.literal_eval(x) for key, x in nodes.items()}
        return ast.literal_eval(data), arguments
    except (SyntaxError, ValueError, TypeError, KeyError, RecursionError, MemoryError):
        raise ExplorerError(f"{brief(code)} is more than plain data, and code is not run") from None
