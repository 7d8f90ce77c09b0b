"""One path on a terminal: in full if it is short and narrow, and else as a summary."""

from collections.abc import Iterable
from itertools import pairwise

from explorer.auction.auction import Auction
from explorer.auction.demand import Items
from explorer.auction.market import Market, Prices
from explorer.auction.notation import show_set
from explorer.auction.steps import Direction, moved_between
from explorer.cli import views
from explorer.reports.labels import labels, show_amounts
from explorer.runtime.wording import show_count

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
        return views.path_table(auction.path(list(route)), keyed=keyed)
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
