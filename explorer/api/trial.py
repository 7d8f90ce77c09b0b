"""`Trial`: one market as a user's claim sees it."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import TYPE_CHECKING, Any, NoReturn

from explorer.api.names import (
    AuctionLike,
    Number,
    RuleLike,
    TargetLike,
    find_auctions,
    find_rule,
    find_step,
    find_target,
    require_sets,
    split_label,
)
from explorer.auction.amounts import Amount
from explorer.auction.auction import Auction
from explorer.auction.state import State
from explorer.runtime.errors import TooLarge
from explorer.search.graphs.exploration import Exploration
from explorer.search.rules.user_code import users_code
from explorer.verify.checking.context import MarketContext


class Trial:
    """One market as a claim sees it. Whatever several claims need is found once."""

    def __init__(self, context: MarketContext) -> None:
        self.market, self._context = context.market, context

    if not TYPE_CHECKING:

        def __getattr__(self, name: str) -> NoReturn:
            of_a_state = hasattr(State, name) and not name.startswith("_")
            hint = ": mark a claim about one state with @each_state" if of_a_state else ""
            raise AttributeError(f"a Trial has no attribute {name!r}{hint}")

    @property
    def p_min(self) -> tuple[Amount, ...]:
        """The minimum Walrasian prices, found without the auction."""
        paper = self._context.paper_auction
        return paper.amounts(paper.p_min)

    @property
    def p_max(self) -> tuple[Amount | None, ...]:
        """The maximum ones, likewise. An item of supply 0 has none."""
        return self._context.equilibrium.p_max

    def states(self) -> list[State]:
        """The states at all prices from the reserve to one tick above each item's highest value."""
        with self._limited():
            return list(self._context.box())

    def explore(
        self, rule: RuleLike | None = None, step: str | None = None, **auction: Any
    ) -> Exploration:
        """The exploration, by default of the campaign's auction.

        The keywords are `auction`, `start`, `increment`, `target` and `tolerance`. Another auction
        has its usual start and target.
        """
        with self._limited():
            return self._context.whole_sweep(self._auction(rule, step, **auction))

    def reachable(
        self, rule: RuleLike | None = None, step: str | None = None, **auction: Any
    ) -> list[State]:
        """The states of that exploration, each after those that lead to it but for a cycle."""
        with self._limited():
            return self._context.reached_states(self._auction(rule, step, **auction))

    @contextmanager
    def _limited(self) -> Iterator[None]:
        try:
            yield
        except TooLarge as limit:
            self._context.limit = limit
            raise

    def _auction(
        self,
        rule: RuleLike | None,
        step: str | None,
        *,
        auction: AuctionLike | None = None,
        start: Iterable[object] | None = None,
        increment: Number | None = None,
        target: TargetLike | None = None,
        tolerance: Number | None = None,
    ) -> Auction:
        context, trust = self._context, self._context.settings.trust_code
        wanted = own = context.settings.specification
        if auction or increment is not None:
            (other,) = find_auctions([auction or own.name], increment, trust)
            if auction:
                wanted = replace(other, rule=own.rule, step=own.step)
            else:
                wanted = replace(own, mechanism=other.mechanism)
        require_sets([wanted], rule=rule, step=step)
        given: dict[str, Any] = {}
        if target or tolerance is not None:
            given = find_target(target or wanted.target, tolerance, trust)
        if rule:
            given["rule"] = find_rule(split_label(rule)[1], trust)
        if step:
            given["step"] = find_step(step)
        if start is not None:
            given["start"] = start
        wanted = replace(wanted, **given)
        if auction or start is not None:
            found = wanted.apply(self.market, context.paper_auction)
        else:
            found = context.auction(replace(wanted, start=own.start))
        if (rule or auction or target) and users_code(found.chooser, found.target.test):
            context.forget(found)  # the claim may have changed what the function reads
        return found
