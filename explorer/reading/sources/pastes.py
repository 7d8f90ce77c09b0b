"""Which part of pasted code, or of a console session, is the matrix. No code is ever run."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from explorer.reading.cells import Rows
from explorer.reading.options import Reading, and_more
from explorer.reading.sources import literals, prints
from explorer.reading.words import Word, says
from explorer.runtime.errors import ExplorerError, brief

_PROMPT = re.compile(
    r"^[ \t]*+(?:>>>|In ?\[\d*\]:=?|K?>>|octave(?::\d+)?>|julia>|-->|sage:)(?: |$)"
    r"|^>(?: (?=[\w.]++ *+(?:<-|=|\(|\[|$))| ?$)|^\. (?=[a-z]{2})",
    re.MULTILINE,
)
_CONTINUATION = re.compile(r"^(?:[ \t]*\.\.\.:?(?: |$)|[+>] )")
_OUTPUT_MARK = re.compile(r"^(?:Out ?\[\d+\][:=] ?|#> ?)", re.MULTILINE)
_ROW = re.compile(
    r"^[ \t|]*+(?:[^\s=(,;|]++[ \t,;|]++){0,4}?[-$]?\d[\d.]*+[ \t,;|]++[-$]?\d[\d.]*+(?![\w)\]])",
    re.MULTILINE,
)
"""A line of a table: at most a few words, and then numbers."""
_COMMENT = re.compile(
    r"""("[^"\n]*+"|'[^'\n]*+'|///|\) *+%[*/>ox]?%|[\])] *+(?://|%) *+[\d.]++ *+(?:[;),]|$))"""
    r"|/\*[^*]*+\*/|(?:#|%|//).*",
    re.MULTILINE,
)
"""Its group is what only looks like one: text, and the operators of R and Python."""
_MARKS = re.compile(r"""[\[\](){};\n]|"[^"\n]*+"|'(?<![\])\w]')[^'\n]*+'""")
_ASSIGNMENT = re.compile(
    r"(?:[\w:<>,.\[\]*& ]{0,80}?[ *&])??([A-Za-z_][\w.]{0,60}+)(?:\[\w*\])*+"
    r"(?: ?: ?[\w\[\]<>;,. ]{1,60})?\s*+(?:=(?!=)|<-|:=|(?=\{\s*\{))\s*+|(return) "
)
_NUMBERS_IN_CODE = re.compile(
    r"[\[{]\s*+[\[{]\s*+-?\d|\[[-\d. ,]++;|\bc\(\s*+-?\d[\d.L]*+,|\btribble\(|\w\(\[\s*+-?\d"
)
_HARMLESS = re.compile(r"(import|from|using|library|print\w*|disp\w*)\b.*|[^\W\d][\w.]*|\W*")
_MOST_PROMPTS = 10_000
_ALONE = "print the matrix and paste that alone, or save it as CSV"


class _Part(NamedTuple):
    """A statement, or what one printed. `name` is that of the variable."""

    text: str
    name: str = ""
    is_literal: bool = False
    is_output: bool = False


def rows(text: str, reading: Reading) -> Rows:
    """The matrix in code or in a session. Any other text is a table."""
    if re.match(r"\s*## ", text) and not re.search(r"(?m)^[^#\n].*\d", text):  # knitr's output
        text = re.sub(r"(?m)^## ?", "", text)
    text = _OUTPUT_MARK.sub("", text) if "#>" in text or "Out" in text else text
    if not is_code(text):
        return prints.rows(text, reading)
    code = text.replace("\u00a0", " ")
    parts = [*(_session(code) if _PROMPT.search(code) else _statements(code))]
    matrix = _matrix(parts)
    _leave_out_code(parts, matrix, reading)
    reading.captions += [matrix.name, *re.findall(r"(?m)^(?:#|%|//) .*", code[:2000])]
    read = literals.rows if matrix.is_literal else prints.rows
    return read(matrix.text, reading)


def is_code(text: str) -> bool:
    """A table may have brackets in its titles or names, but code has no rows outside brackets."""
    start = text[:20_000].replace("\u00a0", " ")
    if _PROMPT.search(start):
        return True
    parts = [*_statements(start)]
    has_rows = any(not x.is_literal and _ROW.match(x.text) for x in parts)
    if parts and parts[0].is_literal and not (has_rows and parts[0].name):
        return True
    return not has_rows and any(
        (x.is_literal and x.name) or _NUMBERS_IN_CODE.search(x.text) for x in parts
    )


def _matrix(parts: list[_Part]) -> _Part:
    """The one matrix that the code spells, or else the one that was printed."""
    spelled = [x for x in parts if x.is_literal and not x.is_output]
    printed = [
        x
        for x in parts
        if x.is_output and (x.is_literal or _ROW.search(x.text) or x.text.count("\n") > 1)
    ]
    whole = [x for x in printed if "\n" in x.text.strip() or x.text.count("[") > 1]
    found = {x.text.strip(): x for x in reversed(spelled or whole or printed)}
    if len(found) > 1:
        raise ExplorerError(f"the paste holds {len(found)} matrices or lists: {_ALONE}")
    if not found:
        raise ExplorerError(
            f"the paste shows no matrix in plain data, and code is not run: {_ALONE}"
        )
    return found.popitem()[1]


