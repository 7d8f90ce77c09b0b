"""What each row and column of a matrix is, by its name and by the flags."""

from enum import Enum, auto

from explorer.reading.options import Reading, flag
from explorer.reading.tables.table import Label
from explorer.reading.words import Word, says
from explorer.runtime.errors import ExplorerError

_OF_ITEMS = Word.RESERVE, Word.LIKE_RESERVE, Word.SUPPLY


class Role(Enum):
    """`UNITS` are the supplies in a row, and the quantities in a column."""

    VALUES = auto()
    RESERVE = auto()
    UNITS = auto()
    LEFT_OUT = auto()


def is_no_bid(name: str, reading: Reading) -> bool:
    """Whether the row of this name is, or may be, something other than a bidder's."""
    doubtful = Word.LIKE_RESERVE, Word.LIKE_UNITS, Word.LIKE_TOTAL
    if reading.names(reading.keep, name):
        return False
    return _role(name, "supply", reading) is not Role.VALUES or says(name, *doubtful)


def holds_quantities(heading: str, reading: Reading) -> bool:
    """Whether the column under this heading does."""
    return _role(heading, "quantity", reading) is Role.UNITS


def is_of_items(heading: str, reading: Reading) -> bool:
    """Whether a long table's column holds the reservation prices or the supplies."""
    return _role(heading, "supply", reading) in (Role.RESERVE, Role.UNITS)


def _role(name: str, option: str, reading: Reading) -> Role:
    """That of a row, whose `option` is "supply", or of a column, whose is "quantity"."""
    given = getattr(reading, option)
    if reading.names(reading.leave_out, name):
        return Role.LEFT_OUT
    if reading.names([given], name):
        return Role.UNITS
    if option == "supply" and reading.names([reading.reserve], name):
        return Role.RESERVE
    if reading.names(reading.keep, name):
        return Role.VALUES
    if says(name, Word[option.upper()]) and given in (None, True):
        return Role.UNITS
    if option == "supply" and says(name, Word.RESERVE):
        return Role.LEFT_OUT if isinstance(reading.reserve, str) else Role.RESERVE
    return Role.LEFT_OUT if says(name, Word.TOTAL) else Role.VALUES


def roles_of(labels: list[Label], option: str, reading: Reading) -> list[Role]:
    """The roles of the bidders' side, whose `option` is "supply", or of the items' side."""
    roles = [_role(label.name, option, reading) for label in labels]
    # Max is no bidder where it ends the table under a total.
    k = len(labels)
    while k and says(labels[k - 1].name, Word.TOTAL_OR_NAME):
        k -= 1
    if k and says(labels[k - 1].name, Word.TOTAL) and not reading.keep:
        roles[k:] = [Role.LEFT_OUT] * (len(labels) - k)
    plain = [label for label, role in zip(labels, roles, strict=True) if role is Role.VALUES]
    for label in plain:
        if label.name and not reading.names(reading.keep, label.name):
            _check_name(label, plain, option, reading)
    for role in (Role.RESERVE, Role.UNITS):
        if len(found := [x for x, own in zip(labels, roles, strict=True) if own is role]) > 1:
            what = "reservation prices" if role is Role.RESERVE else option
            raise ExplorerError(f"{found[0]} and {found[1]} both give the {what}: keep one of them")
    for label, role in zip(labels, roles, strict=True):
        if role is Role.LEFT_OUT:
            reading.note(str(label), is_minor=reading.names(reading.leave_out, label.name))
    return roles


def _check_name(label: Label, plain: list[Label], option: str, reading: Reading) -> None:
    """Doubt a bidder or an item whose name suggests something else."""
    name, is_bidder = label.name, option == "supply"
    is_last = label is plain[-1] and len(plain) > 1 and reading.layout != "long"
    is_alone = len(plain) == 1 and not is_bidder  # the one item may be called Price
    ways = []
    if says(name, Word.LIKE_UNITS) and getattr(reading, option) is not False:
        ways.append(f"{flag(option, name)} if it is the {option}")
    if not is_bidder and says(name, *_OF_ITEMS) and not is_alone and reading.quantity is not False:
        ways.append("--transpose if the rows are the items")
    if is_bidder and (says(name, Word.LIKE_RESERVE) or (name == "r" and is_last)):
        ways.append(f"{flag('reserve', name)} if it is the reservation prices")
    prices = (x for x in plain[:9] if says(x.name, Word.VALUE) or "price" in x.name.lower())
    if not is_bidder and not is_alone and [*prices] == [label]:
        ways.append("--quantity COLUMN if another column counts units")
        ways.append("--columns BIDDER,ITEM,VALUE with --layout long for a long table")
    is_odd = says(name, Word.LIKE_RECORD) or (says(name, Word.LIKE_TOTAL) and not is_alone)
    if ways or is_odd or (is_last and says(name, Word.TOTAL_OR_NAME)):
        doubt_of(label, "bidder" if is_bidder else "item", reading, *ways)


def doubt_of(label: Label, kind: str, reading: Reading, *ways: str) -> None:
    """The doubt whether a row or a column is a "bidder" or an "item", with any further ways on."""
    article = "an" if kind == "item" else "a"
    keep = f"{flag('keep', label.name)} if it is {article} {kind}"
    reading.doubt(
        f"{label} may be no {kind}: say {', '.join([*ways, keep])}, or "
        f"{flag('leave-out', label.name)}"
    )
