"""Matrices and tables pasted from LaTeX."""

import re

from explorer.auction.validation import MAX_ITEMS
from explorer.reading.tables.grid import Grid, ReadContext, TableCell, require_cells, require_shape
from explorer.reading.tables.headings import ITEM, is_textual
from explorer.runtime.errors import ExplorerError, brief

_GROUP = r"\{(?:[^{}]|\{(?:[^{}]|\{[^{}]*+\})*+\})*+\}"
_ENVIRONMENT = re.compile(
    r"\\begin\{([a-zA-Z]{0,6}matrix\*?|[a-zA-Z]{0,5}Matrix|(?:block)?array"
    r"|tabular[xy*]?|NiceTabular|longtable|x?ltabular|tabu|tblr)\}"
    r"|\\(k?border|[pb]?)matrix\s*(?:\[[^\]]{0,9}\])?\{"
)
_WITH_WIDTH = ("tabularx", "tabulary", "tabular*", "xltabular")
_COLUMNS = re.compile(rf"\s*(\[\w*\])?\s*{_GROUP}")
_LINES = re.compile(
    r"\\((hline|hdashline|addlinespace|(top|mid|bottom)rule)(\[[\w.]*\])?|c(line|midrule)(\(\w*\))?\{[\d-]*\}"
    r"|(bf|it|bfseries|centering|end(first)?head|end(last)?foot)\b|(row|cell)color(\[\w*\])?\{[^{}]*\}"
    rf"|begin\{{block\}}{_GROUP}|end\{{block\}}|label\{{[^{{}}]*\}})"
)
_FONT = re.compile(
    r"\\(?:text[a-z]{0,2}|math[a-z]{2}|emph|num|underline|boxed|mbox|bm|boldsymbol|fbox"
    r"|(?:textcolor|multirow\{[^{}]*\})\{[^{}]*\})\{([^{}]*)\}"
)
_SPANNING = re.compile(rf"\\multicolumn\{{(\d{{1,3}})\}}{_GROUP}({_GROUP})")
_ROW_END = re.compile(r"\\\\(?:\[[-\w. ]*\])?|\\cr\b|\\tabularnewline\b")
_CAPTION = re.compile(rf"\\caption({_GROUP})")
_LAYOUT = re.compile(
    r"\\(?:label|ref|cite|documentclass|usepackage|(?:re)?newcommand|setlength|[vh]space|scalebox"
    r"|resizebox)\*?(?:\[[^\]\n]*\]|\{[^{}\n]*\})*+|[\d.]++ ?(?:pt|cm|mm|e[mx]|in\b|\\\w*width)"
    r"|[_^]\{?\d++"
)
"""Numbers that set a length or are part of a name."""
_NUMBER_IN_TEXT = re.compile(r".{0,20}(?<![\w.])\d.{0,20}")
_LATER_PAGES = re.compile(r"\\endfirsthead\b.*?\\endhead\b([^&]*?\\endfoot\b)?", re.DOTALL)
"""What a longtable repeats at each page break."""


def grid(text: str, context: ReadContext) -> Grid | None:
    """The table, if the text holds one in LaTeX."""
    if "\\" not in text or not (
        _ENVIRONMENT.search(text) or ("&" in text and re.search(r"\d *\\\\", text))
    ):
        return None
    require_cells(max(text.count("&"), 4 * text.count("\\\\")))
    text = re.sub(r"%(?<!\\%).*", "", text)
    context.captions.extend(_CAPTION.findall(text[:5000] + text[5000:][-1000:]))
    found = {str(k + 1): start for k, start in enumerate(_ENVIRONMENT.finditer(text))}
    if len(found) > 1 and context.sheet is None:
        raise ExplorerError(f"the file holds {len(found)} matrices: choose one, as with --sheet 1")
    kind = "tabular"
    if found:
        start = found[context.choose("matrix", found, found)] if len(found) > 1 else found["1"]
        kind = start[1] or f"{start[2]}matrix"
        inside, after = _inside(text, start)
        if len(found) == 1:
            _note_numbers_around(f"{text[: start.start()]}\n{after}", context)
        text = inside
    text = _LATER_PAGES.sub("", text[:10_000], count=1) + text[10_000:]
    _require_within_limits(text, context)
    lines = _ROW_END.split(text)
    rows = [[*map(_cell, re.split(r"(?<!\\)&", _plain(line)))] for line in lines]
    full = [row for row in rows if any(row)]
    cells = [[TableCell(x, b + 1, i + 1) for i, x in enumerate(row)] for b, row in enumerate(full)]
    if "border" in kind and cells:
        return Grid([[cells[0][0]._replace(content="bidder"), *cells[0][1:]], *cells[1:]])
    return Grid(cells, values_only="matrix" in kind.lower())


