"""Why a set may or may not move, in sentences."""

from explorer.auction.demand import Items
from explorer.auction.extremes import MAXIMUM, MINIMUM
from explorer.auction.market import Market, has_quantities
from explorer.auction.notation import show_set
from explorer.auction.state import State, extreme_of
from explorer.auction.steps import Direction
from explorer.reports.explanations import Units, explain, explain_fall
from explorer.reports.labels import labels, show_bidders, show_units
from explorer.runtime.wording import show_count

_COMPARISONS = {MINIMUM: ("more", "than"), MAXIMUM: ("at least as many", "as")}
"""How demand compares with supply where a set may rise. It may not fall there."""


def explanation(state: State, S: Items, direction: Direction) -> str:
    """Three lines: who demands the set, what decides, and the conclusion."""
    if has_quantities(state.market):
        explained = _rise_in_units if direction is Direction.UP else _fall_in_units
    else:
        explained = _rise if direction is Direction.UP else _fall
    return "\n".join(explained(labels(state.market).market, state, S))


def _rise(market: Market, state: State, S: Items) -> list[str]:
    name, (only, T, backers, minimal) = show_set(market, S), explain(state, S)
    more, than = _COMPARISONS[extreme_of(state)]
    first = f"S = {name}. The bidders who demand only items of S: {show_bidders(market, only)}."
    if T:
        return [
            first,
            f"T = {show_set(market, T)} has {show_count(len(T), 'item')}, and is demanded by "
            f"just {len(backers)} of those bidders: {show_bidders(market, backers)}.",
            _not_in(
                state, name, Direction.UP, f"each subset would need {more} bidders {than} items"
            ),
        ]
    return [
        first,
        f"Every subset T of S is demanded by {more} of those bidders {than} it has items.",
        _in_excess_demand(state, name, minimal=minimal),
    ]


def _rise_in_units(market: Market, state: State, S: Items) -> list[str]:
    name, (only, T, backers, minimal) = show_set(market, S), explain(state, S)
    more, than = _COMPARISONS[extreme_of(state)]
    first = f"S = {_supplied(market, S)}. Bidders need {_units(market, only, 'from it')}."
    if T:
        return [
            first,
            f"T = {_supplied(market, T)}. Of what they need, bidders would take "
            f"{_units(market, backers, 'from T')}.",
            _not_in(
                state,
                name,
                Direction.UP,
                f"each subset would need {_in_bulk(more)} demand {than} supply",
            ),
        ]
    return [
        first,
        f"Every subset T of S is asked for {more} of those units {than} it has.",
        _in_excess_demand(state, name, minimal=minimal),
    ]


def _fall(market: Market, state: State, S: Items) -> list[str]:
    name, (some, floor, T, crowd, minimal) = show_set(market, S), explain_fall(state, S)
    more, than = _COMPARISONS[extreme_of(state)]
    first = f"S = {name}. The bidders who demand some item of S: {show_bidders(market, some)}."
    if floor:
        return [first, *_at_reserve(market, state, name, floor)]
    if T:
        return [
            first,
            f"T = {show_set(market, T)} has {show_count(len(T), 'item')}, and {len(crowd)} of "
            f"those bidders {'demands' if len(crowd) == 1 else 'demand'} nothing else in S: "
            f"{show_bidders(market, crowd)}.",
            _not_in(
                state, name, Direction.DOWN, f"no subset may have {more} such bidders {than} items"
            ),
        ]
    return [
        first,
        f"No subset T of S has {more} bidders who demand nothing else in S {than} it has items.",
        _in_excess_supply(state, name, minimal=minimal),
    ]


def _fall_in_units(market: Market, state: State, S: Items) -> list[str]:
    name, (some, floor, T, crowd, minimal) = show_set(market, S), explain_fall(state, S)
    more, than = _COMPARISONS[extreme_of(state)]
    first = f"S = {_supplied(market, S)}. Bidders would take {_units(market, some, 'from it')}."
    if floor:
        return [first, *_at_reserve(market, state, name, floor)]
    if T:
        return [
            first,
            f"T = {_supplied(market, T)}. Within S, bidders would take "
            f"{_units(market, crowd, 'only from T')}.",
            _not_in(
                state,
                name,
                Direction.DOWN,
                f"no subset T may have to give {_in_bulk(more)} {than} it has",
            ),
        ]
    return [
        first,
        f"No subset T of S has to give {more} of those units {than} it has.",
        _in_excess_supply(state, name, minimal=minimal),
    ]


def _supplied(market: Market, S: Items) -> str:
    return f"{show_set(market, S)} has {show_count(sum(market.supply[i] for i in S), 'unit')}"


def _units(market: Market, units: Units, which: str) -> str:
    if not units:
        return f"no units {which}"
    return f"{show_count(sum(units.values()), 'unit')} {which}: {show_units(market, units)}"


def _at_reserve(market: Market, state: State, name: str, floor: Items) -> list[str]:
    return [
        f"The items of {show_set(market, floor)} are at their reservation prices.",
        _not_in(state, name, Direction.DOWN, "every item of S must be able to fall"),
    ]


def _in_bulk(comparison: str) -> str:
    return comparison.replace("many", "much")


def _not_in(state: State, name: str, direction: Direction, reason: str) -> str:
    return f"So {name} is not in {extreme_of(state).excess(direction)}: {reason}."


def _in_excess_demand(state: State, name: str, *, minimal: bool) -> str:
    words = extreme_of(state)
    also = f", and minimal {words.overdemanded}" if minimal else ""
    return f"So {name} is in {words.excess_demand}{also}."


def _in_excess_supply(state: State, name: str, *, minimal: bool) -> str:
    also = ", and minimal there" if minimal else ""
    return f"So {name} is in {extreme_of(state).excess_supply}{also}."
