"""One path on a terminal, in full or as a summary, and why it missed p^min."""

from collections.abc import Iterable
from itertools import pairwise

from explorer.auction.auction import Auction
from explorer.auction.demand import Items
from explorer.auction.market import Market, Prices, feasible_prices
from explorer.auction.notation import show_set
from explorer.auction.path import Path
from explorer.auction.steps import Direction, moved_between
from explorer.cli import views
from explorer.reports.labels import labels, show_amounts
from explorer.runtime.errors import log
from explorer.runtime.wording import show_count
from explorer.usercode import functions

_FULL_ROUNDS, _FULL_BIDDERS, _FULL_ITEMS = 40, 16, 12
"""The most of each with which every price and demand set is shown."""
_ROUNDS_AT_EACH_END = 6
_NAMED_ITEMS = 8


def route_table(
    auction: Auction, route: Iterable[Prices], rounds: int, *, keyed: bool = True
) -> str:
    """The rounds that pass through these prices."""
    market = auction.market
    is_narrow = len(market.values) <= _FULL_BIDDERS and len(market.items) <= _FULL_ITEMS
    if is_narrow and rounds <= _FULL_ROUNDS:
        return views.path_table(auction.path(route), keyed=keyed)
    left_out = range(_ROUNDS_AT_EACH_END, rounds - _ROUNDS_AT_EACH_END)
    names = labels(market).market
    rows = [("round", views.money_label(market, "sum of prices"), "move")]
    last = auction.start
    for k, (p, last) in enumerate(pairwise(route)):
        if k not in left_out or len(left_out) == 1:
            rows.append((f"{k:,}", _sum(auction, p), _move(auction, names, p, last)))
        elif k == left_out.start:
            rows.append(("…", "", f"{len(left_out):,} more rounds"))
    rows.append((f"{rounds:,}", _sum(auction, last), ""))
    return "\n\n".join([views.fitted(rows, ">>"), *(views.key(market) if keyed else [])])


def misses(auction: Auction, end: Prices) -> str:
    """Where some prices differ from p^min."""
    names = labels(auction.market).market
    above = frozenset(i for i, price in enumerate(end) if price > auction.target[i])
    below = moved_between(end, auction.target) - above
    sides = {"above": above, "below": below}
    return " and ".join(f"{side} it in {_some(names, S)}" for side, S in sides.items() if S)


def where_it_went_wrong(auction: Auction, path: Path) -> list[str]:
    """The round of a one-way auction that passes p^min, or else that the path ends too early."""
    (direction,) = auction.legs
    names = labels(auction.market).market
    for k, (state, _) in enumerate(path):
        if past := auction.past_target(feasible_prices(auction.market, state.prices)):
            side = "above" if direction is Direction.UP else "below"
            return [
                f"Round {k - 1} goes wrong: it takes {show_set(names, past)} {side} p^min.",
                "To examine that round, run `explorer sets` with --at PRICES --why SET.",
            ]
    return ["No price passes p^min, but the rule stops too early: it offers no set at the end."]


def note_falling_prices(rules: Iterable[str], auctions: Iterable[str]) -> None:
    """After a failure: a rule written for rising prices does not serve for falling ones."""
    if any(map(functions.is_reference, rules)) and any(x != "ascending" for x in auctions):
        log.warning(
            "Where prices fall, a rule of your own must return sets to lower: see "
            "state.falling and state.excess_supply in docs/own.md."
        )


def _sum(auction: Auction, p: Prices) -> str:
    return show_amounts(auction.amounts([sum(p)]))[0]


def _move(auction: Auction, names: Market, p: Prices, q: Prices) -> str:
    S = moved_between(p, q)
    change = q[min(S)] - p[min(S)]
    direction = Direction.UP if change > 0 else Direction.DOWN
    (size,) = auction.amounts([abs(change)])
    return f"{direction.verb} {_some(names, S)} by {views.money(auction.market, size)}"


def _some(names: Market, S: Items) -> str:
    return show_set(names, S) if len(S) <= _NAMED_ITEMS else show_count(len(S), "item")
