"""The words that several figures share: captions, the labels of arcs, and lines of legends."""

from collections.abc import Iterable, Mapping

from explorer.auction.auction import Auction
from explorer.auction.extremes import MINIMUM
from explorer.auction.market import Market, has_quantities
from explorer.auction.memories import show_memory
from explorer.auction.notation import show_prices, show_set
from explorer.auction.state import State
from explorer.auction.steps import Direction
from explorer.figures.render import styles

STAY = "stay"
"""The label of an arc from a state to itself. Without one there is no room for the loop."""
DIRECTION_MEANINGS = {styles.RISE: "a set that rises", styles.FALL: "a set that falls"}


def arc_label(auction: Auction, market: Market, sets: Mapping[Direction, Iterable[int]]) -> str:
    """The sets that rise and fall, with their signs unless prices only rise."""
    separator = "," if max(map(len, market.items)) < 3 else ", "
    signs = {Direction.UP: "+" if Direction.DOWN in auction.legs else "", Direction.DOWN: "−"}
    return " ".join(signs[way] + show_set(market, S, separator) for way, S in sets.items())


def node_lines(state: State) -> tuple[str, ...]:
    """A state's prices, over any memory."""
    return show_prices(state.prices), *([] if state.memory is None else [show_memory(state.memory)])


def goal(auction: Auction) -> str:
    """The target, without symbols."""
    return auction.target.described(auction.extreme.walrasian_prices)


def where(auction: Auction) -> str:
    """The same, to follow the word "end"."""
    return auction.target.ending(auction.extreme.walrasian_prices)


def goal_prices(auction: Auction) -> str:
    """A sentence that gives p^min or p^max, without its full stop."""
    return f"The {auction.extreme.adjective} prices are {auction.shown_goal}"


def end_meanings(auction: Auction) -> dict[str, str]:
    """What the marks of a right end and of a wrong one stand for."""
    if auction.target.is_a_point:
        wrong = f"an end that misses {auction.extreme.prices}"
        return {styles.P_MIN: goal(auction), styles.WRONG: wrong}
    return {
        styles.P_MIN: f"an end {where(auction)}",
        styles.WRONG: "an end that misses the target",
    }


def describe_auction(auction: Auction) -> list[str]:
    """Sentences that give any supplies, the auction unless it is the paper's, and its manner."""
    market, start = auction.market, show_prices(auction.amounts(auction.start))
    sentences = [f"Supplies {show_prices(market.supply)}"] if has_quantities(market) else []
    if not auction.rule_name:
        sentences.append(f"Auction {auction.name} from {start}")
    elif not auction.is_the_papers:
        sentences.append(f"{auction.name.capitalize()} auction from {start}")
    if manner := auction.manner:
        to = "" if auction.economy.extreme is MINIMUM else f", to {auction.extreme.prices}"
        sentences.append(manner[0].upper() + manner[1:] + to)
    return sentences
