"""Text files: their encoding, and tables whose cells are set apart by a separator."""

import codecs
import csv
import re
from collections.abc import Iterator
from itertools import pairwise

from explorer.auction.validation import MAX_BIDDERS
from explorer.reading.tables.grid import (
    SAY_ENCODING,
    Grid,
    ReadContext,
    Rows,
    TableCell,
    require_cells,
    row_of_cells,
)
from explorer.reading.tables.headings import BIDDER, ITEM
from explorer.reading.tables.numerals import currency, is_number
from explorer.reading.tables.refusals import Advice, Doubt
from explorer.reading.tables.selection import area
from explorer.runtime.errors import ExplorerError, brief

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CONTROLS = [*map(chr, [*range(9), *range(14, 32)])]
_SEPARATOR_NAMES = {"tab": "\t", "\\t": "\t", "space": " ", "comma": ",", "semicolon": ";"}
_SAY_SEPARATOR = "say which with --separator , or --separator space"
_DIGIT_RUNS = re.compile(r"[0-9,]++")
_QUOTED = re.compile(r'"[^"\n]*"')
_COMMENT = re.compile(
    r"^[ \t]*+(?:#+(?: .*)?|```.*|//.*|% .*|[#%]+[^\W\d][^\n,;\t|]*+(?<![\d!?])(?<!#N/A))$",
    re.MULTILINE,
)
_LAST_COMMENT = re.compile(
    r"((?:^|[\d.][ \t,;]++)-?[\d.]*\d[,;]?)[ \t]*+(?:#(?![A-Z/0]{3}|\d)|//|%++ ?(?=[^\W\d]))"
    r'(?!.{0,200}[,;\t] ?-?[\d.]++$)[^"\n]{0,200}+$',
    re.MULTILINE,
)
"""A comment after a row of numbers. `Lot 1 #2`, `5 %` and `#N/A` are cells."""
_CELLS = re.compile(r"([,;\t]-?\d[\d.]*+){2}$")
"""A comment that ends so may be a row."""
_RULE = re.compile(r"[ |:+]*+[-=]{3}[-= |:+]*+|(\| *+:?-++:? *+)++\|")
_R_LABEL = re.compile(r"\[,(\d+)\]|\[(\d+),\]")
_NAME = re.compile(r"(?:^|(?<=  ))[^\W\d]\S*+(?: \S++)++")
_HEADING = re.compile(r'( ++[^\s"]++)( [^\s"]++)*+')
_NUMBERED = re.compile(rf"^((?:{BIDDER.pattern}) (?P<number>\d{{1,5}})):?(?= )", re.IGNORECASE)
_WORD = re.compile(r'"[^"]*"|\S+')
_NAME_AND_COLON = re.compile(r"^([^\W\d][^,:\n]*): +(?=[-$€£]?\d[^\n]*,)", re.MULTILINE)


def decode(content: bytes, context: ReadContext) -> str:
    """The file's text, with Unix line ends."""
    encoding = context.encoding or _encoding(content, context)
    try:
        text = content.decode(encoding)
    except LookupError:
        raise ExplorerError(f"unknown encoding {brief(encoding)}") from None
    except UnicodeError:
        raise ExplorerError(f"the file is not {encoding} text: {SAY_ENCODING}") from None
    text = text.lstrip("\ufeff").rstrip("\x1a")
    for end in ("\r\r\n", "\r\n", "\r", "\x85", "\u2028"):
        text = text.replace(end, "\n")
    text = re.sub(r"\x1b\[[\d;]*+m", "", text)  # a terminal's colours
    if places := [text.index(control) for control in _CONTROLS if control in text]:
        line = text.count("\n", 0, min(places)) + 1
        raise ExplorerError(f"line {line} holds a control character: this is not a text file")
    return text


def _encoding(content: bytes, context: ReadContext) -> str:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if content.startswith(mark):
            return encoding
    if content.count(0) > len(content) // 4:
        return "utf-16-le" if content[1::2].count(0) > content[::2].count(0) else "utf-16-be"
    try:
        content.decode()
    except UnicodeError:
        context.warnings.append(
            "not UTF-8, so read as Windows-1252: if names look odd, see --encoding"
        )
        return "cp1252" if not set(content) & set(b"\x81\x8d\x8f\x90\x9d") else "latin-1"
    return "utf-8"


