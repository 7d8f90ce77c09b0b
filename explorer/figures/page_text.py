"""The sentences that tell a student what the HTML page shows, and how the auction ended."""

from explorer.auction.auction import Auction
from explorer.auction.notation import NULL_NAME, show_prices
from explorer.auction.rules import ED, LARGEST, MOD, OVERDEMANDED, rule_name
from explorer.auction.set_auction import SetAuction
from explorer.auction.steps import Directions
from explorer.auction.targets import P_MIN
from explorer.figures.graphs import captions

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
    gloss = ", the lowest at which supply meets demand" if auction.target == P_MIN else ""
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
    elif auction.directions is Directions.ASCENDING:
        marks = (
            "DGS (Demange, Gale and Sotomayor) raise a minimal overdemanded set, Sankaran the "
            "largest in excess demand."
        )
    else:
        marks = "Rule mod moves a minimal set, and rule largest the largest one."
    rule = f"Rule {rule_name(auction.rule)} offers {_offered(auction)}."
    return f"{rule} {marks} {NULL_NAME} is no item."


def _offered(auction: SetAuction) -> str:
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


def endings(auction: Auction) -> dict[str, str]:
    """What is said at a sink that meets the target, and at one that does not."""
    p_min = f"The minimum Walrasian prices are {show_prices(auction.amounts(auction.p_min))}."
    right = f"✓ The auction ends here, {captions.where(auction)}."
    if auction.target != P_MIN:
        wrong = f"✗ The auction ends here, but the target is {captions.goal(auction)}."
        return {"pmin": f"{right} {p_min}", "wrong": f"{wrong} {p_min}"}
    why = " They are out of reach from this start." if auction.wrong_side else ""
    return {"pmin": right, "wrong": f"✗ The auction ends here, at the wrong prices. {p_min}{why}"}
