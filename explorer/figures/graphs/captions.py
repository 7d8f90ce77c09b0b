"""The words that several figures share: captions, the labels of arcs, and lines of legends."""

from collections.abc import Iterable

from explorer.auction.auction import Auction
from explorer.auction.market import Market
from explorer.auction.notation import show_prices, show_set
from explorer.auction.rules import BuiltInRule, Rule
from explorer.auction.steps import Direction
from explorer.figures.render import styles

DIRECTION_MEANINGS = {styles.RISE: "a set that rises", styles.FALL: "a set that falls"}


def arc_label(auction: Auction, market: Market, S: Iterable[int], *, falling: bool) -> str:
    """A set, with its sign unless prices only rise."""
    sign = "−" if falling else "+" * (Direction.DOWN in auction.legs)
    return sign + show_set(market, S, "," if max(map(len, market.items)) < 3 else ", ")


def describe_auction(auction: Auction) -> list[str]:
    """Sentences that name the auction, unless it is the paper's, and its rule and step."""
    start = show_prices(auction.amounts(auction.start))
    directions = [f"{str(auction.directions).capitalize()} auction from {start}"]
    return directions * (not auction.is_the_papers) + [
        f"Rule {rule_name(auction.rule)}, {auction.step} steps"
    ]


def rule_name(rule: Rule) -> str:
    """The name that the user gave."""
    return (isinstance(rule, BuiltInRule) and rule.alias) or rule.name
