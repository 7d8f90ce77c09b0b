"""Numbers as people write them: signs, currencies, thousands marks and either decimal mark."""

import re
from collections.abc import Sequence
from contextlib import suppress
from decimal import Decimal
from typing import Any

from explorer.auction import amounts
from explorer.auction.amounts import MAX_DIGITS, Amount
from explorer.reading.tables.grid import NO_PAIR, FailedFormula, ReadContext, Rows, TableCell
from explorer.reading.tables.refusals import NotANumber
from explorer.runtime.errors import ExplorerError, brief

_PLAIN = str.maketrans("−–’\u00a0\u2009\u202f０１２３４５６７８９，．－￥", "--'   0123456789,.-¥")
_CURRENCY = re.compile(
    r"(?:US|[ACR])?\$|[€£¥₹₩₽₺₪₫฿円元]|zł|Kč|(?<![A-Za-z])"
    r"(?:kr\.?|Fr\.|USD|EUR|GBP|JPY|CHF|SEK|NOK|DKK|CAD|AUD|CNY|INR|PLN|BRL)(?![A-Za-z])"
)
_MINUS_INFINITY = re.compile(r"-\s?(inf|infinity|∞)", re.IGNORECASE)
_INFINITY = re.compile(r"\+?(inf|infinity|∞)", re.IGNORECASE)
_ABSENT = re.compile(r"|n/?a|<na>|null|none|nil|missing|nothing|\.|-{1,3}|[–—]", re.IGNORECASE)
_FAILED = re.compile(r"[+-]?(nan|inf|infinity|∞)|#[A-Z/0]+[!?]?", re.IGNORECASE)
_DIGITS = re.compile(r"[-+(]?[ .,']*\d[-+\d .,'_eE%)]*")
_NUMBER = {
    mark: re.compile(
        rf"[-+]?(?=[{mark}]?\d)"
        rf"(?:\d*|[1-9]\d{{0,2}}([{other} '_])\d{{3}}(?:\1\d{{3}})*"
        rf"|[1-9]\d?(?:[{other}]\d\d)+[{other}]\d{{3}})"  # lakhs and crores
        rf"(?:[{mark}]\d*)?(?:[eE][-+]?\d{{1,4}})?",
        re.ASCII,
    )
    for mark, other in ((".", ","), (",", "."))
}
_SHORT = {mark: re.compile(rf"-?[0-9]{{1,10}}(?:[{mark}][0-9]{{1,6}})?") for mark in ".,"}
"""The usual number, which holds no float's noise and is within every limit."""
_MAX_LENGTH = 200
NOT_ALLOWED = "write -inf for a pair that is not allowed"


def looks_numeric(cell: TableCell) -> bool:
    """Whether the cell is meant as a number, even as one that will be refused."""
    text = cell.content
    if type(text) is not str or text.isdecimal():
        return True
    plain = _normalised(text)
    return bool(text) and (
        is_absent(cell)
        or any(pattern.fullmatch(plain) for pattern in (_DIGITS, _MINUS_INFINITY, _FAILED))
    )


def is_absent(cell: TableCell) -> bool:
    """Whether the cell is empty, or says that there is no value."""
    return isinstance(cell.content, str) and bool(_ABSENT.fullmatch(cell.content))


def is_number(text: str) -> bool:
    """Whether the text is a well-formed number under some decimal mark."""
    text = _normalised(text)
    return any(pattern.fullmatch(text) for pattern in (*_NUMBER.values(), _MINUS_INFINITY))


def holds_number(cell: TableCell) -> bool:
    """Whether the cell holds a well-formed number."""
    return not isinstance(cell.content, str) or cell.content.isdecimal() or is_number(cell.content)


def is_list(text: str) -> bool:
    """Whether a cell shows a list or a dict with numbers in it."""
    return bool(re.match(r"[\[{].*\d", text[:_MAX_LENGTH]))


def not_a_number(cell: TableCell, mark: str = ".") -> NotANumber:
    """The refusal of a cell that stands among the values."""
    remedy = _remedy(_normalised(cell.text), mark)
    cause = f"{cell.place}: {brief(cell.content)} is not a number{remedy}"
    return NotANumber(cause, cell.row, cell.column)


def decimal(text: str) -> Decimal:
    """A number in a program's notation. A float written out in full means its short form.

    >>> decimal("2.399999999999999911e+00"), decimal("2.399999999999999912")
    (Decimal('2.4'), Decimal('2.399999999999999912'))
    """
    number = Decimal(text)
    digits = len(number.as_tuple().digits)
    written_out = 17 <= digits <= _MAX_LENGTH and not text.lstrip("+-").isdecimal()
    if written_out and Decimal(f"{float(number):.{digits - 1}e}") == number:
        return Decimal(repr(float(number)))
    return number


