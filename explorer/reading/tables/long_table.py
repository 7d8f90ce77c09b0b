"""Long tables: one row for each bidder, item and value."""

from explorer.reading.tables import long_values
from explorer.reading.tables.grid import (
    Grid,
    ReadContext,
    Rows,
    TableCell,
    column_of,
    listing,
)
from explorer.reading.tables.headings import (
    BIDDER,
    CORNER,
    ITEM,
    LOOSE_HEADINGS,
    MAYBE_UNITS,
    MELTED,
    NAME,
    RESERVE,
    VALUE,
    counts_up,
    filled,
    has_long_values,
    is_textual,
)
from explorer.reading.tables.quantities import counts_units, names_supply, without_column
from explorer.reading.tables.refusals import Advice, Misfit
from explorer.reading.tables.selection import columns_flag, columns_option, left_out_note
from explorer.runtime.errors import ExplorerError, brief


def headed_columns(rows: Rows) -> list[list[int]]:
    """The columns headed as bidders, as items and as values, if there are some of each."""
    strict = _matches(rows[0])
    found = [
        sure or [k for k, cell in enumerate(rows[0]) if word.fullmatch(cell.text)]
        for sure, word in zip(strict, LOOSE_HEADINGS, strict=True)
    ]
    if not all(found):
        return []
    if [*map(len, strict)] == [1, 1, 1]:
        return found
    body = rows[1:]
    bidders, items, values = (column_of(body, places[0]) for places in found)
    pairs = {(b.text, i.text) for b, i in zip(bidders, items, strict=True)}
    # Each row has a pair of its own, though bidders and items both recur.
    keyed = all(len({pair[k] for pair in pairs}) < len(pairs) == len(values) for k in (0, 1))
    first_column_names_rows = (
        not any(0 in places for places in found)
        and len({row[0].text for row in rows}) == len(rows)
        and is_textual(column_of(rows, 0))
    )
    items_named = any(is_textual(column_of(body, i)) for i in found[1])
    plausible = items_named or (keyed and not first_column_names_rows)
    return found if plausible and not is_textual(values) else []


def is_long_beside(position: int | None, rows: Rows, table: Grid, context: ReadContext) -> bool:
    """`is_long` for a table that may have quantities, at that position.

    A bidder's name may then recur in a matrix too, so only headings or items' names tell.
    """
    if context.layout or (position is None and not context.quantity):
        return is_long(rows, table, context)
    rest = without_column(rows, position)
    names_items = len(rest[0]) == 3 and is_textual(column_of(rest[1:], _columns(rest)[1]))
    return bool(headed_columns(rest)) or names_items


def is_long(rows: Rows, table: Grid, context: ReadContext) -> bool:
    """Whether the headings say so, or two columns of names stand before one of numbers.

    A table that only resembles a long one gets a warning or a refusal.
    """
    if context.layout:
        return context.layout == "long"
    if headed_columns(rows):
        return True
    if len(rows[0]) != 3:
        return False
    b, i, v = _columns(rows)
    header = rows[0]
    body = rows[1:] if table.has_header or is_textual([header[v]]) else rows
    bidders, items, values = (column_of(body, k) for k in (b, i, v))
    if is_textual(items) and not is_textual(values) and not table.values_only:
        # A first column headed "item" may also start a matrix that has the items in its rows.
        known_headings = [places for places in _matches(header) if places]
        if i > 0 or is_textual(bidders) or len(known_headings) > 1:
            return True
    triples = _Triples(bidders, items, values)
    if not triples.may_be_long:
        return False
    stacked = [x.text for x in header] == ["", "", "0"]  # as pandas saves a stack()
    told = stacked or any(BIDDER.fullmatch(x.text) or MELTED.fullmatch(x.text) for x in header)
    if triples.keyed and told:
        return True
    _check_triples(triples, len(rows), table, context)
    return False


class _Triples:
    """Three columns, taken on trial for bidders, items and values."""

    def __init__(
        self, bidders: list[TableCell], items: list[TableCell], values: list[TableCell]
    ) -> None:
        self.pairs = [(b.text, i.text) for b, i in zip(bidders, items, strict=True)]
        self.bidders = {cell.text: cell for cell in bidders}
        self.items = {cell.text: cell for cell in items}
        self.values = values
        self.bidders_named = is_textual(bidders)

    @property
    def may_be_long(self) -> bool:
        """Whether there are several bidders and items, and some bidder recurs."""
        return 1 < len(self.bidders) < len(self.pairs) and len(self.items) > 1

    @property
    def keyed(self) -> bool:
        """Whether some item recurs, but no pair does."""
        return len(self.items) < len(self.pairs) == len(set(self.pairs))


