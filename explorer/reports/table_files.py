"""Markets, paths, states and equilibria as tables.

LaTeX and Markdown are for reading. CSV is for a data frame: full names, and a number in a cell.
"""

from collections.abc import Iterable
from copy import copy
from dataclasses import replace
from itertools import chain, pairwise

from explorer.auction.equilibrium import Equilibrium
from explorer.auction.market import Market, has_quantities
from explorer.auction.memories import show_memory
from explorer.auction.notation import show_set
from explorer.auction.path import Path, Round, is_of_sets, moved_sets, rounds_through
from explorer.auction.state import State, surpluses
from explorer.reports import market_tables, set_lists
from explorer.reports.demand_text import show_demands
from explorer.reports.tabular import Table, Value
from explorer.reports.widths import Room
from explorer.search.audit import Fault
from explorer.search.graphs.lengths import Lengths
from explorer.search.runs.run import Run

LISTED_SETS = 1000
_CELL = 30_000
"""Characters, which a cell of a spreadsheet holds."""


def pieces(
    subject: Market | Run | Path | State | Equilibrium | Lengths,
    kind: str,
    room: Room,
    limit: int = LISTED_SETS,
) -> Iterable[str]:
    """The table as tex, csv or md. A state's has at most `limit` sets of each family."""
    if isinstance(subject, Market):
        table = market_tables.of_market(subject)
    elif isinstance(subject, Equilibrium):
        table = market_tables.of_solution(subject)
    elif isinstance(subject, State):
        table = _sets(subject, limit) if kind == "csv" else market_tables.of_sets(subject, limit)
    elif isinstance(subject, Lengths):
        counts = Table(["rounds", "paths"], list(subject.items()))
        table = counts if kind == "csv" else market_tables.of_lengths(subject)
    elif kind == "csv" and isinstance(subject, Run):
        table = _rounds(subject.market, rounds_through(subject.route()), of_sets=bool(subject.rule))
    else:
        table = of_path(subject.path if isinstance(subject, Run) else subject, kind, room)
    return table.pieces(kind, room)


def of_path(path: Path, kind: str, room: Room) -> Table:
    """Its rounds, for a file of that kind."""
    if kind == "csv":
        return _rounds(path[0].state.market, path, of_sets=is_of_sets(path))
    # A key reads better than wrapping.
    cramped = kind == "tex" and not market_tables.of_path(path).fits(room)
    return market_tables.of_path(path, cramped=cramped)


def with_verdict(rounds: Table, fault: Fault | None, reason: str | None) -> Table:
    """A table of rounds with a column that marks the bad one, and with the reason under it."""
    marks = {fault.row: fault.mistake.value} if fault else {}
    rows = ([*row, marks.get(k)] for k, row in enumerate(rounds.rows))
    notes = [*(reason.split("\n") if reason else []), *rounds.notes]
    return replace(rounds, head=[*rounds.head, "fault"], rows=rows, notes=notes)


def _rounds(market: Market, rounds: Iterable[Round], *, of_sets: bool) -> Table:
    """A path of an auction that is a function has two more columns."""

    def row(k: int, now: Round, later: Round | None) -> list[Value]:
        demand = show_demands(copy(now.state), market, room=_CELL)  # as in `market_tables.of_path`
        verb = " and ".join(way.verb for way in moved_sets(now.state, later.state)) if later else ""
        memory = None if now.state.memory is None else show_memory(now.state.memory)
        more = [] if of_sets else [memory, later.state.label if later else None]
        return [k, *now.state.prices, *demand, verb, verb and show_set(market, now.items), *more]

    head = [*(f"price {x}" for x in market.items), *(f"demand {x}" for x in _rows(market))]
    head += ["move", "set", *([] if of_sets else ["memory", "label"])]
    pairs = enumerate(pairwise(chain(rounds, [None])))
    return Table(["round", *head], (row(k, a, b) for k, (a, b) in pairs if a))


def _sets(state: State, limit: int) -> Table:
    market, blank = state.market, [None] * len(state.prices)
    rows: list[list[Value]] = [["price", None, *state.prices, None]]
    if has_quantities(market):
        rows.append(["supply", None, *market.supply, None])
    demands = show_demands(state, market, room=_CELL)
    for name, row, wanted in zip(_rows(market), surpluses(state), demands, strict=True):
        rows.append(["surplus", name, *row, wanted])
    for name, family in set_lists.listing(state, limit + 1).items():
        if family is None or family.sets:
            rows += [[name, None, *blank, S] for S in set_lists.show_family(market, family, limit)]
    return Table(["row", "bidder", *(f"item {x}" for x in market.items), "set"], rows)


def _rows(market: Market) -> list[str]:
    """A name for each row. Where a bidder has several, the rows are numbered."""
    if market.owners == market.bidders:
        return list(market.bidders)
    return [f"{name} (row {k + 1})" for k, name in enumerate(market.owners)]
