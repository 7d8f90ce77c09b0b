"""Matrices pasted from LaTeX, MATLAB or Python. They are matched as text, and never run."""

import re

from explorer.errors import ExplorerError, brief
from explorer.formats.delimited import find_separator, question_commas
from explorer.formats.table import MAX_NESTING, Cell, Reading, Table, require_cells

_ENVIRONMENT = re.compile(r"\\begin\{([a-zA-Z]{0,6}matrix\*?|array|tabular|longtable)\}")
_COLUMNS = re.compile(r"\s*(\[\w*\])?\s*\{(?:[^{}]|\{[^{}]*\})*\}")
_LINES = re.compile(
    r"\\(hline|addlinespace|bf\b|toprule|midrule|bottomrule|c(line|midrule)(\(\w*\))?\{[\d-]*\})"
)
_FONT = re.compile(r"\\(?:text[a-z]{0,2}|math[a-z]{2}|emph|num|underline|boxed)\{([^{}]*)\}")
_OPENING = re.compile(
    r"\s*+(?:[\w.]++\s*+(?:=|<-)\s*+)?(?:(?:\w++\.)?(?:array|matrix|tensor)\(\s*+)?"
    r"(?!\[\d+,\])(?=\[\s*+[-+.\d\[(\]]|[({]\s*+[\[({])"
)
_CLOSING = re.compile(r"(,\s*dtype=[\w.]+)?[\s);]*")
_INNERMOST = re.compile(r"[\[({]([^\[\](){}]*+)[\])}]")
_NEVER = re.compile(r"""-(np|numpy|math)\.inf|float\(["']-inf["']\)|-float\(["']inf["']\)|None""")


def matrix(text: str, reading: Reading) -> Table | None:
    """The matrix that the text spells, if it is in one of these languages."""
    require_cells(max(map(text.count, ",;&[")))
    if _ENVIRONMENT.search(text) or ("&" in text and re.search(r"\d *\\\\", text)):
        return _latex(text)
    code = re.sub(r"[#%].*", "", text)
    if opening := _OPENING.match(code):
        return _brackets(_NEVER.sub("-inf", code[opening.end() :]))
    if "\n" not in text.strip() and ";" in text and not reading.separator:
        if re.search(r"\d,? +-?\d", text):
            return typed(text, reading)
        if re.search(r"\d,\d", text) and not reading.decimal:
            raise ExplorerError(
                "the line may be rows set apart by ; or one row with decimal commas: "
                "put it in [ ] for rows, or say --decimal ,"
            )
    return None


def typed(text: str, reading: Reading) -> Table:
    """Rows set apart by semicolons, as in `--values "24 8 32; 0 12 66"`."""
    text = text.replace(";", "\n").replace("\t", " ")
    if reading.decimal == ",":
        text = re.sub(r",\s", " ", text)
    spaced = find_separator(text, reading) == " " and not re.search(r",\s", text)
    text = re.sub(r"\n\s+", "\n", text.strip())
    table = _table([x.split() if spaced else _words(x) for x in text.split("\n")], bare=True)
    if not spaced and not reading.separator:
        question_commas(table.rows, text, reading)
    return table


def _words(row: str) -> list[str]:
    require_cells(row.count(" ") // 8)
    return re.split(r" ?, ?| ", " ".join(row.split()).removesuffix(",").strip())


def _table(rows: list[list[str]], *, bare: bool) -> Table:
    require_cells(sum(map(len, rows)))
    full = [row for row in rows if any(row)]
    cells = [[Cell(x, b + 1, i + 1) for i, x in enumerate(row)] for b, row in enumerate(full)]
    return Table(cells, bare=bare)


def _brackets(code: str) -> Table:
    if re.match(rf"([\[({{]\s*){{{MAX_NESTING + 1}}}", code):
        raise ExplorerError(f"brackets are nested past the limit of {MAX_NESTING}")
    if re.match(r"\[[^\[\]]*+\][ ,]*+\n\s*+\[", code):  # a list on each line
        code = f"[{code}]"
    nested = code[1:].lstrip()[:1] in tuple("[({")
    rows: list[str] = []
    end = int(nested)
    for row in _INNERMOST.finditer(code, end):
        if code[end : row.start()].strip(" \t\n,;") or (rows and not nested):
            break
        rows.append(row[1])
        end = row.end()
    rest = code[end:].lstrip(" \t\n,") if nested else code[end:]
    if not rows or (nested and rest[:1] not in tuple("])}")):
        raise ExplorerError(f"row {len(rows) + 1}: expected a row of numbers or the matrix's end")
    if not _CLOSING.fullmatch(rest := rest[nested:]):
        raise ExplorerError(f"{brief(rest.strip())} follows the matrix, and code is not run")
    if not nested:
        rows = re.split(r"[;\n]", re.sub(r"\.\.\.[ \t]*\n", " ", rows[0]))
    return _table([_words(row) for row in rows], bare=True)


def _latex(text: str) -> Table:
    text = re.sub(r"(?<!\\)%.*", "", text)
    found = list(_ENVIRONMENT.finditer(text))
    if len(found) > 1:
        raise ExplorerError(f"the file holds {len(found)} matrices: keep only the one with values")
    kind = found[0][1] if found else "tabular"
    if found:
        before = text[: found[0].start()].rstrip()[-40:]
        text, closed, after = text[found[0].end() :].partition(rf"\end{{{kind}}}")
        factor = (
            re.search(r"(\d|\d\}|\\cdot|\\times|-)(\s*\\left.)?$", before)
            and "label" not in before
            and "tab" not in kind
        )
        if factor or re.match(r"\s*(\\right.)?\s*(\^|'|\\cdot|\\times|/)", after):
            raise ExplorerError("the matrix is scaled or transposed, and that is not applied")
        if not closed:
            raise ExplorerError(rf"\begin{{{kind}}} has no \end{{{kind}}}")
        columns = _COLUMNS.match(text[:1000]) if "matrix" not in kind else None
        text = text[columns.end() :] if columns else re.sub(r"^\[[lcr]\]", "", text)
    text = _FONT.sub(r"\1", _LINES.sub("", text)).replace(r"\infty", "inf").replace("{,}", ",")
    rows = [re.split(r"(?<!\\)&", row) for row in re.split(r"\\\\(?:\[[-\w. ]*\])?|\\cr\b", text)]
    return _table([[*map(_latex_cell, row)] for row in rows], bare="matrix" in kind)


def _latex_cell(text: str) -> str:
    text = re.sub(r"(?<!\\)[${}]", "", text).replace(r"\,", " ").replace("~", " ")
    return " ".join(re.sub(r"\\([&%$#_{}])", r"\1", text).split())
