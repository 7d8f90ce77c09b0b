"""Numbers as people write them: signs, currencies, thousands marks and either decimal mark."""

import re
from collections.abc import Iterable, Sequence
from decimal import Decimal
from itertools import pairwise

from explorer.auction import amounts
from explorer.auction.amounts import Amount
from explorer.reading.cells import Failed, Number
from explorer.reading.options import Reading
from explorer.reading.tables.table import PICK, Table
from explorer.runtime.errors import ExplorerError, brief

CURRENCY = re.compile(
    r"(?:US|[ACR])?\$|[€£¥₹₩₽₺₪₫฿円元]|zł|Kč|(?<![A-Za-z])"
    r"(?:kr\.?|Fr\.|USD|EUR|GBP|JPY|CHF|SEK|NOK|DKK|CAD|AUD|CNY|INR|PLN|BRL)(?![A-Za-z])"
)
NOT_ALLOWED = "write -inf for a pair that is not allowed"
_PLAIN = str.maketrans("−–’\u00a0\u2009\u202f０１２３４５６７８９，．－￥", "--'   0123456789,.-¥")
_INFINITY = re.compile(r"[-+]?(inf|infinity|∞)", re.IGNORECASE)
_ABSENT = re.compile(r"|n/?a|<na>|null|none|nil|missing|nothing|\.|-{1,3}|[–—]", re.IGNORECASE)
_NUMERIC = re.compile(
    rf"[-+(]?[ .,']*\d[-+\d .,'_eE%)]*|[-+]?nan|#[A-Z/0]+[!?]?|{_INFINITY.pattern}", re.IGNORECASE
)
_MISTYPED = re.compile(r"(about |ca\. |[-~<>≈$€£ ])*\d[^:/@]{0,12}|[lO]\d+|\\.*|=.*")
_DATE = re.compile(r"\d{4}([-/.]) ?\d\d?\1 ?\d\d?\b.*|\d\d?([-/.])\d\d?\2(\d\d|\d{4})\b.*")
_NUMBER = {
    mark: re.compile(
        rf"[-+]?(?=[{mark}]?\d)"
        rf"(?:\d*|[1-9]\d{{0,2}}([{other} '_])\d{{3}}(?:\1\d{{3}})*"
        rf"|[1-9]\d?(?:[{other}]\d\d)+[{other}]\d{{3}})"  # lakhs and crores
        rf"(?:[{mark}]\d*)?(?:[eE][-+]?\d{{1,4}})?",
        re.ASCII,
    )
    for mark, other in (".,", ",.")
}
_SHORT = {x: re.compile(rf"(?:-?[0-9]{{1,10}}+(?:[{x}][0-9]{{1,6}}+)?+;)++") for x in ".,"}
"""A row of the usual numbers, which hold no float's noise and are within every limit."""
_MAX_LENGTH = 200


def is_absent(cell: str) -> bool:
    """Whether the cell is empty, or says that there is no value."""
    return bool(_ABSENT.fullmatch(cell))


def is_number(cell: str) -> bool:
    """Whether the cell is a well-formed number under some decimal mark."""
    text = _normalised(cell)
    return any(pattern.fullmatch(text) for pattern in (*_NUMBER.values(), _INFINITY))


def looks_numeric(cell: str) -> bool:
    """Whether the cell is meant as a number, even as one that will be refused."""
    if cell.isdecimal() or isinstance(cell, Failed):
        return True
    return bool(_NUMERIC.fullmatch(_normalised(cell))) and not _DATE.fullmatch(cell)


def is_textual(cells: Sequence[str]) -> bool:
    """Whether the cells hold text, and no number. A word such as `none` may be either."""
    return not any(map(looks_numeric, cells)) and not all(map(is_absent, cells))


def are_mistyped(cells: Iterable[str]) -> bool:
    """Whether all the cells are meant as numbers, as `12k` is."""
    return all(is_absent(x) or (_MISTYPED.fullmatch(x) and not _DATE.fullmatch(x)) for x in cells)


def whole_numbers(cells: Sequence[str]) -> list[int]:
    """The cells as numbers, if each could be a label or a size; else nothing."""
    are_whole = all(re.fullmatch(r"[0-9]{1,12}(\.0*)?", x) for x in cells)
    return [int(x.partition(".")[0]) for x in cells] if are_whole else []


def rises(cells: Sequence[str]) -> bool:
    """Whether the cells are whole numbers that go up, as the labels 101, 102, 205 do."""
    numbers = whole_numbers(cells)
    return bool(numbers) and all(a < b for a, b in pairwise(numbers))


def counts_up(cells: Sequence[str]) -> bool:
    """Whether the cells read 0, 1, 2… or 1, 2, 3…"""
    numbers = whole_numbers(cells)
    return bool(numbers) and numbers in ([*range(len(cells))], [*range(1, len(cells) + 1)])


