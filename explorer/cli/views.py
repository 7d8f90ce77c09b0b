"""Tables and sentences that several commands print."""

from collections.abc import Sequence

from explorer.auction import amounts
from explorer.auction.demand import Items
from explorer.auction.equilibrium import Equilibrium
from explorer.auction.notation import (
    NULL_NAME,
    show_amounts,
    show_bidders,
    show_count,
    show_prices,
    show_set,
)
from explorer.auction.rules import Path
from explorer.auction.state import State, surpluses
from explorer.auction.survey import explain
from explorer.cli.terminal import table

_SURPLUS_COLUMNS = 12


def path_table(path: Path) -> str:
    """Round, prices, every bidder's demand, and the set raised."""
    market = path[0].state.market
    rows = [("round", "prices", "demand", "raise")]
    for k, (state, S) in enumerate(path):
        demand = " ".join(show_set(market, wanted, ",") for wanted in state.demand)
        rows.append((str(k), show_prices(state.prices), demand, show_set(market, S) if S else ""))
    return table(rows, ">")


def demand_table(state: State) -> str:
    """The prices, and each bidder's surpluses and demand; in a wide market, the best surplus."""
    market, left = state.market, surpluses(state)
    demands = [show_set(market, wanted) for wanted in state.demand]
    rows: list[Sequence[str]]
    if len(market.items) > _SURPLUS_COLUMNS:
        best = [amounts.text(max([0, *filter(None, row)])) for row in left]
        rows = [
            ("bidder", "best surplus", "demands"),
            *zip(market.bidders, best, demands, strict=True),
        ]
        return table(rows, " >")
    rows = [("item", *market.items, ""), ("price", *show_amounts(state.prices), "")]
    rows.append(("surplus of", *[""] * len(market.items), "demands"))
    for name, row, wanted in zip(market.bidders, left, demands, strict=True):
        rows.append((f"  bidder {name}", *show_amounts(row), wanted))
    return table(rows, " " + ">" * len(market.items))


def allocation_table(equilibrium: Equilibrium) -> str:
    """Who gets what, at which price and surplus; then what is unsold."""
    market, prices = equilibrium.market, show_amounts(equilibrium.p_min)
    rows = [("bidder", "item", "price", "surplus")]
    for name, i, surplus in zip(
        market.bidders, equilibrium.allocation, show_amounts(equilibrium.surpluses), strict=True
    ):
        item, price = (NULL_NAME, "") if i is None else (market.items[i], prices[i])
        rows.append((name, item, price, surplus))
    unsold = sorted(set(range(len(prices))).difference(equilibrium.allocation))
    return table(rows + [("(unsold)", market.items[i], prices[i], "") for i in unsold], "  >>")


def why(state: State, S: Items) -> str:
    """Why a set is or is not in excess demand."""
    market, (only, T, backers, minimal) = state.market, explain(state, S)
    name = show_set(market, S)
    lines = [f"S = {name}. The bidders who demand only items of S: {show_bidders(market, only)}."]
    if T:
        lines += [
            f"T = {show_set(market, T)} has {show_count(len(T), 'item')}, and is demanded by "
            f"just {len(backers)} of those bidders: {show_bidders(market, backers)}.",
            f"So {name} is not in excess demand: every T in S needs more bidders than items.",
        ]
    else:
        lines += [
            "Every subset T of S is demanded by more of those bidders than it has items.",
            f"So {name} is in excess demand{', and minimal overdemanded' * minimal}.",
        ]
    return "\n".join(lines)


def count(number: int) -> str:
    """An exact count, with its order of magnitude if it is too long to take in."""
    digits = amounts.text(number)
    if len(digits) <= 15:
        return f"{number:,}"
    return f"{digits} (about {digits[0]}.{digits[1]} × 10^{len(digits) - 1})"
