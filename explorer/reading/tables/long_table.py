"""Long tables: one row for each bidder, item and value."""

from explorer.reading.tables.grid import Entry, Grid, Reading, Rows, from_pairs, listing
from explorer.reading.tables.headings import (
    BIDDER,
    CORNER,
    ITEM,
    LOOSE,
    MELTED,
    RESERVE,
    SUMMARY,
    VALUE,
    counts_up,
    filled,
    is_wordy,
    stands_out,
)
from explorer.reading.tables.selection import columns_flag, left_out
from explorer.runtime.errors import ExplorerError, brief


def headed_columns(rows: Rows) -> list[list[int]]:
    """The columns headed as bidders, as items and as values, if there are some of each."""
    strict = _matches(rows[0])
    found = [
        sure or [k for k, cell in enumerate(rows[0]) if word.fullmatch(cell.text)]
        for sure, word in zip(strict, LOOSE, strict=True)
    ]
    if not all(found):
        return []
    if [*map(len, strict)] == [1, 1, 1]:
        return found
    bidders, items, values = ([row[places[0]] for row in rows[1:]] for places in found)
    pairs = {(b.text, i.text) for b, i in zip(bidders, items, strict=True)}
    keyed = all(len({pair[k] for pair in pairs}) < len(pairs) == len(values) for k in (0, 1))
    others = (k for k in range(len(rows[0])) if not any(k in places for places in found))
    named = (
        0 in others
        and len({row[0].text for row in rows}) == len(rows)
        and is_wordy([row[0] for row in rows])
    )
    plausible = any(is_wordy([row[i] for row in rows[1:]]) for i in found[1]) or (
        keyed and not named
    )
    return found if plausible and not is_wordy(values) else []


def is_long(rows: Rows, table: Grid, reading: Reading) -> bool:
    """Whether the headings say so, or two columns of names stand before one of numbers."""
    if reading.layout:
        return reading.layout == "long"
    if headed_columns(rows):
        return True
    if len(rows[0]) != 3:
        return False
    b, i, v = _columns(rows)
    body = rows[table.headed or is_wordy([rows[0][v]]) :]
    who, what, worth = (is_wordy([row[k] for row in body]) for k in (b, i, v))
    # A first column headed "item" may also start a matrix that has the items in its rows.
    if (
        what
        and not worth
        and not table.bare
        and (i or who or sum(map(bool, _matches(rows[0]))) > 1)
    ):
        return True
    pairs = [(row[b].text, row[i].text) for row in body]
    bidders, items = ({row[k].text: row[k] for row in body} for k in (b, i))
    if not (1 < len(bidders) < len(pairs) >= len(items) > 1):
        return False
    keyed = len(items) < len(pairs) == len(set(pairs))
    stacked = [x.text for x in rows[0]] == ["", "", "0"]  # as pandas saves a stack()
    told = stacked or any(BIDDER.fullmatch(x.text) or MELTED.fullmatch(x.text) for x in rows[0])
    if keyed and told:
        return True
    labels = [sorted(x.values(), key=lambda c: c.text.zfill(30)) for x in (bidders, items)]
    values = [row[v] for row in body]
    counted = counts_up(labels[1]) and (who or counts_up(labels[0]))
    in_order = pairs == sorted(pairs, key=lambda pair: [x.zfill(30) for x in pair])
    regular = keyed and (len(pairs) == len(bidders) * len(items) or (counted and in_order))
    # Labels are whole numbers that lie close together, and values are unlike them.
    unlike = 3 * sum(x.text not in bidders and x.text not in items for x in values) > 2 * len(body)
    close = all(map(_lie_close, labels)) and len(body) > 3
    recurring = keyed and 3 * max(len(bidders), len(items)) <= 2 * len(body) >= 12
    runs = counts_up(labels[1], anywhere=True) and (who or counts_up(labels[0]))
    sure = (regular and (counted or len(pairs) > 4)) or (close and unlike and runs and keyed)
    if (
        regular
        or (unlike and (close or recurring) and stands_out(values))
        or (keyed and counted and len(body) > 5)
        or (counted and len(set(pairs)) == len(rows) and not table.bare)
    ):
        reading.doubt(
            "the three columns may be triples of bidder, item and value, not three items: "
            "say which with --layout long or --layout matrix",
            grave=sure and stands_out(values) and not table.bare,
        )
    return False


def _lie_close(labels: list[Entry]) -> bool:
    numbers = [int(x.text) for x in labels if x.text.isdecimal() and len(x.text) < 20]
    whole = len(numbers) == len(labels)
    return is_wordy(labels) or (whole and 2 * (max(numbers) - min(numbers)) < 3 * len(numbers))


