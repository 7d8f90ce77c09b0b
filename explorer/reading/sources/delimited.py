"""Text files: their bytes as text, and tables whose cells are set apart by a separator."""

import csv
import re
from itertools import pairwise

from explorer.auction.validation import MAX_BIDDERS, require_size
from explorer.reading.cells import Rows, parsing, require_cells
from explorer.reading.options import Reading, area
from explorer.reading.tables.numerals import CURRENCY, is_number
from explorer.reading.words import Word, says
from explorer.runtime.errors import ExplorerError, brief

_ENCODINGS = ["utf_8", "utf_16", "utf_16_le", "utf_16_be", "utf_32", "cp1252"]
_CONTROLS = [*map(chr, [*range(9), *range(14, 32)])]
_SEPARATORS = {"tab": "\t", "\\t": "\t", "space": " ", "comma": ",", "semicolon": ";"}
_COMMENT = re.compile(
    r"^[ \t]*+(?:#+(?: .*)?|//.*|% .*|[#%]+[^\W\d][^\n,;\t|]*+(?<![\d!?])(?<!#N/A))$", re.MULTILINE
)
_LAST_COMMENT = re.compile(
    r"((?:^|[\d.][ \t,;]++)-?[\d.]*\d[,;]?)[ \t]*+(?:#(?![A-Z/0]{3}|\d)|//|%++ ?(?=[^\W\d]))"
    r'(?!.{0,200}[,;\t] ?-?[\d.]++$)[^"\n]{0,200}+$',
    re.MULTILINE,
)
"""A comment after a row of numbers. `Lot 1 #2`, `5 %` and `#N/A` are cells."""
_RULE = re.compile(r"[ |:+]*+[-=]{3}[-= |:+]*+|(\| *+:?-++:? *+)++\|")
_NAME_AND_COLON = re.compile(r"^(?:[-*] )?([^\W\d][^,:\n]*): +(?=[-$€£]?\d[^\n]*,)", re.MULTILINE)
_SPACED_NAME = re.compile(r"(?:^|(?<=  ))[^\W\d]\S*+(?: \S++)++")
_NUMBERED_NAME = re.compile(rf"^((?:{Word.BIDDER.value}) \d{{1,5}}):?(?= )", re.IGNORECASE)
_ONE_COLUMN = re.compile(r"(\n?-?[1-9]\d?,\d{3}\b){2,}+|[^\W\d][^,\n]*+(\n-?\d++,\d++)++")
"""Thousands, or decimals under a single heading."""
_WORD = re.compile(r'"[^"]*"|\S+')


def decode(content: bytes, encoding: str | None = None) -> str:
    """The file's text, with Unix line ends and without a terminal's colours."""
    from charset_normalizer import from_bytes

    if encoding:
        with parsing(f"text in the encoding {brief(encoding)}"):
            found = [content.decode(encoding)]
    else:  # A table is no prose, and the library's own ranking takes `Σ` in UTF-8 for `Î£`.
        matches = from_bytes(content, cp_isolation=_ENCODINGS, threshold=100, enable_fallback=False)
        ranked = sorted(matches, key=lambda x: (x.encoding != "utf_8", x.encoding != "cp1252"))
        found = [*map(str, ranked)]
    texts = (re.sub(r"\x1b\[[\d;]*+m", "", x).rstrip("\x1a") for x in found)
    text = next((x for x in texts if not any(control in x for control in _CONTROLS)), None)
    if text is None or not (text.isascii() or re.search(r"[\d\n]", text)):
        raise ExplorerError("this is not plain text: save it as UTF-8, or give its --encoding")
    for end in ("\r\r\n", "\r\n", "\r", "\x85", "\u2028"):
        text = text.replace(end, "\n")
    return text.lstrip("\ufeff")


