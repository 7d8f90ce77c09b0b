"""Tables as R, pandas, MATLAB, Julia, Stata and databases print them. Plain CSV passes through."""

import re

from explorer.reading.cells import Rows, filled
from explorer.reading.options import Reading
from explorer.reading.sources import delimited, matrix_files
from explorer.reading.tables.numerals import counts_up, is_textual
from explorer.runtime.errors import ExplorerError, brief

_BOX = dict.fromkeys(range(0x2500, 0x2580), "-") | dict.fromkeys(map(ord, "│┆┃║"), "|")
_CUT_SHORT = re.compile(
    r"#.{0,9} \d[\d,]* more (rows?|variables?).*| ?\[ reached .*"
    r"|.*\d+ (rows?|columns?) (and .*)?omitted"
    r"|(?=[^,;#%\n]*$)(?=.*[\d⋮]).*[ \t|](\.\.\.|[…⋮⋯⋱])([ \t].*)?$"
    r"|[ \t]*(\.\.\.|⋮|\.\.(?![ \t]+\w))[ \t].*"  # reStructuredText has .. for an empty corner
)
_ROUNDED = re.compile(r"<dbl>(?s:.*?)(\d++\.\S*)|^ *(1\.0e[-+]\d+ \*)$", re.MULTILINE)
"""A tibble shows three digits, and MATLAB five if it prints a common factor."""
_TYPE = r"<\w+>|(?:Int|Float|String)\d*\??|Any|str|[iuf](?:16|32|64)|int64|double|varchar"
_DECORATION = re.compile(
    rf"[ \t|]*+(?:(?:{_TYPE})[ \t|]*+){{2,}}|[ \t]*+_{{2,}}[ _]*+|\[\d+ rows x \d+ columns\]"
    r"|\(\d+ rows?\)|\d+ rows? in set.*|shape: \(\d+, \d+\)|\w+\[\d+,\d+\]|\w+ =|dtype: \w+"
    r"|[ \t]*+(\w+ = )?\d+[×x]\d+( (table|DataFrame|\w+ matrix|(Matrix|Array)\{.*\}:?))"
    r"|\w+ = \d+×\d+|# A tibble: .*"
)
_SIZE = re.compile(r"(?<![\w.])(\d{1,9})(?:(?: rows)? ?[×x,] ?(\d{1,9})(?![\w.])| rows?\b)")
_COLUMNS = re.compile(r"^ *Columns? (\d{1,9})(?: (?:through|and|to) \d+)?:? *$", re.MULTILINE)
_SPARSE = re.compile(r"^ *+\((\d{1,6}), ?(\d{1,6})\)[ \t]++(\S++) *+$", re.MULTILINE)
_COPY_ALL = "print it in full and copy all of it, or save it as CSV"


def rows(text: str, reading: Reading) -> Rows:
    """The table in a text, whether a program printed it or saved it."""
    ends = text[:20_000] + text[20_000:][-20_000:]
    if _SPARSE.search(text[:1000]):
        return _sparse(text, reading)
    if 2 * len(re.findall(r"(?m)^.*?\d[,;](?!\])", ends)) >= len(re.findall(r"(?m)^.*\d", ends)):
        return delimited.rows(text, reading)
    if cut := next(filter(None, (_CUT_SHORT.match(x[:1000]) for x in ends.split("\n"))), None):
        raise ExplorerError(f"the print is cut short at {brief(cut[0].strip())}: {_COPY_ALL}")
    if rounded := _ROUNDED.search(ends):
        shown = brief(rounded[1] or rounded[2])
        raise ExplorerError(f"the print rounds its numbers, as {shown} shows: save them as CSV")
    lines = _plain(text, ends).split("\n")
    decorations = []
    for k in sorted({*range(len(lines))[:20], *range(len(lines))[-20:]}):
        if _DECORATION.fullmatch(lines[k].rstrip()):
            decorations.append(lines[k].strip())
            lines[k] = ""
    if len(re.findall(r"(?m)^\w+ =$", ends)) > 1:  # MATLAB names each thing that it prints
        raise ExplorerError("the paste holds several matrices: keep only the values")
    reading.captions += decorations
    found = delimited.rows(_side_by_side("\n".join(lines)), reading)
    if reading.separator == " ":
        found = _rejoined(found)
    for line in decorations if reading.range is None else ():
        _require_stated_size(line, found)
    return found


