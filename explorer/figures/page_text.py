"""The sentences that tell a student what the HTML page shows, and how the auction ended."""

from explorer.auction.auction import Auction
from explorer.auction.extremes import MAXIMUM
from explorer.auction.market import Market, Prices, has_quantities
from explorer.auction.notation import NULL_NAME, show_set
from explorer.auction.rules import ED, LARGEST, MOD, OVERDEMANDED, rule_name
from explorer.auction.set_auction import SetAuction
from explorer.auction.steps import Direction, Directions
from explorer.auction.targets import P_MAX, P_MIN
from explorer.figures.graphs import captions
from explorer.reports.demand_text import demands_bundles

CELL_WALKS = (
    "A walk over cells need not be an auction: an arc says only that some prices in one cell lead "
    "into the next."
)
_TASKS = {
    Directions.ASCENDING: "raise the prices of one set of items in each round",
    Directions.DESCENDING: "lower the prices of one set of items in each round",
    Directions.DOWN_UP: "lower the prices of one set of items in each round, and later raise them",
    Directions.UP_DOWN: "raise the prices of one set of items in each round, and later lower them",
}


def goal(auction: Auction) -> str:
    """The first line of the page."""
    task = "choose one move in each round"
    if isinstance(auction, SetAuction):
        task = _TASKS[auction.directions]
    which = {P_MIN: "lowest", P_MAX: "highest"}.get(auction.target)
    gloss = f", the {which} at which supply meets demand" if which else ""
    return f"You are the auctioneer: {task}. The goal is {captions.goal(auction)}{gloss}."


def terms(auction: Auction, *, of_cells: bool = False, has_memory: bool = False) -> str:
    """The second line, which explains the rule, the marks of the drawing, and the null item."""
    if not isinstance(auction, SetAuction):
        memory = f", over {auction.remembers}" if has_memory else ""
        return (
            f"The auction {auction.name} offers the moves that are listed as choices. Each box "
            f"shows the prices{memory}. {NULL_NAME} is no item."
        )
    if of_cells:
        marks = (
            "Each box is a cell: the prices with the same demand, and the same items above their "
            "reservation price."
        )
    elif auction.has_authors:
        marks = (
            "DGS (Demange, Gale and Sotomayor) raise a minimal overdemanded set, Sankaran the "
            "largest in excess demand."
        )
    else:
        marks = "Rule mod moves a minimal set, and rule largest the largest one."
    rule = f"Rule {rule_name(auction.rule)} offers {_offered(auction)}."
    if auction.extreme is MAXIMUM:
        rule += " Where demand for a set just equals its supply, its prices may rise, and not fall."
    return f"{rule} {marks} {NULL_NAME} is no item."


def _offered(auction: SetAuction) -> str:
    words = auction.extreme
    excess = " or ".join(words.excess(way) for way in Direction if way in auction.legs)
    unsound = words.overdemanded if auction.legs[0] is Direction.UP else words.underdemanded
    built_in = {
        ED.name: f"every set in {excess}",
        MOD.name: f"the minimal sets in {excess}",
        LARGEST.name: f"the largest set in {excess}",
        OVERDEMANDED.name: f"every {unsound} set, which may miss the goal",
    }
    return built_in.get(auction.rule.name, "the sets that are listed as choices")


def endings(auction: Auction) -> dict[str, str]:
    """What is said at a sink that meets the target, and at one that does not."""
    prices = f"The {auction.extreme.adjective} Walrasian prices are {auction.shown_goal}."
    right = f"✓ The auction ends here, {captions.where(auction)}."
    if not auction.target.is_a_point:
        wrong = f"✗ The auction ends here, but the target is {captions.goal(auction)}."
        return {"pmin": f"{right} {prices}", "wrong": f"{wrong} {prices}"}
    why = " They are out of reach from this start." if auction.wrong_side else ""
    return {"pmin": right, "wrong": f"✗ The auction ends here, at the wrong prices. {prices}{why}"}


def past_the_goal(auction: Auction, names: Market, p: Prices) -> str | None:
    """What a round does that takes a one-way auction to these prices, if there is no way back."""
    if not isinstance(auction, SetAuction) or auction.directions.is_two_way:
        return None
    if not auction.target.is_a_point or not (past := auction.past_target(p)):
        return None
    side = "above" if auction.legs[0] is Direction.UP else "below"
    return f"it took {show_set(names, past)} {side} {auction.extreme.prices}"


def key_to_quantities(market: Market) -> list[str]:
    """What the signs in the tables mean."""
    if not has_quantities(market):
        return []
    key = ["2×A + B is one bundle: two units of A together with one of B."]
    if not market.valuations:
        units = "different items" if market.distinct else "units, of whichever items are best"
        key.insert(0, f"×2 after a bidder: they want 2 {units}.")
    alike = "bundles" if demands_bundles(market) else "items"
    return [*key, f"In a demand, commas separate {alike} that are equally good."]
