"""One path on a terminal, in full or as a summary, and why it missed its target."""

from collections.abc import Iterable
from itertools import pairwise
from operator import sub

from explorer.auction.auction import Auction
from explorer.auction.demand import Items
from explorer.auction.extremes import MINIMUM
from explorer.auction.market import Market, Prices
from explorer.auction.notation import show_set
from explorer.auction.path import Path, moved_sets, moves_one_set
from explorer.auction.set_auction import SetAuction
from explorer.auction.state import State, ticks_of
from explorer.auction.steps import NAMED_DIRECTIONS, moved_between
from explorer.cli import terminal, views
from explorer.reports.labels import labels, show_amounts
from explorer.runtime.errors import TooLarge, log
from explorer.runtime.limits import Limits
from explorer.runtime.polling import Polling
from explorer.runtime.stops import Stopped
from explorer.runtime.wording import show_count
from explorer.search.cells.revealed import Revealed
from explorer.search.runs.run import Run
from explorer.usercode import functions

_FULL_ROUNDS, _FULL_BIDDERS, _FULL_ITEMS = 40, 16, 12
"""The most of each with which every price and demand set is shown."""
_WHOLE_PATH = 1000
_ROUNDS_AT_EACH_END = 6
_NAMED_ITEMS = 8


def route_table(
    auction: Auction, route: Iterable[State], rounds: int, *, keyed: bool = True
) -> str:
    """The rounds that pass through these states."""
    market = auction.market
    is_narrow = len(market.values) <= _FULL_BIDDERS and len(market.items) <= _FULL_ITEMS
    if is_narrow and rounds <= _FULL_ROUNDS:
        return views.path_table(auction.path(route), keyed=keyed)
    left_out = range(_ROUNDS_AT_EACH_END, rounds - _ROUNDS_AT_EACH_END)
    names = labels(market).market
    rows = [("round", views.money_label(market, "sum of prices"), "move")]
    last = auction.state(auction.start)
    for k, (p, last) in enumerate(pairwise(route)):
        if k not in left_out or len(left_out) == 1:
            rows.append((f"{k:,}", _sum(auction, p), _move(auction, names, p, last)))
        elif k == left_out.start:
            rows.append(("…", "", f"{len(left_out):,} more rounds"))
    rows.append((f"{rounds:,}", _sum(auction, last), ""))
    return "\n\n".join([views.fitted(rows, ">>"), *(views.key(market) if keyed else [])])


def path_table(auction: Auction, path: Path) -> str:
    """A path in full, or only its two ends if it is very long."""
    if len(path) <= _WHOLE_PATH:
        return views.path_table(path)
    return route_table(auction, (state for state, _ in path), len(path) - 1)


def cycle_lines(auction: Auction, cycle: Path) -> list[str]:
    """A path that comes back to a state."""
    states = [state for state, _ in cycle]
    again = f"Round {len(cycle) - 1:,} is at the same state as round {states.index(states[-1]):,}."
    return ["A path that never ends:", path_table(auction, cycle), "", again]


def misses(auction: Auction, end: Prices) -> str:
    """Where some prices differ from the goal."""
    names = labels(auction.market).market
    above = frozenset(i for i, price in enumerate(end) if price > auction.goal[i])
    below = moved_between(end, auction.goal) - above
    sides = {"above": above, "below": below}
    return " and ".join(f"{side} it in {_some(names, S)}" for side, S in sides.items() if S)


def where_it_went_wrong(auction: Auction, path: Path) -> list[str]:
    """The round of a one-way auction that passes its goal, or else that it ends too early."""
    if not isinstance(auction, SetAuction) or len(auction.legs) > 1:
        return []
    if auction.wrong_side or not auction.target.is_a_point:
        return []
    goal, names = auction.extreme, labels(auction.market).market
    if passing := auction.first_past_target((state for state, _ in path), names):
        flag = "" if goal is MINIMUM else f" --target {goal.name}"
        return [
            "Round {} goes wrong: {}.".format(*passing),
            f"To examine that round, run `explorer sets` with --at PRICES --why SET{flag}.",
        ]
    return [f"No price passes {goal}, but the rule stops too early: it offers no set at the end."]


def note_falling_prices(rules: Iterable[str | None], auctions: Iterable[str]) -> None:
    """After a failure: a rule written for rising prices does not serve for falling ones."""
    some_fall = any(x in NAMED_DIRECTIONS and x != "ascending" for x in auctions)
    if some_fall and any(map(functions.is_reference, filter(None, rules))):
        log.warning(
            "Where prices fall, a rule of your own must return sets to lower: see "
            "state.falling and state.excess_supply in docs/own.md."
        )


def revealed_within(limits: Limits, path: Path | Run, top: str) -> tuple[Revealed | None, int]:
    """What the bidders gave away, unless a limit is met, and the exit status of that."""
    from explorer.api.traces import revealed

    try:
        with Polling(limits.check, timed=limits.is_timed):
            return revealed(path, top), 0
    except (Stopped, TooLarge) as cut:
        cause = cut.stop if isinstance(cut, Stopped) else cut
        status = terminal.STATUS["incomplete"]
        return None, terminal.fail(f"what was revealed is not counted: {cause}", status)


def _sum(auction: Auction, state: State) -> str:
    return show_amounts(auction.amounts([sum(ticks_of(state))]))[0]


def _move(auction: Auction, names: Market, before: State, after: State) -> str:
    sets = moved_sets(before, after)
    words = " and ".join(f"{way.verb} {_some(names, S)}" for way, S in sets.items())
    if moves_one_set(before, after):
        words += f" by {size_of_move(auction, before, after)}"
    return after.label or words or "keep the prices"


def size_of_move(auction: Auction, before: State, after: State) -> str:
    """The most by which a price changes."""
    (size,) = auction.amounts([max(map(abs, map(sub, ticks_of(after), ticks_of(before))))])
    return views.money(auction.market, size)


def _some(names: Market, S: Items) -> str:
    return show_set(names, S) if len(S) <= _NAMED_ITEMS else show_count(len(S), "item")
