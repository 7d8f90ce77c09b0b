"""The words that several figures share: captions, the labels of arcs, and lines of legends."""

from collections.abc import Iterable

from explorer.auction.auction import Auction
from explorer.auction.market import Market, has_quantities
from explorer.auction.notation import show_prices, show_set
from explorer.auction.rules import rule_name
from explorer.auction.steps import Direction
from explorer.figures.render import styles

DIRECTION_MEANINGS = {styles.RISE: "a set that rises", styles.FALL: "a set that falls"}


def arc_label(auction: Auction, market: Market, S: Iterable[int], *, falling: bool) -> str:
    """A set, with its sign unless prices only rise."""
    separator = "," if max(map(len, market.items)) < 3 else ", "
    label = show_set(market, S, separator)
    if falling:
        return f"−{label}"
    return f"+{label}" if Direction.DOWN in auction.legs else label


def describe_auction(auction: Auction) -> list[str]:
    """Sentences that give any supplies, the auction unless it is the paper's, and its rule."""
    rule_and_step = f"Rule {rule_name(auction.rule)}, {auction.step} steps"
    market = auction.market
    supply = [f"Supplies {show_prices(market.supply)}"] if has_quantities(market) else []
    if auction.is_the_papers:
        return [*supply, rule_and_step]
    start = show_prices(auction.amounts(auction.start))
    return [*supply, f"{str(auction.directions).capitalize()} auction from {start}", rule_and_step]
