"""Tables as R, pandas, MATLAB, Julia, Stata and databases print them.

Frames and other decoration are removed, and `delimited` splits the rest. Plain CSV passes through.
"""

import re

from explorer.reading.sources import consoles, printed_sizes
from explorer.reading.tables import delimited, size_line
from explorer.reading.tables.grid import Grid, ReadContext, Rows
from explorer.reading.tables.headings import ROW_NUMBERS, counts_up, is_textual
from explorer.runtime.errors import ExplorerError, brief

_BOX = dict.fromkeys(range(0x2500, 0x2580), "-") | dict.fromkeys(map(ord, "│┆┃║"), "|")
_CUT_SHORT = re.compile(
    r"^#.{0,9} \d[\d,]* more (rows?|variables?).*"
    r"|^ ?\[ reached .*|.*\d+ (rows?|columns?) (and .*)?omitted"
    r"|^(?=[^,;#%\n]*$)(?=.*[\d⋮]).*[ \t|](\.\.\.|[…⋮⋯⋱])([ \t].*)?$"
    r"|^[ \t]*(\.\.\.|⋮|\.\.(?![ \t]+\w))[ \t].*",  # reStructuredText has .. for an empty corner
    re.MULTILINE,
)
_TYPE = r"<\w+>|(?:Int|Float|String)\d*\??|Any|str|[iuf](?:16|32|64)|int64|double|varchar"
_DECORATION = re.compile(
    rf"[ \t|]*+(?:(?:{_TYPE})[ \t|]*+){{2,}}|[ \t]*+_{{2,}}[ _]*+|\[\d+ rows x \d+ columns\]"
    r"|\(\d+ rows?\)|\d+ rows? in set.*|shape: \(\d+, \d+\)|\w+\[\d+,\d+\]|\w+ =|dtype: \w+"
    r"|[ \t]*+(\w+ = )?\d+[×x]\d+ (table|DataFrame|\w+ matrix|(Matrix|Array)\{.*\}:?)"
)
_COLUMNS = re.compile(r"^ *Columns? \d+(?: (?:through|and|to) \d+)?:? *$", re.MULTILINE)
_SPARSE = re.compile(r"^ *+\((\d+), ?(\d+)\)[ \t]++(\S++) *+$", re.MULTILINE)
_NUMBERED = re.compile(r"^ *(\d+\.|Row) \|", re.MULTILINE)
_INDEX_NAME = re.compile(r"\A(\s*+(?=.*  ).*+\n)[^\W\d]\w*+(?: \w++)?+  ++(?=\n)")
"""pandas puts the name of its index on a line of its own, under the header."""


def grid(text: str, context: ReadContext) -> Grid:
    """The table in a text, whether a program printed it or saved it."""
    text = consoles.without_output_marks(text)
    if re.search("[│┆┃║]", text[:5000]):
        text = text.translate(_BOX)
    decorations = re.findall(r"^# A tibble: .*", text[:1000], re.MULTILINE)
    if pair := _SPARSE.search(text[:1000]):  # as SciPy and MATLAB print a sparse matrix
        decorations += re.findall(r"\d+ stored elements", text[: pair.start()])
        if title := " ".join(text[: pair.start()].split()):
            context.remarks.append(f"{brief(title)} is left out as a title")
        text = "bidder item value\n" + _SPARSE.sub(r"\1 \2 \3", text[pair.start() :])
    ends = text[:20_000] + text[20_000:][-20_000:]
    csv_lines = len(re.findall(r"(?m)^.*?\d[,;](?!\])", ends))
    lines_with_digits = len(re.findall(r"(?m)^.*\d", ends))
    if 2 * csv_lines < lines_with_digits:
        text, removed = _plain(text, ends, context)
        decorations += removed
    table = delimited.split(text, context)
    if table.separator == " ":
        table = table._replace(rows=_rejoined(table.rows))
    if decorations and context.range is None:
        printed_sizes.check(decorations, table.rows, context)
    return table