def decimal(text: str) -> Decimal:
    """A number in a program's notation. A float written out in full means its short form.

    >>> decimal("2.399999999999999911e+00"), decimal("2.399999999999999912")
    (Decimal('2.4'), Decimal('2.399999999999999912'))
    """
    number = Decimal(text)
    if not 17 < len(text) <= _MAX_LENGTH or text.lstrip("+-").isdecimal():
        return number
    digits = len(number.as_tuple().digits)
    is_written_out = digits >= 17 and Decimal(f"{float(number):.{digits - 1}e}") == number
    return Decimal(repr(float(number))) if is_written_out else number


def not_a_number(cell: str, place: str, remedy: str = f"{NOT_ALLOWED}; {PICK}") -> ExplorerError:
    """The refusal of a cell that stands among the values."""
    if isinstance(cell, Failed):
        return ExplorerError(f"{place}: {cell}")
    if is_number(cell) and len(cell) < _MAX_LENGTH:
        remedy = "other values have another decimal mark: see --decimal"
    if _INFINITY.fullmatch(cell):
        remedy = f"for costs say --subtract-from N, and else {NOT_ALLOWED}"
    return ExplorerError(f"{place}: {brief(cell)} is not a number: {remedy}")


def amounts_in(table: Table, mark: str, reading: Reading) -> list[list[Amount | None]]:
    """The table's amounts under that decimal mark. None is a value that is never taken."""

    def amount(cell: str, row: int, column: int) -> Amount | None:
        reading.may_have_noise |= len(cell) > 12
        text, own = _normalised(cell), "." if isinstance(cell, Number) else mark
        is_endless = _INFINITY.fullmatch(text) and (
            text.startswith("-") or reading.subtract_from is not None
        )
        if is_endless or is_absent(cell):
            return None
        if len(cell) > _MAX_LENGTH or not _NUMBER[own].fullmatch(text):
            may_be_name = {"--row-names": not (column or table.down[row].name)}
            may_be_name["--header"] = not (row or table.across[column].name)
            ways = "".join(f"; if it is a name say {x}" for x in may_be_name if may_be_name[x])
            raise not_a_number(cell, table.place(row, column), f"{NOT_ALLOWED}{ways}; {PICK}")
        number = decimal(re.sub(rf"[^-+\deE{own}]", "", text).replace(",", "."))
        may_be_noise = -20 < number.adjusted() < -13 and len(number.as_tuple().digits) < 18
        return number if may_be_noise else amounts.exact(number, table.place(row, column))

    def short(cells: Sequence[str]) -> list[Amount | None]:
        line = ";".join(cells) + ";"
        if not _SHORT[mark].fullmatch(line) or line.count(";") > len(cells):
            return []
        if mark not in line:
            return [*map(int, cells)]
        return [*map(Decimal, cells if mark == "." else line[:-1].replace(",", ".").split(";"))]

    return [
        short(row) or [(short([x]) or [amount(x, b, i)])[0] for i, x in enumerate(row)]
        for b, row in enumerate(table.rows)
    ]


def decimal_mark(table: Table, reading: Reading) -> str:
    """The mark that some cell demands. Cells such as 1,200 and 1.200 allow both."""
    unsure = None
    for b, row in enumerate(table.rows):
        for i, cell in enumerate(row if re.search("[.,]", "".join(row)) else ()):
            if type(cell) is str and ("." in cell or "," in cell):
                marks = [mark for mark in ".," if _NUMBER[mark].fullmatch(_normalised(cell))]
                if len(marks) == 1:
                    return marks[0]
                if marks and not cell.endswith("-") and (not unsure or "," in cell):
                    unsure = cell, table.place(b, i)
    if not unsure or (re.match(r"-?[$£¥][ \d]+,", unsure[0]) and reading.separator != ";"):
        return "."
    message = (
        f"{unsure[1]}: {unsure[0]} may hold a decimal mark or a thousands mark: give the decimal "
        f"mark with --decimal . or --decimal ,{' --separator comma' * (reading.separator == ',')}"
    )
    if "," in unsure[0]:
        raise ExplorerError(message)
    # Where a program writes 1.200 for a fraction, it writes 800.000 beside it, and no currency.
    is_plain = reading.separator in (",", " ", None) and not re.search("[^-$£.\\d]", unsure[0])
    # As thousands, 1.125 would fit beside 800, but 99.875 would not fit beside 100.
    digits = 2 if unsure[0].endswith("0") else len(unsure[0].lstrip("-$£")) - 2
    wholes = (x.lstrip("$£") for row in table.rows for x in row)
    if not is_plain or any(x.isdecimal() and len(x) >= digits for x in wholes):
        reading.doubt(message)
    return "."


def _normalised(cell: str) -> str:
    """The cell without its currency, and with plain digits and signs."""
    text = CURRENCY.sub("", cell[: _MAX_LENGTH + 1].translate(_PLAIN), count=1).strip()
    text = re.sub(r"(?<=\d)[,.]-+$", "", text) if text.endswith("-") else text  # as in 50,-
    if text.startswith("(") and text.endswith(")"):  # an accountant's negative
        text = "-" + text[1:-1].strip()
    return "-" + text[1:].lstrip() if text.startswith("-") else text
