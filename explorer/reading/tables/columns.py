"""Which columns of a table hold the values, which one the bidders' names, and which neither."""

import re

from explorer.auction.validation import MAX_BIDDERS, require_size
from explorer.reading.cells import filled
from explorer.reading.options import Reading, area, listing
from explorer.reading.tables import doubts, long_table
from explorer.reading.tables.header import is_corner
from explorer.reading.tables.numerals import (
    NOT_ALLOWED,
    are_mistyped,
    counts_up,
    is_number,
    is_textual,
    rises,
)
from explorer.reading.tables.roles import doubt_of, holds_quantities, is_of_items
from explorer.reading.tables.table import PICK, Column, Kind, Label, Table
from explorer.reading.words import OF_NAMES, Word, are_called, folded, says
from explorer.runtime.errors import ExplorerError, brief
from explorer.runtime.wording import plural


def matrix_in(table: Table, reading: Reading) -> Table:
    """The table of the numbers alone, with the bidders' names; or a long table as a matrix."""
    if isinstance(reading.quantity, str) and not reading.transpose:  # it may be a letter
        k = _position(reading.quantity, table.across, "--quantity")
        reading.quantity = table.across[k].name or "quantity"
        table.across[k] = table.across[k]._replace(name=reading.quantity)
    wanted = positions(table.across, reading)
    columns = _columns(table := _with_full_names(table), reading)
    picked = [columns[k] for k in wanted]
    of_items = [x for x in columns if x not in picked and is_of_items(x.name, reading)]
    if long := long_table.columns_of(picked + of_items, reading):
        _note_left_out(columns, [*long[:3], *long.quantity, *long.of_items], picked, reading)
        return long_table.as_matrix(table, long, reading)
    if len(table.rows) > 2 * MAX_BIDDERS:
        require_size(len(table.rows), len(picked))
    names = _names(picked, reading)
    if not names and reading.columns and reading.row_names is None and any(x.name for x in picked):
        names = _names([x for x in columns if x not in picked], reading)
    values = _values([x for x in picked if x is not names], names, reading)
    _note_left_out(columns, [names, *values] if names else values, picked, reading)
    if names:
        reading.captions.append(names.name)
        pairs = zip(table.down, table.column(names.position), strict=True)
        table = table._replace(down=[Label(x.name or name, x.place) for x, name in pairs])
    matrix = table.with_columns([x.position for x in values])
    headings = [x.name for x in values]
    heads_items = names and says(names.name, Word.ITEMS) and reading.separator != " "
    is_turned = (heads_items and is_textual(headings)) or are_called(headings, Word.BIDDER)
    if is_turned and reading.transpose is None:
        reading.doubt("the rows may be the items: say which with --transpose or --no-transpose")
    return matrix.transposed() if reading.transpose else matrix


def positions(labels: list[Label], reading: Reading) -> list[int]:
    """The columns that --columns and --leave-out leave. One that is named singly is kept."""
    picked = [] if reading.columns else [*range(len(labels))]
    headings = {folded(name) for label in labels for name in (label.name, label.question)}
    for name in reading.columns:
        ends = [name] if folded(name) in headings else name.split(":", 1)
        found = [_position(end.strip(), labels, "--columns") for end in ends]
        picked += range(min(found), max(found) + 1)
        heading = labels[found[0]].name
        if len(ends) == 1 and not says(heading, Word.QUANTITY, Word.RESERVE, Word.SUPPLY):
            reading.keep += filled([heading])
            reading.found.add(heading)
    if len(set(picked)) < len(picked):
        raise ExplorerError("--columns names a column twice")
    picked += [k for k, x in enumerate(labels) if holds_quantities(x.name, reading)]
    unwanted = {k for k, x in enumerate(labels) if reading.names(reading.leave_out, x.name)}
    return [k for k in dict.fromkeys(picked) if k not in unwanted]


def _position(name: str, labels: list[Label], option: str) -> int:
    """The column of that heading, or else of that letter or number."""
    found = [k for k, x in enumerate(labels) if folded(name) in map(folded, (x.name, x.question))]
    if len(found) > 1:
        raise ExplorerError(f"several columns are headed {brief(name)}: give {option} a letter")
    if not found and re.fullmatch("[A-Za-z]{1,3}|[0-9]{1,9}", name):
        number = int(name) if name.isdecimal() else area(f"{name}:{name}")[1].start
        found = [k for k, label in enumerate(labels) if label.place == f"column {number}"]
    if not found:
        known = listing(filled(label.name for label in labels)) or "the letters"
        raise ExplorerError(f"there is no column {brief(name)} for {option}: choose from {known}")
    return found[0]


def _with_full_names(table: Table) -> Table:
    """The family names join the given names, and leave an empty column."""
    words = Word.GIVEN_NAME, Word.FAMILY_NAME
    match [[k for k, x in enumerate(table.across) if says(x.name, word)] for word in words]:
        case [[given], [family]]:
            table.across[family] = table.across[family]._replace(name="")
            table = table._replace(rows=(rows := [[*row] for row in table.rows]))
            for row in rows:
                row[given], row[family] = f"{row[given]} {row[family]}".strip(), ""
    return table