def _plain(text: str, ends: str, context: ReadContext) -> tuple[str, list[str]]:
    """A print, and the lines that decorated it. `ends` is the start and the end of a long text."""
    for line in ends.split("\n"):
        if cut := _CUT_SHORT.match(line[:1000]):
            raise ExplorerError(
                f"the print is cut short at {brief(cut[0].strip())}: print it in full, "
                "or save a CSV"
            )
    if re.search(r"<(dbl|int)>", ends):
        text = _tibble(text, context)
        context.remarks.append(ROW_NUMBERS)
    if _NUMBERED.search(ends):  # Stata and Julia set off only the numbers of the rows with bars
        text = re.sub(r"(?m)^ *(\d+\.?|Row) \||\|", " ", text)
        context.remarks.append(ROW_NUMBERS)
    lines = (_INDEX_NAME.sub(r"\1", text[:20_000]) + text[20_000:]).split("\n")
    decorations = []
    for k in sorted({*range(len(lines))[:20], *range(len(lines))[-20:]}):
        if _DECORATION.fullmatch(lines[k].rstrip()):
            decorations.append(lines[k])
            lines[k] = ""
    context.captions.extend(decorations)
    text = "\n".join(lines)
    text = re.sub(r"\{'([^'\n]*)' *\}", r'"\1"', text)  # MATLAB's names
    text = re.sub(r" \\$", "", text, flags=re.MULTILINE)  # pandas goes on below
    return _side_by_side(text, context), decorations


def _side_by_side(text: str, context: ReadContext) -> str:
    """MATLAB prints a wide matrix in blocks of columns."""
    first, *blocks = _COLUMNS.split(text)
    if not blocks:
        return text
    parts = [[line for line in block.split("\n") if line.strip()] for block in blocks]
    if len({*map(len, parts)}) > 1:
        raise ExplorerError("the blocks of columns differ in height")
    widths = [len(" ".join(part[:1]).split()) for part in parts]
    printed_sizes.check_blocks(_COLUMNS.findall(text), widths, context)
    return first + "\n".join(map(" ".join, zip(*parts, strict=True)))


def _tibble(text: str, context: ReadContext) -> str:
    """Set names apart by two spaces, so that they may hold one. The rows' numbers go."""
    if re.search(r"\d\.\s", text):
        context.warnings.append("a tibble prints its numbers rounded: for all digits save a CSV")
    text = re.sub(r"(?m)^ *+\d++:?(?= )", lambda number: " " * len(number[0]), text)
    heading = re.compile(r"`([^`\n]*)`|(\S+)")
    return re.sub(r"(?m)^.*+(?=\n *+<\w+> )", lambda x: heading.sub(r" \1\2", x[0]), text)


def _rejoined(rows: Rows) -> Rows:
    """R and pandas print a wide table in blocks, each with its headings and all the row names."""
    full = [row for row in rows if row]
    heads = [k for k in range(len(full) - 1) if len(full[k]) + 1 == len(full[k + 1])]
    # Rows that wrap under a size line can look like blocks.
    if len(heads) < 2 or size_line.counts_the_rest(full):
        return rows
    starts = [k for k in heads if full[k + 1][0].text == full[heads[-1] + 1][0].text]
    blocks = [full[k:end] for k, end in zip(starts, [*starts[1:], len(full)], strict=True)]
    if len(blocks) < 2 or len({tuple(row[0].text for row in block[1:]) for block in blocks}) > 1:
        return rows
    joined = [[*row] for row in blocks[0]]
    for block in blocks[1:]:
        for b, (row, more) in enumerate(zip(joined, block, strict=True)):
            cells = more if b == 0 else more[1:]  # only the header has no row name
            row += [x._replace(column=len(row) + k + 1) for k, x in enumerate(cells)]
    return [*full[: starts[0]], *joined] if is_textual(joined[0]) or counts_up(joined[0]) else rows
