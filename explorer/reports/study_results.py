"""Studies and worst cases as JSON objects and tables."""

from collections.abc import Iterator, Sequence
from dataclasses import fields, replace
from typing import Any

from explorer.auction.extremes import MINIMUM
from explorer.reading.documents import FORMAT
from explorer.reports.campaign_results import of_oversize
from explorer.reports.tabular import PlainNumber, Table, csv_line
from explorer.reports.widths import Room
from explorer.runtime.errors import ExplorerError
from explorer.runtime.wording import show_share
from explorer.verify.studies import study as studies
from explorer.verify.studies.means import Difference, places_for, short
from explorer.verify.studies.measures import IN_ROUNDS
from explorer.verify.studies.study import Row, Study
from explorer.verify.studies.worst_case import WorstCase

_TEXT_COLUMNS = ("rule", "step", "status", "auction", "start")
"""Any other text in a row is a long number."""
_SIZE_NOTE = "A size is bidders × items."
_OF_PATHS = {
    "shortest": "rounds on the shortest path",
    "longest": "rounds on the longest path",
    "expected": "expected rounds",
}


def of_study(study: Study) -> dict[str, Any]:
    """The means, without the rows."""
    names = [x.name for x in fields(study) if x.repr]
    entries = {"format": FORMAT} | {name: getattr(study, name) for name in names}
    entries["means"] = [vars(row) for row in study.means]
    for name in ("violations", "paired"):
        entries[name] = [row._asdict() for row in getattr(study, name)]
    return entries | of_oversize(study.too_large_markets)


def of_worst(worst: WorstCase, file: str | None) -> dict[str, Any]:
    """The search, with the market under the key `worst`."""
    head = (
        "status",
        "stopped",
        "markets",
        "too_large",
        "rule",
        "step",
        "auction",
        "target",
        "runs",
    )
    found = {
        "measure": worst.measure,
        "value": worst.value,
        "values": worst.market and worst.market.values,
        "coverage": worst.coverage,
        "method": worst.method,
        "file": file,
    }
    entries = {"format": FORMAT} | {name: getattr(worst, name) for name in (*head, "assumptions")}
    wrong = worst.counterexample and {
        "values": worst.counterexample.values,
        "wrong_side": worst.wrong_side,
    }
    return entries | {"counterexample": wrong, "worst": found}


def what_was_measured(worst: WorstCase) -> str:
    """The measure of a worst case, with its unit."""
    words = _OF_PATHS.get(worst.measure, worst.measure)
    if worst.runs == 1:
        choice = "set" if worst.rule else "move"
        return f"{words}, in the run that takes the first {choice} in each round"
    return f"{words}, as the mean of {worst.runs:,} runs" if worst.runs else words


def units(study: Study) -> Iterator[str]:
    """The units of the columns whose headings do not give them."""
    if lengths := [name for name in ("shortest", "longest") if name in study.measures]:
        yield f"The length of the {' and the '.join(lengths)} path is in rounds."
    if "expected" in study.measures:
        choices = "the rule's sets" if all(row.rule for row in study.means) else "a state's moves"
        yield f"Expected is the mean number of rounds if {choices} are equally likely."
    goal = f"its {study.extreme.adjective} price"
    if "gap" in study.of_ends:
        yield f"Gap is the most by which a price at an end differs from {goal}."
    if "ends" in study.of_ends:
        yield "Ends is the number of different price vectors at which paths end."
    if studies.is_by_distance(study):
        yield f"Distance is the most ticks by which a starting price differs from {goal}."


def row_lines(row: Row, *, first: bool) -> str:
    """One of a study's rows in CSV, the first with the head."""
    cells = (
        PlainNumber(cell) if isinstance(cell, str) and name not in _TEXT_COLUMNS else cell
        for name, cell in row.items()
    )
    line = csv_line([FORMAT, *cells])
    return csv_line(["format", *row]) + line if first else line


def means_table(study: Study, kind: str, room: Room, *, across: bool = False) -> Table:
    """The means for a page, or in CSV with all their places and a column for each error."""
    if kind == "csv":
        measures, statistics = study.measures, study.statistics
        keys = ["bidders", "items", "rule", "markets", *measures, *(f"{x}_se" for x in measures)]
        keys += ["auction", "distance", *(f"{x}_{name}" for x in measures for name in statistics)]
        return Table(keys, [[getattr(row, key) for key in keys] for row in study.means])
    head, *rows = study.table
    caption = [study.caption, *units(study)]
    if {"mod", "largest"} <= set(study.printed.values()) and study.extreme is MINIMUM:
        caption.append("As prices rise, mod is the rule of DGS, and largest that of Sankaran.")
    table = Table(head, rows, caption, study.sides)
    return _for_a_page(study, _rules_across(study, table) if across else table, kind, room)