def read_numbers(rows: Rows, separator: str, context: ReadContext) -> list[list[Amount | None]]:
    """The cells' amounts, all under one decimal mark. None is a value that is never taken."""
    plain = [*map(_whole_numbers, rows)]
    cells = [cell for row, whole in zip(rows, plain, strict=True) if not whole for cell in row]
    mark = context.decimal or _decimal_mark(cells, separator, context)
    costs = context.subtract_from is not None
    numbers = [
        whole or [_amount(cell, mark, costs=costs) for cell in row]
        for row, whole in zip(rows, plain, strict=True)
    ]
    marked = (cell for cell in cells if type(cell.content) is str and not cell.content.isdecimal())
    units = {unit[0]: cell for cell in marked if (unit := _CURRENCY.search(cell.text))}
    if len(units) > 1:
        (first, _), (second, cell), *_ = units.items()
        raise ExplorerError(f"{cell.place} is in {second}, but other values are in {first}")
    return numbers


def _whole_numbers(cells: Sequence[TableCell]) -> list[Amount | None]:
    """The cells' amounts if each is a few digits and no more, as in most rows; else nothing."""
    texts = _digits_alone(cells)
    if "" in texts or max(map(len, texts), default=0) >= MAX_DIGITS:
        return []
    return [*map(int, texts)]


def _digits_alone(cells: Sequence[TableCell]) -> list[str]:
    """The cells' texts if they hold nothing but digits; else nothing."""
    texts: list[Any] = [cell.content for cell in cells]
    with suppress(TypeError, UnicodeError):  # a workbook's numbers are no text
        if "".join(texts).encode("ascii").isdigit():
            return texts
    return []


def note_gaps(cells: Sequence[TableCell], context: ReadContext) -> None:
    """Say what a cell without a value is taken to mean."""
    if gaps := [*filter(is_absent, cells)]:
        what = "empty" if gaps[0].is_empty else brief(gaps[0].text)
        more = f" (and {len(gaps) - 1:,} more)" if len(gaps) > 1 else ""
        context.warnings.append(
            f"{gaps[0].place} is {what}{more}: that bidder never takes that item"
        )


def currency(cells: Sequence[TableCell]) -> str:
    """The first currency sign among the cells."""
    if _digits_alone(cells):
        return ""
    signs = (_CURRENCY.search(cell.text) for cell in cells if not cell.text.isdecimal())
    return next((sign[0] for sign in signs if sign), "")


def _normalised(text: str) -> str:
    """The text without its currency, and with plain digits and signs."""
    text = _CURRENCY.sub("", text[: _MAX_LENGTH + 1].translate(_PLAIN), count=1).strip()
    if text.startswith("(") and text.endswith(")"):  # an accountant's negative
        text = "-" + text[1:-1].strip()
    return "-" + text[1:].lstrip() if text.startswith("-") else text


def _decimal_mark(cells: Sequence[TableCell], separator: str, context: ReadContext) -> str:
    """The mark that some cell demands. Cells such as 1,234 allow both."""
    unsure = None
    for cell in cells:
        text = cell.content
        if isinstance(text, str) and ("." in text or "," in text):
            marks = [mark for mark in ".," if _NUMBER[mark].fullmatch(_normalised(text))]
            if len(marks) == 1:
                return marks[0]
            if marks and (not unsure or "," in text):
                unsure = cell
    dollars = unsure and unsure.text.lstrip("-").startswith(("$", "£", "¥")) and separator != ";"
    if unsure and not dollars:
        refuse = "," in unsure.text or separator == ";" or bool(currency([unsure]))
        if refuse or separator == "\t":
            context.report_ambiguity(
                f"{unsure.place}: {unsure.text} may hold a decimal mark or a thousands mark: "
                "give the decimal mark with --decimal . or --decimal ,",
                refuse=refuse,
            )
    return "."


def _amount(cell: TableCell, mark: str, *, costs: bool) -> Amount | None:
    if cell is NO_PAIR or isinstance(cell.content, FailedFormula):
        return None
    if not isinstance(cell.content, str):
        return amounts.exact(cell.content, cell.place)
    text = cell.content
    if text.isascii() and text.isdecimal() and len(text) < MAX_DIGITS:
        return int(text)
    if _SHORT[mark].fullmatch(text):
        return amounts.exact(Decimal(text.replace(",", ".")), "")
    if is_absent(cell):
        return None
    text = _normalised(text)
    if _MINUS_INFINITY.fullmatch(text) or (costs and _INFINITY.fullmatch(text)):
        return None
    if len(cell.content) > _MAX_LENGTH or not _NUMBER[mark].fullmatch(text):
        raise not_a_number(cell, mark)
    text = re.sub(rf"[^-+\deE{mark}]", "", text).replace(",", ".")
    number = decimal(text)
    may_be_noise = -20 < number.adjusted() < -13 and len(number.as_tuple().digits) < 18
    return number if may_be_noise else amounts.exact(number, cell.place)


def _remedy(text: str, mark: str) -> str:
    if is_number(text) and len(text) < _MAX_LENGTH:
        return f" with the decimal mark '{mark}'"
    if is_list(text):
        return ", but a list: give each item a column, or a key, of its own"
    if _INFINITY.fullmatch(text):
        return f": for costs say --subtract-from N, and else {NOT_ALLOWED}"
    return "" if re.search(r"\d", text) else f": {NOT_ALLOWED}"