def _columns(table: Table, reading: Reading) -> list[Column]:
    """Each column with its kind. The rows of reserves and totals have no say in that."""
    bids = [row for row, label in zip(table.rows, table.down, strict=True) if not label.name]
    is_headed = any(label.name for label in table.across)

    def kind(k: int, name: str, cells: tuple[str, ...]) -> Kind:
        is_text = is_textual(cells) and (k == 0 or not are_mistyped(cells))
        if holds_quantities(name, reading):
            return Kind.NUMBERS
        may_be_text = says(name, Word.ASIDE, Word.EMAIL, Word.NAME, Word.BIDDER, Word.ID)
        is_text = is_text or (may_be_text and not all(map(is_number, filled(cells))))
        if reading.names(reading.keep, name):
            return Kind.TEXT if is_text else Kind.NUMBERS
        is_field = reading.is_form and says(name, Word.FORM_FIELD)
        is_aside = says(name, Word.ASIDE, Word.EMAIL)
        is_spare = reading.is_form or is_aside or says(name, *OF_NAMES) or (is_headed and not name)
        if says(name, Word.TIMESTAMP) or is_field or (is_aside and is_text):
            return Kind.RECORD
        if is_spare and not any(cells):
            return Kind.RECORD
        is_first_label = is_headed and k == 0 and (not name or says(name, Word.CORNER))
        is_index = is_first_label or says(name, Word.ID)
        return Kind.TEXT if is_text else Kind.IDS if is_index else Kind.NUMBERS

    pairs = zip(table.across, zip(*bids or table.rows, strict=True), strict=True)
    return [Column(k, x, cells, kind(k, x.name, cells)) for k, (x, cells) in enumerate(pairs)]


def _names(columns: list[Column], reading: Reading) -> Column | None:
    """The column that names the rows best. A lone column of numbers is values."""
    if not columns or reading.row_names is not None:
        return columns[0] if columns and reading.row_names else None
    first, *others = columns
    texts = [x for x in columns if x.kind is Kind.TEXT]
    whole = [x for x in columns if all(x.cells) or (x is first and any(x.cells))]
    for found in (
        [x for x in texts if x in whole and says(x.name, *OF_NAMES)],
        [x for x in texts if x is first or says(x.name, *OF_NAMES)],
        [x for x in whole if others and says(x.name, Word.BIDDER)],
        [x for x in whole if others and x is first and says(x.name, *OF_NAMES)],
        [x for x in texts if x in whole],
        [x for x in whole if x.kind is Kind.RECORD and all("@" in cell for cell in x.cells)],
        [x for x in reversed(whole) if x.kind is Kind.IDS],
    ):
        if found:
            return found[0]
    if not others or first.kind is not Kind.NUMBERS or holds_quantities(first.name, reading):
        return None
    if is_corner(first.name) and counts_up(first.cells):
        return first
    is_counted = doubts.may_be_labels(first.cells, (x.cells for x in others))
    if (is_counted and reading.is_freehand) or (is_corner(first.name) and not first.recurs):
        reading.doubt(
            f"the first column ({', '.join(first.cells[:3])}…) may be values or names: say which "
            "with --row-names or --no-row-names"
        )
    return None


def _values(columns: list[Column], names: Column | None, reading: Reading) -> list[Column]:
    """The columns of numbers. Words among them are refused, and labels are in doubt."""
    is_headed = any(x.name for x in columns)
    before = [x for x in columns if names and x.position < names.position and not reading.columns]
    values = [x for x in columns if x.kind is Kind.NUMBERS]
    values = [x for x in values if is_headed or x not in before or not counts_up(x.cells)]
    items = [x for x in values if not holds_quantities(x.name, reading)]
    words = [x for x in columns if x.kind is Kind.TEXT and not says(x.name, *OF_NAMES, Word.ID)]
    among = [x for x in words if not items or x.position > items[0].position]
    if among and (not is_headed or len(words) >= len(items)) and not (items and reading.layout):
        answers = listing([*dict.fromkeys(filled(cell for x in among for cell in x.cells))], 3)
        cause = f"{among[0].label} holds words ({answers}), and {doubts.NEEDS_VALUES}"
        raise ExplorerError(f"{cause}: {NOT_ALLOWED}; {PICK}")
    is_asked = any(x.label.question for x in items)
    for x in (x for x in items if not reading.names(reading.keep, x.name)):
        if x in before and not is_headed:
            reading.doubt(f"{x.label} stands before the names, and may be no item; {PICK}")
        is_index = x in before and len(x.cells) > 2 and rises(x.cells)
        is_phone = says(x.name, Word.PHONE) and min(map(len, x.cells)) > 6
        is_headed_so = (x.position > 0 or x in before) and says(x.name, *OF_NAMES)
        if is_index or is_headed_so or is_phone or (is_asked and not x.label.question):
            doubt_of(x.label, "item", reading)
    triples = zip(*(x.cells for x in items[:3]), strict=True)
    if not (names or reading.layout) and doubts.may_be_triples([*triples]):
        reading.doubt(
            "the first three columns may be triples of bidder, item and value, not three items: "
            "say which with --layout long or --layout matrix"
        )
    return values


def _note_left_out(
    columns: list[Column], used: list[Column], picked: list[Column], reading: Reading
) -> None:
    """What the user has left out is minor, and so are the numbers of the rows."""
    rest = [x for x in columns if x not in used and (x.name or any(x.cells))]
    major = [x for x in rest if x in picked and (x.name or not rises(x.cells))]
    for group in (major, [x for x in rest if x not in major]):
        if names := [x.name or x.label.place for x in group]:
            noun = plural("column", len(names))
            reading.note(f"the {noun} {listing(names)}", is_minor=group is not major)