def _plain(text: str, ends: str) -> str:
    """A print without its frame, the numbers of its rows, and the marks around its names."""
    if re.search("[│┆┃║]", ends):
        text = text.translate(_BOX)
    if re.search(r"<(dbl|int)>", ends):  # two spaces part a tibble's names, which may hold one
        text = re.sub(r"(?m)^ *+\d++:?(?= )", lambda number: " " * len(number[0]), text)
        heading = re.compile(r"`([^`\n]*)`|(\S+)")
        text = re.sub(r"(?m)^.*+(?=\n *+<\w+> )", lambda x: heading.sub(r" \1\2", x[0]), text)
    if re.search(r"(?m)^ *(\d+\.|Row) [|│]", ends):  # Stata and Julia
        text = re.sub(r"(?m)^ *(\d+\.?|Row) \||\|", " ", text)
    # pandas puts the name of its index on a line of its own, under the header.
    start = re.sub(r"\A(\s*+(?=.*  ).*+\n)[^\W\d]\w*+(?: \w++)?+  ++(?=\n)", r"\1", text[:20_000])
    labels = r"\[,(\d+)\]|\[(\d+),\]|\{'([^'\n]*)' *\}| \\$"  # of R and MATLAB; pandas goes on
    return re.sub(labels, _label, start + text[20_000:], flags=re.MULTILINE)


def _label(found: re.Match[str]) -> str:
    return f'"{found[3]}"' if found[3] else found[1] or found[2] or ""


def _side_by_side(text: str) -> str:
    """MATLAB prints a wide matrix in blocks of columns."""
    before, *parts = _COLUMNS.split(text)
    blocks = [[line for line in block.split("\n") if line.strip()] for block in parts[1::2]]
    column = 1
    for first, block in zip(parts[::2], blocks, strict=True):
        if int(first) != column or not block or len(block) != len(blocks[0]):
            raise ExplorerError(f"the block from column {first} does not fit: {_COPY_ALL}")
        column += len(block[0].split())
    return before + "\n".join(map(" ".join, zip(*blocks, strict=True)))


def _rejoined(found: Rows) -> Rows:
    """R and pandas print a wide table in blocks, each with its headings and all the row names."""
    full = [row for row in found if row]
    heads = [k for k in range(len(full) - 1) if len(full[k]) + 1 == len(full[k + 1])]
    starts = [k for k in heads if full[k + 1][0] == full[heads[-1] + 1][0]]
    blocks = [full[k:end] for k, end in zip(starts, [*starts[1:], None], strict=False)]
    if len(blocks) < 2 or len({tuple(row[0] for row in block[1:]) for block in blocks}) > 1:
        return found
    header, *body = ([*row] for row in blocks[0])
    for more, *block in blocks[1:]:
        header += more
        for row, rest in zip(body, block, strict=True):
            row += rest[1:]
    return (
        [*full[: starts[0]], header, *body]
        if is_textual(header) or (counts_up(header) and body[1:])
        else found
    )


def _require_stated_size(line: str, found: Rows) -> None:
    """If a print states another size than it has, a part was lost in copying it."""
    body = [filled(row) for row in found if any(row)]
    if body and (size := _SIZE.search(line)):
        width = max(map(len, body))
        heights = len(body), len(body) - (is_textual(body[0]) or counts_up(body[0]))
        if int(size[1]) not in heights or int(size[2] or width) not in (width, width - 1):
            raise ExplorerError(f"the table is not of the size {brief(line)}: {_COPY_ALL}")


def _sparse(text: str, reading: Reading) -> Rows:
    """As SciPy and MATLAB print a sparse matrix, whose gaps are zeros."""
    entries = _SPARSE.findall(text)
    pairs = {(int(b), int(i)): value for b, i, value in entries}
    title, _, rest = _SPARSE.sub("\0", text).partition("\0")
    stated = re.search(r"(\d{1,9}) stored elements", title)
    if rest.strip("\0 \n") or len(pairs) != (int(stated[1]) if stated else len(entries)):
        raise ExplorerError(f"the sparse matrix is not whole: {_COPY_ALL}")
    base = 0 if stated else min(1, *map(min, pairs))
    n, m = (max(pair[k] for pair in pairs) + 1 for k in (0, 1))
    pairs = {(b - base, i - base): value for (b, i), value in pairs.items()}
    return matrix_files.with_zeros(pairs, n - base, m - base, reading)