def _rules_across(study: Study, table: Table) -> Table:
    """A row for each group and measure, and a column for each rule, or auction that has none."""
    head = table.head
    first = head.index("markets") + 1
    all_ascend = all(row.auction == "ascending" for row in study.means if row.rule)
    dropped = ["rule", "auction"] if all_ascend else ["rule"]
    labels = [k for k in range(first) if head[k] not in dropped]
    names = [studies.printed_name(study, x.rule) or f"auction {x.auction}" for x in study.means]
    cells: dict[tuple[str, ...], dict[str, str]] = {}
    for name, row in zip(names, table.body(), strict=True):
        for measure, figure in zip(head[first:], row[first:], strict=True):
            key = [row[k] for k in labels] + [measure] * (len(head) > first + 1)
            cells.setdefault((*key,), {})[name] = figure
    columns = [*dict.fromkeys(names)]
    left, notes = [head[k] for k in labels], [*table.notes]
    if len(head) > first + 1:
        left.append("measure")
    else:
        notes.insert(1, f"The figures are {studies.as_noun(study, head[first])}.")
    rows = [[*key, *(figures.get(x, "") for x in columns)] for key, figures in cells.items()]
    sides = "".join("<" if x in ("auction", "measure") else ">" for x in left) + ">" * len(columns)
    return Table([*left, *columns], rows, notes, sides)


def paired_table(study: Study, kind: str, room: Room) -> Table:
    """The same for the paired comparison."""
    if not study.paired:
        raise ExplorerError("the study has no paired comparison: make it with paired=True")
    if kind == "csv":
        return Table(Difference._fields, study.paired)
    return _for_a_page(study, of_pairs(study), kind, room)


def of_pairs(study: Study) -> Table:
    """The paired comparison as text, with one note that says what it shows."""
    rows = study.paired
    first, second = (studies.printed_name(study, x) for x in (rows[0].first, rows[0].second))
    lower = "faster" if set(study.measures) <= set(IN_ROUNDS) else "lower"
    columns = studies.label_columns(study, rows)
    if len(study.measures) > 1:
        columns["measure"] = [x.measure for x in rows]
    columns["markets"] = [str(x.markets) for x in rows]
    columns[f"{first} {lower}"] = [show_share(x.first_lower, x.markets) for x in rows]
    ties = (x.markets - x.first_lower - x.second_lower for x in rows)
    columns["equal"] = [show_share(tied, x.markets) for tied, x in zip(ties, rows, strict=True)]
    columns[f"{second} {lower}"] = [show_share(x.second_lower, x.markets) for x in rows]
    places = {
        name: places_for(x.difference for x in rows if x.measure == name) for name in study.measures
    }
    columns["difference"] = [short(x.difference, x.difference_se, places[x.measure]) for x in rows]
    sides = "".join(" " if head in ("auction", "measure") else ">" for head in columns)
    return Table([*columns], [*zip(*columns.values(), strict=True)], [_caption(study)], sides)


def _caption(study: Study) -> str:
    row = study.paired[0]
    first, second = (studies.printed_name(study, x) for x in (row.first, row.second))
    figure = (
        f"the {studies.as_noun(study, row.measure)}" if len(study.measures) == 1 else "the measure"
    )
    return (
        f"Percentages are shares of {studies.sample(study)}, with {study.step} steps. The "
        f"difference is the mean of {figure} under {first} less that under {second}, with its "
        "standard error in brackets."
    )


def _for_a_page(study: Study, table: Table, kind: str, room: Room) -> Table:
    """The size takes one column, and the number of markets none if the caption gives it."""
    lines, sides = [list(table.head), *table.body()], list(table.sides)
    caption = list(table.notes)
    if lines[0][0] == "bidders":
        lines = [["×".join(line[:2]), *line[2:]] for line in lines]
        lines[0][0] = "size"
        del sides[0]
        caption.insert(1, _SIZE_NOTE)
    if studies.has_equal_samples(study):
        column = lines[0].index("markets")
        for cells in (*lines, sides):
            del cells[column]
    note = " ".join([*caption, *filter(None, [study.source]), *study.notes])
    table = Table(lines[0], lines[1:], [note], "".join(sides))
    if kind != "tex":
        return table
    table = replace(table, rows=[_with_minus_signs(row, table.sides) for row in table.body()])
    if not table.fits(room, roomy=True):
        table = replace(table, rows=[x for row in table.body() for x in _stacked(row, table.sides)])
    return table


def _with_minus_signs(row: Sequence[str], sides: str) -> list[str]:
    cells = zip(row, sides, strict=True)
    return [cell.replace("-", "−") if side == ">" else cell for cell, side in cells]


def _stacked(row: list[str], sides: str) -> list[list[str]]:
    """A row of means over a row of their standard errors, if it has any."""
    means, errors = [], []
    for cell, side in zip(row, sides, strict=True):
        mean, _, error = cell.partition(" ") if side == ">" else (cell, "", "")
        means.append(mean)
        errors.append(error)
    return [means, errors] if any(errors) else [means]
