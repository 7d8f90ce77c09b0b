"""Help in understanding why a rule missed p^min."""

from collections.abc import Iterable

from explorer.auction.auction import Auction
from explorer.auction.market import feasible_prices
from explorer.auction.notation import show_set
from explorer.auction.path import Path
from explorer.auction.steps import Direction
from explorer.reports.labels import labels
from explorer.runtime.errors import log
from explorer.usercode import functions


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