def _note_numbers_around(text: str, context: ReadContext) -> None:
    """They may be a scale, or reservation prices."""
    if number := _NUMBER_IN_TEXT.search(_LAYOUT.sub(" ", _CAPTION.sub(" ", text))):
        context.warnings.append(f"left out {brief(number[0].strip())}, which is outside the table")


def _inside(text: str, start: re.Match[str]) -> tuple[str, str]:
    """The rows of an environment, or of a command such as bordermatrix, and the text after it."""
    kind = start[1]
    before = text[: start.start()].rstrip()[-40:]
    text = text[start.end() :]
    if kind:
        text, closed, after = text.partition(rf"\end{{{kind}}}")
        if not closed:
            raise ExplorerError(rf"\begin{{{kind}}} has no \end{{{kind}}}")
    elif group := re.match(_GROUP, "{" + text):
        text, after = group[0][1:-1], text[group.end() - 1 :]
    else:
        raise ExplorerError("the matrix has no closing brace")
    factor = (
        re.search(r"(\d|\d\}|\\cdot|\\times|-)(\s*\\left.)?$", before) and "label" not in before
    )
    scaled = factor and not re.search("tab|tblr", (kind or "").lower())
    if scaled or re.match(r"\s*(\\right.)?\s*(\^|'|\\cdot|\\times|/)", after):
        raise ExplorerError("the matrix is scaled or transposed, and that is not applied")
    if not kind or "matrix" in kind.lower():
        return re.sub(r"^\[[lcr]\]", "", text), after
    if kind in _WITH_WIDTH:
        text = _without_argument(text)
    return _without_argument(text), after


def _without_argument(text: str) -> str:
    """The text after an environment's argument, such as `{lrr}`, if it starts with one."""
    argument = _COLUMNS.match(text[:1000])
    return text[argument.end() :] if argument else text


def _require_within_limits(text: str, context: ReadContext) -> None:
    """Refuse a table past the limits before its cells are built. Names do not count."""
    height = max(map(text.count, ("\\\\", "\\cr", "\\tabularnewline")))
    if max(height, text.count("&")) < MAX_ITEMS:
        return
    top = _ROW_END.split(text[:100_000])[0]
    bottom = _ROW_END.split(text[-100_000:])
    closed = len(bottom) > 1 and not _cell(_plain(bottom[-1]))
    first = _row(top)
    last = _row(bottom[-2] if closed else bottom[-1])
    if is_textual(last[1:2]) or any(ITEM.fullmatch(cell.text) for cell in first[1:]):
        require_cells(4 * height)  # it may be a long table
        return
    if not closed:
        height += 1
    width = text.count("&") // height + 1
    if is_textual(first[-1:]):  # a header
        height -= 1
    if is_textual(last[:1]):  # a column of names
        width -= 1
    require_shape(height, width, context)


def _row(line: str) -> list[TableCell]:
    return [TableCell(_cell(x), 0, 0) for x in _plain(line).split("&")]


def _plain(line: str) -> str:
    line = _LINES.sub("", _CAPTION.sub("", line)).replace("{,}", ",")
    line = _SPANNING.sub(lambda x: x[2] + "&" * (int(x[1]) - 1), _FONT.sub(r"\1", line))
    return _FONT.sub(r"\1", line).replace(r"\infty", "inf")


def _cell(text: str) -> str:
    text = re.sub(r"(?<!\\)[${}]|\\[()]", "", text).replace(r"\,", " ").replace("~", " ")
    return " ".join(re.sub(r"\\([&%$#_{}])", r"\1", text).split())
