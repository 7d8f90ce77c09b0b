"""Code and console sessions, cut into statements and what those print."""

import re
from collections.abc import Iterator
from typing import Literal, NamedTuple

from explorer.reading.sources.literals import is_literal

PROMPT = re.compile(
    r"^[ \t]*+(?:>>>|In ?\[\d*\]:=?|K?>>|octave(?::\d+)?>|julia>|-->|sage:)(?: |$)"
    r"|^>(?: (?=[\w.]++ *+(?:<-|=|\(|\[|$))| ?$)|^\. (?=[a-z]{2})",
    re.MULTILINE,
)
ROW = re.compile(
    r"^[ \t|]*+(?:[^\s=(,;|]++[ \t,;|]++){0,4}?[-$]?\d[\d.]*+[ \t,;|]++[-$]?\d[\d.]*+(?![\w)\]])",
    re.MULTILINE,
)
"""A line of a table: at most a few words, and then numbers."""
NAMED = re.compile(r"^(\w+) =(?: *$| (?=\d+×))", re.MULTILINE)
"""MATLAB names each thing that it prints."""
_CONTINUATION = re.compile(r"^(?:[ \t]*\.\.\.:?(?: |$)|[+>] )")
_RESULT = re.compile(r"^(?:Out ?\[\d+\][:=] ?|#> ?)", re.MULTILINE)
_COMMENT = re.compile(
    r"""("[^"\n]*+"|'[^'\n]*+'|///|\) *+%[*/>ox]?%)"""  # R's operators, such as %*%, stay too
    r"""|/\*[^*]*+\*/|(?:#|%|//|```).*"""
)
_BLOCK = re.compile(r"(?:\)|\bclass \w++)\s*+\{(?=\s*+[A-Za-z])")
_MARKS = re.compile(r"""[\[\](){};\n]|"[^"\n]*+"|'(?<![\])\w]')[^'\n]*+'""")
_ASSIGNMENT = re.compile(
    r"(?:[\w:<>,.\[\]*& ]{0,80}?[ *&])??([A-Za-z_][\w.]{0,60}+)(?:\[\w*\])*+"
    r"(?: ?: ?[\w\[\]<>;,. ]{1,60})?\s*+(?:=(?!=)|<-|:=|(?=\{\s*\{))\s*+"
)


class Fragment(NamedTuple):
    """A statement, or what one printed."""

    text: str
    name: str = ""
    kind: Literal["literal", "echo", "table", "code", "text"] = "code"
    """`literal` for a matrix in code, `echo` for one that was printed, or `table`. The rest is
    `code`, or `text` that was printed."""

    @property
    def may_be_matrix(self) -> bool:
        """Whether it is of one of the first three kinds."""
        return self.kind not in ("code", "text")


def split_session(text: str) -> Iterator[Fragment]:
    """Commands and what they print. A command goes on while its brackets are open."""
    before, *rest = PROMPT.split(text.rstrip().removesuffix("\n."))
    if re.search(r"[\d\])|]\s*$", before[-200:]):
        yield from _output(before, "")
    elif before.strip():
        yield Fragment(before.strip(), kind="text")
    for turn in rest:
        lines = turn.split("\n")
        depth = k = 0
        while k < len(lines) and (k == 0 or depth > 0 or lines[k].lstrip().startswith("...:")):
            lines[k] = _CONTINUATION.sub("", lines[k])
            depth += sum(map(lines[k].count, "[({")) - sum(map(lines[k].count, "])}"))
            k += 1
        commands = [*statements("\n".join(lines[:k]))]
        yield from commands
        name = (commands[-1].name or commands[-1].text) if commands else ""
        name = re.sub(r"^(?:print|disp|display)\((.*)\)$|^mat\w* l\w* (\w+)", r"\1\2", name[:60])
        yield from _output("\n".join(lines[k:]), name)


def without_output_marks(text: str) -> str:
    """IPython, reprex and knitr mark the lines that they print."""
    if re.match(r"\s*## ", text) and not re.search(r"(?m)^[^#\n].*\d", text):
        return re.sub(r"(?m)^## ?", "", text)
    return _RESULT.sub("", text) if "#>" in text or "Out" in text else text


def _output(text: str, name: str) -> Iterator[Fragment]:
    parts = [*statements(text)]
    if any(part.kind == "literal" for part in parts):
        for part in parts:
            yield Fragment(part.text, part.name or name, "echo" if part.may_be_matrix else "text")
        return
    shown = NAMED.split(text)
    for own, table in zip([name, *shown[1::2]], shown[::2], strict=True):
        ends = re.findall(r"\d *+\|? *+$", table[:100_000], re.MULTILINE)
        if (len(ends) > 1 or ROW.search(table)) and "Traceback" not in table:
            yield Fragment(table, own, "table")
        elif table.strip():
            yield Fragment(table.strip(), own, "text")


def statements(code: str) -> Iterator[Fragment]:
    """Code cut at the line ends and semicolons that lie outside all brackets."""
    if any(sign in code for sign in ("#", "%", "//", "/*", "```")):
        code = _COMMENT.sub(r"\1", code)
    code = re.sub(r"(=|<-)[ \t]*+\n\s*+(?=[\[{]|new )", r"\1 ", _BLOCK.sub(");", code)).strip()
    if re.match(r"(?!\[,?\d+,?\])\[[^\[\]]*+\][ ,]*+\n\s*+\[", code):  # a list on each line
        code = f"[{code}]"
    start = depth = 0
    for mark in _MARKS.finditer(code + "\n"):
        if mark[0] in "[({":
            depth += 1
        elif mark[0] in "])}" and depth > 0:
            depth -= 1
        if (mark[0] in ";\n" and not depth) or mark.start() == len(code):
            text = code[start : mark.start()].strip()
            start = mark.end()
            assigned = _ASSIGNMENT.match(text[:300]) or re.match("(return) ", text)
            value = text[assigned.end() :] if assigned else text
            if is_literal(value):
                yield Fragment(value, assigned[1] if assigned else "", "literal")
                if assigned and re.search(r"\b\d", assigned[0]):  # a size, as in `int v[4][3]`
                    yield Fragment(assigned[0].strip(), assigned[1], "text")
            elif text:
                yield Fragment(text, assigned[1] if assigned else "")