def rows(text: str, reading: Reading) -> Rows:
    """The table in CSV, TSV, Markdown or aligned text."""
    separator = _SEPARATORS.get(reading.separator or "", reading.separator)
    if hint := re.match(r'"?sep=(.)"?\n', text):  # Excel's own note
        separator, text = separator or hint[1], text[hint.end() - 1 :]
    text = _without_comments(text, reading)
    if ";" in text and not re.search(r";[^\n]", text) and separator != ";":
        text = text.replace(";", "")  # MATLAB ends its rows so
    is_given = bool(separator)
    reading.separator = separator = separator or separator_of(text, reading)
    if len(separator) != 1 or separator in '"\n\r':
        raise ExplorerError(f"the separator must be one character, or tab, not {brief(separator)}")
    if separator == "," and ":" in text:
        text = _NAME_AND_COLON.sub(r"\1,", text)
    lines = ["" if _RULE.fullmatch(line) else line for line in text.split("\n")]
    if reading.range is None:
        _require_shape([line for line in lines if line.strip(f" {separator}")], separator, reading)
    if separator == " ":
        lines = _aligned(lines)
    elif separator == "|":
        lines = [re.sub(r"^\s*\|", "", line) for line in lines]
    found = _cells(lines, separator, has_odd_quote=text.count('"') % 2 == 1)
    if separator == "," and not is_given:
        refuse_split_numbers(found, text, reading)
    return found


