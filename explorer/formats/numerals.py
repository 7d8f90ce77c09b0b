"""Numbers as people write them: signs, currencies, thousands marks and either decimal mark."""

import re
from collections.abc import Sequence
from decimal import Decimal

from explorer.auction import amounts
from explorer.auction.amounts import Amount
from explorer.errors import ExplorerError, brief
from explorer.formats.table import Cell, Reading

_PLAIN = str.maketrans("−–’\u00a0\u2009\u202f０１２３４５６７８９，．－￥", "--'   0123456789,.-¥")
_CURRENCY = re.compile(
    r"(?:US|[ACR])?\$|[€£¥₹₩₽₺₪₫฿円元]|zł|Kč|(?<![A-Za-z])"
    r"(?:kr\.?|Fr\.|USD|EUR|GBP|JPY|CHF|SEK|NOK|DKK|CAD|AUD|CNY|INR|PLN|BRL)(?![A-Za-z])"
)
_NEVER = re.compile(r"-\s?(inf|infinity|∞)", re.IGNORECASE)
_FAILED = re.compile(r"[+-]?(nan|inf|infinity|∞)|n/?a|<na>|null|none|#[A-Z/0]+[!?]?", re.IGNORECASE)
_DIGITS = re.compile(r"[-+(]?[ .,']*\d[-+\d .,'_eE%)]*")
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
_LONGEST = 200


def looks_numeric(cell: Cell) -> bool:
    """Whether the cell is meant as a number, even as one that will be refused."""
    text = cell.content
    if not isinstance(text, str) or text.isdecimal():
        return True
    text = _bare(text)
    return any(pattern.fullmatch(text) for pattern in (_DIGITS, _NEVER, _FAILED))


def is_number(text: str) -> bool:
    """Whether the text is a well-formed number under some decimal mark."""
    text = _bare(text)
    return any(pattern.fullmatch(text) for pattern in (*_NUMBER.values(), _NEVER))


def decimal(text: str) -> Decimal:
    """A number in a program's notation. A float written out in full means its short form.

    >>> decimal("2.399999999999999911e+00"), decimal("2.399999999999999912")
    (Decimal('2.4'), Decimal('2.399999999999999912'))
    """
    number = Decimal(text)
    digits = len(number.as_tuple().digits)
    written_out = 17 <= digits <= _LONGEST and not text.lstrip("+-").isdecimal()
    if written_out and Decimal(f"{float(number):.{digits - 1}e}") == number:
        return Decimal(repr(float(number)))
    return number


def read_numbers(cells: Sequence[Cell], separator: str, reading: Reading) -> list[Amount | None]:
    """The cells' amounts, all under one decimal mark. None is a value that is never taken."""
    mark = reading.decimal or _decimal_mark(cells, separator, reading)
    numbers = [_amount(cell, mark) for cell in cells]
    if empty := [cell for cell in cells if cell.is_empty]:
        more = f" (and {len(empty) - 1:,} more)" * (len(empty) > 1)
        reading.warnings.append(
            f"{empty[0].place} is empty{more}: that bidder never takes that item"
        )
    units = {unit: cell for cell in cells if (unit := currency([cell]))}
    if len(units) > 1:
        (first, _), (second, cell), *_ = units.items()
        raise ExplorerError(f"{cell.place} is in {second}, but other values are in {first}")
    return numbers


def currency(cells: Sequence[Cell]) -> str:
    """The first currency sign among the cells."""
    signs = (_CURRENCY.search(cell.text) for cell in cells if not cell.text.isdecimal())
    return next((sign[0] for sign in signs if sign), "")


def _bare(text: str) -> str:
    text = _CURRENCY.sub("", text[: _LONGEST + 1].translate(_PLAIN), count=1).strip()
    if text.startswith("(") and text.endswith(")"):  # an accountant's negative
        text = "-" + text[1:-1].strip()
    return "-" + text[1:].lstrip() if text.startswith("-") else text


def _decimal_mark(cells: Sequence[Cell], separator: str, reading: Reading) -> str:
    """The mark that some cell demands. Cells such as 1,234 allow both."""
    unsure = None
    for cell in cells:
        if "." in cell.text or "," in cell.text:
            marks = [mark for mark in ".," if _NUMBER[mark].fullmatch(_bare(cell.text))]
            if isinstance(cell.content, str) and len(marks) == 1:
                return marks[0]
            if isinstance(cell.content, str) and marks and (not unsure or "," in cell.text):
                unsure = cell
    dollars = unsure and unsure.text.lstrip("-").startswith(("$", "£", "¥")) and separator != ";"
    if unsure and not dollars:
        grave = "," in unsure.text or separator == ";" or bool(currency([unsure]))
        if grave or separator == "\t":
            reading.doubt(
                f"{unsure.place}: {unsure.text} may hold a decimal mark or a thousands mark: "
                "give the decimal mark with --decimal . or --decimal ,",
                grave=grave,
            )
    return "."


def _amount(cell: Cell, mark: str) -> Amount | None:
    if not isinstance(cell.content, str):
        return amounts.exact(cell.content, cell.place)
    text = cell.content
    if text.isascii() and text.isdecimal() and len(text) < amounts.MAX_DIGITS:
        return int(text)
    if cell.is_empty or _NEVER.fullmatch(text := _bare(text)):
        return None
    if len(cell.content) > _LONGEST or not _NUMBER[mark].fullmatch(text):
        under = f" with the decimal mark '{mark}'" * (is_number(text) and len(text) < _LONGEST)
        raise ExplorerError(f"{cell.place}: {brief(cell.content)} is not a number{under}")
    text = re.sub(rf"[^-+\deE{mark}]", "", text).replace(",", ".")
    return amounts.exact(decimal(text), cell.place)
