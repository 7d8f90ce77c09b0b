"""Markets, paths, states and equilibria as tables.

LaTeX and Markdown are for reading. CSV is for a data frame: full names, and a number in a cell.
"""

from explorer.auction.equilibrium import Equilibrium
from explorer.auction.market import Market, has_quantities
from explorer.auction.notation import show_set
from explorer.auction.path import Path
from explorer.auction.state import State, surpluses
from explorer.reports import market_tables, set_lists
from explorer.reports.demand_text import show_demands
from explorer.reports.tabular import Table, Value
from explorer.search.sweep.path_totals import Lengths

LISTED_SETS = 1000
_CELL = 30_000
"""Characters, which a cell of a spreadsheet holds."""


def text(
    subject: Market | Path | State | Equilibrium | Lengths,
    kind: str,
    width: float | None,
    limit: int = LISTED_SETS,
) -> str:
    """The table as tex, csv or md. A state's has at most `limit` sets of each family."""
    if isinstance(subject, Market):
        table = market_tables.of_market(subject)
    elif isinstance(subject, Equilibrium):
        table = market_tables.with_unit(market_tables.of_equilibrium(subject), subject.market)
    elif isinstance(subject, State):
        table = _sets(subject, limit) if kind == "csv" else market_tables.of_sets(subject, limit)
    elif isinstance(subject, Lengths):
        counts = Table(["rounds", "paths"], list(subject.items()))
        table = counts if kind == "csv" else market_tables.of_lengths(subject)
    elif kind == "csv":
        table = _rounds(subject)
    else:
        table = market_tables.of_path(subject)
        if kind == "tex" and width and not table.fits(width):  # a key reads better than wrapping
            table = market_tables.of_path(subject, cramped=True)
    return table.text(kind, width)


def _rounds(path: Path) -> Table:
    market = path[0].state.market
    head = [*(f"price {x}" for x in market.items), *(f"demand {x}" for x in _rows(market))]
    rows: list[list[Value]] = []
    for k, ((state, S), verb) in enumerate(zip(path, market_tables.verbs(path), strict=True)):
        demand = show_demands(state, market, room=_CELL)
        rows.append([k, *state.prices, *demand, verb, verb and show_set(market, S)])
    return Table(["round", *head, "move", "set"], rows)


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