def _require_shape(lines: list[str], separator: str, reading: Reading) -> None:
    """Refuse a table that is far past the limits, before its cells are built."""
    height = len(lines)
    bare = (re.sub(r'"[^"]*"', "0", line) for line in lines)
    count = sum(len(x.split()) if separator == " " else x.count(separator) + 1 for x in bare)
    top = (cell.strip('" ') for line in lines[:20] for cell in line[:999].split(separator))
    is_headed = any(says(cell, Word.ITEM, Word.SECOND_LABEL) for cell in top)
    may_be_long = is_headed or reading.columns or reading.layout or 2.5 < count / (height or 1) < 6
    require_cells(height, 1)
    require_cells(count, count if reading.columns else height)
    if height > 2 * MAX_BIDDERS and not may_be_long:
        require_size(height, count // height)


def separator_of(text: str, reading: Reading) -> str:
    """The separator of the last lines that hold numbers. Without one, spaces part the cells."""
    within = area(reading.range)[0]
    lines = re.sub(r'"[^"]*"', "0", text).split("\n")[within.start - 1 : within.stop - 1]
    lines = [line.strip(" \t")[:2000] for line in lines[-40:] if line.strip()]
    lines = [line for line in lines if re.search(r"\d", line)] or lines
    # Only the punctuation is shown to the detector, which currencies and names would mislead.
    shapes = ["0" if _is_spaced(x) else re.sub(r"[^,;\t|]+", "0", x) for x in lines]
    marks = ";\t|" if reading.decimal == "," and '"' not in text else ",;\t|"
    found = [x for x in marks if 2 * sum(x in shape for shape in shapes) >= max(1, len(shapes))]
    if len(found) < 2:
        return found[0] if found else "\t" if "\t" in text and " " not in "".join(lines) else " "
    from clevercsv import Detector

    dialect = Detector().detect("\n".join(shapes), delimiters=found)
    return str((dialect and dialect.delimiter) or found[-1])


def _is_spaced(line: str) -> bool:
    """Whether it is numbers with spaces between them, as `Ann 1,5 2,5` is."""
    first, *rest = line.split(" ")
    numbers = [x for x in ([first] if "," in first else []) + rest if x]
    return bool(re.search(r"[\df] +[-$€£]?(\d|inf)", line)) and all(
        is_number(x) and not x.endswith(",") for x in numbers
    )


def _cells(lines: list[str], separator: str, *, has_odd_quote: bool) -> Rows:
    """The lines cut into cells. A cell in quotation marks may run over several lines."""
    reader = csv.reader((f"{line}\n" for line in lines), delimiter=separator, skipinitialspace=True)
    found: Rows = []
    try:
        for record in reader:
            if has_odd_quote and any("\n" in cell for cell in record):
                raise csv.Error("a quotation mark is not closed")
            found.append([*map(str.strip, record)])
    except csv.Error as error:
        raise ExplorerError(f"line {len(found) + 1}: {error}") from None
    return found


def _without_comments(text: str, reading: Reading) -> str:
    if not any(sign in text for sign in ("#", "%", "//")):
        return text
    last = _COMMENT.sub("", text).rstrip().rpartition("\n")[2]

    def left_of(comment: re.Match[str]) -> str:
        line = comment[0]
        fits = (line.count(x) == last.count(x) > 0 and f"{x} " not in line for x in ",;\t")
        if re.match(r"(%|//) ?[^\W\d]|# of ", line) and any(fits):  # a name, as `% Arabica` is
            return line
        if comment.start() == 0 and re.search(r"(?i)\b(quantity|qty)\b", line) and "," in last:
            return line.lstrip("# ")  # numpy writes its header so
        if comment.start() < 2000:
            reading.captions.append(line)
        is_like_row = re.search(r"([,;\t]-?\d[\d.]*+){2}$", line[-100:])
        if len(reading.notes) < 20:
            reading.note(f"the comment {brief(line.strip())}", is_minor=not is_like_row)
        return ""

    return _LAST_COMMENT.sub(r"\1", _COMMENT.sub(left_of, text))


def _aligned(lines: list[str]) -> list[str]:
    """Lines with one space between cells, and quotation marks around a name that holds one."""
    lines = [line.replace("\t", "  ").strip() for line in _with_whole_headings(lines)]
    body = [*filter(None, lines)][1:]
    if body and all(_NUMBERED_NAME.match(line) and "  " not in line for line in body):
        return [_NUMBERED_NAME.sub(r'"\1"', line) for line in lines]
    if not all("  " in line and not re.search(r'\d -?\d|"', line) for line in body):
        return lines
    joined = [_SPACED_NAME.sub(r'"\g<0>"', line) if "  " in line else line for line in lines]
    width = len(_WORD.findall(next(filter(None, reversed(joined)), "")))
    return [  # headings that are wider than their numbers have just one space between them
        old if len(_WORD.findall(new)) < width - 1 <= len(old.split()) <= width else new
        for old, new in zip(lines, joined, strict=True)
    ]


def _with_whole_headings(lines: list[str]) -> list[str]:
    """R sets `Room 1 Room 2` apart only by ending each heading where its column ends."""
    top, *body = [line.rstrip() for line in lines[:50] if line.strip()] or [""]
    indent = len(top) - len(top.lstrip(" "))
    ends = {tuple(x.end() for x in _WORD.finditer(line) if x.end() > indent) for line in body}
    if len(ends) != 1 or not all(re.match(r"\s*\S+\s", line[: indent + 1]) for line in body):
        return lines
    names = [top[start:end] for start, end in pairwise([0, *ends.pop()])]
    are_whole = all(re.fullmatch(r'( ++[^\s"]++)( [^\s"]++)*+', name) for name in names)
    if len(names) < 2 or "".join(names) != top or not are_whole:
        return lines
    quoted = " ".join(f'"{name.strip()}"' for name in names)
    return [quoted if line.rstrip() == top else line for line in lines]


def refuse_split_numbers(found: Rows, text: str, reading: Reading) -> None:
    """Refuse two cells that look like the halves of one number, as in `$1,200` or `3,05`."""
    bare = re.sub(r'"[^"]*"', "", text)
    is_uneven = re.search(r", (?<=\d..) *[$€£]?\d", bare) and re.search(r"\d,\d{3}\b", bare)
    is_one_column = not reading.is_trusted and _ONE_COLUMN.fullmatch(bare.strip())
    has_signs = CURRENCY.search(re.sub(r"[-\d,.\n]++", " ", bare))
    if not (is_uneven or is_one_column or has_signs or re.search(r",0\d(?<=\d...)", bare)):
        return
    half = r"0\d\d?(\.\d+)?" + (r"|\d+" if is_one_column else r"|\d{3}" if is_uneven else "")
    for k, row in enumerate(found, 1):
        for one, other in pairwise(row):
            if not (one[-1:].isdigit() and other[:1].isdigit() and is_number(one)):
                continue
            has_one_sign = bool(CURRENCY.search(one)) != bool(CURRENCY.search(other))
            if (has_one_sign or re.fullmatch(half, other)) and f"{one},{other}" in bare:
                raise ExplorerError(
                    f"row {k}: {one},{other} may be one number or two: if two say --separator "
                    "comma, and if one say --separator tab (or space) with --decimal . or ,"
                )
