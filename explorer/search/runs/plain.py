"""Algorithm 3 in plain Python, for any rule and market. The kernel is `kernels/single_run.py`."""

from explorer.auction import choice, enumeration
from explorer.auction.demand import (
    Items,
    Profile,
    above_reserve,
    demand,
    demand_after_rise,
)
from explorer.auction.market import Prices
from explorer.auction.rules import BuiltInRule, Listing
from explorer.auction.set_auction import SetAuction
from explorer.auction.steps import Direction, Step, move_by
from explorer.search.runs.runner import DrawStream, Move, Position


class PlainRunner:
    """It makes one move at a time."""

    def __init__(self, auction: SetAuction, position: Position, draws: DrawStream | None) -> None:
        self._auction = auction
        self._position = position
        self._draws = draws
        self._profile = auction.profile(position.prices)

    def advance(self, limit: int) -> None:
        """See `Runner`."""
        auction, position, profile = self._auction, self._position, self._profile
        p = position.prices
        direction = auction.direction(profile)
        if auction.legs.index(direction) < position.leg:
            raise auction.turned_back(p)
        position.leg = auction.legs.index(direction)
        S = self._choose(direction)
        if not S:
            position.ended = True
        elif limit:
            change = auction.change(p, profile, S, direction)
            rounds = min(limit, self._rounds_alike(S, direction))
            position.prices = move_by(p, S, change * rounds)
            position.rounds += rounds
            if position.moves is not None:
                position.moves.append(Move(S, change, rounds))
            self._profile = self._profile_after(S, direction, position.prices)

    def _choose(self, direction: Direction) -> Items:
        """The set that moves next, or the empty set. A user's rule is called once."""
        auction, p, profile = self._auction, self._position.prices, self._profile
        rule = auction.rule
        draw = self._draws.take(1)[0].tolist() if self._draws else None
        pick = rule.pick if isinstance(rule, BuiltInRule) else None
        if rule.listing is Listing.SCANNED and draw is None:  # a first set is always minimal
            pick = choice.minimal_set
        if pick:
            return pick(enumeration.matched(profile, direction), draw)
        sets = rule.answer(auction.market, auction.economy, p, profile, direction).sets
        return choice.among([*sets], draw)

    def _rounds_alike(self, S: Items, direction: Direction) -> int:
        """How many rounds in a row are sure to move S.

        A built-in rule that draws nothing repeats its unit step for as long as the profile lasts.
        That is until a bidder gains an item, unless one drops an item at once, or an item leaves
        its reserve.
        """
        auction, profile = self._auction, self._profile
        if auction.step is Step.LONG or self._draws or auction.rule.listing is None:
            return 1
        if profile.quantities.slots:  # they change as a row's items pass one another
            return 1
        if S - profile.raised or any(wanted & S and wanted - S for wanted in profile.demand):
            return 1
        return auction.ticks_to_gain(self._position.prices, profile, S, direction)

    def _profile_after(self, S: Items, direction: Direction, q: Prices) -> Profile:
        economy = self._auction.economy
        if direction is Direction.DOWN:
            D = demand(economy, q)
        else:
            D = demand_after_rise(economy, self._profile.demand, S, q)
        return Profile(D, above_reserve(economy, q), len(q), economy.quantities)