def split(text: str, context: ReadContext) -> Grid:
    """The table in CSV, TSV, Markdown or aligned text."""
    require_cells(max(map(text.count, ",;\t|\n")))
    separator = _SEPARATOR_NAMES.get(context.separator or "", context.separator)
    if hint := re.match(r'"?sep=(.)"?\n', text):  # Excel's own note
        separator = separator or hint[1]
        text = text[hint.end() - 1 :]
    text = _R_LABEL.sub(r"\1\2", _without_comments(text, context))
    if context.range is not None and '"' not in text:  # what lies outside tells no separator
        within = area(context.range).rows
        text = "\n".join(x if k + 1 in within else "" for k, x in enumerate(text.split("\n")))
    if "*" in text and (scale := re.search(r"^ *1\.0e[-+]\d+ \*$", text, re.MULTILINE)):
        raise ExplorerError(f"the common factor {scale[0].strip()} is not applied: print in full")
    if ";" in text and not re.search(r";[^\n]", text) and separator != ";":
        text = text.replace(";", "")  # MATLAB ends its rows so
    separator = separator or find_separator(text, context)
    if len(separator) != 1 or separator in '"\n\r':
        raise ExplorerError(f"the separator must be one character, or tab, not {brief(separator)}")
    if separator == "," and ":" in text:
        text = _NAME_AND_COLON.sub(r"\1,", text)
    lines = ["" if _RULE.fullmatch(line) else line for line in text.split("\n")]
    if separator == " ":
        lines = _aligned(lines)
    _require_within_limits(lines, separator, context)
    rows = _cells(lines, separator, odd_quotes=text.count('"') % 2 == 1)
    if separator == "," and not context.separator:
        check_commas(rows, text, context)
    return Grid(rows, separator, rows_are_lines=len(rows) == len(lines))


def _cells(lines: list[str], separator: str, *, odd_quotes: bool) -> Rows:
    """The lines cut into cells. A cell in quotation marks may run over several lines."""
    framed = separator == "|" and all(x.lstrip().startswith("|") for x in lines if "|" in x)
    reader = csv.reader([f"{line}\n" for line in lines], delimiter=separator, skipinitialspace=True)
    rows: Rows = []
    start = 1
    try:
        for record in reader:
            rows.append(row_of_cells(record, len(rows) + 1, 0 if framed else 1))
            if odd_quotes and any("\n" in x for x in record):
                raise csv.Error("a quotation mark is not closed")
            start = reader.line_num + 1
    except csv.Error as error:
        raise ExplorerError(f"line {start}: {error}") from None
    return rows


def _without_comments(text: str, context: ReadContext) -> str:
    if not any(sign in text for sign in ("#", "%", "//", "```")):
        return text
    context.captions.extend(comment.strip() for comment in _COMMENT.findall(text[:2000]))
    last = _COMMENT.sub("", text).rstrip().rpartition("\n")[2]
    counts = {separator: last.count(separator) for separator in ",;\t" if separator in last}
    comments = [x for x in _COMMENT.finditer(text) if not _is_row(x[0], counts)]
    if row := next((x for x in comments if _CELLS.search(x[0][-100:])), None):
        line = text.count("\n", 0, row.start()) + 1
        context.warnings.append(f"line {line} ({brief(row[0].strip())}) is left out as a comment")
    text = _COMMENT.sub(lambda x: x[0] if _is_row(x[0], counts) else "", text)
    text, ends = _LAST_COMMENT.subn(r"\1", text)
    if count := len(comments) + ends:
        context.remarks.append(f"the comments on {count:,} of the lines are left out")
    return text


def _is_row(line: str, counts: dict[str, int]) -> bool:
    """A name may start like a comment, as `% Arabica` does, in a row with the table's cells."""
    fits = (line.count(x) == count and f"{x} " not in line for x, count in counts.items())
    return bool(re.match(r"(%|//) ?[^\W\d]", line)) and any(fits)