def _check_triples(triples: _Triples, height: int, table: Grid, context: ReadContext) -> None:
    """Weigh the signs that the first two of three columns are labels, and not values."""
    pairs, values, keyed = triples.pairs, triples.values, triples.keyed
    count = len(pairs)
    bidders = sorted(triples.bidders.values(), key=lambda cell: cell.text.zfill(30))
    items = sorted(triples.items.values(), key=lambda cell: cell.text.zfill(30))
    bidders_labelled = triples.bidders_named or counts_up(bidders)
    counted = bidders_labelled and counts_up(items)
    consecutive = bidders_labelled and counts_up(items, anywhere=True)
    in_order = pairs == sorted(pairs, key=lambda pair: [x.zfill(30) for x in pair])
    regular = keyed and (count == len(bidders) * len(items) or (counted and in_order))
    # Labels are whole numbers that lie close together, and values are unlike them.
    no_labels = sum(x.text not in triples.bidders and x.text not in triples.items for x in values)
    unlike = 3 * no_labels > 2 * count
    close = _lie_close(bidders) and _lie_close(items) and count > 3
    recurring = keyed and count >= 6 and 3 * max(len(bidders), len(items)) <= 2 * count
    sure = (regular and (counted or count > 4)) or (close and unlike and consecutive and keyed)
    if (
        regular
        or (unlike and (close or recurring) and has_long_values(values))
        or (keyed and counted and count > 5)
        or (counted and len(set(pairs)) == height and not table.values_only)
    ):
        context.hints.append(
            Advice.say("if the columns are bidder, item and value,", layout="long")
        )
        context.report_ambiguity(
            "the three columns may be triples of bidder, item and value, not three items: "
            "say which with --layout long or --layout matrix",
            refuse=sure and has_long_values(values) and not table.values_only,
        )


def _lie_close(labels: list[TableCell]) -> bool:
    numbers = [int(x.text) for x in labels if x.text.isdecimal() and len(x.text) < 20]
    whole = len(numbers) == len(labels)
    return is_textual(labels) or (whole and 2 * (max(numbers) - min(numbers)) < 3 * len(numbers))


def to_matrix(whole: Rows, table: Grid, context: ReadContext, position: int | None) -> Grid:
    """The long table as a matrix. `position` is that of any quantities."""
    rows = without_column(whole, position)
    header = rows[0]
    if len(header) < 3:
        raise ExplorerError("a long table needs three columns: bidder, item and value")
    b, i, v = _columns(rows)
    headed = context.header
    if headed is None:
        headed = table.has_header or is_textual([header[v]]) or _heads_labels(rows, (b, i), context)
    others = _other_columns(header, (b, i, v), context) if headed else {}
    if extra := [x for k, x in enumerate(header) if k not in (b, i, v, *others.values())]:
        headings = header if headed else [x._replace(content="") for x in header]
        if not headed_columns(rows) and context.columns is None:
            flag = columns_flag(headings, [b, i, v])
            raise ExplorerError(f"say which columns are bidder, item and value, as with {flag}")
        context.warnings.append(left_out_note(extra, headings, [b, i, v, *others.values()]))
    if headed:
        _check_value_column(whole[0], header[v], extra, position is not None, context)
    if headed and not context.layout and context.columns is None:
        _check_item_column(rows, (b, i, v), context)
    sure = context.layout or any(_matches(header)) or is_textual(column_of(rows[1:], i))
    if not sure:
        context.warnings.append("read as bidder, item and value; for items say --layout matrix")
    body = rows[1:] if headed else rows
    if headed:
        context.captions.append(header[v].text)
        for k in (b, i):
            if not filled(column_of(body, k)):
                raise ExplorerError(
                    f"column {header[k].column} ({brief(header[k].text)}) is empty in every row"
                )
    if context.transpose:
        b, i = i, b
    if position is not None:
        others["quantity"] = len(header)
        body = [
            [*row, cell]
            for row, cell in zip(body, column_of(whole, position)[-len(body) :], strict=True)
        ]
    grid = long_values.as_grid(body, (b, i, v), others, header, context)
    return grid._replace(separator=table.separator)


def _other_columns(
    header: list[TableCell], used: tuple[int, int, int], context: ReadContext
) -> dict[str, int]:
    """Where the "reserve" and the "supply" are, if the table has them."""
    found: dict[str, int] = {}
    for k, cell in enumerate(header):
        if k in used:
            continue
        if RESERVE.fullmatch(cell.text):
            found.setdefault("reserve", k)
        elif names_supply(cell.text, context):
            found.setdefault("supply", k)
            if context.supply is None and cell.text.casefold() != "supply":
                lead = f"if {brief(cell.text)} is the bidders',"
                context.hint(Advice.say(lead, quantity=cell.text))
    return found


