"""Matrices as programs spell them. They are matched as text, and never run."""

import re

from explorer.reading.sources import python_code, r_code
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
_WHOLE_TYPE = re.compile(r"\b(?:u?int|Int)\d*(?=[\[(]\s*\[|[\"']?\s*[,)])")


def is_literal(code: str) -> bool:
    """Whether the code starts like a matrix, or like a single row."""
    start = code[:200]
    is_call = r_code.CALL.match(start) or python_code.KEYED.match(start)
    return bool(is_call or _OPENING.match(_unwrapped(start)))


def grid(code: str, context: ReadContext) -> Grid:
    """The matrix that the code spells."""
    whole_type = _WHOLE_TYPE.search(f"{code[:200]} {code[-200:]}")
    if whole_type and (fraction := re.search(r"(?<!\d)\d*+\.0*+[1-9]\d*", code)):
        context.warnings.append(
            f"code is not run: {fraction[0]} is read in full, though the type is {whole_type[0]}"
        )
    if python_code.KEYED.match(code):
        return python_code.grid(code, context)
    if r_code.CALL.match(code):
        return r_code.grid(code, context)
    if re.search("[a-zA-Z]", code):
        code = _unwrapped(code)
        for spelling, meaning in _SPELLINGS.items():
            code = re.sub(spelling, meaning, code)
    return _brackets(code, context)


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
    spaced = find_separator(text, context) == " " or context.separator in ("space", " ")
    spaced &= not re.search(r",\s", text)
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
    table = _table([_words(row) for row in rows])
    shape = re.search(r"shape\s*=\s*(\(.*?\)|\w+)", rest)
    sizes = [str(len(table.rows)), str(max(map(len, table.rows), default=0))]
    if shape and re.findall(r"\d+", shape[1]) != sizes:
        raise _not_run(shape[0])
    return table
