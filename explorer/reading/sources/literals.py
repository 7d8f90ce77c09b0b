"""Matrices as programs spell them. They are matched as text, and never run."""

import re

from explorer.reading.cells import Rows, require_cells
from explorer.reading.options import Reading
from explorer.reading.sources import calls, delimited, objects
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
    r"""(,\s*(dtype|device)\s*=\s*[\w.'":]+|,\s*(np\.)?(int|float)\d*)*[\s);,]*"""
)
_INNERMOST = re.compile(r"[\[({]([^\[\](){}]*+)[\])}]")
_SPELLINGS = {
    r"(?:Double|Float)\.POSITIVE_INFINITY|--inf|\+inf": "inf",
    r"\bNone\b|(?:Double|Float)\.NEGATIVE_INFINITY": "-inf",
    r"(?<=[\d.])[fFLdm]\b": "",
}
_WHOLE_TYPE = re.compile(r"\b(?:u?int|Int)\d*(?=[\[(]\s*\[|[\"']?\s*[,)])")


def is_literal(code: str) -> bool:
    """Whether the code starts like a matrix, or like a single row."""
    start = code[:200]
    return bool(calls.START.match(start) or _OPENING.match(_unwrapped(start)))


def rows(code: str, reading: Reading) -> Rows:
    """The matrix that the code spells."""
    whole_type = _WHOLE_TYPE.search(f"{code[:200]} {code[-200:]}")
    if whole_type and re.search(r"\.0*+[1-9]", code):
        raise ExplorerError(f"the type {whole_type[0]} would round the values, and code is not run")
    reading.assume(decimal=".")
    if calls.START.match(code):
        return objects.rows(calls.value_of(code), reading)
    if re.search("[a-zA-Z]", code):
        code = calls.plain_numbers(_unwrapped(code))
        for spelling, meaning in _SPELLINGS.items():
            code = re.sub(spelling, meaning, code)
    reading.assume_bare()
    return _brackets(code)


def one_line(text: str, reading: Reading) -> Rows:
    """Rows set apart by semicolons, as in `--values "24 8 32; 0 12 66"`."""
    text = re.sub(r"\s*;\s*", "\n", text.strip()).replace("\t", " ")
    if reading.decimal == ",":
        text = re.sub(r",\s", " ", text)
    separator = reading.separator or delimited.separator_of(text, reading)
    is_spaced = separator in ("space", " ", "tab") and not re.search(r",\s", text)
    found = [line.split() if is_spaced else _words(line) for line in text.split("\n")]
    if not (is_spaced or reading.separator):
        delimited.refuse_split_numbers(found, text, reading)
    reading.assume_bare()
    return found


def _unwrapped(code: str) -> str:
    """The brackets alone, without the calls and types that only make an array of them."""
    code = re.sub(rf"^(?:{_CALL}\(\s*+(?=[\[(]|\w+\.|array\())++", "", code)
    if "array(" in code:
        code = re.sub(r"\b(?:\w++\.)?array\((\[[^\[\]]*+\])\)", r"\1", code)
    return _WRAPPERS.sub("", code)


def _words(row: str) -> list[str]:
    return re.split(r" ?, ?| ", " ".join(row.split()).removesuffix(",").strip())


def _brackets(code: str) -> Rows:
    if re.search(r"\.\.\.(,|[ \t]+[-\d]|\n\s*\[)", code):
        raise ExplorerError("the print is cut short at '...': print it in full, or save it as CSV")
    is_nested = code[1:].lstrip()[:1] in tuple("[({")
    lines: list[str] = []
    end = int(is_nested)
    for row in _INNERMOST.finditer(code, end):
        if code[end : row.start()].strip(" \t\n,;") or (lines and not is_nested):
            break
        lines.append(row[1])
        end = row.end()
    rest = code[end:].lstrip(" \t\n,;") if is_nested else code[end:]
    if not lines or (is_nested and rest[:1] not in tuple("])}")):
        raise ExplorerError(f"row {len(lines) + 1}: expected a row of numbers or the matrix's end")
    if not _CLOSING.fullmatch(rest := rest[is_nested:]):
        raise ExplorerError(f"{brief(rest.strip())} follows the matrix, and code is not run")
    if not is_nested:  # Stata ends its rows with a backslash
        lines = re.split(r"[;\n\\]", re.sub(r"(\.\.\.|///)[ \t]*\n", " ", lines[0]))
    require_cells(sum(line.count(",") or len(line.split()) for line in lines), len(lines))
    return [_words(line) for line in lines if line.strip()]