def _check_value_column(
    header: list[TableCell],
    value: TableCell,
    extra: list[TableCell],
    has_bids: bool,
    context: ReadContext,
) -> None:
    """Beside a price, an amount may be a quantity. Beside a quantity, a value may be a total."""
    rivals = [cell.text for cell in extra if LOOSE_HEADINGS[2].fullmatch(cell.text)]
    if rivals and has_bids:
        kept = [k for k, cell in enumerate(header) if cell is not value]
        raise Misfit(
            f"{listing([value.text, *rivals])} may each hold the value of one unit",
            advice=[
                Advice.say(
                    f"if {brief(value.text)} is a total,", columns=columns_option(header, kept)
                )
            ],
        )
    for cell in [value, *extra] if rivals else extra:
        if not has_bids and context.quantity is None and MAYBE_UNITS.fullmatch(cell.text):
            context.hint(counts_units(cell.text))


def _heads_labels(rows: Rows, labels: tuple[int, int], context: ReadContext) -> bool:
    """Whether a first row with a number is a header: pandas heads the values with 0."""
    first = [rows[0][k].text for k in labels]
    below = [[row[k].text for row in rows[1:]] for k in labels]
    if len(rows) < 2 or any(name in names for name, names in zip(first, below, strict=True)):
        return False
    if all(
        not x or any(word.fullmatch(x) for word in (CORNER, MELTED, *LOOSE_HEADINGS[:2]))
        for x in first
    ):
        return True
    if all(len(set(names)) < len(names) for names in below):
        context.warnings.append(
            f"row {rows[0][0].row} is read as values, but no other row has {listing(first)}: "
            "say which with --header or --no-header"
        )
    return False


def _check_item_column(rows: Rows, places: tuple[int, int, int], context: ReadContext) -> None:
    """One row for each bidder may make a matrix, with an outcome or a group beside it."""
    b, i, v = places
    header, *body = rows
    bidders, items = ([x.text for x in filled(column_of(body, k))] for k in (b, i))
    called_items = any(x.fullmatch(header[i].text) for x in (ITEM, MELTED, LOOSE_HEADINGS[1]))
    if len(set(bidders)) < len(bidders):
        is_name = NAME.fullmatch(header[i].text) and not BIDDER.fullmatch(header[b].text)
        if is_name or (len(set(items)) == len(items) > 2 and not called_items):
            context.warnings.append(
                f"column {brief(header[i].text)} is read as naming the items: if it names the "
                f"bidders, say {columns_flag(header, [i, v])}"
            )
        return
    others = [k for k in range(len(header)) if k not in places]
    if any(header[k].text in items for k in others):
        wide = [k for k in others if not is_textual(filled(column_of(body, k)))]
        raise ExplorerError(
            f"the items of column {brief(header[i].text)} have columns of their own: say "
            f"{columns_flag(header, [b, *wide])} to read those, or --layout long"
        )
    if len(body) > 1 and not called_items:
        context.warnings.append(
            f"column {brief(header[i].text)} is read as naming the items: if it does not, say "
            f"{columns_flag(header, [b, v])}"
        )


def _matches(header: list[TableCell]) -> list[list[int]]:
    """The columns plainly headed as bidders, those as items, and those as values."""
    return [
        [k for k, cell in enumerate(header) if word.fullmatch(cell.text)]
        for word in (BIDDER, ITEM, VALUE)
    ]


def _columns(rows: Rows) -> list[int]:
    """Where bidder, item and value are. Those that no heading names take the others in order."""
    if found := headed_columns(rows):
        # Of a number and a name for the same thing, the name is better unless two share it.
        def informativeness(k: int) -> tuple[int, bool]:
            return len({row[k].text for row in rows[1:]}), is_textual(column_of(rows[1:], k))

        chosen = [
            max(found[0], key=informativeness),
            max(found[1], key=informativeness),
            found[2][0],
        ]
        if len(found[2]) > 1:
            raise ExplorerError(
                f"{listing([rows[0][k].text for k in found[2]])} may each hold the values: "
                f"choose, as with {columns_flag(rows[0], chosen)}"
            )
        return chosen
    headed = [places[0] if len(places) == 1 else None for places in _matches(rows[0])]
    others = (k for k in range(len(rows[0])) if k not in headed)
    return [next(others) if k is None else k for k in headed]