def _leave_out_code(parts: list[_Part], matrix: _Part, reading: Reading) -> None:
    """Refuse code that goes on to change the matrix, and name the rest."""
    name = re.escape(matrix.name) or "(?!)"
    change = re.compile(
        rf"{name}([\[(.$][^=]*)?\s*(\.?[-+*/^]?=(?!=)|<-).*|\w+\({name}\) *<-.*|[-+*/.].*"
        rf"|{name}\.(append|extend|insert|pop|remove|sort|reverse|fill|update)\(.*"
        rf"|(del |[\w.]*(fill_diagonal|shuffle)\(){name}\b.*",
        re.DOTALL,
    )
    keeps_values = re.compile(
        rf"{name} *(=|<-) *(\w+\.)?(array|asarray|as\.matrix|DataFrame)\({name}\)"
        rf"|{name}\.(columns|index) *=[^=]*|(col|row|dim)?names\({name}\) *<-.*"
    )
    for part in parts[parts.index(matrix) + 1 :]:
        is_change = change.fullmatch(part.text) and not keeps_values.fullmatch(part.text)
        if not (part.is_output or part.is_literal) and (is_change or _ROW.match(part.text)):
            raise ExplorerError(
                f"{brief(part.text)} changes the matrix, and code is not run: {_ALONE}"
            )
    others = (x for x in parts if x != matrix and not (x.is_output and x.name == matrix.name))
    rest = [x.text.strip() for x in others if not _HARMLESS.fullmatch(x.text)]
    reading.captions += [x.text for x in parts if says(x.name, Word.RESERVE, Word.SUPPLY)]
    if rest:
        reading.note(f"{brief(rest[0])}{and_more(len(rest) - 1)}: code is not run")


def _session(text: str) -> Iterator[_Part]:
    """Commands and what they print. A command goes on while its brackets are open."""
    before, *turns = _PROMPT.split(text.rstrip().removesuffix("\n."), _MOST_PROMPTS)
    if re.search(r"[\d\])|]\s*$", before[-200:]) and "\n" in before.strip():
        yield from _output(before, "")
    for turn in turns:
        lines = turn.split("\n")
        depth = k = 0
        while k < len(lines) and (k == 0 or depth > 0 or lines[k].lstrip().startswith("...:")):
            lines[k] = _CONTINUATION.sub("", lines[k])
            depth += sum(map(lines[k].count, "[({")) - sum(map(lines[k].count, "])}"))
            k += 1
        commands = [*_statements("\n".join(lines[:k]))]
        yield from commands
        name = (commands[-1].name or commands[-1].text) if commands else ""
        name = re.sub(r"^(?:print|disp|display)\((.*)\)$|^mat\w* l\w* (\w+)", r"\1\2", name[:60])
        yield from _output("\n".join(lines[k:]), name)


def _output(text: str, name: str) -> Iterator[_Part]:
    literal = [x for x in _statements(text) if x.is_literal]
    if literal:
        yield from (_Part(x.text, x.name or name, True, is_output=True) for x in literal)
    elif text.strip() and "Traceback" not in text:
        is_answer = re.match(r"\s*ans =\s*[^\n]*\s*$", text)  # of MATLAB's size(V), say
        yield _Part(text.strip().rpartition("\n")[2] if is_answer else text, name, is_output=True)


def _statements(code: str) -> Iterator[_Part]:
    """Code cut at the line ends and semicolons that lie outside all brackets."""
    if any(sign in code for sign in ("#", "%", "//", "/*")):
        code = _COMMENT.sub(r"\1", code)
    code = re.sub(r"(?:\)|\bclass \w++)\s*+\{(?=\s*+[A-Za-z])", ");", code)  # a block of C
    code = re.sub(r"(=|<-)[ \t]*+\n\s*+(?=[\[{]|new )", r"\1 ", code).strip()
    if re.match(r"(?!\[,?\d+,?\])\[[^\[\]]*+\][ ,]*+\n\s*+\[", code):  # a list on each line
        code = f"[{code}]"
    start = depth = 0
    for mark in _MARKS.finditer(code + "\n"):
        depth = max(0, depth + (mark[0] in "[({") - (mark[0] in "])}"))
        if (mark[0] in ";\n" and not depth) or mark.start() == len(code):
            text, start = code[start : mark.start()].strip(), mark.end()
            assigned = _ASSIGNMENT.match(text[:300])
            name = (assigned[1] or assigned[2]) if assigned else ""
            value = text[assigned.end() :] if assigned else text
            if literals.is_literal(value):
                yield _Part(value, name, is_literal=True)
            elif text:
                yield _Part(text, name)