def _require_within_limits(lines: list[str], separator: str, context: ReadContext) -> None:
    """Refuse a table that is far past the limits before its cells are built."""
    rows = [line for line in lines if line.strip(f" {separator}")]
    cells = sum(len(x.split()) if separator == " " else x.count(separator) + 1 for x in rows)
    picked = context.range or context.columns or context.layout == "long"
    headings = rows[0][:1000].split(separator) if rows else []
    headed = any(ITEM.fullmatch(heading.strip('" ')) for heading in headings)
    may_be_long = picked or headed or 2.5 * len(rows) < cells < 6 * len(rows)
    require_cells(cells if may_be_long else 7 * cells // 2)
    if not may_be_long and len(rows) > 2 * MAX_BIDDERS:
        raise ExplorerError(f"{len(rows):,} rows are past the limit of {MAX_BIDDERS:,} bidders")


def _aligned(lines: list[str]) -> list[str]:
    """Lines with one space between cells. Where two set all cells apart, one may lie in a name."""
    lines = [line.replace("\t", "  ").strip() for line in _with_whole_headings(lines)]
    if _is_numbered(lines):
        lines = [_NUMBERED.sub(r'"\1"', line) for line in lines]
    body = [*filter(None, lines)][1:]
    if all("  " in line and not re.search(r'\d -?\d|"', line) for line in body):
        joined = [_NAME.sub(r'"\g<0>"', line) if "  " in line else line for line in lines]
        width = len(_WORD.findall(next(filter(None, reversed(joined)), "")))
        return [  # headings that are wider than their numbers have just one space between them
            old if len(_WORD.findall(new)) < width - 1 <= len(old.split()) <= width else new
            for old, new in zip(lines, joined, strict=True)
        ]
    return lines


def _is_numbered(lines: list[str]) -> bool:
    """Whether the rows are called `Buyer 1`, `Buyer 2`…, under a header if there is one."""
    full = [*filter(None, lines)]
    found = [_NUMBERED.match(line) for line in full]
    if found and not found[0]:  # the header
        del found[0]
    numbers = [int(x["number"]) for x in found if x and "  " not in x.string]
    return len(found) > 1 and numbers == [*range(1, len(found) + 1)]


def _with_whole_headings(lines: list[str]) -> list[str]:
    """R sets `Room 1 Room 2` apart only by ending each heading where its column ends."""
    top, *body = [line.rstrip() for line in lines[:50] if line.strip()] or [""]
    indent = len(top) - len(top.lstrip(" "))
    columns = {tuple(x.end() for x in _WORD.finditer(line) if x.end() > indent) for line in body}
    if len(columns) != 1 or not all(re.match(r"\s*\S+\s", line[: indent + 1]) for line in body):
        return lines
    names = [top[start:end] for start, end in pairwise([0, *columns.pop()])]
    if len(names) < 2 or "".join(names) != top or not all(map(_HEADING.fullmatch, names)):
        return lines
    quoted = " ".join(f'"{name.strip()}"' for name in names)
    return [quoted if line.rstrip() == top else line for line in lines]


def find_separator(text: str, context: ReadContext) -> str:
    """The separator of the lines that hold digits. A comma may be part of a number instead."""
    lines = _QUOTED.sub("q0", text[-100_000:]).split("\n")
    if len(text) > 100_000:  # the first of these lines is cut short
        lines = lines[1:] or [text[-1000:]]
    lines = [line.strip(" ") for line in lines if line.strip()]
    lines = [line for line in lines if re.search(r"\d", line)] or lines
    for separator in "\t;|":
        inner = [line.strip("\t").rstrip("; ") if separator != "|" else line for line in lines]
        if 2 * sum(separator in line for line in lines) >= len(lines) > 0 and (
            any(separator in line for line in inner) or not any(" " in line for line in inner)
        ):
            return separator
    if context.decimal == "," and '"' not in text:
        return " "
    commas = [line for line in lines if "," in line]
    spaced = any(re.search(r"\d +[-$€£]?\d", line) for line in lines) and all(
        is_number(word) and not word.endswith(",")
        for line in commas
        for k, word in enumerate(line.split())
        if k or "," in word
    )
    return "," if 2 * len(commas) >= len(lines) and not spaced else " "


def check_commas(rows: Rows, text: str, context: ReadContext) -> None:
    """Commas that were taken for separators may be marks within numbers."""
    _refuse_split_numbers(rows, text)
    full = [row for row in rows if row]
    pairs = [f"{row[0].text},{row[1].text}" for row in full if len(row) == 2]
    under_one_name = len(full) == len(pairs) + 1 and len(full[0]) == 1
    if pairs and (under_one_name or len(pairs) == len(full)):
        pattern = r"-?\d+,\d+" if under_one_name else r"-?[1-9]\d{0,2},\d{3}"
        if all(re.fullmatch(pattern, pair) for pair in pairs):
            context.warnings.append(
                f"{pairs[0]} is read as two numbers, but may be one: {_SAY_SEPARATOR}"
            )


def _refuse_split_numbers(rows: Rows, text: str) -> None:
    """Refuse two cells that look like the halves of one number, as in `$1,200` or `3,05`."""
    unquoted = re.sub(r'"[^"]*"', "", text)
    uneven = re.search(r", (?<=\d..) *[$€£]?\d", unquoted) and re.search(r"\d,\d{3}\b", unquoted)
    words = TableCell(_DIGIT_RUNS.sub("0", unquoted), 0, 0)
    if not (uneven or re.search(r",0\d(?<=\d...)", unquoted) or currency([words])):
        return
    second_half = r"0\d\d?(\.\d+)?|\d{3}" if uneven else r"0\d\d?(\.\d+)?"
    lines = unquoted.split("\n")
    for row in rows:
        for before, cell in pairwise(row):
            if not (before.text[-1:].isdigit() and cell.text[:1].isdigit()):
                continue
            one_sign = bool(currency([before])) != bool(currency([cell])) and is_number(before.text)
            if not (one_sign or re.fullmatch(second_half, cell.text)):
                continue
            number = f"{before.text},{cell.text}"
            if number in lines[min(before.row, len(lines)) - 1]:
                raise Doubt(
                    f"{before.place}: {number} may be one number or two", advice=_readings(cell)
                )


def _readings(second_half: TableCell) -> Iterator[Advice]:
    yield Advice.say("if two,", separator="comma")
    marks = {",": "if one with decimals,"}
    if re.match(r"\d{3}(?!\d)", second_half.text):
        marks["."] = "if one with thousands,"
    for mark, lead in marks.items():
        for separator in ("space", "tab"):
            yield Advice.say(lead, decimal=mark, separator=separator)
