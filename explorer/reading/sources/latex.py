"""Matrices and tables pasted from LaTeX."""

import re

from explorer.reading.cells import Rows, require_cells
from explorer.reading.options import Reading
from explorer.runtime.errors import ExplorerError

_GROUP = r"\{(?:[^{}]|\{(?:[^{}]|\{[^{}]*+\})*+\})*+\}"
_ENVIRONMENT = re.compile(
    r"\\begin\{([a-zA-Z]{0,6}matrix\*?|[a-zA-Z]{0,5}Matrix|(?:block)?array"
    r"|tabular[xy*]?|NiceTabular|longtable|x?ltabular|tabu|tblr)\}"
    r"|\\(k?border|[pb]?)matrix\s*(?:\[[^\]]{0,9}\])?\{"
)
_WITH_WIDTH = ("tabularx", "tabulary", "tabular*", "xltabular")
_ARGUMENT = re.compile(rf"\A\s*(\[\w*\])?\s*{_GROUP}")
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
_LATER_PAGES = re.compile(r"\\endfirsthead\b.*?\\endhead\b([^&]*?\\endfoot\b)?", re.DOTALL)
"""What a longtable repeats at each page break."""


def is_latex(text: str) -> bool:
    """Whether the text holds a table in LaTeX."""
    has_rows = "\\" in text and "&" in text and re.search(r"\d *\\\\", text)
    return bool(has_rows or ("\\" in text and _ENVIRONMENT.search(text)))


def rows(text: str, reading: Reading) -> Rows:
    """The table in the text. --sheet chooses one of several by its number."""
    require_cells(text.count("&"), text.count("\\\\") + text.count("\\cr"))
    text = re.sub(r"%(?<!\\%).*", "", text)
    reading.captions += _CAPTION.findall(text[:5000] + text[5000:][-1000:])
    kind = "tabular"
    if found := {str(k): start for k, start in enumerate(_ENVIRONMENT.finditer(text), 1)}:
        start = found[reading.choose("table", found, found)]
        kind = start[1] or f"{start[2]}matrix"
        text = _inside(text, start)
        reading.note("the text around the table", is_minor=True)
    text = _LATER_PAGES.sub("", text[:10_000], count=1) + text[10_000:]
    lines = (re.split(r"(?<!\\)&", _plain(line)) for line in _ROW_END.split(text))
    if "matrix" in kind.lower():
        reading.assume(header="border" in kind, row_names="border" in kind)
    return [*filter(any, ([*map(_cell, line)] for line in lines))]


def _inside(text: str, start: re.Match[str]) -> str:
    """The rows of an environment, or of a command such as bordermatrix."""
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
        return re.sub(r"^\[[lcr]\]", "", text)
    for _ in range(1 + (kind in _WITH_WIDTH)):  # its arguments, such as {lrr}
        text = _ARGUMENT.sub("", text[:1000], count=1) + text[1000:]
    return text


def _plain(line: str) -> str:
    line = _LINES.sub("", _CAPTION.sub("", line)).replace("{,}", ",")
    line = _SPANNING.sub(lambda x: x[2] + "&" * (int(x[1]) - 1), _FONT.sub(r"\1", line))
    return _FONT.sub(r"\1", line).replace(r"\infty", "inf")


def _cell(text: str) -> str:
    text = re.sub(r"(?<!\\)[${}]|\\[()]", "", text).replace(r"\,", " ").replace("~", " ")
    return " ".join(re.sub(r"\\([&%$#_{}])", r"\1", text).split())
