"""The sentences that tell a student what the HTML page shows, and how the auction ended."""

from explorer.auction.auction import Auction
from explorer.auction.notation import NULL_NAME, show_prices
from explorer.auction.rules import ED, LARGEST, MOD, OVERDEMANDED, rule_name
from explorer.auction.steps import Directions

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
    return (
        f"You are the auctioneer: {_TASKS[auction.directions]}. The goal is the minimum Walrasian "
        "prices, the lowest at which supply meets demand."
    )


def terms(auction: Auction, *, of_cells: bool) -> str:
    """The second line, which explains the rule, the marks of the drawing, and the null item."""
    if of_cells:
        marks = (
            "Each box is a cell: the prices with the same demand, and the same items above their "
            "reservation price."
        )
    elif auction.directions is Directions.ASCENDING:
        marks = (
            "DGS (Demange, Gale and Sotomayor) raise a minimal overdemanded set, Sankaran the "
            "largest in excess demand."
        )
    else:
        marks = "Rule mod moves a minimal set, and rule largest the largest one."
    rule = f"Rule {rule_name(auction.rule)} offers {_offered(auction)}."
    return f"{rule} {marks} {NULL_NAME} is no item."


def _offered(auction: Auction) -> str:
    if auction.directions.is_two_way:
        excess, unsound = "demand or supply", ""
    elif auction.directions is Directions.ASCENDING:
        excess, unsound = "demand", "overdemanded"
    else:
        excess, unsound = "supply", "weakly underdemanded"
    built_in = {
        ED.name: f"every set in excess {excess}",
        MOD.name: f"the minimal sets in excess {excess}",
        LARGEST.name: f"the largest set in excess {excess}",
        OVERDEMANDED.name: f"every {unsound} set, which may miss the goal",
    }
    return built_in.get(auction.rule.name, "the sets that are listed as choices")


def wrong_end(auction: Auction) -> str:
    """What is said at a sink other than p^min."""
    p_min = show_prices(auction.amounts(auction.target))
    why = "They are out of reach from this start." if auction.wrong_side else ""
    return (
        "✗ The auction ends here, at the wrong prices. "
        f"The minimum Walrasian prices are {p_min}. {why}".rstrip()
    )