def widened(rows: Rows, table: Grid, reading: Reading) -> Grid:
    """The same as a matrix. A pair without a row is never taken."""
    header = rows[0]
    if len(header) < 3:
        raise ExplorerError("a long table needs three columns: bidder, item and value")
    b, i, v = _columns(rows)
    headed = reading.header
    if headed is None:
        headed = table.headed or is_wordy([header[v]]) or _heads_labels(rows, (b, i), reading)
    floors = [k for k, cell in enumerate(header) if headed and RESERVE.fullmatch(cell.text)][:1]
    if extra := [x for k, x in enumerate(header) if k not in (b, i, v, *floors)]:
        headings = header if headed else [x._replace(content="") for x in header]
        if not headed_columns(rows) and reading.columns is None:
            flag = columns_flag(headings, [b, i, v])
            raise ExplorerError(f"say which columns are bidder, item and value, as with {flag}")
        reading.warnings.append(left_out(extra, headings, [b, i, v, *floors]))
    if headed and not reading.layout and reading.columns is None:
        _question_items(rows, (b, i, v), reading)
    sure = reading.layout or any(_matches(header)) or is_wordy([row[i] for row in rows[1:]])
    if not sure:
        reading.warnings.append("read as bidder, item and value; for items say --layout matrix")
    reading.captions.extend([header[v].text] * headed)
    if blank := [header[k] for k in (b, i) if all(row[k].is_empty for row in rows[1:])] * headed:
        raise ExplorerError(
            f"column {blank[0].column} ({brief(blank[0].text)}) is empty in every row"
        )
    b, i = (i, b) if reading.transpose else (b, i)
    found: dict[tuple[str, str], Entry] = {}
    for row in rows[headed:]:
        if row[b].is_empty or row[i].is_empty:
            if any(SUMMARY.fullmatch(cell.text) for cell in row):
                reading.warnings.append(f"row {row[v].row} sums up others, and is left out")
                continue
            raise ExplorerError(
                f"{(row[b] if row[b].is_empty else row[i]).place}: a name is missing"
            )
        bidder = "reserve" if RESERVE.fullmatch(row[b].text) else row[b].text
        if (first := found.setdefault((bidder, row[i].text), row[v])) is not row[v]:
            pair = f"{brief(row[b].text)} and {brief(row[i].text)}"
            raise ExplorerError(
                f"row {row[v].row}: the pair {pair} is repeated from row {first.row}"
            )
        for floor in filled([row[k] for k in floors]):
            if (first := found.setdefault(("reserve", row[i].text), floor)).text != floor.text:
                raise ExplorerError(f"{floor.place}: row {first.row} has another reservation price")
    bidders, items = ([*dict.fromkeys(pair[k] for pair in found)] for k in (0, 1))
    if all(item.isdecimal() for item in items):
        items.sort(key=lambda item: item.zfill(20))
    down, across = ({name: k for k, name in enumerate(x)} for x in (bidders, items))
    pairs = {(down[bidder], across[item]): cell for (bidder, item), cell in found.items()}
    return from_pairs(bidders, items, pairs)._replace(separator=table.separator)


def _heads_labels(rows: Rows, labels: tuple[int, int], reading: Reading) -> bool:
    """Whether a first row with a number is a header: pandas heads the values with 0."""
    first = [rows[0][k].text for k in labels]
    below = [[row[k].text for row in rows[1:]] for k in labels]
    if len(rows) < 2 or any(name in names for name, names in zip(first, below, strict=True)):
        return False
    if all(not x or any(word.fullmatch(x) for word in (CORNER, MELTED, *LOOSE[:2])) for x in first):
        return True
    if all(len(set(names)) < len(names) for names in below):
        reading.warnings.append(
            f"row {rows[0][0].row} is read as values, but no other row has {listing(first)}: "
            "say which with --header or --no-header"
        )
    return False


def _question_items(rows: Rows, places: tuple[int, int, int], reading: Reading) -> None:
    """One row for each bidder may make a matrix, with an outcome or a group beside it."""
    (b, i, v), (header, *body) = places, rows
    bidders, items = ([x.text for x in filled([row[k] for row in body])] for k in (b, i))
    if len(set(bidders)) < len(bidders):
        return
    others = [k for k in range(len(header)) if k not in places]
    if any(header[k].text in items for k in others):
        wide = [k for k in others if not is_wordy(filled([row[k] for row in body]))]
        raise ExplorerError(
            f"the items of column {brief(header[i].text)} have columns of their own: say "
            f"{columns_flag(header, [b, *wide])} to read those, or --layout long"
        )
    if len(body) > 1 and not any(x.fullmatch(header[i].text) for x in (ITEM, MELTED, LOOSE[1])):
        reading.warnings.append(
            f"column {brief(header[i].text)} is read as naming the items: if it does not, say "
            f"{columns_flag(header, [b, v])}"
        )


def _matches(header: list[Entry]) -> list[list[int]]:
    return [
        [k for k, cell in enumerate(header) if word.fullmatch(cell.text)]
        for word in (BIDDER, ITEM, VALUE)
    ]


def _columns(rows: Rows) -> list[int]:
    """Where bidder, item and value are. Those that no heading names take the others in order."""
    if found := headed_columns(rows):
        # Of a number and a name for the same thing, the name is better unless two share it.
        def telling(k: int) -> tuple[int, bool]:
            return len({row[k].text for row in rows[1:]}), is_wordy([row[k] for row in rows[1:]])

        chosen = [max(found[0], key=telling), max(found[1], key=telling), found[2][0]]
        if len(found[2]) > 1:
            raise ExplorerError(
                f"{listing([rows[0][k].text for k in found[2]])} may each hold the values: "
                f"choose, as with {columns_flag(rows[0], chosen)}"
            )
        return chosen
    headed = [places[0] if len(places) == 1 else None for places in _matches(rows[0])]
    others = (k for k in range(len(rows[0])) if k not in headed)
    return [next(others) if k is None else k for k in headed]
